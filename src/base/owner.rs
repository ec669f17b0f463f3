//! Who owns what the daemon makes. A run as root on a service's data folder would otherwise leave
//! folders and locks there that the service cannot use.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, fchown, lchown};
use std::path::Path;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
pub struct Owner {
    pub user: u32,
    group: u32,
}

static NEW_FILES_OWNER: OnceLock<Owner> = OnceLock::new();

/// If root is running on another user's `data_dir`, gives that user whatever is made from now on.
pub fn make_files_for_owner_of(data_dir: &Path) -> Option<Owner> {
    let facts = data_dir.metadata().ok()?;
    let is_anothers = rustix::process::geteuid().is_root() && facts.uid() != 0;
    is_anothers.then(|| *NEW_FILES_OWNER.get_or_init(|| Owner { user: facts.uid(), group: facts.gid() }))
}

/// A share may refuse a change of owner, and then has its own idea of who may write.
pub fn hand_over_file(file: &File) {
    if let Some(Owner { user, group }) = NEW_FILES_OWNER.get() {
        let _ = fchown(file, Some(*user), Some(*group));
    }
}

/// For a folder or a socket that was just made.
pub fn hand_over(path: &Path) {
    if let Some(Owner { user, group }) = NEW_FILES_OWNER.get() {
        let _ = lchown(path, Some(*user), Some(*group));
    }
}
