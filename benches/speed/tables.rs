//! The same orders as XML, as CSV and as a workbook.

use crate::measure::{best, seconds_and_peak};
use crate::site::Site;

const HEADER: [&str; 6] = ["Order no", "Date", "Customer", "Address", "Item", "Qty"];
const LINES_OF_AN_ORDER: u32 = 4;

fn cells(row: u32) -> [String; 6] {
    let id = row / LINES_OF_AN_ORDER + 1;
    [
        id.to_string(),
        format!("2026-{:02}-{:02}", id % 12 + 1, id % 28 + 1),
        format!("Canteen {}", id % 900),
        format!("{} Station Approach in Market Weighton", id % 7919),
        format!("Lunch tray {}", row % 500),
        (row % 499 + 1).to_string(),
    ]
}

fn xml(rows: u32) -> Vec<u8> {
    let line = |[.., item, quantity]: [String; 6]| {
        format!("<orderDetail><itemName>{item}</itemName><quantity>{quantity}</quantity></orderDetail>\n")
    };
    let order = |first: u32| {
        let [id, date, customer, address, ..] = cells(first);
        let lines: String = (first..first + LINES_OF_AN_ORDER).map(cells).map(line).collect();
        format!(
            "<order id=\"{id}\"><orderDate>{date}</orderDate><customerName>{customer}</customerName>\
             <shipAddress>{address}</shipAddress>\n{lines}</order>\n"
        )
    };
    let orders: String = (0..rows).step_by(LINES_OF_AN_ORDER as usize).map(order).collect();
    format!("<orders>{orders}</orders>").into()
}

fn csv(rows: u32) -> Vec<u8> {
    let rows: String = (0..rows).map(|row| cells(row).join(",") + "\n").collect();
    format!("{}\n{rows}", HEADER.join(",")).into()
}

fn xlsx(rows: u32) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, HEADER).unwrap();
    for row in 0..rows {
        let [texts @ .., quantity] = cells(row);
        sheet.write_row(row + 1, 0, texts).unwrap();
        sheet.write(row + 1, 5, quantity.parse::<u32>().unwrap()).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

/// The best time of five to queue it, and the memory as a multiple of its unpacked size.
fn take(bytes: &[u8], rows: u32) -> (f64, f64) {
    let zip = zip::ZipArchive::new(std::io::Cursor::new(bytes));
    let unpacked = zip.map_or(bytes.len() as f64, |mut zip| {
        (0..zip.len()).map(|index| zip.by_index(index).unwrap().size() as f64).sum()
    });
    let run = |_| {
        let site = Site::new("[intake]\nsettle = '0s'");
        site.send("orders.xml", bytes);
        rustix::fs::sync();
        let measured = seconds_and_peak(site.command("run --once"));
        assert_eq!(site.status()["orders"]["queued"], rows / LINES_OF_AN_ORDER);
        measured
    };
    let (times, peaks): (Vec<_>, Vec<_>) = (0..5).map(run).unzip();
    (best(times), peaks.into_iter().fold(0.0, f64::max) / unpacked)
}

pub fn tables() {
    const ROWS: u32 = 100_000;
    let (as_xml, _) = take(&xml(ROWS), ROWS);
    for (name, make) in [("CSV", csv as fn(u32) -> Vec<u8>), ("xlsx", xlsx)] {
        let [(tenth, _), (whole, memory)] = [ROWS / 10, ROWS].map(|rows| take(&make(rows), rows));
        println!(
            "{name} of {ROWS} rows: {:.2} times the time as XML, {:.1} times that of a tenth; memory {memory:.1} times its unpacked size",
            whole / as_xml,
            whole / tenth
        );
    }
}
