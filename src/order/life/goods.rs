//! What an order's progress keeps of its goods. It is stored, so fields may be added but never changed.

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;
use crate::order::answer::Says;
use crate::order::number::Seq;
use crate::order::shipment::Portion;

/// All that is promised, once this stage has had its say.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Promised {
    pub stage: String,
    pub portions: Vec<Portion>,
}

/// Where a back order comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remainder {
    /// The order whose shipment was short.
    pub previous: Seq,
    /// How many orders come before it, back to the sender's own.
    pub depth: u32,
    /// The stage at which it starts.
    pub restart_at: String,
    /// What the previous order had promised of it. `None` once it has been changed.
    pub promised: Option<Vec<Portion>>,
}

/// An answer that the sender should have had, and that its format cannot give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Untold {
    pub what: Says,
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
}
