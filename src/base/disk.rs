//! Writing files so that they are whole or absent after a crash, and naming what went wrong.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::owner;

/// A failed file operation, with what was being done and to which path.
#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {cause}{}", path.display(), remedy(cause))]
pub struct DiskError {
    pub action: &'static str,
    pub path: PathBuf,
    pub cause: io::Error,
}

/// For a folder that is not read-only by its permissions, so that `chmod` would be tried in vain.
pub const READ_ONLY_REMEDY: &str = "under systemd, add the folder to ReadWritePaths= in the unit, or restart \
    the service if it was mounted after the start; otherwise mount it writable";

fn remedy(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::ReadOnlyFilesystem => format!("; {READ_ONLY_REMEDY}"),
        _ => String::new(),
    }
}

pub trait Doing<T> {
    /// Names the action, as in "cannot `action` `path`".
    fn doing(self, action: &'static str, path: &Path) -> Result<T, DiskError>;
}

impl<T, E: Into<io::Error>> Doing<T> for Result<T, E> {
    fn doing(self, action: &'static str, path: &Path) -> Result<T, DiskError> {
        self.map_err(|cause| DiskError { action, path: path.into(), cause: cause.into() })
    }
}

/// The folder that holds `path`.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn sync_folder(folder: &Path) -> Result<(), DiskError> {
    sync_open_folder(&File::open(folder).doing("open", folder)?).doing("sync", folder)
}

pub fn sync_open_folder(folder: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match folder.sync_all() {
        // Some network file systems have no such call; they change names synchronously.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        result => result,
    }
}

/// Makes `folder` and its missing parents so that they outlast a power cut.
pub fn make_folder(folder: &Path) -> Result<(), DiskError> {
    if folder.is_dir() {
        return Ok(());
    }
    if !parent(folder).exists() {
        make_folder(parent(folder))?;
    }
    match fs::create_dir(folder) {
        Err(_) if folder.is_dir() => Ok(()),
        result => {
            result.doing("create the folder", folder)?;
            owner::hand_over(folder);
            sync_folder(parent(folder))
        }
    }
}

/// A file that appears under its name whole, or not at all.
pub struct AtomicFile {
    draft: NamedTempFile,
    path: PathBuf,
}

impl AtomicFile {
    /// The start of a draft's name. A crash can leave a draft behind.
    pub const DRAFT_PREFIX: &str = ".orderdrop-draft-";

    /// Starts a file for `path`. The umask applies to `mode`.
    pub fn create(path: &Path, mode: u32) -> Result<Self, DiskError> {
        let draft = tempfile::Builder::new()
            .prefix(Self::DRAFT_PREFIX)
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(parent(path))
            .doing("write", path)?;
        owner::hand_over_file(draft.as_file());
        Ok(Self { draft, path: path.into() })
    }

    /// Starts a file for `path` that holds `bytes`.
    pub fn holding(path: &Path, mode: u32, bytes: &[u8]) -> Result<Self, DiskError> {
        let mut file = Self::create(path, mode)?;
        io::Write::write_all(file.file(), bytes).doing("write", path)?;
        Ok(file)
    }

    pub fn file(&mut self) -> &mut File {
        self.draft.as_file_mut()
    }

    pub fn draft_path(&self) -> &Path {
        self.draft.path()
    }

    /// Syncs the file and gives it its name, in place of any file that has it.
    pub fn replace(self) -> Result<(), DiskError> {
        self.publish(|draft, path| draft.persist(path))
    }

    /// Syncs the file and gives it its name, or fails with `AlreadyExists`.
    pub fn keep_new(self) -> Result<(), DiskError> {
        self.publish(|draft, path| draft.persist_noclobber(path))
    }

    fn publish(
        self,
        rename: impl FnOnce(NamedTempFile, &Path) -> Result<File, tempfile::PersistError>,
    ) -> Result<(), DiskError> {
        self.draft.as_file().sync_all().doing("write", &self.path)?;
        rename(self.draft, &self.path).doing("write", &self.path)?;
        sync_folder(parent(&self.path))
    }
}
