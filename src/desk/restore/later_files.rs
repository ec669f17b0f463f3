//! Pairing what the logbook says has come with what lies on the shelves.

use std::collections::{HashMap, HashSet};

use crate::base::calendar::Timestamp;
use crate::base::text::hex;
use crate::folders::{self, ShelvedFile};
use crate::settings::Settings;
use crate::store::forgotten::Setback;
use crate::store::logbook::LoggedFile;
use crate::store::{self, Outcome, Store};

/// At least one of the two is known.
pub struct LaterFile {
    pub logged: Option<LoggedFile>,
    pub shelved: Option<ShelvedFile>,
}

impl LaterFile {
    pub fn was_refused_whole(&self) -> bool {
        match &self.logged {
            Some(logged) => logged.outcome == Outcome::Rejected && logged.orders.is_empty(),
            None => self.shelved.as_ref().is_some_and(|file| file.is_rejected),
        }
    }
}

/// In the order in which they came. A file that is not in the logbook goes by the time of its last change.
pub fn later_files(
    store: &mut Store,
    settings: &Settings,
    setback: &Setback,
    logged: Vec<LoggedFile>,
) -> store::Result<Vec<LaterFile>> {
    let day = setback.last_file_at.date();
    let recorded: HashSet<_> = store::files::shelves_since(store, day)?
        .into_iter()
        .map(|(shelf, sha256)| (shelf, sha256.map(|digest| digest.0)))
        .collect();
    let mut shelved = folders::shelved_since(settings, day)?;
    shelved.retain(|file| {
        [file.sha256.map(|digest| digest.0), None]
            .into_iter()
            .all(|digest| !recorded.contains(&(file.shelf.clone(), digest)))
    });
    // Falling, so that the oldest of several alike is taken first.
    shelved.sort_by(|one, other| (other.modified_at, &other.shelf).cmp(&(one.modified_at, &one.shelf)));
    let mut by_digest: HashMap<String, Vec<ShelvedFile>> = HashMap::new();
    for file in shelved {
        by_digest.entry(file.sha256.map(|digest| hex(&digest.0)).unwrap_or_default()).or_default().push(file);
    }

    let unread_sizes: HashSet<_> =
        logged.iter().filter(|file| file.sha256.is_none()).map(|file| file.size).collect();
    let mut files = Vec::new();
    // Times from two clocks must not upset the logbook's order.
    let mut time = Timestamp::default();
    for logged in logged {
        let alike = if logged.by_hand.is_none() {
            logged.sha256.as_ref().and_then(|digest| by_digest.get_mut(digest))
        } else {
            None
        };
        time = time.max(logged.at);
        files.push((time, LaterFile { shelved: alike.and_then(Vec::pop), logged: Some(logged) }));
    }
    // A file that was refused unread may be too large for memory, or may crash whoever reads it.
    let mut unlogged: Vec<_> =
        by_digest.into_values().flatten().filter(|file| !unread_sizes.contains(&file.size)).collect();
    unlogged.sort_by(|one, other| one.shelf.cmp(&other.shelf));
    files.extend(
        unlogged.into_iter().map(|file| (file.modified_at, LaterFile { logged: None, shelved: Some(file) })),
    );
    files.sort_by_key(|(time, _)| *time);
    Ok(files.into_iter().map(|(_, file)| file).collect())
}
