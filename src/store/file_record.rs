//! The record of a file and its outcome.

use std::path::PathBuf;

use serde::{Deserialize, Serialize, Serializer};

use crate::base::calendar::Timestamp;
use crate::base::say::as_words_if_any;
use crate::base::text::hex;
use crate::order::check::finding::Finding;
use crate::order::queued::{FileId, Mention, Seq};
use crate::order::reason::Reason;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    clap::ValueEnum,
    utoipa::ToSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Accepted,
    Duplicate,
    Rejected,
}

impl Outcome {
    pub const ALL: [Self; 3] = [Self::Accepted, Self::Duplicate, Self::Rejected];

    pub fn as_str(self) -> &'static str {
        ["accepted", "duplicate", "rejected"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sha256(pub [u8; 32]);

impl Sha256 {
    pub fn of(bytes: &[u8]) -> Self {
        Self(<sha2::Sha256 as sha2::Digest>::digest(bytes).into())
    }
}

impl Serialize for Sha256 {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&hex(&self.0))
    }
}

/// The record of one file and its outcome.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
#[schema(as = Receipt)]
pub struct FileRecord {
    #[schema(value_type = i64)]
    pub id: FileId,
    pub name: String,
    pub source: String,
    pub outcome: Outcome,
    /// `None` if the file was never read.
    #[schema(value_type = Option<String>)]
    pub sha256: Option<Sha256>,
    pub size: u64,
    #[schema(value_type = String, format = DateTime)]
    pub received_at: Timestamp,
    /// The orders in it, also those that an earlier file had brought.
    #[schema(value_type = Vec<i64>)]
    pub orders: Vec<Seq>,
    /// The first 1000 orders that it is about, as far as it could be read.
    pub mentions: Vec<Mention>,
    pub findings: Vec<Finding>,
    /// The archive, mail or PDF that it came in.
    #[schema(value_type = Option<i64>)]
    pub part_of: Option<FileId>,
    /// The file that this one replays or corrects.
    #[schema(value_type = Option<i64>)]
    pub replay_of: Option<FileId>,
    /// The file that dealt with this rejection by replaying or correcting it.
    #[schema(value_type = Option<i64>)]
    pub replayed_as: Option<FileId>,
    /// How a rejection was dealt with.
    #[serde(serialize_with = "as_words_if_any")]
    #[schema(value_type = Option<String>)]
    pub resolution: Option<Reason>,
    /// Where it is to be moved, below the archive or the folder of rejected files.
    #[serde(skip)]
    pub shelf: Option<PathBuf>,
}

impl FileRecord {
    pub fn first_error(&self) -> Option<&str> {
        self.first_error_finding().map(|finding| finding.message.as_str())
    }

    pub fn first_error_finding(&self) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.is_error())
    }

    pub fn is_open_rejection(&self) -> bool {
        self.outcome == Outcome::Rejected && self.resolution.is_none()
    }
}

/// Where a file lies until it is moved.
#[derive(Clone, Debug, PartialEq)]
pub struct Whereabouts {
    /// Below the drop folder.
    pub path: PathBuf,
    /// The drop folder's inode, which tells one daemon's folder from another's.
    pub folder: u64,
}
