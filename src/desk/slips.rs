//! A packing slip's way: the code that it bears, its printing, and what scanning that code leads to.

use super::{Desk, DeskError, orders, packing};
use crate::order::life::{Command, Plan};
use crate::order::queued::{QueuedOrder, Seq};
use crate::store::{self, Store};

/// It starts a code that has the order's seq, and after a point any revision but the first.
pub const BY_SEQ: &str = "##";
/// With more, the bars would be too thin for a cheap scanner, or the code wider than the paper.
const LONGEST_CODE: usize = 30;

/// The sender's id where that says enough. A back order shares its id, and so does each revision.
pub fn code_of(QueuedOrder { seq, order, progress, .. }: &QueuedOrder) -> String {
    let fits = |id: &String| {
        id.len() <= LONGEST_CODE
            && !id.starts_with(BY_SEQ)
            && id.bytes().all(|byte| (b' '..=b'~').contains(&byte))
    };
    match &order.id {
        _ if progress.revision() > 1 => format!("{BY_SEQ}{seq}.{}", progress.revision()),
        Some(id) if fits(id) && progress.remainder.is_none() => id.clone(),
        _ => format!("{BY_SEQ}{seq}"),
    }
}

pub enum Scanned {
    /// An order that waits to be packed, and the revision that the slip shows.
    ToPack(Seq, u32),
    /// An order that does not.
    Other(Seq),
    /// No order, or several.
    Unclear,
}

pub fn scan(store: &mut Store, plan: &Plan, code: &str) -> store::Result<Scanned> {
    let by_seq = code.strip_prefix(BY_SEQ).and_then(|rest| {
        let (seq, revision) = rest.split_once('.').unwrap_or((rest, "1"));
        seq.parse().ok().zip(revision.parse().ok())
    });
    let (seqs, revision) = match by_seq {
        Some((seq, revision)) => (vec![seq], revision),
        None => (orders::with_id(store, code.replace('\0', ""))?, 1),
    };
    let mut found = orders::kept(store, seqs)?;
    found.retain(|queued| by_seq.is_some() || queued.progress.remainder.is_none());
    // Two customers may use one id, and the slip of one that was stopped must not pack the other.
    if found.len() > 1 {
        found.retain(|queued| queued.progress.printed.is_some() || !queued.progress.state().is_final());
        found.retain(|queued| !queued.progress.is_packed());
    }
    Ok(match &found[..] {
        [queued] if packing::waiting_at(queued, plan).is_some() => Scanned::ToPack(queued.seq, revision),
        [queued] => Scanned::Other(queued.seq),
        _ => Scanned::Unclear,
    })
}

/// `slips` has each order's seq, and the revision that its slip shows.
pub fn mark(desk: &mut Desk, slips: &[(Seq, u32)], have_printed: bool) -> Result<(), DeskError> {
    desk.within(|ledger| {
        ledger.lock(slips.iter().map(|(seq, _)| *seq).collect())?;
        for &(seq, revision) in slips {
            ledger.apply(
                seq,
                if have_printed { Command::Printed(revision) } else { Command::NotPrinted(revision) },
                None,
            )?;
        }
        Ok(())
    })
}
