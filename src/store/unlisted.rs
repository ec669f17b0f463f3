//! What one connection remembers of the accepted files that are not yet listed by their digests.

use foldhash::HashSet;

use super::receipt::Sha256;
use crate::order::queued::FileId;

type StartOfDigest = [u8; 8];

/// It has every accepted file with an id in `after + 1..=up_to`, some of which may be listed by now.
#[derive(Default)]
pub struct Unlisted {
    digests: HashSet<StartOfDigest>,
    after: FileId,
    up_to: FileId,
}

impl Unlisted {
    /// Given the last id that is listed and the last there is, returns the id after which files must be read.
    pub fn keep_what_holds(&mut self, listed: FileId, last: FileId) -> FileId {
        // As after a switch to a standby that lagged.
        let has_gone_back = listed < self.after || last < self.up_to;
        if listed >= self.up_to || has_gone_back {
            *self = Self { digests: HashSet::default(), after: listed, up_to: listed };
        }
        self.up_to
    }

    pub fn extend_to(&mut self, last: FileId, digests: Vec<StartOfDigest>) {
        self.digests.extend(digests);
        self.up_to = last;
    }

    pub fn count(&self) -> usize {
        self.digests.len()
    }

    pub fn may_have(&self, sha256: &Sha256) -> bool {
        self.digests.contains(&sha256.0[..size_of::<StartOfDigest>()])
    }
}
