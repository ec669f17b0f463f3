//! Looking at a drop folder while no daemon does. Only its first few files are read.

use std::ffi::OsStr;

use super::ignored::IgnoredFiles;
use super::scan::{self, NO_MARKER};
use crate::base::call_timer::CallTimer;
use crate::base::disk::{DiskError, Doing};
use crate::document::Shape;
use crate::folders::disk::folder::Folder;
use crate::folders::supervise::health::SourceHealth;
use crate::settings::{Settings, Source};

const MOST_FILES_READ: usize = 100;
const LARGEST_READ: u64 = 4 << 20;

/// This hangs if the folder does.
pub fn survey(settings: &Settings, source: &Source) -> SourceHealth {
    let mut health = SourceHealth::of(source);
    let listed = Folder::open(&source.dir, &CallTimer::default()).and_then(|folder| {
        scan::list(source, &folder, &mut health, &mut IgnoredFiles::default(), |name, health| {
            if scan::lacks_marker(source, &folder, name) {
                return health.unfinished.add(name, NO_MARKER);
            }
            let has_read_enough = health.backlog + health.unfinished.count >= MOST_FILES_READ;
            match if has_read_enough { Ok(None) } else { why_unfinished(settings, source, &folder, name) } {
                Ok(None) => health.backlog += 1,
                Ok(Some(reason)) => health.unfinished.add(name, &reason),
                Err(error) => health.stuck.add(name, &error.to_string()),
            }
        })
    });
    SourceHealth { problem: listed.err().map(|error| error.to_string()), ..health }
}

/// For a source whose survey did not end in time.
pub fn unanswered(source: &Source) -> SourceHealth {
    let health = SourceHealth::of(source);
    SourceHealth { problem: Some(health.hang()), ..health }
}

fn why_unfinished(
    settings: &Settings,
    source: &Source,
    folder: &Folder,
    name: &OsStr,
) -> Result<Option<String>, DiskError> {
    let largest = settings.intake.max_file_bytes.min(LARGEST_READ);
    let Some(file) = folder.open_file(name)?.filter(|file| file.stamp.size <= largest) else {
        return Ok(None);
    };
    let bytes = file.read().doing("read", &folder.path.join(name))?;
    let reading =
        bytes.map(|bytes| source.reader.read(&bytes)).filter(|reading| reading.shape == Shape::Unfinished);
    Ok(reading.and_then(|mut reading| reading.findings.pop()).map(|finding| finding.message))
}
