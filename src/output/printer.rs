//! Where the daemon prints queued orders.

use std::time::Duration;

use super::spool::Spool;

/// Without a spool, as for `--quiet`, it prints nothing.
#[derive(Clone)]
pub struct Printer(pub Option<Spool>);

impl Printer {
    /// Waits while the output is full, but not once the daemon is stopping.
    pub fn print(&self, orders: &str) {
        if let Some(spool) = &self.0 {
            spool.add_at_once(orders.as_bytes());
        }
    }

    /// Prints unless that would mean waiting; a request has its answer to go by.
    pub fn print_if_room(&self, orders: &str) {
        if !self.is_full() {
            self.print(orders);
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.as_ref().is_some_and(Spool::is_full)
    }

    pub fn stop_waiting(&self) {
        if let Some(spool) = &self.0 {
            spool.release();
        }
    }

    pub fn flush_within(&self, at_most: Duration) {
        if let Some(spool) = &self.0 {
            spool.flush_within(at_most);
        }
    }
}
