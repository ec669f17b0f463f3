//! Webhooks, mail and alerts, against receivers that the tests start on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use http::{HeaderMap, HeaderName};
use serde_json::{Value, json};

use crate::site::*;

const SECRET: &str = "whsec_b3JkZXJkcm9wIHRlc3Qga2V5LCBub3Qgc2VjcmV0";

type Calls = Arc<Mutex<Vec<(HeaderMap, Vec<u8>)>>>;

/// Gives the answers in turn, each a status line's end and any headers; an empty one hangs up.
fn receiver(answers: &'static [&'static str]) -> (String, Calls) {
    let mut answers = answers.iter();
    receiver_that(move |_| (answers.next().unwrap_or(&"").to_string(), String::new()))
}

/// `answer` gives such a head, and a body, for what was posted.
pub fn receiver_that(mut answer: impl FnMut(Value) -> (String, String) + Send + 'static) -> (String, Calls) {
    receiver_of_text(move |body| answer(serde_json::from_slice(body).unwrap()))
}

pub fn receiver_of_text(
    mut answer: impl FnMut(&[u8]) -> (String, String) + Send + 'static,
) -> (String, Calls) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, calls) = (format!("http://{}/hook", listener.local_addr().unwrap()), Calls::default());
    let noted = calls.clone();
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let mut stream = BufReader::new(stream.unwrap());
            let lines =
                stream.by_ref().lines().map(Result::unwrap).skip(1).take_while(|line| !line.is_empty());
            let header = |line: String| {
                line.split_once(": ")
                    .map(|(name, value)| (name.parse::<HeaderName>().unwrap(), value.parse().unwrap()))
            };
            let headers: HeaderMap = lines.filter_map(header).collect();
            let mut body = vec![0; headers["content-length"].to_str().unwrap().parse().unwrap()];
            stream.read_exact(&mut body).unwrap();
            let (answer, reply) = answer(&body);
            noted.lock().unwrap().push((headers, body));
            if !answer.is_empty() {
                write!(
                    stream.get_mut(),
                    "HTTP/1.1 {answer}\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{reply}",
                    reply.len()
                )
                .unwrap();
            }
        }
    });
    (url, calls)
}

fn webhook_site(url: &str, more: &str) -> Site {
    let retry = "retry = { attempts = 6, first_delay = '1ms' }";
    let site = Site::new(&format!(
        "[[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = '{url}'\nsecret_file = 'secret'\n{retry}\n{more}"
    ));
    site.write("secret", format!("{SECRET}\n"));
    site.fill(1..=1);
    site
}

#[test]
fn a_webhook_is_retried_under_one_id_and_verifies_with_the_official_library() {
    let (url, calls) = receiver(&["503 Busy", "", "408 Slow", "429 Wait", "204 Taken"]);
    let site = webhook_site(&url, "");
    let _daemon = site.start();
    site.await_states(&["done"]);
    let calls = calls.lock().unwrap();
    assert_eq!(calls.len(), 5);
    for (headers, body) in calls.iter() {
        standardwebhooks::Webhook::new(SECRET).unwrap().verify(body, headers).unwrap();
        assert_eq!(headers["webhook-id"], calls[0].0["webhook-id"]);
        assert_eq!(serde_json::from_slice::<Value>(body).unwrap()["id"], "1");
    }
}

#[test]
fn a_refusal_or_a_redirect_fails_the_order_at_once() {
    for answers in [&["422 No", "200 OK"], &["307 Elsewhere\r\nlocation: /other", "200 OK"]] {
        let (url, calls) = receiver(answers);
        let site = webhook_site(&url, "");
        site.ok("run --once");
        assert_eq!((site.states(), calls.lock().unwrap().len()), (vec!["failed".into()], 1));
    }
}

#[test]
fn retry_after_is_heeded_across_runs_until_an_operator_says_otherwise() {
    let (url, calls) = receiver(&["429 Wait\r\nretry-after: 3600", "200 OK"]);
    let site = webhook_site(&url, "");
    (0..2).for_each(|_| drop(site.ok("run --once")));
    assert!(site.ok("status").out.contains("next try in") && calls.lock().unwrap().len() == 1);
    site.ok("retry 1");
    site.ok("run --once");
    assert_eq!(site.states(), ["done"]);
}

#[test]
fn a_thousand_bad_files_and_a_failed_order_make_one_alert() {
    let (url, calls) = receiver(&["200 OK", "200 OK"]);
    let site = Site::new(&format!(
        "[alerts]\nwebhook = {{ url = '{url}' }}\n[[stage]]\nname = 'a'\nkind = 'command'\nrun = ['false']"
    ));
    (1..=1000).for_each(|id| site.send(format!("{id}.xml"), without_address(id)));
    site.send("good.xml", order(1001));
    site.call("run --once").exits(1);
    site.ok("run --once");
    let calls = calls.lock().unwrap();
    let alert: Value = serde_json::from_slice(&calls[0].1).unwrap();
    assert_eq!(
        json!([calls.len(), alert["text"]]),
        json!([1, "orderdrop: 1000 rejected files and 1 failed order"])
    );
}

pub fn serve(site: &Site, port: u16, words: &str) -> Process {
    if !site.path("server.pem").exists() {
        make_certificates(&site.path(""));
    }
    let server = Process(site.logged(site.command_by(&["/usr/bin/python3"], words)).spawn().unwrap());
    until("the server listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
    server
}

#[test]
#[ignore = "needs python3 and openssl"]
fn https_is_verified_against_a_private_root() {
    let port = free_port();
    let site = webhook_site(&format!("https://localhost:{port}/key-in-path"), "");
    let _server =
        serve(&site, port, &format!("{} {port}", project_file("tests/https_receiver.py").display()));
    let daemon = site.start();
    site.await_states(&["failed"]);
    let shown = site.ok("show 1").out;
    assert!(shown.contains("certificate") && !shown.contains("key-in-path"), "{shown}");
    daemon.stop();
    site.configure(&(site.read("orderdrop.toml") + "ca_file = 'ca.pem'"));
    site.ok("retry 1");
    site.ok("run --once");
    assert_eq!(site.states(), ["done"]);
}

#[test]
#[ignore = "needs python3-aiosmtpd and openssl"]
fn a_self_signed_certificate_is_trusted_only_where_it_is_named() {
    let (web_port, mail_port) = (free_port(), free_port());
    let mail = "[[stage]]\nname = 'tell'\nkind = 'email'\nto = 'store@shop.example'";
    let settings = |ca_file: &str| {
        format!(
            "[smtp]\nhost = 'localhost'\nport = {mail_port}\nfrom = 'a@shop.example'\nca_file = '{ca_file}'\n\
                 [[stage]]\nname = 'wms'\nkind = 'webhook'\nurl = 'https://localhost:{web_port}'\nca_file = '{ca_file}'\ngroup = 'both'\n{mail}\ngroup = 'both'"
        )
    };
    let site = Site::new(&settings("ca.pem"));
    make_certificates(&site.path(""));
    openssl(
        &site.path(""),
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout server.key -out server.pem",
    );
    let _web =
        serve(&site, web_port, &format!("{} {web_port}", project_file("tests/https_receiver.py").display()));
    let _mail = serve(
        &site,
        mail_port,
        &format!("-m aiosmtpd -n -l 127.0.0.1:{mail_port} --tlscert server.pem --tlskey server.key"),
    );
    site.take(order(1));
    assert!(!site.events(1).iter().any(|event| event.starts_with("completed")));
    site.configure(&settings("server.pem"));
    site.ok("retry 1");
    site.ok("run --once");
    assert_eq!(site.states(), ["done"]);
}

#[test]
#[ignore = "needs python3-aiosmtpd and openssl"]
fn orders_history_and_alerts_reach_a_real_mail_server_over_tls() {
    for (security, flags) in [
        ("starttls", "--tlscert server.pem --tlskey server.key"),
        ("tls", "--smtpscert server.pem --smtpskey server.key"),
    ] {
        let port = free_port();
        let site = Site::new(&format!(
            "[smtp]\nhost = 'localhost'\nport = {port}\nsecurity = '{security}'\nfrom = 'orders@shop.example'\nca_file = 'ca.pem'\n\
             [alerts]\nemail = 'desk@shop.example'\ngather = '300ms'\n\
             [[stage]]\nname = 'tell'\nkind = 'email'\nto = 'store@shop.example'\nformat = 'csv'\nhistory_email = 'audit@shop.example'"
        ));
        let _server = serve(
            &site,
            port,
            &format!("-m aiosmtpd -n -l 127.0.0.1:{port} {flags} -c aiosmtpd.handlers.Mailbox mail"),
        );
        site.send("a.xml", order(1).replace("Diner", "Diner&#13;&#10;Bcc: other@shop.example"));
        site.send("b.xml", without_address(2));
        let _daemon = site.start();
        let mail_for = |recipient: &str| {
            let all = files_below(&site.path("mail/new"))
                .into_iter()
                .map(|path| std::fs::read_to_string(path).unwrap());
            all.filter(|mail| mail.contains(&format!("X-RcptTo: {recipient}@shop.example\n")))
                .collect::<String>()
        };
        until("the history is mailed", || mail_for("audit").contains("completed tell"));
        until("the alert is mailed", || mail_for("desk").contains("Subject: orderdrop: 1 rejected file"));
        let mail = mail_for("store");
        assert!(
            mail.contains("Subject: Order 1 from Harbour Diner Bcc:")
                && mail.contains("order-1.csv")
                && !mail.contains("\nBcc:"),
            "{mail}"
        );
    }
}
