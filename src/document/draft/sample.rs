//! The values of a sample, each with the way that a mapping would name it.

use std::collections::{HashMap, HashSet};

use super::words::{Name, WORDS};
use crate::document::table::cells::{Dialect, Quoting, Row};
use crate::document::table::workbook::END_OF_SHEET;
use crate::document::tree::Node;

/// A sample may be huge, but its start shows its shape.
const MOST_NODES: usize = 20_000;
const MOST_VALUES: usize = 500;
const MOST_DEPTH: usize = 12;
const LAST_ROW_FOR_HEADER: usize = 50;

/// The first value at one path.
pub struct Leaf {
    /// From the root on. For a table it is one header, or one label.
    pub steps: Vec<String>,
    pub names: Vec<Name>,
    pub value: String,
    pub is_label: bool,
}

#[derive(Default)]
pub struct Sample {
    pub leaves: Vec<Leaf>,
    /// The paths of which one parent has several.
    pub repeated: HashSet<Vec<String>>,
}

impl Sample {
    pub fn of_tree(root: Node) -> Self {
        let mut walk = Walk { sample: Self::default(), seen: HashSet::new(), nodes_left: MOST_NODES };
        walk.visit(root, &[], &[], false);
        walk.sample
    }

    /// The header is the row with the most known words, or else the widest.
    pub fn of_table(text: &str, is_of_workbook: bool) -> Self {
        let text = text.split(END_OF_SHEET).next().unwrap_or_default();
        let dialect = if is_of_workbook {
            Dialect { delimiter: b'\t', quoting: Quoting::Workbook }
        } else {
            Dialect::guess(text)
        };
        let (mut rows, mut row, mut at) = (Vec::new(), Row::default(), 0);
        while at < text.len() && rows.len() < 2 * LAST_ROW_FOR_HEADER {
            at = dialect.read_row(text, at, &mut row);
            let cells =
                row.cells.iter().take(MOST_VALUES).map(|cell| (cell.column, cell.text(text).into_owned()));
            rows.push(cells.collect::<Vec<_>>());
        }
        let worth = |cells: &Vec<(usize, String)>| {
            let known = cells.iter().filter(|(_, text)| Name::of(text).has_known_word()).count();
            let without_letters =
                cells.iter().filter(|(_, text)| !text.contains(char::is_alphabetic)).count();
            (2 * known + cells.len()).saturating_sub(3 * without_letters)
        };
        let candidates = rows.iter().enumerate().take(LAST_ROW_FOR_HEADER.min(rows.len().saturating_sub(1)));
        let Some((header, titles)) = candidates.rev().max_by_key(|(_, cells)| worth(cells)) else {
            return Self::default();
        };
        let leaf = |name: &String, value: &String, is_label| Leaf {
            steps: vec![name.clone()],
            names: vec![Name::of(name)],
            value: value.clone(),
            is_label,
        };
        let pairs = rows[..header].iter().flat_map(|cells| cells.iter().zip(cells.iter().skip(1)));
        let labels = pairs.filter(|((_, label), _)| !label.contains(|c: char| c.is_ascii_digit()));
        let mut leaves: Vec<_> =
            labels.map(|((_, label), (_, value))| leaf(label, value, true)).take(MOST_VALUES).collect();
        for (column, title) in titles {
            let first = rows[header + 1..].iter().flatten().find(|(of_cell, _)| of_cell == column);
            leaves.extend(first.map(|(_, value)| leaf(title, value, false)));
        }
        Self { leaves, ..Self::default() }
    }
}

struct Walk {
    sample: Sample,
    seen: HashSet<Vec<String>>,
    nodes_left: usize,
}

impl Walk {
    fn visit(&mut self, node: Node, above: &[String], names: &[Name], has_namesakes: bool) {
        if self.nodes_left == 0
            || above.len() == MOST_DEPTH
            || self.sample.leaves.len() == MOST_VALUES
            || node.is_secret()
        {
            return;
        }
        self.nodes_left -= 1;
        let Some((step, name, is_told_apart)) = step_to(node, has_namesakes) else { return };
        let (steps, names) = ([above, &[step]].concat(), [names, &[name]].concat());
        if has_namesakes && !is_told_apart {
            self.sample.repeated.insert(steps.clone());
        }
        let mut counts = HashMap::<&str, usize>::new();
        node.children().take(MOST_NODES).for_each(|child| *counts.entry(child.name()).or_default() += 1);
        if counts.is_empty() && !node.text().is_empty() && self.seen.insert(steps.clone()) {
            let leaf = Leaf {
                steps: steps.clone(),
                names: names.clone(),
                value: node.text().into(),
                is_label: false,
            };
            self.sample.leaves.push(leaf);
        }
        for member in node.members().filter(|member| member.prefix() != Some("xsi")).take(MOST_NODES) {
            self.visit(
                member,
                &steps,
                &names,
                !member.is_attribute() && counts.get(member.name()) > Some(&1),
            );
        }
    }
}

/// The step, its name with any qualifier, and whether it has one. `None` if no path can spell it.
fn step_to(node: Node, has_namesakes: bool) -> Option<(String, Name, bool)> {
    let written = node.name();
    let is_plain = written.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && written.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    let step = match (is_plain, node.is_attribute()) {
        (true, false) => written.to_owned(),
        (true, true) => format!("@{written}"),
        (false, false) if !written.contains(['\'', '\\']) => format!("*[name() = '{written}']"),
        _ => return None,
    };
    let is_qualifier = |member: &Node| {
        let value = member.text();
        Name::of(member.name()).is_among(&WORDS.qualifiers)
            && value.chars().all(|c| c.is_ascii_alphabetic() || "_- ".contains(c))
            && Name::of(&value).has_known_word()
            && !Name::of(written).has_any(&WORDS.lines)
    };
    Some(match node.members().take(MOST_DEPTH).filter(|_| has_namesakes).find(is_qualifier) {
        Some(qualifier) => {
            let (mark, value) = (if qualifier.is_attribute() { "@" } else { "" }, qualifier.text());
            (
                format!("{step}[{mark}{} = '{value}']", qualifier.name()),
                Name::of(&value).and(&Name::of(written)),
                true,
            )
        }
        None => (step, Name::of(written), false),
    })
}
