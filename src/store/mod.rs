//! The durable queue. What is kept, and how it is asked for, is written once in portable SQL, in a
//! module for each kind of record; `Database` is the little that each database does its own way.
//!
//! All calls block. Nothing is visible to another connection before it is synced.

pub mod accepted;
pub mod answers;
pub mod awaited;
pub mod back_orders;
pub mod changes;
mod codec;
mod connection;
mod copy;
pub mod counts;
pub mod custody;
pub mod damage;
mod database;
pub mod deletion;
pub mod enclosures;
mod error;
mod marks;

mod facts;
mod file_record;
pub mod files;
pub mod forgotten;
pub mod gates;
pub mod identities;
pub mod legacy;
pub mod logbook;
pub mod moves;
mod note;
pub mod notices;
pub mod order_days;
pub mod order_lists;
mod order_query;
pub mod orders;
pub mod originals;
mod pool;
mod postgres;
pub mod refusals;
pub mod revisions;
pub mod search;
pub mod serials;
mod sqlite;
pub mod steps;
pub mod table_rows;
mod tables;
mod tally;
mod unlisted;
pub mod users;
pub mod verify;

pub use connection::{Store, Transaction};
pub use copy::copy_queue;
pub use error::{Result, StoreError};
pub use file_record::{FileRecord, Outcome, Sha256, Whereabouts};
pub use files::{FileQuery, NewFile};
pub use identities::Known;
pub use marks::Mark;
pub use moves::StoredMove;
pub use notices::Notice;
pub use order_query::OrderQuery;
pub use orders::{NewOrder, Transition};
pub use pool::{Changes, Pool};
pub use sqlite::FILE_NAME as QUEUE_FILE;
pub use tally::{Tallies, Tally};

#[cfg(test)]
mod tests;
