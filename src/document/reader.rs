//! The way from bytes to a [`Reading`].

use std::sync::Arc;

use encoding_rs::Encoding;

use super::assembly::Assembly;
use super::encoding::Decoded;
use super::flaw::Flaw;
use super::reading::{Unchecked, too_large};
use super::tree::Tree;
use super::{
    Locale, Mapping, Reading, Shape, as_utf8, encoding, foreign, mapping, native, position, secrets, xml,
};

use crate::order::change::{Means, OrderChange};
use crate::order::check::aside::Aside;
use crate::order::check::finding::{Finding, Part, Place, Severity};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::lookups::Lookups;
use crate::order::check::remedy::Remedy;
use crate::order::check::rules::{self, Chain, Rule};
use crate::order::check::terms::FileType;
use crate::order::{Order, money};

/// The largest document that can be read, whatever the settings say.
pub(crate) const MAX_BYTES: u64 = 512 << 20;

/// Reads a document in the native format, UBL, cXML, openTRANS or Order-X, and checks its orders
/// by the built-in rules. A change or a cancellation is refused as no order. Whatever is wrong with `bytes` becomes a finding.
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
    /// Whether changes and cancellations are read, and not refused as being no orders.
    pub reads_changes: bool,
    /// Whether to read on past any number of errors, because the sound orders are wanted.
    pub is_partial: bool,
    pub lookups: Arc<Lookups>,
    /// How many of the first mappings are to warn of their paths that select nothing.
    pub mappings_on_trial: usize,
    pub explains: bool,
}

impl Reader {
    pub fn read(&self, bytes: &[u8]) -> Reading {
        self.validate(self.read_unchecked(bytes))
    }

    pub fn read_unchecked<'t>(&self, bytes: &'t [u8]) -> Unchecked<'t> {
        self.read_wanting(bytes, None)
    }

    /// Whether an order of this format that is marked as a test has nothing to do with the real one of its id.
    pub fn has_tests(&self, format: &str) -> bool {
        let built_in = || mapping::built_in().iter().find(|mapping| mapping.name == format);
        let mapping = self.mappings.iter().find(|mapping| mapping.name == format);
        format == native::NAME || mapping.or_else(built_in).is_none_or(|mapping| mapping.has_tests)
    }

    /// For a file that came with a `charset`. Its own bytes and the source's setting count first.
    pub fn in_charset(&self, bytes: Vec<u8>, charset: Option<&str>) -> Vec<u8> {
        let Some(named) = charset.and_then(encoding::by_label) else { return bytes };
        if foreign::binary_type(&bytes).is_some() || encoding::decode(&bytes, self.encoding).flaw.is_none() {
            return bytes;
        }
        match encoding::decode(&bytes, Some(named)) {
            Decoded { text, flaw: None, .. } => as_utf8(text.into()),
            _ => bytes,
        }
    }

    /// The bytes of the attachment with this digest, if the document holds them.
    pub fn attachment(&self, bytes: &[u8], sha256: &str) -> Option<Vec<u8>> {
        self.read_wanting(bytes, Some(sha256)).attachment
    }

    fn read_wanting<'t>(&self, bytes: &'t [u8], attachment: Option<&str>) -> Unchecked<'t> {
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
            Ok(tree) => self.read_tree(&tree, decoded.remark, attachment),
            Err(flaw) => flawed(flaw),
        };
        Unchecked { text: decoded.text, ..document }
    }

    /// Checks each order's money and runs the source's rules on it, until there are more errors than can be listed.
    pub fn validate(&self, document: Unchecked) -> Reading {
        let Unchecked { shape, text, format, mut orders, mut changes, places, mut findings, .. } = document;
        let mapping = document.own_mapping.map(|index| &self.mappings[index]);
        let mut checked = 0;
        for (index, order) in orders.iter_mut().enumerate() {
            findings.order_in_hand = Some(index as u32);
            let mut report = |mut finding: Finding| match finding.place {
                Place::Part(part) if places.is_faulted(index, part) => {}
                Place::Part(part) => {
                    if finding.is_error()
                        && let Some(whereabouts) = mapping.and_then(|mapping| mapping.whereabouts_of(part))
                    {
                        finding.add_aside(whereabouts);
                    }
                    findings.push(finding.at(places.of_part(index, part)));
                }
                _ => findings.push(finding.at(places.of_order(index))),
            };
            if changes.get(&index).is_none_or(|change| change.means == Means::Whole) {
                self.check(order, !document.has_unsure_totals, &mut report);
            } else {
                // The other rules are for the order that it makes, which only the queue knows.
                rules::order_id(order, &mut report);
            }
            if order.test {
                check_with(order, &mut report, |_, report| report(self.test_order()));
            }
            checked += 1;
            if findings.is_full() {
                break;
            }
        }
        let ids: Vec<_> = orders
            .iter()
            .filter(|_| orders.len() > 1 && findings.has_any())
            .map(|order| order.id.clone())
            .collect();
        orders.truncate(checked);

        let mut reading =
            Reading { shape, format, explanation: document.explanation.map(Box::new), ..Reading::default() };
        let mut indexes = 0..;
        orders.retain_mut(|order| {
            let index = indexes.next().unwrap_or_default();
            let id_span = places.of_part(index, Part::Id);
            let Some(change) = changes.remove(&index) else {
                reading.id_spans.push(id_span);
                reading.soundness.extend(findings.has_any().then(|| findings.is_sound(index)));
                return true;
            };
            if findings.is_sound(index) {
                reading.changes.push((OrderChange { order: std::mem::take(order), ..change }, id_span));
            }
            false
        });
        reading.orders = orders;
        reading.findings = findings.into_vec();
        name_orders(&mut reading.findings, &ids);
        finish(&text, &mut reading.findings);
        reading
    }

    fn check(&self, order: &mut Order, has_sure_totals: bool, report: Report) {
        // These come first, so that an operator's rule can ask about their warnings.
        check_with(order, report, |order, report| {
            rules::places_by_name(order, report);
            money::check_lines(order, report);
            if let Some(finding) = money::check_order(order).filter(|_| has_sure_totals) {
                report(finding);
            }
        });
        check_with(order, report, |order, report| self.rules.check(order, report));
    }

    /// Checks an order that a change or an amendment has made, and returns its errors.
    pub fn check_changed(&self, order: &mut Order) -> Vec<Finding> {
        // A partial change keeps the order's stated totals only if they add up, and a whole one was checked when it was read.
        let mut errors = Vec::new();
        self.check(order, false, &mut |finding| errors.extend(Some(finding).filter(Finding::is_error)));
        errors
    }

    fn test_order(&self) -> Finding {
        let severity = if self.refuses_tests { Severity::Error } else { Severity::Warning };
        Finding { severity, ..Finding::error_of(FindingKind::TestOrder).with([Remedy::TestOrdersSetting]) }
    }

    pub(super) fn read_tree(
        &self,
        tree: &Tree,
        remark: Option<Finding>,
        attachment: Option<&str>,
    ) -> Unchecked<'static> {
        let mut assembly = Assembly::new(self.source.as_deref(), self.locale.as_ref(), &self.lookups);
        assembly.wanted_attachment = attachment;
        assembly.reads_changes = self.reads_changes;
        assembly.findings().reads_on = self.is_partial;
        assembly.explanation = self.explains.then(Default::default);
        if let Some(remark) = remark {
            assembly.report(remark);
        }
        let built_in = if native::is_unmistakable(tree.root()) { &[] } else { mapping::built_in() };
        let mut mappings = self.mappings.iter().chain(built_in).enumerate();
        let found = mappings.find(|(index, mapping)| {
            mapping::read(mapping, tree, *index < self.mappings_on_trial, &mut assembly)
        });
        if found.is_none() && !native::read(tree.root(), &mut assembly) {
            assembly.report(self.unknown_format(tree));
        }
        if let Some(explanation) = &mut assembly.explanation {
            explanation.list_unread(tree);
        }
        let Some((index, mapping)) = found else {
            return Unchecked {
                has_unsure_totals: native::has_unsure_totals(tree.root()),
                ..assembly.finish(native::NAME)
            };
        };
        Unchecked {
            own_mapping: mapping.is_own.then_some(index),
            has_unsure_totals: !mapping.has_sure_totals,
            ..assembly.finish(&mapping.name)
        }
    }

    fn unknown_format(&self, tree: &Tree) -> Finding {
        let tried: Vec<_> = self.mappings.iter().map(Mapping::orders_in_words).collect();
        let remedy = if tried.is_empty() {
            Remedy::WriteMapping
        } else {
            Remedy::MappingsSelectNothing { tried: tried.join("; ") }
        };
        let finding = Finding::error_of(FindingKind::UnknownFormat { root: tree.root().name().into() });
        finding.at(tree.root().name_span()).with([remedy])
    }

    /// Gives lines and columns to findings about `bytes` that were made after reading.
    pub fn locate(&self, bytes: &[u8], findings: &mut [Finding]) {
        position::locate(&encoding::decode(bytes, self.encoding).text, findings);
    }

    /// The bytes themselves, unless they hold a secret. `None` if they may hold one that cannot be masked.
    pub fn without_secrets(&self, bytes: Vec<u8>) -> Option<Vec<u8>> {
        let binary_type = foreign::binary_type(&bytes);
        let is_packed = match binary_type {
            Some(FileType::Zip) => !foreign::is_office_file(&bytes),
            Some(FileType::Archive { .. } | FileType::Compressed { .. }) => true,
            _ => false,
        };
        let text = encoding::decode(&bytes, self.encoding).text;
        if is_packed {
            None
        } else if secrets::ranges(&text).is_empty() {
            Some(bytes)
        } else if binary_type.is_some() || text.contains('\0') {
            None
        } else if text.contains(char::REPLACEMENT_CHARACTER) && !bytes.contains(&0) {
            Some(secrets::mask_bytes(&bytes))
        } else {
            Some(as_utf8(secrets::mask(&text)))
        }
    }

    /// The file that `edited` stands for, which a person has made of [`Self::text_to_show`] of `original`.
    /// `None` if they have altered the dots of a secret.
    pub fn with_secrets_of(&self, original: &[u8], edited: &str) -> Option<Vec<u8>> {
        secrets::restore(edited, &encoding::decode(original, self.encoding).text).map(as_utf8)
    }

    /// The text that findings point into, fit to be shown: its secrets are masked.
    pub fn text_to_show(&self, bytes: &[u8]) -> String {
        match foreign::by_signature(bytes) {
            Some(_) => String::new(),
            None => secrets::mask(&encoding::decode(bytes, self.encoding).text),
        }
    }
}

type Report<'r> = &'r mut dyn FnMut(Finding);

/// In a file of several orders, has each finding say which it is about.
fn name_orders(findings: &mut [Finding], ids: &[Option<String>]) {
    for finding in findings {
        let Some(index) = finding.order.take() else { continue };
        match ids.get(index as usize) {
            Some(Some(id)) => finding.add_aside(Aside::InOrder { id: id.into() }),
            Some(None) => finding.add_aside(Aside::InOrderNumber { number: index as usize + 1 }),
            None => {}
        }
    }
}

/// Runs `check`, and leaves the codes of its warnings on the order.
fn check_with(order: &mut Order, report: Report, check: impl FnOnce(&Order, Report)) {
    let mut codes = std::collections::BTreeSet::new();
    check(order, &mut |finding| {
        if !finding.is_error() {
            codes.insert(finding.code.clone());
        }
        report(finding);
    });
    for code in codes {
        order.add_warning(&code);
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
            let stand_in = Finding::error_of(FindingKind::NearSecret { code: finding.code.clone() });
            *finding =
                Finding { severity: finding.severity, ..stand_in.at(span).with([Remedy::CloseSecret]) };
        }
    }
    position::locate(text, findings);
}
