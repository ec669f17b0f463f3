//! A file on its way through the flowchart.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::base::say::Wording;
use crate::document::{Member, Reading, Shape, Syntax, salvage};
use crate::order::Order;
use crate::order::change::Means;
use crate::order::compare::identity::{self, Digest128, Identity};
use crate::order::queued::{FileId, Mention};
use crate::settings::Source;
use crate::store::logbook::ByHand;
use crate::store::{Sha256, Whereabouts};

/// No order with a longer id is ever queued.
const LONGEST_ID_BYTES: usize = 800;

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
    pub options: IntakeOptions,
}

/// What is asked for a file that comes by hand or by a post.
#[derive(Clone, Copy, Default)]
pub struct IntakeOptions {
    pub on_conflict: OnConflict,
    /// Whether the sound orders are to be queued even if others are not.
    pub partial: bool,
    /// Whether its sender waits for the outcome, and so needs no receipt.
    pub is_answered_at_once: bool,
}

impl IntakeOptions {
    /// `None` if the first two are both asked for.
    pub fn of(replace: bool, as_new: bool, partial: bool) -> Option<Self> {
        let on_conflict = match (replace, as_new) {
            (true, true) => return None,
            (true, false) => OnConflict::Replace,
            (false, true) => OnConflict::QueueAsNew,
            (false, false) => OnConflict::AsTheSourceSays,
        };
        Some(Self { on_conflict, partial, is_answered_at_once: false })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum OnConflict {
    #[default]
    AsTheSourceSays,
    Replace,
    QueueAsNew,
}

/// How an order is known, and what it says.
pub struct Digests {
    pub identity: Identity,
    pub fingerprint: Digest128,
    pub likeness: i64,
    pub names_buyer: bool,
    /// `None` if its format has no tests, but only orders that ask to be looked at.
    pub is_test: Option<bool>,
}

impl Digests {
    fn of(source: &Source, format: &str, order: &Order) -> Self {
        Self {
            is_test: source.reader.has_tests(format).then_some(order.test),
            identity: Identity::of(&source.name, order),
            fingerprint: identity::fingerprint(order),
            likeness: identity::likeness(order),
            names_buyer: order.customer_id.is_some() || order.customer_name.is_some(),
        }
    }
}

/// What a file with errors is about.
pub struct Salvaged {
    pub mentions: Vec<Mention>,
    /// All its orders, or none if there is no telling when it has been mended.
    pub orders: Vec<Digests>,
    /// The orders themselves, if only rules stand against them. A value that cannot be read may be just what
    /// the sender has changed, so then there is no comparing them with earlier ones.
    pub to_compare: Vec<Order>,
}

impl Salvaged {
    fn of(source: &Source, format: &str, content: &Content) -> Self {
        let found = salvage(&source.reader, &content.bytes);
        let can_be_awaited = found.is_complete
            && found
                .orders
                .iter()
                .all(|order| order.id.as_ref().is_some_and(|id| id.len() <= LONGEST_ID_BYTES));
        let awaited = found.orders.iter().filter(|_| can_be_awaited);
        Self {
            orders: awaited.map(|order| Digests::of(source, format, order)).collect(),
            mentions: Mention::of_all(&found.orders),
            to_compare: if found.was_all_read && can_be_awaited { found.orders } else { Vec::new() },
        }
    }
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
    /// Of its source's tables, before it was read.
    pub tables_version: (i64, i64),
    pub(super) on_conflict: OnConflict,
    /// Whether what is sound in it is taken even if the rest is refused.
    pub(super) is_partial: bool,
    /// One for each order. Of a file with errors, only the orders that could still be taken are kept.
    pub(super) digests: Vec<Digests>,
    /// By their index among the changes, those that could stand as orders.
    pub(super) whole_changes: BTreeMap<usize, Digests>,
    /// Of a container.
    pub(super) members: Vec<Arrival>,
    /// Why the orders that are to start on hold are so.
    pub(super) held_by_shop: HashMap<Identity, Wording>,
    pub(super) wants_receipt: bool,
    pub(super) refused: Option<Box<Salvaged>>,
}

impl Arrival {
    pub fn new(file: ReceivedFile, mut reading: Reading) -> Self {
        let ReceivedFile { source, name, size, content, options } = file;
        let of_member = |Member { name: own, bytes, reading }| {
            let name = if own.is_empty() { name.strip_suffix(".gz").unwrap_or(&name).into() } else { own };
            let (source, size, content) = (source.clone(), Vec::len(&bytes) as u64, Ok(Content::new(bytes)));
            Self::new(ReceivedFile { source, name, size, content, options }, reading)
        };
        let members: Vec<_> = std::mem::take(&mut reading.members).into_iter().map(of_member).collect();
        // An order must not ship because the cancellation of another one failed.
        let is_partial = options.partial || source.reader.is_partial || reading.orders.is_empty();
        if is_partial {
            reading.keep_sound_orders();
        } else if !reading.is_valid() {
            reading.orders.clear();
            reading.changes.clear();
        }
        let digests_of = |order| Digests::of(&source, &reading.format, order);
        let whole_changes =
            reading.changes.iter().enumerate().filter(|(_, (change, _))| change.means == Means::Whole);
        let with_errors = content.as_ref().ok().filter(|_| !reading.is_valid() && !reading.is_container);
        let statuses = reading.statuses.iter();
        Self {
            digests: reading.orders.iter().map(digests_of).collect(),
            whole_changes: whole_changes
                .map(|(index, (change, _))| (index, digests_of(&change.order)))
                .collect(),
            refused: with_errors.map(|content| Salvaged::of(&source, &reading.format, content).into()),
            held_by_shop: statuses
                .map(|status| (Identity::of(&source.name, &status.order), status.why.clone()))
                .collect(),
            // Each member is answered in its own format.
            wants_receipt: source.answering.receipts && !options.is_answered_at_once && members.is_empty(),
            members,
            source,
            name,
            size,
            content: content.ok(),
            reading,
            whereabouts: None,
            sighting: None,
            replay_of: None,
            tables_version: Default::default(),
            on_conflict: options.on_conflict,
            is_partial,
        }
    }

    /// Whether this is a whole XML document that starts with another, of this size and digest. In any other
    /// syntax, what follows may be more orders.
    pub fn has_only_grown(&self, size: u64, sha256: Option<Sha256>) -> bool {
        let start = self.bytes().and_then(|bytes| bytes.get(..size as usize));
        (self.reading.syntax, self.reading.shape, self.reading.is_container)
            == (Syntax::Xml, Shape::Whole, false)
            && start.is_some_and(|start| {
                Some(Sha256::of(start)) == sha256
                    && self.source.reader.read_unchecked(start).shape == Shape::Whole
            })
    }

    pub(super) fn is_replacing(&self) -> bool {
        self.on_conflict == OnConflict::Replace
    }

    /// Its members at any depth, each before its container, and then itself.
    pub(super) fn with_members(&self) -> Vec<&Self> {
        self.members.iter().flat_map(Self::with_members).chain([self]).collect()
    }

    /// The file's orders are numbered first, and then its changes.
    pub(super) fn order(&self, number: usize) -> (&Order, &Digests) {
        match number.checked_sub(self.digests.len()) {
            None => (&self.reading.orders[number], &self.digests[number]),
            Some(index) => (&self.reading.changes[index].0.order, &self.whole_changes[&index]),
        }
    }

    pub(super) fn by_hand(&self) -> Option<ByHand> {
        self.whereabouts.is_none().then(|| ByHand {
            replay_of: self.replay_of,
            replace: self.is_replacing(),
            as_new: self.on_conflict == OnConflict::QueueAsNew,
            partial: self.is_partial,
        })
    }

    pub(super) fn mentions(&self) -> Vec<Mention> {
        let changed = self.reading.changes.iter().map(|(change, _)| &change.order);
        match &self.refused {
            Some(refused) => refused.mentions.clone(),
            None => Mention::of_all(self.reading.orders.iter().chain(changed)),
        }
    }

    pub fn sha256(&self) -> Option<Sha256> {
        self.content.as_ref().map(|content| content.sha256)
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        self.content.as_ref().map(|content| &content.bytes[..])
    }
}
