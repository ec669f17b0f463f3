//! The manual's guides, run as they are written.

use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command};

use crate::answers::after;
use crate::manual::read;
use crate::site::*;
use crate::web::Web;

fn blocks<'p>(page: &'p str, language: &str) -> Vec<&'p str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn run_in(site: &Site, script: &str) -> String {
    let folder = Path::new(BINARY).parent().unwrap().display();
    let script = format!("PATH='{folder}':$PATH\n{script}");
    Ran::of(&mut site.command_by(&["sh", "-ec", &script], "")).exits(0).out
}

fn with_samples() -> Site {
    let site = Site::new("");
    Ran::of(Command::new("cp").arg("-r").arg(project_file("sample-orders")).arg(site.path(""))).exits(0);
    site
}

#[test]
fn a_changed_order() {
    let page = read("docs/changes.md");
    let printed = run_in(&with_samples(), &blocks(&page, "sh").concat());
    assert!(printed.contains(blocks(&page, "text")[0]), "{printed}");
    assert!(printed.ends_with("at revision 3\n"), "{printed}");
}

#[test]
fn a_first_order() {
    let page = read("docs/first-order.md");
    let after_installing = blocks(&page, "sh")[1..].concat();
    let printed = run_in(&Site::new(""), &after_installing);
    for wanted in ["3 Paper cups(s)", "error[bad-quantity]", "duplicate", "done"] {
        assert!(printed.contains(wanted), "{wanted}: {printed}");
    }
}

#[test]
fn a_spreadsheet() {
    let (page, site) = (read("docs/tables.md"), with_samples());
    site.configure("[intake]\nsettle = '0s'");
    run_in(&site, &blocks(&page, "sh").concat());
    assert!(read("sample-orders/tables/bakery.csv").starts_with(blocks(&page, "text")[0]));
    assert_eq!(
        picked(&site.orders().into(), "/0/details/1/sku /1/id"),
        serde_json::json!(["CUP-12", "B-302"])
    );

    site.write("form.toml", blocks(&read("docs/mappings.md"), "toml")[0]);
    let form = site
        .check("PO No,7,Date,2026-03-25\nDeliver to,1 Road\n\nOur ref,Cases\nA-1,4\n", "--mapping form.toml");
    assert_eq!(
        picked(&form, "/outcome /orders/0/id /orders/0/details/0/quantity"),
        serde_json::json!(["valid", "7", "4"])
    );
}

#[test]
fn a_new_partner() {
    let page = read("docs/partner.md");
    let commands = blocks(&page, "sh");
    let save_settings = format!("cat > orderdrop.toml <<'END'\n{}END\n", blocks(&page, "toml")[0]);
    let printed = run_in(&with_samples(), &[commands[0], &save_settings, &commands[1..].concat()].concat());
    assert!(printed.contains("receipt-") && printed.contains("accepted-"), "{printed}");
    assert_eq!(after(&printed, " quantity=\""), ["100"]);
    assert!(
        printed.contains("1 file replayed") && printed.ends_with("valid, 1 order (order-form-orders)\n"),
        "{printed}"
    );
}

#[test]
fn a_retailer() {
    let page = read("docs/edi.md");
    let site = with_samples();
    site.configure(blocks(&page, "toml")[0]);
    let printed = run_in(&site, &blocks(&page, "sh").concat());
    assert!(printed.contains(blocks(&page, "text")[0]), "{printed}");
    assert_eq!(files_below(&site.path("gateway/outbox")).len(), 3);
}

#[test]
fn the_warehouse() {
    let site = Site::new("");
    Ran::of(Command::new("cp").arg("-r").arg(project_file("config/examples/warehouse/.")).arg(site.path("")))
        .exits(0);
    site.send("diner.xml", read("sample-orders/valid/diner.xml"));
    let web = Web::start(site);
    let site = &web.site;
    let comes_to = |stage: &str, state: &str| {
        until(stage, || {
            site.orders().first().is_some_and(|order| order["stage"] == stage && order["state"] == state)
        });
    };
    comes_to("approve", "held");
    site.ok("resume 1");
    comes_to("pack", "queued");

    web.post("files", &read("sample-orders/changes/diner-change.xml")).json(201);
    site.ok("change accept 1");
    comes_to("approve", "held");
    assert!(files_below(&site.path("reserved")).is_empty());
    site.ok("resume 1");
    comes_to("pack", "queued");

    let short = "stage=pack&revision=2&quantity-0=25&tracking=1Z%0A2Z&rest=later";
    assert_eq!(web.ask("POST /orders/1/pack", short).status, 303);
    site.await_states(&["done", "held"]);
    let answers = web.get("orders/1")["answers"].clone();
    assert_eq!(
        picked(&answers, "/0/says /1/says /2/says"),
        serde_json::json!(["accepted", "accepted", "shipped"])
    );
    let advice = web.ask(&format!("GET /api/v1/answers/{}", answers[2]["id"].as_str().unwrap()), "").body;
    assert_eq!(after(&advice, "<quantity>")[0], "25");
    assert_eq!(
        (after(&advice, "<outstanding>"), after(&advice, "<tracking>")),
        (vec!["5"], vec!["1Z", "2Z"])
    );

    site.ok("resume 2");
    assert_eq!(web.ask("POST /orders/2/pack", "stage=pack&revision=1").status, 303);
    site.await_states(&["done", "done"]);
    let id = web.get("orders/2")["answers"][0]["id"].clone();
    assert_eq!(
        after(&web.ask(&format!("GET /api/v1/answers/{}", id.as_str().unwrap()), "").body, "<quantity>"),
        ["5"]
    );
}

/// The commands of the sections before the one on PostgreSQL, or those from there on.
fn backup_guide(is_for_postgresql: bool) -> String {
    let page = read("docs/backups.md");
    let (for_all, for_postgresql) = page.split_once("\n## Moving to PostgreSQL").unwrap();
    blocks(if is_for_postgresql { for_postgresql } else { for_all }, "sh").concat()
}

#[test]
fn backups_restores_and_moves() {
    let printed = run_in(&with_samples(), &backup_guide(false));
    for wanted in ["has taken 1 later file again", "it is on hold now", "Erased 1 order"] {
        assert!(printed.contains(wanted), "{wanted}: {printed}");
    }
}

#[test]
#[ignore = "needs postgresql"]
fn backups_restores_and_moves_on_postgresql() {
    let server = crate::postgres_server::PostgresServer::new();
    let site = with_samples();
    site.take(order(1));
    let printed = run_in(&site, &format!("URL={}\n{}", server.new_database(), backup_guide(true)));
    assert!(
        printed.contains("Copied and verified 1 order") && printed.contains("The queue is restored"),
        "{printed}"
    );
}

/// It is stopped when it is dropped, also by a failing test.
struct Nginx(Child);

impl Drop for Nginx {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs nginx and curl"]
fn behind_the_nginx_block_no_client_names_its_own_user_or_address() {
    let site = Site::new(
        "[http]\nuser_header = 'X-Remote-User'\ntrusted_proxies = ['127.0.0.1']\n\
         [[source]]\nname = 'schools'\nshared_secret_file = 'secret'",
    );
    site.write("secret", "sample-secret");
    let web = Web::start(site);
    let site = &web.site;
    site.ok("user add anna --role clerk --no-password");
    make_certificates(&site.path(""));
    let (port, home) = (free_port(), site.path("").display().to_string());
    // Only its ports and its certificate are the test's own.
    let block = blocks(&read("docs/http.md"), "nginx")[0]
        .replace("listen 443", &format!("listen 127.0.0.1:{port}"))
        .replace(":8787", &format!(":{}", web.port))
        .replace("/etc/ssl/orders", &format!("{home}/server"));
    let folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path {home}/{kind};"));
    let frame = format!("daemon off; master_process off; pid {home}/nginx.pid; events {{}}");
    site.write("nginx.conf", format!("{frame} http {{ access_log off; {} {block} }}", folders.concat()));
    let _nginx = Nginx(
        Command::new("nginx").args(["-e", "stderr", "-c"]).arg(site.path("nginx.conf")).spawn().unwrap(),
    );
    until("nginx listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());

    let curl = |from: &str, path: &str, more: &[&str]| {
        let (url, roots) = (format!("https://localhost:{port}{path}"), format!("{home}/ca.pem"));
        let usual = [
            "--silent",
            "--ipv4",
            "--noproxy",
            "*",
            "--cacert",
            &roots,
            "--interface",
            from,
            "--write-out",
            "%{http_code}",
            &url,
        ];
        tool("curl", usual.iter().chain(more))
    };
    let status =
        |header: &str| curl("127.0.0.2", "/api/v1/orders", &["--output", "/dev/null", "--header", header]);
    assert_eq!(
        [status("X-Remote-User: anna"), status(&format!("Authorization: Bearer {}", web.token))],
        ["401", "200"]
    );

    let order = read("sample-orders/valid/school-cxml.xml");
    let post = |from: &str, claimed: u32, body: &str| {
        let reply = curl(
            from,
            "/cxml/schools",
            &["--header", &format!("X-Forwarded-For: 192.0.2.{claimed}"), "--data-binary", body],
        );
        after(&reply, "<Status code=\"").concat()
    };
    let guesses: Vec<_> =
        (0..11).map(|claimed| post("127.0.0.2", claimed, &order.replace("sample-secret", "wrong"))).collect();
    assert_eq!((&*guesses[10], &*post("127.0.0.3", 0, &order)), ("560", "200"));
}
