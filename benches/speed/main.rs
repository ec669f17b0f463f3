//! Speed and memory, as ratios from one run. `cargo bench -- WORD` runs the parts with WORD in their name.

#![allow(clippy::print_stdout)]

mod measure;
#[allow(dead_code)]
#[path = "../../tests/daemon/site.rs"]
mod site;
mod yardsticks;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::time::{Duration, Instant};

use measure::{MIB, field, fill, in_turn, order, percentile, seconds, seconds_and_peak, yardstick};
use site::{POSTGRES_PORT, Site};

const BACKLOG: u32 = 20_000;

fn main() {
    match std::env::var("YARDSTICK").as_deref() {
        Ok("floor") => return yardsticks::floor(),
        Ok("watching floor") => return yardsticks::watching_floor(),
        Ok("baseline") => return yardsticks::baseline(),
        _ => {}
    }
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let on_sqlite = [
        ("backlog", backlog as fn()),
        ("latency", latency),
        ("webhook", webhook),
        ("large", large_file),
        ("idle", idle),
        ("scale", scale),
    ];
    let parts = if std::env::var_os(POSTGRES_PORT).is_some() {
        &[("daemons", daemons as fn())][..]
    } else {
        &on_sqlite
    };
    for (_, part) in
        parts.iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| name.contains(word)))
    {
        part();
    }
}

/// The time to drain a fresh backlog: by a yardstick, or else by orderdrop under `settings`.
fn drain(by: Option<&str>, settings: &str) -> f64 {
    let site = Site::new(settings);
    fill(&site.drop, 1..=BACKLOG);
    let taken = seconds(by.map_or_else(|| site.command("run --once"), |name| yardstick(&site, name)));
    assert_eq!(site.waiting(), 0);
    assert!(
        by.is_some()
            || site.status()["orders"][if settings.is_empty() { "queued" } else { "done" }] == BACKLOG
    );
    taken
}

fn best(times: Vec<f64>) -> f64 {
    percentile(times, 0)
}

fn backlog() {
    let [ours, floor] = in_turn(5, |which| drain([None, Some("floor")][which], "")).map(best);
    let (rate, baseline) = (f64::from(BACKLOG) / ours, drain(Some("baseline"), ""));
    println!(
        "backlog: {:.2} times the floor's time, {:.2} times the baseline's ({rate:.0} files/s)",
        ours / floor,
        ours / baseline
    );
}

fn latency() {
    let sites = [Site::new(""), Site::new("")];
    let commands = [sites[0].daemon(""), yardstick(&sites[1], "watching floor")];
    let mut daemons: Vec<_> = sites
        .iter()
        .zip(commands)
        .map(|(site, mut command)| site.launch(command.stdout(Stdio::piped())))
        .collect();
    let mut ids = 1..;
    let [ours, floor] = in_turn(500, |which| {
        let (site, id) = (&sites[which], ids.next().unwrap());
        site.write("sending", order(id));
        std::thread::sleep(Duration::from_millis(10));
        let started = Instant::now();
        fs::rename(site.path("sending"), site.drop.join(format!("{id}.xml"))).unwrap();
        assert!(daemons[which].process.0.stdout.as_mut().unwrap().read(&mut [0; 4096]).unwrap() > 0);
        started.elapsed().as_secs_f64() * 1000.0
    });
    for (name, percent) in [("median", 50), ("p99", 99)] {
        let (ours, floor) = (percentile(ours.clone(), percent), percentile(floor.clone(), percent));
        println!("latency, {name}: {:.2} times the floor's ({ours:.2} ms against {floor:.2})", ours / floor);
    }
}

fn answer_posts(stream: TcpStream) -> std::io::Result<()> {
    let (mut stream, mut line, mut length) = (BufReader::new(stream), String::new(), 0);
    while stream.read_line(&mut line)? > 0 {
        length = field(&line, "content-length:").map_or(length, |length| length as usize);
        if std::mem::take(&mut line) == "\r\n" {
            stream.read_exact(&mut vec![0; length])?;
            stream.get_mut().write_all(b"HTTP/1.1 204 No Content\r\n\r\n")?;
        }
    }
    Ok(())
}

fn webhook() {
    let (receiver, keys) = (TcpListener::bind("127.0.0.1:0").unwrap(), Site::new(""));
    keys.write("secret", "whsec_YmVuY2htYXJrIGtleSwgbm90IHNlY3JldA==");
    let (address, secret) = (receiver.local_addr().unwrap(), keys.path("secret"));
    let stage = format!(
        "[[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = 'http://{address}'\nsecret_file = '{}'",
        secret.display()
    );
    std::thread::spawn(move || {
        receiver.incoming().flatten().for_each(|stream| drop(std::thread::spawn(|| answer_posts(stream))))
    });
    let [with, without] = in_turn(3, |which| drain(None, [&stage, ""][which])).map(best);
    println!(
        "webhook: {:.2} of the backlog's rate ({:.0} orders/s, intake included)",
        without / with,
        f64::from(BACKLOG) / with
    );
}

fn large_file() {
    let many =
        |size: usize| format!("<orders>{}</orders>", (1..=size as u32 / 540).map(order).collect::<String>());
    let one =
        |size: usize| measure::order_of(1, &measure::lines(&mut fastrand::Rng::with_seed(1), size / 98));
    for (shape, make) in [("many orders", &many as &dyn Fn(usize) -> String), ("one order", &one)] {
        let [(quarter, _), (whole, memory)] = [16 << 20, 64 << 20].map(|size| {
            let (site, text) = (Site::new(""), make(size));
            site.send("large.xml", &text);
            rustix::fs::sync();
            let (taken, peak) = seconds_and_peak(site.command("run --once"));
            (taken / text.len() as f64, peak / text.len() as f64)
        });
        println!(
            "large file, {shape}: {:.2} times the time per byte of a quarter its size; memory {memory:.1} times its size",
            whole / quarter
        );
    }
}

fn idle() {
    const WATCHED: Duration = Duration::from_secs(30);
    let site = Site::new("");
    let daemon = site.start();
    site.fill(1..=10);
    site.drained();
    std::thread::sleep(Duration::from_secs(3));
    let sample = || {
        let threads = fs::read_dir(format!("/proc/{}/task", daemon.process.0.id())).unwrap().flatten();
        let on_processor = threads.filter_map(|thread| {
            Some((thread.file_name(), field(&fs::read_to_string(thread.path().join("schedstat")).ok()?, "")?))
        });
        (
            on_processor.collect::<std::collections::HashMap<_, _>>(),
            field(&daemon.proc("io"), "write_bytes:").unwrap(),
        )
    };
    let before = sample();
    std::thread::sleep(WATCHED);
    let (after, resident) = (sample(), field(&daemon.proc("status"), "VmRSS:").unwrap() / 1024.0);
    let nanoseconds: f64 =
        after.0.iter().map(|(thread, used)| used - before.0.get(thread).unwrap_or(&0.0)).sum();
    let share = 100.0 * nanoseconds / WATCHED.as_nanos() as f64;
    println!("idle: {resident:.1} MiB, {share:.3}% of a core, {} bytes written", after.1 - before.1);
}

fn scale() {
    const FLOOD: u32 = 200_000;
    let sites = [Site::new(""), Site::new("")];
    let intake = |site: &Site, ids| {
        fill(&site.drop, ids);
        let measured = seconds_and_peak(site.command("run --once"));
        // Kept aside, not deleted: freeing inodes would keep the disk busy during the next measurement.
        fs::rename(site.data.join("archive"), site.path(&fastrand::u64(..).to_string())).unwrap();
        measured
    };
    let usual = best((0..3).map(|_| drain(None, "")).collect()) / f64::from(BACKLOG);
    let floods: Vec<_> =
        (0..5).map(|round| intake(&sites[0], round * FLOOD + 1..=(round + 1) * FLOOD)).collect();
    let (per_file, peak) = (
        best(floods.iter().map(|flood| flood.0).collect()) / f64::from(FLOOD),
        floods.iter().map(|flood| flood.1).fold(0.0, f64::max),
    );
    println!(
        "backlog of 200,000: {:.2} times the time per file of 20,000; {:.0} MiB",
        per_file / usual,
        peak / MIB
    );
    for format in ["jsonl", "csv"] {
        let (taken, peak) = seconds_and_peak(sites[0].command(&format!("export --format {format}")));
        println!("export of 1,000,000 as {format}: {:.0} MiB ({taken:.1} s)", peak / MIB);
    }

    intake(&sites[1], 1..=10_000);
    let compare = |work: &str, rounds, time: &mut dyn FnMut(usize) -> f64| {
        let [large, small] = in_turn(rounds, time).map(|times| percentile(times, 50));
        println!(
            "{work} with 1,000,000 stored: {:.2} times its time with 10,000 ({:.2} ms)",
            large / small,
            large * 1000.0
        );
    };
    for words in ["claim", "status", "list --id 7777"] {
        compare(words, 51, &mut |which| seconds(sites[which].command(words)));
    }
    let ports = [site::free_port(), site::free_port()];
    let daemons: Vec<_> = sites
        .iter()
        .zip(ports)
        .map(|(site, port)| site.launch(&mut site.daemon(&format!("--http 127.0.0.1:{port}"))))
        .collect();
    for path in ["/", "/orders", "/orders?q=7777", "/api/v1/orders?state=queued&cursor=5000"] {
        compare(&format!("GET {path}"), 51, &mut |which| {
            let (token, started) = (sites[which].read("orderdrop-data/token"), Instant::now());
            let mut stream = TcpStream::connect(("127.0.0.1", ports[which])).unwrap();
            stream
                .write_all(
                    format!("GET {path} HTTP/1.0\r\nauthorization: Bearer {}\r\n\r\n", token.trim())
                        .as_bytes(),
                )
                .unwrap();
            assert!(std::io::read_to_string(stream).unwrap().starts_with("HTTP/1.0 200"));
            started.elapsed().as_secs_f64()
        });
    }
    daemons.into_iter().for_each(site::Daemon::stop);
    let mut firsts = (5 * FLOOD + 1..).step_by(3000);
    compare("intake of 3,000", 5, &mut |which| {
        let first = firsts.next().unwrap();
        fill(&sites[which].drop, first..=first + 2999);
        seconds(sites[which].command("run --once"))
    });
}

fn daemons() {
    for (count, folders) in [(1, 1), (2, 2), (2, 1)] {
        let drain = |_| {
            let site = Site::new("");
            let data = |daemon: u32| format!("data-{}", daemon % folders);
            let share = BACKLOG / folders;
            (0..folders).for_each(|folder| {
                fill(&site.path(&data(folder)).join("drop"), folder * share + 1..=(folder + 1) * share)
            });
            let (started, commands) = (
                Instant::now(),
                (0..count).map(|daemon| site.command(&format!("run --once --data-dir {}", data(daemon)))),
            );
            std::thread::scope(|scope| commands.for_each(|command| drop(scope.spawn(|| seconds(command)))));
            let taken = started.elapsed().as_secs_f64();
            assert_eq!(
                site.status()["files"],
                serde_json::json!({"accepted": BACKLOG, "duplicate": 0, "rejected": 0})
            );
            taken
        };
        println!(
            "{count} on {folders} folders: {:.0} files/s",
            f64::from(BACKLOG) / best((0..3).map(drain).collect())
        );
    }
}
