//! X12 and EDIFACT through real folders: their answers, their numbers and their labels.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::manual::read;
use crate::site::*;
use crate::web::Web;

const SAMPLES: [&str; 2] = ["sample-orders/edi/retailer-850.edi", "sample-orders/edi/retailer-orders.edi"];

fn retailer(source: &str) -> Site {
    let answer = |says: &str, from: &str| {
        format!("[[stage]]\nname = '{says}'\nkind = 'answer'\nsays = '{says}'\nfrom = '{from}'\n")
    };
    let site = Site::new(&format!(
        "[seller]\ngs1_prefix = '0614141'\n[[source]]\nname = 'default'\noutbox = 'outbox'\nplaces = 'stores.csv'\nlookalikes = 'queue'\n{source}\n\
         [[stage]]\nname = 'stock'\nkind = 'worker'\n{}[[stage]]\nname = 'pack'\nkind = 'worker'\npacks = true\n{}",
        answer("accepted", "stock"),
        answer("shipped", "pack")
    ));
    site.write("stores.csv", "code,street\n0042,1 North Street\n0077,7 South Street\n");
    std::fs::create_dir(site.path("outbox")).unwrap();
    site
}

/// Empties the outbox, and gives what it held as one text.
fn sent(site: &Site) -> String {
    site.call("run --once");
    let take = |path: std::path::PathBuf| {
        let bytes = std::fs::read(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        encoding_rs::WINDOWS_1252.decode(&bytes).0.into_owned()
    };
    files_below(&site.path("outbox")).into_iter().map(take).collect()
}

fn work(site: &Site, stage: &str, data: Value) -> String {
    let token = site.one(&format!("claim --stage {stage}"))["token"].clone();
    site.ok(&format!("done {} --data {data}", token.as_str().unwrap()));
    sent(site)
}

#[track_caller]
fn assert_has(answer: &str, runs: &[&str]) {
    for run in runs {
        assert!(answer.replace('\n', "").contains(run), "{run} is not in\n{answer}");
    }
}

#[test]
fn a_confirmation_tells_days_substitutes_prices_and_what_follows() {
    let promise = json!({"rest": "later", "lines": [
        {"line_id": "1", "quantity": 70, "delivery_date": "2026-03-10"}, {"line_id": "1", "quantity": 30, "delivery_date": "2026-03-20"},
        {"line_id": "2", "quantity": 50, "sku": "LID*9", "unit_price": "0.30"}]});
    let wanted: [&[&str]; 2] = [
        &[
            "BAK*00*AC*NM-5501*20260302",
            "*9.00*HP*VN*CUP-12*UP*",
            "ACK*IQ*70*EA*067*20260310~ACK*IQ*30*EA*067*20260320~ACK*I",
            "PO1*2*50*EA*0.30**VN*LID-12~",
            "ACK*IS*50*EA****VN*LID 9~",
        ],
        &[
            "QTY+21:120:PCE'QTY+12:100:PCE'",
            "SCC+1'QTY+113:30:PCE'DTM+69:20260320:102'",
            "PIA+5+LID-12:SA'PIA+3+LID*9:SA'",
            "PRI+AAA:0.30'",
        ],
    ];
    for (sample, wanted) in SAMPLES.into_iter().zip(wanted) {
        let site = retailer("");
        site.take(read(sample));
        assert_has(&work(&site, "stock", promise.clone()), wanted);
    }
}

#[test]
fn a_corrected_advice_replaces_the_first_and_its_parcels_keep_their_labels() {
    let wanted: [&[&str]; 2] = [
        &[
            "BSN*05*00000001*",
            "REF*CN*B~MAN*GM*00006141410000000029~",
            "REF*CN*C~MAN*GM*00006141410000000012~",
        ],
        &[
            "BGM+351+1+5'",
            "UNB+UNOC:3",
            ":::Müller'",
            "RFF+CN:B'GIN+BJ+006141410000000029'",
            "RFF+CN:C'GIN+BJ+006141410000000012'",
        ],
    ];
    for (sample, wanted) in SAMPLES.into_iter().zip(wanted) {
        let site = retailer("");
        site.take(read(sample).replace("UNOC", "UNOA"));
        work(&site, "stock", json!({}));
        work(&site, "pack", json!({"carrier": "Müller", "tracking": ["A", "B"]}));
        site.ok(r#"shipment correct 1 --data {"tracking":["B","C"]}"#);
        assert_has(&sent(&site), wanted);
    }
}

#[test]
fn a_partial_change_goes_to_a_person_and_declining_it_is_untold() {
    let site = retailer("changes = 'apply'\nseverity = { envelope = 'off' }");
    let order = read(SAMPLES[0]);
    site.take(&order);
    let (head, rest) = order.split_once("ST*850").unwrap();
    let trailers = &rest[rest.find("SE*").unwrap()..];
    site.take(format!("{head}ST*860*0001~BCH*04*SA*NM-5501**1*20260302~POC*2*QD*20*0*EA~{trailers}"));
    assert_eq!(picked(&site.orders()[0], "/state /pending_change/kind"), json!(["held", "change"]));
    site.ok("change decline 1");
    assert_eq!((&*sent(&site), &site.status()["untold"]), ("", &json!(1)));
}

#[test]
fn a_receipt_tells_each_set_of_a_file_that_is_taken_in_part() {
    let site = retailer("receipts = true\npartial = true");
    let order = read(SAMPLES[0]);
    let set = &order[order.find("ST*850").unwrap()..order.find("GE*").unwrap()];
    let faulty = set.replace("0001", "0002").replace("5501", "5502").replace("*120*", "*0*");
    site.take(order.replace("GE*1", &format!("{faulty}GE*2")));
    assert_has(&sent(&site), &["AK2*850*0001~AK5*A~AK2*850*0002~AK5*R~AK9*P*2*2*1~"]);
}

#[test]
fn a_partners_own_mapping_is_answered_in_its_syntax() {
    let site = retailer("mappings = ['own.toml']");
    site.write(
        "own.toml",
        read("config/formats/x12.toml").replacen("name = \"x12\"", "name = \"northmart\"", 1),
    );
    site.take(read(SAMPLES[0]));
    assert_eq!(site.orders()[0]["format"], "northmart");
    assert_has(&work(&site, "stock", json!({})), &["BAK*00*AD*NM-5501"]);
}

#[test]
fn no_control_number_or_sscc_is_used_again_after_the_same_backup_is_restored_twice() {
    let mut site = retailer("receipts = true");
    site.database = None;
    site.take(order(1).replace("Paper", "Other"));
    site.ok("cancel 1");
    sent(&site);
    site.ok("backup backup.db");
    let mut all = String::new();
    for round in 0..3 {
        site.take(read(SAMPLES[0]).replace("5501", &round.to_string()));
        all += &[sent(&site), work(&site, "stock", json!({})), work(&site, "pack", json!({}))].concat();
        // So nothing but the backup is left to go by.
        std::fs::remove_dir_all(site.data.join("archive")).unwrap();
        site.call("restore backup.db");
        site.ok("stage resume --all");
    }
    let numbers: Vec<_> =
        all.lines().filter(|line| line.starts_with("IEA") || line.starts_with("MAN")).collect();
    assert_eq!((numbers.len(), BTreeSet::from_iter(&numbers).len()), (12, 12), "{numbers:?}");
}

#[test]
fn a_parcel_that_is_packed_first_thing_after_a_backup_was_put_back_by_hand_gets_a_new_sscc() {
    let mut site = retailer("");
    site.database = None;
    site.take(read(SAMPLES[0]));
    work(&site, "stock", json!({}));
    site.ok("backup backup.db");
    let pack = || {
        let token = site.one("claim --stage pack")["token"].clone();
        site.ok(&format!("done {}", token.as_str().unwrap()));
        site.orders()[0]["shipment"]["parcels"][0]["sscc"].as_str().unwrap().to_owned()
    };
    let first = pack();
    for ending in ["-wal", "-shm"] {
        let _ = std::fs::remove_file(site.data.join(format!("queue.db{ending}")));
    }
    std::fs::copy(site.path("backup.db"), site.data.join("queue.db")).unwrap();
    assert!(pack() > first);
}

#[test]
#[ignore = "needs postgresql"]
fn two_daemons_and_several_packers_never_share_a_number() {
    const ORDERS: usize = 24;
    let server = crate::postgres_server::PostgresServer::new();
    let mut site = retailer("receipts = true");
    site.database = Some(server.new_database());
    let _daemons = [site.start(), site.start()];
    for id in 0..ORDERS {
        site.send(format!("{id}.xml"), read(SAMPLES[0]).replace("5501", &id.to_string()));
    }
    let work_at = |stage: &str| {
        let token = site.one(&format!("claim --stage {stage} --wait 60s"))["token"].clone();
        site.ok(&format!("done {}", token.as_str().unwrap()));
    };
    std::thread::scope(|threads| {
        for stage in ["stock", "stock", "pack", "pack"] {
            threads.spawn(move || (0..ORDERS / 2).for_each(|_| work_at(stage)));
        }
    });
    site.await_states(&["done"; ORDERS]);
    let answers = || {
        std::fs::read_dir(site.path("outbox"))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension() == Some("edi".as_ref()))
    };
    until("each order has three answers", || answers().count() == 3 * ORDERS);
    let all: String = answers().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let numbers: BTreeSet<_> =
        all.lines().filter(|line| line.starts_with("IEA") || line.starts_with("MAN")).collect();
    assert_eq!(numbers.len(), 4 * ORDERS);
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver, pdftoppm and zbarimg"]
async fn a_printed_label_is_read_as_gs1_128() {
    let site = retailer("");
    site.take(read(SAMPLES[0]));
    work(&site, "stock", json!({}));
    work(&site, "pack", json!({"tracking": ["A", "B"]}));
    let web = Web::start(site);
    let browser = Browser::open(&web, "en-US", "/orders/1").await;
    browser.click("a[href^='/labels']").await;
    browser.find(".parcel-label").await;
    browser.check_page().await;
    web.site.write("labels.pdf", browser.client.print(Default::default()).await.unwrap());
    let [pdf, stem] = ["labels.pdf", "page"].map(|name| web.site.path(name).display().to_string());
    tool("pdftoppm", ["-r", "203", "-gray", &pdf, &stem]);
    let pages = [1, 2].map(|number| format!("{stem}-{number}.pgm"));
    let scanned: Vec<_> =
        pages.iter().map(|page| tool("zbarimg", ["--quiet", "--nodbus", "--xml", page])).collect();
    assert!(!web.site.path("page-3.pgm").exists());
    for (scan, sscc) in scanned.iter().zip(["00006141410000000012", "00006141410000000029"]) {
        assert!(scan.contains(sscc) && scan.contains("modifiers='GS1'"), "{scan}");
    }
}
