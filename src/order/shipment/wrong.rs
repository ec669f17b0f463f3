//! Why a stage's data cannot be right.

use rust_decimal::Decimal;

use crate::base::say::{Excerpt, kinds};

kinds! {
    pub enum Wrong in wrong {
        UnknownKey { key: Excerpt },
        Misspelt { key: Excerpt, meant: String },
        NoList { key: String },
        NoText { key: String },
        NoLineId,
        BadNumber { line: Excerpt, key: String },
        BadDay { line: Excerpt },
        NothingSaid { line: Excerpt },
        BadRest,
        UnknownLine { line: Excerpt },
        SeveralItems { line: Excerpt },
        TooMuch { line: Excerpt, quantity: Decimal, ordered: Decimal },
        ParcelsDiffer { line: Excerpt, in_parcels: Decimal, shipped: Decimal },
        NoPartDeliveries { line: Excerpt },
    }
}
