//! How values are written in the store's JSON columns.
//!
//! An order is a row of values without names, which halves its size. It is apart from the JSON
//! that users see, so that either can grow without the other. Add new values at the end, with
//! `#[serde(default)]`.

use std::borrow::Cow;

use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Result, StoreError};
use crate::base::calendar::Date;
use crate::order::{Address, Order, OrderDetail};

type Text<'a> = Option<Cow<'a, str>>;

#[derive(Serialize, Deserialize)]
struct StoredOrder<'a, Lines>(
    Text<'a>,
    Option<String>,
    Text<'a>,
    Text<'a>,
    Text<'a>,
    Option<StoredAddress<'a>>,
    Text<'a>,
    bool,
    Lines,
);

/// Lines that are written one by one, without a second list of them all.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[derive(Serialize, Deserialize)]
struct StoredAddress<'a>(Text<'a>, Cow<'a, [String]>, Text<'a>, Text<'a>, Text<'a>, Text<'a>);

#[derive(Serialize, Deserialize)]
struct StoredLine<'a>(Text<'a>, Text<'a>, Option<Decimal>, Text<'a>, Option<Decimal>, Text<'a>);

fn lend(text: &Option<String>) -> Text<'_> {
    text.as_deref().map(Cow::Borrowed)
}

fn own(text: Text) -> Option<String> {
    text.map(Cow::into_owned)
}

pub fn encode(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("stored values have only text for keys")
}

pub fn decode<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| StoreError::Damaged(error.to_string()))
}

pub fn encode_order(order: &Order) -> String {
    let Order { id, order_date, customer_name, customer_id, ship_address, ship_to, currency, test, details } =
        order;
    let address = ship_to.as_ref().map(|Address { name, street, city, postcode, region, country }| {
        StoredAddress(lend(name), street.into(), lend(city), lend(postcode), lend(region), lend(country))
    });
    let lines =
        details.iter().map(|OrderDetail { item_name, sku, quantity, unit, unit_price, ship_address }| {
            StoredLine(lend(item_name), lend(sku), *quantity, lend(unit), *unit_price, lend(ship_address))
        });
    encode(&StoredOrder(
        lend(id),
        order_date.map(|date| date.to_string()),
        lend(customer_name),
        lend(customer_id),
        lend(ship_address),
        address,
        lend(currency),
        *test,
        Streamed(lines),
    ))
}

pub fn decode_order(json: &str) -> Result<Order> {
    let StoredOrder(id, date, customer_name, customer_id, ship_address, address, currency, test, lines) =
        decode::<StoredOrder<Vec<StoredLine>>>(json)?;
    let address = address.map(|StoredAddress(name, street, city, postcode, region, country)| Address {
        name: own(name),
        street: street.into_owned(),
        city: own(city),
        postcode: own(postcode),
        region: own(region),
        country: own(country),
    });
    let line = |StoredLine(item_name, sku, quantity, unit, unit_price, ship_address)| OrderDetail {
        item_name: own(item_name),
        sku: own(sku),
        quantity,
        unit: own(unit),
        unit_price,
        ship_address: own(ship_address),
    };
    Ok(Order {
        id: own(id),
        order_date: date.map(|date| Date::from_iso(&date).ok_or(StoreError::Damaged(date))).transpose()?,
        customer_name: own(customer_name),
        customer_id: own(customer_id),
        ship_address: own(ship_address),
        ship_to: address,
        currency: own(currency),
        test,
        details: lines.into_iter().map(line).collect(),
    })
}
