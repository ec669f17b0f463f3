//! What the store cannot tell: files without an outcome, files that are ignored, and faults.

use std::ffi::OsStr;

use serde::{Deserialize, Serialize};

use crate::base::calendar::Timestamp;
use crate::base::text::{file_name, printable};
use crate::settings::Source;

/// How many files of each kind are named.
const MAX_NAMED: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    /// Why nothing can be committed just now.
    pub problem: Option<String>,
    pub sources: Vec<SourceHealth>,
    /// Why folders that the daemon writes to cannot be used: shelves, and those of stages.
    #[serde(default)]
    pub output_problems: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct SourceHealth {
    pub name: String,
    pub dir: String,
    /// Whether events are asked for; if not, only the scan finds files.
    pub watching: bool,
    /// Why the folder cannot be read.
    pub problem: Option<String>,
    /// When its last file came. Only `status` fills this in, from the queue.
    #[serde(default)]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_file_at: Option<Timestamp>,
    /// Files that are yet to be read, or to be moved.
    pub backlog: usize,
    /// Files that their senders have not finished.
    pub unfinished: Files,
    /// Files that cannot be read or moved. They are tried again at every scan.
    pub stuck: Files,
    pub ignored: Files,
    /// A sentence for each of the first few ignored files that look like orders.
    #[serde(default)]
    pub overlooked: Vec<String>,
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
    pub(in crate::folders) fn add(&mut self, name: &OsStr, reason: &str) {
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

    /// Why the daemon cannot work, in whole or in part.
    pub fn problems(&self) -> impl Iterator<Item = &String> {
        let of_sources = self.sources.iter().flat_map(|source| &source.problem);
        self.problem.iter().chain(of_sources).chain(&self.output_problems)
    }
}

impl SourceHealth {
    pub(in crate::folders) fn of(source: &Source) -> Self {
        Self { name: source.name.clone(), dir: source.dir.display().to_string(), ..Self::default() }
    }

    /// The problem of a folder that hangs.
    pub(in crate::folders) fn hang(&self) -> String {
        format!(
            "the folder of source \"{}\", {}, does not answer; its files wait until it does",
            self.name, self.dir
        )
    }

    pub(in crate::folders) fn log_what_is_left(&self) {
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
}
