//! Reading any tree by a short description in TOML. The standard formats are such descriptions.

mod apply;
mod changes;
mod columns;
mod lines;
mod model;
mod path;
mod path_syntax;
mod records;
mod sets;
mod splits;
mod statuses;
mod syntax;
mod table;
mod values;
mod way_syntax;

use std::sync::LazyLock;

pub(super) use apply::read;
pub(super) use columns::narrowed;
pub use model::Mapping;
pub(super) use path::{Path, Walker};
pub(super) use values::Finder;

use super::syntax::Syntax;

macro_rules! formats {
    ($($name:literal),+) => {
        LazyLock::new(|| {
            let parse = |text: &str| Mapping { is_own: false, ..text.parse().expect("the built-in mappings are tested") };
            vec![$(parse(include_str!(concat!("../../../config/formats/", $name, ".toml")))),+]
        })
    };
}

/// In the order in which they are tried. Each syntax's are parsed when its first file comes.
pub(super) fn built_in(syntax: Syntax) -> &'static [Mapping] {
    static XML: LazyLock<Vec<Mapping>> = formats!("ubl", "cxml", "opentrans", "order-x");
    static JSON: LazyLock<Vec<Mapping>> = formats!("shopify-json", "woocommerce", "amazon-json");
    static TABLE: LazyLock<Vec<Mapping>> = formats!("shopify-table", "amazon-table", "table");
    static X12: LazyLock<Vec<Mapping>> = formats!("x12");
    static EDIFACT: LazyLock<Vec<Mapping>> = formats!("edifact");
    match syntax {
        Syntax::Xml => &XML,
        Syntax::Json => &JSON,
        Syntax::Table => &TABLE,
        Syntax::X12 => &X12,
        Syntax::Edifact => &EDIFACT,
    }
}
