//! Making a back order. It is written in the transaction that ends its stage, so a kill leaves both or neither.

use super::answer::asked::as_asked_in_whole;
use super::family::Family;
use super::ledger::Ledger;
use super::notices;
use crate::order::life::{self, Command, Context, Remainder};
use crate::order::queued::{QueuedOrder, Seq};
use crate::order::shipment::Wrong;
use crate::order::shipment::back_order::rest_of;
use crate::store;

/// For what a locked order owes, if anything. The transaction must have had the turn to admit files before it locked
/// anything, as intake has.
pub fn make(ledger: &mut Ledger, seq: Seq, restart_at: &str) -> store::Result<Result<(), Wrong>> {
    let Some(queued) = ledger.locked(seq).cloned() else { return Ok(Ok(())) };
    let plan = &ledger.settings.plan;
    let owed = match life::shipped(&queued.order, &queued.progress, plan) {
        Ok(shipment) => shipment.map(|shipment| shipment.owed).unwrap_or_default(),
        Err(wrong) => return Ok(Err(wrong)),
    };
    if owed.is_empty() || queued.progress.back_order.is_some() || queued.progress.detour().is_some() {
        return Ok(Ok(()));
    }
    let family = Family::of(ledger.transaction, &queued)?;
    let asked = as_asked_in_whole(ledger.transaction, &family, &queued)?;
    let (order, promised) = rest_of(&asked, &queued.order, &owed);
    let remainder = Remainder {
        previous: seq,
        depth: queued.progress.remainder.as_ref().map_or(0, |remainder| remainder.depth) + 1,
        restart_at: restart_at.into(),
        promised: Some(promised),
    };
    let mut new = QueuedOrder { seq: store::orders::next_seq(ledger.transaction)?, order, ..queued };
    let context =
        Context { plan, facts: new.facts(), now: ledger.now, actor: ledger.actor, reason: None, dice: 0 };
    let (progress, events) = life::arrive_as_back_order(remainder, context);
    new.progress = progress;
    store::orders::add_back_order(ledger.transaction, &new, &events, ledger.now)?;
    let mut to_send = Vec::new();
    notices::about_order(ledger.settings, new.seq, &new.order, &events, &mut to_send);
    store::notices::add(ledger.transaction, &to_send, ledger.now)?;
    ledger.apply(seq, Command::HandRestTo(Some(new.seq)), None).expect("that is always allowed");
    Ok(Ok(()))
}
