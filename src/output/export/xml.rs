//! The native format, written so that reading it gives the same orders.

use std::fmt::{Display, Write as _};
use std::io;

use quick_xml::escape::escape;

use super::writer::{Export, Out};
use crate::base::text::is_active;
use crate::order::queued::QueuedOrder;

pub struct Xml<'a>(Out<'a>);

impl<'a> Xml<'a> {
    pub fn start(out: Out<'a>) -> io::Result<Self> {
        // With `syntax`, 1.200 means the same to a source of any locale.
        out.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<orders syntax=\"xml\">\n")?;
        Ok(Self(out))
    }
}

fn escaped(value: impl Display) -> String {
    let mut safe = String::new();
    for c in escape(value.to_string()).chars() {
        let _ = if is_active(c) { write!(safe, "&#{};", u32::from(c)) } else { safe.write_char(c) };
    }
    safe
}

/// The lines of one order.
struct Lines(String);

impl Lines {
    fn tag(&mut self, depth: usize, tag: &str) {
        let _ = writeln!(self.0, "{:indent$}<{tag}>", "", indent = depth * 2);
    }

    fn field(&mut self, depth: usize, name: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.tag(depth, &format!("{name}>{}</{name}", escaped(value)));
        }
    }
}

impl Export for Xml<'_> {
    fn add(&mut self, QueuedOrder { order, .. }: &QueuedOrder) -> io::Result<()> {
        let mut xml = Lines(String::new());
        let id = order.id.as_deref().unwrap_or_default();
        let id_type = if id.bytes().all(|byte| byte.is_ascii_digit()) { "" } else { " idType=\"text\"" };
        xml.tag(1, &format!("order id=\"{}\"{id_type}", escaped(id)));
        xml.field(2, "orderDate", order.order_date);
        xml.field(2, "customerName", order.customer_name.as_ref());
        xml.field(2, "customerId", order.customer_id.as_ref());
        xml.field(2, "shipAddress", order.ship_address.as_ref());
        if let Some(to) = &order.ship_to {
            xml.tag(2, "shipTo");
            xml.field(3, "name", to.name.as_ref());
            to.street.iter().for_each(|line| xml.field(3, "street", Some(line)));
            for (name, part) in [
                ("city", &to.city),
                ("postcode", &to.postcode),
                ("region", &to.region),
                ("country", &to.country),
            ] {
                xml.field(3, name, part.as_ref());
            }
            xml.tag(2, "/shipTo");
        }
        xml.field(2, "currency", order.currency.as_ref());
        xml.field(2, "test", order.test.then_some(true));
        xml.tag(2, "orderDetails");
        for line in &order.details {
            xml.tag(3, "orderDetail");
            xml.field(4, "itemName", line.item_name.as_ref());
            xml.field(4, "sku", line.sku.as_ref());
            xml.field(4, "quantity", line.quantity);
            xml.field(4, "unit", line.unit.as_ref());
            xml.field(4, "unitPrice", line.unit_price);
            xml.field(4, "shipAddress", line.ship_address.as_ref());
            xml.tag(3, "/orderDetail");
        }
        xml.tag(2, "/orderDetails");
        xml.tag(1, "/order");
        self.0.write_all(xml.0.as_bytes())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.0.write_all(b"</orders>\n")?;
        self.0.flush()
    }
}
