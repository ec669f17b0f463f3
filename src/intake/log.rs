//! The one log line for a file's outcome.

use crate::base::text::printable;
use crate::order::check::finding::HAS_ERRORS;
use crate::store::FileRecord;

pub fn log_outcome(receipt: &FileRecord) {
    let FileRecord { id: file_id, source, outcome, orders, findings, .. } = receipt;
    let (file, source, outcome) = (printable(&receipt.name), source.as_str(), outcome.as_str());
    let listed = |errors: bool| {
        let mut found = findings.iter().filter(|finding| finding.is_error() == errors).map(|finding| {
            match finding.line {
                Some(line) => format!("{} [{}, line {line}]", finding.message, finding.code),
                None => format!("{} [{}]", finding.message, finding.code),
            }
        });
        let mut first: Vec<_> = found.by_ref().take(5).collect();
        first.extend(found.next().map(|_| "and more".into()));
        (!first.is_empty()).then(|| printable(&first.join("; ")).into_owned())
    };
    if let Some(errors) = listed(true) {
        return tracing::warn!(
            source,
            file = &*file,
            file_id,
            outcome,
            "{file} rejected (source {source}, file {file_id}). {HAS_ERRORS}: {errors}"
        );
    }
    let (seq, orders) = (orders.first(), orders.len());
    let more = if orders > 1 { " and more" } else { "" };
    let queued = seq.map_or("no order".into(), |seq| format!("seq {seq}{more}"));
    let warnings = listed(false).map(|warnings| format!(". Warnings: {warnings}")).unwrap_or_default();
    tracing::info!(
        source,
        file = &*file,
        file_id,
        outcome,
        orders,
        seq,
        "{file} {outcome} (source {source}, file {file_id}): {queued}{warnings}"
    );
}
