//! The way from bytes to a [`Reading`].

use encoding_rs::Encoding;

use super::assembly::Assembly;
use super::reading::{Unchecked, too_large};
use super::xml::{Flaw, Tree};
use super::{
    Locale, Mapping, Reading, Shape, as_utf8, encoding, foreign, mapping, native, position, secrets, xml,
};
use crate::base::text::brief;
use crate::order::finding::{Finding, Part, Place, Severity};
use crate::order::rules::{Chain, Rule};

/// The largest document that can be read, whatever the settings say.
pub(crate) const MAX_BYTES: u64 = 512 << 20;

/// Reads a document in the native format, UBL, cXML, openTRANS or Order-X, and checks its orders
/// by the built-in rules. Whatever is wrong with `bytes` becomes a finding.
pub fn read(bytes: &[u8]) -> Reading {
    Reader::default().read(bytes)
}

/// How the files of one source are read and checked.
#[derive(Clone, Default)]
pub(crate) struct Reader {
    pub source: Option<String>,
    pub locale: Option<Locale>,
    pub encoding: Option<&'static Encoding>,
    /// Tried in order, before the built-in formats.
    pub mappings: Vec<Mapping>,
    pub rules: Chain,
    pub refuses_tests: bool,
}

impl Reader {
    pub fn read(&self, bytes: &[u8]) -> Reading {
        self.validate(self.read_unchecked(bytes))
    }

    pub fn read_unchecked<'t>(&self, bytes: &'t [u8]) -> Unchecked<'t> {
        if bytes.len() as u64 > MAX_BYTES {
            return flawed(Flaw::Malformed(too_large(MAX_BYTES).into()));
        }
        if let Some(flaw) = foreign::by_signature(bytes) {
            return flawed(flaw);
        }
        let decoded = encoding::decode(bytes, self.encoding);
        let flaw = match decoded.flaw {
            Some(unfinished @ Flaw::Unfinished(_)) => Some(unfinished),
            flaw => foreign::by_text(&decoded.text).or(flaw),
        };
        let document = match flaw.map_or_else(|| xml::parse(&decoded.text), Err) {
            Ok(tree) => self.read_tree(&tree, decoded.remark),
            Err(flaw) => flawed(flaw),
        };
        Unchecked { text: decoded.text, ..document }
    }

    /// Runs the source's rules on each order, until there are more errors than can be listed.
    pub fn validate(&self, document: Unchecked) -> Reading {
        let Unchecked { shape, text, format, mut orders, places, mut findings } = document;
        let mut id_spans = Vec::with_capacity(orders.len());
        for (index, order) in orders.iter().enumerate() {
            self.rules.check(order, &mut |finding| match finding.place {
                Place::Part(part) if places.is_faulted(index, part) => {}
                Place::Part(part) => findings.push(finding.at(places.of_part(index, part))),
                _ => findings.push(finding.at(places.of_order(index))),
            });
            if order.test {
                findings.push(self.test_order().at(places.of_order(index)));
            }
            id_spans.push(places.of_part(index, Part::Id));
            if findings.is_full() {
                break;
            }
        }
        orders.truncate(id_spans.len());
        let mut findings = findings.into_vec();
        finish(&text, &mut findings);
        Reading { orders, findings, shape, format, id_spans }
    }

    fn test_order(&self) -> Finding {
        let severity = if self.refuses_tests { Severity::Error } else { Severity::Warning };
        let help = "the source's `test_orders` setting says whether such orders are held, queued or rejected";
        Finding {
            severity,
            ..Finding::error("test-order", "The sender marked this order as a test").with_help(help)
        }
    }

    fn read_tree(&self, tree: &Tree, remark: Option<Finding>) -> Unchecked<'static> {
        let mut assembly = Assembly::new(self.source.as_deref(), self.locale.as_ref());
        remark.into_iter().for_each(|remark| assembly.report(remark));
        let mut mappings = self.mappings.iter().chain(mapping::built_in());
        if let Some(mapping) = mappings.find(|mapping| mapping::read(mapping, tree, &mut assembly)) {
            return assembly.finish(&mapping.name);
        }
        if !native::read(tree.root(), &mut assembly) {
            let message =
                format!("This is no order in a known format: its root is <{}>", brief(tree.root().name()));
            let help = match self.mappings.len() {
                0 => {
                    "if it is an order, describe its format in a mapping and name that in the source's `mappings`"
                }
                _ => "the `orders` path of the mappings that were tried selects nothing in it",
            };
            assembly
                .report(Finding::error("not-an-order", message).at(tree.root().name_span()).with_help(help));
        }
        assembly.finish(native::NAME)
    }

    /// Gives lines and columns to findings about `bytes` that were made after reading.
    pub fn locate(&self, bytes: &[u8], findings: &mut [Finding]) {
        position::locate(&encoding::decode(bytes, self.encoding).text, findings);
    }

    /// The bytes themselves, unless they hold a secret.
    pub fn without_secrets(&self, bytes: Vec<u8>) -> Vec<u8> {
        let text = encoding::decode(&bytes, self.encoding).text;
        if secrets::ranges(&text).is_empty() { bytes } else { as_utf8(secrets::mask(&text)) }
    }

    /// The text that findings point into, fit to be shown: its secrets are masked.
    pub fn text_to_show(&self, bytes: &[u8]) -> String {
        match foreign::by_signature(bytes) {
            Some(_) => String::new(),
            None => secrets::mask(&encoding::decode(bytes, self.encoding).text),
        }
    }
}

fn flawed(flaw: Flaw) -> Unchecked<'static> {
    let (shape, finding) = match flaw {
        Flaw::Unfinished(finding) => (Shape::Unfinished, finding),
        Flaw::Malformed(finding) => (Shape::Broken, finding),
    };
    let mut document = Unchecked { shape, ..Unchecked::default() };
    document.findings.push(*finding);
    document
}

/// Locates `findings`, and takes the words out of any that could quote a secret.
fn finish(text: &str, findings: &mut [Finding]) {
    if findings.is_empty() {
        return;
    }
    let secrets = secrets::ranges(text);
    for finding in findings.iter_mut() {
        let Place::Text(span) = finding.place else { continue };
        // A closing tag's name starts two bytes after what it closes.
        let within =
            |secret: &std::ops::Range<usize>| (secret.start..=secret.end + 2).contains(&span.range().start);
        if secrets.iter().any(within) {
            finding.message = "There is a fault in or after a secret, which is not shown".into();
            finding.help =
                Some("close the secret's element, and write & in it as &amp; and < as &lt;".into());
        }
    }
    position::locate(text, findings);
}
