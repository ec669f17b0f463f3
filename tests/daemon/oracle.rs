//! The one judge of every test that kills the daemon.

use crate::site::*;

/// The file for `id`. Every tenth is invalid, so that rejections are struck too.
pub fn content(id: u32) -> String {
    let text = if id.is_multiple_of(10) { without_address(id) } else { order(id) };
    text.replace("Paper cups", &format!("Item {id}"))
}

pub fn send(site: &Site, ids: std::ops::RangeInclusive<u32>) {
    ids.for_each(|id| site.send(format!("{id:07}.xml"), content(id)));
}

/// The ids of the orders that were printed, sorted.
pub fn printed(site: &Site) -> Vec<u32> {
    let out = site.read("stdout");
    let mut ids: Vec<_> = out
        .lines()
        .filter_map(|line| line.strip_prefix("  3 Item ")?.strip_suffix("(s)")?.parse().ok())
        .collect();
    ids.sort_unstable();
    ids
}

/// Lets work flow again, and then holds the site against the files `1..=last` that were sent.
/// `all_are_shelved` is false where senders replaced files, which are then kept in the store alone.
#[track_caller]
pub fn judge(site: &Site, last: u32, all_are_shelved: bool) {
    send(site, last + 1..=last + 1);
    let ran = site.call("run --once --quiet");
    assert!(ran.status <= 1 && site.waiting() == 0, "work does not flow again: {}", ran.said);

    let (invalid, valid): (Vec<_>, Vec<_>) = (1..=last + 1).partition(|id| id.is_multiple_of(10));
    assert!(site.ids() == valid, "an order was lost, doubled or invented");
    assert!(printed(site).windows(2).all(|two| two[0] != two[1]), "an order was printed twice");

    let mut sent: Vec<_> = (1..=last + 1).map(|id| sha256(content(id))).collect();
    let mut recorded: Vec<_> =
        site.files().iter().map(|file| file["sha256"].as_str().unwrap().to_owned()).collect();
    sent.sort();
    recorded.sort();
    assert!(recorded == sent, "{} files have {} outcomes, or other bytes", sent.len(), recorded.len());

    for (folder, ids) in [("archive", valid), ("rejected", invalid)] {
        let (shelved, mut sent) = (site.shelved(folder), ids.into_iter().map(content).collect::<Vec<_>>());
        sent.sort();
        sent.retain(|text| all_are_shelved || shelved.binary_search(text).is_ok());
        assert!(
            shelved == sent,
            "{folder} has {} files for {} that were sent, or other bytes",
            shelved.len(),
            sent.len()
        );
    }
    let (reports, rejected): (Vec<_>, Vec<_>) = files_below(&site.data.join("rejected"))
        .into_iter()
        .partition(|path| path.extension().unwrap() == "txt");
    for file in &rejected {
        let report = std::fs::read_to_string(file.with_extension("xml.errors.txt")).unwrap_or_default();
        assert!(report.contains("No ship address"), "{} lacks its report", file.display());
    }
    assert!(!all_are_shelved || reports.len() == rejected.len(), "a report lies beside no file");
}
