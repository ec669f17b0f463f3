//! Standard output or error behind a buffer and a thread, so that a reader who has stalled can
//! slow the daemon down but never keep it from stopping.

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Write};
use std::os::unix::fs::FileTypeExt;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::ProgressBar;
use rustix::io::{ReadWriteFlags, pwritev2};

use crate::base::sync::lock;

const CAPACITY: usize = 1 << 20;
/// The pause after a write. Lines that come in a burst then go out together, without a wake-up each.
const PACE: Duration = Duration::from_micros(500);

#[derive(Clone)]
pub struct Spool(Arc<Shared>);

struct Shared {
    file: File,
    /// Only these can be asked to take bytes without any risk of waiting.
    is_pipe_or_socket: bool,
    state: Mutex<State>,
    has_bytes: Condvar,
    has_room: Condvar,
    /// How long a writer waits for room before its bytes are dropped.
    patience: Duration,
}

#[derive(Default)]
struct State {
    bytes: Vec<u8>,
    is_writing: bool,
    /// Writers no longer wait, because the daemon is stopping.
    is_released: bool,
    is_broken: bool,
    dropped: usize,
}

impl State {
    fn is_idle(&self) -> bool {
        self.bytes.is_empty() && !self.is_writing
    }
}

impl Spool {
    /// `bar` is hidden while bytes are written, in case both go to one terminal.
    pub fn start(
        file: File,
        patience: Duration,
        bar: ProgressBar,
        on_error: fn(io::Error),
    ) -> io::Result<Self> {
        let kind = file.metadata()?.file_type();
        let spool = Self(Arc::new(Shared {
            file,
            is_pipe_or_socket: kind.is_fifo() || kind.is_socket(),
            state: Mutex::default(),
            has_bytes: Condvar::new(),
            has_room: Condvar::new(),
            patience,
        }));
        let draining = spool.clone();
        std::thread::Builder::new().name("spool".into()).spawn(move || draining.drain(&bar, on_error))?;
        Ok(spool)
    }

    fn drain(&self, bar: &ProgressBar, on_error: fn(io::Error)) {
        let file = &self.0.file;
        let (mut piece, mut has_failed) = (Vec::new(), false);
        loop {
            let waited = self.0.has_bytes.wait_while(lock(&self.0.state), |state| state.bytes.is_empty());
            let mut state = waited.unwrap_or_else(PoisonError::into_inner);
            std::mem::swap(&mut piece, &mut state.bytes);
            state.is_writing = true;
            let dropped = std::mem::take(&mut state.dropped);
            drop(state);
            if dropped > 0 {
                let _ = writeln!(piece, "({dropped} lines were dropped here, because nothing read them)");
            }
            let written = if bar.is_hidden() {
                write_all(file, &piece)
            } else {
                bar.suspend(|| write_all(file, &piece))
            };
            piece.clear();
            piece.shrink_to(CAPACITY);
            let is_broken = written.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
            if !std::mem::replace(&mut has_failed, written.is_err()) {
                written.unwrap_or_else(on_error);
            }
            std::thread::sleep(PACE);
            let mut state = lock(&self.0.state);
            (state.is_writing, state.is_broken) = (false, is_broken);
            self.0.has_room.notify_all();
        }
    }

    fn wait_while(&self, at_most: Duration, waits: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = self.0.has_room.wait_timeout_while(lock(&self.0.state), at_most, |state| waits(state));
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Like `add`, but what the reader has room for is written now, which is sooner than the thread could wake.
    pub fn add_at_once(&self, bytes: &[u8]) {
        const AT_CURRENT_POSITION: u64 = u64::MAX;
        let state = lock(&self.0.state);
        if state.is_idle() && self.0.is_pipe_or_socket && !bytes.is_empty() {
            let pieces = [IoSlice::new(bytes)];
            // After any fault the thread tries the same bytes, and reports it.
            let written = pwritev2(&self.0.file, &pieces, AT_CURRENT_POSITION, ReadWriteFlags::NOWAIT);
            self.append(state, &bytes[written.unwrap_or(0)..]);
        } else {
            drop(state);
            self.add(bytes);
        }
    }

    pub fn add(&self, bytes: &[u8]) {
        let must_wait = |state: &State| state.bytes.len() >= CAPACITY && !state.is_released;
        let mut state = self.wait_while(self.0.patience, |state| must_wait(state) && state.dropped == 0);
        if must_wait(&state) {
            state.dropped += 1;
        } else {
            self.append(state, bytes);
        }
    }

    fn append(&self, mut state: MutexGuard<State>, bytes: &[u8]) {
        if state.is_broken || bytes.is_empty() {
            return;
        }
        // The thread looks again after each write, so it needs waking only when it is idle.
        let was_idle = state.is_idle();
        state.bytes.extend_from_slice(bytes);
        drop(state);
        if was_idle {
            self.0.has_bytes.notify_one();
        }
    }

    pub fn is_full(&self) -> bool {
        lock(&self.0.state).bytes.len() >= CAPACITY
    }

    pub fn release(&self) {
        lock(&self.0.state).is_released = true;
        self.0.has_room.notify_all();
    }

    pub fn flush_within(&self, at_most: Duration) {
        drop(self.wait_while(at_most, |state| !state.is_idle()));
    }
}

/// Whoever shares the descriptor may have made it non-blocking.
fn write_all(mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match file.write(bytes) {
            Ok(written) => bytes = &bytes[written..],
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                std::thread::sleep(Duration::from_millis(10));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
