//! Receipts, original bytes, and the moves that are still owed.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize, Serializer};

use super::codec::{decode, encode};
use super::database::{Conditions, Row, cells};
use super::tables::{FILES, ORIGINALS, PENDING_MOVES};
use super::{Result, Store, StoreError, Tally, Transaction};
use crate::base::calendar::Timestamp;
use crate::base::text::hex;
use crate::order::finding::Finding;
use crate::order::queued::{FileId, Seq};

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
pub struct Receipt {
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
    pub findings: Vec<Finding>,
    /// The file that this one replays or corrects.
    #[schema(value_type = Option<i64>)]
    pub replay_of: Option<FileId>,
    /// The file that dealt with this rejection by replaying or correcting it.
    #[schema(value_type = Option<i64>)]
    pub replayed_as: Option<FileId>,
    /// How a rejection was dealt with.
    pub resolution: Option<String>,
    /// Where it is to be moved, below the archive or the folder of rejected files.
    #[serde(skip)]
    pub shelf: Option<PathBuf>,
}

impl Receipt {
    pub fn first_error(&self) -> Option<&str> {
        self.findings.iter().find(|finding| finding.is_error()).map(|finding| finding.message.as_str())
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

pub struct NewFile<'a> {
    pub receipt: &'a Receipt,
    pub bytes: Option<&'a [u8]>,
    pub whereabouts: Option<&'a Whereabouts>,
    pub sighting: Option<&'a Sha256>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PendingMove {
    pub receipt: Receipt,
    pub whereabouts: Whereabouts,
}

#[derive(Clone, Default)]
pub struct FileQuery {
    pub outcome: Option<Outcome>,
    pub only_open: bool,
    /// Part of the name, in any letter case.
    pub name: Option<String>,
    /// The page starts after this id, or before it if `newest_first`.
    pub cursor: Option<FileId>,
    pub newest_first: bool,
    pub limit: usize,
}

fn path_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}

fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

fn receipt(row: &mut Row) -> Result<Receipt> {
    let (id, source, name, outcome): (_, _, _, &str) = (row.take()?, row.take()?, row.take()?, row.take()?);
    let outcome = Outcome::ALL.into_iter().find(|known| known.as_str() == outcome);
    let receipt = Receipt {
        id,
        source,
        name,
        outcome: outcome.ok_or_else(|| StoreError::Damaged(format!("the outcome of file {id}")))?,
        sha256: row.take::<Option<_>>()?.map(Sha256),
        size: row.take::<i64>()?.unsigned_abs(),
        received_at: row.take()?,
        orders: decode(row.take()?)?,
        findings: decode(row.take()?)?,
        shelf: row.take::<Option<_>>()?.map(path_of),
        replay_of: row.take()?,
        replayed_as: row.take()?,
        resolution: row.take()?,
    };
    row.take::<Option<&[u8]>>().map(|_sighting| receipt)
}

impl Store {
    pub fn files(&mut self, query: &FileQuery) -> Result<Vec<Receipt>> {
        let (beyond, direction) = if query.newest_first { ("id < ?", "DESC") } else { ("id > ?", "ASC") };
        let mut conditions = Conditions::default();
        conditions.add(beyond, query.cursor);
        // Spelled out, because a partial index is not used for a parameter.
        if let Some(outcome) = query.outcome {
            conditions.add_if(true, &format!("outcome = '{}'", outcome.as_str()));
        }
        conditions.add_if(query.only_open, "outcome = 'rejected' AND resolution IS NULL");
        let find = self.database.dialect().find;
        conditions.add(
            &format!("{find}(lower(name), lower(?)) > 0"),
            query.name.as_deref().map(|name| name.replace('\0', "")),
        );
        let sql = format!(
            "SELECT {} FROM files {} ORDER BY id {direction} LIMIT {}",
            FILES.columns,
            conditions.sql(),
            query.limit
        );
        self.select(&sql, conditions.parameters, |mut row| receipt(&mut row))
    }

    /// The files, and the cursor of the next page if there is one.
    pub fn page_of_files(&mut self, query: FileQuery) -> Result<(Vec<Receipt>, Option<FileId>)> {
        let mut files = self.files(&FileQuery { limit: query.limit + 1, ..query })?;
        let has_more = files.split_off(query.limit.min(files.len())).len() == 1;
        let next = files.last().filter(|_| has_more).map(|last| last.id);
        Ok((files, next))
    }

    pub fn for_each_file<E: From<StoreError>>(
        &mut self,
        query: FileQuery,
        mut each: impl FnMut(Receipt) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut query = FileQuery { limit: 200, ..query };
        loop {
            let page = self.files(&query)?;
            let Some(last) = page.last() else { return Ok(()) };
            query.cursor = Some(last.id);
            page.into_iter().try_for_each(&mut each)?;
        }
    }

    pub fn file(&mut self, id: FileId) -> Result<Option<Receipt>> {
        let sql = format!("SELECT {} FROM files WHERE id = $1", FILES.columns);
        Ok(self.select(&sql, cells![id], |mut row| receipt(&mut row))?.pop())
    }

    pub fn original(&mut self, id: FileId) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT bytes FROM originals WHERE file_id = $1";
        Ok(self.select(sql, cells![id], |mut row| row.take().map(<[u8]>::to_vec))?.pop())
    }

    pub fn pending_moves(&mut self) -> Result<Vec<PendingMove>> {
        let sql = format!(
            "SELECT {}, path, folder FROM pending_moves JOIN files ON id = file_id ORDER BY file_id",
            FILES.columns
        );
        self.select(&sql, cells![], |mut row| {
            let receipt = receipt(&mut row)?;
            let whereabouts =
                Whereabouts { path: path_of(row.take()?), folder: row.take::<i64>()?.cast_unsigned() };
            Ok(PendingMove { receipt, whereabouts })
        })
    }
}

impl Transaction<'_> {
    /// Takes the turn to admit files. Turns follow one another, so numbers become visible in rising order.
    pub fn take_intake_turn(&mut self) -> Result<()> {
        self.database.dialect().lock_intake.map_or(Ok(()), |lock| self.execute(lock, [cells![]]))
    }

    /// Takes that turn, and returns the last file id and the last seq given out.
    pub fn start_admitting(&mut self) -> Result<(FileId, Seq)> {
        self.take_intake_turn()?;
        Ok((self.tally(Tally::LastFileId)?, self.tally(Tally::LastSeq)?))
    }

    /// For each file, the receipt of that very sighting, or else the last whose move is owed from that
    /// place; and whether it is of the sighting.
    pub fn receipts_from_same(
        &mut self,
        files: &[(&Sha256, &Whereabouts)],
    ) -> Result<Vec<Option<(Receipt, bool)>>> {
        let columns = FILES.columns;
        let sql = format!(
            "SELECT {columns}, CAST(1 AS bigint) AS is_sighting FROM files WHERE sighting = $1 UNION ALL \
             SELECT {columns}, 0 FROM pending_moves JOIN files ON id = file_id WHERE path = $2 AND folder = $3 \
             ORDER BY is_sighting DESC, id DESC"
        );
        let sets = files.iter().map(|(sighting, Whereabouts { path, folder })| {
            cells![&sighting.0[..], path_bytes(path), folder.cast_signed()]
        });
        self.look_up(&sql, sets, |mut row| Ok((receipt(&mut row)?, row.take::<i64>()? == 1)))
    }

    /// For each shelf, whether a receipt has it, which another daemon may not have reached yet.
    pub fn are_shelves_taken(&mut self, shelves: &[Option<&Path>]) -> Result<Vec<bool>> {
        let sets = shelves.iter().map(|shelf| cells![shelf.map(path_bytes)]);
        Ok(self
            .look_up("SELECT id FROM files WHERE shelf = $1 LIMIT 1", sets, |_| Ok(()))?
            .iter()
            .map(Option::is_some)
            .collect())
    }

    /// Their ids must follow the last one without a gap.
    pub fn add_files(&mut self, files: &[NewFile]) -> Result<()> {
        for run in files.chunk_by(|one, next| one.receipt.outcome == next.receipt.outcome) {
            let (receipt, count) = (run[0].receipt, run.len() as i64);
            self.count_files(receipt, count);
            self.tallies.add(Tally::Hour(receipt.received_at, receipt.outcome), count);
            self.tallies.add(Tally::Received(receipt.outcome), count);
            self.tallies.add(Tally::LastFileId, count);
        }
        let rows = files.iter().map(|NewFile { receipt, sighting, .. }| {
            let Receipt { id, source, name, outcome, sha256, size, received_at, orders, findings, .. } =
                receipt;
            cells![
                *id,
                source.as_str(),
                name.as_str(),
                outcome.as_str(),
                sha256.as_ref().map(|digest| &digest.0[..]),
                size.cast_signed(),
                *received_at,
                encode(orders),
                encode(findings),
                receipt.shelf.as_deref().map(path_bytes),
                receipt.replay_of,
                receipt.replayed_as,
                receipt.resolution.as_deref(),
                sighting.map(|digest| &digest.0[..]),
            ]
        });
        self.insert(&FILES, rows)?;
        self.insert(&ORIGINALS, files.iter().filter_map(|file| Some(cells![file.receipt.id, file.bytes?])))?;
        let owed = files.iter().filter_map(|file| {
            let Whereabouts { path, folder } = file.whereabouts?;
            Some(cells![file.receipt.id, path_bytes(path), folder.cast_signed()])
        });
        self.insert(&PENDING_MOVES, owed)
    }

    fn count_files(&mut self, like: &Receipt, change: i64) {
        self.tallies.add(Tally::Files(like.outcome), change);
        self.tallies.add(Tally::OpenRejections, if like.is_open_rejection() { change } else { 0 });
    }

    /// Records that these moves are no longer owed.
    pub fn settle_moves(&mut self, mut ids: Vec<FileId>) -> Result<()> {
        ids.sort_unstable();
        let runs = ids.chunk_by(|one, next| one + 1 == *next).map(|run| cells![run[0], run[run.len() - 1]]);
        self.execute("DELETE FROM pending_moves WHERE file_id BETWEEN $1 AND $2", runs)
    }

    /// Records that a file is not where its receipt had planned.
    pub fn correct_shelf(&mut self, id: FileId, shelf: &Path) -> Result<()> {
        self.execute("UPDATE files SET shelf = $2 WHERE id = $1", [cells![id, path_bytes(shelf)]])
    }

    /// Adds bytes that arrived after a document had closed, such as a last line break.
    pub fn extend_original(
        &mut self,
        id: FileId,
        bytes: &[u8],
        sha256: &Sha256,
        sighting: Option<&Sha256>,
    ) -> Result<()> {
        let row = cells![id, &sha256.0[..], bytes.len(), sighting.map(|digest| &digest.0[..])];
        // Another daemon may have given the same sighting a receipt, which must not fail this batch for ever.
        let unless_taken =
            "CASE WHEN EXISTS (SELECT 1 FROM files WHERE sighting = $4) THEN sighting ELSE $4 END";
        self.execute(
            &format!("UPDATE files SET sha256 = $2, size = $3, sighting = {unless_taken} WHERE id = $1"),
            [row],
        )?;
        self.execute("UPDATE originals SET bytes = $2 WHERE file_id = $1", [cells![id, bytes]])
    }

    /// Marks a rejection as dealt with, and says whether it was open.
    pub fn resolve(&mut self, id: FileId, resolution: &str, replayed_as: Option<FileId>) -> Result<bool> {
        let sql = "UPDATE files SET resolution = $2, replayed_as = $3 \
                   WHERE id = $1 AND outcome = 'rejected' AND resolution IS NULL RETURNING id";
        let changed = self.select(sql, cells![id, resolution, replayed_as], |_| Ok(()))?.len();
        self.tallies.add(Tally::OpenRejections, -(changed as i64));
        Ok(changed > 0)
    }

    pub fn delete_files(&mut self, receipts: &[Receipt]) -> Result<()> {
        self.erase_deleted()?;
        let ids = || receipts.iter().map(|receipt| cells![receipt.id]);
        let deleted = self.look_up("DELETE FROM files WHERE id = $1 RETURNING id", ids(), |_| Ok(()))?;
        for (receipt, _) in receipts.iter().zip(deleted).filter(|(_, deleted)| deleted.is_some()) {
            self.count_files(receipt, -1);
        }
        self.execute("DELETE FROM originals WHERE file_id = $1", ids())
    }

    pub(super) fn erase_deleted(&mut self) -> Result<()> {
        self.database.dialect().erase_deleted.map_or(Ok(()), |sql| self.execute(sql, [cells![]]))
    }
}
