use proptest::prelude::*;
use rust_decimal::Decimal;

use super::*;
use crate::base::calendar::Date;
use crate::order::{Order, OrderDetail, arbitrary, example};

fn line(id: u8, quantity: i32) -> OrderDetail {
    let mut line = OrderDetail { quantity: Some(quantity.into()), ..example().details.remove(0) };
    line.more.line_id = Some(id.to_string());
    line
}

fn order() -> Order {
    Order { details: vec![line(1, 100), line(2, 100), line(3, 100)], ..example() }
}

fn change(means: Means, sequence: u64, details: Vec<OrderDetail>) -> OrderChange {
    OrderChange {
        means,
        sequence: Some(sequence),
        order: Order { details, ..Order::default() },
        ..OrderChange::default()
    }
}

fn open(change: &OrderChange) -> KnownChange {
    KnownChange { change: change.clone(), is_open: true }
}

fn quantities(order: &Order) -> Vec<Decimal> {
    order.details.iter().filter_map(|line| line.quantity).collect()
}

/// An order and its changes, under a source that applies what is beyond doubt.
struct Queue {
    order: Order,
    known: Vec<KnownChange>,
}

impl Queue {
    fn receive(&mut self, change: &OrderChange, is_decided_at_once: bool) {
        if admit(&self.order, &self.known, change) == Admission::New {
            self.known.push(open(change));
            if is_decided_at_once && !propose(&self.order, &self.known).has_gap {
                self.accept();
            }
        }
    }

    fn accept(&mut self) {
        self.order = propose(&self.order, &self.known).order;
        for known in &mut self.known {
            known.is_open = false;
        }
    }
}

#[test]
fn a_merge_keeps_what_it_does_not_mention() {
    let mut before = order();
    before.more.notes.push("Back door".into());
    before.more.delivery.terms = Some("DAP".into());
    before.more.delivery.from = Date::new(2024, 5, 1);
    before.details[0].ship_address = Some("The annex".into());
    let mut merge = change(Means::Merge, 1, vec![line(1, 5)]);
    merge.removed.insert("3".into());
    merge.order.more.delivery.by = Date::new(2024, 4, 1);
    merge.order.more.notes.push("Sorry".into());

    let Proposal { order, doubts, .. } = propose(&before, &[open(&merge)]);
    assert_eq!((quantities(&order), doubts), (vec![5.into(), 100.into()], vec![]));
    assert_eq!(
        (&order.ship_address, &order.details[0].ship_address),
        (&before.ship_address, &before.details[0].ship_address)
    );
    assert_eq!(order.more.notes, ["Back door", "Sorry"]);
    assert_eq!((order.more.delivery.terms.as_deref(), order.more.delivery.from), (Some("DAP"), None));
}

#[test]
fn what_reads_two_ways_is_doubted() {
    let merge = || change(Means::Merge, 1, vec![line(1, 5)]);
    let with_unknown_line =
        OrderChange { kept: ["9".into()].into(), ..change(Means::Merge, 1, vec![line(9, 5)]) };
    for (change, words) in [
        (change(Means::Difference, 1, vec![line(1, 5)]), "more to deliver or the new total"),
        (change(Means::Difference, 2, vec![line(1, -5)]), "change 1, which has not arrived"),
        (OrderChange { has_unsure_omissions: true, ..merge() }, "leaves lines out"),
        (OrderChange { added: ["1".into()].into(), ..merge() }, "is called new"),
        (OrderChange { removed: ["9".into()].into(), ..merge() }, "does not have"),
        (with_unknown_line, "cannot be matched"),
    ] {
        let doubts = propose(&order(), &[open(&change)]).doubts;
        assert!(
            doubts.len() == 1 && crate::base::say::Say::for_operator(&doubts[0]).contains(words),
            "{doubts:?}"
        );
    }
}

#[test]
fn a_line_keeps_its_sku_when_a_change_names_it_by_its_gtin() {
    let mut before = order();
    before.details[0].more.gtin = Some("4001".into());
    let mut by_gtin = OrderDetail { sku: Some("4001".into()), ..line(1, 5) };
    by_gtin.more.gtin = by_gtin.sku.clone();
    let changed = propose(&before, &[open(&change(Means::Merge, 1, vec![by_gtin]))]).order;
    assert_eq!(changed.details[0].sku, before.details[0].sku);
}

#[test]
fn a_merge_that_revises_a_line_from_a_missing_change_waits_for_that() {
    let early = OrderChange { kept: ["9".into()].into(), ..change(Means::Merge, 2, vec![line(9, 7)]) };
    assert!(propose(&order(), &[open(&early)]).has_gap);
}

#[test]
fn an_older_change_never_wins_and_a_cancellation_may_repeat_the_last_number() {
    let known = [open(&change(Means::Merge, 2, vec![line(1, 5)]))];
    let admitted = |means, sequence, details| admit(&order(), &known, &change(means, sequence, details));
    assert_eq!(admitted(Means::Merge, 1, vec![line(1, 7)]), Admission::Stale(2));
    assert_eq!(admitted(Means::Merge, 1, vec![line(2, 7)]), Admission::New);
    assert_eq!(admitted(Means::Merge, 2, vec![line(1, 5)]), Admission::Repeat);
    assert_eq!(admitted(Means::Merge, 2, vec![line(2, 7)]), Admission::Stale(2));
    assert_eq!(admitted(Means::Cancellation, 2, vec![]), Admission::New);
}

/// For each line, nothing, a quantity, or with 0 its removal; and perhaps a day.
type Shape = ([Option<u8>; 4], Option<u32>);

fn change_of(means: Means, sequence: u64, (lines, day): Shape) -> OrderChange {
    let mut change = change(means, sequence, Vec::new());
    change.order.more.delivery.by = day.and_then(|day| Date::new(2024, 4, day));
    for (id, quantity) in (1..).zip(lines).filter_map(|(id, quantity)| Some((id, i32::from(quantity?)))) {
        match means {
            Means::Difference => change.order.details.extend((id < 4).then(|| line(id, -quantity))),
            _ if quantity == 0 => change.removed.extend([id.to_string()]),
            _ => change.order.details.push(line(id, quantity)),
        }
    }
    change
}

fn any_changes() -> impl Strategy<Value = Vec<OrderChange>> {
    let shape = (prop::array::uniform4(prop::option::of(0..4_u8)), prop::option::of(1..4_u32));
    let means = prop::sample::select(vec![Means::Whole, Means::Merge, Means::Difference]);
    (means, prop::collection::vec(shape, 1..5)).prop_map(|(means, shapes)| {
        (1..).zip(shapes).map(|(sequence, shape)| change_of(means, sequence, shape)).collect()
    })
}

/// Lines that were added may stand in another order.
fn result_of(arrivals: &[OrderChange], decided_at_once: &[bool]) -> Order {
    let mut queue = Queue { order: order(), known: Vec::new() };
    for (change, at_once) in arrivals.iter().zip(decided_at_once.iter().cycle()) {
        queue.receive(change, *at_once);
    }
    queue.accept();
    queue.order.details.sort_by(|one, other| one.more.line_id.cmp(&other.more.line_id));
    queue.order
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, ..arbitrary::config() })]

    #[test]
    fn numbered_changes_give_the_same_order_however_they_arrive_and_however_often(
        (in_turn, shuffled) in any_changes().prop_flat_map(|changes| (Just(changes.clone()), Just([changes.clone(), changes].concat()).prop_shuffle())),
        decided_at_once in any::<[bool; 8]>(),
    ) {
        prop_assert_eq!(result_of(&shuffled, &decided_at_once), result_of(&in_turn, &[true]));
    }
}
