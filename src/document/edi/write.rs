//! From the draft that a template writes to an interchange that can be sent.
//!
//! A draft has the usual separators, and `?` before each one that is only text. Its counts and control numbers are
//! left empty.

use super::charset;
use super::envelope::levels;
use super::segments::{ELEMENTS_OF_ISA, Separators, segments};
use crate::document::syntax::Syntax;

const X12: Separators = Separators {
    syntax: Syntax::X12,
    element: '*',
    component: '>',
    terminator: '~',
    release: None,
    ..Separators::USUAL
};
const WIDTHS_IN_ISA: [usize; ELEMENTS_OF_ISA - 1] = [2, 10, 2, 10, 2, 15, 2, 15, 6, 4, 1, 5, 9, 1, 1];
/// ISA13 has nine digits.
const HIGHEST_CONTROL_NUMBER: i64 = 999_999_999;

/// A segment's tag and then its elements, each as its components.
type Row = Vec<Vec<String>>;

/// A value as a draft of either syntax must have it.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        escaped.extend("*>~+:'?".contains(c).then_some('?'));
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

/// With the separators of the document that it answers, if that is in the same syntax. Its control numbers count
/// from 1. An error has the offset of its segment.
pub fn finish(draft: &str, theirs: Option<Separators>) -> Result<String, (String, usize)> {
    let usual = if draft.trim_start().starts_with("ISA") { X12 } else { Separators::USUAL };
    let rows = rows_of_draft(draft, usual)?;
    check_nesting(&rows, usual.syntax)
        .map_err(|(why, index)| (why, rows.get(index).map_or(draft.len(), |(at, _)| *at)))?;
    let mut rows: Vec<Row> = rows.into_iter().map(|(_, row)| row).collect();
    let texts: String = rows.iter().flatten().flatten().map(String::as_str).collect();
    for row in rows.iter_mut().filter(|row| row[0][0] == "UNB" && row.len() > 1) {
        row[1][0] = charset::fit_for(&texts, &row[1][0]).into();
    }
    Ok(write(rows, theirs.filter(|theirs| theirs.syntax == usual.syntax).unwrap_or(usual), 1))
}

fn rows_of_draft(draft: &str, usual: Separators) -> Result<Vec<(usize, Row)>, (String, usize)> {
    let (mut rows, mut chars) = (Vec::new(), draft.char_indices());
    while let Some((start, first)) = chars.find(|(_, c)| !c.is_whitespace()) {
        let mut row = vec![vec![String::from(first)]];
        loop {
            let element = row.last_mut().expect("it has its tag");
            match chars.next().map(|(_, c)| c) {
                Some(c) if c == usual.terminator => break,
                Some(c) if c == usual.element => row.push(vec![String::new()]),
                Some(c) if c == usual.component => element.push(String::new()),
                None | Some('\n') => {
                    return Err((format!("a segment does not end with {}", usual.terminator), start));
                }
                Some(c) => {
                    let c = if c == '?' { chars.next().map_or(c, |(_, plain)| plain) } else { c };
                    element.last_mut().expect("it has a component").push(c);
                }
            }
        }
        rows.push((start, row));
    }
    Ok(rows)
}

/// An error has the index of its row.
fn check_nesting(rows: &[(usize, Row)], syntax: Syntax) -> Result<(), (String, usize)> {
    let levels = levels(syntax);
    let mut open = Vec::new();
    for (index, (_, row)) in rows.iter().enumerate() {
        let tag = &*row[0][0];
        let opened = levels.iter().position(|level| level.header == tag);
        let closed = levels.iter().position(|level| level.trailer == tag);
        let is_in_place = match opened {
            Some(level) => open.last().map_or(level == 0, |outer| *outer < level),
            None if closed.is_some() => open.pop() == closed,
            None => open.last() == Some(&2),
        };
        if !is_in_place {
            return Err((format!("{tag} is out of place in the envelope"), index));
        }
        open.extend(opened);
    }
    match open.last() {
        None if !rows.is_empty() => Ok(()),
        level => Err((format!("{} is missing", levels[level.copied().unwrap_or(0)].trailer), rows.len())),
    }
}

fn set(row: &mut Row, element: usize, value: String) {
    row.resize_with(row.len().max(element + 1), Vec::new);
    row[element] = vec![value];
}

/// Each interchange takes the next number from `first` on. So does each group but its first, which shares that.
fn write(rows: Vec<Row>, separators: Separators, first: i64) -> String {
    let (levels, is_x12) = (levels(separators.syntax), separators.syntax == Syntax::X12);
    let mut numbers = (first..).map(|number| (number - 1) % HIGHEST_CONTROL_NUMBER + 1);
    // For each header that is open, its control number and what its trailer counts.
    let mut open: Vec<(String, usize)> = Vec::new();
    let (mut text, mut latest) = (String::new(), first);
    for mut row in rows {
        let tag = row[0][0].clone();
        let closed = levels.iter().position(|level| level.trailer == tag);
        if let Some((_, count)) = open.last_mut().filter(|_| closed.is_none_or(|level| level == 2)) {
            *count += 1;
        }
        if let Some(level) = levels.iter().position(|level| level.header == tag) {
            let number = match (level, open.last()) {
                (2, Some((_, count))) => *count as i64,
                (1, Some((_, 1))) => latest,
                _ => {
                    latest = numbers.next().unwrap_or(1);
                    latest
                }
            };
            let width = if is_x12 { [9, 1, 4][level] } else { 1 };
            set(&mut row, levels[level].control, format!("{number:0width$}"));
            open.push((format!("{number:0width$}"), usize::from(level == 2)));
        } else if let Some((control, count)) = closed.and_then(|_| open.pop()) {
            set(&mut row, 1, count.to_string());
            set(&mut row, 2, control);
        }
        write_row(&mut text, &row, separators);
    }
    text
}

fn write_row(text: &mut String, row: &Row, separators: Separators) {
    let Separators { element, component, terminator, release, repetition, .. } = separators;
    match &*row[0][0] {
        "ISA" => {
            let values = (1..).zip(WIDTHS_IN_ISA).map(|(number, width)| {
                let value = row.get(number).and_then(|parts| parts.first()).map_or("", String::as_str);
                format!("{element}{:width$.width$}", value.replace([element, terminator], " "))
            });
            *text +=
                &format!("ISA{}{element}{component}{}", values.collect::<String>(), separators.line_end());
            return;
        }
        // Templates write numbers with a point.
        "UNB" => *text += &Separators { decimal: '.', ..separators }.advice(),
        _ => {}
    }

    let is_separator =
        |c| [Some(element), Some(component), Some(terminator), release, repetition].contains(&Some(c));
    let plain = |value: &String| -> String {
        let released = |c| {
            if is_separator(c) {
                release.map_or([None, Some(' ')], |release| [Some(release), Some(c)])
            } else {
                [None, Some(c)]
            }
        };
        value.chars().flat_map(released).flatten().collect::<String>().trim_end().into()
    };
    let elements = row.iter().map(|parts| joined(parts.iter().map(plain).collect(), component));
    *text += &joined(elements.collect(), element);
    *text += &separators.line_end();
}

/// Empty values at the end are left out.
fn joined(mut values: Vec<String>, separator: char) -> String {
    while values.pop_if(|last| last.is_empty()).is_some() {}
    values.join(separator.encode_utf8(&mut [0; 4]))
}

/// An interchange that [`finish`] has written, and that is yet to get its control numbers.
pub struct Unnumbered {
    rows: Vec<Row>,
    separators: Separators,
}

impl Unnumbered {
    pub fn of(text: &str) -> Self {
        let (mut rows, mut separators) = (Vec::new(), Separators::USUAL);
        for segment in segments(text).map_while(Result::ok).filter(|segment| segment.tag() != "UNA") {
            separators = segment.separators;
            let mut row: Row = vec![vec![segment.tag().into()]];
            for field in segment.fields() {
                row.resize_with(row.len().max(field.element + 1), Vec::new);
                let (parts, value) = (&mut row[field.element], segment.text_of(&field));
                parts.resize(field.component - 1, String::new());
                if separators.syntax == Syntax::X12 {
                    parts.extend(value.split(separators.component).map(String::from));
                } else {
                    parts.push(value.into());
                }
            }
            rows.push(row);
        }
        Self { rows, separators }
    }

    /// The id of whom its first interchange goes to.
    pub fn receiver(&self) -> &str {
        let element = if self.separators.syntax == Syntax::X12 { 8 } else { 3 };
        self.rows.first().and_then(|header| header.get(element)?.first()).map_or("", |id| id.trim())
    }

    pub fn numbers_needed(&self) -> i64 {
        let [interchange, group, _] = levels(self.separators.syntax);
        let tags = || self.rows.iter().map(|row| &*row[0][0]);
        let later_groups = tags().zip(tags().skip(1)).filter(|two| *two == (group.trailer, group.header));
        (tags().filter(|tag| *tag == interchange.header).count() + later_groups.count()) as i64
    }

    pub fn numbered_from(self, first: i64) -> String {
        write(self.rows, self.separators, first)
    }
}
