//! A daemon with nothing to do: what it costs, and how soon it takes one file.

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::measure::{field, in_turn, percentile, yardstick};
use crate::orders::order;
use crate::site::{Daemon, Site};

fn with_many_sources() -> Site {
    let others =
        (1..200).map(|number| format!("[[source]]\nname = 's{number}'\ndir = 'orderdrop-data/s{number}'\n"));
    Site::new(&format!("[[source]]\nname = 'default'\n{}", others.collect::<String>()))
}

/// For each daemon, the milliseconds from renaming a file in to its first printed byte.
fn latencies(sites: &[Site; 2], commands: [Command; 2]) -> [Vec<f64>; 2] {
    let launch = |(site, mut command): (&Site, Command)| site.launch(command.stdout(Stdio::piped()));
    let mut daemons: Vec<Daemon> = sites.iter().zip(commands).map(launch).collect();
    let mut ids = 1..;
    in_turn(500, |which| {
        let (site, id) = (&sites[which], ids.next().unwrap());
        site.write("sending", order(id));
        std::thread::sleep(Duration::from_millis(10));
        let started = Instant::now();
        fs::rename(site.path("sending"), site.drop.join(format!("{id}.xml"))).unwrap();
        assert!(daemons[which].process.0.stdout.as_mut().unwrap().read(&mut [0; 4096]).unwrap() > 0);
        started.elapsed().as_secs_f64() * 1000.0
    })
}

pub fn latency() {
    let sites = [Site::new(""), Site::new("")];
    let [ours, floor] = latencies(&sites, [sites[0].daemon(""), yardstick(&sites[1], "watching floor")]);
    for (name, percent) in [("median", 50), ("p99", 99)] {
        let (ours, floor) = (percentile(ours.clone(), percent), percentile(floor.clone(), percent));
        println!("latency, {name}: {:.2} times the floor's ({ours:.2} ms against {floor:.2})", ours / floor);
    }

    let sites = [with_many_sources(), Site::new("")];
    let [many, one] =
        latencies(&sites, [sites[0].daemon(""), sites[1].daemon("")]).map(|times| percentile(times, 50));
    println!("latency with 200 sources: {:.2} times that with one ({many:.2} ms)", many / one);
}

pub fn idle() {
    idle_on("one source", &Site::new(""));
    idle_on("200 sources", &with_many_sources());
}

fn idle_on(sources: &str, site: &Site) {
    const WATCHED: Duration = Duration::from_secs(30);
    let daemon = site.start();
    site.fill(1..=10);
    site.drained();
    std::thread::sleep(Duration::from_secs(10));
    let sample = || {
        let threads = fs::read_dir(format!("/proc/{}/task", daemon.process.0.id())).unwrap().flatten();
        let on_processor = threads.filter_map(|thread| {
            Some((thread.file_name(), field(&fs::read_to_string(thread.path().join("schedstat")).ok()?, "")?))
        });
        (on_processor.collect::<HashMap<_, _>>(), field(&daemon.proc("io"), "write_bytes:").unwrap())
    };
    let before = sample();
    std::thread::sleep(WATCHED);
    let (after, resident) = (sample(), field(&daemon.proc("status"), "VmRSS:").unwrap() / 1024.0);
    let nanoseconds: f64 =
        after.0.iter().map(|(thread, used)| used - before.0.get(thread).unwrap_or(&0.0)).sum();
    let share = 100.0 * nanoseconds / WATCHED.as_nanos() as f64;
    println!(
        "idle, {sources}: {resident:.1} MiB, {share:.3}% of a core, {} bytes written",
        after.1 - before.1
    );
}
