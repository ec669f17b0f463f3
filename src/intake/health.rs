//! What the store cannot tell: files without an outcome, files that are ignored, and faults.

use std::ffi::OsStr;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::{Entry, Folder};
use super::shelf;
use crate::base::disk::DiskError;
use crate::base::text::{file_name, printable};
use crate::document::Shape;
use crate::settings::{Settings, Source};

/// How many files of each kind are named.
const MAX_NAMED: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    /// Why nothing can be committed just now.
    pub problem: Option<String>,
    pub sources: Vec<SourceHealth>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct SourceHealth {
    pub name: String,
    pub dir: String,
    /// Whether events are asked for; if not, only the scan finds files.
    pub watching: bool,
    /// Why the folder cannot be read.
    pub problem: Option<String>,
    /// Files that are yet to be read, or to be moved.
    pub backlog: usize,
    /// Files that their senders have not finished.
    pub unfinished: Files,
    /// Files that cannot be read or moved. They are tried again at every scan.
    pub stuck: Files,
    pub ignored: Files,
}

/// A count of files, and some of them by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Files {
    pub count: usize,
    pub files: Vec<NamedFile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct NamedFile {
    pub name: String,
    pub reason: String,
}

impl Files {
    pub(super) fn add(&mut self, name: &OsStr, reason: &str) {
        self.count += 1;
        if self.files.len() < MAX_NAMED {
            let file = NamedFile { name: file_name(name), reason: reason.into() };
            self.files.insert(self.files.partition_point(|earlier| earlier.name < file.name), file);
        }
    }
}

impl Health {
    pub fn stuck_files(&self) -> usize {
        self.sources.iter().map(|source| source.stuck.count).sum()
    }

    /// Why intake cannot work, in whole or in part.
    pub fn problems(&self) -> impl Iterator<Item = &String> {
        self.problem.iter().chain(self.sources.iter().flat_map(|source| &source.problem))
    }
}

impl SourceHealth {
    pub(super) fn of(source: &Source) -> Self {
        Self { name: source.name.clone(), dir: source.dir.display().to_string(), ..Self::default() }
    }

    pub(super) fn log_what_is_left(&self) {
        let source = self.name.as_str();
        for NamedFile { name, reason } in &self.unfinished.files {
            let file = printable(name);
            tracing::warn!(source, file = &*file, "{file} is unfinished and was left in place: {reason}");
        }
        if self.unfinished.count > MAX_NAMED {
            tracing::warn!(
                source,
                "{} more unfinished files were left in place",
                self.unfinished.count - MAX_NAMED
            );
        }
    }

    /// Lists a folder, notes what is ignored, and calls `each` for the other files.
    pub(super) fn sort_out(
        &mut self,
        source: &Source,
        folder: &Folder,
        mut each: impl FnMut(&OsStr, &mut Self),
    ) -> Result<(), DiskError> {
        folder.list(source.recursive, &mut |name, entry| match entry {
            Entry::File => match reason_to_ignore(source, name) {
                Some(reason) => self.ignored.add(name, reason),
                None => each(name, self),
            },
            Entry::Other(kind) => self.ignored.add(name, kind),
            Entry::Unlisted(error) => self.stuck.add(name, &error.to_string()),
        })
    }
}

pub(super) const NO_MARKER: &str = "its done marker has not come";

pub(super) fn reason_to_ignore(source: &Source, name: &OsStr) -> Option<&'static str> {
    source.reason_to_ignore(Path::new(name)).filter(|_| !shelf::is_retake(name))
}

pub(super) fn lacks_marker(source: &Source, folder: &Folder, name: &OsStr) -> bool {
    let path = Path::new(name);
    let markers = source.markers_of(path.file_name().unwrap_or(name));
    let exists = |marker| folder.has(path.with_file_name(marker).as_os_str()).unwrap_or(false);
    !(markers.is_empty() || shelf::is_retake(name) || markers.iter().any(exists))
}

/// Looks at the folders while no daemon does. Only the first few files of each are read.
pub fn survey(settings: &Settings) -> Health {
    let flaw = |source: &Source, folder: &Folder, name: &OsStr| -> Result<Option<String>, String> {
        let opened = folder.open_file(name).map_err(|error| error.to_string())?;
        let small = opened.filter(|opened| opened.stamp.size <= settings.intake.max_file_bytes.min(4 << 20));
        let bytes = small
            .and_then(|mut opened| opened.read().transpose())
            .transpose()
            .map_err(|error| error.to_string())?;
        let reading = bytes
            .map(|bytes| source.reader.read(&bytes))
            .filter(|reading| reading.shape == Shape::Unfinished);
        Ok(reading.and_then(|mut reading| reading.findings.pop()).map(|finding| finding.message))
    };
    let look_at = |source: &Source| {
        let mut health = SourceHealth::of(source);
        let listed = Folder::open(&source.dir).and_then(|folder| {
            health.sort_out(source, &folder, |name, health| {
                let has_read_enough = health.backlog + health.unfinished.count >= 5 * MAX_NAMED;
                match lacks_marker(source, &folder, name) {
                    true => health.unfinished.add(name, NO_MARKER),
                    false if has_read_enough => health.backlog += 1,
                    false => match flaw(source, &folder, name) {
                        Ok(None) => health.backlog += 1,
                        Ok(Some(reason)) => health.unfinished.add(name, &reason),
                        Err(reason) => health.stuck.add(name, &reason),
                    },
                }
            })
        });
        SourceHealth { problem: listed.err().map(|error| error.to_string()), ..health }
    };
    Health { problem: None, sources: settings.sources.iter().map(|source| look_at(source)).collect() }
}
