//! How values are written in the store's JSON columns.
//!
//! An order is stored apart from the JSON that users see, so that either can grow without the
//! other. The original fields of a record are a row of values without names, which halves their
//! size. The later ones follow in one object, by name, and only those that are set.

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Serialize, Serializer};

use super::{Result, StoreError};
use crate::base::calendar::Date;
use crate::order::Order;
use crate::order::schema::record::{Record, Records, Slot, Value, each, set_fields};

pub fn encode(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("stored values have only text for keys")
}

pub fn decode<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| StoreError::Damaged(error.to_string()))
}

pub fn encode_order(order: &Order) -> String {
    encode(&Stored(Value::Record(order)))
}

pub fn decode_order(json: &str) -> Result<Order> {
    let mut order = Order::default();
    let filled = FieldOf::Whole(&mut order).deserialize(&mut serde_json::Deserializer::from_str(json));
    filled.map(|()| order).map_err(|error| StoreError::Damaged(error.to_string()))
}

struct Stored<'a>(Value<'a>);

struct LaterFields<'a>(&'a dyn Record);

impl Serialize for Stored<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = match self.0 {
            Value::Record(record) => record,
            Value::Records(records) => {
                return serializer.collect_seq(each(records).map(Value::Record).map(Stored));
            }
            simple => return simple.serialize(serializer),
        };
        let original_fields = record.schema().original_fields;
        if original_fields == 0 {
            return LaterFields(record).serialize(serializer);
        }
        let mut row = serializer.serialize_seq(None)?;
        for index in 0..original_fields {
            row.serialize_element(&Stored(record.get(index)))?;
        }
        if set_fields(record, original_fields).next().is_some() {
            row.serialize_element(&LaterFields(record))?;
        }
        row.end()
    }
}

impl Serialize for LaterFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = set_fields(self.0, self.0.schema().original_fields);
        serializer.collect_map(fields.map(|(field, value)| (field.name, Stored(value))))
    }
}

/// What the next stored value is to fill.
enum FieldOf<'a> {
    Whole(&'a mut dyn Record),
    Record(&'a mut dyn Record, usize),
    NextItem(&'a mut dyn Records),
}

impl<'de> DeserializeSeed<'de> for FieldOf<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for FieldOf<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a field's value")
    }

    fn visit_none<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        let slot = match self {
            Self::Whole(record) => Slot::Record(record),
            Self::Record(record, index) => record.slot(index),
            Self::NextItem(records) => Slot::Record(records.add()),
        };
        match slot {
            Slot::Text(text) => *text = Some(String::deserialize(value)?),
            Slot::Texts(texts) => *texts = Vec::deserialize(value)?,
            Slot::Day(day) => {
                *day = Some(
                    Date::from_iso(<&str>::deserialize(value)?).ok_or_else(|| de::Error::custom("no day"))?,
                );
            }
            Slot::Number(number) => *number = Deserialize::deserialize(value)?,
            Slot::Flag(flag) => *flag = bool::deserialize(value)?,
            Slot::OptionalFlag(flag) => *flag = Deserialize::deserialize(value)?,
            Slot::Extra(extra) => *extra = Deserialize::deserialize(value)?,
            Slot::Record(record) => value.deserialize_any(RecordVisitor(record))?,
            Slot::Records(records) => value.deserialize_seq(ListVisitor(records))?,
        }
        Ok(())
    }
}

struct RecordVisitor<'a>(&'a mut dyn Record);

impl<'de> Visitor<'de> for RecordVisitor<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0.schema().name)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut row: A) -> Result<(), A::Error> {
        for index in 0..self.0.schema().original_fields {
            row.next_element_seed(FieldOf::Record(self.0, index))?
                .ok_or_else(|| de::Error::custom("a row is short"))?;
        }
        row.next_element_seed(FieldOf::Whole(self.0)).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<&str>()? {
            let index = self.0.schema().index_of(name).ok_or_else(|| de::Error::unknown_field(name, &[]))?;
            fields.next_value_seed(FieldOf::Record(self.0, index))?;
        }
        Ok(())
    }
}

struct ListVisitor<'a>(&'a mut dyn Records);

impl<'de> Visitor<'de> for ListVisitor<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(FieldOf::NextItem(self.0))?.is_some() {}
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::order::{arbitrary, example};

    #[test]
    fn an_order_with_only_the_original_fields_is_stored_as_the_first_release_did() {
        let stored = r#"["7","2024-03-25","Harbour Diner",null,"12 Harbour Road",null,null,false,[["Paper cups","CUP-8","3",null,"2.50",null]]]"#;
        assert_eq!(encode_order(&example()), stored);
        assert_eq!(decode_order(stored).unwrap(), example());
    }

    proptest! {
        #![proptest_config(arbitrary::config())]

        #[test]
        fn every_field_is_stored(order in arbitrary::order()) {
            prop_assert_eq!(decode_order(&encode_order(&order)).unwrap(), order);
        }
    }
}
