//! One template, and rendering it within bounds.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use include_dir::Dir;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::functions::{self, Stop};
use super::kind::Kind;
use crate::order::reason::Reason;

/// Steps of the template engine: enough for an order of 100,000 lines, and a few seconds at most.
const FUEL: u64 = 30_000_000;
const MAX_BYTES: usize = 32 << 20;

static MACROS: Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/config/answers/macros");

/// The only files that a template can import.
fn shared_macros(name: &str) -> Option<&'static str> {
    MACROS.get_file(name.strip_prefix("macros/")?)?.contents_utf8()
}

#[derive(Clone)]
pub struct Template {
    /// For errors.
    name: String,
    pub kind: Kind,
    environment: Arc<Environment<'static>>,
}

pub struct Rendered {
    pub text: String,
    pub kind: Kind,
}

impl Rendered {
    /// `encoding` is that of the receiver's own files, which counts only for X12.
    pub fn into_bytes(self, encoding: Option<&'static Encoding>) -> Vec<u8> {
        if self.kind == Kind::Edi {
            crate::document::encode_edi(&self.text, encoding)
        } else {
            self.text.into()
        }
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unrendered {
    /// The template says that this document is not to be written, and why.
    #[error("{0}")]
    Skipped(Reason),
    /// Likewise, though its receiver ought to know what it would have said.
    #[error("{0}")]
    Untold(Reason),
    /// The template is wrong whatever the order; with its file and line.
    #[error("{0}")]
    Faulty(String),
    /// It does not work for these values.
    #[error("{0}")]
    Failed(String),
}

impl Template {
    /// The kind is told by the ending of `path`, before any `.j2` or `.jinja`.
    pub fn new(path: &Path, text: String) -> Result<Self, String> {
        let name = path.display().to_string();
        let ending =
            name.trim_end_matches(".j2").trim_end_matches(".jinja").rsplit('.').next().unwrap_or_default();
        let unknown = || {
            format!(
                "{name}: a template's name must end in .xml, .json, .csv, .txt or .edi, which says how values are escaped"
            )
        };
        let kind = Kind::of_ending(ending).ok_or_else(unknown)?;

        let mut environment = Environment::new();
        let syntax =
            SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
        environment.set_syntax(syntax.expect("the delimiters are the usual ones"));
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_debug(true);
        environment.set_fuel(Some(FUEL));
        environment.set_recursion_limit(100);
        environment.set_auto_escape_callback(|_| AutoEscape::Custom("by ending".into()));
        environment.set_formatter(move |out, _, value| {
            let text = if value.is_safe() { Ok(value.to_string()) } else { kind.escape(value) };
            Ok(out.write_str(&text.map_err(|why| Error::new(ErrorKind::BadSerialization, why))?)?)
        });
        functions::add_to(&mut environment);
        environment.set_loader(|name| Ok(shared_macros(name).map(String::from)));
        environment
            .add_template_owned(name.clone(), text)
            .map_err(|error| explain(&name, &error).to_string())?;
        Ok(Self { name, kind, environment: environment.into() })
    }

    fn compiled(&self) -> minijinja::Template<'_, '_> {
        self.environment.get_template(&self.name).expect("it was added")
    }

    /// Itself, or in the macros that it imports.
    pub fn has_word(&self, word: &str) -> bool {
        let template = self.compiled();
        let mut imported = template.source().split(['"', '\'']).filter_map(shared_macros);
        template.source().contains(word) || imported.any(|macros| macros.contains(word))
    }

    /// The names with their dots that it asks of its values, each with the place of its first use.
    pub(super) fn names_used(&self) -> Vec<(String, String)> {
        let template = self.compiled();
        let is_function = |name: &String| self.environment.globals().any(|(global, _)| global == name);
        // The library takes a name that is set in each branch of an `if` for one that is never set.
        let assigned: Vec<&str> = (template.source().split("{%").skip(1))
            .filter_map(|tag| tag.trim_start_matches(['-', '+', ' ']).strip_prefix("set "))
            .flat_map(|tag| tag.split(['=', '%']).next().unwrap_or_default().split(',').map(str::trim))
            .collect();
        let is_assigned = |name: &String| name.split('.').next().is_some_and(|root| assigned.contains(&root));
        let with_line = |name: String| {
            (template.source().lines().position(|line| line.contains(&name)).unwrap_or(0) + 1, name)
        };
        let mut names: Vec<_> = template
            .undeclared_variables(true)
            .into_iter()
            .filter(|name| !is_function(name) && !is_assigned(name))
            .map(with_line)
            .collect();
        names.sort();
        names.into_iter().map(|(line, name)| (name, format!("{}:{line}", self.name))).collect()
    }

    pub fn render(&self, values: &Value) -> Result<Rendered, Unrendered> {
        let mut out = Bounded(Vec::new());
        self.compiled()
            .render_captured_to(values.clone(), &mut out)
            .map_err(|error| explain(&self.name, &error))?;
        let text = String::from_utf8(out.0).expect("templates write text");
        let separators = || functions::separators_of(&values.get_attr("original").ok()?);
        let (fault, offset) = match self.kind.finish(&text, separators()) {
            Ok(finished) => return Ok(Rendered { text: finished.unwrap_or(text), kind: self.kind }),
            Err(fault) => fault,
        };

        let spans =
            self.compiled().render_with_spans(values.clone()).map(|(_, spans)| spans).unwrap_or_default();
        let line = spans.iter().rfind(|span| span.output_range().start <= offset).map_or(1, |span| {
            let before = text.as_bytes().get(span.output_range().start..offset).unwrap_or_default();
            span.line() + before.iter().filter(|&&byte| byte == b'\n').count()
        });
        let kind = self.kind.ending().to_uppercase();
        Err(Unrendered::Faulty(format!(
            "{}:{line}: what it writes is no well-formed {kind}: {fault}",
            self.name
        )))
    }
}

fn explain(name: &str, error: &Error) -> Unrendered {
    let causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    match causes.clone().find_map(|cause| cause.downcast_ref()) {
        Some(Stop::Skip(why)) => return Unrendered::Skipped(Reason::of_program(why)),
        Some(Stop::Untold(why)) => return Unrendered::Untold(Reason::of_program(why)),
        Some(Stop::Fail(why)) => return Unrendered::Failed(why.clone()),
        None => {}
    }
    // Of an error in a macro, the innermost has the place.
    let error = causes.filter_map(|cause| cause.downcast_ref::<Error>()).last().unwrap_or(error);
    let name = error.name().unwrap_or(name);
    let place = error.line().map_or(name.into(), |line| format!("{name}:{line}"));
    let detail = error.detail().map(|detail| format!(": {detail}")).unwrap_or_default();
    match error.kind() {
        ErrorKind::UndefinedError => Unrendered::Faulty(format!(
            "{place}: unknown name{detail}; check its spelling, or add `| default(none)` if only some orders have it"
        )),
        ErrorKind::TemplateNotFound => Unrendered::Faulty(format!(
            "{place}: a template cannot read other files than the built-in macros"
        )),
        ErrorKind::OutOfFuel => Unrendered::Failed(format!("{place}: rendering it takes too long")),
        ErrorKind::WriteFailure => {
            Unrendered::Failed(format!("{place}: it writes more than {} MiB", MAX_BYTES >> 20))
        }
        ErrorKind::InvalidOperation | ErrorKind::BadSerialization => {
            Unrendered::Failed(format!("{place}{detail}"))
        }
        kind => Unrendered::Faulty(format!("{place}: {kind}{detail}")),
    }
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_BYTES {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
