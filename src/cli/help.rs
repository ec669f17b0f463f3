//! The first page of help, with the commands in groups, and the examples under each command.

use clap::{Command, CommandFactory};

use super::args::Arguments;

const GROUPS: [(&str, &[&str]); 7] = [
    ("Take orders in", &["run", "check", "map"]),
    ("Look things up", &["list", "show", "export", "report", "files", "status"]),
    (
        "Act on orders",
        &["hold", "resume", "retry", "skip", "back", "cancel", "change", "amend", "note", "shipment", "told"],
    ),
    ("Act on refused files", &["replay", "dismiss"]),
    ("Work as a worker", &["claim", "done", "release", "extend", "fail"]),
    ("Set up", &["config", "reload", "stage", "table", "user", "render", "flow"]),
    ("Keep up", &["backup", "restore", "prune", "erase", "store", "completions", "manual"]),
];

/// Each starts with its command. The first few are also on the first page.
const EXAMPLES: [(&str, &str); 27] = [
    ("run --samples", "Try it with the sample orders"),
    ("list --search \"muller 7802\"", "Did that order arrive?"),
    ("list --deliver-by tomorrow", "What must ship by tomorrow?"),
    ("files --open", "What was refused, and why?"),
    ("retry --all --state failed", "Try every failed order again"),
    ("run --http 127.0.0.1:8787", "Also serve the page and the API"),
    ("check order.xml", "Would this file be taken?"),
    ("show 7", "By its place in the queue"),
    ("show --id PO-007802", "By the sender's number"),
    ("export --since 24h --output day.xlsx", "The last day as a workbook"),
    ("report --by customer --since 30d", "Who ordered, and how did we do?"),
    ("note 7 \"Rang them, fine\"", "For the next person"),
    ("files 12", "The report on one file"),
    ("hold 7 --reason \"credit check\"", "Stop one order"),
    ("resume --all --stage approve", "Approve all that wait there"),
    ("cancel 7 8 --reason \"the buyer rang\"", "Cancel two orders"),
    ("amend 7 --data '{\"notes\": [\"Ring\"]}'", "Replace the notes"),
    ("shipment correct 7 --data '{\"tracking\": \"1Z9\"}'", "It had another number"),
    ("replay 12", "After mending a rule or a table"),
    ("claim --wait 30s", "The oldest free order"),
    ("claim --seq 7 --worker bench-3", "That order, under a name"),
    ("map po.xml", "Print a draft to save and try"),
    ("table add default items --data '{\"code\": \"100\", \"sku\": \"CUP\"}'", "Their 100 is our CUP"),
    ("user add anna --role clerk", "It asks for the password"),
    ("render wms.json --seq 7", "What the warehouse would get"),
    ("render --says accepted --file po.xml", "What the sender would be told"),
    ("prune --older-than 90d", "Delete what finished long ago"),
];
const EXAMPLES_ON_FIRST_PAGE: usize = 5;

pub const EXIT_STATUSES: &str = "  0  success, or a clean stop
  1  one or more orders have errors
  2  wrong usage or settings
  3  the queue, the disk or a permission failed, or another daemon has the queue
  4  nothing to claim
  5  refused: no such order or file, a stale token, or not allowed in this state";

fn listed<'e>(examples: impl Iterator<Item = &'e (&'e str, &'e str)>) -> String {
    examples.map(|(typed, why)| format!("  orderdrop {typed:<28}  # {why}\n")).collect()
}

pub fn program() -> Command {
    let mut program = Arguments::command();
    let heading = *program.get_styles().get_header();
    // One paragraph under this heading, as programs that read a help page expect.
    let mut groups = format!("{heading}Commands:{heading:#}\n");
    let bold = program.get_styles().get_literal();
    for (title, names) in GROUPS {
        groups += &format!(" {bold}{title}{bold:#}\n");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            groups += &format!("  {:<12} {}\n", command.get_name(), command.get_about().unwrap_or_default());
        }
    }
    program = program.mut_subcommands(|command| {
        let examples =
            listed(EXAMPLES.iter().filter(|(typed, _)| typed.split(' ').next() == Some(command.get_name())));
        if examples.is_empty() {
            command
        } else {
            command.after_help(format!("{heading}Examples:{heading:#}\n{examples}"))
        }
    });
    let examples = listed(EXAMPLES.iter().take(EXAMPLES_ON_FIRST_PAGE));
    program.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{groups}\n{heading}Options:{heading:#}\n{{options}}\n\n\
         {heading}Examples:{heading:#}\n{examples}\n{heading}Exit status:{heading:#}\n{EXIT_STATUSES}\n"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_paragraph_of_commands_has_each_once() {
        let help = program().render_help().to_string();
        let paragraph =
            help.split("\n\n").find_map(|paragraph| paragraph.strip_prefix("Commands:\n")).unwrap();
        let mut grouped: Vec<_> =
            paragraph.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
        let program = Arguments::command();
        let mut all: Vec<_> = program.get_subcommands().map(Command::get_name).collect();
        grouped.sort_unstable();
        all.sort_unstable();
        assert_eq!(grouped, all);
    }

    #[test]
    fn each_example_can_be_typed() {
        for (typed, _) in EXAMPLES {
            let quote = if typed.contains('\'') { '\'' } else { '"' };
            let pieces = typed.split(quote).enumerate();
            let words = pieces.flat_map(|(index, piece)| match index % 2 {
                0 => piece.split_whitespace().collect(),
                _ => vec![piece],
            });
            assert!(
                program().try_get_matches_from(["orderdrop"].into_iter().chain(words)).is_ok(),
                "{typed}"
            );
        }
    }
}
