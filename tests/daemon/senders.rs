//! What real senders do to a drop folder.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::process::Command;

use serde_json::json;

use crate::site::*;

#[track_caller]
fn await_unfinished(site: &Site, words: &str) {
    until(words, || {
        site.status()["sources"][0]["unfinished"]["files"][0]["reason"]
            .as_str()
            .is_some_and(|reason| reason.contains(words))
    });
}

fn rewrite_keeping_size_and_time(site: &Site, name: &str, content: &str) {
    let file = File::options().write(true).open(site.drop.join(name)).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    file.write_all_at(content.as_bytes(), 0).unwrap();
    file.set_modified(modified).unwrap();
}

#[test]
fn a_file_written_in_sessions_waits_and_is_queued_once() {
    let site = Site::new(QUICK);
    let _daemon = site.start();
    let text = order(1).replace("Diner", "Café");
    let cuts = [0, 5, text.find('é').unwrap() + 1, text.find("</order>").unwrap()];
    let mut written = 0;
    for (cut, reason) in cuts.into_iter().zip([
        "is empty",
        "inside a tag",
        "middle of a character",
        "before <order> is closed",
    ]) {
        File::options()
            .append(true)
            .create(true)
            .open(site.drop.join("a.xml"))
            .unwrap()
            .write_all(&text.as_bytes()[written..cut])
            .unwrap();
        await_unfinished(&site, reason);
        written = cut;
    }
    File::options()
        .append(true)
        .open(site.drop.join("a.xml"))
        .unwrap()
        .write_all(&text.as_bytes()[written..])
        .unwrap();
    site.drained();
    assert_eq!((site.outcomes(), site.shelved("archive")), (vec!["accepted".into()], vec![text]));
}

#[test]
fn a_preallocated_file_written_out_of_order_waits() {
    let site = Site::new(QUICK);
    let _daemon = site.start();
    let (text, file) = (order(1), File::create(site.drop.join("a.xml")).unwrap());
    file.set_len(text.len() as u64).unwrap();
    file.write_all_at(&text.as_bytes()[90..], 90).unwrap();
    file.write_all_at(&text.as_bytes()[..80], 0).unwrap();
    await_unfinished(&site, "NUL");
    file.write_all_at(text.as_bytes(), 0).unwrap();
    site.drained();
    assert_eq!(site.outcomes(), ["accepted"]);
}

#[test]
fn a_last_line_break_or_the_same_bytes_again_make_no_second_receipt() {
    let site = Site::new("[intake]\nlinger = '1h'");
    let daemon = site.start();
    site.send("a.xml", order(1).trim_end());
    until("it is printed", || site.printed() == 1);
    File::options().append(true).open(site.drop.join("a.xml")).unwrap().write_all(b"\n").unwrap();
    until("the receipt has grown", || site.files()[0]["size"] == order(1).len());
    daemon.stop();
    site.send("a.xml", order(1));
    site.ok("run --once");
    assert_eq!((site.outcomes(), site.shelved("archive")), (vec!["accepted".into()], vec![order(1)]));
    assert_eq!(site.ok("files 1 --original").out, order(1));
}

#[test]
fn an_abandoned_upload_is_left_by_a_single_run_and_rejected_in_the_end() {
    let site = Site::new("");
    site.send("cut.xml", &order(1)[..60]);
    site.send("empty.xml", "");
    assert!(site.ok("run --once").said.contains("cut.xml is unfinished"));
    assert_eq!(site.status()["sources"][0]["unfinished"]["count"], 2);
    site.configure(&format!("{QUICK}unfinished_after = '200ms'"));
    let _daemon = site.start();
    site.drained();
    assert_eq!(site.files().iter().map(error_codes).collect::<Vec<_>>(), [["truncated"]; 2]);
}

#[test]
fn a_waiting_file_is_not_read_again() {
    const SIZE: usize = 1 << 20;
    let site = Site::new(QUICK);
    site.send("a.xml", format!("<orders>{}", " ".repeat(SIZE)));
    let daemon = site.start();
    await_unfinished(&site, "is closed");
    // Each of these is counted only by a scan, so scans have passed the waiting file.
    for count in 1..=5 {
        site.send(format!("{count}.txt"), "");
        until("a scan has run", || site.status()["sources"][0]["ignored"]["count"] == count);
    }
    let read: usize = daemon.proc("io").split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!(read < 3 * SIZE, "{read} bytes were read");
}

#[test]
fn temporary_hidden_and_other_names_are_left_alone_and_counted() {
    let site = Site::new(&format!("{QUICK}[[source]]\nname = 'default'\nexclude = 'draft-*'"));
    let _daemon = site.start();
    let names = ["a.xml.filepart", ".a.xml.Xy12Zq", "._a.xml", "~$a.xml", "a.txt", "Draft-1.xml"];
    names.iter().for_each(|name| site.send(name, order(1)));
    fs::hard_link(site.drop.join(names[0]), site.drop.join("LINKED.XML")).unwrap();
    site.send("b.cXML", order(2));
    until("the two are archived", || site.shelved("archive").len() == 2);
    until("the rest are counted", || site.status()["sources"][0]["ignored"]["count"] == names.len());
    assert!(site.ok("status").out.contains("a.txt: does not match `include`"));
    assert_eq!((site.ids(), site.waiting()), (vec![1, 2], names.len()));
}

#[test]
fn a_file_rewritten_with_the_same_size_and_time_is_a_new_file_also_while_the_daemon_is_down() {
    let site = Site::new("[intake]\nlinger = '1h'");
    let daemon = site.start();
    site.send("a.xml", order(1));
    until("the first is printed", || site.printed() == 1);
    rewrite_keeping_size_and_time(&site, "a.xml", &order(2));
    until("the second is printed", || site.printed() == 2);
    drop(daemon);
    rewrite_keeping_size_and_time(&site, "a.xml", &order(3));
    site.ok("run --once");
    assert_eq!((site.ids(), site.shelved("archive")), (vec![1, 2, 3], vec![order(3)]));
    assert_eq!(site.ok("files 1 --original").out, order(1));
}

#[test]
fn odd_and_repeated_names_overwrite_nothing() {
    let site = Site::new("");
    let long = "é".repeat(125) + "x.xml";
    let names = [OsStr::from_bytes(b"M\xfcller.xml"), long.as_ref(), "-.xml".as_ref()];
    let mut ids = 1..;
    for _ in 0..2 {
        for (content, status) in [(order as fn(_) -> _, 0), (without_address, 1)] {
            names.iter().zip(&mut ids).for_each(|(name, id)| site.send(name, content(id)));
            site.call("run --once").exits(status);
        }
    }
    assert_eq!((site.shelved("archive").len(), site.shelved("rejected").len(), site.waiting()), (6, 6, 0));
    assert_eq!(files_below(&site.data.join("rejected")).len(), 12, "each has its report");
    assert!(site.files().iter().any(|file| file["name"] == r"M\xFCller.xml"));
}

#[test]
fn sources_keep_their_own_identities_subfolders_and_markers() {
    let sources = "[[source]]\nname = 'tree'\ndir = 'tree'\nrecursive = true\nexclude = 'old/**'\n\
                   [[source]]\nname = 'marked'\ndir = 'marked'\ndone_marker = '.done'";
    let site = Site::new(&format!("{QUICK}{sources}"));
    site.write("marked/a.xml", order(1));
    site.write("marked/b.xml", order(2));
    site.write("tree/old/c.xml", order(3));
    site.write("tree/upload.part/e.xml", order(5));
    site.write("outside/d.xml", order(4));
    std::os::unix::fs::symlink(site.path("outside"), site.path("tree/link")).unwrap();
    let _daemon = site.start();
    site.write("tree/2024/march/a.xml", order(1));
    until("the tree's file is queued", || site.ids() == [1]);
    assert_eq!(site.status()["sources"][1]["unfinished"]["count"], 2);
    site.write("marked/a.xml.done", "");
    site.write("marked/b.done", "");
    until("files and markers are gone", || files_below(&site.path("marked")).is_empty());
    assert_eq!((site.ids(), &site.files()[0]["name"]), (vec![1, 1, 2], &json!("2024/march/a.xml")));
}

#[test]
fn a_flood_in_one_source_does_not_starve_another() {
    let site = Site::new("[[source]]\nname = 'flood'\n[[source]]\nname = 'trickle'\ndir = 'trickle'");
    site.fill(1..=3000);
    site.write("trickle/a.xml", order(9999));
    site.ok("run --once --quiet");
    assert!(site.one("list --json --id 9999")["seq"].as_u64().unwrap() < 1500);
}

/// Orders large enough to take many writes, in the folder `out`.
fn large_orders(site: &Site, ids: std::ops::RangeInclusive<u32>) {
    for id in ids {
        site.write(
            &format!("out/{id}.xml"),
            order(id).replace("</order>", &format!("<!--{}--></order>", "x ".repeat(150_000))),
        );
    }
}

#[test]
#[ignore = "needs rsync"]
fn rsync_delivers_each_order_once_by_rename_and_in_place() {
    let site = Site::new("");
    let _daemon = site.start();
    for (ids, manner) in [(1..=5, "--delay-updates"), (6..=10, "--times"), (11..=15, "--inplace")] {
        large_orders(&site, ids);
        let flags = ["-a", "--bwlimit=2m", "--remove-source-files", manner];
        Ran::of(Command::new("rsync").args(flags).arg(site.path("out/")).arg(&site.drop)).exits(0);
    }
    site.drained();
    assert_eq!((site.ids(), site.outcomes()), (Vec::from_iter(1..=15), vec!["accepted".into(); 15]));
}

#[test]
#[ignore = "needs OpenSSH's sftp and sftp-server"]
fn sftp_can_set_times_after_its_upload() {
    let site = Site::new("");
    let _daemon = site.start();
    large_orders(&site, 1..=8);
    site.write("batch", format!("put -p {} {}\n", site.path("out/*.xml").display(), site.drop.display()));
    let flags = ["-D", "/usr/lib/openssh/sftp-server", "-B", "4096", "-l", "20000", "-b"];
    assert_eq!(Ran::of(Command::new("sftp").args(flags).arg(site.path("batch"))).exits(0).said, "");
    site.drained();
    assert_eq!((site.ids(), site.outcomes()), (Vec::from_iter(1..=8), vec!["accepted".into(); 8]));
}

#[test]
fn a_folder_that_has_long_been_still_is_listed_again_once_it_changes() {
    let site =
        Site::new(&format!("{QUICK}[[source]]\nname = 'marked'\ndir = 'marked'\ndone_marker = '.done'"));
    fs::create_dir(site.path("marked")).unwrap();
    site.write("marked/a.xml", order(1));
    let _daemon = site.start();
    std::thread::sleep(std::time::Duration::from_millis(2500));
    assert_eq!(site.status()["sources"][0]["unfinished"]["count"], 1);

    // Only a listing finds the file that a marker is for.
    site.write("marked/a.xml.done", "");
    until("file and marker are gone", || files_below(&site.path("marked")).is_empty());
    assert_eq!(site.ids(), [1]);
}
