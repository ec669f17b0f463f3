//! Named users: passwords, tokens, sessions, and a proxy that names them.

use std::fs::File;

use serde_json::json;

use crate::site::*;
use crate::web::{Answer, Web};

pub const PASSWORD: &str = "a-long-enough-password";

pub fn add_user(site: &Site, name: &str, role: &str) {
    site.write("password", format!("{PASSWORD}\n"));
    let mut command = site.command(&format!("user add {name} --role {role}"));
    Ran::of(command.stdin(File::open(site.path("password")).unwrap())).exits(0);
}

fn log_in(web: &Web, name: &str, password: &str) -> Answer {
    web.ask_with("POST /login", "", &format!("name={name}&password={password}&next=/orders/1"))
}

fn cookie(answer: &Answer) -> String {
    let session = answer.head.lines().find_map(|line| line.strip_prefix("set-cookie: ")?.split(';').next());
    format!("cookie: {}\r\n", session.unwrap())
}

#[test]
fn history_names_the_user_and_removal_ends_every_way_in() {
    let web = Web::start(Site::new(""));
    web.post("files", &order(1)).json(201);
    add_user(&web.site, "Anna", "clerk");
    web.site.ok("user add audit --role viewer --no-password");
    let bearer = |name: &str| {
        format!("authorization: Bearer {}\r\n", web.site.ok(&format!("user token {name}")).out.trim())
    };
    let (replaced, anna, audit) = (bearer("anna"), bearer("anna"), bearer("audit"));
    let session = cookie(&log_in(&web, "ANNA", PASSWORD));
    let reads =
        || [&replaced, &anna, &audit, &session].map(|proof| web.ask_with("GET /orders/1", proof, "").status);

    assert_eq!(reads(), [401, 200, 200, 200]);
    assert_eq!(web.ask_with("POST /api/v1/orders/1/hold", &audit, "").status, 403);
    assert_eq!(web.ask_with("POST /orders/1", &session, "action=hold").status, 303);
    assert_eq!(web.get("orders/1")["history"][1]["actor"], "anna");
    assert_eq!(log_in(&web, "audit", "").status, 401);
    let as_other = session.replace("YW5uYQ", "YXVkaXQ");
    assert_eq!(web.ask_with("GET /", &as_other, "").status, 401);
    assert_eq!(web.ask_with("GET /", &session.replace(".YW5uYQ", ""), "").status, 401);

    web.site.ok("user remove anna");
    assert_eq!(reads(), [401, 401, 200, 401]);
    add_user(&web.site, "anna", "clerk");
    assert_eq!(reads(), [401, 401, 200, 401]);
    assert_eq!(
        web.site.ok("user list --json").records()[1],
        json!({"name": "audit", "role": "viewer", "has_password": false, "has_token": true})
    );
}

#[test]
fn wrong_passwords_run_out_and_the_link_that_was_asked_for_is_kept() {
    let web = Web::start(Site::new(""));
    add_user(&web.site, "anna", "clerk");
    assert!(log_in(&web, "anna", PASSWORD).head.contains("location: /orders/1"));
    for _ in 0..5 {
        let refusal = log_in(&web, "anna", "wrong");
        assert!(refusal.status == 401 && refusal.body.contains("name=\"next\" value=\"/orders/1\""));
    }
    assert_eq!(log_in(&web, "Anna", PASSWORD).status, 429);
    web.site.await_log("a login as \"anna\" from 127.0.0.1 has failed");
}

#[test]
fn a_name_or_a_password_that_will_not_do_is_refused() {
    let site = Site::new("");
    add_user(&site, "anna", "clerk");
    site.call("user add anna --role viewer --no-password").exits(5);
    site.call("user add intake --role clerk --no-password").exits(2);
    assert!(site.call("user add ben --role clerk").exits(2).said.contains("10 characters"));
    site.call("user token ben").exits(5);
}

#[test]
fn only_a_listed_proxy_may_name_the_user() {
    for (proxies, status) in [("'127.0.0.0/8'", 200), ("['10.0.0.1', '::1']", 401)] {
        let web = Web::start(Site::new(&format!(
            "[http]\nuser_header = 'X-Remote-User'\ntrusted_proxies = {proxies}"
        )));
        web.site.ok("user add anna@shop.example --role clerk --no-password");
        let named = |headers: &str| web.ask_with("GET /", headers, "").status;
        assert_eq!(named("x-remote-user: anna@shop.example\r\n"), status);
        assert_eq!(named("x-remote-user: anna@shop.example\r\nx-remote-user: ben\r\n"), 401);
        assert_eq!(
            named("x-remote-user: anna@shop.example\r\nauthorization: Bearer the.proxys.own\r\n"),
            status
        );
        assert_eq!(named("authorization: Bearer the.proxys.own\r\n"), 401);
        web.site.ok(r"user add SHOP\o'brien+desk|1 --role viewer --no-password");
        assert_eq!(named("x-remote-user: SHOP\\o'brien+desk|1\r\n"), status);
        assert_eq!(named("x-remote-user: ben\r\n"), if status == 200 { 403 } else { 401 });
    }
    assert!(
        Site::new("[http]\nuser_header = 'X-User'")
            .call("config check")
            .exits(2)
            .said
            .contains("trusted_proxies")
    );
}

#[test]
fn a_command_records_who_logged_in() {
    let site = Site::new("");
    site.take(order(1));
    Ran::of(site.command("hold 1").env("SUDO_USER", "anna")).exits(0);
    Ran::of(site.command("resume 1").env_remove("USER")).exits(0);
    let history = &site.one("show --json 1")["history"];
    assert_eq!(history[1]["actor"], "anna");
    assert!(tool("getent", ["passwd", history[2]["actor"].as_str().unwrap()]).contains(':'));
}
