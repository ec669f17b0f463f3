//! Comparing like with like. More may be read of a file today than when it came, or a mapping or a
//! table may have been mended. So a resend is held against today's reading of the earlier file.

use std::collections::{HashMap, HashSet};

use crate::document::Reader;
use crate::order::Order;
use crate::order::compare::identity::{self, Digest128};
use crate::order::queued::FileId;
use crate::store::{self, Store};

/// For the files of one source.
pub struct Rereading<'r> {
    reader: &'r Reader,
    /// Of the orders in each file that has been read again.
    fingerprints: HashMap<FileId, HashSet<Digest128>>,
    /// Only one file's orders are kept, since files can be large.
    last: Option<(FileId, Vec<Order>)>,
}

impl<'r> Rereading<'r> {
    pub fn new(reader: &'r Reader) -> Self {
        Self { reader, fingerprints: HashMap::new(), last: None }
    }

    pub fn orders_in(&mut self, store: &mut Store, file: FileId) -> store::Result<&[Order]> {
        if self.last.as_ref().is_none_or(|(last, _)| *last != file) {
            self.last = None;
            let bytes = store::originals::get(store, file)?.unwrap_or_default();
            self.last = Some((file, self.reader.read_unchecked(&bytes).into_orders()));
        }
        Ok(self.last.as_ref().map_or(&[], |(_, orders)| orders))
    }

    /// Whether `file`, as it is read today, has an order with this composed fingerprint.
    pub fn finds(&mut self, store: &mut Store, file: FileId, fingerprint: &Digest128) -> store::Result<bool> {
        if !self.fingerprints.contains_key(&file) {
            let fingerprints =
                self.orders_in(store, file)?.iter().map(identity::composed_fingerprint).collect();
            self.fingerprints.insert(file, fingerprints);
        }
        Ok(self.fingerprints[&file].contains(fingerprint))
    }
}
