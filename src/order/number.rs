//! Our own numbers for orders and files.

use serde::{Deserialize, Serialize};

use crate::base::language::Language;
use crate::base::say::Say;

/// An order's place in the queue. It rises in the order of commits and is never used twice.
pub type Seq = i64;

/// The number of a file's record.
pub type FileId = i64;

/// A seq within a sentence: "seq 4" to the operator, and "no. 4" to a clerk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QueueNumber(pub Seq);

impl Say for QueueNumber {
    fn say(&self, language: &Language) -> String {
        language.say("queue-number", &[("it", &self.0.to_string())])
    }
}
