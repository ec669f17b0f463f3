//! `check`: the reading and the report that `run` would give, with no queue.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use serde::Serialize;

use super::args::CheckOptions;
use super::failure::{Done, Failure, remark};
use super::shell::Shell;
use crate::base::say::each_as_words;
use crate::base::text::{brief, counted, file_name, printable, quoted};
use crate::desk;
use crate::document::{Explanation, Reader, Reading};
use crate::order::Order;
use crate::order::change::{ChangeKind, Doubt, Means, OrderChange};
use crate::order::check::finding::Finding;
use crate::output::{self, report, text};
use crate::settings::{Settings, Source, read_mapping};

#[derive(Serialize)]
struct Checked<'a> {
    file: &'a str,
    outcome: &'a str,
    format: Option<&'a str>,
    orders: &'a [Order],
    changes: Vec<CheckedChange<'a>>,
    findings: &'a [Finding],
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a Explanation>,
}

#[derive(Serialize)]
struct CheckedChange<'a> {
    kind: ChangeKind,
    order_id: Option<&'a str>,
    sequence: Option<u64>,
    means: Means,
    removed_lines: &'a BTreeSet<String>,
    #[serde(serialize_with = "each_as_words")]
    doubts: &'a [Doubt],
    contents: &'a Order,
}

impl<'a> CheckedChange<'a> {
    fn of(change: &'a OrderChange) -> Self {
        let OrderChange { means, order, sequence, removed, doubts, .. } = change;
        Self {
            kind: change.kind(),
            order_id: order.id.as_deref(),
            sequence: *sequence,
            means: *means,
            removed_lines: removed,
            doubts,
            contents: order,
        }
    }
}

pub fn check(shell: &mut Shell, options: &CheckOptions) -> Done {
    let settings = shell.settings()?;
    let (reader, limit) = (reader(&settings, options)?, settings.intake.max_file_bytes);
    let (mut has_errors, mut unread) = (false, None);
    for path in &options.files {
        let bytes = match read(path, limit) {
            Ok(bytes) => bytes,
            Err(error) => {
                let words = format!("cannot read {}: {error}", path.display());
                let is_mistyped = matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory);
                let earlier = unread.replace((is_mistyped, words));
                earlier.inspect(|(_, words)| remark(words));
                continue;
            }
        };
        let reading =
            if bytes.len() as u64 > limit { Reading::too_large(limit) } else { reader.read(&bytes) };
        has_errors |= !reading.is_valid();
        match print_checked(shell, &file_name(path.as_os_str()), &bytes, &reader, reading) {
            // The exit status still has to speak for all files.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
            printed => printed?,
        }
    }
    match unread {
        Some((true, words)) => Err(Failure::Usage(words)),
        Some((false, words)) => Err(Failure::Environment(words)),
        None if has_errors => Err(Failure::HasErrors),
        None => Ok(()),
    }
}

fn print_checked(
    shell: &mut Shell,
    file: &str,
    bytes: &[u8],
    reader: &Reader,
    reading: Reading,
) -> io::Result<()> {
    let report =
        if shell.json { String::new() } else { report_on(file, bytes, reader, &reading, shell.look.colour) };
    let reading = reading.merged();
    let Reading { orders, findings, format, .. } = &reading;
    let explanation = reading.explanation.as_deref();
    let outcome = if reading.is_valid() { "valid" } else { "invalid" };
    let changes: Vec<_> = reading.changes.iter().map(|(change, _)| CheckedChange::of(change)).collect();
    if shell.json {
        let format = (!orders.is_empty() || !changes.is_empty()).then_some(format.as_str());
        return output::write_json_line(
            &mut shell.out,
            &Checked { file, outcome, format, orders, changes, findings, explanation },
        );
    }
    let mut words = report;

    let summary = if reading.is_valid() {
        for order in orders {
            text::print_order(&mut words, order);
        }
        for CheckedChange { kind, order_id, .. } in &changes {
            words += &format!("A {} of order {}\n", kind.as_str(), printable(order_id.unwrap_or_default()));
        }
        let counts =
            [(orders.len(), "order"), (changes.len(), "change")].into_iter().filter(|(count, _)| *count > 0);
        format!(
            "{} ({format})",
            counts
                .map(|(count, noun)| counted(count, noun))
                .reduce(|one, other| one + " and " + &other)
                .unwrap_or("no order".into())
        )
    } else {
        counted(findings.iter().filter(|finding| finding.is_error()).count(), "error")
    };
    writeln!(shell.out, "{words}{}: {outcome}, {summary}", printable(file))
}

/// A container's own findings come after those of its members.
fn report_on(name: &str, bytes: &[u8], reader: &Reader, reading: &Reading, colour: bool) -> String {
    let mut words = reading.explanation.as_deref().map(explain).unwrap_or_default();
    for member in &reading.members {
        let name = if member.name.is_empty() { name.into() } else { format!("{name}/{}", member.name) };
        words += &report_on(&name, &member.bytes, reader, &member.reading, colour);
    }
    let shown = if reading.findings.is_empty() { String::new() } else { reader.text_to_show(bytes) };
    words + &report::render(name, &shown, &reading.findings, colour)
}

fn explain(explanation: &Explanation) -> String {
    let mut lines = Vec::new();
    let mut place = None;
    for field in &explanation.fields {
        if place.replace((field.order, field.line)) != Some((field.order, field.line)) {
            let line = field.line.map(|line| format!(", line {line}")).unwrap_or_default();
            lines.push(format!("Order {}{line}", field.order));
        }
        lines.push(match &field.value {
            Some(value) => format!("  {:<24} {} from {}", field.field, quoted(value), field.path),
            None => format!("  {:<24} nothing at {}", field.field, field.path),
        });
    }
    lines.push(if explanation.unread.is_empty() { "Nothing was left unread" } else { "Left unread" }.into());
    for unread in &explanation.unread {
        let others = if unread.count > 1 { format!(" and {} more", unread.count - 1) } else { String::new() };
        lines.push(format!("  {}: \"{}\"{others}", unread.path, brief(&unread.value)));
    }
    lines.iter().map(|line| format!("{}\n", printable(line))).chain(["\n".into()]).collect()
}

pub fn reader_of_source(settings: &Settings, name: Option<&str>) -> Result<Reader, Failure> {
    if let Err(error) = desk::tables::refresh_if_any(settings) {
        remark(&format!("the rows that the queue keeps are left out: {error}"));
    }
    let sound = |source: &Source| source.sound_reader().cloned().map_err(|why| Failure::Usage(why.into()));
    Ok(match (name, &settings.sources[..]) {
        (Some(name), sources) => {
            settings.source(name).map(|source| sound(source)).transpose()?.ok_or_else(|| {
                let names: Vec<_> = sources.iter().map(|source| source.name.as_str()).collect();
                Failure::Usage(format!("there is no source \"{name}\"; there are {}", names.join(", ")))
            })?
        }
        (None, [only]) => sound(only)?,
        (None, _) => Reader { reads_changes: true, ..Reader::default() },
    })
}

fn reader(settings: &Settings, options: &CheckOptions) -> Result<Reader, Failure> {
    let mut reader = reader_of_source(settings, options.source.as_deref())?;
    reader.locale = options.locale.clone().or(reader.locale);
    if let Some(path) = &options.mapping {
        reader.mappings.insert(0, read_mapping(path).map_err(Failure::Usage)?);
        reader.mappings_on_trial = 1;
    }
    reader.explains = options.explain;
    reader.most_bytes = Some(settings.intake.max_file_bytes);
    Ok(reader)
}

/// Reads one byte more than `limit` at the most.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let size = path.metadata().map_or(0, |metadata| metadata.len().min(limit));
    let mut bytes = Vec::with_capacity(size as usize + 1);
    input.take(limit + 1).read_to_end(&mut bytes).map(|_| bytes)
}
