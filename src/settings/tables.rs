//! A source's tables of places, customers and items.

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::Encoding;

use super::complaint::{Checked, Within};
use super::load::read_text_in;
use super::{schema, table_text};
use crate::order::Address;
use crate::order::check::lookups::Lookups;

const ADDRESS_COLUMNS: [&str; 6] = ["name", "street", "city", "postcode", "region", "country"];

pub fn read(source: &schema::Source, encoding: Option<&'static Encoding>) -> Checked<Lookups> {
    let place = |cells: &[String]| {
        Some(address(cells)).filter(Address::is_deliverable).ok_or("it has no street, city or postcode")
    };
    let customer = |cells: &[String]| {
        Some(address(cells))
            .filter(|row| row.name.is_some() || row.is_deliverable())
            .ok_or("it has neither a name nor an address")
    };
    let item = |cells: &[String]| Some(cells[0].clone()).filter(|sku| !sku.is_empty()).ok_or("it has no sku");
    Ok(Lookups {
        places: table(source.places.as_deref(), encoding, "code", &ADDRESS_COLUMNS, place)
            .within("places")?,
        customers: table(source.customers.as_deref(), encoding, "id", &ADDRESS_COLUMNS, customer)
            .within("customers")?,
        items: table(source.items.as_deref(), encoding, "code", &["sku"], item).within("items")?,
        ships_to_buyer: source.ship_to_buyer,
    })
}

fn address(cells: &[String]) -> Address {
    let [name, street, city, postcode, region, country] =
        std::array::from_fn(|index| Some(cells[index].clone()).filter(|cell| !cell.is_empty()));
    Address {
        name,
        street: street.into_iter().collect(),
        city,
        postcode,
        region,
        country,
        ..Address::default()
    }
}

fn table<T: PartialEq>(
    path: Option<&Path>,
    encoding: Option<&'static Encoding>,
    key: &str,
    columns: &[&str],
    make: impl Fn(&[String]) -> Result<T, &'static str>,
) -> Checked<HashMap<String, T>> {
    let Some(path) = path else { return Ok(HashMap::new()) };
    table_text::parse(&read_text_in(path, encoding)?, key, columns, make).within(path.display())
}
