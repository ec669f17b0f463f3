//! Reading and validating the files of a batch. A large batch is shared between two threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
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
use crate::document::Reading;
use crate::order::finding::Finding;
use crate::settings::Source;
use crate::store::{Sha256, Whereabouts};

pub const BATCH_BYTES: u64 = 4 << 20;
/// Fewer files are not worth starting a thread for.
const SHARED_FROM: usize = 64;

pub struct Loader<'a> {
    pub source: &'a Arc<Source>,
    pub folder: &'a Folder,
    pub folder_inode: u64,
    pub max_file_bytes: u64,
    pub is_store_shared: bool,
    pub breadcrumb: Mutex<&'a mut Breadcrumb>,
    /// The size of the files opened so far.
    pub bytes: AtomicU64,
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

impl Loader<'_> {
    /// Loads the first of `names`, as many as make a batch.
    pub fn load_batch(&self, names: &[Name]) -> Vec<Load> {
        let next = AtomicUsize::new(0);
        let work = || {
            let places = std::iter::from_fn(|| {
                (self.bytes.load(Relaxed) < BATCH_BYTES).then(|| next.fetch_add(1, Relaxed))
            });
            places.map_while(|place| Some((place, self.load(names.get(place)?)))).collect::<Vec<_>>()
        };
        // To blame a file for a death, it must be the only one in hand.
        let is_shared = names.len() >= SHARED_FROM && !lock(&self.breadcrumb).has_suspect();
        let mut loads = std::thread::scope(|scope| {
            let helper = is_shared
                .then(|| std::thread::Builder::new().name("reader".into()).spawn_scoped(scope, work).ok());
            let mut loads = work();
            loads.extend(
                helper
                    .flatten()
                    .into_iter()
                    .flat_map(|helper| helper.join().expect("a panic ends the process")),
            );
            loads
        });
        loads.sort_by_key(|(place, _)| *place);
        loads.into_iter().map(|(_, load)| load).collect()
    }

    fn load(&self, name: &Name) -> Load {
        let started = Instant::now();
        let Some(opened) = self.folder.open_file(name)? else { return Ok(None) };
        let (stamp, is_racy) = (opened.stamp, opened.stamp.age() < opened.stamp.tick());
        let unreadable = |cause| DiskError { action: "read", path: self.folder.path.join(&**name), cause };
        let arrival = self.read(name, opened).map_err(unreadable)?;
        Ok(Some(Loaded { stamp, is_racy, started, took: started.elapsed(), arrival }))
    }

    fn read(&self, name: &Name, mut opened: Opened) -> std::io::Result<Option<Box<Arrival>>> {
        let stamp @ Stamp { inode, size, modified, changed } = opened.stamp;
        self.bytes.fetch_add(size, Relaxed);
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
    Reading::refused(Finding::error("crashed", message).with_help(help))
}
