//! Finding a document's format among those for its syntax, and reading its orders by that.

use super::assembly::Assembly;
use super::edi::envelope::Message;
use super::flaw::Flaw;
use super::mapping::{self, Finder, Mapping};
use super::reading::Unchecked;
use super::syntax::Syntax;
use super::table::layout::Layout;
use super::table::orders::{Piece, Table};
use super::table::sheets::{Sheet, sheets};
use super::tree::Tree;
use super::{edi, export, native};
use crate::order::check::finding::{Finding, Severity, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

const ROWS_WORTH_NARROWING: usize = 50;

/// The mappings for one syntax, in the order in which they are tried.
pub struct Formats<'r> {
    /// The source's own, for any syntax.
    pub own: &'r [Mapping],
    /// How many of the first of those are to warn of their paths that select nothing.
    pub on_trial: usize,
    pub syntax: Syntax,
}

/// A table's format. That of our own export is tried before plain words, with which it shares most columns.
#[derive(Clone, Copy)]
enum TableFormat<'r> {
    Mapped(usize, &'r Mapping),
    Export,
}

impl<'r> Formats<'r> {
    /// Each with its index, which for the source's own is that among them.
    fn mappings(&self, with_built_in: bool) -> impl Iterator<Item = (usize, &'r Mapping)> {
        let built_in = if with_built_in { mapping::built_in(self.syntax) } else { &[] };
        self.own.iter().chain(built_in).enumerate().filter(|(_, mapping)| mapping.reads == self.syntax)
    }

    fn warn_of_other_syntax(&self, out: &mut Assembly) {
        for mapping in self.own[..self.on_trial].iter().filter(|mapping| mapping.reads != self.syntax) {
            let kind = FindingKind::MappingForOtherSyntax {
                mapping: mapping.name.clone(),
                syntax: self.syntax.name().into(),
            };
            out.report(Finding::warning_of(kind));
        }
    }

    fn finish_by(index: usize, mapping: &Mapping, out: Assembly) -> Unchecked<'static> {
        Unchecked {
            own_mapping: mapping.is_own.then_some(index),
            has_unsure_totals: !mapping.has_sure_totals,
            ..out.finish(&mapping.name)
        }
    }

    /// For XML and JSON.
    pub fn read_tree(&self, tree: &Tree, mut out: Assembly<'r>) -> Unchecked<'static> {
        self.warn_of_other_syntax(&mut out);
        let (root, is_xml) = (tree.root(), self.syntax == Syntax::Xml);
        let found = self.read_by_mapping(
            tree,
            tree.text().len(),
            !(is_xml && native::is_unmistakable(root)),
            &mut out,
        );
        if found.is_none()
            && !if is_xml { native::read(root, &mut out) } else { export::json::read(root, &mut out) }
        {
            let kind = if is_xml {
                FindingKind::UnknownFormat { root: root.name().into() }
            } else {
                FindingKind::UnknownJson
            };
            out.report(self.unknown(kind, root.name_span()));
        }
        if let Some(explanation) = &mut out.explanation {
            explanation.list_unread(tree);
        }
        match found {
            Some((index, mapping)) => Self::finish_by(index, mapping, out),
            None if is_xml => {
                Unchecked { has_unsure_totals: native::has_unsure_totals(root), ..out.finish(native::NAME) }
            }
            None => Unchecked { has_unsure_totals: true, ..out.finish(export::json::NAME) },
        }
    }

    /// Returns the first mapping that knows the tree. The work is bounded by `size`.
    fn read_by_mapping(
        &self,
        tree: &Tree,
        size: usize,
        with_built_in: bool,
        out: &mut Assembly<'r>,
    ) -> Option<(usize, &'r Mapping)> {
        self.mappings(with_built_in).find(|(index, mapping)| {
            let mut finder = Finder::new(size, out);
            finder.tried = (*index < self.on_trial).then(Default::default);
            let is_read = mapping::read(&mut finder, mapping, tree);
            finder.report_untried(&mapping.name, tree.root().name_span());
            is_read
        })
    }

    /// Each message is a tree of its own. `envelope` is how much a wrong trailer weighs.
    pub fn read_edi(
        &self,
        text: &str,
        envelope: Option<Severity>,
        mut out: Assembly<'r>,
    ) -> Result<Unchecked<'static>, Flaw> {
        self.warn_of_other_syntax(&mut out);
        out.names_buyer_by_id = true;
        out.refusals = Some(Vec::new());
        let weighed = |faults: Vec<Finding>| -> Vec<_> {
            faults.into_iter().filter_map(|fault| Some(Finding { severity: envelope?, ..fault })).collect()
        };
        let mut format = None;
        let outer_faults =
            edi::envelope::for_each_message(text, self.syntax, |Message { segments, faults }| {
                if out.is_spent() {
                    return;
                }
                let (tree, index) = (edi::loops::tree(text, self.syntax, &segments), out.orders_so_far());
                let formats = Self { on_trial: if index == 0 { self.on_trial } else { 0 }, ..*self };
                let size = segments.iter().map(|segment| segment.text.len()).sum();
                let found = formats.read_by_mapping(&tree, size, true, &mut out);
                if found.is_none() {
                    let last = segments[segments.len() - 1].at();
                    out.refuse(Finding::error_of(FindingKind::NoMessage).at(last).with([Remedy::PassOn]));
                } else if out.orders_so_far() > index {
                    format = format.or(found);
                    out.report_on(Some(index), [weighed(faults), edi::totals::check(&segments)].concat());
                }
                if let Some(explanation) = &mut out.explanation {
                    explanation.list_unread(&tree);
                }
            })?;
        let refusals = out.refusals.take().unwrap_or_default();
        let Some((index, mapping)) = format else {
            out.report_on(None, refusals);
            if !out.findings().has_errors() {
                out.report(Finding::error_of(FindingKind::NoMessage).at(0..0).with([Remedy::SendOnlyOrders]));
            }
            return Ok(out.finish(self.syntax.name()));
        };
        out.report_on(
            None,
            refusals.into_iter().map(Finding::passed_over).chain(weighed(outer_faults)).collect(),
        );
        Ok(Self::finish_by(index, mapping, out))
    }

    fn unknown(&self, kind: FindingKind, at: Span) -> Finding {
        let tried: Vec<_> = self.mappings(false).map(|(_, mapping)| mapping.orders_in_words()).collect();
        let remedy = if tried.is_empty() {
            Remedy::WriteMapping
        } else {
            Remedy::MappingsSelectNothing { tried: tried.join("; ") }
        };
        let for_sender = (self.syntax == Syntax::Table).then_some(Remedy::NameColumns);
        Finding::error_of(kind).at(at).with(for_sender).with([remedy])
    }

    fn of_tables(&self) -> (Vec<TableFormat<'r>>, Vec<&'r Layout>) {
        let mapped =
            |(index, mapping): (usize, &'r Mapping)| (TableFormat::Mapped(index, mapping), &mapping.layout);
        let mut all: Vec<_> = self.mappings(true).map(mapped).collect();
        all.insert(all.len() - 1, (TableFormat::Export, &*export::table::LAYOUT));
        all.into_iter().unzip()
    }

    pub fn sheets<'t>(&self, text: &'t str, is_of_workbook: bool) -> Vec<Sheet<'t>> {
        sheets(text, is_of_workbook, &self.of_tables().1)
    }

    /// The first sheet that has a header gives the format its name.
    pub fn read_table(
        &self,
        text: &str,
        is_of_workbook: bool,
        mut out: Assembly<'r>,
    ) -> Result<Unchecked<'static>, Flaw> {
        self.warn_of_other_syntax(&mut out);
        out.is_of_workbook = is_of_workbook;
        let (formats, layouts) = self.of_tables();
        let sheets = sheets(text, is_of_workbook, &layouts);
        let mut has_rows = false;
        for (sheet, header) in sheets.iter().filter_map(|sheet| Some((sheet, sheet.header.as_ref()?))) {
            let table = Table::new(text, sheet, header, layouts[header.layout]);
            let mut finder = Finder::new(text.len(), &mut out);
            let format = formats[header.layout];
            finder.tried = matches!(format, TableFormat::Mapped(index, _) if index < self.on_trial)
                .then(Default::default);
            let all_rows = table.rows_by_order()?;

            let narrowed = match format {
                TableFormat::Mapped(index, mapping)
                    if all_rows.len() > ROWS_WORTH_NARROWING && !finder.is_watched() =>
                {
                    Some((index, mapping::narrowed(mapping, &|name| table.has_column(name))))
                }
                _ => None,
            };
            let format =
                narrowed.as_ref().map_or(format, |(index, mapping)| TableFormat::Mapped(*index, mapping));
            for rows in all_rows.chunk_by(|one, next| one.0 == next.0) {
                has_rows = true;
                if !finder.is_spent() {
                    let piece = table.piece(rows, finder.out.explanation.is_some());
                    read_piece(&mut finder, format, piece, is_of_workbook);
                }
            }
            if let TableFormat::Mapped(_, mapping) = format {
                finder.report_untried(&mapping.name, header.row.at.clone().into());
            }
            if out.points.has_doubt() {
                out.points.comma_style = table.decimal_comma();
            }
        }
        let Some(header) = sheets.iter().find_map(|sheet| sheet.header.as_ref()) else {
            out.report(self.unknown(FindingKind::NoHeader, Span::default()));
            return Ok(out.finish(export::table::NAME));
        };
        if !has_rows {
            out.report(
                Finding::error_of(FindingKind::NoRows)
                    .at(header.row.at.clone())
                    .with([Remedy::SendOnlyOrders]),
            );
        }
        Ok(match formats[header.layout] {
            TableFormat::Mapped(index, mapping) => Self::finish_by(index, mapping, out),
            TableFormat::Export => Unchecked { has_unsure_totals: true, ..out.finish(export::table::NAME) },
        })
    }
}

fn read_piece(finder: &mut Finder, format: TableFormat, piece: Piece, is_of_workbook: bool) {
    let Piece { tree, spoilt, shifted } = piece;
    let index = finder.out.orders_so_far();
    match format {
        TableFormat::Mapped(_, mapping) => drop(mapping::read(finder, mapping, &tree)),
        TableFormat::Export => export::table::read(tree.root(), !is_of_workbook, finder.out),
    }
    if finder.out.orders_so_far() > index {
        finder.out.report_on(Some(index), [spoilt, shifted].concat());
    } else {
        // The status by which it was skipped may have been another cell.
        finder.out.report_on(None, shifted);
    }
    if let Some(explanation) = &mut finder.out.explanation {
        explanation.list_unread(&tree);
    }
}
