//! Counts that are kept in the transaction that changes them.

use std::collections::{BTreeMap, BTreeSet};

use super::Outcome;
use crate::base::calendar::{Date, Timestamp};
use crate::order::life::{EventName, State};

const MILLISECONDS_AN_HOUR: i64 = 3_600_000;

#[derive(Clone, Copy)]
pub enum Tally<'a> {
    /// Receipts that are kept.
    Files(Outcome),
    /// Files ever received.
    Received(Outcome),
    /// Rejected files that no one has dealt with.
    OpenRejections,
    /// Files received in the hour of this instant.
    Hour(Timestamp, Outcome),
    Orders(State),
    AtStage(&'a str, State),
    /// Unfinished orders that would need this stage's undo if they were cancelled.
    Undoable(&'a str),
    /// Unfinished orders that hold what this stage returned.
    WithData(&'a str),
    /// Unfinished orders.
    FromSource(&'a str),
    /// No count, but when this source's last file came.
    Delivered(&'a str),
    /// Likewise, when the silence began that was last alerted.
    SilenceAlerted(&'a str),
    /// Events of one kind at a stage, ever.
    Events(&'a str, &'a str),
    /// Unfinished orders that must ship by this very day.
    Due(Date),
    LastFileId,
    /// The id up to which the accepted files are in their own table.
    LastListedFile,
    LastSeq,
    /// 1 in a backup that was opened as a queue, until its numbers have skipped ahead.
    WasBackup,
    /// No count, but the latest instant at which anything was set to wait for a time.
    LatestTimer,
}

impl Tally<'_> {
    pub(super) fn key(self) -> (String, String) {
        let (kind, name) = match self {
            Self::Files(outcome) => ("files", outcome.as_str().into()),
            Self::Received(outcome) => ("received", outcome.as_str().into()),
            Self::OpenRejections => ("files", "open".into()),
            Self::Hour(at, outcome) => ("hour", format!("{} {}", hour_of(at), outcome.as_str())),
            Self::Orders(state) => ("orders", state.as_str().into()),
            Self::AtStage(stage, state) => ("stage", [stage, state.as_str()].join(" ")),
            Self::Undoable(stage) => ("undoable", stage.into()),
            Self::WithData(stage) => ("data", stage.into()),
            Self::FromSource(source) => ("source", source.into()),
            Self::Delivered(source) => ("delivered", source.into()),
            Self::SilenceAlerted(source) => ("silence", source.into()),
            Self::Events(stage, event) => ("events", [stage, event].join(" ")),
            Self::Due(day) => ("wanted", day.to_string()),
            Self::LastFileId => ("last", "file".into()),
            Self::LastListedFile => ("last", "listed file".into()),
            Self::LatestTimer => ("last", "timer".into()),
            Self::WasBackup => ("backup", String::new()),
            Self::LastSeq => ("last", "order".into()),
        };
        (kind.into(), name)
    }
}

pub(super) fn hour_of(at: Timestamp) -> String {
    format!("{:010}", at.0 / MILLISECONDS_AN_HOUR)
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tallies(pub(super) BTreeMap<(String, String), i64>);

impl Tallies {
    pub fn get(&self, tally: Tally) -> i64 {
        self.0.get(&tally.key()).copied().unwrap_or(0)
    }

    pub(super) fn add(&mut self, tally: Tally, change: i64) {
        *self.0.entry(tally.key()).or_default() += change;
    }

    /// The counts that are not zero, in the order of their keys.
    pub(super) fn into_changes(self) -> impl Iterator<Item = ((String, String), i64)> {
        self.0.into_iter().filter(|(_, change)| *change != 0)
    }

    fn of_kind(&self, wanted: &'static str) -> impl Iterator<Item = (&str, i64)> {
        self.0
            .iter()
            .filter(move |((kind, _), _)| kind == wanted)
            .map(|((_, name), count)| (name.as_str(), *count))
    }

    /// Every stage, event and count of [`Tally::Events`].
    pub fn events(&self) -> impl Iterator<Item = (&str, EventName, i64)> {
        self.of_kind("events").filter_map(|(name, count)| {
            let (stage, event) = name.split_once(' ')?;
            Some((stage, EventName::parse(event)?, count))
        })
    }

    /// Every stage and count of [`Tally::WithData`].
    pub fn with_data(&self) -> impl Iterator<Item = (&str, i64)> {
        self.of_kind("data").filter(|(_, count)| *count > 0)
    }

    /// Every source that has ever had a file.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let names = self.of_kind("delivered").chain(self.of_kind("source")).map(|(name, _)| name);
        BTreeSet::from_iter(names).into_iter()
    }

    /// Every stage and count of [`Tally::Undoable`].
    pub fn undoable(&self) -> impl Iterator<Item = (&str, i64)> {
        self.of_kind("undoable").filter(|(_, count)| *count > 0)
    }
}
