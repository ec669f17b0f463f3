//! An order as users see it in JSON, and that JSON's description for OpenAPI.

use std::borrow::Cow;

use serde::ser::{Serialize, SerializeMap, Serializer};
use utoipa::openapi::schema::{ArrayBuilder, ObjectBuilder, OneOfBuilder, SchemaType, Type};
use utoipa::openapi::{self, KnownFormat, Ref, RefOr, SchemaFormat};

use super::record::{Declared, Field, Kind, Record, Role, Schema, Value, each};
use crate::order::{Address, Order, OrderDetail};

fn is_shown(field: &Field) -> bool {
    field.role != Role::Hidden
}

fn add_fields<M: SerializeMap>(map: &mut M, record: &dyn Record) -> Result<(), M::Error> {
    for (index, field) in record.schema().fields.iter().enumerate().filter(|(_, field)| is_shown(field)) {
        map.serialize_entry(field.name, &record.get(index))?;
    }
    Ok(())
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Absent => serializer.serialize_none(),
            Self::Text(text) => text.serialize(serializer),
            Self::Texts(texts) => texts.serialize(serializer),
            Self::Day(day) => day.serialize(serializer),
            Self::Number(number) => Serialize::serialize(&number, serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Extra(extra) => extra.serialize(serializer),
            Self::Records(records) => serializer.collect_seq(each(records).map(Value::Record)),
            Self::Record(record) => {
                let count = record.schema().fields.iter().filter(|field| is_shown(field)).count();
                let mut map = serializer.serialize_map(Some(count))?;
                add_fields(&mut map, record)?;
                map.end()
            }
        }
    }
}

impl Serialize for Order {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.schema().fields.len() + 1))?;
        add_fields(&mut map, self)?;
        map.serialize_entry("total", &self.total_as_money())?;
        map.end()
    }
}

impl Serialize for OrderDetail {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Record(self).serialize(serializer)
    }
}

impl Serialize for Address {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Record(self).serialize(serializer)
    }
}

type Described = RefOr<openapi::Schema>;

fn describe_field(kind: Kind, about: &str) -> Described {
    let about = Some(about.trim());
    let of_type = |kind: Type| ObjectBuilder::new().schema_type(kind);
    let or_null = |kind: Type| ObjectBuilder::new().schema_type(SchemaType::from_iter([kind, Type::Null]));
    match kind {
        Kind::Text | Kind::Number => or_null(Type::String).description(about).into(),
        Kind::Day => or_null(Type::String)
            .format(Some(SchemaFormat::KnownFormat(KnownFormat::Date)))
            .description(about)
            .into(),
        Kind::Flag { is_optional: true } => or_null(Type::Boolean).description(about).into(),
        Kind::Flag { is_optional: false } => of_type(Type::Boolean).description(about).into(),
        Kind::Texts => ArrayBuilder::new().items(of_type(Type::String)).description(about).into(),
        Kind::Extra => {
            of_type(Type::Object).additional_properties(Some(of_type(Type::String))).description(about).into()
        }
        Kind::Records(schema) => {
            ArrayBuilder::new().items(Ref::from_schema_name(schema().name)).description(about).into()
        }
        Kind::Record { schema, is_optional: false } => Ref::from_schema_name(schema().name).into(),
        Kind::Record { schema, is_optional: true } => {
            let either =
                OneOfBuilder::new().item(of_type(Type::Null)).item(Ref::from_schema_name(schema().name));
            either.description(about).into()
        }
    }
}

fn describe(schema: &Schema) -> ObjectBuilder {
    let mut object = ObjectBuilder::new().description(Some(schema.about.trim()));
    for field in schema.fields.iter().filter(|field| is_shown(field)) {
        object = object.property(field.name, describe_field(field.kind, field.about)).required(field.name);
    }
    object
}

fn describe_records_in(schema: &Schema, described: &mut Vec<(String, Described)>) {
    for field in schema.fields {
        if let Kind::Record { schema: inner, .. } | Kind::Records(inner) = field.kind
            && described.iter().all(|(name, _)| name != inner().name)
        {
            described.push((inner().name.into(), describe(inner()).into()));
            describe_records_in(inner(), described);
        }
    }
}

impl utoipa::PartialSchema for Order {
    fn schema() -> Described {
        let total =
            describe_field(Kind::Number, "The sum of quantity times unit price, if every line has both.");
        describe(Self::declaration()).property("total", total).required("total").into()
    }
}

impl utoipa::ToSchema for Order {
    fn name() -> Cow<'static, str> {
        Self::declaration().name.into()
    }

    fn schemas(described: &mut Vec<(String, Described)>) {
        describe_records_in(Self::declaration(), described);
    }
}
