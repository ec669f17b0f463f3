//! What sets a mapping for tables apart: its paths are headers, and together they make its layout.

use super::model::{FieldMap, Mapping, Origin, RecordMap, Ways};
use super::path::Path;
use crate::document::name::{NameCodes, WantedName};
use crate::document::table::layout::{Layout, Uses, label_node, name_of};

/// The path to the child of this name, whatever its letters. `predicate` is in brackets, or empty.
pub fn to_child(name: &str, predicate: &str, written: &str) -> Path {
    let mut path: Path = format!("*{predicate}").parse().expect("our own paths are tested");
    let name = WantedName::new(name);
    path.names = NameCodes::default();
    path.names.insert(name.code);
    path.steps[0].name = Some(name);
    Path { written: written.into(), ..path }
}

pub fn to_column(header: &str) -> Path {
    to_child(&name_of(header), "", header)
}

pub fn to_label(label: &str) -> Path {
    to_child(&label_node(&name_of(label)), "", &format!("the cell after {label:?}"))
}

/// A row whose address or delivery is not the first row's has them as its own, so a line finds them as the order does.
pub fn complete(mapping: &mut Mapping) {
    let mut layout = std::mem::take(&mut mapping.layout);
    let (header, line) = (&mapping.header, &mut mapping.line.fields);
    for (index, map) in &line.fields {
        let uses = match line.schema.fields[*index].name {
            "item_name" | "sku" | "seller_sku" | "buyer_sku" | "gtin" => Uses::ITEM,
            "quantity" => Uses::QUANTITY,
            _ => Uses::LINE,
        };
        add_field(&mut layout, map, uses.and(Uses::LINE));
    }
    let of_line =
        line.shorthand.iter().map(|(_, ways)| ways).chain([&mapping.line.price_unit, &mapping.line.parent]);
    of_line.for_each(|ways| add_ways(&mut layout, ways, Uses::LINE));
    for (index, map) in &header.fields {
        let name = header.schema.fields[*index].name;
        let uses = match name {
            "id" => Uses::ID.and(Uses::ORDER),
            "customer_name" | "customer_id" => Uses::BUYER.and(Uses::ORDER),
            "ship_address" | "ship_to" => Uses::ADDRESS,
            "delivery" => Uses::DELIVERY,
            _ => Uses::ORDER,
        };
        add_field(&mut layout, map, uses);
        if let Some(of_line) =
            line.schema.index_of(name).filter(|_| uses.has_any(Uses::ADDRESS.and(Uses::DELIVERY)))
        {
            line.insert(of_line, map.clone());
        }
    }
    if let Some(shorthand) = &header.shorthand {
        add_ways(&mut layout, &shorthand.1, Uses::DELIVERY);
        line.shorthand.get_or_insert_with(|| shorthand.clone());
    }
    mapping.buyers_address.iter().for_each(|map| add_record(&mut layout, map, Uses::ORDER));
    for status in &mapping.statuses {
        add_ways(&mut layout, &status.value, if status.is_of_lines { Uses::LINE } else { Uses::ORDER });
    }
    mapping.refusals.iter().for_each(|refusal| add_path(&mut layout, &refusal.when, Uses::ORDER));
    mapping.currencies.iter().for_each(|path| add_path(&mut layout, path, Uses::ORDER));
    mapping.line.currencies.iter().for_each(|path| add_path(&mut layout, path, Uses::LINE));
    layout.need_goods();
    mapping.layout = layout;
}

/// The same mapping without its ways to columns that a table lacks. Plain words have a hundred of those.
pub fn narrowed(mapping: &Mapping, has_column: &dyn Fn(&str) -> bool) -> Mapping {
    let mut mapping = mapping.clone();
    narrow_record(&mut mapping.header, has_column);
    narrow_record(&mut mapping.line.fields, has_column);
    mapping
}

fn narrow_record(map: &mut RecordMap, has_column: &dyn Fn(&str) -> bool) {
    map.shorthand.iter_mut().for_each(|(_, ways)| narrow_ways(ways, has_column));
    map.fields.retain_mut(|(_, field)| {
        let all_ways: Vec<&mut Ways> = match field {
            FieldMap::Single(ways) => vec![ways],
            FieldMap::Texts(each) => each.iter_mut().collect(),
            FieldMap::Extra { named, .. } => named.iter_mut().map(|(_, ways)| ways).collect(),
            _ => return true,
        };
        let left = all_ways.into_iter().map(|ways| {
            narrow_ways(ways, has_column);
            ways.len()
        });
        left.sum::<usize>() > 0
    });
}

fn narrow_ways(ways: &mut Ways, has_column: &dyn Fn(&str) -> bool) {
    ways.retain_mut(|way| match &mut way.origin {
        Origin::Path(path) => {
            let name = path.steps.last().and_then(|step| step.name.as_ref());
            name.is_none_or(|name| name.text.starts_with(&label_node("")) || has_column(&name.text))
        }
        Origin::Join { parts, .. } => {
            parts.iter_mut().for_each(|part| narrow_ways(part, has_column));
            parts.retain(|part| !part.is_empty());
            !parts.is_empty()
        }
        Origin::Constant(_) => true,
    });
}

fn add_record(layout: &mut Layout, map: &RecordMap, uses: Uses) {
    map.fields.iter().for_each(|(_, field)| add_field(layout, field, uses));
    map.shorthand.iter().for_each(|(_, ways)| add_ways(layout, ways, uses));
}

fn add_field(layout: &mut Layout, map: &FieldMap, uses: Uses) {
    match map {
        FieldMap::Single(ways) => add_ways(layout, ways, uses),
        FieldMap::Sign(paths) => paths.iter().for_each(|path| add_path(layout, path, uses)),
        FieldMap::Texts(each) => each.iter().for_each(|ways| add_ways(layout, ways, uses)),
        FieldMap::Extra { named, .. } => named.iter().for_each(|(_, ways)| add_ways(layout, ways, uses)),
        FieldMap::Record(map) => add_record(layout, map, uses),
        FieldMap::Records(maps) => maps.iter().for_each(|map| add_record(layout, map, uses)),
    }
}

fn add_ways(layout: &mut Layout, ways: &Ways, uses: Uses) {
    for way in ways {
        match &way.origin {
            Origin::Path(path) => add_path(layout, path, uses),
            Origin::Join { parts, .. } => parts.iter().for_each(|part| add_ways(layout, part, uses)),
            Origin::Constant(_) => {}
        }
        // A factor makes no row a line.
        let of_operands = if uses.has_any(Uses::LINE) { Uses::LINE } else { uses };
        [&way.divide_by, &way.multiply_by].into_iter().for_each(|ways| add_ways(layout, ways, of_operands));
    }
}

fn add_path(layout: &mut Layout, path: &Path, uses: Uses) {
    let Some(name) = path.steps.last().and_then(|step| step.name.as_ref()) else { return };
    match name.text.strip_prefix(&label_node("")) {
        Some(label) => layout.labels.push(label.into()),
        None => layout.add(&name.text, uses),
    }
}
