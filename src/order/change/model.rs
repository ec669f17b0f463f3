//! A sender's change or cancellation.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{ChangeKind, Doubt, stored_doubts};
use crate::order::Order;
use crate::order::compare::identity::{self, Digest128, Identity};

/// How the document's contents are to be understood.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Means {
    /// It is the whole new order.
    #[default]
    Whole,
    /// What it gives takes the place of what the order has, line by line. The rest stays.
    Merge,
    /// As a merge, but its quantities are added to the order's.
    Difference,
    Cancellation,
}

/// This is stored as JSON, beside its order, so fields may be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OrderChange {
    pub means: Means,
    /// What the document says. Its `id` is that of the order to be changed.
    #[serde(skip)]
    pub order: Order,
    pub sequence: Option<u64>,
    /// The number under which later changes may refer to the order.
    pub new_id: Option<String>,
    /// The ids of the lines that it takes out. They are not among its order's lines.
    pub removed: BTreeSet<String>,
    /// The ids of the lines that it calls new, and of those that it calls revised or unchanged.
    pub added: BTreeSet<String>,
    pub kept: BTreeSet<String>,
    /// Whether a line that it leaves out could be meant to go.
    pub has_unsure_omissions: bool,
    /// Why a person must look at it, whatever the order is like.
    #[serde(deserialize_with = "stored_doubts")]
    pub doubts: Vec<Doubt>,
    /// Whether it came when its order was done, and only agreed to what had been promised or shipped.
    pub only_agrees: bool,
}

impl Means {
    pub fn goes_by_lines(self) -> bool {
        matches!(self, Self::Merge | Self::Difference)
    }

    pub fn kind(self) -> ChangeKind {
        if self == Self::Cancellation { ChangeKind::Cancellation } else { ChangeKind::Change }
    }
}

impl OrderChange {
    pub fn whole(order: Order) -> Self {
        Self { order, ..Self::default() }
    }

    pub fn kind(&self) -> ChangeKind {
        self.means.kind()
    }

    /// By which later changes may refer to the order.
    pub fn new_identity(&self, source: &str) -> Option<Identity> {
        Some(Identity { order_id: self.new_id.clone()?, ..Identity::of(source, &self.order) })
    }

    /// Takes the sender's number for the change, as it was written.
    pub fn number(&mut self, written: &str) {
        self.sequence = written.parse().ok();
        if self.sequence.is_none() && !written.is_empty() {
            self.doubts.push(Doubt::BadSequence);
        }
    }

    /// By which it is known when it comes again. This is stored.
    pub fn digest(&self) -> Digest128 {
        let Self { means, sequence, new_id, removed, .. } = self;
        let facts = serde_json::to_vec(&(means, sequence, new_id, removed)).expect("these have no keys");
        identity::digest_of(&[&identity::composed_fingerprint(&self.order)[..], &facts].concat())
    }
}
