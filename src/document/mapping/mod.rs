//! Reading any XML by a short description in TOML. The standard formats are such descriptions.

mod apply;
mod changes;
mod lines;
mod model;
mod path;
mod path_syntax;
mod records;
mod sets;
mod splits;
mod syntax;
mod table;
mod values;

use std::sync::LazyLock;

pub(super) use apply::read;
pub use model::Mapping;
pub(super) use path::{Path, Walker};

pub(super) fn built_in() -> &'static [Mapping] {
    static BUILT_IN: LazyLock<[Mapping; 4]> = LazyLock::new(|| {
        [
            include_str!("../../../config/formats/ubl.toml"),
            include_str!("../../../config/formats/cxml.toml"),
            include_str!("../../../config/formats/opentrans.toml"),
            include_str!("../../../config/formats/order-x.toml"),
        ]
        .map(|text| Mapping { is_own: false, ..text.parse().expect("the built-in mappings are tested") })
    });
    &*BUILT_IN
}
