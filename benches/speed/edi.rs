//! EDI against the same orders in UBL, and in bulk.

use crate::measure::{best, seconds_and_peak};
use crate::site::{Ran, Site};

fn numbered(lines: u32, line: impl Fn(u32) -> String) -> String {
    (1..=lines).map(line).collect()
}

fn x12(orders: u32, lines: u32) -> String {
    let items = numbered(lines, |n| {
        format!("PO1*{n}*12*EA*1.50**VN*CUP-{n}*EN*4000862141404~PID*F****Paper cups of size {n}~")
    });
    let sets = numbered(orders, |id| {
        format!(
            "ST*850*{id:04}~BEG*00*SA*PO-{id}**20260302~CUR*BY*EUR~N1*BY*Northmart~N1*ST*Store {id}~N3*{id} North Street~\
             N4*Leeds**LS1 1AA*GB~{items}CTT*{lines}~SE*{}*{id:04}~",
            2 * lines + 9
        )
    });
    let header: String = include_str!("../../sample-orders/edi/retailer-850.edi").lines().take(2).collect();
    format!("{header}{sets}GE*{orders}*417~IEA*1*000000417~")
}

fn edifact(orders: u32, lines: u32) -> String {
    let items = numbered(lines, |n| {
        format!(
            "LIN+{n}++4000862141404:EN'PIA+5+CUP-{n}:SA'IMD+F++:::Paper cups of size {n}'QTY+21:12:EA'PRI+AAA:1.50'"
        )
    });
    let messages = numbered(orders, |id| {
        format!(
            "UNH+{id}+ORDERS:D:96A:UN'BGM+220+PO-{id}+9'DTM+137:20260302:102'NAD+BY+1::9++Northmart'\
             NAD+DP+++Store {id}+{id} North Street+Leeds++LS1 1AA+GB'CUX+2:EUR:9'{items}UNS+S'UNT+{}+{id}'",
            5 * lines + 8
        )
    });
    format!("UNB+UNOC:3+1:14+2:14+260302:0930+417'{messages}UNZ+{orders}+417'")
}

fn ubl(lines: u32) -> String {
    let items = numbered(lines, |n| {
        format!(
            "<cac:OrderLine><cac:LineItem><cbc:ID>{n}</cbc:ID><cbc:Quantity unitCode='EA'>12</cbc:Quantity>\
             <cac:Price><cbc:PriceAmount currencyID='EUR'>1.50</cbc:PriceAmount></cac:Price><cac:Item>\
             <cbc:Name>Paper cups of size {n}</cbc:Name><cac:SellersItemIdentification><cbc:ID>CUP-{n}</cbc:ID></cac:SellersItemIdentification>\
             <cac:StandardItemIdentification><cbc:ID schemeID='0160'>4000862141404</cbc:ID></cac:StandardItemIdentification>\
             </cac:Item></cac:LineItem></cac:OrderLine>\n"
        )
    });
    let schema = "urn:oasis:names:specification:ubl:schema:xsd";
    format!(
        "<Order xmlns='{schema}:Order-2' xmlns:cac='{schema}:CommonAggregateComponents-2' xmlns:cbc='{schema}:CommonBasicComponents-2'>\
         <cbc:ID>PO-1</cbc:ID><cbc:IssueDate>2026-03-02</cbc:IssueDate><cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>\
         <cac:BuyerCustomerParty><cac:Party><cbc:EndpointID schemeID='0088'>1</cbc:EndpointID><cac:PartyName><cbc:Name>Northmart</cbc:Name>\
         </cac:PartyName></cac:Party></cac:BuyerCustomerParty><cac:Delivery><cac:DeliveryLocation><cbc:Name>Store 1</cbc:Name><cac:Address>\
         <cbc:StreetName>1 North Street</cbc:StreetName><cbc:CityName>Leeds</cbc:CityName><cbc:PostalZone>LS1 1AA</cbc:PostalZone><cac:Country>\
         <cbc:IdentificationCode>GB</cbc:IdentificationCode></cac:Country></cac:Address></cac:DeliveryLocation></cac:Delivery>{items}</Order>"
    )
}

/// For each further copy that `check` reads, so that starting up does not count. It needs valgrind.
fn instructions(content: &str) -> f64 {
    const COPIES: usize = 100;
    let site = Site::new("");
    site.write("order", content);
    let counted = |copies: usize| {
        let valgrind = [
            "valgrind",
            "--tool=cachegrind",
            "--cache-sim=no",
            "--cachegrind-out-file=/dev/null",
            crate::site::BINARY,
        ];
        let said = Ran::of(&mut site.command_by(&valgrind, &format!("check {}", "order ".repeat(copies))))
            .exits(0)
            .said;
        let count = said.split("refs:").nth(1).and_then(|rest| rest.split_whitespace().next()).unwrap();
        count.replace(',', "").parse::<f64>().unwrap()
    };
    (counted(COPIES + 1) - counted(1)) / COPIES as f64
}

pub fn edi() {
    const ORDERS: u32 = 50_000;
    let as_ubl = instructions(&ubl(20));
    for (name, make) in [("X12", x12 as fn(u32, u32) -> String), ("EDIFACT", edifact)] {
        let [(tenth, _), (whole, memory)] = [ORDERS / 10, ORDERS].map(|orders| {
            let text = make(orders, 5);
            let run = |_| {
                let site = Site::new("");
                site.send("orders.xml", &text);
                seconds_and_peak(site.command("run --once"))
            };
            let (times, peaks): (Vec<_>, Vec<_>) = (0..3).map(run).unzip();
            (best(times), peaks.into_iter().fold(0.0, f64::max) / text.len() as f64)
        });
        println!(
            "{name}: 20 lines take {:.2} times the instructions of UBL; {ORDERS} orders {:.1} times the time of a tenth, and memory {memory:.1} times their size",
            instructions(&make(1, 20)) / as_ubl,
            whole / tenth
        );
    }
}
