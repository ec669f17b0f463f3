//! Which columns a format reads, and what for.

use std::collections::HashMap;

/// What a column is read for. One column may serve several.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Uses(u16);

impl Uses {
    pub const ID: Self = Self(1);
    pub const BUYER: Self = Self(1 << 1);
    /// The item's name or number.
    pub const ITEM: Self = Self(1 << 2);
    pub const QUANTITY: Self = Self(1 << 3);
    /// Any field of the order but the two below.
    pub const ORDER: Self = Self(1 << 4);
    /// The order's, where its first row has it, and else the line's own.
    pub const ADDRESS: Self = Self(1 << 5);
    pub const DELIVERY: Self = Self(1 << 6);
    pub const LINE: Self = Self(1 << 7);
    /// It parts orders in place of the id.
    pub const KEY: Self = Self(1 << 8);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has_any(self, wanted: Self) -> bool {
        self.0 & wanted.0 != 0
    }
}

/// The names of the nodes for an order and for each of its lines. A header's is in lower case, so it is neither.
pub const ORDER: &str = "ORDER";
pub const ROW: &str = "ROW";

#[derive(Clone, Default)]
pub struct Layout {
    /// By the header as [`name_of`] gives it.
    pub columns: HashMap<String, Uses>,
    /// Likewise, those of the cells above the table whose neighbours are read.
    pub labels: Vec<String>,
    /// The header must have one column of each of these lists.
    pub needs: Vec<Vec<String>>,
    pub has_no_quotes: bool,
}

impl Layout {
    pub fn add(&mut self, column: &str, uses: Uses) {
        let known = self.columns.entry(column.into()).or_default();
        *known = known.and(uses);
    }

    /// A header must also name a quantity and an item, if the format takes those from columns.
    pub fn need_goods(&mut self) {
        for uses in [Uses::QUANTITY, Uses::ITEM] {
            let columns = self.columns.iter().filter(|(_, own)| own.has_any(uses));
            let names: Vec<_> = columns.map(|(name, _)| name.clone()).collect();
            self.needs.extend((!names.is_empty()).then_some(names));
        }
    }

    pub fn fits(&self, headers: &[String]) -> bool {
        !self.needs.is_empty()
            && self.needs.iter().all(|names| headers.iter().any(|header| names.contains(header)))
    }
}

/// A header or a label, whatever its letter case, its underscores, and any last colon or point.
pub fn name_of(written: &str) -> String {
    let lowered = written.trim_end_matches([':', '.', ' ', '*']).to_lowercase().replace('_', " ");
    crate::base::text::collapse(&lowered).into_owned()
}

/// The name of the node for what stands after a label.
pub fn label_node(label: &str) -> String {
    format!("LABEL {label}")
}
