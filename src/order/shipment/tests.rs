use serde_json::{Value, json};

use super::back_order::{add_shipped, less_shipped, lines_of, rest_of};
use super::promise::{Document, Promise, PromisedLine, Share, Standing};
use super::*;
use crate::base::calendar::{Date, Timestamp};
use crate::base::say::Say;
use crate::order::model::Charge;
use crate::order::{Order, OrderDetail};

fn order(lines: &[(Option<&str>, &str, u32)]) -> Order {
    let mut order = Order::default();
    order.more.delivery.by = Date::new(2026, 3, 10);
    for (id, name, quantity) in lines {
        let mut line = OrderDetail {
            item_name: Some((*name).into()),
            quantity: Some((*quantity).into()),
            ..Default::default()
        };
        line.more.line_id = id.map(Into::into);
        order.details.push(line);
    }
    order
}

fn promise_of(order: &Order, data: &Value, may_follow: bool) -> Result<Vec<Portion>, Wrong> {
    let report = Report::read(data.as_object().unwrap(), Reading::Lenient)?;
    promised(order, &as_ordered(order), &report, may_follow)
}

fn response(asked: &Order, current: &Order, data: Value) -> Result<Promise, String> {
    let portions = promise_of(current, &data, false).map_err(|wrong| wrong.for_operator())?;
    Promise::new(
        asked,
        &[Share { order: current, portions, standing: Standing::Told, is_own: true }],
        Document::Response,
    )
}

fn told(asked: &Order, current: &Order, lines: Value) -> Result<String, String> {
    let line = |line: &PromisedLine| {
        format!("{} {}/{} {:?}", line.line_id, line.quantity, line.ordered, line.status)
    };
    Ok(response(asked, current, json!({"lines": lines}))?
        .lines
        .iter()
        .map(line)
        .collect::<Vec<_>>()
        .join(", "))
}

fn pack(
    order: &Order,
    promised: &[Portion],
    earlier: Option<&Shipment>,
    data: Value,
) -> Result<Shipment, Wrong> {
    let report = Report::read(data.as_object().unwrap(), Reading::Strict)?;
    Packing { order, promised, earlier, reading: Reading::Strict, may_follow: true }.shipment(
        &report,
        "pack",
        Timestamp(0),
    )
}

fn in_brief(portions: &[Portion]) -> Vec<String> {
    let brief = |portion: &Portion| {
        let more = [portion.substitute.clone(), portion.day.map(|day| day.to_string())];
        [format!("{}:{}", portion.entry, portion.quantity)]
            .into_iter()
            .chain(more.into_iter().flatten())
            .collect::<Vec<_>>()
            .join(" ")
    };
    portions.iter().map(brief).collect()
}

#[test]
fn a_split_line_is_answered_as_one_whether_its_parts_or_its_sum_are_given() {
    let split = order(&[(Some("10"), "a", 3), (Some("20"), "b", 1), (Some("10"), "a", 4)]);
    for lines in [
        json!([{"line_id": 10, "quantity": 5}]),
        json!([{"line_id": "10"}, {"line_id": "10", "quantity": "2"}]),
    ] {
        assert_eq!(told(&split, &split, lines).unwrap(), "10 5/7 Changed, 20 1/1 Full");
    }
}

#[test]
fn a_short_line_keeps_its_share_of_a_discount() {
    let mut priced = order(&[(Some("1"), "a", 4)]);
    let charge = |amount: i32| vec![Charge { amount: Some(amount.into()), reason: None }];
    priced.details[0].unit_price = Some(10.into());
    priced.details[0].more.charges = charge(-2);
    priced.more.charges = charge(5);
    let promise = response(&priced, &priced, json!({"lines": [{"line_id": 1, "quantity": 3}]})).unwrap();
    assert_eq!(json!(promise.amounts), json!({"lines": "28.50", "net": "33.50"}));
}

#[test]
fn only_a_day_outside_the_wanted_ones_is_a_change() {
    let one = order(&[(None, "a", 3)]);
    let on = |day| told(&one, &one, json!([{"line_id": "1", "delivery_date": day}])).unwrap();
    assert_eq!([on("2026-03-09"), on("2026-03-11")], ["1 3/3 Full", "1 3/3 Changed"]);
}

#[test]
fn two_days_are_told_even_if_both_are_in_time() {
    let one = order(&[(None, "a", 3)]);
    let on = |quantity: u32, day: &str| json!({"line_id": "1", "quantity": quantity, "delivery_date": day});
    let promise = response(&one, &one, json!({"lines": [on(1, "2026-03-09"), on(2, "2026-03-02")]})).unwrap();
    assert_eq!(
        json!(promise.lines[0].goods[0].days),
        json!([{"quantity": "2", "delivery_date": "2026-03-02"}, {"quantity": "1", "delivery_date": "2026-03-09"}])
    );
}

#[test]
fn what_a_clerk_has_amended_is_told_against_what_the_sender_asked() {
    let asked = order(&[(None, "a", 3), (None, "b", 4), (None, "c", 5)]);
    let amended = order(&[(None, "b", 2), (None, "c", 5)]);
    assert_eq!(told(&asked, &amended, Value::Null).unwrap(), "1 0/3 Refused, 2 2/4 Changed, 3 5/5 Full");
}

#[test]
fn two_lines_of_one_name_are_told_apart_by_their_places() {
    let twice = order(&[(None, "a", 3), (None, "a", 4)]);
    let lines = json!([{"line_id": 2, "quantity": 1}]);
    assert_eq!(told(&twice, &twice, lines).unwrap(), "1 3/3 Full, 2 1/4 Changed");
}

#[test]
fn a_return_that_a_relaxed_rule_let_in_is_confirmed_as_it_stands() {
    let mut one = order(&[(None, "a", 3)]);
    one.details[0].quantity = Some((-3).into());
    assert_eq!(told(&one, &one, Value::Null).unwrap(), "1 -3/-3 Full");
}

#[test]
fn a_renamed_line_is_the_same_but_another_unit_cannot_be_told() {
    let asked = order(&[(None, "a", 3), (None, "b", 4)]);
    let mut amended = order(&[(None, "a, large", 3), (None, "b", 4)]);
    assert_eq!(told(&asked, &amended, Value::Null).unwrap(), "1 3/3 Full, 2 4/4 Full");
    amended.details[1].unit = Some("BX".into());
    assert!(told(&asked, &amended, Value::Null).unwrap_err().contains("line \"2\" was amended"));
}

#[test]
fn a_lenient_reading_refuses_a_key_that_is_nearly_ours_and_lets_others_be() {
    let one = order(&[(Some("10"), "a", 3)]);
    for (data, meant) in [
        (json!({"line": []}), "`lines`"),
        (json!({"trackng": "1Z"}), "`tracking`"),
        (json!({"Carrier": "A"}), "`carrier`"),
    ] {
        assert!(response(&one, &one, data.clone()).unwrap_err().contains(meant), "{data}");
    }
    let own_keys =
        json!({"line": 4, "carrier_id": 7, "tracking": "1Z", "parcels": 2, "rest": true, "carrier": {}});
    assert!(response(&one, &one, own_keys).is_ok());
}

#[test]
fn data_that_could_mean_something_else_is_refused() {
    let one = order(&[(Some("10"), "a", 3)]);
    for lines in [
        json!([{"line_id": "1"}]),
        json!([{"line_id": "10", "qty": 1}]),
        json!([{"line_id": "10", "quantity": -1}]),
        json!({}),
    ] {
        assert!(told(&one, &one, lines.clone()).is_err(), "{lines}");
    }
}

#[test]
fn what_is_owed_keeps_its_promised_day_and_substitute() {
    let one = order(&[(None, "a", 50)]);
    let promised = promise_of(
        &one,
        &json!({"lines": [
            {"line_id": 1, "quantity": 20, "delivery_date": "2026-05-06", "sku": "X"},
            {"line_id": 1, "quantity": 25, "delivery_date": "2026-04-02", "sku": "X"},
        ]}),
        true,
    )
    .unwrap();
    let shipment = pack(&one, &promised, None, json!({"lines": [{"line_id": 1, "quantity": 25}]})).unwrap();
    assert_eq!(in_brief(&shipment.portions), ["0:25 X 2026-04-02"]);
    assert_eq!(in_brief(&shipment.owed), ["0:20 X 2026-05-06", "0:5"]);
}

#[test]
fn a_quantity_without_a_sku_is_of_the_ordered_item_while_any_is_promised() {
    let one = order(&[(None, "a", 50)]);
    let lines = json!([{"line_id": 1, "quantity": 20, "sku": "X"}, {"line_id": 1, "quantity": 30, "delivery_date": "2026-04-02"}]);
    let promised = promise_of(&one, &json!({"lines": lines}), true).unwrap();
    let shipment = pack(&one, &promised, None, json!({"lines": [{"line_id": 1, "quantity": 35}]})).unwrap();
    assert_eq!(in_brief(&shipment.portions), ["0:30 2026-04-02", "0:5 X"]);
}

#[test]
fn a_buyer_who_forbids_part_deliveries_is_promised_no_back_order_unasked() {
    let mut one = order(&[(None, "a", 50)]);
    one.more.delivery.partial = Some(false);
    let short = json!({"lines": [{"line_id": 1, "quantity": 30}]});
    assert_eq!(in_brief(&promise_of(&one, &short, true).unwrap()), ["0:30"]);
    assert!(matches!(pack(&one, &as_ordered(&one), None, short), Err(Wrong::NoPartDeliveries { .. })));
}

#[test]
fn a_tenth_over_passes_and_more_must_be_meant() {
    let one = order(&[(None, "a", 10)]);
    let packs = |quantity: &str, over: bool| {
        pack(
            &one,
            &as_ordered(&one),
            None,
            json!({"lines": [{"line_id": 1, "quantity": quantity, "over": over}]}),
        )
        .is_ok()
    };
    assert_eq!([packs("11", false), packs("11.01", false), packs("100", true)], [true, false, true]);
}

#[test]
fn a_correction_leaves_what_it_does_not_name() {
    let two = order(&[(None, "a", 10), (None, "b", 50)]);
    let promised = as_ordered(&two);
    let data = json!({"lines": [{"line_id": 2, "quantity": 30}], "rest": "never", "carrier": "Swift", "tracking": "1"});
    let first = pack(&two, &promised, None, data).unwrap();
    let data = json!({"lines": [{"line_id": 1, "quantity": 9}], "tracking": ["2", "3", "2"]});
    let second = pack(&two, &promised, Some(&first), data).unwrap();
    assert_eq!((in_brief(&second.portions), second.owed.len()), (vec!["0:9".into(), "1:30".into()], 0));
    let parcels: Vec<_> =
        second.parcels.iter().map(|parcel| json!([parcel.carrier, parcel.tracking])).collect();
    assert_eq!(parcels, [json!(["Swift", "2"]), json!(["Swift", "3"])]);
}

#[test]
fn a_change_to_the_whole_order_is_one_to_what_is_still_owed() {
    let two = order(&[(None, "a", 10), (None, "b", 50)]);
    let shipment =
        pack(&two, &as_ordered(&two), None, json!({"lines": [{"line_id": 2, "quantity": 30}]})).unwrap();
    let (rest, _) = rest_of(&two, &two, &shipment.owed);
    let shipped = lines_of(&two, &two, &shipment.portions);
    assert_eq!(less_shipped(&add_shipped(&rest, &shipped), &shipped, &rest), (rest.clone(), Vec::new()));

    let changed = order(&[(None, "c", 1), (None, "b", 60), (None, "a", 8)]);
    let (left, overshot) = less_shipped(&changed, &shipped, &rest);
    assert_eq!((left, overshot), (order(&[(Some("3"), "c", 1), (Some("2"), "b", 30)]), vec!["1".into()]));
}
