//! Whether work stays as quick with 1,000,000 orders stored as with 10,000.

use std::fs;
use std::io::Write;
use std::net::TcpStream;
use std::time::Instant;

use crate::backlog::BACKLOG;
use crate::measure::{MIB, best, in_turn, percentile, seconds, seconds_and_peak};
use crate::orders::{self, fill, fill_with};
use crate::site::{self, Site};

const LISTS: [&str; 11] = [
    "/",
    "/orders",
    "/due",
    "/api/v1/orders?state=queued&cursor=5000",
    "/orders?sort=-total",
    "/orders?unprinted=true",
    "/orders?undated=true",
    "/orders?source=rare",
    "/api/v1/orders?customer=zebra",
    "/orders?since=24h",
    "/report",
];
/// For a part of an id, a common word, two words that seldom meet, and a word that no order has.
const SEARCHES: [&str; 4] =
    ["/orders?q=7777", "/orders?q=creme", "/orders?q=canteen+577+espresso", "/orders?q=zebra"];

/// So that a month's report has the same orders in both queues.
fn make_a_year_older(site: &Site) {
    let sql = "UPDATE files SET received_at = received_at - 31536000000";
    match &site.database {
        Some(url) => drop(site::tool(
            "psql",
            ["--command", &format!("SET search_path = orderdrop; {sql}"), "--command", "VACUUM ANALYZE", url],
        )),
        None => rusqlite::Connection::open(site.data.join("queue.db")).unwrap().execute_batch(sql).unwrap(),
    }
}

pub fn scale() {
    const FLOOD: u32 = 200_000;
    const THIS_MONTH: u32 = 3000;
    let sites = [Site::new(""), Site::new("")];
    let intake = |site: &Site, ids| {
        fill_with(&site.drop, ids, orders::with_delivery_day);
        let measured = seconds_and_peak(site.command("run --once"));
        // Kept aside, not deleted: freeing inodes would keep the disk busy during the next measurement.
        fs::rename(site.data.join("archive"), site.path(&fastrand::u64(..).to_string())).unwrap();
        measured
    };
    let mut peak: f64 = 0.0;
    let mut firsts = (1..).step_by(FLOOD as usize);
    let [usual, in_flood] = in_turn(5, |which| {
        if which == 0 {
            return intake(&Site::new(""), 1..=BACKLOG).0 / f64::from(BACKLOG);
        }
        let first = firsts.next().unwrap();
        let (taken, memory) = intake(&sites[0], first..=first + FLOOD - 1);
        peak = peak.max(memory);
        taken / f64::from(FLOOD)
    })
    .map(best);
    println!(
        "backlog of 200,000: {:.2} times the time per file of 20,000; {:.0} MiB",
        in_flood / usual,
        peak / MIB
    );
    for format in ["jsonl", "csv"] {
        let (taken, peak) = seconds_and_peak(sites[0].command(&format!("export --format {format}")));
        println!("export of 1,000,000 as {format}: {:.0} MiB ({taken:.1} s)", peak / MIB);
    }

    intake(&sites[1], 1..=10_000 - THIS_MONTH);
    for site in &sites {
        make_a_year_older(site);
        fill(&site.drop, 10 * FLOOD + 1..=10 * FLOOD + THIS_MONTH);
        seconds(site.command("run --once"));
    }
    let compare = |work: &str, rounds, time: &mut dyn FnMut(usize) -> f64| {
        let [large, small] = in_turn(rounds, time).map(|times| percentile(times, 50));
        println!(
            "{work} with 1,000,000 stored: {:.2} times its time with 10,000 ({:.2} ms)",
            large / small,
            large * 1000.0
        );
    };
    // A run that has few files to take indexes the rest for searching.
    for site in &sites {
        println!("indexing: {:.1} s", seconds(site.command("run --once")));
    }
    for words in ["claim", "status", "list --id 7777", "report --by sku --since 30d"] {
        compare(words, 51, &mut |which| seconds(sites[which].command(words)));
    }
    let ports = [site::free_port(), site::free_port()];
    let daemons: Vec<_> = sites
        .iter()
        .zip(ports)
        .map(|(site, port)| site.launch(&mut site.daemon(&format!("--http 127.0.0.1:{port}"))))
        .collect();
    for path in LISTS.into_iter().chain(SEARCHES) {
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
