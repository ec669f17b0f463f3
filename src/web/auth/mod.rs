//! Who may ask: the daemon's tokens, named users, the page's sessions, and the limit on wrong guesses.

mod caller;
mod keys;
pub mod session;
mod throttle;

pub use caller::{Caller, Peer, identify, refuse_other_sites};
pub use keys::{Keys, KeysError, is_same};
pub use throttle::Throttle;
