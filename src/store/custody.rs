//! Whether this is the queue that its data folder knows, and whether it has gone back in time. If it has, its numbers
//! skip ahead, because the queue that it replaces may have given out the next ones.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::codec::{decode, encode};
use super::database::{Server, cells};
use super::forgotten::{Forgotten, Setback};
use super::note::{Note, Numbers};
use super::{Result, Store, StoreError, Tally, Transaction, counts, logbook, serials, sqlite};
use crate::base::calendar::Timestamp;
use crate::base::random;
use crate::order::life::State;
use crate::settings::Settings;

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
    /// Until a restore has made up for it.
    pub setback: Option<Setback>,
}

pub fn read(store: &mut Store) -> Result<Custody> {
    let found = store.select("SELECT state FROM custody", cells![], |mut row| decode(row.take()?))?.pop();
    Ok(found.unwrap_or_default())
}

fn write(transaction: &mut Transaction, custody: &Custody) -> Result<()> {
    transaction.execute("DELETE FROM custody", [cells![]])?;
    transaction.execute("INSERT INTO custody (state) VALUES ($1)", [cells![encode(custody)]])
}

/// For a queue that has just been copied to a server. A dump of it is then known when it is put back.
pub(super) fn note_server(transaction: &mut Transaction) -> Result<()> {
    let custody = Custody { server: transaction.database.server()?, ..read(transaction)? };
    write(transaction, &custody)
}

fn last_numbers(store: &mut Store) -> Result<Numbers> {
    Ok(Numbers { file_id: counts::of(store, Tally::LastFileId)?, seq: counts::of(store, Tally::LastSeq)? })
}

/// Takes the turn to admit files, and returns the numbers that the next ones are to follow.
pub fn begin_intake(transaction: &mut Transaction) -> Result<Numbers> {
    Ok(settle(transaction)?.last)
}

/// For a transaction that may draw numbers, before it locks any order. It takes the turn only if the queue has gone back.
pub fn begin_drawing(transaction: &mut Transaction) -> Result<()> {
    let (stored, noted, last) = (read(transaction)?, transaction.note()?, last_numbers(transaction)?);
    let server = transaction.database.server()?;
    if Signs::read(transaction, &stored, server.as_ref(), noted.as_ref(), last)?.has_gone_back {
        settle(transaction)?;
    }
    Ok(())
}

/// For a daemon's start and end. It brings the data folder's note up to date, and returns the queue's id.
pub fn take(store: &mut Store) -> Result<String> {
    let mut transaction = store.begin()?;
    let note = settle(&mut transaction)?;
    if transaction.note()?.as_ref() != Some(&note) {
        transaction.new_note = Some(note.clone());
    }
    transaction.commit()?;
    store.queue_id = Some(note.id.clone());
    Ok(note.id)
}

/// Fails as intake would, and changes nothing.
pub fn check(store: &mut Store) -> Result<()> {
    store.database.refuse_if_moved()?;
    let (stored, noted, last) = (read(store)?, store.note()?, last_numbers(store)?);
    check_against(store, &stored, noted.as_ref(), last)
}

fn check_against(store: &Store, stored: &Custody, noted: Option<&Note>, last: Numbers) -> Result<()> {
    let Some(note) = noted.filter(|note| note.is_binding() && note.id != stored.id) else { return Ok(()) };
    // A backup of an earlier release has no id, and a file does not come to lie in the data folder by chance.
    let is_put_back =
        note.url == store.url() && last.file_id > 0 && (stored.id.is_empty() || !store.is_shared());
    if is_put_back { Ok(()) } else { Err(note.missed_at(store.place(), store.is_shared())) }
}

/// Makes the queue that the settings name the data folder's own, whatever it had before, and returns its id.
pub fn adopt(settings: &Settings) -> Result<String> {
    if let Some(note) = Note::read(&settings.data_dir)? {
        Note { is_given_up: true, ..note }.write(&settings.data_dir)?;
    }
    let mut store = Store::create(settings)?;
    if !store.is_shared() {
        store.execute("DELETE FROM moved", [cells![]])?;
    }
    let is_another = store.note()?.is_some_and(|note| read(&mut store).is_ok_and(|own| own.id != note.id));
    let id = take(&mut store)?;
    if is_another {
        logbook::delete(&settings.data_dir, None)?;
    }
    let mut transaction = store.begin()?;
    set_setback(&mut transaction, None)?;
    transaction.commit().map(|()| id)
}

/// For a restore. A dump of an earlier release cannot be told from the queue itself, so there the operator is believed.
pub fn setback_to_make_up(store: &mut Store) -> Result<Setback> {
    let mut transaction = store.begin()?;
    let has_no_id = read(&mut transaction)?.id.is_empty();
    if has_no_id {
        counts::set(&mut transaction, Tally::WasBackup, 1)?;
    }
    settle(&mut transaction)?;
    let setback = read(&mut transaction)?.setback.ok_or(StoreError::Settings(
        "this queue has not gone back in time, so there is nothing to make up for; name a backup, or run `pg_restore` first".into(),
    ))?;
    transaction.commit().map(|()| setback)
}

pub fn set_setback(transaction: &mut Transaction, setback: Option<Setback>) -> Result<()> {
    transaction.take_intake_turn()?;
    let custody = read(transaction)?;
    write(transaction, &Custody { setback, ..custody })
}

/// How many unfinished orders wait in a `queue.db` that was never copied to this server.
pub fn orders_left_behind(store: &mut Store, data_dir: &Path) -> Result<i64> {
    let path = data_dir.join(sqlite::FILE_NAME);
    if !store.is_shared() || !path.exists() {
        return Ok(0);
    }
    let Ok(mut left) = Store::to_read(&path) else { return Ok(0) };
    let sql = "SELECT id, received_at FROM files ORDER BY id DESC LIMIT 1";
    let last_file =
        left.select(sql, cells![], |mut row| Ok((row.take::<i64>()?, row.take::<Timestamp>()?)))?.pop();
    let Some((id, at)) = last_file else { return Ok(0) };
    let here = store.select("SELECT received_at FROM files WHERE id = $1", cells![id], |mut row| {
        row.take::<Timestamp>()
    })?;
    let is_pruned_here = here.is_empty() && id <= counts::of(store, Tally::LastFileId)?;
    if here == [at] || is_pruned_here {
        return Ok(0);
    }
    State::ALL
        .into_iter()
        .filter(|state| !state.is_final())
        .map(|state| counts::of(&mut left, Tally::Orders(state)))
        .sum()
}

/// What shows of the queue's past.
struct Signs {
    is_copy: bool,
    has_gone_back: bool,
}

impl Signs {
    fn read(
        store: &mut Store,
        stored: &Custody,
        server: Option<&Server>,
        noted: Option<&Note>,
        last: Numbers,
    ) -> Result<Self> {
        let servers = stored.server.as_ref().zip(server);
        let is_copy = counts::of(store, Tally::WasBackup)? > 0
            || servers.is_some_and(|(then, now)| then.schema != now.schema);
        let has_failed_over = servers.is_some_and(|(then, now)| then.timeline != now.timeline);
        let is_behind_note = noted.is_some_and(|note| note.last.file_id > last.file_id);
        Ok(Self { is_copy, has_gone_back: is_copy || has_failed_over || is_behind_note })
    }
}

/// Returns the note that is now true of the queue.
fn settle(transaction: &mut Transaction) -> Result<Note> {
    transaction.take_intake_turn()?;
    let stored = read(transaction)?;
    let noted = transaction.note()?;
    let mut last = last_numbers(transaction)?;
    check_against(transaction, &stored, noted.as_ref(), last)?;
    let mut custody = Custody { server: transaction.database.server()?, ..stored.clone() };
    if stored.id.is_empty() {
        custody.since = transaction.now()?;
    }

    let Signs { is_copy, has_gone_back } =
        Signs::read(transaction, &stored, custody.server.as_ref(), noted.as_ref(), last)?;
    let noted_last = noted.as_ref().map(|note| note.last).unwrap_or_default();
    custody.id = id_for(&stored.id, noted.as_ref(), is_copy, transaction.is_shared());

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
    let mut setback = match custody.setback {
        Some(earlier) if earlier.has_forgotten => earlier,
        _ => Setback { last, last_file_at, caught_up_to: Timestamp::default(), has_forgotten: false },
    };
    let forgotten = Forgotten::since(transaction, &setback)?;
    setback.has_forgotten = !forgotten.is_empty();
    custody.setback = Some(setback);
    let used = last.max(noted).max(forgotten.last_numbers());

    let age_ms = (transaction.now()?.0 - last_file_at.0).max(0);
    let skip = SHORTEST_SKIP + age_ms * NUMBERS_A_SECOND / 1000;
    let next = Numbers { file_id: used.file_id + skip, seq: used.seq + skip };
    counts::set(transaction, Tally::LastFileId, next.file_id)?;
    counts::set(transaction, Tally::LastSeq, next.seq)?;
    counts::set(transaction, Tally::WasBackup, 0)?;
    serials::skip_ahead(transaction, next.seq - last.seq)?;
    tracing::warn!(
        "the queue was restored, copied or failed over, so seqs go on after {} and none is given out twice",
        next.seq
    );
    Ok(next)
}
