//! The operator's report on a file: each finding with its place, the offending text and the remedy.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::base::text::{counted, is_active, printable};
use crate::document;
use crate::order::check::finding::{Finding, HAS_ERRORS};
use crate::store::FileRecord;

/// How much of a long line is shown before and after the start of a finding.
const CHARS_BEFORE: usize = 50;
const CHARS_AFTER: usize = 70;

/// `text` is the file's text with its secrets masked; it is empty if there is none to show.
/// The colours are ANSI, for a stream that strips them where they are not wanted.
pub fn render(name: &str, text: &str, findings: &[Finding], colour: bool) -> String {
    let renderer =
        if colour { Renderer::styled() } else { Renderer::plain() }.term_width(usize::from(u16::MAX));
    let name = printable(name);
    let mut lines = document::LineFinder::new(text);
    let mut report = String::new();
    for finding in findings {
        let level = if finding.is_error() { Level::ERROR } else { Level::WARNING };
        let group = Group::with_title(level.primary_title(printable(&finding.message)).id(&finding.code));
        let help = finding.help.iter().map(|help| Level::HELP.message(printable(help)));
        let column = finding.column.unwrap_or(1) as usize;
        report += &match lines.of(finding) {
            Some((number, line)) => {
                let (shown, marked) = excerpt(line, column, finding.length.unwrap_or(0) as usize);
                // The renderer counts the column in the excerpt, which may start partway along the line.
                let [counted, real] = [shown[..marked.start].chars().count() + 1, column]
                    .map(|column| format!("{name}:{number}:{column}"));
                let snippet = Snippet::source(shown).path(name.clone()).line_start(number);
                let snippet = snippet.annotation(AnnotationKind::Primary.span(marked));
                renderer.render(&[group.element(snippet).elements(help)]).replacen(&counted, &real, 1)
            }
            None => renderer.render(&[group.element(Origin::path(name.clone())).elements(help)]),
        };
        report += "\n\n";
    }
    report
}

/// The report that is kept beside a rejected file.
pub fn for_rejected(file: &FileRecord, text: &str) -> String {
    let name = printable(&file.name);
    let outcome = match file.orders.len() {
        0 => format!("Nothing in {name} was queued"),
        count => format!("The rest of {name}, about {}, was taken", counted(count, "order")),
    };
    format!("{}{HAS_ERRORS}. {outcome}.\n", render(&file.name, text, &file.findings, false))
}

/// `c`, or a stand-in of the same length in characters if a terminal would act on it.
pub fn visible(c: char) -> char {
    match c {
        '\t' => ' ',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(' '),
        _ if is_active(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// The part of `line` round a finding, and the bytes of that part to mark.
pub fn excerpt(line: &str, column: usize, length: usize) -> (String, std::ops::Range<usize>) {
    let skipped = column.saturating_sub(1 + CHARS_BEFORE);
    let mut chars = line.chars().skip(skipped).map(visible);
    let mut shown = String::from(if skipped > 0 { "…" } else { "" });
    shown.extend(chars.by_ref().take(column.saturating_sub(1 + skipped)));
    let start = shown.len();
    shown.extend(chars.by_ref().take(length.min(CHARS_AFTER)));
    let end = shown.len();
    shown.extend(chars.by_ref().take(CHARS_AFTER.saturating_sub(length)));
    shown.extend(chars.next().map(|_| '…'));
    (shown, start..end)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report_on(text: &str) -> String {
        render("po.xml", text, &document::read(text.as_bytes()).findings, false)
    }

    #[test]
    fn a_report_shows_place_text_and_remedy() {
        let report = report_on("<order id=\"1\">\n\n  <orderDate>08/11/2008</orderDate></order>");
        let wanted = "error[ambiguous-date]: \"08/11/2008\" could be 8 November 2008 or 11 August 2008\n \
                      --> po.xml:3:14\n  |\n3 |   <orderDate>08/11/2008</orderDate></order>\n  |              ^^^^^^^^^^\n";
        assert!(report.contains(wanted), "{report}");
        assert!(report.contains("= help: write 2008-11-08 or 2008-08-11"), "{report}");
    }

    #[test]
    fn a_long_line_is_cut_and_its_escapes_are_disarmed() {
        let report = report_on(&format!("<order>{}\u{1b}[2J{}</order>", "é".repeat(9000), "y".repeat(9000)));
        assert!(report.contains("po.xml:1:9008") && report.contains("é␛[2Jy"), "{report}");
        assert!(report.len() < 1000 && !report.contains('\u{1b}'));
    }
}
