//! The sample orders, built in so that `--samples` works wherever the binary is.

use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::base::disk::{self, AtomicFile, DiskError, Doing};
use crate::settings::Settings;

macro_rules! samples {
    ($($path:literal),*) => { [$(($path, include_str!(concat!("../../sample-orders/", $path)))),*] };
}

const SAMPLES: [(&str, &str); 7] = samples![
    "valid/diner.xml",
    "valid/hotel-ubl.xml",
    "valid/school-cxml.xml",
    "valid/two-cafes.xml",
    "invalid/ambiguous-date.xml",
    "invalid/three-errors.xml",
    "tables/bakery.csv"
];

/// Into the first source's folder. The table is dropped only if that source takes it.
pub fn drop_into(settings: &Settings) -> Result<(), DiskError> {
    let folder = &settings.sources[0].dir;
    if folder.starts_with(&settings.data_dir) {
        disk::make_folder(folder)?;
    }
    for (age, (path, text)) in (1..=SAMPLES.len() as u64).rev().zip(SAMPLES) {
        let name = Path::new(Path::new(path).file_name().unwrap_or_default());
        if !path.ends_with(".xml") && settings.sources[0].reason_to_ignore(name).is_some() {
            continue;
        }
        let path = folder.join(name);
        let mut sample = AtomicFile::holding(&path, 0o666, text.as_bytes())?;
        // A backlog is queued oldest first, and the guides count on the samples' seqs.
        sample.file().set_modified(SystemTime::now() - Duration::from_secs(age)).doing("write", &path)?;
        match sample.keep_new() {
            Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => {}
            result => result?,
        }
    }
    Ok(())
}
