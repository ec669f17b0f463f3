//! The native format, written so that reading it gives the same orders.

use std::fmt::{Display, Write as _};
use std::io;

use super::writer::{Export, Out};
use crate::base::text::xml_escaped;
use crate::order::queued::QueuedOrder;
use crate::order::schema::record::{Record, Role, Value, each, set_fields};

pub struct Xml<'a>(Out<'a>);

impl<'a> Xml<'a> {
    pub fn start(out: Out<'a>) -> io::Result<Self> {
        // With `syntax`, 1.200 means the same to a source of any locale. An order whose totals were
        // found wrong carries its warning along.
        out.write_all(
            b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<orders syntax=\"xml\" checkTotals=\"false\">\n",
        )?;
        Ok(Self(out))
    }
}

fn escaped(value: impl Display) -> String {
    xml_escaped(&value.to_string())
}

/// The text of one order.
struct Indented {
    text: String,
    depth: usize,
}

impl Indented {
    fn line(&mut self, line: impl Display) {
        let _ = writeln!(self.text, "{:indent$}{line}", "", indent = self.depth * 2);
    }

    fn simple(&mut self, name: &str, value: impl Display) {
        self.line(format_args!("<{name}>{}</{name}>", escaped(value)));
    }

    fn compound(&mut self, name: &str, attributes: &str, content: impl FnOnce(&mut Self)) {
        self.line(format_args!("<{name}{attributes}>"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(format_args!("</{name}>"));
    }

    fn fields(&mut self, record: &dyn Record) {
        for (field, value) in
            set_fields(record, 0).filter(|(field, _)| !matches!(field.role, Role::Id | Role::Lines))
        {
            self.value(field.element, value);
        }
    }

    fn value(&mut self, name: &str, value: Value) {
        match value {
            Value::Absent => {}
            Value::Text(text) => self.simple(name, text),
            Value::Day(day) => self.simple(name, day),
            Value::Number(number) => self.simple(name, number),
            Value::Flag(flag) => self.simple(name, flag),
            Value::Texts(texts) => {
                for text in texts {
                    self.simple(name, text);
                }
            }
            Value::Extra(extra) => {
                for (key, text) in extra {
                    self.line(format_args!("<{name} name=\"{}\">{}</{name}>", escaped(key), escaped(text)));
                }
            }
            Value::Record(record) => self.compound(name, "", |xml| xml.fields(record)),
            Value::Records(records) => {
                for record in each(records) {
                    self.value(name, Value::Record(record));
                }
            }
        }
    }
}

impl Export for Xml<'_> {
    fn add(&mut self, QueuedOrder { order, .. }: &QueuedOrder) -> io::Result<()> {
        let id = order.id.as_deref().unwrap_or_default();
        let id_type = if id.bytes().all(|byte| byte.is_ascii_digit()) { "" } else { " idType=\"text\"" };
        let mut xml = Indented { text: String::new(), depth: 1 };
        xml.compound("order", &format!(" id=\"{}\"{id_type}", escaped(id)), |xml| {
            xml.fields(order);
            xml.compound("orderDetails", "", |xml| xml.value("orderDetail", Value::Records(&order.details)));
        });
        self.0.write_all(xml.text.as_bytes())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.0.write_all(b"</orders>\n")?;
        self.0.flush()
    }
}
