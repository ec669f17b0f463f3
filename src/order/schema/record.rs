//! A field is declared once, in a [`record!`]. Whatever reads, writes, stores, compares or asks
//! about orders walks these declarations, and so needs no change for a new field.

use std::ops::{Deref, DerefMut};

use rust_decimal::Decimal;

use crate::base::calendar::Date;

/// Named values that have no field of their own, in the order of their names.
pub type Extra = std::collections::BTreeMap<String, String>;

pub struct Schema {
    pub name: &'static str,
    pub about: &'static str,
    pub fields: &'static [Field],
    /// How many of the first fields the first release had. The store keeps those by position, and
    /// only in them does a value that cannot be read refuse a file.
    pub original_fields: usize,
}

pub struct Field {
    /// In JSON, mappings, CSV and conditions.
    pub name: &'static str,
    /// In the native format. For a list it names one item.
    pub element: &'static str,
    pub about: &'static str,
    pub kind: Kind,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Text,
    Texts,
    Day,
    Number,
    /// One that `is_optional` can be absent, and any other is then false.
    Flag {
        is_optional: bool,
    },
    Extra,
    /// One that `is_optional` can be absent, and any other is then empty.
    Record {
        schema: fn() -> &'static Schema,
        is_optional: bool,
    },
    Records(fn() -> &'static Schema),
}

/// What sets a field apart, for the few that are not simply carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Id,
    Date,
    Customer,
    ShipAddress,
    ShipTo,
    Lines,
    Quantity,
    UnitPrice,
    StatedTotal,
    Parts,
    /// Ours, not the sender's, so no part of what the order says.
    Warnings,
    /// Kept and compared, but not shown.
    Hidden,
}

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Absent,
    Text(&'a str),
    Texts(&'a [String]),
    Day(Date),
    Number(Decimal),
    Flag(bool),
    Extra(&'a Extra),
    Record(&'a dyn Record),
    Records(&'a dyn Records),
}

/// A field to be filled. Asking for that of an absent record makes an empty one.
pub enum Slot<'a> {
    Text(&'a mut Option<String>),
    Texts(&'a mut Vec<String>),
    Day(&'a mut Option<Date>),
    Number(&'a mut Option<Decimal>),
    Flag(&'a mut bool),
    OptionalFlag(&'a mut Option<bool>),
    Extra(&'a mut Extra),
    Record(&'a mut dyn Record),
    Records(&'a mut dyn Records),
}

/// Fields go by their index in the schema.
pub trait Record {
    fn schema(&self) -> &'static Schema;
    fn get(&self, index: usize) -> Value<'_>;
    fn slot(&mut self, index: usize) -> Slot<'_>;
    fn is_set(&self, index: usize) -> bool;
    fn clear(&mut self, index: usize);
    /// False only if none but the original fields is set.
    fn may_have_more(&self) -> bool;
    /// Drops the records in it that were made and stayed empty.
    fn tidy(&mut self);
}

pub trait Records {
    fn count(&self) -> usize;
    fn at(&self, index: usize) -> &dyn Record;
    fn add(&mut self) -> &mut dyn Record;
    fn drop_last_if_empty(&mut self);
}

/// A record as a type.
pub trait Declared: Record + Default + PartialEq + 'static {
    fn declaration() -> &'static Schema;
}

/// A type with one empty value for all to share.
pub trait Empty: Default + PartialEq + 'static {
    fn empty() -> &'static Self;
}

pub trait FieldType: Default + PartialEq {
    const KIND: Kind;
    fn value(&self) -> Value<'_>;
    fn slot(&mut self) -> Slot<'_>;
    fn tidy(&mut self) {}

    fn is_set(&self) -> bool {
        *self != Self::default()
    }
}

impl Schema {
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub fn is<T: Declared>(&self) -> bool {
        std::ptr::eq(self, T::declaration())
    }
}

/// The fields from index `first` on that are set.
pub fn set_fields(record: &dyn Record, first: usize) -> impl Iterator<Item = (&'static Field, Value<'_>)> {
    let schema = record.schema();
    let end = if record.may_have_more() { schema.fields.len() } else { schema.original_fields };
    (first..end).filter(|&index| record.is_set(index)).map(|index| (&schema.fields[index], record.get(index)))
}

pub fn each(records: &dyn Records) -> impl Iterator<Item = &dyn Record> {
    (0..records.count()).map(|index| records.at(index))
}

/// Adds a value under `name`, beside any other that is there.
pub fn add_extra(extra: &mut Extra, name: &str, value: &str) {
    match extra.get_mut(name) {
        // Only the last is looked at, or very many values under one name would take quadratic time.
        Some(known)
            if known == value || known.strip_suffix(value).is_some_and(|rest| rest.ends_with("; ")) => {}
        Some(known) => known.extend(["; ", value]),
        None => drop(extra.insert(name.into(), value.into())),
    }
}

/// A value that takes no memory until it is written to, so that an order pays only for the fields that it has.
#[derive(Clone, Debug)]
pub struct Sparse<T>(Option<Box<T>>);

impl<T: Empty> Sparse<T> {
    pub fn is_allocated(&self) -> bool {
        self.0.is_some()
    }

    /// Has `tidy` put the value in order, and frees it if nothing is left.
    pub fn tidy_with(&mut self, tidy: impl FnOnce(&mut T)) {
        if let Some(value) = &mut self.0 {
            tidy(value);
        }
        self.0.take_if(|value| **value == *T::empty());
    }
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Empty> PartialEq for Sparse<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.0.is_none() && other.0.is_none()) || **self == **other
    }
}

impl<T: Empty + Eq> Eq for Sparse<T> {}

impl<T: Empty> Deref for Sparse<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().unwrap_or_else(|| T::empty())
    }
}

impl<T: Empty> DerefMut for Sparse<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.get_or_insert_default()
    }
}

macro_rules! simple_field_types {
    ($($type:ty => $kind:expr, $slot:ident, |$value:ident| $read:expr;)*) => {$(
        impl FieldType for $type {
            const KIND: Kind = $kind;

            fn value(&self) -> Value<'_> {
                let $value = self;
                $read
            }

            fn slot(&mut self) -> Slot<'_> {
                Slot::$slot(self)
            }
        }
    )*};
}

simple_field_types! {
    Option<String> => Kind::Text, Text, |text| text.as_deref().map_or(Value::Absent, Value::Text);
    Vec<String> => Kind::Texts, Texts, |texts| Value::Texts(texts);
    Option<Date> => Kind::Day, Day, |day| day.map_or(Value::Absent, Value::Day);
    Option<Decimal> => Kind::Number, Number, |number| number.map_or(Value::Absent, Value::Number);
    bool => Kind::Flag { is_optional: false }, Flag, |flag| Value::Flag(*flag);
    Option<bool> => Kind::Flag { is_optional: true }, OptionalFlag, |flag| flag.map_or(Value::Absent, Value::Flag);
    Extra => Kind::Extra, Extra, |extra| Value::Extra(extra);
}

impl<T: Declared + Empty> FieldType for Sparse<T> {
    const KIND: Kind = Kind::Record { schema: T::declaration, is_optional: false };

    fn value(&self) -> Value<'_> {
        Value::Record(&**self)
    }

    fn slot(&mut self) -> Slot<'_> {
        Slot::Record(&mut **self)
    }

    fn tidy(&mut self) {
        self.tidy_with(Record::tidy);
    }
}

impl<T: Declared> FieldType for Option<T> {
    const KIND: Kind = Kind::Record { schema: T::declaration, is_optional: true };

    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Absent, |record| Value::Record(record))
    }

    fn slot(&mut self) -> Slot<'_> {
        Slot::Record(self.get_or_insert_default())
    }

    fn tidy(&mut self) {
        if let Some(record) = self {
            record.tidy();
        }
        self.take_if(|record| set_fields(record, 0).next().is_none());
    }
}

impl<T: Declared> FieldType for Vec<T> {
    const KIND: Kind = Kind::Records(T::declaration);

    fn value(&self) -> Value<'_> {
        Value::Records(self)
    }

    fn slot(&mut self) -> Slot<'_> {
        Slot::Records(self)
    }
}

impl<T: Declared> Records for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn at(&self, index: usize) -> &dyn Record {
        &self[index]
    }

    fn add(&mut self) -> &mut dyn Record {
        self.push(T::default());
        let last = self.len() - 1;
        &mut self[last]
    }

    fn drop_last_if_empty(&mut self) {
        self.pop_if(|last| {
            last.tidy();
            set_fields(last, 0).next().is_none()
        });
    }
}

/// Makes the record in a field say all that `from` does, and nothing else.
pub fn set(record: &mut dyn Record, index: usize, from: &dyn Record) {
    record.clear(index);
    copy(Value::Record(from), record.slot(index));
}

pub fn copy(value: Value, slot: Slot) {
    match (value, slot) {
        (Value::Text(text), Slot::Text(slot)) => *slot = Some(text.into()),
        (Value::Texts(texts), Slot::Texts(slot)) => *slot = texts.into(),
        (Value::Day(day), Slot::Day(slot)) => *slot = Some(day),
        (Value::Number(number), Slot::Number(slot)) => *slot = Some(number),
        (Value::Flag(flag), Slot::Flag(slot)) => *slot = flag,
        (Value::Flag(flag), Slot::OptionalFlag(slot)) => *slot = Some(flag),
        (Value::Extra(extra), Slot::Extra(slot)) => slot.clone_from(extra),
        (Value::Record(from), Slot::Record(into)) => {
            for index in (0..from.schema().fields.len()).filter(|&index| from.is_set(index)) {
                copy(from.get(index), into.slot(index));
            }
        }
        (Value::Records(from), Slot::Records(into)) => {
            for record in each(from) {
                copy(Value::Record(record), Slot::Record(into.add()));
            }
        }
        _ => {}
    }
}
