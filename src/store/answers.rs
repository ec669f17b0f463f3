//! The answers to senders, and their texts.

use serde::de::DeserializeOwned;

use super::codec::decode;
use super::database::{Cell, Row, cells};
use super::facts::{decode_reason, encode_reason};
use super::{Result, Store, Transaction};
use crate::order::answer::{AnswerRecord, AnswerState};
use crate::order::queued::{FileId, Seq};
use crate::order::reason::Reason;

const SELECT: &str = "SELECT id, says, state, reason, reason_facts, at, file_id, ending, source, seq, revision, is_correction FROM answers";

/// An answer as it was written once and for all.
#[derive(Clone)]
pub struct AnswerText {
    pub ending: String,
    pub text: String,
    /// What stands in the text for our secret.
    pub secret_mark: String,
}

impl AnswerText {
    pub fn masked(&self) -> String {
        self.text.replace(&self.secret_mark, "••••••••")
    }
}

fn word<T: DeserializeOwned>(row: &mut Row) -> Result<T> {
    decode(&format!("\"{}\"", row.take::<&str>()?))
}

fn record(mut row: Row) -> Result<AnswerRecord> {
    Ok(AnswerRecord {
        id: row.take()?,
        says: word(&mut row)?,
        state: word(&mut row)?,
        reason: decode_reason(row.take()?, row.take()?)?,
        at: row.take()?,
        file_id: row.take()?,
        has_text: row.take::<Option<&str>>()?.is_some(),
        source: row.take()?,
        order: row.take::<Option<Seq>>()?.zip(row.take::<Option<i64>>()?.map(|revision| revision as u32)),
        is_correction: row.take::<Option<i64>>()? == Some(1),
    })
}

fn select(store: &mut Store, condition: &str, parameters: Vec<Cell>) -> Result<Vec<AnswerRecord>> {
    store.select(&format!("{SELECT} WHERE {condition} ORDER BY at, id"), parameters, record)
}

pub fn get(store: &mut Store, id: &str) -> Result<Option<AnswerRecord>> {
    Ok(select(store, "id = $1", cells![id])?.pop())
}

/// Oldest first.
pub fn of_order(store: &mut Store, seq: Seq) -> Result<Vec<AnswerRecord>> {
    select(store, "seq = $1", cells![seq])
}

pub fn receipts_of(store: &mut Store, file_id: FileId) -> Result<Vec<AnswerRecord>> {
    select(store, "file_id = $1 AND says = 'receipt'", cells![file_id])
}

/// Each source that has answers which cannot be written, with how many and one of the reasons.
pub fn failures(store: &mut Store) -> Result<Vec<(String, i64, String)>> {
    let sql = "SELECT source, count(*), max(reason) FROM answers WHERE state = 'failed' GROUP BY source";
    store.select(sql, cells![], |mut row| Ok((row.take()?, row.take()?, row.take()?)))
}

pub fn failed(store: &mut Store) -> Result<Vec<AnswerRecord>> {
    select(store, "state = 'failed'", cells![])
}

pub fn text(store: &mut Store, id: &str) -> Result<Option<AnswerText>> {
    let sql = "SELECT ending, text, secret_mark FROM answers WHERE id = $1 AND ending IS NOT NULL";
    let read =
        |mut row: Row| Ok(AnswerText { ending: row.take()?, text: row.take()?, secret_mark: row.take()? });
    Ok(store.select(sql, cells![id], read)?.pop())
}

/// One whose id is there already is left as it is.
pub fn add(transaction: &mut Transaction, answers: &[AnswerRecord]) -> Result<()> {
    let sql = "INSERT INTO answers (id, says, state, reason, at, file_id, source, seq, revision, reason_facts, \
               is_correction) \
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) ON CONFLICT DO NOTHING";
    let rows = answers.iter().map(
        |AnswerRecord { id, says, state, reason, at, file_id, source, order, is_correction, .. }| {
            let (seq, revision) = order.map(|(seq, revision)| (seq, i64::from(revision))).unzip();
            let (words, facts) = encode_reason(reason.as_ref());
            cells![
                id.as_str(),
                says.as_str(),
                state.as_str(),
                words,
                *at,
                *file_id,
                source.as_str(),
                seq,
                revision,
                facts,
                *is_correction
            ]
        },
    );
    transaction.execute(sql, rows)
}

/// If another daemon was first, its text stays.
pub fn set_text(transaction: &mut Transaction, id: &str, text: &AnswerText) -> Result<()> {
    let sql = "UPDATE answers SET ending = $2, text = $3, secret_mark = $4 WHERE id = $1 AND ending IS NULL";
    transaction
        .execute(sql, [cells![id, text.ending.as_str(), text.text.as_str(), text.secret_mark.as_str()]])
}

pub fn set_state(
    transaction: &mut Transaction,
    id: &str,
    state: AnswerState,
    reason: Option<&Reason>,
) -> Result<()> {
    let sql =
        "UPDATE answers SET state = $2, reason = $3, reason_facts = $4 WHERE id = $1 AND state <> 'sent'";
    let (words, facts) = encode_reason(reason);
    transaction.execute(sql, [cells![id, state.as_str(), words, facts]])
}
