//! Reaching PostgreSQL as libpq would: TLS, several hosts, slow lines and unfit databases.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use crate::postgres::{server_with_tls, site_on, sql};
use crate::postgres_server::PostgresServer;
use crate::site::*;

fn run_with(site: &Site, url: &str) -> Ran {
    Ran::of(site.command("run --once").env("ORDERDROP_STORE__URL", url))
}

#[test]
fn a_url_that_asks_for_less_than_it_seems_to_is_refused() {
    let site = Site::new("");
    for (query, words) in [
        ("sslmode=require&sslrootcert=system", "must be verify-full"),
        ("sslmode=verify-ca", "must be verify-full"),
        ("sslcrl=revoked.pem", "the key \"sslcrl\""),
        ("sslcert=client.pem", "go together"),
    ] {
        let said = run_with(&site, &format!("postgres://orders@127.0.0.1:{}/orders?{query}", free_port()))
            .exits(2)
            .said;
        assert!(said.contains(words), "{said}");
    }
}

#[test]
#[ignore = "needs postgresql"]
fn nothing_goes_in_clear_where_tls_was_asked_for_and_a_latin1_database_is_refused() {
    let server = PostgresServer::new();
    let site = site_on(&server, "");
    let url = site.database.clone().unwrap();
    run_with(&site, &format!("{url}?sslrootcert=system")).exits(3);
    Ran::of(site.command("run --once").env("PGSSLMODE", "require")).exits(3);
    sql(&site, "CREATE DATABASE old ENCODING LATIN1 LOCALE 'C' TEMPLATE template0");
    assert!(
        run_with(&site, &format!("{}/old", url.rsplit_once('/').unwrap().0)).exits(2).said.contains("UTF8")
    );
}

#[test]
#[ignore = "needs postgresql and openssl"]
fn old_and_self_signed_certificates_client_certificates_and_hostnossl_work() {
    let server = server_with_tls();
    let home = server.home.path();
    let site = site_on(&server, "");
    let url = site.database.clone().unwrap();
    for (name, subject) in [("server", "localhost"), ("client", "postgres")] {
        openssl(home, &format!("req -new -nodes -subj /CN={subject} -keyout {name}.key -out {name}.csr"));
        openssl(home, &format!("x509 -req -in {name}.csr -CA ca.pem -CAkey ca.key -out {name}.pem"));
    }
    server.configure("ssl_ca_file = '../ca.pem'\n");
    let at = |name: &str| home.join(name).display().to_string();
    for (login, query) in [
        ("hostnossl all all 127.0.0.1/32 trust", String::new()),
        ("hostssl all all 127.0.0.1/32 trust", String::new()),
        (
            "hostssl all all 127.0.0.1/32 trust",
            format!("sslmode=verify-full&sslrootcert={}", at("server.pem")),
        ),
        (
            "hostssl all all 127.0.0.1/32 cert",
            format!("sslcert={}&sslkey={}", at("client.pem"), at("client.key")),
        ),
    ] {
        std::fs::write(home.join("data/pg_hba.conf"), login).unwrap();
        assert!(server.stop());
        server.start();
        run_with(&site, &format!("{url}?{query}")).exits(0);
    }
    run_with(&site, &url).exits(3);
}

#[test]
#[ignore = "needs postgresql"]
fn a_frozen_or_read_only_first_host_is_passed_over() {
    let [standby, primary] = [PostgresServer::new(), PostgresServer::new()];
    standby.configure("default_transaction_read_only = on\n");
    assert!(standby.stop());
    standby.start();
    let frozen = TcpListener::bind("127.0.0.1:0").unwrap();
    let hosts = [frozen.local_addr().unwrap().port(), standby.port, primary.port]
        .map(|port| format!("127.0.0.1:{port}"));
    let mut site = Site::new("");
    site.database = Some(format!("postgres://postgres@{}/postgres?connect_timeout=1", hosts.join(",")));
    assert_eq!(site.take(order(1))["outcome"], "accepted");
}

/// Passes on to the server 600 KB a second. Returns its port.
fn slow_line(server: u16) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for client in listener.incoming() {
            let mut client = client.unwrap();
            let mut server = TcpStream::connect(("127.0.0.1", server)).unwrap();
            let mut back = (server.try_clone().unwrap(), client.try_clone().unwrap());
            std::thread::spawn(move || std::io::copy(&mut back.0, &mut back.1));
            std::thread::spawn(move || {
                let mut piece = vec![0; 60_000];
                while let Ok(length @ 1..) = client.read(&mut piece) {
                    std::thread::sleep(Duration::from_micros(length as u64 * 10 / 6));
                    let _ = server.write_all(&piece[..length]);
                }
            });
        }
    });
    port
}

#[test]
#[ignore = "needs postgresql"]
fn a_large_file_crosses_a_slow_line() {
    let server = PostgresServer::new();
    let mut site = Site::new("");
    site.database = Some(format!("postgres://postgres@127.0.0.1:{}/postgres", slow_line(server.port)));
    assert_eq!(site.take(format!("<!--{}-->{}", "x".repeat(8_000_000), order(1)))["outcome"], "accepted");
}

#[test]
#[ignore = "needs postgresql"]
fn a_file_that_the_server_keeps_refusing_goes_behind_the_others() {
    let server = PostgresServer::new();
    let site = site_on(&server, QUICK);
    site.ok("run --once");
    sql(&site, "ALTER TABLE orderdrop.files ADD CHECK (name <> '0000001.xml')");
    site.fill(1..=5);
    let _daemon = site.start();
    until("the others are queued", || site.ids() == [2, 3, 4, 5]);
    site.fill(6..=6);
    until("so is a later one", || site.ids() == [2, 3, 4, 5, 6]);
}
