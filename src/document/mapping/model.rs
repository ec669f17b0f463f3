//! A mapping once it is parsed.

use super::path::Path;

#[derive(Clone, Debug)]
pub struct Mapping {
    pub name: String,
    pub(super) has_own_syntax: bool,
    pub(super) orders: Vec<Path>,
    pub(super) refusals: Vec<Refusal>,
    pub(super) header: Header,
    pub(super) ship_to: Option<AddressMap>,
    pub(super) line: LineMap,
}

/// A sign that a document is no new order.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    pub(super) when: Path,
    /// What it is instead. `{value}` stands for what `when` found.
    pub(super) is: String,
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) id: Field,
    pub(super) order_date: Field,
    pub(super) customer_name: Field,
    pub(super) customer_id: Field,
    pub(super) ship_address: Field,
    pub(super) currency: Field,
    pub(super) test: Vec<Path>,
}

#[derive(Clone, Debug)]
pub(super) struct LineMap {
    pub(super) at: Vec<Path>,
    pub(super) item_name: Field,
    pub(super) sku: Field,
    pub(super) quantity: Field,
    pub(super) unit: Field,
    pub(super) unit_price: Field,
    pub(super) ship_address: Field,
    pub(super) ship_to: Option<AddressMap>,
}

#[derive(Clone, Debug)]
pub(super) struct AddressMap {
    pub(super) at: Vec<Path>,
    pub(super) name: Field,
    pub(super) street_lines: Vec<Field>,
    pub(super) city: Field,
    pub(super) postcode: Field,
    pub(super) region: Field,
    pub(super) country: Field,
}

/// Ways to get a value. The first that gives one counts.
pub(super) type Field = Vec<Way>;

#[derive(Clone, Debug)]
pub(super) struct Way {
    pub(super) origin: Origin,
    pub(super) date_pattern: Option<String>,
    pub(super) divide_by: Field,
    pub(super) multiply_by: Field,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Path(Path),
    Constant(String),
    Join { parts: Vec<Field>, with: String },
}
