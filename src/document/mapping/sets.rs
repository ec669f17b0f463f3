//! Sets whose parts stand beside them as lines, each naming its parent's id.

use std::collections::HashMap;

use crate::base::say::Excerpt;
use crate::document::assembly::Assembly;
use crate::document::value::Value;

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::record::add_extra;
use crate::order::{MAX_NESTING, OrderDetail};

/// Moves each line that names another as its parent into that one, and says which lines are left.
/// A line whose parent is missing, or lies too deep or in a circle, stays a line.
pub fn gather_parts(
    lines: &mut Vec<OrderDetail>,
    parents: &[(usize, Value)],
    out: &mut Assembly,
) -> Vec<bool> {
    let parent_of = find_parents(lines, parents);
    let depth = |index: usize| {
        let ancestors = std::iter::successors(parent_of.get(&index), |parent| parent_of.get(parent));
        ancestors.take(MAX_NESTING + 1).count()
    };
    let mut parts = Vec::new();
    for (index, parent) in parents {
        match depth(*index) {
            depth @ 1..=MAX_NESTING => parts.push((depth, *index)),
            // Some senders write this for a line that is no part.
            _ if parent.text.trim_start_matches('0').is_empty()
                || lines[*index].line_id() == Some(&parent.text) => {}
            _ => leave_as_line(&mut lines[*index], parent, out),
        }
    }
    parts.sort_by_key(|(depth, _)| std::cmp::Reverse(*depth));
    let mut is_kept = vec![true; lines.len()];
    for (_, index) in parts {
        let part = std::mem::take(&mut lines[index]);
        lines[parent_of[&index]].more.parts.push(part);
        is_kept[index] = false;
    }
    let mut kept = is_kept.iter();
    lines.retain(|_| kept.next() == Some(&true));
    is_kept
}

/// By the id as it is written, and else without its leading zeros.
fn find_parents(lines: &[OrderDetail], parents: &[(usize, Value)]) -> HashMap<usize, usize> {
    let ids = || lines.iter().enumerate().rev().filter_map(|(index, line)| Some((line.line_id()?, index)));
    let as_written: HashMap<_, _> = ids().collect();
    let as_number: HashMap<_, _> = ids().map(|(id, index)| (id.trim_start_matches('0'), index)).collect();
    let find = |id: &str| as_written.get(id).or(as_number.get(id.trim_start_matches('0'))).copied();
    parents.iter().filter_map(|(index, parent)| Some((*index, find(&parent.text)?))).collect()
}

fn leave_as_line(line: &mut OrderDetail, parent: &Value, out: &mut Assembly) {
    add_extra(&mut line.more.extra, "unread parent", &parent.text);
    let kind = FindingKind::NoSuchSet { line: Excerpt::from(&parent.text) };
    out.warn(parent.span, kind, Some(Remedy::AskIfOwnLine));
}
