//! Whether what a shop says of an order lets it be picked.

use super::model::{Mapping, StatusMap, Way};
use super::values::Finder;
use crate::base::say::Wording;
use crate::base::text::brief;
use crate::document::assembly::Verdict;
use crate::document::tree::Node;
use crate::document::value::Value;
use crate::order::Order;
use crate::order::check::finding::Span;

pub struct Status {
    /// Only its id and its buyer.
    pub order: Order,
    pub verdict: Verdict,
    pub why: Wording,
    pub at: Span,
}

/// `None` for an order that is open. Of several verdicts, the gravest counts.
pub fn judge(finder: &mut Finder, mapping: &Mapping, element: Node, lines: &[Node]) -> Option<Status> {
    let mut gravest: Option<(Verdict, Wording, Span)> = None;
    for status in &mapping.statuses {
        finder.out.expect_statuses();
        let found = verdict_by(
            finder,
            status,
            if status.is_of_lines { lines } else { std::slice::from_ref(&element) },
        );
        if let Some((verdict, value, way)) =
            found.filter(|(verdict, ..)| gravest.as_ref().is_none_or(|(so_far, ..)| verdict > so_far))
        {
            let as_found = || Wording::Text(format!("{}: {}", way.written, brief(&value.text)));
            gravest = Some((
                verdict,
                status.is.as_ref().map_or_else(as_found, |is| is.with_value(&value.text)),
                value.span,
            ));
        }
    }
    let (verdict, why, at) = gravest?;
    let [id, customer_name, customer_id] = ["id", "customer_name", "customer_id"]
        .map(|name| finder.first(mapping.header.ways_of(name)?, element)?.into_text());
    Some(Status { order: Order { id, customer_name, customer_id, ..Order::default() }, verdict, why, at })
}

fn verdict_by<'a>(
    finder: &mut Finder,
    status: &'a StatusMap,
    nodes: &[Node<'a>],
) -> Option<(Verdict, Value<'a>, &'a Way)> {
    // A status is mostly absent, so its paths are not on trial.
    let tried = finder.tried.take();
    let found: Vec<_> = nodes.iter().filter_map(|&node| finder.all(&status.value, node)).collect();
    finder.tried = tried;
    let values = || found.iter().flat_map(|(values, way)| values.iter().map(move |value| (value, *way)));
    let all_skip =
        found.len() == nodes.len() && values().all(|(value, _)| is_among(&status.skip_if_all, value));
    let holds = |value: &Value| {
        is_among(&status.hold, value) || !(status.open.is_empty() || is_among(&status.open, value))
    };
    let skipping = values()
        .find(|(value, _)| all_skip || is_among(&status.skip, value))
        .map(|found| (Verdict::Skip, found));
    let holding = || values().find(|(value, _)| holds(value)).map(|found| (Verdict::Hold, found));
    skipping.or_else(holding).map(|(verdict, (value, way))| (verdict, value.clone(), way))
}

fn is_among(words: &[String], value: &Value) -> bool {
    let text = value.text.to_lowercase();
    words.iter().any(|word| word.strip_suffix('*').map_or(*word == text, |start| text.starts_with(start)))
}
