//! A change or a cancellation.

use serde::{Deserialize, Serialize};

use crate::base::language::Language;
use crate::base::say::Say;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Change,
    Cancellation,
}

impl ChangeKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Change => "change",
            Self::Cancellation => "cancellation",
        }
    }
}

impl Say for ChangeKind {
    fn say(&self, language: &Language) -> String {
        language.word("noun", self.as_str())
    }
}
