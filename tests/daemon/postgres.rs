//! The queue on PostgreSQL. Each test starts a throwaway server of its own.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::process::Signal;
use serde_json::json;

use crate::oracle;
use crate::postgres_server::PostgresServer;
use crate::site::*;
use crate::web::Web;

pub fn site_on(server: &PostgresServer, settings: &str) -> Site {
    let mut site = Site::new(settings);
    site.database = Some(server.new_database());
    site
}

/// It has a certificate for `localhost`, and lets the user `guarded` in by password over TLS.
pub fn server_with_tls() -> PostgresServer {
    let server = PostgresServer::new();
    make_certificates(server.home.path());
    server.configure("ssl = on\nssl_cert_file = '../server.pem'\nssl_key_file = '../server.key'\n");
    let logins = "hostssl all guarded 127.0.0.1/32 scram-sha-256\nhost all postgres 127.0.0.1/32 trust\n";
    std::fs::write(server.home.path().join("data/pg_hba.conf"), logins).unwrap();
    assert!(server.stop());
    server.start();
    server
}

pub fn sql(site: &Site, statement: &str) -> String {
    tool(
        "psql",
        [
            "--no-psqlrc",
            "--tuples-only",
            "--no-align",
            "--command",
            statement,
            site.database.as_ref().unwrap(),
        ],
    )
    .trim()
    .into()
}

#[test]
#[ignore = "needs postgresql"]
fn commands_stages_and_routes_pass_the_same_tests_as_on_sqlite() {
    let server = PostgresServer::new();
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.args([
        "intake::",
        "workers::",
        "stages::",
        "outbound::",
        "web::",
        "formats::",
        "senders::",
        "commands::",
        "changes::",
        "outages::",
        "lookalikes::",
        "whole_order::",
        "service::a_reload",
        "answers::",
        "receipts::",
        "meanings::",
        "tables::",
        "edi::",
        "desk::",
        "partners::",
        "cxml_posts::",
        "search::",
        "users::",
        "shipments::",
        "bookkeeping::",
    ]);
    // These are about the SQLite file, or about settings as they are without a server.
    for only_on_sqlite in [
        "a_newer_queue",
        "an_order_that_kills_the_daemon",
        "a_backup_made",
        "reading_commands_create_nothing",
        "the_shipped_settings",
    ] {
        again.args(["--skip", only_on_sqlite]);
    }
    let ran = Ran::of(again.env(POSTGRES_PORT, server.port.to_string())).exits(0);
    assert!(ran.out.matches("... ok").count() > 50, "{}", ran.out);
    assert!(sql(&site_on(&server, ""), "SELECT count(*) FROM pg_database").parse::<u32>().unwrap() > 50);
}

#[test]
#[ignore = "needs postgresql"]
fn three_daemons_on_one_folder_lose_and_double_nothing_through_kills_a_pause_and_a_server_stop() {
    const FILES: u32 = 22_500;
    const ROUNDS: u32 = 9;
    let server = PostgresServer::new();
    let site = site_on(
        &server,
        "[intake]\nlinger = '100ms'\n[[stage]]\nname = 'hand-on'\nkind = 'folder'\ndir = 'out'\nconcurrency = 64",
    );
    let starting = [(); 3].map(|()| site.daemon(""));
    let mut daemons = std::thread::scope(|scope| {
        starting
            .map(|mut command| {
                let site = &site;
                scope.spawn(move || site.launch(&mut command))
            })
            .map(|started| started.join().unwrap())
    });
    let (mut dice, mut followed, mut struck) = (fastrand::Rng::with_seed(11), Vec::new(), 0);
    let follow = |followed: &mut Vec<u64>| {
        let new =
            site.ok(&format!("export --format jsonl --after {}", followed.last().unwrap_or(&0))).records();
        followed.extend(new.iter().map(|order| order["seq"].as_u64().unwrap()));
    };
    for round in 0..ROUNDS {
        let (printed, victim) = (site.printed(), dice.usize(..3));
        oracle::send(&site, round * FILES / ROUNDS + 1..=(round + 1) * FILES / ROUNDS);
        until("work is under way", || site.printed() > printed);
        struck += u32::from(site.waiting() > 0);
        match round {
            3 => {
                daemons[victim].signal(Signal::STOP);
                site.drained();
                daemons[victim].signal(Signal::CONT);
            }
            6 => {
                assert!(server.stop());
                site.await_log("files wait in their folders");
                server.start();
            }
            _ => {
                daemons[victim].signal(Signal::KILL);
                daemons[victim] = site.start();
            }
        }
        follow(&mut followed);
    }
    assert!(struck > ROUNDS / 2, "the faults did not strike while there was work");
    site.drained();
    let valid = FILES - FILES / 10;
    until("every order is handed on", || site.status()["orders"]["done"] == valid);
    daemons.into_iter().for_each(Daemon::stop);

    follow(&mut followed);
    assert!(followed.into_iter().eq(1..=valid.into()), "a follower missed an order");
    assert_eq!(
        files_below(&site.path("out")).iter().filter(|path| path.extension().is_some()).count(),
        valid as usize
    );
    assert_eq!(
        sql(&site, "SELECT count(*) FROM orderdrop.history WHERE event = 'completed'"),
        valid.to_string()
    );
    oracle::judge(&site, FILES, true);
}

#[cfg(debug_assertions)]
#[test]
#[ignore = "needs postgresql"]
fn another_daemon_finishes_a_dead_ones_moves_and_a_paused_one_cannot_record_its_result() {
    let server = PostgresServer::new();
    let site = site_on(
        &server,
        &format!(
            "{QUICK}[[stage]]\nname = 'note'\nkind = 'command'\nrun = ['sh', '-c', 'echo $ORDERDROP_KEY >> keys']"
        ),
    );
    site.fill(1..=1);
    let paused = site.launch(site.daemon("").env("ORDERDROP_FAULT", "performed:stop:1"));
    paused.await_pause();
    site.send("left.xml", without_address(2));
    assert_eq!(site.launch(site.daemon("").env("ORDERDROP_FAULT", "committed:kill:1")).end(), -9);
    let _survivor = site.start();
    site.drained();
    site.await_states(&["done"]);
    paused.signal(Signal::CONT);
    site.await_log("its result is not recorded");
    assert_eq!(site.outcomes(), ["accepted", "rejected"]);
    assert!(site.read("orderdrop-data/rejected/left.xml.errors.txt").contains("No ship address"));
    assert_eq!(site.events(1).iter().filter(|event| *event == "completed note").count(), 1);
    assert!(matches!(site.read("keys").lines().collect::<Vec<_>>()[..], [first, second] if first == second));
}

#[test]
#[ignore = "needs postgresql"]
fn daemons_that_all_take_on_a_dead_ones_moves_leave_each_file_once_with_its_report() {
    const FILES: u32 = 3_000;
    let server = PostgresServer::new();
    for shelves_in in [std::env::temp_dir(), "/dev/shm".into()] {
        let site = site_on(&server, "[intake]\nlinger = '1m'");
        let _shelves = site.link_shelves_to(&shelves_in);
        oracle::send(&site, 1..=FILES);
        let dying = site.start();
        until("every file has its outcome", || site.files().len() == FILES as usize);
        dying.signal(Signal::KILL);
        dying.end();
        assert_eq!(site.waiting(), FILES as usize);

        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| site.ok("run --once --quiet"));
            }
        });
        oracle::judge(&site, FILES, true);
    }
}

#[test]
#[ignore = "needs postgresql"]
fn files_wait_while_the_server_is_away_even_at_start() {
    let server = PostgresServer::new();
    let site = site_on(&server, QUICK);
    assert!(server.stop());
    site.fill(1..=3);
    site.call("run --once").exits(3);
    let web = Web::start(site);
    until("health fails", || web.ask("GET /healthz", "").body.contains("refused"));
    assert!(web.site.status()["problems"].to_string().contains("refused") && web.site.waiting() == 3);
    assert_eq!(web.post("files", &order(4)).status, 503);
    server.start();
    web.site.drained();
    until("health is back", || web.ask("GET /healthz", "").status == 200);
    assert_eq!(web.site.outcomes(), ["accepted"; 3]);
}

/// Passes connections on to `port`, but hangs up in place of the answer to the first commit that wrote.
fn forgetful_proxy(port: u16) -> (u16, Arc<AtomicBool>) {
    let (listener, has_struck) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicBool::new(false)));
    let (own_port, struck) = (listener.local_addr().unwrap().port(), has_struck.clone());
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let mut server = TcpStream::connect(("127.0.0.1", port)).unwrap();
            let (mut from_client, mut to_server, struck) =
                (client.try_clone().unwrap(), server.try_clone().unwrap(), struck.clone());
            std::thread::spawn(move || {
                std::io::copy(&mut from_client, &mut to_server)
                    .and_then(|_| to_server.shutdown(Shutdown::Both))
            });
            std::thread::spawn(move || {
                let mut piece = [0; 65536];
                while let Ok(length @ 1..) = server.read(&mut piece) {
                    let is_commit = piece[..length].windows(7).any(|tag| tag == b"NOTIFY\0");
                    if (is_commit && !struck.swap(true, Ordering::SeqCst))
                        || client.write_all(&piece[..length]).is_err()
                    {
                        break;
                    }
                }
                client.shutdown(Shutdown::Both)
            });
        }
    });
    (own_port, has_struck)
}

#[test]
#[ignore = "needs postgresql"]
fn a_commit_whose_answer_was_lost_is_not_made_twice() {
    let server = PostgresServer::new();
    let (site, (port, has_struck)) = (site_on(&server, QUICK), forgetful_proxy(server.port));
    // So that the daemon's start has nothing to write.
    site.ok("run --once");
    oracle::send(&site, 1..=20);
    let by_proxy =
        site.database.as_ref().unwrap().replace(&format!(":{}/", server.port), &format!(":{port}/"))
            + "?sslmode=disable";
    let daemon = site.launch(site.daemon("").env("ORDERDROP_STORE__URL", by_proxy));
    site.drained();
    daemon.stop();
    assert!(
        has_struck.load(Ordering::SeqCst) && site.printed() == 0,
        "the first commit was to be the one that counts"
    );
    oracle::judge(&site, 20, true);
}

#[test]
#[ignore = "needs postgresql"]
fn tls_is_verified_as_sslmode_says_and_the_password_is_never_shown() {
    let server = server_with_tls();
    let mut site = site_on(&server, "[store]\npassword_file = '$CREDENTIALS_DIRECTORY/db'");
    sql(&site, "CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'hunter2'");
    site.write("credentials/db", "hunter2\n");
    make_certificates(&site.path(""));
    let url = site.database.take().unwrap().replace("postgres@127.0.0.1", "guarded@HOST");
    let ours = format!("&sslrootcert={}", server.home.path().join("ca.pem").display());
    for (host, mode, root, status) in [
        ("localhost", "verify-full", ours.as_str(), 0),
        ("127.0.0.1", "verify-full", &ours, 3),
        ("127.0.0.1", "verify-ca", &ours, 0),
        ("localhost", "verify-ca", "&sslrootcert=ca.pem", 3),
        ("localhost", "verify-full", "", 3),
        ("127.0.0.1", "require", "", 0),
        ("127.0.0.1", "disable", "", 3),
        ("127.0.0.1", "sometimes", "", 2),
    ] {
        let mut command = site.command("status");
        command.env("ORDERDROP_STORE__URL", format!("{}?sslmode={mode}{root}", url.replace("HOST", host)));
        let Ran { out, said, .. } =
            Ran::of(command.env("CREDENTIALS_DIRECTORY", site.path("credentials"))).exits(status);
        assert!(!(out + &said).contains("hunter2"));
    }
}

#[test]
#[ignore = "needs postgresql"]
fn an_sqlite_queue_moves_whole_and_work_goes_on() {
    let server = PostgresServer::new();
    let (mut site, url) = (Site::new(""), server.new_database());
    let daemon = site.launch(&mut site.daemon("--samples"));
    site.drained();
    site.ok("hold 2 --reason credit");
    let (token, _) = crate::workers::claim(&site, "");
    let copy = format!("store copy --to {url} --json");
    site.call(&copy).exits(3);
    daemon.stop();
    let everything = |site: &Site| {
        ["list --json", "files --json", "show --json 2", "files 1 --original"].map(|words| site.ok(words).out)
    };
    let before = everything(&site);
    assert_eq!(site.one(&copy)["rows"]["orders"], 5);
    assert!(site.call(&copy).exits(2).said.contains("not empty"));

    site.database = Some(url);
    assert_eq!(everything(&site), before);
    site.ok(&format!("done {token}"));
    site.call("run --once --samples").exits(1);
    assert_eq!(site.status()["files"], json!({"accepted": 4, "duplicate": 4, "rejected": 4}));
    assert!(site.call("backup copy").exits(2).said.contains("pg_dump"));
    sql(&site, "INSERT INTO orderdrop.migrations SELECT generate_series(100, 199)");
    assert!(site.call("run").exits(3).said.contains("install a newer one"));
}

#[test]
#[ignore = "needs postgresql"]
fn a_late_last_line_break_makes_no_second_outcome_with_two_daemons() {
    let server = PostgresServer::new();
    let site = site_on(&server, "[intake]\nlinger = '1h'");
    let _daemons = [site.start(), site.start()];
    for id in 1..=10 {
        site.send(format!("{id}.xml"), order(id).trim_end());
        until("it is queued", || site.printed() == id as usize);
        std::fs::File::options()
            .append(true)
            .open(site.drop.join(format!("{id}.xml")))
            .unwrap()
            .write_all(b"\n")
            .unwrap();
        until("the receipt has grown", || site.files()[id as usize - 1]["size"] == order(id).len());
    }
    assert_eq!(site.outcomes(), ["accepted"; 10]);
}

#[cfg(debug_assertions)]
#[test]
#[ignore = "needs postgresql"]
fn a_daemon_that_read_a_file_before_its_last_line_break_gives_it_no_second_outcome() {
    let server = PostgresServer::new();
    let site = site_on(&server, "[intake]\nlinger = '1h'");
    let slow = site.launch(site.daemon("").env("ORDERDROP_FAULT", "reading:stop:1"));
    site.send("1.xml", order(1).trim_end());
    slow.await_pause();
    let quick = site.start();
    until("it is queued", || site.printed() == 1);
    std::fs::File::options().append(true).open(site.drop.join("1.xml")).unwrap().write_all(b"\n").unwrap();
    until("the receipt has grown", || site.files()[0]["size"] == order(1).len());
    quick.signal(Signal::KILL);

    slow.signal(Signal::CONT);
    site.send("2.xml", order(2));
    until("the slow one has gone on", || site.printed() == 2);
    assert_eq!(site.outcomes(), ["accepted"; 2]);
}
