//! Whether this is the queue that its data folder knows, and whether it has gone back in time. If it has, its numbers
//! skip ahead, because the queue that it replaces may have given out the next ones.

use serde::{Deserialize, Serialize};

use super::codec::{decode, encode};
use super::database::{Server, cells};
use super::note::{Note, Numbers};
use super::{Result, Store, Tally, Transaction, counts};
use crate::base::calendar::Timestamp;
use crate::base::random;

/// A skip is this long, and longer by the rate below for the time since the queue's last file. So the same backup lands
/// further ahead each time that it is restored, also where nothing is left that tells of the time before.
const SHORTEST_SKIP: i64 = 1_000_000;
const NUMBERS_A_SECOND: i64 = 100;

/// Stored as JSON, so fields may be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Custody {
    /// A copy that is started elsewhere gets another.
    id: String,
    /// When it got its first id.
    pub since: Timestamp,
    server: Option<Server>,
}

pub fn read(store: &mut Store) -> Result<Custody> {
    let found = store.select("SELECT state FROM custody", cells![], |mut row| decode(row.take()?))?.pop();
    Ok(found.unwrap_or_default())
}

fn write(transaction: &mut Transaction, custody: &Custody) -> Result<()> {
    transaction.execute("DELETE FROM custody", [cells![]])?;
    transaction.execute("INSERT INTO custody (state) VALUES ($1)", [cells![encode(custody)]])
}

fn last_numbers(store: &mut Store) -> Result<Numbers> {
    Ok(Numbers { file_id: counts::of(store, Tally::LastFileId)?, seq: counts::of(store, Tally::LastSeq)? })
}

/// Takes the turn to admit files, and returns the numbers that the next ones are to follow.
pub fn begin_intake(transaction: &mut Transaction) -> Result<Numbers> {
    Ok(settle(transaction)?.last)
}

/// For a daemon's start and end. It brings the data folder's note up to date, and returns the queue's id.
pub fn take(store: &mut Store) -> Result<String> {
    let mut transaction = store.begin()?;
    let note = settle(&mut transaction)?;
    if transaction.note()?.as_ref() != Some(&note) {
        transaction.new_note = Some(note.clone());
    }
    transaction.commit().map(|()| note.id)
}

/// Returns the note that is now true of the queue.
fn settle(transaction: &mut Transaction) -> Result<Note> {
    transaction.take_intake_turn()?;
    let stored = read(transaction)?;
    let noted = transaction.note()?;
    let mut last = last_numbers(transaction)?;
    let mut custody = Custody { server: transaction.database.server()?, ..stored.clone() };
    if stored.id.is_empty() {
        custody.since = transaction.now()?;
    }

    let servers = stored.server.as_ref().zip(custody.server.as_ref());
    let is_copy = counts::of(transaction, Tally::WasBackup)? > 0
        || servers.is_some_and(|(then, now)| then.schema != now.schema);
    let has_failed_over = servers.is_some_and(|(then, now)| then.timeline != now.timeline);
    let noted_last = noted.as_ref().map(|note| note.last).unwrap_or_default();
    custody.id = id_for(&stored.id, noted.as_ref(), is_copy, transaction.is_shared());
    let has_gone_back = is_copy || has_failed_over || noted_last.file_id > last.file_id;
    if has_gone_back {
        last = skip_ahead(transaction, &mut custody, last, noted_last)?;
    }
    if custody != stored {
        write(transaction, &custody)?;
    }

    let note = Note { id: custody.id, url: transaction.url(), last, is_given_up: false };
    let is_noted =
        noted.is_some_and(|noted| noted.is_binding() && (&noted.id, &noted.url) == (&note.id, &note.url));
    if has_gone_back || !is_noted {
        transaction.new_note = Some(note.clone());
    }
    Ok(note)
}

/// A backup keeps its id only in the data folder that it came from.
fn id_for(stored: &str, noted: Option<&Note>, is_copy: bool, is_shared: bool) -> String {
    match noted {
        Some(note) if note.id == stored => note.id.clone(),
        Some(note) if !note.is_given_up && (stored.is_empty() || !is_shared) => note.id.clone(),
        _ if is_copy || stored.is_empty() => random::token(),
        _ => stored.into(),
    }
}

fn skip_ahead(
    transaction: &mut Transaction,
    custody: &mut Custody,
    last: Numbers,
    noted: Numbers,
) -> Result<Numbers> {
    let sql = "SELECT received_at FROM files ORDER BY id DESC LIMIT 1";
    let last_file_at =
        transaction.select(sql, cells![], |mut row| row.take())?.pop().unwrap_or(custody.since);
    let used = last.max(noted);

    let age_ms = (transaction.now()?.0 - last_file_at.0).max(0);
    let skip = SHORTEST_SKIP + age_ms * NUMBERS_A_SECOND / 1000;
    let next = Numbers { file_id: used.file_id + skip, seq: used.seq + skip };
    counts::set(transaction, Tally::LastFileId, next.file_id)?;
    counts::set(transaction, Tally::LastSeq, next.seq)?;
    counts::set(transaction, Tally::WasBackup, 0)?;
    tracing::warn!(
        "the queue was restored, copied or failed over, so seqs go on after {} and none is given out twice",
        next.seq
    );
    Ok(next)
}
