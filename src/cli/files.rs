//! `files`, `replay` and `dismiss`.

use std::io::Write;

use super::failure::{Done, Failure};
use super::shell::{Shell, actor};
use crate::base::language;
use crate::base::say::Say;
use crate::base::text::{brief, hex, printable};
use crate::daemon::wake_daemons;
use crate::desk::{self, Replay, Submitted};
use crate::folders;
use crate::intake::IntakeOptions;
use crate::order::queued::{FileId, Mention, Seq};
use crate::output::table::Table;
use crate::output::{self, report};
use crate::settings::Settings;
use crate::store::{FileQuery, FileRecord, Outcome, Store};

pub fn files(shell: &mut Shell, query: FileQuery) -> Done {
    let (settings, mut store) = shell.open()?;
    if shell.json {
        return desk::files::for_each(&mut store, &settings, query, |receipt| {
            Ok(output::write_json_line(&mut shell.out, &receipt)?)
        });
    }
    let is_for_person = shell.look.terminal;
    let header = [
        "ID",
        "OUTCOME",
        if is_for_person { "RECEIVED (UTC)" } else { "RECEIVED" },
        "SOURCE",
        "NAME",
        "ORDERS",
        "FINDINGS",
    ];
    let mut table = Table::new(&mut shell.out, header, shell.look);
    desk::files::for_each(
        &mut store,
        &settings,
        query,
        |FileRecord { id, outcome, received_at, source, name, orders, mentions, findings, .. }| -> Done {
            let mut codes: Vec<_> = findings.into_iter().map(|finding| finding.code).collect();
            codes.sort();
            codes.dedup();
            let [id, outcome, mut received_at] =
                [id.to_string(), outcome.as_str().into(), received_at.to_string()];
            if is_for_person {
                received_at = received_at[.."2026-03-01T09:00".len()].replace('T', " ");
            }
            let row = [id, outcome, received_at, source, name, listed(&orders), codes.join(" ")];
            Ok(table.add_with_note(row, mentioned(&mentions))?)
        },
    )?;
    Ok(table.draw()?)
}

pub fn file(shell: &mut Shell, id: FileId, wants_original: bool) -> Done {
    let (settings, mut store) = shell.open()?;
    let receipt = desk::files::get(&mut store, id)?;
    if wants_original && shell.look.terminal {
        return Err(Failure::Usage(
            "a sender's bytes are not for a terminal; redirect them to a file".into(),
        ));
    } else if wants_original {
        return Ok(shell.out.write_all(&desk::files::original(&mut store, id)?)?);
    }
    let mut words = report_on(shell, &receipt, &mut store, &settings)?;
    let FileRecord {
        name, source, outcome, sha256, size, received_at, orders, replay_of, resolution, ..
    } = &receipt;
    for (label, value) in [
        ("File", Some(format!("{id}, {name}"))),
        ("Outcome", Some(outcome.as_str().into())),
        ("About", mentioned(&receipt.mentions)),
        ("Dealt with", resolution.as_ref().map(Say::for_operator)),
        ("Orders", (!orders.is_empty()).then(|| format!("seq {}", listed(orders)))),
        ("Received", Some(format!("{received_at} from source {source}"))),
        ("Replay of", replay_of.map(|earlier| format!("file {earlier}"))),
        (
            "Bytes",
            Some(sha256.map_or(format!("{size}, never read"), |digest| {
                format!("{size}, SHA-256 {}", hex(&digest.0))
            })),
        ),
        ("Kept at", folders::kept_at(&settings, &receipt).map(|path| path.display().to_string())),
    ] {
        words.extend(value.map(|value| output::text::labelled(label, &value)));
    }
    shell.tell(&receipt, words.trim_end())
}

pub fn letter(shell: &mut Shell, id: FileId, language: &str) -> Done {
    let language = language::named(language).map_err(Failure::Usage)?;
    let (settings, mut store) = shell.open()?;
    let (file, text) = desk::file_contents::with_text(&mut store, &settings, id)?;
    Ok(shell.out.write_all(output::letter::to_sender(&file, &text, language).as_bytes())?)
}

fn report_on(
    shell: &Shell,
    receipt: &FileRecord,
    store: &mut Store,
    settings: &Settings,
) -> Result<String, Failure> {
    let text = if receipt.findings.is_empty() {
        String::new()
    } else {
        desk::file_contents::with_text(store, settings, receipt.id)?.1
    };
    Ok(report::render(&receipt.name, &text, &receipt.findings, shell.look.colour))
}

pub fn replay(shell: &mut Shell, id: FileId, options: IntakeOptions) -> Done {
    let (settings, mut store) = shell.open()?;
    let Submitted { receipt, printed } =
        desk::replay(&mut store, &settings, Replay { id, actor: &actor(), options, corrected: None })?;
    wake_daemons(&settings.data_dir);
    let (report, name) = (report_on(shell, &receipt, &mut store, &settings)?, printable(&receipt.name));
    let in_part =
        if receipt.outcome == Outcome::Rejected && !receipt.orders.is_empty() { " in part" } else { "" };
    shell.tell(
        &receipt,
        &format!("{report}{printed}{name}: {}{in_part}, as file {}", receipt.outcome.as_str(), receipt.id),
    )?;
    if receipt.outcome == Outcome::Rejected { Err(Failure::HasErrors) } else { Ok(()) }
}

pub fn dismiss(shell: &mut Shell, id: FileId, reason: Option<&str>) -> Done {
    let receipt = desk::dismiss(&mut shell.open()?.1, id, &actor(), reason)?;
    shell.tell(&receipt, &format!("File {id} is marked as dealt with"))
}

/// A few seqs in full; of many, the first and the last.
fn listed(seqs: &[Seq]) -> String {
    match seqs {
        [first, _, _, _, .., last] => format!("{first} … {last} ({})", seqs.len()),
        few => few.iter().map(Seq::to_string).collect::<Vec<_>>().join(", "),
    }
}

fn mentioned(mentions: &[Mention]) -> Option<String> {
    let Mention { order_id, customer_name } = mentions.first()?;
    let words: Vec<_> = [order_id, customer_name].into_iter().flatten().map(|text| brief(text)).collect();
    let others = if mentions.len() > 1 { format!(" and {} more", mentions.len() - 1) } else { String::new() };
    Some(words.join(", ") + &others)
}
