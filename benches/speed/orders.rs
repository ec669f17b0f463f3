//! Orders to measure with, the same on every run.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;

pub fn lines(dice: &mut fastrand::Rng, count: usize) -> String {
    const ITEMS: [&str; 4] =
        ["Lunch tray", "Espresso blend, 1 kg", "Crème brûlée dish", "Fork &amp; spoon set"];
    let mut line = || {
        format!(
            "    <orderDetail><itemName>{}</itemName><quantity>{}</quantity></orderDetail>\n",
            ITEMS[dice.usize(..4)],
            dice.u32(1..500)
        )
    };
    (0..count).map(|_| line()).collect()
}

pub fn order_of(id: u32, lines: &str) -> String {
    format!(
        "<order id=\"{id}\">\n  <orderDate>2026-{:02}-{:02}</orderDate>\n  <customerName>Canteen {}</customerName>\n  \
         <shipAddress>{} Station Approach, Market Weighton, GB</shipAddress>\n  <orderDetails>\n{lines}  </orderDetails>\n</order>\n",
        id % 12 + 1,
        id % 28 + 1,
        id % 900,
        id % 7919
    )
}

/// One to five lines, about 500 bytes.
pub fn order(id: u32) -> String {
    let mut dice = fastrand::Rng::with_seed(id.into());
    let count = dice.usize(1..=5);
    order_of(id, &lines(&mut dice, count))
}

pub fn with_delivery_day(id: u32) -> String {
    let day = format!("<deliveryDate>2027-{:02}-{:02}</deliveryDate>", id % 11 + 1, id % 28 + 1);
    order(id).replace("</shipAddress>", &format!("</shipAddress>{day}"))
}

/// Thirteen lines, each with a price, a discount, a period, two item numbers and a property.
pub fn peppol(id: u32) -> String {
    let (head, _) = include_str!("../../tests/documents/peppol.xml").split_once("  <cac:OrderLine>").unwrap();
    let line = |number: u32| {
        include_str!("peppol-line.xml")
            .replace("NUMBER", &number.to_string())
            .replace("ITEM", &(id % 500 + number).to_string())
    };
    format!(
        "{}{}</Order>\n",
        head.replace("K-2204", &format!("K-{id}")),
        (1..=13).map(line).collect::<String>()
    )
}

pub fn fill(folder: &Path, ids: RangeInclusive<u32>) {
    fill_with(folder, ids, order);
}

/// Writes a file for each id, and lets the disk come to rest.
pub fn fill_with(folder: &Path, ids: RangeInclusive<u32>, order: fn(u32) -> String) {
    fs::create_dir_all(folder).unwrap();
    for id in ids {
        fs::write(folder.join(format!("order-{id:07}.xml")), order(id)).unwrap();
    }
    rustix::fs::sync();
}
