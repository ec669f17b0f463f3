//! Ending the process when its threads will not.

use std::time::Duration;
use std::{process, thread};

/// A daemon that has lost a thread would look alive and do half its job.
pub fn end_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Writing the report could block for ever.
        after(Duration::from_secs(2), || process::abort());
        report(panic);
        process::abort();
    }));
}

pub fn after(delay: Duration, then: impl FnOnce() + Send + 'static) {
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(delay);
        then();
    });
}
