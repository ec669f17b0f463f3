//! What the logbook knows and a queue that has gone back in time does not.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::database::cells;
use super::logbook::{self, Entry, LoggedDecision, LoggedFile};
use super::note::Numbers;
use super::{Result, Store};
use crate::base::calendar::Timestamp;

/// How far a queue had come when it was found to have gone back. This is stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setback {
    /// The file id rises as later files are taken again.
    pub last: Numbers,
    pub last_file_at: Timestamp,
    /// When the last file that has been taken again came first.
    pub caught_up_to: Timestamp,
    /// Whether the logbook knows of anything that it lacks.
    pub has_forgotten: bool,
}

/// Each oldest first.
#[derive(Default)]
pub struct Forgotten {
    pub files: Vec<LoggedFile>,
    pub decisions: Vec<LoggedDecision>,
}

impl Forgotten {
    pub fn since(store: &mut Store, setback: &Setback) -> Result<Self> {
        let Some(data_dir) = &store.data_dir else { return Ok(Self::default()) };
        let mut files = BTreeMap::new();
        let mut decisions = Vec::new();
        for entry in logbook::read(data_dir, setback.last_file_at.date())? {
            match entry {
                Entry::File(file) if file.id > setback.last.file_id => drop(files.insert(file.id, file)),
                Entry::Decision(decision) if decision.at >= setback.last_file_at => decisions.push(decision),
                _ => {}
            }
        }
        decisions.sort_by_key(|decision| decision.at);

        let ids = files.keys().map(|&id| cells![id]);
        let recorded = store.look_up("SELECT id FROM files WHERE id = $1", ids, |_| Ok(()))?;
        let files = files.into_values().zip(recorded).filter(|(_, record)| record.is_none());

        // An order that the queue had and no longer has was pruned, with its history.
        let sql = "SELECT 1 FROM history WHERE seq = $1 AND at = $2 UNION ALL \
                   SELECT 1 WHERE $1 <= $3 AND NOT EXISTS (SELECT 1 FROM orders WHERE seq = $1)";
        let sets = decisions.iter().map(|decision| cells![decision.seq, decision.at, setback.last.seq]);
        let known = store.look_up(sql, sets, |_| Ok(()))?;
        let decisions = decisions.into_iter().zip(known).filter(|(_, known)| known.is_none());
        Ok(Self {
            files: files.map(|(file, _)| file).collect(),
            decisions: decisions.map(|(decision, _)| decision).collect(),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.decisions.is_empty()
    }

    pub fn last_numbers(&self) -> Numbers {
        let of_file = |file: &LoggedFile| Numbers {
            file_id: file.id,
            seq: file.orders.iter().copied().max().unwrap_or(0),
        };
        self.files.iter().map(of_file).fold(Numbers::default(), Numbers::max)
    }
}
