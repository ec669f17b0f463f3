//! The sample orders, built in so that `--samples` works wherever the binary is.

use std::io::ErrorKind;
use std::path::Path;

use crate::base::disk::{AtomicFile, DiskError};

macro_rules! samples {
    ($($path:literal),*) => { [$(($path, include_str!(concat!("../../sample-orders/", $path)))),*] };
}

const SAMPLES: [(&str, &str); 6] = samples![
    "valid/diner.xml",
    "valid/hotel-ubl.xml",
    "valid/school-cxml.xml",
    "valid/two-cafes.xml",
    "invalid/ambiguous-date.xml",
    "invalid/three-errors.xml"
];

pub fn drop_into(folder: &Path) -> Result<(), DiskError> {
    for (path, text) in SAMPLES {
        let name = Path::new(path).file_name().unwrap_or_default();
        match AtomicFile::holding(&folder.join(name), 0o666, text.as_bytes())?.keep_new() {
            Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => {}
            result => result?,
        }
    }
    Ok(())
}
