//! What orderdrop is measured against. Each runs as a process of its own, in a data folder.

use std::fs::{self, File};
use std::io::Write;
use std::mem::MaybeUninit;

use rustix::fs::{Mode, OFlags, inotify, openat, renameat};

const LARGEST_FILE_BYTES: usize = 32 << 10;

fn open_folders() -> (File, File, File) {
    fs::create_dir_all("archive").unwrap();
    (File::open("drop").unwrap(), File::open("archive").unwrap(), File::create("journal").unwrap())
}

fn read_into(drop: &File, name: impl rustix::path::Arg, bytes: &mut Vec<u8>) {
    let file = openat(drop, name, OFlags::RDONLY, Mode::empty()).unwrap();
    bytes.reserve(LARGEST_FILE_BYTES);
    rustix::io::read(file, rustix::buffer::spare_capacity(bytes)).unwrap();
}

/// The least that any durable intake must do: read, sync a journal, move. No parsing and no index.
pub fn floor() {
    let ((drop, archive, mut journal), mut listing) = (open_folders(), fs::read_dir("drop").unwrap());
    let mut bytes = Vec::new();
    loop {
        let names: Vec<_> = listing.by_ref().take(1024).map(|entry| entry.unwrap().file_name()).collect();
        bytes.clear();
        if names.is_empty() {
            return archive.sync_all().unwrap();
        }
        names.iter().for_each(|name| read_into(&drop, name, &mut bytes));
        journal.write_all(&bytes).and_then(|()| journal.sync_data()).unwrap();
        names.iter().for_each(|name| renameat(&drop, name, &archive, name).unwrap());
    }
}

/// The same for one file at a time: it prints a line as soon as each is durable.
pub fn watching_floor() {
    let ((drop, _, mut journal), events) =
        (open_folders(), inotify::init(inotify::CreateFlags::empty()).unwrap());
    inotify::add_watch(&events, "drop", inotify::WatchFlags::MOVED_TO).unwrap();
    let mut buffer = [MaybeUninit::uninit(); 4096];
    let mut events = inotify::Reader::new(events, &mut buffer);
    sd_notify::notify(&[sd_notify::NotifyState::Ready]).unwrap();
    loop {
        let mut bytes = Vec::new();
        read_into(&drop, events.next().unwrap().file_name().unwrap(), &mut bytes);
        journal.write_all(&bytes).and_then(|()| journal.sync_data()).unwrap();
        std::io::stdout().write_all(b"durable\n").unwrap();
    }
}

/// What one would write without a daemon: parse, insert and commit each file, then move it.
pub fn baseline() {
    let ((drop, archive, _), queue) = (open_folders(), rusqlite::Connection::open("plain.db").unwrap());
    queue
        .execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE orders (id UNIQUE, body)",
        )
        .unwrap();
    for name in fs::read_dir("drop").unwrap().map(|entry| entry.unwrap().file_name()) {
        let mut bytes = Vec::new();
        read_into(&drop, &name, &mut bytes);
        let order = orderdrop::read(&bytes).orders.remove(0);
        let row = (&order.id, serde_json::to_string(&order).unwrap());
        queue.prepare_cached("INSERT INTO orders VALUES (?, ?)").unwrap().execute(row).unwrap();
        renameat(&drop, &name, &archive, &name).unwrap();
    }
}
