//! A finding in the words of a clerk or a sender. The operator's words are in the finding itself.

use crate::base::language::{self, Language};
use crate::base::say::Say;
use crate::order::check::aside::Aside;
use crate::order::check::diagnosis::Diagnosis;
use crate::order::check::finding::Finding;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::Audience;

/// What a sender is given for the name of a rule that has no message for it.
const CODE_OF_A_SILENT_RULE: &str = "refused";

pub struct Told {
    pub message: String,
    /// Each is a sentence.
    pub remedies: Vec<String>,
}

/// A finding without facts is shown as it was stored.
pub fn for_clerk(finding: &Finding, language: &Language) -> Told {
    let Some(diagnosis) = &finding.diagnosis else {
        return Told { message: finding.message.clone(), remedies: finding.help.iter().cloned().collect() };
    };
    Told {
        message: message(diagnosis, Audience::Clerk, language),
        remedies: remedies(diagnosis, Audience::Clerk, language),
    }
}

/// `None` for a warning that is no business of the sender's. Of a finding without facts there is no
/// telling what its words give away, so only its code is told.
pub fn for_sender(finding: &Finding, language: &Language) -> Option<Told> {
    let Some(diagnosis) = &finding.diagnosis else {
        let message = headline(&finding.code, language);
        return finding.is_error().then_some(Told { message, remedies: Vec::new() });
    };
    let remedies = remedies(diagnosis, Audience::Sender, language);
    let is_told = finding.is_error() || diagnosis.is_open_to(Audience::Sender) || !remedies.is_empty();
    is_told.then(|| Told { message: message(diagnosis, Audience::Sender, language), remedies })
}

/// The findings as a receipt's template gets them.
pub fn for_receipt(findings: &[Finding]) -> Vec<Finding> {
    let english = language::english();
    let reworded = |finding: &Finding| {
        let Told { message, .. } = for_sender(finding, english)?;
        let diagnosis = finding.diagnosis.as_deref();
        let code = match diagnosis.map(|diagnosis| &diagnosis.kind) {
            Some(FindingKind::RuleBroken { .. }) => CODE_OF_A_SILENT_RULE.into(),
            _ => finding.code.clone(),
        };
        let help = diagnosis.and_then(|diagnosis| diagnosis.help_for(Audience::Sender, english));
        Some(Finding { code, message, help, ..finding.clone() })
    };
    findings.iter().filter_map(reworded).collect()
}

fn message(diagnosis: &Diagnosis, audience: Audience, language: &Language) -> String {
    let asides = diagnosis.asides_for(audience, language);
    let kind = &diagnosis.kind;
    if diagnosis.is_open_to(audience) {
        return kind.say(language) + &asides;
    }
    let code =
        if matches!(kind, FindingKind::RuleBroken { .. }) { CODE_OF_A_SILENT_RULE } else { kind.code() };
    match kind.order_id().cloned() {
        Some(id) => format!("{} ({})", headline(code, language), Aside::InOrder { id }.say(language)),
        None => headline(code, language) + &asides,
    }
}

/// All that a code says by itself.
fn headline(code: &str, language: &Language) -> String {
    language.try_word("finding", code).unwrap_or_else(|| language.word("finding", CODE_OF_A_SILENT_RULE))
}

fn remedies(diagnosis: &Diagnosis, audience: Audience, language: &Language) -> Vec<String> {
    let sentence = |remedy: &Remedy| match remedy {
        Remedy::Written { text } => text.clone(),
        _ => {
            let clause = remedy.say(language);
            let (first, rest) = clause.split_at(clause.ceil_char_boundary(1));
            format!("{}{rest}.", first.to_uppercase())
        }
    };
    diagnosis.remedies_for(audience).map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::number::QueueNumber;

    fn told(told: Told) -> String {
        [vec![told.message], told.remedies].concat().join(" | ")
    }

    #[test]
    fn each_reader_of_a_conflict_learns_only_what_is_theirs() {
        let kind = FindingKind::ConflictWithPruned { id: "seq `7`".into(), seq: QueueNumber(41) };
        let remedies = [Remedy::NewIdOrChange, Remedy::EarlierHasFinished, Remedy::QueueAsNew { file_id: 9 }];
        let finding = Finding::error_of(kind).with(remedies);
        let english = language::english();

        assert!(finding.message.starts_with("Order \"seq `7`\" is already in the queue, as seq 41,"));
        assert_eq!(
            finding.help.as_deref().unwrap(),
            "the earlier order has finished, so it cannot be replaced; \
             if this is another order with the same id, run `orderdrop replay 9 --as-new`"
        );
        let clerks = told(for_clerk(&finding, english));
        assert!(clerks.starts_with("Order \"seq `7`\" is already in the queue, as no. 41,"), "{clerks}");
        assert!(clerks.ends_with("| The earlier order has finished, so it cannot be replaced."), "{clerks}");
        let senders = told(for_sender(&finding, english).unwrap());
        assert!(
            senders.starts_with("This order came before, with other contents (in order \"seq `7`\") | If")
        );
        assert!(!senders.contains(['9', '4']), "{senders}");
    }

    #[test]
    fn the_words_of_a_finding_without_facts_never_reach_the_sender() {
        let finding = Finding::error("credit", "Too much").with_help("required: customer is not Old Bakery");
        let english = language::english();
        assert_eq!(told(for_clerk(&finding, english)), "Too much | required: customer is not Old Bakery");
        assert_eq!(told(for_sender(&finding, english).unwrap()), "We cannot accept this order as it is");
        assert!(for_receipt(&[Finding::warning("possible-duplicate", "It looks like seq 4")]).is_empty());
    }
}
