//! The archive and the folder of rejected files, which all sources share.
//!
//! A shelf on a share is touched only by a thread of its own. If it hangs, that one thread is lost
//! for the while, and whoever asked gives up and goes on.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::base::call_timer::CallTimer;
use crate::base::disk::{self, DiskError, Doing};
use crate::base::mount_note::check_mounted;
use crate::base::mounts::Mounts;
use crate::base::random;
use crate::base::sync::lock;
use crate::folders::disk::folder::Folder;
use crate::folders::disk::names;
use crate::order::queued::FileId;
use crate::settings::Settings;
use crate::store::Outcome;

type Call = Box<dyn FnOnce() + Send>;

#[derive(Clone)]
pub struct Shelves {
    pub archive: Arc<Shelf>,
    pub rejected: Arc<Shelf>,
}

impl Shelves {
    /// A shelf that is where it was `before` keeps its thread, which may be hung.
    pub fn new(settings: &Settings, before: Option<&Self>) -> Self {
        let shelf = |what, root: &PathBuf, before: Option<&Arc<Shelf>>| match before {
            Some(shelf) if shelf.root == *root => shelf.clone(),
            _ => Shelf::make(what, root, &settings.data_dir),
        };
        let intake = &settings.intake;
        Self {
            archive: shelf("the archive", &intake.archive_dir, before.map(|old| &old.archive)),
            rejected: shelf(
                "the folder of rejected files",
                &intake.rejected_dir,
                before.map(|old| &old.rejected),
            ),
        }
    }

    pub fn of(&self, outcome: Outcome) -> &Arc<Shelf> {
        if outcome == Outcome::Rejected { &self.rejected } else { &self.archive }
    }

    pub fn both(&self) -> [&Shelf; 2] {
        [&self.archive, &self.rejected]
    }
}

pub struct Shelf {
    what: &'static str,
    pub root: PathBuf,
    pub timer: CallTimer,
    data_dir: PathBuf,
    /// In the names of this daemon's drafts.
    maker: String,
    thread: Mutex<Option<mpsc::Sender<Call>>>,
}

impl Shelf {
    fn make(what: &'static str, root: &Path, data_dir: &Path) -> Arc<Self> {
        let timer = CallTimer::default();
        let shelf = Self {
            what,
            root: root.into(),
            timer,
            data_dir: data_dir.into(),
            maker: random::token(),
            thread: Mutex::default(),
        };
        if check_mounted(root, data_dir).is_ok() {
            let (root, timer) = (shelf.root.clone(), shelf.timer.clone());
            // If this fails, so will the first move, and that is reported and tried again.
            let make = move || drop(timer.time(|| disk::make_folder(&root)));
            if shelf.is_local() { make() } else { shelf.start(make) }
        }
        shelf.into()
    }

    fn is_local(&self) -> bool {
        Mounts::current().is_local(&self.root)
    }

    pub fn problem(&self) -> Option<String> {
        let (what, root) = (self.what, self.root.display());
        self.timer.is_hung().then(|| {
            format!(
                "{what}, {root}, does not answer; orders are queued, and their files stay in the drop folders"
            )
        })
    }

    /// If no thread can be had, `call` is dropped.
    fn start(&self, call: impl FnOnce() + Send + 'static) {
        let mut thread = lock(&self.thread);
        if thread.is_none() {
            let (sender, calls) = mpsc::channel::<Call>();
            let serve = move || {
                for call in calls {
                    call();
                }
            };
            *thread = std::thread::Builder::new().name("shelf".into()).spawn(serve).ok().map(|_| sender);
        }
        if let Some(thread) = &*thread {
            let _ = thread.send(Box::new(call));
        }
    }

    /// `None` if the caller `gives_up`. A call that has not begun by then never does; one that has may still end.
    fn call_on_thread<T: Send + 'static>(
        &self,
        gives_up: impl Fn() -> bool,
        call: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        const ASK_EVERY: Duration = Duration::from_millis(50);
        if gives_up() {
            return None;
        }
        let waiter = Arc::new(());
        let is_awaited = Arc::downgrade(&waiter);
        let (sender, answer) = mpsc::channel();
        self.start(move || {
            if is_awaited.strong_count() > 0 {
                let _ = sender.send(call());
            }
        });
        loop {
            match answer.recv_timeout(ASK_EVERY) {
                Err(RecvTimeoutError::Timeout) if !gives_up() => {}
                answered => return answered.ok(),
            }
        }
    }

    /// Looks at the shelf, for someone who cannot wait beyond `deadline`.
    pub fn peek<T: Send + 'static>(
        &self,
        deadline: Instant,
        look: impl FnOnce(&Path, &CallTimer) -> T + Send + 'static,
    ) -> Option<T> {
        const SLOWEST_ANSWER: Duration = Duration::from_millis(250);
        if self.is_local() {
            return Some(look(&self.root, &self.timer));
        }
        let (root, timer) = (self.root.clone(), self.timer.clone());
        let gives_up = || Instant::now() >= deadline || self.timer.silence() > SLOWEST_ANSWER;
        self.call_on_thread(gives_up, move || look(&root, &timer))
    }

    fn call<T: Send + 'static>(
        &self,
        is_local: bool,
        call: impl FnOnce() -> Result<T, DiskError> + Send + 'static,
    ) -> Result<T, DiskError> {
        if is_local {
            return call();
        }
        let no_answer = || Err(io::Error::other("it does not answer")).doing("write to", &self.root);
        self.call_on_thread(|| self.timer.is_hung(), call).unwrap_or_else(no_answer)
    }

    /// Opens the folder at `below`, and makes it if need be.
    pub fn open(self: &Arc<Self>, below: &Path) -> Result<ShelfFolder, DiskError> {
        check_mounted(&self.root, &self.data_dir).map_err(io::Error::other).doing("write to", &self.root)?;
        let path: PathBuf = self.root.join(below).components().collect();
        let is_local = Mounts::current().is_local(&path);
        let timer = self.timer.clone();
        let folder = self.call(is_local, move || {
            timer.time(|| disk::make_folder(&path))?;
            Folder::open(&path, &timer).map(Arc::new)
        })?;
        Ok(ShelfFolder { shelf: self.clone(), folder })
    }
}

/// An open folder of a shelf.
pub struct ShelfFolder {
    shelf: Arc<Shelf>,
    folder: Arc<Folder>,
}

impl ShelfFolder {
    pub fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Folder) -> Result<T, DiskError> + Send + 'static,
    ) -> Result<T, DiskError> {
        let folder = self.folder.clone();
        self.shelf.call(folder.is_local, move || call(&folder))
    }

    pub fn draft_name(&self, id: FileId) -> OsString {
        names::draft_name(id, &self.shelf.maker)
    }

    pub fn has(&self, name: &OsStr) -> Result<bool, DiskError> {
        let name = name.to_owned();
        self.call(move |folder| folder.has(&name))
    }

    pub fn is_local(&self) -> bool {
        self.folder.is_local
    }

    /// The folder itself, if it is on the file system of `other` and so can only hang along with that.
    pub fn beside(&self, other: &Folder) -> Option<&Folder> {
        (self.folder.id.device == other.id.device).then_some(&self.folder)
    }
}

impl Drop for ShelfFolder {
    fn drop(&mut self) {
        // Closing it could hang too.
        if !self.folder.is_local {
            let folder = self.folder.clone();
            self.shelf.start(move || drop(folder));
        }
    }
}
