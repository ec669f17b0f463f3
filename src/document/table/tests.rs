use rust_xlsxwriter::{Format, Workbook};

use crate::document::{Reader, Reading, Shape};
use crate::order::check::finding::Finding;

const HEAD: &str = "Order No,Date,Customer,Address,SKU,Qty,Price\n";

fn read(rows: &str) -> Reading {
    Reader::default().read(format!("{HEAD}{rows}").as_bytes())
}

/// Each order's id and buyer, and its lines with any address of their own.
fn gist(reading: &Reading) -> Vec<String> {
    let line = |line: &crate::order::OrderDetail| {
        let to = line.ship_address.as_ref().map(|address| format!(" to {address}")).unwrap_or_default();
        format!("{} {}{to}", line.quantity.unwrap_or_default(), line.label())
    };
    let order = |order: &crate::order::Order| {
        let lines: Vec<_> = order.details.iter().map(line).collect();
        format!(
            "{} {}: {}",
            order.id.as_deref().unwrap_or("?"),
            order.customer_name.as_deref().unwrap_or("?"),
            lines.join(", ")
        )
    };
    reading.orders.iter().map(order).collect()
}

fn first(reading: &Reading) -> (&str, Option<u32>) {
    reading.findings.first().map_or(("", None), |Finding { code, line, .. }| (code, *line))
}

#[test]
fn rows_are_gathered_by_id_and_buyer_and_another_address_is_the_lines_own() {
    let reading = read(
        "1,2026-03-25,Ann,1 Road,A,1,2\n2,2026-03-25,Jo,2 Road,B,2,2\n1,,ann,9 Lane,C,3,2\n,,,,D,4,2\n\
         1,2026-03-25,Bo,3 Road,\"E \"\"x\"\"\",5,2\nTotal,,,,,15,30\n",
    );
    assert_eq!(gist(&reading), ["1 Ann: 1 A, 3 C to 9 Lane, 4 D", "2 Jo: 2 B", "1 Bo: 5 E \"x\""]);
    assert_eq!((reading.is_valid(), reading.shape), (true, Shape::Open));
}

#[test]
fn a_row_of_sums_is_no_line_wherever_its_title_stands() {
    let rows = "1,2026-03-25,Ann,1 Road,A,1,2\n,,,,B,1,2\n,,,,Subtotal,2,\n\
                2,2026-03-25,Jo,2 Road,Total,1000,2\nSumme,,,,,\"1,000\",\n,,,,TOTAL:,1002,\n,,,,Total,,9\n";
    let reading = read(rows);
    assert_eq!(
        (gist(&reading), first(&reading).0),
        (vec!["1 Ann: 1 A, 1 B".into(), "2 Jo: 1000 Total".into()], "")
    );
    assert_eq!(first(&read(&rows.replace("1002", "1003"))), ("malformed-file", Some(7)));
}

#[test]
fn a_row_that_cannot_be_right_is_named_and_never_dropped() {
    for (rows, wanted) in [
        ("1,2026-03-25,Ann,1 Road, Town,7,1,2\n", "malformed-file"),
        ("1,2026-03-25,Ann,\"1 Road,A,1,2\n1,,,,Tray 12\",1,2\n", "malformed-file"),
        ("1,2026-03-25,Ann,1 Road,4.00638E+12,1,2\n", "malformed-file"),
        ("1,2026-03-25,Ann,1 Road,#N/A,1,2\n", "malformed-file"),
        ("1,2026-03-25,Ann,\"1 Ro", "truncated"),
        ("1,2026-03-25,Ann,1 Road,A,1", "truncated"),
        ("1,2026-03-25,Ann,1 Road,,,\n", "no-items"),
        ("1,2026-03-25,Ann,1 Road,A,,2\n", "bad-quantity"),
        (",2026-03-25,Ann,1 Road,A,1,2\n", "bad-order-id"),
    ] {
        assert_eq!(first(&read(rows)), (wanted, Some(2)), "{rows}");
    }
    assert_eq!(
        first(&read("1,2026-03-25,Ann,1 Road,A,1,2\n1,2026-03-26,,,B,1,2\n")),
        ("repeated-field", Some(3))
    );
    assert_eq!(first(&read("")).0, "not-an-order");
}

#[test]
fn a_point_before_three_digits_is_doubted_beside_a_decimal_comma_in_any_column_and_in_xml() {
    let table = |amount: &str| {
        format!("Order No;Date;Customer;Address;SKU;Qty;Amount\n1;2026-03-25;Ann;1 Road;A;1.200;{amount}\n")
    };
    let codes = ["12,50", "12.50"]
        .map(|amount| first(&Reader::default().read(table(amount).as_bytes())).0.to_owned());
    assert_eq!(codes, ["ambiguous-number", ""]);
    let xml = "<order id='1'><orderDetail><quantity>1.200</quantity><unitPrice>2,5</unitPrice></orderDetail></order>";
    assert!(
        Reader::default()
            .read(xml.as_bytes())
            .findings
            .iter()
            .any(|finding| finding.code == "ambiguous-number")
    );
}

#[test]
fn each_sheet_is_read_and_a_finding_has_its_sheet_row_and_cell() {
    let mut workbook = Workbook::new();
    for (id, name, quantity) in [(1, "Monday", 0.1 + 0.2), (2, "Tuesday", 0.0)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row(1, 0, ["SKU", "Order No", "Date", "Customer", "Address", "Qty"]).unwrap();
        sheet
            .write_row(2, 0, ["A", &id.to_string(), "25.03.2026", "Ann", "1 Road"])
            .unwrap()
            .write(2, 5, quantity)
            .unwrap();
        sheet.merge_range(4, 0, 4, 5, "Thank you", &Format::new()).unwrap();
    }
    let (bytes, reader) =
        (workbook.save_to_buffer().unwrap(), Reader { locale: "de".parse().ok(), ..Reader::default() });
    let reading = reader.read(&bytes);
    assert_eq!(gist(&reading), ["1 Ann: 0.3 A", "2 Ann: 0 A"]);
    assert_eq!((first(&reading), reading.shape), (("bad-quantity", Some(3)), Shape::Whole));
    assert!(reading.findings[0].message.ends_with(r#"(in the column "Qty") (on the sheet "Tuesday")"#));
    let grid = reader.grid(&bytes, &reading.findings);
    let marked: Vec<_> = grid.iter().flat_map(|row| &row.cells).filter(|(_, is_marked)| *is_marked).collect();
    assert_eq!((marked, grid[3].number, &grid[3].findings[..]), (vec![&("0".into(), true)], 3, &[0][..]));
}

#[test]
fn a_workbooks_quantity_that_is_the_text_of_a_thousand_is_not_read_as_one() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Order No", "Date", "Customer", "Address", "SKU", "Qty"]).unwrap();
    sheet.write_row(1, 0, ["1", "2026-03-25", "Ann", "1 Road", "A", "1.000"]).unwrap();
    let reading = Reader::default().read(&workbook.save_to_buffer().unwrap());
    assert_eq!(first(&reading), ("ambiguous-number", Some(2)));
}
