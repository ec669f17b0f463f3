//! Searching and editing a source's places, customers and items.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Desk, DeskError, files};
use crate::base::calendar::Timestamp;
use crate::base::language;
use crate::base::text::quoted;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::tables::{TableKind, TableRow, key};
use crate::order::queued::FileId;
use crate::settings::{Settings, Source};
use crate::store::table_rows::{self, Edit};
use crate::store::{self, FileQuery, Store, StoreError};

/// A row of a source's table.
#[derive(Serialize, utoipa::ToSchema)]
pub struct ListedRow {
    /// By column. An empty one is null.
    #[serde(flatten)]
    pub cells: BTreeMap<String, Option<String>>,
    /// Null for a row of the source's file.
    pub added_by: Option<String>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub added_at: Option<Timestamp>,
}

impl ListedRow {
    fn new(row: &TableRow, added: Option<(&str, Timestamp)>) -> Self {
        let cells =
            row.named_cells().map(|(column, cell)| (column.into(), (!cell.is_empty()).then(|| cell.into())));
        Self {
            cells: cells.collect(),
            added_by: added.map(|(actor, _)| actor.into()),
            added_at: added.map(|(_, at)| at),
        }
    }

    pub fn cell(&self, column: &str) -> &str {
        self.cells.get(column).and_then(Option::as_deref).unwrap_or_default()
    }
}

pub fn source<'s>(settings: &'s Settings, name: &str) -> Result<&'s Arc<Source>, DeskError> {
    settings
        .source(name)
        .ok_or_else(|| DeskError::NotFound(format!("the settings have no source {}", quoted(name))))
}

pub fn refresh_all(store: &mut Store, settings: &Settings) -> store::Result<()> {
    settings.sources.iter().try_for_each(|source| table_rows::refresh(store, source))
}

/// For a command that otherwise needs no queue, and opens it only if it may have rows.
pub fn refresh_if_any(settings: &Settings) -> store::Result<()> {
    let store = table_rows::may_have_any(&settings.data_dir).then(|| Store::open(settings)).transpose()?;
    store.flatten().map_or(Ok(()), |mut store| refresh_all(&mut store, settings))
}

pub(super) fn problems(store: &mut Store, settings: &Settings) -> store::Result<Vec<String>> {
    let faults = settings.sources.iter().filter_map(|source| source.sound_reader().err().map(String::from));
    let mut stranded = table_rows::sources_with_rows(store)?;
    stranded.retain(|name| settings.source(name).is_none());
    let stranded = stranded.iter().map(|name| {
        format!("the queue has table rows of the source {}, which the settings lack; give it its name back, or remove them with `orderdrop table`", quoted(name))
    });
    Ok(faults.chain(stranded).collect())
}

/// Those that hold each word of `search`, by their codes. A source that is gone may still have some.
pub fn list(
    store: &mut Store,
    settings: &Settings,
    name: &str,
    kind: TableKind,
    search: &str,
    limit: usize,
) -> Result<Vec<ListedRow>, DeskError> {
    let kept = table_rows::current(store, name, kind)?;
    let mut rows = BTreeMap::new();
    if kept.is_empty() || settings.source(name).is_some() {
        let reader = source(settings, name)?.sound_reader().map_err(|why| DeskError::Usage(why.into()))?;
        rows.extend(reader.lookups.of_files.rows(kind).map(|row| (row.key(), (row, None))));
    }
    rows.extend(kept.iter().map(|edit| (edit.row.key(), (&edit.row, Some((edit.actor.as_str(), edit.at))))));
    let search = search.to_lowercase();
    let is_found = |row: &TableRow| {
        search
            .split_whitespace()
            .all(|word| row.named_cells().any(|(_, cell)| cell.to_lowercase().contains(word)))
    };
    Ok(rows
        .into_values()
        .filter(|(row, _)| is_found(row))
        .take(limit)
        .map(|(row, added)| ListedRow::new(row, added))
        .collect())
}

pub fn history(store: &mut Store, source: &str, kind: TableKind, limit: usize) -> store::Result<Vec<Edit>> {
    table_rows::history(store, source, kind, limit)
}

/// An object's values in the order of the columns.
fn cells_of(kind: TableKind, data: &Map<String, Value>) -> Result<Vec<String>, DeskError> {
    let columns = kind.columns();
    // So a row of `list` can be given back as it is.
    if let Some(other) = data
        .keys()
        .find(|key| !columns.contains(&key.as_str()) && !["added_by", "added_at"].contains(&key.as_str()))
    {
        return Err(DeskError::Usage(format!(
            "there is no column {}; there are {}",
            quoted(other),
            columns.join(", ")
        )));
    }
    let cell = |column: &&str| match data.get(*column) {
        None | Some(Value::Null) => Ok(String::new()),
        Some(Value::String(text)) => Ok(text.clone()),
        Some(Value::Number(number)) => Ok(number.to_string()),
        Some(_) => Err(DeskError::Usage(format!("the column {column} takes a text"))),
    };
    columns.iter().map(cell).collect()
}

pub fn row_of(kind: TableKind, data: &Map<String, Value>) -> Result<TableRow, DeskError> {
    let row = TableRow::new(kind, cells_of(kind, data)?.iter().map(String::as_str));
    row.map_err(|fault| DeskError::Usage(format!("the row is refused: {}", fault.say(language::operators()))))
}

/// It takes the place of any row with the same code and buyer.
pub fn add(desk: &mut Desk, name: &str, row: &TableRow) -> Result<ListedRow, DeskError> {
    let source = source(desk.settings, name)?;
    let mut transaction = desk.store.begin()?;
    table_rows::edit(&mut transaction, name, row, false, desk.actor)?;
    let now = transaction.now()?;
    transaction.commit()?;
    table_rows::refresh(desk.store, source)?;
    Ok(ListedRow::new(row, Some((desk.actor, now))))
}

/// Of `data`, only the code and the buyer count.
pub fn remove(
    desk: &mut Desk,
    name: &str,
    kind: TableKind,
    data: &Map<String, Value>,
) -> Result<ListedRow, DeskError> {
    let cells = cells_of(kind, data)?;
    let buyer =
        kind.columns().iter().position(|column| *column == "customer_id").map_or("", |index| &cells[index]);
    let mut transaction = desk.store.begin()?;
    let Some(edit) = table_rows::with_key(&mut transaction, name, kind, &key(cells[0].trim(), buyer.trim()))?
    else {
        let code = quoted(&cells[0]);
        return Err(DeskError::NotFound(format!(
            "the queue keeps no such row for {code}; a row of a file is removed in that file"
        )));
    };
    table_rows::edit(&mut transaction, name, &edit.row, true, desk.actor)?;
    transaction.commit()?;
    Ok(ListedRow::new(&edit.row, Some((&edit.actor, edit.at))))
}

/// The table and the code for which a finding wants a row.
pub fn wanted_by(finding: &Finding) -> Option<(TableKind, String)> {
    match &finding.diagnosis.as_ref().filter(|_| finding.is_error())?.kind {
        FindingKind::OnlyPlaceCode { code } | FindingKind::UnknownPlace { code, .. } => {
            Some((TableKind::Places, code.as_str().into()))
        }
        FindingKind::UnknownItem { code, .. } => Some((TableKind::Items, code.as_str().into())),
        _ => None,
    }
}

/// The refused files that no one has dealt with, and that want this row. Oldest first.
pub fn waiting_for(
    store: &mut Store,
    settings: &Settings,
    source: &str,
    row: &TableRow,
) -> store::Result<Vec<FileId>> {
    // A GTIN may be written with any leading zeros. A file too many is only refused again.
    let plain = |code: &str| crate::base::text::brief(code).trim_start_matches('0').to_lowercase();
    let is_met = |(kind, code): (TableKind, String)| kind == row.kind && plain(&code) == plain(row.code());
    let mut ids = Vec::new();
    files::for_each(store, settings, FileQuery { only_open: true, ..FileQuery::default() }, |file| {
        if file.source == source && file.findings.iter().filter_map(wanted_by).any(is_met) {
            ids.push(file.id);
        }
        Ok::<_, StoreError>(())
    })?;
    Ok(ids)
}
