//! A file's text as rows, with its findings marked in place.

use crate::document;
use crate::order::check::finding::Finding;
use crate::output::report::{excerpt, visible};

/// Beyond this much of a file, only the lines round a finding are shown.
const SHOWN_BYTES: usize = 40_000;
const LINES_ROUND: usize = 3;
/// Of a longer line, only the part round each finding is shown.
const LONGEST_LINE_BYTES: usize = 20_000;

#[derive(Default)]
pub struct Row<'a> {
    /// `None` where lines are left out.
    pub number: Option<usize>,
    /// Pieces of text, each marked or not.
    pub pieces: Vec<(String, bool)>,
    pub findings: Vec<&'a Finding>,
}

fn span(finding: &Finding) -> (usize, usize) {
    (finding.column.unwrap_or(1) as usize, finding.length.unwrap_or(0) as usize)
}

pub fn rows<'a>(text: &str, findings: &'a [Finding]) -> Vec<Row<'a>> {
    let located: Vec<_> =
        findings.iter().filter_map(|finding| Some((finding.line? as usize, finding))).collect();
    let (mut rows, mut ahead) = (Vec::<Row>::new(), &located[..]);
    for (number, (start, line)) in (1..).zip(document::lines(text.trim_end())).filter(|_| !text.is_empty()) {
        ahead = &ahead[ahead.iter().take_while(|(at, _)| at + LINES_ROUND < number).count()..];
        if start > SHOWN_BYTES && ahead.first().is_none_or(|(at, _)| *at > number + LINES_ROUND) {
            rows.extend(rows.last().is_some_and(|row| row.number.is_some()).then(Row::default));
            continue;
        }
        let here: Vec<_> =
            ahead.iter().filter(|(at, _)| *at == number).map(|(_, finding)| *finding).collect();
        if line.len() <= LONGEST_LINE_BYTES {
            rows.push(Row { number: Some(number), pieces: marked(line, &here), findings: here });
            continue;
        }
        for finding in here.iter().copied().map(Some).chain(here.is_empty().then_some(None)) {
            let (column, length) = finding.map_or((1, 0), span);
            let (shown, mark) = excerpt(line, column, length);
            let pieces =
                [(&shown[..mark.start], false), (&shown[mark.clone()], true), (&shown[mark.end..], false)];
            let pieces = pieces
                .into_iter()
                .filter(|(piece, _)| !piece.is_empty())
                .map(|(piece, is_marked)| (piece.into(), is_marked));
            rows.push(Row {
                number: Some(number),
                pieces: pieces.collect(),
                findings: finding.into_iter().collect(),
            });
        }
    }
    rows
}

fn marked(line: &str, findings: &[&Finding]) -> Vec<(String, bool)> {
    let mut pieces: Vec<(String, bool)> = Vec::new();
    for (column, c) in (1..).zip(line.chars().map(visible)) {
        let is_marked = findings
            .iter()
            .map(|finding| span(finding))
            .any(|(start, length)| (start..start + length.max(1)).contains(&column));
        match pieces.last_mut().filter(|(_, was_marked)| *was_marked == is_marked) {
            Some((piece, _)) => piece.push(c),
            None => pieces.push((c.into(), is_marked)),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finding_far_down_a_long_file_or_line_is_shown_and_the_rest_is_not() {
        for filler in ["<a/>\n", "<a/>"] {
            let text = format!("<order>{}&nbsp;</order>", filler.repeat(100_000));
            let findings = document::read(text.as_bytes()).findings;
            let rows = rows(&text, &findings);
            assert!(rows.len() < 10_000 && rows.last().unwrap().pieces.contains(&("&nbsp;".into(), true)));
        }
    }
}
