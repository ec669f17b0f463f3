//! Names and secrets that change, and partners that go quiet.

use crate::answers::{after, collect};
use crate::moves::problems;
use crate::postgres::{server_with_tls, site_on, sql};
use crate::site::*;
use crate::web::Web;

fn named(source: &str, stage: &str) -> String {
    format!(
        "[[source]]\nname = '{source}'\noutbox = 'outbox'\n[[stage]]\nname = '{stage}'\nkind = 'worker'\n\
         [[stage]]\nname = 'collect'\nkind = 'wait'\n\
         [[stage]]\nname = 'advise'\nkind = 'answer'\nsays = 'shipped'\nfrom = '{stage}'"
    )
}

#[test]
fn a_name_that_orders_depend_on_is_kept_by_a_reload_and_missed_aloud_after_a_start() {
    // A shipment is kept with its order, so it outlasts its stage's name.
    for (renamed, gone, state) in [
        (named("diner", "pack"), "source \"default\"", "failed"),
        (named("default", "packing"), "stage \"pack\"", "done"),
    ] {
        let site = Site::new(&named("default", "pack"));
        site.take(order(1));
        let token = site.one("claim")["token"].as_str().unwrap().to_owned();
        site.ok(&format!(r#"done {token} --data {{"lines":[{{"line_id":"1","quantity":2}}]}}"#));
        let daemon = site.start();
        site.configure(&renamed);
        assert!(site.call("reload").exits(2).said.contains(gone));
        assert!(site.ok("config check").said.contains(gone));
        daemon.stop();

        let daemon = site.start();
        site.ok("reload");
        assert!(site.status()["problems"][0].as_str().unwrap().contains(gone));
        site.ok("resume 1");
        site.await_states(&[state]);
        daemon.stop();

        site.configure(&named("default", "pack"));
        site.call("retry 1");
        assert_eq!(after(&collect(&site).concat(), "<quantity>")[0], "2");
        site.configure(&renamed);
        assert_eq!((site.ok("config check").said, problems(&site)), (String::new(), "[]".into()));
    }
}

#[test]
fn a_reload_reads_the_token_again() {
    const NEW: &str = "another-token-of-some-length";
    let mut web = Web::start(Site::new(""));
    web.site.write("orderdrop-data/token", NEW);
    web.site.ok("reload");
    assert_eq!(web.ask("GET /api/v1/status", "").status, 401);
    web.token = NEW.into();
    assert_eq!(web.get("status")["running"], true);
}

#[test]
#[ignore = "needs postgresql"]
fn a_reload_tries_the_databases_password_and_every_later_connection_uses_it() {
    let server = server_with_tls();
    let admin = site_on(&server, "");
    sql(&admin, "CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'spring'");
    let mut site = Site::new(&format!("{QUICK}[store]\npassword_file = 'db.password'"));
    site.database = admin.database.as_ref().map(|url| url.replace("postgres@", "guarded@"));
    site.write("db.password", "spring");
    let _daemon = site.start();

    sql(&admin, "ALTER ROLE guarded PASSWORD 'autumn'");
    assert!(site.call("reload").exits(2).said.contains("password"));
    site.write("db.password", "autumn");
    site.ok("reload");
    sql(&admin, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'guarded'");
    site.send("a.xml", order(1));
    site.drained();
    assert_eq!(site.ids(), [1]);
}

#[test]
fn a_source_that_has_gone_quiet_is_a_problem_and_one_alert_but_the_daemon_is_healthy() {
    let (url, alerts) = crate::outbound::receiver_that(|_| ("200 OK".into(), String::new()));
    let source = |span| {
        format!(
            "[[source]]\nname = 'default'\nexpect_every = '{span}'\n[alerts]\ngather = '0s'\nwebhook = {{ url = '{url}' }}"
        )
    };
    let site = Site::new(&source("1h"));
    site.take(order(1));
    assert_eq!(site.status()["sources"][0]["last_file_at"], site.files()[0]["received_at"]);
    assert_eq!(problems(&site), "[]");

    site.configure(&source("1ms"));
    for _ in 0..2 {
        site.ok("run --once");
    }
    let bodies: Vec<_> =
        alerts.lock().unwrap().iter().map(|(_, body)| String::from_utf8_lossy(body).into_owned()).collect();
    assert!(bodies.len() == 1 && bodies[0].contains("1 silent source"), "{bodies:?}");
    let web = Web::start(site);
    assert!(problems(&web.site).contains("has had no file"));
    assert_eq!(web.ask("GET /healthz", "").status, 200);
    assert!(web.ask("GET /metrics", "").body.contains("orderdrop_last_file_age_seconds{source=\"default\"}"));
}
