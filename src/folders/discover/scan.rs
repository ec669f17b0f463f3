//! Finding the files of a drop folder, by listing it or from events, without reading them.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use foldhash::HashSet;

use super::ignored::IgnoredFiles;
use super::tracker::{Look, Tracker};
use crate::base::disk::DiskError;
use crate::folders::disk::folder::{Entry, Folder};
use crate::folders::disk::names::{self, Name};
use crate::folders::supervise::health::SourceHealth;
use crate::settings::{Ignored, Source};

pub const NO_MARKER: &str = "its done marker has not come";

/// Tells the tracker of every file, and returns what there is to say of those that it is not to take.
pub fn scan(
    source: &Source,
    folder: &Folder,
    tracker: &mut Tracker,
    ignored: &mut IgnoredFiles,
) -> Result<SourceHealth, DiskError> {
    let mut unseen: HashSet<_> = tracker.names().cloned().collect();
    let mut to_look_at = Vec::new();
    let mut health = SourceHealth::of(source);
    list(source, folder, &mut health, ignored, |name, health| {
        let is_known = !unseen.is_empty() && unseen.remove(name);
        if !tracker.notice(name) {
            return;
        }
        if !is_known && lacks_marker(source, folder, name) {
            health.unfinished.add(name, NO_MARKER);
        } else {
            to_look_at.push(name.into());
        }
    })?;
    tracker.saw(look_at(folder, &to_look_at), Instant::now());
    // Reading them will show that they are gone.
    for name in unseen {
        tracker.read_soon(name);
    }
    Ok(health)
}

/// Quick scans fall on a beat that all sources share, since waking the processor for each costs
/// several times the scan itself. A slow one gets its whole pause.
pub fn next_due(first_beat: Instant, last_scan: Range<Instant>, every: Duration) -> Instant {
    let was_quick = last_scan.end - last_scan.start < every / 20;
    let since_beat = (last_scan.end - first_beat).as_nanos() % every.as_nanos();
    last_scan.end + every - Duration::from_nanos(if was_quick { since_beat as u64 } else { 0 })
}

/// Tells the tracker of these names, and says whether only a scan can tell what they mean.
pub fn follow_up(source: &Source, folder: &Folder, tracker: &mut Tracker, names: Vec<Name>) -> bool {
    let mut needs_scan = false;
    let mut to_look_at = Vec::new();
    for name in names {
        needs_scan |= source.is_marker(Path::new(&name)) || (source.recursive && folder.has_subfolder(&name));
        if reason_to_ignore(source, &name).is_none()
            && tracker.notice(&name)
            && (tracker.knows(&name) || !lacks_marker(source, folder, &name))
        {
            to_look_at.push(name);
        }
    }
    tracker.saw(look_at(folder, &to_look_at), Instant::now());
    needs_scan
}

/// Lists a folder, notes in `health` what is ignored, and calls `each` for the other files.
pub fn list(
    source: &Source,
    folder: &Folder,
    health: &mut SourceHealth,
    ignored: &mut IgnoredFiles,
    mut each: impl FnMut(&OsStr, &mut SourceHealth),
) -> Result<(), DiskError> {
    let mut not_included = Vec::new();
    folder.list(source.recursive, &mut |name, entry| match entry {
        Entry::File => match reason_to_ignore(source, name) {
            Some(reason) => {
                health.ignored.add(name, reason.as_str());
                not_included.extend((reason == Ignored::NotIncluded).then(|| name.into()));
            }
            None => each(name, health),
        },
        Entry::Other(kind) => health.ignored.add(name, kind),
        Entry::Unlisted(error) => health.stuck.add(name, &error.to_string()),
    })?;
    health.overlooked = ignored.overlooked(source, folder, not_included);
    Ok(())
}

fn reason_to_ignore(source: &Source, name: &OsStr) -> Option<Ignored> {
    source.reason_to_ignore(Path::new(name)).filter(|_| !names::is_retake(name))
}

pub fn lacks_marker(source: &Source, folder: &Folder, name: &OsStr) -> bool {
    let path = Path::new(name);
    let markers = source.markers_of(path.file_name().unwrap_or(name));
    let exists = |marker| folder.has(path.with_file_name(marker).as_os_str()).unwrap_or(false);
    !(markers.is_empty() || names::is_retake(name) || markers.iter().any(exists))
}

/// Leaves out the names that hold no regular file. A second thread helps with a flood on a local disk.
fn look_at(folder: &Folder, names: &[Name]) -> Vec<Look> {
    const FLOOD: usize = 2048;
    let look_at_each = |names: &[Name]| -> Vec<Look> {
        let look =
            |name: &Name| Some(Look { stamp: folder.stamp(name).transpose()?.ok(), name: name.clone() });
        names.iter().filter_map(look).collect()
    };
    if names.len() < FLOOD || !folder.is_local {
        return look_at_each(names);
    }
    let (first_half, second_half) = names.split_at(names.len() / 2);
    std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, || look_at_each(second_half));
        let mut looks = look_at_each(first_half);
        match helper {
            Ok(helper) => looks.extend(helper.join().expect("a panic ends the process")),
            Err(_) => looks.extend(look_at_each(second_half)),
        }
        looks
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_scans_meet_on_the_next_beat_and_a_slow_one_rests() {
        let start = Instant::now();
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        let next = |began, ended| next_due(start, at(began)..at(ended), Duration::from_secs(2));
        assert_eq!([next(2000, 2001), next(3500, 3502), next(2000, 3900)], [at(4000), at(4000), at(5900)]);
    }
}
