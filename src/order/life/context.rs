//! What a transition is given.

use super::Plan;
use crate::base::calendar::Timestamp;
use crate::order::check::condition::Facts;
use crate::order::reason::Reason;

/// All that a transition may depend on, beside the progress and the command.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub plan: &'a Plan,
    pub facts: Facts<'a>,
    pub now: Timestamp,
    pub actor: &'a str,
    pub reason: Option<&'a Reason>,
    /// A random number, for jitter.
    pub dice: u32,
}
