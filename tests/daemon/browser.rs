//! The page, in headless Chromium.

use std::net::TcpStream;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use fantoccini::elements::Element;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use rustix::process::{Pid, Signal, kill_process_group};
use serde_json::json;

use crate::site::*;
use crate::web::Web;

pub struct Browser {
    pub client: Client,
    driver: Process,
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.driver.0), Signal::KILL);
    }
}

impl Browser {
    /// Opens `path` and logs in on the way.
    pub async fn open(web: &Web, language: &str, path: &str) -> Self {
        let browser = Self::start(web, language, path).await;
        browser.enter("[name=token]", &web.token).await;
        browser
    }

    pub async fn start(web: &Web, language: &str, path: &str) -> Self {
        let port = free_port();
        let mut command = Command::new("chromedriver");
        command.arg(format!("--port={port}")).env("TZ", "Pacific/Honolulu").env("TMPDIR", web.site.path(""));
        let driver = Process(command.process_group(0).stdout(Stdio::null()).spawn().unwrap());
        until("the driver listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --window-size=1200,900";
        let mut flags: Vec<_> =
            flags.split(' ').map(String::from).chain([format!("--accept-lang={language}")]).collect();
        // Chromium does not start as root with its sandbox on.
        flags.extend(is_root().then(|| "--no-sandbox".into()));
        let capabilities = serde_json::from_value(json!({"goog:chromeOptions": {"args": flags}})).unwrap();
        let client = ClientBuilder::new(HttpConnector::new())
            .capabilities(capabilities)
            .connect(&format!("http://127.0.0.1:{port}"))
            .await;
        let browser = Self { client: client.unwrap(), driver };
        browser.client.goto(&format!("http://127.0.0.1:{}{path}", web.port)).await.unwrap();
        browser
    }

    pub async fn go(&self, path: &str) {
        self.client.goto(path).await.unwrap();
    }

    /// No sender's markup has become an element, none of an operator's words is shown, and axe-core finds nothing.
    pub async fn check_page(&self) {
        let address = self.client.current_url().await.unwrap();
        assert!(self.client.find(Locator::Css("img, bdi i, td i")).await.is_err(), "{address}");
        let text = self.text("body").await;
        assert!(
            !["seq ", "Poll", "`", "orderdrop replay"].iter().any(|word| text.contains(word)),
            "{address}: {text}"
        );
        let axe =
            files_below(&project_file("target/axe")).into_iter().find(|path| path.ends_with("axe.min.js"));
        let run = "axe.run().then(found => arguments[0](found.violations.map(rule => [rule.id, rule.nodes[0].html])))";
        let script =
            format!("{};{run}", std::fs::read_to_string(axe.expect(".ci/run installs axe-core")).unwrap());
        assert_eq!(self.client.execute_async(&script, Vec::new()).await.unwrap(), json!([]), "{address}");
    }

    pub async fn find(&self, selector: &str) -> Element {
        self.client
            .wait()
            .for_element(Locator::Css(selector))
            .await
            .unwrap_or_else(|error| panic!("{selector}: {error}"))
    }

    pub async fn text(&self, selector: &str) -> String {
        loop {
            match self.find(selector).await.text().await {
                // The page was left, or has refreshed itself, just then.
                Err(error) if error.is_stale_element_reference() => {}
                text => return text.unwrap(),
            }
        }
    }

    pub async fn click(&self, selector: &str) {
        loop {
            match self.find(selector).await.click().await {
                // Likewise, and nothing was clicked.
                Err(error) if error.is_stale_element_reference() => {}
                clicked => return clicked.unwrap(),
            }
        }
    }

    pub async fn enter(&self, selector: &str, text: &str) {
        self.find(selector).await.send_keys(&format!("{text}\n")).await.unwrap();
    }
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn an_operator_finds_a_held_order_and_resumes_it_and_markup_stays_text() {
    const SLY: &str = "<img src=x onerror=document.title='struck'><b>Bold</b>";
    let web = Web::start(Site::new("[[stage]]\nname = 'approve'\nkind = 'wait'"));
    web.post("files", &order(1)).json(201);
    web.post(
        "files?name=%3Ci%3E.xml",
        &priced(7731, "1000.5").replace("Harbour Diner", &SLY.replace('<', "&lt;")),
    )
    .json(201);
    let browser = Browser::open(&web, "de-DE", "/").await;
    assert!(browser.text(".flow .node.stage").await.contains("2 angehalten"));
    browser.enter("[name=q]", "773").await;
    assert_eq!(browser.text("tbody .long").await, SLY);
    browser.click("tbody a").await;
    assert_eq!(browser.text("#customer").await, SLY);
    assert!(browser.client.find(Locator::Css("main img, main i")).await.is_err());
    assert_eq!(
        [browser.text("#total").await, browser.text("[data-as=day]").await],
        ["3.001,50", "25.03.2024"]
    );

    browser.enter("[name=reason]", "credit is fine").await;
    browser.click("[value^=approve]").await;
    browser.find("#state .done").await;
    assert!(browser.text(".history").await.contains("credit is fine"));
    assert_eq!(web.site.states(), ["held", "done"]);
    browser.click("header button").await;
    browser.find("[name=token]").await;
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn an_operator_uploads_a_file_sees_its_fault_marked_and_mends_it() {
    let web = Web::start(Site::new(""));
    let faulty = format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>\n{}",
        order(5).replace(">3<", ">three<").replace("Diner", "Café")
    );
    web.site.write("faulty.xml", encoding_rs::WINDOWS_1252.encode(&faulty).0);
    let browser = Browser::open(&web, "en-US", "/files").await;
    browser.find("[type=file]").await.send_keys(web.site.path("faulty.xml").to_str().unwrap()).await.unwrap();
    browser.click("#upload a").await;
    assert_eq!(browser.text("mark").await, "three");
    let editor = browser.find("#text").await;
    let mended = editor.prop("value").await.unwrap().unwrap().replace("three", "3");
    editor.clear().await.unwrap();
    editor.send_keys(&mended).await.unwrap();
    browser.click("[value=resubmit]").await;
    browser.find("#state .accepted").await;
    browser.click("a[href='/files/1']").await;
    assert_eq!(browser.text("mark").await, "three");
    assert_eq!(
        json!([web.site.one("list --json")["customer_name"], web.site.status()["open_rejections"]]),
        json!(["Harbour Café", 0])
    );
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn dropped_files_are_taken_and_listed_at_once() {
    let web = Web::start(Site::new(""));
    let browser = Browser::open(&web, "sv-SE", "/files").await;
    browser.find("#upload").await;
    let drop_files = "const dataTransfer = new DataTransfer();
        for (const [name, text] of arguments[0]) dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));";
    browser
        .client
        .execute(
            drop_files,
            vec![json!([["Älg.xml", order(1)], ["Zebra.xml", order(2)], ["apa.xml", order(3)]])],
        )
        .await
        .unwrap();
    browser.find("tbody tr:nth-child(3)").await;
    assert_eq!(browser.text("tbody tr:last-child a").await, "Älg.xml");
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver"]
async fn a_clerk_accepts_a_change_and_amends_the_order() {
    let web = Web::start(Site::new(""));
    web.post("files", &order(1)).json(201);
    web.post("files", &crate::changes::change(1, 1, 30)).json(201);
    let browser = Browser::open(&web, "en-GB", "/").await;
    browser.click(".items a").await;
    assert_eq!(browser.text("#change td b").await, "30");
    browser.click("[value=accept]").await;
    browser.click("a[href$=amend]").await;
    browser.find("[name=notes]").await.send_keys("<b>Ring</b> first").await.unwrap();
    browser.find("[name=quantity-0]").await.clear().await.unwrap();
    browser.enter("[name=quantity-0]", "12").await;
    assert_eq!(browser.text(".note").await, "<b>Ring</b> first");
    assert_eq!(picked(&web.site.orders()[0], "/revision /details/0/quantity"), serde_json::json!([3, "12"]));
}
