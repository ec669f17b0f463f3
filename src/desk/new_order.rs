//! Orders that a clerk types in.

use super::Desk;
use super::files::{Submission, SubmitError, Submitted, sound_source, submit};
use crate::base::calendar::Date;
use crate::base::random;
use crate::base::text::hex;
use crate::intake::IntakeOptions;
use crate::order::check::finding::Finding;
use crate::order::{Order, OrderDetail};
use crate::store;

/// It is random, since a count would repeat after a restore. Sending the same form twice is then a duplicate.
pub fn unused_id() -> String {
    let day = Date::today().by_pattern("%y%m%d").unwrap_or_default();
    format!("T-{day}-{}", hex(&random::bytes::<3>()).to_uppercase())
}

/// The same goods for the same buyer, without what held for that time alone: days, notes, references and charges.
pub fn again(earlier: &Order) -> Order {
    let mut order = Order { id: None, order_date: None, more: Default::default(), ..earlier.clone() };
    order.more.contact.clone_from(&earlier.more.contact);
    order.more.bill_to.clone_from(&earlier.more.bill_to);
    order.details.iter_mut().for_each(keep_only_goods);
    order
}

fn keep_only_goods(line: &mut OrderDetail) {
    // Or the items table would be asked about a line that it has already turned into ours.
    if line.more.seller_sku.is_none() && line.sku != line.more.buyer_sku {
        line.more.seller_sku = line.sku.clone();
    }
    line.more.line_id = None;
    line.more.delivery = Default::default();
    line.more.references = Default::default();
    line.more.notes.clear();
    line.more.charges.clear();
    line.more.stated_total = None;
    line.more.parts.iter_mut().for_each(keep_only_goods);
}

/// The inner error has what the source's rules find. Nothing is recorded then, since the clerk is still there to mend it.
pub fn take(
    desk: &mut Desk,
    source: &str,
    order: &Order,
) -> Result<Result<Submitted, Vec<Finding>>, SubmitError> {
    let source = sound_source(desk.settings, source)?;
    store::table_rows::refresh(desk.store, source)?;
    let bytes = serde_json::to_vec_pretty(order).expect("an order has only text for keys");
    let mut errors = source.reader.read(&bytes).findings;
    errors.retain(Finding::is_error);
    if !errors.is_empty() {
        return Ok(Err(errors));
    }
    let submission = Submission {
        source,
        name: format!("desk-{}.json", desk.actor),
        bytes,
        enclosures: Vec::new(),
        actor: desk.actor,
        replay_of: None,
        options: IntakeOptions { is_answered_at_once: true, ..IntakeOptions::default() },
    };
    Ok(Ok(submit(desk.store, desk.settings, submission)?))
}
