//! Reading any XML by a short description in TOML. The standard formats are such descriptions.

mod apply;
mod path;
mod path_syntax;
mod syntax;

use std::sync::LazyLock;

use path::Path;

#[derive(Clone, Debug)]
pub struct Mapping {
    pub name: String,
    has_own_syntax: bool,
    orders: Vec<Path>,
    refusals: Vec<Refusal>,
    header: Header,
    ship_to: Option<AddressMap>,
    line: LineMap,
}

/// A sign that a document is no new order.
#[derive(Clone, Debug)]
struct Refusal {
    when: Path,
    /// What it is instead. `{value}` stands for what `when` found.
    is: String,
}

#[derive(Clone, Debug)]
struct Header {
    id: Field,
    order_date: Field,
    customer_name: Field,
    customer_id: Field,
    ship_address: Field,
    currency: Field,
    test: Vec<Path>,
}

#[derive(Clone, Debug)]
struct LineMap {
    at: Vec<Path>,
    item_name: Field,
    sku: Field,
    quantity: Field,
    unit: Field,
    unit_price: Field,
    ship_address: Field,
    ship_to: Option<AddressMap>,
}

#[derive(Clone, Debug)]
struct AddressMap {
    at: Vec<Path>,
    name: Field,
    street_lines: Vec<Field>,
    city: Field,
    postcode: Field,
    region: Field,
    country: Field,
}

/// Ways to get a value. The first that gives one counts.
type Field = Vec<Way>;

#[derive(Clone, Debug)]
struct Way {
    origin: Origin,
    date_pattern: Option<String>,
    divide_by: Field,
    multiply_by: Field,
}

#[derive(Clone, Debug)]
enum Origin {
    Path(Path),
    Constant(String),
    Join { parts: Vec<Field>, with: String },
}

impl Mapping {
    pub(super) fn built_in() -> &'static [Self] {
        static BUILT_IN: LazyLock<[Mapping; 4]> = LazyLock::new(|| {
            [
                include_str!("../../../config/formats/ubl.toml"),
                include_str!("../../../config/formats/cxml.toml"),
                include_str!("../../../config/formats/opentrans.toml"),
                include_str!("../../../config/formats/order-x.toml"),
            ]
            .map(|text| text.parse().expect("the built-in mappings are tested"))
        });
        &*BUILT_IN
    }
}
