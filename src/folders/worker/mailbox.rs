//! How other threads get a worker's attention.

use std::collections::HashSet;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use super::messages::ToWorker;
use crate::base::sync::lock;
use crate::folders::disk::names::Name;

/// Beyond this many names, one scan is cheaper than remembering them.
const MAX_TOUCHED: usize = 8192;

#[derive(Default)]
pub struct Mailbox {
    mail: Mutex<Option<Mail>>,
    has_mail: Condvar,
}

#[derive(Default)]
pub struct Mail {
    pub messages: Vec<ToWorker>,
    /// The names that events were about.
    pub touched: HashSet<Name>,
    pub needs_scan: bool,
}

impl Mailbox {
    fn post(&self, add: impl FnOnce(&mut Mail)) {
        add(lock(&self.mail).get_or_insert_default());
        self.has_mail.notify_one();
    }

    pub fn send(&self, message: ToWorker) {
        self.post(|mail| mail.messages.push(message));
    }

    pub fn touch(&self, name: Name) {
        self.post(|mail| {
            if mail.touched.len() < MAX_TOUCHED {
                mail.touched.insert(name);
            } else {
                mail.needs_scan = true;
            }
        });
    }

    pub fn ask_for_scan(&self) {
        self.post(|mail| mail.needs_scan = true);
    }

    pub fn wait(&self, until: Option<Instant>) -> Mail {
        let is_empty = |mail: &mut Option<Mail>| mail.is_none();
        let mail = lock(&self.mail);
        let mut mail = match until.map(|until| until.saturating_duration_since(Instant::now())) {
            Some(span) => {
                self.has_mail
                    .wait_timeout_while(mail, span, is_empty)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0
            }
            None => self.has_mail.wait_while(mail, is_empty).unwrap_or_else(PoisonError::into_inner),
        };
        mail.take().unwrap_or_default()
    }
}
