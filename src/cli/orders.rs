//! `list`, `show` and `export`.

use std::io::{BufWriter, Write};
use std::path::Path;

use clap::ValueEnum;

use super::args::ExportOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::calendar::Timestamp;
use crate::base::disk::{AtomicFile, Doing};
use crate::base::text::{brief, printable, quoted};
use crate::desk::{self, Halt};
use crate::order::answer::AnswerRecord;
use crate::order::life::DeskNote;
use crate::order::queued::{QueuedOrder, RefusedFile, Seq};
use crate::output::export::Format;
use crate::output::table::Table;
use crate::output::{change_text, order_text, progress, text};
use crate::settings::Settings;
use crate::store::{OrderQuery, Store};

/// Warns if the query names a source or a stage that is not known.
pub fn open_for(shell: &Shell, query: &OrderQuery) -> Result<(Settings, Store), Failure> {
    let (settings, store) = shell.open()?;
    for warning in desk::unknown_names(query, &settings) {
        remark(&warning);
    }
    Ok((settings, store))
}

pub fn list(shell: &mut Shell, query: OrderQuery) -> Done {
    let (settings, mut store) = open_for(shell, &query)?;
    if shell.json {
        return write_orders(&mut store, query, Format::Jsonl, &mut shell.out, false);
    }
    // A pipe's columns never change, but a person is shown the day that was asked about, and why an order halts.
    let is_for_person = shell.look.terminal;
    let shows_due_day = is_for_person && query.deliver_by.is_some();
    let day = if shows_due_day { "SHIP BY" } else { "DATE" };
    let header = ["SEQ", "STATE", "STAGE", "ID", day, "CUSTOMER", "ITEMS", "TOTAL"];
    let mut table = Table::new(&mut shell.out, header, shell.look);
    desk::orders::for_each_page(&mut store, query, |store, orders| -> Done {
        let mut halts =
            if is_for_person { desk::halts(store, &settings.plan, orders)? } else { Vec::new() }.into_iter();
        for QueuedOrder { seq, order, progress, .. } in orders {
            let row = [
                seq.to_string(),
                progress.state().to_string(),
                progress.stage().unwrap_or_default().into(),
                order.id.clone().unwrap_or_default(),
                text::or_absent(if shows_due_day { order.ship_by() } else { order.order_date }),
                text::or_absent(order.customer_name.as_ref()),
                order.details.len().to_string(),
                text::total(order).unwrap_or_default(),
            ];
            table.add_with_note(row, halts.next().flatten().and_then(in_words))?;
        }
        Ok(())
    })?;
    table.draw()?;
    warn_of_damage(&mut store)
}

fn in_words(halt: Halt) -> Option<String> {
    let from_now = |instant: Timestamp| text::age(instant.since(Timestamp::now()));
    match halt {
        Halt::Change(kind) => Some(format!("a {} waits", kind.as_str())),
        Halt::Hold(reason) | Halt::Failure(reason) => reason.map(|reason| brief(&reason.to_string())),
        Halt::Wait { end, .. } => {
            end.map(|(until, then)| format!("waits {} more, then: {}", from_now(until), then.as_str()))
        }
        Halt::Postponed(until) => Some(format!("next try in {}", from_now(until))),
    }
}

/// The one that is named by its seq, or all that have this id.
pub fn named(shell: &Shell, seq: Option<Seq>, id: Option<String>) -> Result<Vec<Seq>, Failure> {
    let Some(id) = id else { return Ok(seq.into_iter().collect()) };
    let unknown =
        format!("no order has the id {}; `orderdrop list --search` finds a part of one", quoted(&id));
    let seqs = desk::orders::with_id(&mut shell.open()?.1, id)?;
    if seqs.is_empty() { Err(Failure::Refused(unknown)) } else { Ok(seqs) }
}

pub fn show(shell: &mut Shell, seq: Seq) -> Done {
    let (_, mut store) = shell.open()?;
    let shown = desk::orders::with_history(&mut store, seq)?;
    let events: String =
        shown.history.iter().map(|event| format!("\n  {}", text::describe_event(event))).collect();
    let mut attention = change_text::describe(&shown.order);
    for RefusedFile { file_id, reason } in &shown.refused_files {
        attention += &format!("File {file_id} was refused: {}\n", printable(&reason.message));
    }
    if !attention.is_empty() {
        attention.push('\n');
    }
    let progress = &shown.order.progress;
    let mut at_desk = String::from(if progress.desk_notes.is_empty() && progress.printed.is_none() {
        ""
    } else {
        "\nAt the desk\n"
    });
    for DeskNote { at, by, text } in &progress.desk_notes {
        at_desk += &format!("  {at}  {}: {}\n", printable(by), printable(text));
    }
    if let Some(printed) = &progress.printed {
        at_desk += &format!(
            "  {}  {} printed the slip of revision {}\n",
            printed.at,
            printable(&printed.by),
            printed.revision
        );
    }
    let mut answers = String::from(if shown.answers.is_empty() { "" } else { "\nAnswers\n" });
    for AnswerRecord { at, says, state, id, reason, .. } in &shown.answers {
        let reason = reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        answers += &format!("  {at}  {} ({id}) {}{reason}\n", says.as_str(), state.as_str());
    }
    shell.tell(
        &shown,
        &format!(
            "{attention}{}{at_desk}{answers}\nHistory{events}",
            order_text::describe_order(&shown.order)
        ),
    )
}

pub fn attachment(shell: &mut Shell, seq: Seq, number: usize) -> Done {
    let (settings, mut store) = shell.open()?;
    let download = desk::attachment(&mut store, &settings, seq, number)?;
    if shell.look.terminal {
        return Err(Failure::Usage(
            "a sender's bytes are not for a terminal; redirect them to a file".into(),
        ));
    }
    Ok(shell.out.write_all(&download.bytes)?)
}

pub fn export(shell: &mut Shell, ExportOptions { format, after, output, filter }: ExportOptions) -> Done {
    let format = match (format, output.as_deref().and_then(Path::extension)) {
        (Some(format), _) => format,
        (None, Some(ending)) => Format::from_str(&ending.to_string_lossy(), true).map_err(|_| {
            Failure::Usage(
                "end the output's name in .json, .jsonl, .csv, .xml or .xlsx, or give --format".into(),
            )
        })?,
        (None, None) if shell.json => Format::Jsonl,
        (None, None) => Format::Json,
    };
    let query = OrderQuery { after, ..filter.into() };
    let (_, mut store) = open_for(shell, &query)?;
    let Some(path) = output.filter(|path| path != "-") else {
        if format == Format::Xlsx && shell.look.terminal {
            return Err(Failure::Usage("a workbook is not for a terminal; add --output orders.xlsx".into()));
        }
        return write_orders(&mut store, query, format, &mut shell.out, !shell.look.terminal);
    };
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(Failure::Usage(format!(
            "{} is no regular file; leave out --output and redirect instead",
            path.display()
        )));
    }
    // Orders hold personal data, so a file that was kept private stays so.
    let mode =
        path.metadata().map_or(0o666, |existing| std::os::unix::fs::MetadataExt::mode(&existing) & 0o777);
    let mut file = AtomicFile::create(&path, mode)?;
    let mut out = BufWriter::with_capacity(64 << 10, file.file());
    write_orders(&mut store, query, format, &mut out, true)?;
    out.flush().doing("write", &path)?;
    drop(out);
    Ok(file.replace()?)
}

fn write_orders(
    store: &mut Store,
    query: OrderQuery,
    format: Format,
    out: &mut (dyn Write + Send),
    shows_progress: bool,
) -> Done {
    let (bar, last) = (progress::bar("orders"), desk::orders::last_seq(store)?);
    let mut export = format.start(out)?;
    let written = desk::orders::for_each(store, query, |order| -> Done {
        if shows_progress && order.seq % 1024 == 0 {
            progress::update(&bar, order.seq.unsigned_abs(), last.unsigned_abs());
        }
        Ok(export.add(order)?)
    });
    let finished = written.and_then(|()| Ok(export.finish()?));
    bar.finish_and_clear();
    finished?;
    warn_of_damage(store)
}

fn warn_of_damage(store: &mut Store) -> Done {
    for seq in desk::orders::damaged(store)? {
        remark(&format!("order {seq} is damaged and was left out; `orderdrop retry {seq}` mends it"));
    }
    Ok(())
}
