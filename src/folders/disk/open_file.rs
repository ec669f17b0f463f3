//! A regular file in a drop folder or on a shelf, open for reading.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;

use sha2::Digest;

use super::stamp::Stamp;
use crate::base::call_timer::CallTimer;
use crate::store::Sha256;

/// The most that one call reads or writes, so that a slow line is not taken for a hung one.
pub const PIECE_BYTES: usize = 512 << 10;

/// An open file or folder. Closing it is a call to its file system too, and is timed like the others.
pub struct Handle {
    file: Option<File>,
    pub timer: CallTimer,
}

impl Handle {
    pub fn new(file: File, timer: CallTimer) -> Self {
        Self { file: Some(file), timer }
    }

    /// For use within a call that is timed already.
    pub fn file(&self) -> &File {
        self.file.as_ref().expect("it is taken only when it is dropped")
    }

    pub fn call<T>(&self, call: impl FnOnce(&File) -> T) -> T {
        self.timer.time(|| call(self.file()))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.timer.time(|| drop(self.file.take()));
    }
}

pub struct OpenFile {
    pub handle: Handle,
    /// From before anything was read.
    pub stamp: Stamp,
    pub is_local: bool,
}

impl OpenFile {
    /// The bytes that belong to the stamp; `None` if the file was written to meanwhile.
    pub fn read(&self) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = vec![0; self.stamp.size as usize];
        for (offset, piece) in (0..).step_by(PIECE_BYTES).zip(bytes.chunks_mut(PIECE_BYTES)) {
            match self.handle.call(|file| file.read_exact_at(piece, offset)) {
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
                result => result?,
            }
        }
        // Not by the ctime: that also changes when the file is replaced, and these bytes are then still true.
        let after = Stamp::of(self.handle.call(|file| rustix::fs::fstat(file))?);
        Ok(after.is_some_and(|after| self.stamp.is_renamed_as(after)).then_some(bytes))
    }

    /// The bytes from `offset` on, whatever size the stamp gives. Only the last piece is shorter than
    /// [`PIECE_BYTES`].
    pub fn piece_at(&self, offset: u64) -> io::Result<Vec<u8>> {
        let expected = self.stamp.size.saturating_sub(offset).saturating_add(1).min(PIECE_BYTES as u64);
        let mut piece = vec![0; expected as usize];
        let mut filled = 0;
        while filled < PIECE_BYTES {
            if filled == piece.len() {
                piece.resize(PIECE_BYTES, 0);
            }
            match self.handle.call(|file| file.read_at(&mut piece[filled..], offset + filled as u64)) {
                Ok(0) => break,
                Ok(length) => filled += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        piece.truncate(filled);
        Ok(piece)
    }

    pub fn digest(&self) -> io::Result<Sha256> {
        let mut hasher = sha2::Sha256::new();
        for offset in (0..).step_by(PIECE_BYTES) {
            let piece = self.piece_at(offset)?;
            hasher.update(&piece);
            if piece.len() < PIECE_BYTES {
                break;
            }
        }
        Ok(Sha256(hasher.finalize().into()))
    }
}
