//! The instruments.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::site::Site;

pub const MIB: f64 = 1024.0 * 1024.0;

pub fn yardstick(site: &Site, name: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env("YARDSTICK", name).current_dir(&site.data);
    command
}

/// A number from a file of /proc that has one on each line after a name.
pub fn field(text: &str, name: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

pub fn seconds(mut command: Command) -> f64 {
    let started = Instant::now();
    assert!(command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success(), "{command:?}");
    started.elapsed().as_secs_f64()
}

/// The time, and the peak of resident memory in bytes as last seen before the end.
pub fn seconds_and_peak(mut command: Command) -> (f64, f64) {
    let (started, mut peak) = (Instant::now(), 0.0);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        peak = field(&status, "VmHWM:").map_or(peak, |kibibytes| kibibytes * 1024.0);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().unwrap().success(), "{command:?}");
    (started.elapsed().as_secs_f64(), peak)
}

pub fn percentile(mut values: Vec<f64>, percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * percent / 100]
}

/// The times of two things, done in turn so that the machine's moods strike both alike.
pub fn in_turn(rounds: usize, mut work: impl FnMut(usize) -> f64) -> [Vec<f64>; 2] {
    let (first, second) = (0..rounds).map(|_| (work(0), work(1))).unzip();
    [first, second]
}

pub fn best(times: Vec<f64>) -> f64 {
    percentile(times, 0)
}
