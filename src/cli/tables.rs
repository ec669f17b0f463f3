//! `table add`, `table list` and `table remove`.

use super::args::{TableCommand, WhichTable};
use super::failure::Done;
use super::shell::{Shell, actor};
use crate::base::text::{counted, quoted};
use crate::desk::{Desk, tables};
use crate::output::table::Table;
use crate::store::Store;

pub fn table(shell: &mut Shell, command: TableCommand) -> Done {
    match command {
        TableCommand::Add { table: WhichTable { source, kind }, data } => {
            let (settings, row) = (&shell.settings()?, tables::row_of(kind, &data)?);
            // Rows may be added before the first run.
            let store = &mut Store::create(settings)?;
            let added = tables::add(&mut Desk { store, settings, actor: &actor() }, &source, &row)?;
            let waiting: Vec<_> =
                tables::waiting_for(store, settings, &source, &row)?.iter().map(i64::to_string).collect();
            let mut words = format!(
                "Added {} to the {} of source {}",
                quoted(row.code()),
                kind.as_str(),
                quoted(&source)
            );
            if !waiting.is_empty() {
                words += &format!(
                    "\n{} waited for it. Run: orderdrop replay {}",
                    counted(waiting.len(), "file"),
                    waiting.join(" ")
                );
            }
            shell.tell(&added, &words)
        }
        TableCommand::List { table, search } => list(shell, &table, &search.unwrap_or_default()),
        TableCommand::Remove { table: WhichTable { source, kind }, code, data } => {
            let (settings, store) = &mut shell.open()?;
            let data =
                data.unwrap_or_else(|| [(kind.columns()[0].into(), code.into())].into_iter().collect());
            let removed =
                tables::remove(&mut Desk { store, settings, actor: &actor() }, &source, kind, &data)?;
            shell.tell(&removed, &format!("Removed {}", quoted(removed.cell(kind.columns()[0]))))
        }
    }
}

fn list(shell: &mut Shell, WhichTable { source, kind }: &WhichTable, search: &str) -> Done {
    let (settings, mut store) = shell.open()?;
    let rows = tables::list(&mut store, &settings, source, *kind, search, usize::MAX)?;
    if shell.json {
        return rows.iter().try_for_each(|row| shell.tell(row, ""));
    }
    let mut table = Table::new(&mut shell.out, ["CODE", "BUYER", "MEANS", "ADDED BY"], shell.look);
    for row in rows {
        let columns = kind.columns()[1..].iter().filter(|column| **column != "customer_id");
        let means: Vec<_> = columns.map(|column| row.cell(column)).filter(|cell| !cell.is_empty()).collect();
        let added_by = row.added_by.clone().unwrap_or("(file)".into());
        table.add([
            row.cell(kind.columns()[0]).into(),
            row.cell("customer_id").into(),
            means.join(", "),
            added_by,
        ])?;
    }
    Ok(table.draw()?)
}
