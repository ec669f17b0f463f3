//! The way from bytes to a [`Reading`].

use std::sync::Arc;

use encoding_rs::Encoding;

use super::assembly::Assembly;
use super::container::members::{self, Documents};
use super::encoding::Decoded;
use super::flaw::Flaw;
use super::formats::Formats;
use super::reading::{Unchecked, too_large};
use super::syntax::Syntax;
use super::table::grid::{self, GridRow};
use super::text::{Text, syntax_of};
use super::tree::Tree;
use super::{
    Locale, Mapping, Reading, Shape, as_utf8, edi, encoding, export, foreign, json, mapping, native,
    position, secrets, xml,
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

/// Reads a file in any built-in format, and checks its orders by the built-in rules. Of a container it gives the orders
/// of all members. A change or a cancellation is refused as no order. Whatever is wrong with `bytes` becomes a finding.
pub fn read(bytes: &[u8]) -> Reading {
    Reader::default().read(bytes).merged()
}

/// How the files of one source are read and checked.
#[derive(Clone, Default)]
pub(crate) struct Reader {
    pub source: Option<String>,
    pub locale: Option<Locale>,
    pub encoding: Option<&'static Encoding>,
    /// In which an instant becomes a day.
    pub timezone: Option<Arc<tz::TimeZone>>,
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
    /// What a container or a workbook may unpack to, if that is less than [`MAX_BYTES`].
    pub most_bytes: Option<u64>,
}

impl Reader {
    pub fn read(&self, bytes: &[u8]) -> Reading {
        match foreign::binary_type(bytes).filter(members::is_container) {
            Some(what) => members::read(bytes, what, self.most_bytes.unwrap_or(MAX_BYTES), self),
            None => self.validate(self.read_unchecked(bytes)),
        }
    }

    /// A container has no orders of its own.
    pub fn read_unchecked<'t>(&self, bytes: &'t [u8]) -> Unchecked<'t> {
        self.read_wanting(bytes, None)
    }

    /// Whether an order of this format that is marked as a test has nothing to do with the real one of its id.
    pub fn has_tests(&self, format: &str) -> bool {
        let built_in = || mapping::built_in(Syntax::Xml).iter().find(|mapping| mapping.name == format);
        let mapping = self.mappings.iter().find(|mapping| mapping.name == format);
        [native::NAME, export::table::NAME].contains(&format)
            || mapping.or_else(built_in).is_none_or(|mapping| mapping.has_tests)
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

    pub(super) fn text_of<'t>(&self, bytes: &'t [u8]) -> Text<'t> {
        Text::of(bytes, self.encoding, self.most_bytes.unwrap_or(MAX_BYTES))
    }

    fn formats(&self, syntax: Syntax) -> Formats<'_> {
        Formats { own: &self.mappings, on_trial: self.mappings_on_trial, syntax }
    }

    fn assembly<'r>(&'r self, remark: Option<Finding>, attachment: Option<&'r str>) -> Assembly<'r> {
        let mut assembly = Assembly::new(self.source.as_deref(), self.locale.as_ref(), &self.lookups);
        assembly.wanted_attachment = attachment;
        assembly.timezone = self.timezone.as_deref();
        assembly.reads_changes = self.reads_changes;
        assembly.findings().reads_on = self.is_partial;
        assembly.explanation = self.explains.then(Default::default);
        if let Some(remark) = remark {
            assembly.report(remark);
        }
        assembly
    }

    fn read_wanting<'t>(&self, bytes: &'t [u8], attachment: Option<&str>) -> Unchecked<'t> {
        if bytes.len() as u64 > MAX_BYTES {
            return Unchecked::flawed(Flaw::Malformed(too_large(MAX_BYTES).into()));
        }
        let Text { text, syntax, is_of_workbook, flaw, remark } = self.text_of(bytes);
        let (formats, out) = (self.formats(syntax), self.assembly(remark, attachment));
        let read = match (flaw, syntax) {
            (Some(flaw), _) => Err(flaw),
            (None, Syntax::Xml) => xml::parse(&text).map(|tree| formats.read_tree(&tree, out)),
            (None, Syntax::Json) => json::parse(&text).map(|tree| formats.read_tree(&tree, out)),
            (None, Syntax::Table) => formats.read_table(&text, is_of_workbook, out),
            (None, Syntax::X12 | Syntax::Edifact) => formats.read_edi(&text, self.rules.envelope, out),
        };
        let mut document = read.unwrap_or_else(Unchecked::flawed);
        let may_grow = match syntax {
            Syntax::Xml | Syntax::X12 | Syntax::Edifact => false,
            Syntax::Json => json::may_grow(&text),
            Syntax::Table => !is_of_workbook,
        };
        if may_grow && document.shape == Shape::Whole {
            document.shape = Shape::Open;
        }
        Unchecked { text, syntax, is_of_workbook, ..document }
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

        let mut reading = Reading {
            shape,
            format,
            explanation: document.explanation.map(Box::new),
            syntax: document.syntax,
            statuses: document.statuses,
            has_statuses: document.has_statuses,
            ..Reading::default()
        };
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
        if !reading.findings.is_empty() {
            secrets::hide_in(&mut reading.findings, &text);
            self.locate_in(&text, document.syntax, document.is_of_workbook, &mut reading.findings);
        }
        reading
    }

    fn check(&self, order: &mut Order, has_sure_totals: bool, report: Report) {
        // These come first, so that an operator's rule can ask about their warnings.
        check_with(order, report, |order, report| {
            rules::places_by_name(order, report);
            self.lookups.check_items(order, report);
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

    pub(super) fn read_tree(&self, tree: &Tree, syntax: Syntax) -> Unchecked<'static> {
        let (formats, out) = (self.formats(syntax), self.assembly(None, None));
        if syntax.is_edi() {
            formats.read_edi(tree.text(), None, out).unwrap_or_else(Unchecked::flawed)
        } else {
            formats.read_tree(tree, out)
        }
    }

    /// Gives lines and columns to findings about `bytes` that were made after reading.
    pub fn locate(&self, bytes: &[u8], findings: &mut [Finding]) {
        let Text { text, syntax, is_of_workbook, .. } = self.text_of(bytes);
        self.locate_in(&text, syntax, is_of_workbook, findings);
    }

    fn locate_in(&self, text: &str, syntax: Syntax, is_of_workbook: bool, findings: &mut [Finding]) {
        if syntax == Syntax::Table {
            grid::name_places(text, &self.formats(syntax).sheets(text, is_of_workbook), findings);
        }
        position::locate(text, findings);
        if syntax.is_edi() {
            edi::places::name_places(text, findings);
        }
    }

    /// The bytes themselves, unless they hold a secret. `None` if they may hold one that cannot be masked.
    pub fn without_secrets(&self, bytes: Vec<u8>) -> Option<Vec<u8>> {
        let binary_type = foreign::binary_type(&bytes);
        let text = encoding::decode(&bytes, self.encoding).text;
        let is_packed_secret = match &binary_type {
            Some(FileType::Archive { .. } | FileType::Compressed { .. }) => true,
            Some(FileType::Workbook) => !secrets::ranges(&self.text_of(&bytes).text).is_empty(),
            Some(what) if members::is_container(what) => {
                let is_secret = |member: Vec<u8>| {
                    self.without_secrets(member.clone()).is_none_or(|masked| masked != member)
                };
                members::may_hold(&bytes, what, self.most_bytes.unwrap_or(MAX_BYTES), &is_secret)
            }
            _ => false,
        };
        if is_packed_secret {
            None
        } else if secrets::ranges(&text).is_empty() {
            Some(bytes)
        } else if binary_type.is_some() || text.contains('\0') {
            None
        } else if (text.contains(char::REPLACEMENT_CHARACTER) || syntax_of(&text).is_edi())
            && !bytes.contains(&0)
        {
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
        secrets::mask(&self.text_of(bytes).text)
    }

    /// That text as rows of cells, with `findings` in their places. Empty unless the file is a table.
    pub fn grid(&self, bytes: &[u8], findings: &[Finding]) -> Vec<GridRow> {
        let Text { text, syntax: Syntax::Table, is_of_workbook, .. } = self.text_of(bytes) else {
            return Vec::new();
        };
        let text = secrets::mask(&text);
        grid::grid(&text, &self.formats(Syntax::Table).sheets(&text, is_of_workbook), findings)
    }

    /// The ending that a file of this content has, and whether it is text that a person can correct.
    pub fn ending_of(&self, bytes: &[u8]) -> (&'static str, bool) {
        let ending = match foreign::binary_type(bytes) {
            None => match self.text_of(bytes).syntax {
                Syntax::Table => return ("csv", true),
                Syntax::X12 | Syntax::Edifact => return ("edi", true),
                other => return (other.name(), true),
            },
            Some(FileType::Workbook) => "xlsx",
            Some(FileType::Zip) => "zip",
            Some(FileType::Gzip) => "gz",
            Some(FileType::Mail) => "eml",
            Some(FileType::Pdf) => "pdf",
            Some(_) => "bin",
        };
        (ending, false)
    }

    /// For a file that is not to be taken. A PDF is not opened for that.
    pub fn looks_like_orders(&self, bytes: &[u8]) -> bool {
        if foreign::binary_type(bytes) == Some(FileType::Pdf) {
            return memchr::memmem::find(bytes, b"order-x.xml").is_some();
        }
        let reading = self.read(bytes).merged();
        reading.orders.iter().any(|order| order.id.is_some())
            || !reading.changes.is_empty()
            || !reading.statuses.is_empty()
    }
}

impl Documents for Reader {
    fn read_member(&self, name: &str, bytes: Vec<u8>, charset: Option<&str>) -> Option<(Vec<u8>, Reading)> {
        let bytes = self.in_charset(bytes, charset);
        let is_named =
            |endings: &[&str]| endings.iter().any(|ending| name.to_ascii_lowercase().ends_with(ending));
        let may_be_order = match foreign::binary_type(&bytes) {
            Some(what) => what == FileType::Workbook,
            None if is_named(&[".xml", ".csv", ".tsv", ".json", ".edi"]) => true,
            None => match self.text_of(&bytes) {
                Text { text, syntax: Syntax::Xml, .. } => foreign::is_data_markup(&text),
                Text { text, syntax: Syntax::Table, .. } => {
                    self.formats(Syntax::Table).sheets(&text, false)[0].header.is_some()
                }
                _ => true,
            },
        };
        let reading = may_be_order.then(|| self.read(&bytes))?;
        Some((bytes, reading))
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
