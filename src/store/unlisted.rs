//! What one connection remembers of the accepted files that are not yet listed by their digests.

use foldhash::HashSet;

use super::file_record::Sha256;
use crate::order::queued::FileId;

type StartOfDigest = [u8; 8];

/// It has each accepted file up to the id `up_to` that is not listed, and perhaps some that are listed by now.
#[derive(Default)]
pub struct Unlisted {
    digests: HashSet<StartOfDigest>,
    up_to: FileId,
    session: u64,
}

impl Unlisted {
    /// Given the last id that is listed, returns the id after which files must be read.
    pub fn keep_what_holds(&mut self, session: u64, listed: FileId) -> FileId {
        // A new session may have reached a restored server, where the same ids are other files'.
        if listed >= self.up_to || session != self.session {
            *self = Self { digests: HashSet::default(), up_to: listed, session };
        }
        self.up_to
    }

    pub fn extend_to(&mut self, last: FileId, digests: Vec<StartOfDigest>) {
        self.digests.extend(digests);
        self.up_to = last;
    }

    pub fn digests_held(&self) -> usize {
        self.digests.len()
    }

    pub fn may_have(&self, sha256: &Sha256) -> bool {
        self.digests.contains(&sha256.0[..size_of::<StartOfDigest>()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_read_holds_until_all_is_listed_or_the_session_is_another() {
        let read_on_after = |session, listed| {
            let mut unlisted = Unlisted::default();
            unlisted.keep_what_holds(1, 10);
            unlisted.extend_to(20, vec![[7; 8]]);
            (unlisted.keep_what_holds(session, listed), unlisted.may_have(&Sha256([7; 32])))
        };
        assert_eq!(read_on_after(1, 15), (20, true));
        assert_eq!(read_on_after(1, 25), (25, false));
        assert_eq!(read_on_after(2, 10), (10, false));
    }
}
