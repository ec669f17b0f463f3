//! Findings and reasons are kept twice: in the operator's words, and as the facts that those were made of.
//! Where the facts are missing, the words are shown as they are.

use serde::{Deserialize, Serialize};

use super::Result;
use super::codec::{decode, encode};
use crate::base::say::Say;
use crate::order::check::diagnosis::Diagnosis;
use crate::order::check::finding::Finding;
use crate::order::reason::Reason;

/// `F` and `D` are a finding and its diagnosis, or references to them.
#[derive(Serialize, Deserialize)]
struct StoredFinding<F, D> {
    #[serde(flatten)]
    finding: F,
    diagnosis: Option<D>,
}

pub fn encode_findings(findings: &[Finding]) -> String {
    let stored =
        findings.iter().map(|finding| StoredFinding { finding, diagnosis: finding.diagnosis.as_ref() });
    encode(&stored.collect::<Vec<_>>())
}

pub fn decode_findings(json: &str) -> Result<Vec<Finding>> {
    let stored: Vec<StoredFinding<Finding, Box<Diagnosis>>> = decode(json)?;
    Ok(stored
        .into_iter()
        .map(|StoredFinding { finding, diagnosis }| Finding { diagnosis, ..finding })
        .collect())
}

/// Its words and its facts.
pub fn encode_reason(reason: Option<&Reason>) -> (Option<String>, Option<String>) {
    reason.map(|reason| (reason.for_operator(), encode(reason))).unzip()
}

pub fn decode_reason(words: Option<String>, facts: Option<&str>) -> Result<Option<Reason>> {
    match facts {
        Some(facts) => decode(facts),
        None => Ok(words.map(Reason::Unattributed)),
    }
}
