//! Pointing out the files that look like orders, and that only `include` keeps from being taken.

use std::ffi::OsStr;
use std::path::Path;
use std::time::{Duration, SystemTime};

use foldhash::HashMap;

use crate::base::text::{file_name, printable};
use crate::folders::disk::folder::Folder;
use crate::folders::disk::names::Name;
use crate::folders::disk::stamp::Stamp;
use crate::settings::Source;

const LARGEST_READ: u64 = 4 << 20;
/// A folder may hold very many other files on purpose.
const MOST_READ_IN_A_SCAN: usize = 50;
const MOST_NAMED: usize = 5;
/// A file that was no order at this age is not looked at again.
const SETTLED_AFTER: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
enum Seen {
    Order,
    NoOrderYet(Stamp),
    NoOrder,
}

/// What is known of them from one scan to the next.
#[derive(Default)]
pub struct IgnoredFiles(HashMap<Name, Seen>);

impl IgnoredFiles {
    /// `names` are all that a scan has found. Returns a sentence for each of the first few that look like orders.
    pub fn overlooked(&mut self, source: &Source, folder: &Folder, names: Vec<Name>) -> Vec<String> {
        let mut earlier = std::mem::take(&mut self.0);
        let mut reads_left = MOST_READ_IN_A_SCAN;
        for name in names {
            let seen = match earlier.remove(&name) {
                Some(Seen::NoOrderYet(stamp)) if folder.stamp(&name).ok().flatten() == Some(stamp) => {
                    Some(no_order(stamp))
                }
                None | Some(Seen::NoOrderYet(_)) if reads_left > 0 => {
                    reads_left -= 1;
                    Some(look_at(source, folder, &name).unwrap_or(Seen::NoOrder))
                }
                known => known,
            };
            self.0.extend(seen.map(|seen| (name, seen)));
        }
        let mut orders: Vec<_> =
            self.0.iter().filter(|(_, seen)| matches!(seen, Seen::Order)).map(|(name, _)| name).collect();
        orders.sort();
        orders.into_iter().take(MOST_NAMED).map(|name| advice(source, name)).collect()
    }
}

fn no_order(stamp: Stamp) -> Seen {
    if stamp.age(SystemTime::now()) > SETTLED_AFTER { Seen::NoOrder } else { Seen::NoOrderYet(stamp) }
}

fn look_at(source: &Source, folder: &Folder, name: &OsStr) -> Option<Seen> {
    let file = folder.open_file(name).ok()??;
    let stamp = file.stamp;
    if stamp.size > LARGEST_READ {
        return None;
    }
    let is_order = file.read().ok()?.is_some_and(|bytes| source.reader.looks_like_orders(&bytes));
    Some(if is_order { Seen::Order } else { no_order(stamp) })
}

fn advice(source: &Source, name: &OsStr) -> String {
    let ending = Path::new(name)
        .extension()
        .and_then(OsStr::to_str)
        .filter(|ending| ending.chars().all(char::is_alphanumeric));
    let glob = ending.map_or("*".into(), |ending| format!("*.{}", ending.to_lowercase()));
    format!(
        "{} looks like an order, but source \"{}\" leaves it alone; to take it, set include = {:?} there, or list it in `exclude`",
        printable(&file_name(name)),
        source.name,
        source.included.iter().chain([&glob]).collect::<Vec<_>>()
    )
}
