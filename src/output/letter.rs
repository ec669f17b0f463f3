//! The letter that tells a sender what became of its file.

use super::report::excerpt;
use super::telling::{self, Told};
use crate::base::language::Language;
use crate::base::say::{DayInWords, Say};
use crate::base::text::{brief, printable};
use crate::document;
use crate::order::check::finding::Finding;
use crate::order::queued::Mention;
use crate::store::{FileRecord, Outcome};

const ORDERS_NAMED: usize = 10;

/// `text` is the file's text with its secrets masked; it is empty if there is none to quote.
pub fn to_sender(file: &FileRecord, text: &str, language: &Language) -> String {
    let say = |key| language.say(key, &[]);
    let mut paragraphs = vec![say("letter-greeting"), verdict(file, language)];
    if !file.mentions.is_empty() {
        paragraphs.push(format!("{}\n{}", say("letter-about"), orders(&file.mentions, language)));
    }
    for (heading, is_error) in [("letter-errors", true), ("letter-warnings", false)] {
        let findings = file.findings.iter().filter(|finding| finding.is_error() == is_error);
        let points = points(findings, text, language);
        if !points.is_empty() {
            paragraphs.push(say(heading));
            paragraphs.extend(points);
        }
    }
    paragraphs.extend([say("letter-questions"), say("letter-closing")]);
    paragraphs.join("\n\n") + "\n"
}

fn verdict(file: &FileRecord, language: &Language) -> String {
    let key = match file.outcome {
        Outcome::Accepted => "letter-taken",
        Outcome::Duplicate => "letter-duplicate",
        Outcome::Rejected if file.orders.is_empty() => "letter-refused",
        Outcome::Rejected => "letter-partly-refused",
    };
    let day = DayInWords::from(file.received_at.local_day()).say(language);
    language.say(key, &[("file", &printable(&file.name)), ("day", &day)])
}

fn orders(mentions: &[Mention], language: &Language) -> String {
    let name = |Mention { order_id, customer_name }: &Mention| {
        let key = match (order_id, customer_name) {
            (Some(_), Some(_)) => "letter-order-of",
            (Some(_), None) => "letter-order",
            (None, _) => "letter-an-order-of",
        };
        let [id, customer] = [order_id, customer_name].map(|text| brief(text.as_deref().unwrap_or_default()));
        format!("- {}", language.say(key, &[("id", &id), ("customer", &customer)]))
    };
    let mut lines: Vec<_> = mentions.iter().take(ORDERS_NAMED).map(name).collect();
    if mentions.len() > ORDERS_NAMED {
        let count = (mentions.len() - ORDERS_NAMED).to_string();
        lines.push(format!("- {}", language.say("and-more", &[("count", &count)])));
    }
    lines.join("\n")
}

/// A numbered paragraph for each finding that the sender is told of.
fn points<'f>(findings: impl Iterator<Item = &'f Finding>, text: &str, language: &Language) -> Vec<String> {
    let mut lines = document::LineFinder::new(text);
    let mut points = Vec::new();
    for finding in findings {
        let Some(Told { message, remedies }) = telling::for_sender(finding, language) else { continue };
        let mut parts = vec![message];
        if let Some((number, line)) = lines.of(finding) {
            let (shown, _) = excerpt(line, finding.column.unwrap_or(1) as usize, 0);
            parts.push(language.say("letter-line", &[("line", &number.to_string()), ("text", shown.trim())]));
        }
        parts.extend(remedies);
        points.push(format!("{}. {}", points.len() + 1, parts.join("\n   ")));
    }
    points
}
