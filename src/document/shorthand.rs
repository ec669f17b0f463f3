//! What a document may give that is no field itself, but sets some.

use super::assembly::Assembly;
use super::value::{Scope, Value};
use crate::order::schema::record::{Record, Schema, Slot};
use crate::order::{Attachment, Order, OrderDetail};

#[derive(Clone, Copy, Debug)]
pub enum Shorthand {
    /// One requested day, which is both the first and the last.
    DeliveryDate,
    /// An attachment's bytes, in base64.
    Content,
}

impl Shorthand {
    pub fn of(schema: &Schema) -> Option<Self> {
        if schema.is::<Order>() || schema.is::<OrderDetail>() {
            Some(Self::DeliveryDate)
        } else {
            schema.is::<Attachment>().then_some(Self::Content)
        }
    }

    /// In a mapping.
    pub fn key(self) -> &'static str {
        match self {
            Self::DeliveryDate => "delivery_date",
            Self::Content => "content",
        }
    }

    /// In the native format.
    pub fn element(self) -> &'static str {
        match self {
            Self::DeliveryDate => "deliveryDate",
            Self::Content => "content",
        }
    }

    pub fn put(
        self,
        record: &mut dyn Record,
        scope: &Scope,
        value: &Value,
        pattern: Option<&str>,
        out: &mut Assembly,
    ) {
        match self {
            Self::DeliveryDate => {
                out.note(scope, value);
                let Some(day) = out.date(scope, value, pattern) else { return };
                let Some(Slot::Record(delivery)) = slot(record, "delivery") else { return };
                for end in ["from", "by"] {
                    if let Some(Slot::Day(end)) = slot(delivery, end) {
                        end.get_or_insert(day);
                    }
                }
            }
            Self::Content => {
                if let Some(Slot::Text(sha256)) = slot(record, "sha256") {
                    *sha256 = out.embed(scope, value);
                }
            }
        }
    }
}

fn slot<'r>(record: &'r mut dyn Record, name: &str) -> Option<Slot<'r>> {
    record.schema().index_of(name).map(|index| record.slot(index))
}
