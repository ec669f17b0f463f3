//! Messages as a clerk or a sender is to read them: without the operator's commands, settings and terms.

use crate::order::check::finding::Finding;

/// The codes whose remedies lie with us, and are no business of the sender's.
const OURS_TO_MEND: [&str; 9] = [
    "conflict",
    "crashed",
    "not-an-order",
    "stale-change",
    "test-order",
    "too-large",
    "too-late",
    "unknown-order",
    "unknown-place",
];

/// Calls `change` for each piece of `text` that is not between double quotes, where a sender's words stand.
fn outside_quotes(text: &str, change: impl Fn(&str) -> String) -> String {
    let pieces = text.split('"').enumerate();
    pieces
        .map(|(index, piece)| if index % 2 == 0 { change(piece) } else { piece.into() })
        .collect::<Vec<_>>()
        .join("\"")
}

/// A seq is "no." to a clerk, and a clause that names a command is left out.
pub fn message(text: &str) -> String {
    // Of a program that failed, only its own words are of use.
    let of_program =
        text.split_once(" exited with status ").filter(|(program, _)| !program.contains([' ', '"']));
    let text =
        of_program.and_then(|(_, rest)| rest.split_once(": ")).map_or(text, |(_, complaint)| complaint);
    let text = without_clauses(text, |clause| {
        ["`orderdrop ", "`change "].iter().any(|command| clause.contains(command))
    });
    outside_quotes(&text, |piece| {
        let words = piece.split(' ').map(|word| match word.trim_start_matches('(') {
            "seq" => word.replace("seq", "no."),
            _ => word.replace('`', "'"),
        });
        words.collect::<Vec<_>>().join(" ")
    })
}

/// What is left of a remedy without the settings and commands that it names.
pub fn remedy(finding: &Finding) -> Option<String> {
    let help = without_clauses(finding.help.as_deref()?, |clause| clause.contains('`'));
    Some(message(&help)).filter(|help| !help.is_empty())
}

pub fn for_sender(findings: &[Finding]) -> Vec<Finding> {
    // A look-alike is an order of someone else's.
    let theirs = findings.iter().filter(|finding| finding.code != "possible-duplicate");
    let reworded = |finding: &Finding| Finding {
        message: message(&finding.message),
        help: remedy(finding).filter(|_| !OURS_TO_MEND.contains(&finding.code.as_str())),
        ..finding.clone()
    };
    theirs.map(reworded).collect()
}

fn without_clauses(text: &str, is_unwanted: impl Fn(&str) -> bool) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while !rest.is_empty() {
        let ends = [". ", "; ", ", or "].into_iter().filter_map(|joint| rest.get(1..)?.find(joint));
        let (clause, later) = rest.split_at(ends.min().map_or(rest.len(), |end| end + 1));
        if !is_unwanted(clause) {
            kept.push_str(if kept.is_empty() {
                clause.trim_start_matches(", or ").trim_start_matches(['.', ';', ' '])
            } else {
                clause
            });
        }
        rest = later;
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_settings_and_seqs_are_left_out_but_not_a_senders_words() {
        assert_eq!(
            message("Order \"seq `1`\" is queued, as seq 4: `>`"),
            "Order \"seq `1`\" is queued, as no. 4: '>'"
        );
        assert_eq!(message("there is no stage x; `orderdrop stage list` shows them"), "there is no stage x");
        let with_help = |help| remedy(&Finding::error("", "").with_help(help));
        assert_eq!(
            with_help("write 2026-04-03, or set `locale` for source \"a\"").unwrap(),
            "write 2026-04-03"
        );
        assert_eq!(with_help("run `orderdrop replay 1`. Échange it").unwrap(), "Échange it");
        assert_eq!(with_help("set `locale`"), None);
    }
}
