//! Named points at which a test can strike. Release builds contain none of this.
//!
//! `ORDERDROP_FAULT=POINT:ACTION:WHEN` strikes the `WHEN`th time that `POINT` is passed, or, if
//! `WHEN` is no number, whenever the point's subject has that name. `ACTION` is `kill`, `stop`
//! (until SIGCONT) or `panic`. Several faults are separated by commas.

use std::ffi::OsStr;

#[inline]
pub fn point(name: &str) {
    point_about(name, OsStr::new(""));
}

#[cfg(not(debug_assertions))]
#[inline]
pub fn point_about(_name: &str, _subject: &OsStr) {}

#[cfg(debug_assertions)]
pub fn point_about(name: &str, subject: &OsStr) {
    use rustix::process::{Signal, getpid, kill_process};
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicU64, Ordering};

    static PLANNED: LazyLock<Vec<(Vec<String>, AtomicU64)>> = LazyLock::new(|| {
        let plan = std::env::var("ORDERDROP_FAULT").unwrap_or_default();
        let parts = |fault: &str| fault.split(':').map(String::from).collect();
        plan.split(',').map(|fault| (parts(fault), AtomicU64::new(0))).collect()
    });

    for (fault, passes) in PLANNED.iter() {
        let [point, action, when] = &fault[..] else { continue };
        if point != name {
            continue;
        }
        let pass = passes.fetch_add(1, Ordering::Relaxed) + 1;
        if when.parse().map_or(subject == when.as_str(), |wanted: u64| wanted == pass) {
            assert!(action != "panic", "planned fault at {name}");
            let signal = if action == "stop" { Signal::STOP } else { Signal::KILL };
            let _ = kill_process(getpid(), signal);
            // Another thread may be the one that takes the signal; do not run on meanwhile.
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
}
