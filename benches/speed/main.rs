//! Speed and memory, as ratios from one run. `cargo bench -- WORD` runs the parts with WORD in their name.

#![allow(clippy::print_stdout)]

mod backlog;
mod edi;
mod measure;
mod orders;
mod scale;
#[allow(dead_code)]
#[path = "../../tests/daemon/site.rs"]
mod site;
mod tables;
mod waiting;
mod yardsticks;

const PARTS: [(&str, fn()); 11] = [
    ("backlog", backlog::small_files),
    ("peppol", backlog::peppol),
    ("latency", waiting::latency),
    ("webhook", backlog::webhook),
    ("large", backlog::large_file),
    ("tables", tables::tables),
    ("edi", edi::edi),
    ("rows", backlog::table_rows),
    ("idle", waiting::idle),
    ("postgres", backlog::postgres),
    ("scale", scale::scale),
];

fn main() {
    match std::env::var("YARDSTICK").as_deref() {
        Ok("floor") => return yardsticks::floor(),
        Ok("watching floor") => return yardsticks::watching_floor(),
        Ok("baseline") => return yardsticks::baseline(),
        _ => {}
    }
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, part) in PARTS {
        if words.is_empty() || words.iter().any(|word| name.contains(word)) {
            part();
        }
    }
}
