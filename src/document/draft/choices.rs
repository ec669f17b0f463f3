//! Choosing a value for each field, and writing the choices as a mapping.

use std::collections::{BTreeMap, BTreeSet};

use super::sample::{Leaf, Sample};
use super::shape::{PLAUSIBLE, depth_of_order, fit, line_paths};
use super::words::WORDS;
use crate::base::text::{brief, printable};
use crate::document::culture::{Unread, date};
use crate::document::mapping::Path;
use crate::document::syntax::Syntax;
use crate::document::text::Text;
use crate::document::{Reader, Reading, export, json, native, secrets, xml};

/// From this fit on, and with this lead over the next, a choice is not called unsure.
const SURE: f32 = 5.0;
const LEAD: f32 = 0.9;
const CANDIDATES_NAMED: usize = 3;
/// An order is refused without these, so their lack is said. Of the last three, one will do.
const NEEDED: [&str; 8] = [
    "order.id",
    "order.order_date",
    "order.customer_name",
    "ship_to.street",
    "line.quantity",
    "line.sku",
    "line.item_name",
    "line.gtin",
];
/// The key of the choice of what the lines are.
const LINES: &str = "line.at";

pub enum NoDraft {
    Needless { format: String },
    Unreadable,
}

/// A value of the sample that a field could be.
pub struct Candidate {
    /// As it stands in the mapping.
    pub written: String,
    /// As the sample has it.
    pub name: String,
    pub value: String,
    leaf: usize,
    fit: f32,
}

pub struct Choice {
    pub key: &'static str,
    /// The likeliest first.
    pub candidates: Vec<Candidate>,
    pub chosen: Option<usize>,
    pub is_sure: bool,
}

impl Choice {
    pub fn field(&self) -> &'static str {
        self.key.split_once('.').map_or(self.key, |(_, field)| field)
    }
}

pub struct Draft {
    syntax: Syntax,
    orders: String,
    /// Unless it is for a table, the first is that of the lines.
    pub choices: Vec<Choice>,
}

fn literal(text: &str) -> String {
    // JSON's strings are TOML's too, and stay on one line.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007F")
}

/// A standard, or anything that is read without a fault. Our own formats are lenient, and take much for theirs.
fn needs_no_mapping(reading: &Reading) -> bool {
    let is_lenient = [native::NAME, export::table::NAME, export::json::NAME, ""].contains(&&*reading.format);
    let has_read_all = reading.orders.iter().any(|order| order.id.is_some() && !order.details.is_empty())
        && reading.format == native::NAME
        && reading.findings.iter().all(|finding| finding.is_error());
    reading.is_valid() || !is_lenient || has_read_all
}

impl Draft {
    /// `wishes` are by key, and name a candidate as it is written, or none by an empty text.
    pub fn of(reader: &Reader, bytes: &[u8], wishes: &BTreeMap<String, String>) -> Result<Self, NoDraft> {
        let reading = reader.read(bytes).merged();
        if needs_no_mapping(&reading) {
            return Err(NoDraft::Needless { format: reading.format });
        }
        let Text { text, syntax, is_of_workbook, flaw: None, .. } = reader.text_of(bytes) else {
            return Err(NoDraft::Unreadable);
        };
        let sample = match syntax {
            Syntax::Xml => xml::parse(&text).ok().map(|tree| Sample::of_tree(tree.root())),
            Syntax::Json => json::parse(&text).ok().map(|tree| Sample::of_tree(tree.root())),
            Syntax::Table => Some(Sample::of_table(&secrets::mask(&text), is_of_workbook)),
            Syntax::X12 | Syntax::Edifact => None,
        };
        let sample = sample.filter(|sample| !sample.leaves.is_empty()).ok_or(NoDraft::Unreadable)?;
        let mut draft = Self { syntax, orders: String::new(), choices: Vec::new() };
        let (lines, order_depth) =
            if syntax == Syntax::Table { (&[][..], 0) } else { draft.choose_lines(&sample, wishes)? };
        for field in &WORDS.field {
            let candidates = sample.leaves.iter().enumerate().filter_map(|(index, leaf)| {
                let from = match (field.key.starts_with("line."), syntax == Syntax::Table) {
                    (is_of_line, true) => Some(0).filter(|_| !(is_of_line && leaf.is_label))?,
                    (true, false) => Some(lines.len()).filter(|_| leaf.steps.starts_with(lines))?,
                    (false, false) if leaf.steps.starts_with(lines) && lines.len() > order_depth => {
                        return None;
                    }
                    (false, false) => {
                        if leaf.steps.starts_with(&lines[..order_depth]) {
                            order_depth
                        } else {
                            0
                        }
                    }
                };
                let is_far = from == 0 && syntax != Syntax::Table;
                let fit = fit(field, leaf, from) - f32::from(is_far);
                Some(Candidate {
                    written: way_to(leaf, from, syntax)?,
                    name: brief(&leaf.steps[from..].join("/")),
                    value: brief(&leaf.value),
                    leaf: index,
                    fit,
                })
            });
            let mut candidates: Vec<_> = candidates.collect();
            candidates.sort_by(|one, other| other.fit.total_cmp(&one.fit));
            draft.choices.push(Choice { key: &field.key, candidates, chosen: None, is_sure: false });
        }
        draft.choose_values(wishes);
        Ok(draft)
    }

    fn choose_lines<'s>(
        &mut self,
        sample: &'s Sample,
        wishes: &BTreeMap<String, String>,
    ) -> Result<(&'s [String], usize), NoDraft> {
        const MOST_OFFERED: usize = 30;
        let mut paths = line_paths(sample);
        paths.retain(|(steps, _)| steps.join("/").parse::<Path>().is_ok());
        paths.truncate(MOST_OFFERED);
        let candidate = |(steps, fit): &(&[String], f32)| {
            let within = steps[depth_of_order(sample, steps)..].join("/");
            let written = literal(if within.is_empty() { "." } else { &within });
            Candidate {
                written,
                name: within,
                value: brief(&format!("/{}", steps.join("/"))),
                leaf: usize::MAX,
                fit: *fit,
            }
        };
        let candidates: Vec<_> = paths.iter().map(candidate).collect();
        let wished = candidates.iter().position(|candidate| Some(&candidate.written) == wishes.get(LINES));
        let (lines, _) = *paths.get(wished.unwrap_or(0)).ok_or(NoDraft::Unreadable)?;
        let is_sure = wished.is_some() || candidates[0].fit > 2.0 * SURE;
        self.choices.push(Choice { key: LINES, candidates, chosen: wished.or(Some(0)), is_sure });
        let depth = depth_of_order(sample, lines);
        self.orders = format!("/{}", lines[..depth].join("/"));
        Ok((lines, depth))
    }

    /// The best fits are settled first, and a value serves one field. Only a name may be both the buyer's and the recipient's.
    fn choose_values(&mut self, wishes: &BTreeMap<String, String>) {
        let mut pairs = Vec::new();
        for (index, choice) in self.choices.iter_mut().enumerate().filter(|(_, choice)| choice.key != LINES) {
            let wish = wishes.get(choice.key);
            choice.chosen = choice.candidates.iter().position(|candidate| Some(&candidate.written) == wish);
            choice.is_sure = choice.chosen.is_some() || wish.is_some_and(String::is_empty);
            let least = if choice.key == "line.quantity" { 1.0 } else { PLAUSIBLE };
            let open = choice
                .candidates
                .iter()
                .enumerate()
                .filter(|(_, candidate)| !choice.is_sure && candidate.fit >= least);
            pairs.extend(open.map(|(place, candidate)| (candidate.fit, index, place)));
        }
        pairs.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut used = BTreeSet::new();
        for (fit, index, place) in pairs {
            let choice = &mut self.choices[index];
            if choice.chosen.is_none()
                && (choice.key == "ship_to.name" || used.insert(choice.candidates[place].leaf))
            {
                let is_rival = |other: &Candidate| !used.contains(&other.leaf) && other.fit > fit - LEAD;
                choice.is_sure = fit >= SURE && !choice.candidates[place + 1..].iter().any(is_rival);
                choice.chosen = Some(place);
            }
        }
    }

    /// A mapping's name, made of any text.
    pub fn name_for(text: &str) -> String {
        let words = text.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty());
        let name = words.take(3).collect::<Vec<_>>().join("-").to_lowercase();
        if name.is_empty() { "partner".into() } else { name + "-orders" }
    }

    pub fn to_toml(&self, name: &str) -> String {
        let mut text = format!(
            "# A draft. Beside each line stands what the sample has there.\nname = {}\n",
            literal(name)
        );
        text += &format!("reads = {}\n", literal(self.syntax.name()));
        if self.syntax != Syntax::Table {
            text += &format!("orders = {}\n", literal(&self.orders));
        }
        let has_item =
            self.choices.iter().any(|choice| NEEDED[5..].contains(&choice.key) && choice.chosen.is_some());
        for table in ["order", "ship_to", "line"] {
            text += &format!("\n[{table}]\n");
            if table == "ship_to" && self.syntax != Syntax::Table {
                text += "at = \".\"\n";
            }
            for choice in self.choices.iter().filter(|choice| choice.key.split('.').next() == Some(table)) {
                text += &line_of(choice, NEEDED[..if has_item { 5 } else { 7 }].contains(&choice.key));
            }
        }
        text
    }
}

/// `from` is the number of steps to the order or the line. `None` if no mapping could name it.
fn way_to(leaf: &Leaf, from: usize, syntax: Syntax) -> Option<String> {
    let path = match leaf.steps[from..].join("/") {
        label if leaf.is_label => return Some(format!("{{ label = {} }}", literal(&label))),
        header if syntax == Syntax::Table => return Some(literal(&header)),
        nothing if nothing.is_empty() => ".".into(),
        absolute if from == 0 => format!("/{absolute}"),
        relative => relative,
    };
    path.parse::<Path>().is_ok().then(|| literal(&path))
}

fn line_of(choice: &Choice, is_needed: bool) -> String {
    let shown = |candidate: &Candidate| {
        printable(&format!("{} ({})", candidate.written, candidate.value)).into_owned()
    };
    let others = choice
        .candidates
        .iter()
        .enumerate()
        .filter(|(place, candidate)| Some(*place) != choice.chosen && candidate.fit > 0.0);
    let others: Vec<_> = others.take(CANDIDATES_NAMED).map(|(_, candidate)| shown(candidate)).collect();
    let perhaps =
        if others.is_empty() { String::new() } else { format!("; perhaps {}", others.join(" or ")) };
    let Some(Candidate { written, value, .. }) = choice.chosen.map(|place| &choice.candidates[place]) else {
        let not_found = format!("# {} = ?  # NOT FOUND, and needed{perhaps}\n", choice.field());
        return if is_needed { not_found } else { String::new() };
    };
    let reads_two_ways =
        choice.field().ends_with("date") && matches!(date::read(value, None), Err(Unread::Ambiguous(..)));
    let doubt = match (choice.is_sure, reads_two_ways) {
        (_, true) => "; it reads two ways, so set the source's `locale`".into(),
        (true, false) => String::new(),
        (false, false) => format!("; UNSURE{perhaps}"),
    };
    format!("{} = {written}  # {}{doubt}\n", choice.field(), printable(value))
}
