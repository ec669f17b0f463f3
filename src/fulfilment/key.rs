//! The keys by which a receiver knows a repeat.

use sha2::{Digest, Sha256};

use crate::base::text::hex;
use crate::order::compare::identity::{Identity, fingerprint};
use crate::order::life::Lane;
use crate::order::queued::QueuedOrder;

/// The key that is the same on every attempt at a stage, or at its undo. It comes from what the order
/// is, not from its seq, so it also holds when a queue is restored and the order is sent again.
pub fn key(order: &QueuedOrder, lane: &Lane, undo: bool) -> String {
    let Identity { order_id, sender } = Identity::as_written(&order.source, &order.order);
    let mut step = format!("{order_id}\0{}\0{undo}\0{}", lane.stage, order.progress.round(&lane.stage));
    // A later revision may say the same as an earlier one did, and is new work all the same.
    if order.progress.revision() > 1 {
        step += &format!("\0{}", order.progress.revision());
    }
    // Nothing at all may have been shipped, so that a back order says the same as the order before it.
    if let Some(remainder) = &order.progress.remainder {
        step += &format!("\0rest {}", remainder.depth);
    }
    key_of(&[&sender[..], &fingerprint(&order.order), step.as_bytes()].concat())
}

/// For an undo, the key of the step that it undoes.
pub fn undone_key(order: &QueuedOrder, lane: &Lane) -> Option<String> {
    lane.undo.then(|| key(order, lane, false))
}

pub fn key_of(facts: &[u8]) -> String {
    format!("od_{}", hex(&Sha256::digest(facts)[..16]))
}

/// What has the form of a key in `text`.
pub fn keys_in(text: &str) -> impl Iterator<Item = &str> {
    const DIGITS: usize = 32;
    let candidates =
        text.match_indices("od_").filter_map(|(at, prefix)| text.get(at..at + prefix.len() + DIGITS));
    candidates.filter(|key| key.bytes().rev().take(DIGITS).all(|byte| byte.is_ascii_hexdigit()))
}
