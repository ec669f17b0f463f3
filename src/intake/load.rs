//! Reading and validating the files of a batch. In a flood, another thread reads the next batch ahead.

use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::admission::Arrival;
use super::breadcrumb::{Breadcrumb, MAX_STRIKES};
use super::folder::{Folder, Opened, Stamp};
use super::inbox::Name;
use super::shelf;
use crate::base::disk::DiskError;
use crate::base::fault;
use crate::base::sync::lock;
use crate::base::text::file_name;
use crate::document::{Reading, Shape};
use crate::order::finding::Finding;
use crate::settings::Source;
use crate::store::{Sha256, Whereabouts};

pub const BATCH_BYTES: u64 = 4 << 20;
/// A larger file is not read ahead, so that no two such are in memory at once.
const LARGEST_AHEAD: u64 = 256 << 10;
/// What was read ahead longer ago is read again.
const FRESH_FOR: Duration = Duration::from_secs(1);

pub struct Loader {
    pub source: Arc<Source>,
    pub folder: Folder,
    pub folder_inode: u64,
    pub is_folder_local: bool,
    pub max_file_bytes: u64,
    pub is_store_shared: bool,
    pub breadcrumb: Arc<Mutex<Breadcrumb>>,
}

/// Files that are being read while they still stand in the backlog.
pub struct ReadAhead(JoinHandle<Vec<(Name, Loaded)>>);

impl ReadAhead {
    /// Only whole documents: events for a name in the backlog are passed over, so the event that
    /// completed an unfinished one may be gone. A change to a whole one is found before its move.
    fn finish(self) -> Vec<(Name, Loaded)> {
        let mut loads = self.0.join().expect("a panic ends the process");
        let is_whole = |loaded: &Loaded| {
            loaded.arrival.as_ref().is_some_and(|arrival| arrival.reading.shape == Shape::Whole)
        };
        let is_fresh = loads.first().is_some_and(|(_, first)| first.started.elapsed() < FRESH_FOR);
        loads.retain(|(_, loaded)| is_fresh && is_whole(loaded));
        loads
    }
}

/// A regular file as it was at one moment.
pub struct Loaded {
    pub stamp: Stamp,
    /// Whether another write could still leave the stamp as it is.
    pub is_racy: bool,
    pub started: Instant,
    pub took: Duration,
    /// `None` if it was written to while it was read.
    pub arrival: Option<Box<Arrival>>,
}

/// `None` if there is no regular file of that name.
pub type Load = Result<Option<Loaded>, DiskError>;

impl Loader {
    /// Loads files from `names` until they make a batch.
    pub fn load_batch(
        &self,
        names: impl Iterator<Item = Name>,
        ahead: Option<ReadAhead>,
    ) -> Vec<(Name, Load)> {
        let (mut ahead, mut loads, mut bytes) =
            (ahead.map(ReadAhead::finish).unwrap_or_default().into_iter().peekable(), Vec::new(), 0);
        for name in names {
            let read_ahead = ahead.next_if(|(next, _)| Arc::ptr_eq(next, &name));
            let load = read_ahead.map_or_else(|| self.load(&name, u64::MAX), |(_, loaded)| Ok(Some(loaded)));
            bytes += load.iter().flatten().map(|loaded| loaded.stamp.size).sum::<u64>();
            // A file that is set aside is committed before another can kill the process and its strikes with it.
            let is_set_aside = load
                .iter()
                .flatten()
                .flat_map(|loaded| &loaded.arrival)
                .any(|arrival| arrival.content.is_none() && arrival.size <= self.max_file_bytes);
            loads.push((name, load));
            if bytes >= BATCH_BYTES || is_set_aside {
                break;
            }
        }
        loads
    }

    /// Reads as many of `names` as come easily, on a thread of its own if one can be had.
    pub fn read_ahead(self, names: Vec<Name>) -> Option<ReadAhead> {
        let read = move || {
            let mut bytes = 0;
            let loads = names
                .into_iter()
                .filter_map(|name| self.load(&name, LARGEST_AHEAD).ok()?.map(|loaded| (name, loaded)));
            let within_batch = |(_, loaded): &(Name, Loaded)| {
                bytes += loaded.stamp.size;
                bytes < BATCH_BYTES
            };
            loads.take_while(within_batch).collect()
        };
        thread::Builder::new().name("reader".into()).spawn(read).ok().map(ReadAhead)
    }

    /// A file of more than `largest` bytes counts as absent.
    fn load(&self, name: &Name, largest: u64) -> Load {
        let started = Instant::now();
        let Some(opened) = self.folder.open_file(name)?.filter(|opened| opened.stamp.size <= largest) else {
            return Ok(None);
        };
        let stamp = opened.stamp;
        let is_racy = !self.is_folder_local || stamp.age() < stamp.tick();
        let unreadable = |cause| DiskError { action: "read", path: self.folder.path.join(&**name), cause };
        let arrival = self.read(name, opened).map_err(unreadable)?;
        Ok(Some(Loaded { stamp, is_racy, started, took: started.elapsed(), arrival }))
    }

    fn read(&self, name: &Name, mut opened: Opened) -> std::io::Result<Option<Box<Arrival>>> {
        let stamp @ Stamp { inode, size, modified, changed } = opened.stamp;
        let (content, reading) = if size > self.max_file_bytes {
            (None, Reading::too_large(self.max_file_bytes))
        } else if !lock(&self.breadcrumb).enter(name, stamp) {
            (None, set_aside())
        } else {
            let Some(bytes) = opened.read()? else { return Ok(None) };
            fault::point_about("reading", name);
            let (sha256, reading) = (Sha256::of(&bytes), self.source.reader.read(&bytes));
            (Some((bytes, sha256)), reading)
        };
        let senders_name = file_name(shelf::senders_name(name).as_os_str());
        let mut arrival = Box::new(Arrival::new(self.source.clone(), senders_name, size, content, reading));
        arrival.whereabouts =
            Some(Whereabouts { path: name.to_os_string().into(), folder: self.folder_inode });
        arrival.sighting = self.is_store_shared.then(|| {
            let digest = arrival.sha256().map(|sha256| sha256.0).unwrap_or_default();
            let facts = format!("{}/{inode}/{size}/{modified}/{changed}/", self.source.name);
            Sha256::of(&[facts.as_bytes(), name.as_encoded_bytes(), &digest].concat())
        });
        Ok(Some(arrival))
    }
}

fn set_aside() -> Reading {
    let message = format!(
        "The daemon died {MAX_STRIKES} times in a row while reading this file, so it was set aside unread"
    );
    let help = "if memory ran out, give the daemon more, or split the file; else please report it. Then drop it again";
    // It has been still through three restarts, so there is nothing to wait for.
    Reading { shape: Shape::Whole, ..Reading::refused(Finding::error("crashed", message).with_help(help)) }
}
