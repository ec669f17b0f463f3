//! How fast waiting files are taken.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Instant;

use crate::measure::{best, field, in_turn, seconds, seconds_and_peak, yardstick};
use crate::orders::{self, fill, order};
use crate::site::{self, Site};

pub const BACKLOG: u32 = 20_000;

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

pub fn small_files() {
    let [ours, floor] = in_turn(5, |which| drain([None, Some("floor")][which], "")).map(best);
    let (rate, baseline) = (f64::from(BACKLOG) / ours, drain(Some("baseline"), ""));
    println!(
        "backlog: {:.2} times the floor's time, {:.2} times the baseline's ({rate:.0} files/s)",
        ours / floor,
        ours / baseline
    );
}

pub fn peppol() {
    const FILES: u32 = 5000;
    let [ours, floor] = in_turn(5, |which| {
        let site = Site::new("");
        orders::fill_with(&site.drop, 1..=FILES, orders::peppol);
        let taken = seconds(if which == 0 { site.command("run --once") } else { yardstick(&site, "floor") });
        assert!(which == 1 || site.status()["orders"]["queued"] == FILES);
        taken
    })
    .map(best);
    println!(
        "Peppol orders of {} KB: {:.2} times the floor's time ({:.0} files/s)",
        orders::peppol(1).len() / 1000,
        ours / floor,
        f64::from(FILES) / ours
    );
}

/// Each order has an item to look up.
pub fn table_rows() {
    const ROWS: u32 = 100_000;
    let [with, without] = in_turn(5, |which| {
        let site = Site::new("");
        site.ok("run --once");
        let sql = "WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ?) \
                   INSERT INTO table_edits SELECT n, 'default', 'items', n, n || char(9) || 'SKU-' || n, 0, 1, 'bench', 1 FROM up";
        if which == 0 {
            rusqlite::Connection::open(site.data.join("queue.db")).unwrap().execute(sql, [ROWS]).unwrap();
        }
        orders::fill_with(&site.drop, 1..=BACKLOG, |id| order(id).replace("<quantity>", &format!("<buyerSku>{id}</buyerSku><quantity>")));
        seconds(site.command("run --once"))
    })
    .map(best);
    println!(
        "{ROWS} table rows in the queue: {:.2} times the backlog's time without, loading them included",
        with / without
    );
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

pub fn webhook() {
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

pub fn large_file() {
    let many =
        |size: usize| format!("<orders>{}</orders>", (1..=size as u32 / 540).map(order).collect::<String>());
    let one = |size: usize| orders::order_of(1, &orders::lines(&mut fastrand::Rng::with_seed(1), size / 98));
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

/// `daemons` at once on a backlog that is spread over `folders`, each with a data folder of its own.
fn drain_together(site: &Site, daemons: u32, folders: u32) -> f64 {
    let data = |daemon: u32| format!("data-{}", daemon % folders);
    let share = BACKLOG / folders;
    for folder in 0..folders {
        fill(&site.path(&data(folder)).join("drop"), folder * share + 1..=(folder + 1) * share);
    }
    let started = Instant::now();
    std::thread::scope(|scope| {
        for daemon in 0..daemons {
            let command = site.command(&format!("run --once --data-dir {}", data(daemon)));
            scope.spawn(|| seconds(command));
        }
    });
    started.elapsed().as_secs_f64()
}

pub fn postgres() {
    if std::env::var_os(site::POSTGRES_PORT).is_none() {
        return println!("PostgreSQL: not measured, since {} is not set", site::POSTGRES_PORT);
    }
    for (daemons, folders) in [(1, 1), (2, 2), (2, 1)] {
        let [on_postgres, on_sqlite] = in_turn(3, |which| {
            let mut site = Site::new("");
            if which == 1 {
                site.database = None;
                return drain_together(&site, 1, 1);
            }
            let taken = drain_together(&site, daemons, folders);
            assert_eq!(site.status()["files"]["accepted"], BACKLOG);
            taken
        })
        .map(best);
        println!(
            "PostgreSQL, {daemons} daemons on {folders} folders: {:.2} of SQLite's rate ({:.0} files/s)",
            on_sqlite / on_postgres,
            f64::from(BACKLOG) / on_postgres
        );
    }
}
