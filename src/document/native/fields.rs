//! Reading the members of an element into the fields of a record, by the model's declarations.

use super::elements::{is, is_element, members, unknown};
use crate::document::assembly::Assembly;
use crate::document::shorthand::Shorthand;
use crate::document::tree::Node;
use crate::document::value::{Scope, Value};
use crate::order::Address;

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::schema::record::{self, Kind, Record, Role, Slot, add_extra};

pub const LINE: &str = "orderDetail";

fn index_of(member: Node, record: &dyn Record) -> Option<usize> {
    record.schema().fields.iter().position(|field| is(member, field.element))
}

pub fn is_original(member: Node, record: &dyn Record) -> bool {
    index_of(member, record).is_some_and(|index| index < record.schema().original_fields)
}

pub fn names_in(record: &dyn Record) -> Vec<&'static str> {
    let shorthand = Shorthand::of(record.schema()).map(Shorthand::element);
    record.schema().fields.iter().map(|field| field.element).chain(shorthand).collect()
}

pub fn read_record(element: Node, record: &mut dyn Record, scope: &Scope, out: &mut Assembly) {
    let mut reader = FieldReader::default();
    for member in members(element) {
        if !reader.read(member, record, scope, out) && !is_element(member, LINE) {
            unknown(member, || names_in(record), out);
        }
    }
    reader.finish(record);
}

/// Reads the members of one record.
#[derive(Default)]
pub struct FieldReader {
    /// One bit for each single field that has been given, by its index.
    given: u128,
    has_shorthand: bool,
    /// What `shipAddress` and `shipTo` gave, each of which may be one line or parts.
    addresses: [Option<Box<Written>>; 2],
}

enum Written {
    OneLine(String),
    InParts(Address),
}

impl FieldReader {
    /// Says whether `member` is one of the record's fields.
    pub fn read(&mut self, member: Node, record: &mut dyn Record, scope: &Scope, out: &mut Assembly) -> bool {
        let Some(index) = index_of(member, record) else {
            return self.read_shorthand(member, record, scope, out);
        };
        let field = &record.schema().fields[index];
        let inner = scope.field(record.schema(), index);
        let is_single = !matches!(field.kind, Kind::Texts | Kind::Extra | Kind::Records(_));
        if is_single && self.given & (1 << index) != 0 {
            out.repeated(&inner, Value::of(member));
            return true;
        }
        self.given |= 1 << index;
        match (field.role, field.kind) {
            (Role::Lines, _) => {}
            (Role::Warnings, _) => read_warning(Value::of(member), &inner, out),
            (Role::ShipAddress, _) => self.addresses[0] = read_address(member, &inner, out),
            (Role::ShipTo, _) => self.addresses[1] = read_address(member, &inner, out),
            (_, Kind::Extra | Kind::Record { .. } | Kind::Records(_)) => {
                read_compound(member, record.slot(index), &inner, out)
            }
            (role, _) => {
                let is_unit = |node: Node| role == Role::Quantity && node.is_attribute() && is(node, "unit");
                for markup in members(member) {
                    if !(is_unit(markup) && self.read(markup, record, scope, out)) {
                        unknown(markup, Vec::new, out);
                    }
                }
                out.put(record, index, &inner, Value::of(member));
            }
        }
        true
    }

    fn read_shorthand(
        &mut self,
        member: Node,
        record: &mut dyn Record,
        scope: &Scope,
        out: &mut Assembly,
    ) -> bool {
        let Some(shorthand) =
            Shorthand::of(record.schema()).filter(|shorthand| is(member, shorthand.element()))
        else {
            return false;
        };
        let scope = scope.within(shorthand.key());
        if std::mem::replace(&mut self.has_shorthand, true) {
            out.repeated(&scope, Value::of(member));
        } else {
            shorthand.put(record, &scope, &Value::of(member), None, out);
        }
        true
    }

    pub fn finish(self, record: &mut dyn Record) {
        let [by_address, by_ship_to] = self.addresses;
        let mut one_line = None;
        for written in [by_address, by_ship_to].into_iter().flatten() {
            match (*written, record.schema().index_of("ship_to")) {
                (Written::OneLine(line), _) => one_line = one_line.or(Some(line)),
                (Written::InParts(address), Some(index)) => record::set(record, index, &address),
                _ => {}
            }
        }
        if let (Some(line), Some(index)) =
            (one_line, record.schema().fields.iter().position(|field| field.role == Role::ShipAddress))
            && let Slot::Text(text) = record.slot(index)
        {
            *text = Some(line);
        }
    }
}

fn read_compound(member: Node, slot: Slot, scope: &Scope, out: &mut Assembly) {
    let words = Value { text: member.own_text(), ..Value::of(member) };
    let name = members(member).find(|&node| node.is_attribute() && is(node, "name")).map(Node::text);
    let is_named_extra = matches!(slot, Slot::Extra(_)) && name.as_ref().is_some_and(|name| !name.is_empty());
    if !words.text.is_empty() && !is_named_extra {
        out.fault(scope, &words, FindingKind::PlainText, &[Remedy::GiveParts]);
    }
    match slot {
        Slot::Record(record) => read_record(member, record, scope, out),
        Slot::Records(records) => {
            read_record(member, records.add(), scope, out);
            records.drop_last_if_empty();
        }
        Slot::Extra(extra) => {
            let named: Vec<_> = match name.filter(|_| is_named_extra) {
                Some(name) => vec![(name, Value::of(member))],
                None => members(member).map(|node| (node.name().into(), Value::of(node))).collect(),
            };
            for (name, value) in named.iter().filter(|(_, value)| !value.text.is_empty()) {
                out.note(scope, value);
                add_extra(extra, name, &value.text);
            }
        }
        _ => unreachable!("it is no compound field"),
    }
}

/// An export carries an order's warnings, some of which cannot be worked out again from its fields.
pub fn read_warning(value: Value, scope: &Scope, out: &mut Assembly) {
    const LONGEST_CODE: usize = 64;
    if (1..=LONGEST_CODE).contains(&value.text.len())
        && value.text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    {
        out.carry_warning(&value.text);
    } else if !value.text.is_empty() {
        out.fault(scope, &value, FindingKind::NoWarningCode, &[Remedy::UseNote]);
    }
}

fn read_address(element: Node, scope: &Scope, out: &mut Assembly) -> Option<Box<Written>> {
    let mut address = Address::default();
    let is_in_parts = if is(element, "shipTo") {
        members(element).any(|member| index_of(member, &address).is_some())
    } else {
        // Here a sender's <code> may well be a postcode.
        members(element).next().is_some() && members(element).all(|member| is_original(member, &address))
    };
    if !is_in_parts || !element.own_text().is_empty() {
        // Parts of the sender's own naming are kept in the line, since a carrier may need any of them.
        for attribute in members(element).filter(|member| member.is_attribute()) {
            unknown(attribute, Vec::new, out);
        }
        let value = Value::of(element);
        out.note(scope, &value);
        return value.into_text().map(|line| Written::OneLine(line).into());
    }
    if let Some(part) = scope.part {
        out.places().note(part, element.value_span());
    }
    read_record(element, &mut address, scope, out);
    address.tidy();
    (address != Address::default()).then(|| Written::InParts(address).into())
}
