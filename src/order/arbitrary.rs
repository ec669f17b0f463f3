//! Random orders for property tests. They are made from the declarations, so a new field is tested at once.

use proptest::prelude::{ProptestConfig, Strategy, any};
use proptest::test_runner::RngSeed;
use rust_decimal::Decimal;

use super::Order;
use super::schema::record::{Record, Role, Slot};
use crate::base::calendar::Date;
use crate::base::text::collapse;

pub fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() }
}

/// Each field is set in about half of them. Texts are as reading leaves them: not empty, and without runs of space.
pub fn order() -> impl Strategy<Value = Order> {
    any::<u64>().prop_map(|seed| {
        let mut dice = fastrand::Rng::with_seed(seed);
        let with_control = "\u{9b}abc019<>&\"' ;,|]é漢\u{feff}\u{1F4E6}";
        let letters = if dice.bool() { with_control } else { &with_control[2..] };
        let mut order = Order::default();
        fill(&mut order, &mut dice, letters, 3);
        order.id = Some(words(&mut dice, letters));
        order
    })
}

fn words(dice: &mut fastrand::Rng, letters: &str) -> String {
    let letters: Vec<_> = letters.chars().collect();
    let text: String = (0..dice.usize(..12)).map(|_| letters[dice.usize(..letters.len())]).collect();
    collapse(&(text + "x")).into_owned()
}

fn fill(record: &mut dyn Record, dice: &mut fastrand::Rng, letters: &str, depth_left: usize) {
    for (index, field) in record.schema().fields.iter().enumerate() {
        if dice.bool() {
            continue;
        }
        match record.slot(index) {
            Slot::Texts(codes) if field.role == Role::Warnings => codes.push("unit-differs".into()),
            Slot::Text(text) => *text = Some(words(dice, letters)),
            Slot::Texts(texts) => *texts = (0..dice.usize(..3)).map(|_| words(dice, letters)).collect(),
            Slot::Day(day) => *day = Date::new(dice.u32(1900..2100), dice.u32(1..13), dice.u32(1..29)),
            Slot::Number(number) => {
                *number = Some(Decimal::new(dice.i64(..) >> dice.u32(..64), dice.u32(..12)))
            }
            Slot::Flag(flag) => *flag = true,
            Slot::OptionalFlag(flag) => *flag = Some(dice.bool()),
            Slot::Extra(extra) => {
                *extra = (0..dice.usize(..3)).map(|_| (words(dice, letters), words(dice, letters))).collect()
            }
            Slot::Record(inner) => fill(inner, dice, letters, depth_left),
            Slot::Records(records) => {
                for _ in (0..dice.usize(..4)).filter(|_| depth_left > 0) {
                    fill(records.add(), dice, letters, depth_left - 1);
                    records.drop_last_if_empty();
                }
            }
        }
    }
    record.tidy();
}
