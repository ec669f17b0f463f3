//! A file on its way through the flowchart.

use std::sync::Arc;

use crate::document::{Reading, Shape};
use crate::order::identity::{self, Digest128, Identity};
use crate::order::queued::FileId;
use crate::settings::Source;
use crate::store::{Sha256, Whereabouts};

pub struct Content {
    pub bytes: Vec<u8>,
    pub sha256: Sha256,
}

impl Content {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { sha256: Sha256::of(&bytes), bytes }
    }
}

/// A file before it is read.
pub struct ReceivedFile {
    pub source: Arc<Source>,
    pub name: String,
    pub size: u64,
    /// Its bytes, or the refusal of a file whose bytes were not even taken.
    pub content: Result<Content, Box<Reading>>,
}

/// How an order is known, and what it says.
pub struct Digests {
    pub identity: Identity,
    pub fingerprint: Digest128,
}

/// A file that has been read and validated.
pub struct Arrival {
    pub source: Arc<Source>,
    pub name: String,
    pub size: u64,
    /// `None` if it was refused unread.
    pub content: Option<Content>,
    pub reading: Reading,
    /// Where it lies, if it came through a drop folder.
    pub whereabouts: Option<Whereabouts>,
    /// Tells two daemons that they saw the same file.
    pub sighting: Option<Sha256>,
    pub replay_of: Option<FileId>,
    /// One for each order, if the file is valid.
    pub(super) digests: Vec<Digests>,
}

impl Arrival {
    pub fn new(file: ReceivedFile, reading: Reading) -> Self {
        let ReceivedFile { source, name, size, content } = file;
        let orders = if reading.is_valid() { &reading.orders[..] } else { &[] };
        let digests = orders.iter().map(|order| Digests {
            identity: Identity::of(&source.name, order),
            fingerprint: identity::fingerprint(order),
        });
        Self {
            digests: digests.collect(),
            source,
            name,
            size,
            content: content.ok(),
            reading,
            whereabouts: None,
            sighting: None,
            replay_of: None,
        }
    }

    /// Whether this is a whole document that starts with another, of this size and digest.
    pub fn has_only_grown(&self, size: u64, sha256: Option<Sha256>) -> bool {
        let start = self.bytes().and_then(|bytes| bytes.get(..size as usize));
        self.reading.shape == Shape::Whole
            && start.is_some_and(|start| {
                Some(Sha256::of(start)) == sha256
                    && self.source.reader.read_unchecked(start).shape == Shape::Whole
            })
    }

    pub fn sha256(&self) -> Option<Sha256> {
        self.content.as_ref().map(|content| content.sha256)
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        self.content.as_ref().map(|content| &content.bytes[..])
    }
}
