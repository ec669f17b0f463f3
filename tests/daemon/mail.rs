//! Mail servers that refuse a recipient or fall silent.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::site::*;

/// It knows no one called "gone", never answers QUIT, and hangs up after a message unless it `confirms`.
/// Returns a site that mails each order `to` some addresses, and all that the server heard.
fn mailing(to: &str, confirms: bool) -> (Site, Arc<Mutex<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let heard = Arc::new(Mutex::new(String::new()));
    let noted = heard.clone();
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let mut stream = BufReader::new(stream.unwrap());
            stream.get_mut().write_all(b"220 here\r\n").unwrap();
            let mut line = String::new();
            let mut is_in_message = false;
            while stream.read_line(&mut line).is_ok_and(|length| length > 0) {
                noted.lock().unwrap().push_str(&line);
                let answer = match line.as_str() {
                    ".\r\n" if !confirms => break,
                    ".\r\n" => "250 taken\r\n",
                    _ if is_in_message || line == "QUIT\r\n" => "",
                    "DATA\r\n" => "354 go on\r\n",
                    _ if line.contains("<gone@") => "550 no such user\r\n",
                    _ => "250 ok\r\n",
                };
                is_in_message = line == "DATA\r\n" || (is_in_message && line != ".\r\n");
                stream.get_mut().write_all(answer.as_bytes()).unwrap();
                line.clear();
            }
        }
    });
    let site = Site::new(&format!(
        "[smtp]\nhost = '127.0.0.1'\nport = {port}\nsecurity = 'none'\nfrom = 'orders@shop.example'\n\
         [[stage]]\nname = 'tell'\nkind = 'email'\nformat = 'xml'\nto = {to}\nundo = {{ kind = 'folder', dir = 'undone' }}"
    ));
    site.take(order(1));
    (site, heard)
}

#[test]
fn one_dead_address_silences_no_other_and_the_mail_is_sent_once_in_a_form_that_every_server_takes() {
    let (site, heard) = mailing("['gone@shop.example', 'desk@m\u{fc}ller.example']", true);
    assert_eq!(site.states(), ["done"]);
    assert!(site.ok("show 1").out.contains("sent, but not to gone@shop.example"));
    let heard = heard.lock().unwrap();
    assert_eq!(heard.matches("\r\nDATA\r\n").count(), 1);
    assert!(heard.is_ascii() && heard.contains("RCPT TO:<desk@xn--mller-kva.example>"), "{heard}");
    assert!(!heard.replace("\r\n", "").contains('\n'), "a bare line feed was sent");
}

#[test]
fn a_mail_that_was_not_confirmed_may_have_been_sent_and_so_is_undone() {
    let (site, _) = mailing("'desk@shop.example'", false);
    site.ok("cancel 1");
    site.ok("run --once");
    assert_eq!(files_below(&site.path("undone")).len(), 1);
}

#[test]
fn an_alert_that_cannot_be_sent_shows_in_the_status() {
    let (site, _) = mailing("'desk@shop.example'", true);
    site.configure(&format!("[alerts]\nemail = 'gone@shop.example'\n{}", site.read("orderdrop.toml")));
    site.take(without_address(2));
    assert!(site.status()["problems"].to_string().contains("alert-email has not been sent"));
}
