//! The API, the metrics and the guards round them, on loopback.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use crate::site::*;

pub struct Web {
    pub daemon: Daemon,
    pub site: Site,
    pub port: u16,
    pub token: String,
}

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Answer {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Web {
    pub fn start(site: Site) -> Self {
        let daemon = site.launch(&mut site.daemon("--http 127.0.0.1:0"));
        site.await_log("and its token in");
        let port = site
            .read("stderr")
            .rsplit_once("http://127.0.0.1:")
            .unwrap()
            .1
            .split(',')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        Self { token: site.read("orderdrop-data/token").trim().into(), daemon, site, port }
    }

    /// `request` is a method and a path, and each of `headers` ends its own line.
    pub fn ask_with(&self, request: &str, headers: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let message = format!(
            "{request} HTTP/1.0\r\nhost: own.test\r\ncontent-length: {}\r\n{headers}\r\n{body}",
            body.len()
        );
        stream.write_all(message.as_bytes()).unwrap();
        let mut answer = Vec::new();
        // A refusal may close the connection before the body is read.
        let _ = stream.read_to_end(&mut answer);
        let answer = String::from_utf8_lossy(&answer);
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        Answer { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    pub fn ask(&self, request: &str, body: &str) -> Answer {
        self.ask_with(request, &format!("authorization: Bearer {}\r\n", self.token), body)
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.ask(&format!("GET /api/v1/{path}"), "").json(200)
    }

    pub fn post(&self, path: &str, body: &str) -> Answer {
        self.ask(&format!("POST /api/v1/{path}"), body)
    }
}

#[test]
fn another_programs_cookie_does_not_spoil_a_login() {
    let web = Web::start(Site::new(""));
    let answer = web.ask_with("POST /login", "", &format!("token={}", web.token));
    let session =
        answer.head.lines().find_map(|line| line.strip_prefix("set-cookie: ")?.split(';').next()).unwrap();
    assert_eq!(web.ask_with("GET /", &format!("cookie: name=M\u{fc}ller; {session}\r\n"), "").status, 200);
}

#[test]
fn only_health_is_open_and_the_read_only_token_changes_nothing() {
    const READER: &str = "a-token-that-only-reads";
    let site = Site::new("[http]\nread_only_token_file = 'reader'");
    site.write("reader", READER);
    let web = Web::start(site);
    assert_eq!(web.site.data.join("token").metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(web.ask_with("GET /healthz", "", "").status, 200);

    let document = web.get("openapi.json");
    let documented = document["paths"].as_object().unwrap().iter().filter(|(path, _)| *path != "/healthz");
    let mut requests: Vec<_> = documented
        .flat_map(|(path, item)| {
            item.as_object().unwrap().keys().map(move |method| format!("{} {path}", method.to_uppercase()))
        })
        .collect();
    requests.extend(
        [
            "GET /",
            "GET /orders/1",
            "POST /orders/1",
            "GET /files",
            "POST /files/1",
            "GET /api/v1/openapi.json",
        ]
        .map(String::from),
    );
    for request in requests.iter().map(|request| request.replace(['{', '}'], "")) {
        for header in
            ["", "authorization: Bearer wrong\r\n", "cookie: orderdrop_session=99999999999999.00\r\n"]
        {
            assert_eq!(web.ask_with(&request, header, "").status, 401, "{request}");
        }
        let status = web.ask_with(&request, &format!("authorization: Bearer {READER}\r\n"), "").status;
        assert!(status != 401 && (status == 403) == request.starts_with("POST"), "{request}: {status}");
    }
    assert!(!web.site.read("stderr").contains(&web.token));
}

#[test]
fn the_login_is_a_strict_cookie_that_other_sites_cannot_use() {
    let web = Web::start(Site::new(""));
    let log_in = |token: &str, headers| {
        web.ask_with("POST /login", headers, &format!("token={token}&next=//other.test"))
    };
    assert_eq!(
        [log_in("wrong", "").status, log_in(&web.token, "origin: http://other.test\r\n").status],
        [401, 403]
    );
    assert_eq!(web.ask_with("GET /login?once=guess", "", "").status, 401);
    let head = log_in(&web.token, "origin: http://own.test\r\nx-forwarded-proto: https\r\n").head;
    assert!(
        head.contains("HttpOnly; SameSite=Strict; Secure")
            && head.contains("location: /\r")
            && !head.contains(&web.token),
        "{head}"
    );
    assert!(head.contains("content-security-policy: default-src 'none'"));

    let cookie = head.split_once("set-cookie: ").unwrap().1.split(';').next().unwrap();
    let upload = |from: &str| {
        web.ask_with("POST /api/v1/files", &format!("cookie: {cookie}\r\n{from}\r\n"), &order(1)).status
    };
    let sites = [
        "origin: http://own.test:81",
        "origin: null",
        "sec-fetch-site: same-site",
        "sec-fetch-site: same-origin",
    ];
    assert_eq!(sites.map(upload), [403, 403, 403, 201]);
}

#[test]
fn an_upload_takes_the_same_flowchart() {
    let web = Web::start(Site::new("[intake]\nmax_file_size = '4KiB'"));
    assert_eq!(web.post("files?name=a%00.xml", &order(1)).json(201)["orders"], json!([1]));
    assert_eq!(web.post("files", &order(1)).json(200)["outcome"], "duplicate");
    assert_eq!(error_codes(&web.post("files", &order(1).replace(">3<", ">4<")).json(422)), ["conflict"]);
    assert_eq!(web.post("files/3/replay", r#"{"replace": true}"#).json(201)["replay_of"], 3);
    assert_eq!(error_codes(&web.post("files", "<order>").json(422)), ["truncated"]);
    assert_eq!(web.get("files?open=true")["files"][0]["id"], 5);
    assert_eq!(web.post("files/5/dismiss", "").json(200)["resolution"], "dismissed by api");
    assert_eq!(web.post("files", &" ".repeat(5000)).status, 413);
    assert_eq!(web.get("files")["files"], json!(web.site.files()));
    until("the orders are printed", || web.site.printed() == 2);
}

#[test]
fn an_original_is_a_download_with_its_secret_masked() {
    let web = Web::start(Site::new(""));
    web.post(
        "files?name=x%22.html",
        &std::fs::read_to_string(project_file("sample-orders/valid/school-cxml.xml")).unwrap(),
    )
    .json(201);
    web.post("files", &order(1)).json(201);
    let Answer { head, body, .. } = web.ask("GET /api/v1/files/1/original", "");
    assert!(head.contains("attachment; filename=\"1-x-.xml\"") && head.contains("nosniff"), "{head}");
    for shown in [body, web.ask("GET /files/1", "").body] {
        assert!(shown.contains("prairie-schools") && !shown.contains("sample-secret"));
    }
    assert_eq!(web.ask("GET /api/v1/files/2/original", "").body, order(1));
}

#[test]
fn orders_are_paged_searched_exported_and_counted() {
    let source = "[[source]]\nname = 'default'\nexpect_every = '1h'\n";
    let web = Web::start(Site::new(&format!("{QUICK}{source}[[stage]]\nname = 'pack'\nkind = 'worker'")));
    web.site.fill(1..=5);
    web.post("files?name=Special.xml", &order(66).replace("<quantity>", "<sku>CUP-8</sku><quantity>"))
        .json(201);
    web.site.drained();
    let (mut pages, mut cursor) = (Vec::new(), Some("0".to_owned()));
    while let Some(after) = cursor {
        let page = web.get(&format!("orders?limit=2&cursor={after}"));
        cursor = page["next"].as_str().map(String::from);
        pages.push(page["orders"].as_array().unwrap().clone());
    }
    assert_eq!((pages.len(), pages.concat()), (3, web.site.orders()));
    for query in ["66", "cup-", "SPECIAL"] {
        assert_eq!(
            web.get(&format!("orders?q={query}"))["orders"]
                .as_array()
                .unwrap()
                .iter()
                .map(|order| &order["id"])
                .collect::<Vec<_>>(),
            ["66"]
        );
    }
    assert_eq!(
        web.ask("GET /api/v1/export?format=csv&id=2", "").body,
        web.site.ok("export --format csv --id 2").out
    );
    let metrics = web.ask("GET /metrics", "").body;
    for line in [
        "orderdrop_files_total{outcome=\"accepted\"} 6",
        "orderdrop_orders{state=\"queued\"} 6",
        "orderdrop_intake_latency_seconds_count 5",
    ] {
        assert!(metrics.lines().any(|found| found == line), "{line} is not in {metrics}");
    }
    let alerts = std::fs::read_to_string(project_file("config/prometheus-alerts.yml")).unwrap();
    let named = alerts
        .split(|c: char| !c.is_ascii_lowercase() && c != '_')
        .filter(|word| word.starts_with("orderdrop_"));
    named.for_each(|name| assert!(metrics.contains(&format!("\n{name}")), "an alert uses {name}"));
}

#[test]
fn claims_wait_for_work_and_errors_are_problems() {
    let web = Web::start(Site::new(
        "[[stage]]\nname = 'approve'\nkind = 'wait'\n[[stage]]\nname = 'pack'\nkind = 'worker'",
    ));
    web.post("files", &order(1)).json(201);
    assert_eq!(web.post("claims", "").status, 204);
    let request = format!(
        "POST /api/v1/claims HTTP/1.0\r\nauthorization: Bearer {}\r\ncontent-length: 14\r\n\r\n{{\"wait\":\"60s\"}}",
        web.token
    );
    let mut waiting = TcpStream::connect(("127.0.0.1", web.port)).unwrap();
    waiting.write_all(request.as_bytes()).unwrap();
    web.site.ok("resume 1 --data {\"by\":\"phone\"}");
    let claim: Value =
        serde_json::from_str(std::io::read_to_string(waiting).unwrap().split_once("\r\n\r\n").unwrap().1)
            .unwrap();
    assert_eq!(claim["order"]["data"]["approve"]["by"], "phone");

    let token = claim["token"].as_str().unwrap();
    assert!(
        web.post(&format!("claims/{token}/extend"), r#"{"lease": "1h"}"#).json(200)["expires_at"].as_str()
            > claim["expires_at"].as_str()
    );
    assert_eq!(
        web.post(&format!("claims/{token}/fail"), r#"{"reason": "torn"}"#).json(200)["order"]["state"],
        "failed"
    );
    assert_eq!(web.post("orders/1/retry", "").json(200)["state"], "queued");
    assert_eq!(web.get("orders/1"), web.site.one("show --json 1"));
    assert!(
        web.ask("GET /metrics", "")
            .body
            .contains("orderdrop_stage_attempts_total{stage=\"pack\",undo=\"false\"} 1")
    );
    for (request, body, status) in [
        (format!("POST /api/v1/claims/{token}/done"), "", 409),
        ("POST /api/v1/orders/1/resume".into(), "", 409),
        ("POST /api/v1/orders/9/hold".into(), "", 404),
        ("POST /api/v1/claims".into(), r#"{"leese": "1s"}"#, 400),
        ("GET /api/v1/orders?state=lost".into(), "", 400),
        ("GET /api/v1/orders/x".into(), "", 400),
        ("DELETE /api/v1/orders".into(), "", 405),
        ("GET /api/v1/nothing".into(), "", 404),
    ] {
        let answer = web.ask(&request, body);
        assert!(
            answer.head.contains("application/problem+json") && answer.json(status)["status"] == status,
            "{request}"
        );
    }
}

#[test]
fn the_openapi_document_describes_what_is_sent() {
    let web = Web::start(Site::new(""));
    let receipt = web.post("files", &order(1)).json(201);
    let document = web.get("openapi.json");
    let schemas = &document["components"]["schemas"];
    for reference in document.to_string().split("#/components/schemas/").skip(1) {
        assert!(schemas[reference.split('"').next().unwrap()].is_object(), "{}", &reference[..30]);
    }
    for (value, names) in [
        (receipt, &["Receipt"][..]),
        (web.site.one("list --json"), &["QueuedOrder", "Order"]),
        (web.get("status"), &["Status"]),
    ] {
        let described: String = names.iter().map(|name| schemas[name].to_string()).collect();
        value
            .as_object()
            .unwrap()
            .keys()
            .for_each(|key| assert!(described.contains(&format!("\"{key}\":")), "{key}"));
    }
}

#[test]
fn health_fails_with_intake_and_idle_strangers_lock_no_one_out() {
    let web = Web::start(Site::new(QUICK));
    let idle: Vec<_> = (0..300).map(|_| TcpStream::connect(("127.0.0.1", web.port)).unwrap()).collect();
    web.site.fill(1..=1);
    web.site.drained();
    assert_eq!(web.get("status")["orders"]["queued"], 1);
    assert_eq!((&idle[0]).read(&mut [0]).unwrap(), 0, "the oldest was closed");

    std::fs::remove_dir(&web.site.drop).unwrap();
    until("health fails", || web.ask_with("GET /healthz", "", "").status == 503);
    assert!(
        !web.ask_with("GET /healthz", "", "").body.contains("orderdrop-data")
            && web.ask("GET /healthz", "").body.contains("orderdrop-data")
    );
    web.daemon.stop();
}

#[test]
#[ignore = "needs script from util-linux"]
fn on_a_terminal_run_shows_a_link_that_logs_in_once() {
    let site = Site::new("");
    let on_terminal = site
        .command_by(&["script", "-qfec", &format!("exec {BINARY} run --http 127.0.0.1:0"), "/dev/null"], "");
    let daemon = site.launch(&mut site.logged(on_terminal));
    until("the link is shown", || {
        site.read("stdout").split_once("once=").is_some_and(|(_, rest)| rest.contains('\n'))
    });
    let shown = site.read("stdout");
    let (address, path) =
        shown.split_whitespace().find(|word| word.contains("once=")).unwrap().split_once("/login").unwrap();
    let (port, token) = (
        address.rsplit(':').next().unwrap().parse().unwrap(),
        site.read("orderdrop-data/token").trim().to_owned(),
    );
    let web = Web { daemon, site, port, token };
    assert_eq!([(); 2].map(|()| web.ask_with(&format!("GET /login{path}"), "", "").status), [303, 401]);
    assert!(!shown.contains(&web.token));
    // Ending `script` would only hang up on the daemon, which takes that as a reload.
    tool("sh", ["-c", &format!("kill {}", web.get("status")["daemons"][0]["pid"])]);
    assert_eq!(web.daemon.end(), 0);
}
