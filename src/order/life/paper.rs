//! What the desk keeps with an order. None of it moves the order. It is stored, so fields may be added but never changed.

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;

/// A remark of our own, which never reaches the sender.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct DeskNote {
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    pub by: String,
    pub text: String,
}

/// The printing of an order's packing slip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Printed {
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    pub by: String,
    /// The revision that the slip shows.
    pub revision: u32,
}
