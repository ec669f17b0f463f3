//! Copying a whole queue into an empty one, in one transaction that commits only once verified.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use sha2::{Digest, Sha256};

use super::database::{Cell, cells};
use super::tables::{ALL, Table};
use super::{Result, Store, StoreError, custody};

const ROWS_AT_ONCE: usize = 2000;
const BYTES_AT_ONCE: usize = 8 << 20;

/// A count of rows, and a sum of their digests, which does not depend on their order.
#[derive(Default, PartialEq)]
struct Checksum(u64, u128);

impl Checksum {
    fn add(&mut self, row: &[Cell]) {
        let mut hasher = Sha256::new();
        for cell in row {
            let number = if let Cell::Int(value) = cell { *value } else { cell.bytes().len() as i64 };
            hasher.update([u8::from(*cell == Cell::Null)]);
            hasher.update(number.to_le_bytes());
            hasher.update(cell.bytes());
        }
        let digest = hasher.finalize();
        *self = Self(
            self.0 + 1,
            self.1.wrapping_add(u128::from_le_bytes(std::array::from_fn(|index| digest[index]))),
        );
    }
}

/// Calls `each` for every row of `table`, and returns their checksum.
fn walk(
    store: &mut Store,
    Table { name, columns }: &Table,
    mut each: impl FnMut(&[Cell]) -> Result<()>,
) -> Result<Checksum> {
    let mut checksum = Checksum::default();
    store.database.run(
        &format!("SELECT {columns} FROM {name}"),
        &mut [cells![]].into_iter(),
        &mut |_, row| {
            checksum.add(row.cells());
            each(row.cells()).map(ControlFlow::Continue)
        },
    )?;
    Ok(checksum)
}

/// Returns the number of rows of each table. From its start on, nothing more is written to `store`, unless it fails.
pub fn copy_queue(store: &mut Store, target: &mut Store) -> Result<BTreeMap<&'static str, u64>> {
    // First, or a kill could leave two queues that both take orders.
    let sql = "INSERT INTO moved (place) VALUES ($1) RETURNING rowid";
    let mark: Vec<i64> = store.select(sql, cells![target.place()], |mut row| row.take())?;
    let copied = copy_tables(store, target);
    let sql = if copied.is_ok() {
        "DELETE FROM moved WHERE rowid <> $1"
    } else {
        "DELETE FROM moved WHERE rowid = $1"
    };
    store.execute(sql, [cells![mark[0]]])?;
    copied
}

fn copy_tables(source: &mut Store, target: &mut Store) -> Result<BTreeMap<&'static str, u64>> {
    let mut target = target.begin()?;
    let mut counts = BTreeMap::new();
    target.take_intake_turn()?;
    if !target.select("SELECT count FROM tallies WHERE count <> 0 LIMIT 1", cells![], |_| Ok(()))?.is_empty()
    {
        return Err(StoreError::Settings(format!("the queue at {} is not empty", target.place())));
    }
    // A daemon may have run on it, and taken nothing.
    for table in ["custody", "tallies"] {
        target.execute(&format!("DELETE FROM {table}"), [cells![]])?;
    }
    for table in ALL {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let sent = walk(source, table, |row| {
            bytes += row.iter().map(|cell| cell.bytes().len()).sum::<usize>();
            rows.push(row.iter().map(Cell::to_static).collect());
            if rows.len() == ROWS_AT_ONCE || bytes >= BYTES_AT_ONCE {
                bytes = 0;
                target.insert(table, rows.drain(..))?;
            }
            Ok(())
        })?;
        target.insert(table, rows)?;
        if walk(&mut target, table, |_| Ok(()))? != sent {
            let cause =
                format!("the table {} does not read back as it was sent, so nothing was kept", table.name);
            return Err(StoreError::Failed { place: target.place().into(), cause });
        }
        counts.insert(table.name, sent.0);
    }
    custody::note_server(&mut target)?;
    target.commit().map(|()| counts)
}
