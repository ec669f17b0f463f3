//! The languages that facts are told in: one Fluent file each, in `config/languages`.
//!
//! The operator's way of speaking counts as one more. It is English, with commands and settings in it.

use std::sync::{LazyLock, OnceLock};

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use include_dir::{Dir, File};

const ENGLISH: &str = "en";

static FILES: Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/config/languages");
static OPERATORS: Language = Language::new(ENGLISH, include_str!("../../config/operator.ftl"));

pub struct Language {
    /// The file's name, as in `de`.
    pub tag: &'static str,
    text: &'static str,
    /// Most commands need one language or none, so each is parsed when it is first spoken.
    bundle: OnceLock<FluentBundle<FluentResource>>,
}

/// Without the operator's.
pub fn all() -> &'static [Language] {
    static ALL: LazyLock<Vec<Language>> = LazyLock::new(|| {
        let read = |file: &'static File| {
            Some(Language::new(file.path().file_stem()?.to_str()?, file.contents_utf8()?))
        };
        FILES.files().map(|file| read(file).expect("the languages are tested")).collect()
    });
    &ALL
}

/// `de-CH` is served by `de`, unless it has a file of its own.
pub fn with_tag(tag: &str) -> Option<&'static Language> {
    let find = |tag: &str| all().iter().find(|language| language.tag.eq_ignore_ascii_case(tag));
    find(tag).or_else(|| find(tag.split('-').next()?))
}

/// For a tag that someone has asked for.
pub fn named(tag: &str) -> Result<&'static Language, String> {
    let known = || all().iter().map(|language| language.tag).collect::<Vec<_>>().join(", ");
    with_tag(tag).ok_or_else(|| format!("there is no such language; there are {}", known()))
}

pub fn english() -> &'static Language {
    with_tag(ENGLISH).expect("English is there")
}

pub fn operators() -> &'static Language {
    &OPERATORS
}

impl Language {
    const fn new(tag: &'static str, text: &'static str) -> Self {
        Self { tag, text, bundle: OnceLock::new() }
    }

    fn bundle(&self) -> &FluentBundle<FluentResource> {
        let parse = || {
            let mut bundle = FluentBundle::new_concurrent(vec![self.tag.parse().ok()?]);
            // The marks would be copied along with the text.
            bundle.set_use_isolating(false);
            bundle.add_resource(FluentResource::try_new(self.text.into()).ok()?).ok()?;
            Some(bundle)
        };
        self.bundle.get_or_init(|| parse().expect("the languages are tested"))
    }

    fn own_message(&self, key: &str, arguments: &FluentArgs) -> Option<String> {
        let bundle = self.bundle();
        let pattern = bundle.get_message(key)?.value()?;
        Some(bundle.format_pattern(pattern, Some(arguments), &mut Vec::new()).into_owned())
    }

    /// In English, if this language lacks the message.
    pub fn try_say<'a>(
        &self,
        key: &str,
        arguments: impl IntoIterator<Item = (&'a str, FluentValue<'a>)>,
    ) -> Option<String> {
        let arguments = FluentArgs::from_iter(arguments);
        self.own_message(key, &arguments).or_else(|| english().own_message(key, &arguments))
    }

    /// Each argument goes into the message as it is.
    pub fn say(&self, key: &str, arguments: &[(&str, &str)]) -> String {
        let arguments = arguments.iter().map(|&(name, text)| (name, text.into()));
        self.try_say(key, arguments).unwrap_or_else(|| key.into())
    }

    /// For one of a family, such as the states; `None` if that word has no message.
    pub fn try_word(&self, family: &str, word: &str) -> Option<String> {
        self.try_say(&format!("{family}-{word}").replace('_', "-"), [])
    }

    pub fn word(&self, family: &str, word: &str) -> String {
        self.try_word(family, word).unwrap_or_else(|| word.replace(['_', '-'], " "))
    }

    /// In its own words.
    pub fn name(&self) -> String {
        self.say("language-name", &[])
    }

    pub fn is_operators(&self) -> bool {
        std::ptr::eq(self, operators())
    }

    /// This spares the parsing, since the built-in mappings ask it at every start.
    pub fn has(&self, key: &str) -> bool {
        memchr::memmem::find(self.text.as_bytes(), format!("\n{key} =").as_bytes()).is_some()
    }

    /// The key and the text of each message that stands on one line.
    #[cfg(test)]
    pub fn messages(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.text.lines().filter_map(|line| line.split_once(" = "))
    }
}
