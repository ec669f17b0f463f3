//! A bound on how much the workers have read and not yet committed, however many they are.
//!
//! A worker on a share asks only once it has the bytes, so one that hangs holds nothing. Each busy
//! share may therefore have one batch's bytes in memory beyond the bound.

use std::sync::{Arc, Condvar, Mutex, PoisonError};

use crate::base::sync::lock;

/// A batch ends when its files are this large together.
pub const BATCH_BYTES: u64 = 4 << 20;
/// Enough to read one batch while another is committed, each with a last file that takes it over.
pub const ALL: u64 = 3 * BATCH_BYTES;

#[derive(Default)]
pub struct Budget {
    state: Mutex<State>,
    has_changed: Condvar,
}

/// Workers are served in the order of their tickets, so that a flood in one source starves no other.
#[derive(Default)]
struct State {
    reserved_bytes: u64,
    next_ticket: u64,
    now_serving: u64,
}

pub struct Reservation {
    budget: Arc<Budget>,
    bytes: u64,
}

impl Budget {
    /// Waits for room. Asking for [`ALL`] or more waits until no one else has any.
    pub fn reserve(self: &Arc<Self>, bytes: u64) -> Reservation {
        let bytes = bytes.clamp(1, ALL);
        let mut state = lock(&self.state);
        let ticket = state.next_ticket;
        state.next_ticket += 1;
        let must_wait = |state: &mut State| state.now_serving != ticket || state.reserved_bytes + bytes > ALL;
        let mut state = self.has_changed.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        state.now_serving += 1;
        state.reserved_bytes += bytes;
        self.wake_waiting(&state);
        Reservation { budget: self.clone(), bytes }
    }

    fn wake_waiting(&self, state: &State) {
        if state.now_serving != state.next_ticket {
            self.has_changed.notify_all();
        }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        let mut state = lock(&self.budget.state);
        state.reserved_bytes -= self.bytes;
        self.budget.wake_waiting(&state);
    }
}
