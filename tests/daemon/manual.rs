//! Holds the manual against the code.

use std::collections::BTreeSet;
use std::fs;

use crate::site::*;

pub fn read(path: &str) -> String {
    fs::read_to_string(project_file(path)).unwrap()
}

/// The code of each file below `folder`, without its tests.
fn sources(folder: &str) -> impl Iterator<Item = String> {
    let files = files_below(&project_file(folder))
        .into_iter()
        .filter(|path| path.extension().unwrap() == "rs" && !path.ends_with("tests.rs"));
    files.map(|path| {
        fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().into()
    })
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// What is quoted in the first column of each table with this heading.
pub fn first_column(page: &str, heading: &str) -> Vec<String> {
    let tables = page.split("\n\n").filter(|block| block.starts_with(&format!("| {heading} |")));
    tables
        .flat_map(str::lines)
        .flat_map(|row| quoted(row.split('|').nth(1).unwrap()))
        .map(String::from)
        .collect()
}

fn flags(text: &str) -> BTreeSet<String> {
    let words = text
        .split(|c: char| !c.is_ascii_lowercase() && c != '-')
        .filter(|word| word.starts_with("--") && !word.starts_with("---"));
    words.map(String::from).collect()
}

#[test]
fn every_command_and_flag_is_documented_and_no_other() {
    let (site, page) = (Site::new(""), read("docs/commands.md"));
    let (mut commands, mut real_flags, mut to_ask) = (BTreeSet::new(), BTreeSet::new(), vec![String::new()]);
    while let Some(command) = to_ask.pop() {
        let help = site.ok(&format!("{command} --help")).out;
        let before_options = help.split("\nOptions:").next().unwrap();
        let heading = if command.is_empty() { "<COMMAND>\n" } else { "Commands:\n" };
        let listed = before_options.split_once(heading).map_or("", |(_, rest)| rest);
        let names = listed
            .lines()
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !["", "help"].contains(name));
        to_ask.extend(names.map(|name| format!("{command} {name}")));
        if listed.is_empty() {
            real_flags.extend(flags(&help));
            commands.insert(command.trim().to_owned());
        }
    }
    let words = |usage: &String| {
        usage.split(' ').take_while(|word| word.starts_with(char::is_lowercase)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(first_column(&page, "command").iter().map(words).collect::<BTreeSet<_>>(), commands);
    assert_eq!(flags(&page), real_flags);
}

#[test]
fn every_setting_is_documented_and_no_other() {
    let (page, schema) = (read("docs/settings.md"), read("src/settings/schema.rs"));
    let keys: BTreeSet<_> = schema
        .lines()
        .filter_map(|line| line.strip_prefix("    pub ")?.split_once(": "))
        .map(|(key, _)| key)
        .filter(|key| !key.contains(' '))
        .collect();
    let mentioned: BTreeSet<_> =
        quoted(&page.replace("```", "")).map(|word| word.trim_matches(['[', ']']).to_owned()).collect();
    keys.iter().for_each(|key| assert!(mentioned.contains(*key), "{key} is not documented"));
    first_column(&page, "key")
        .iter()
        .for_each(|key| assert!(keys.contains(key.as_str()), "{key} is no setting"));
}

#[test]
fn every_finding_code_is_documented_and_no_other() {
    let documented = first_column(&read("docs/findings.md"), "code");
    let code: String = sources("src")
        .flat_map(|source| {
            source
                .lines()
                .filter(|line| !line.trim().starts_with("//"))
                .flat_map(str::split_whitespace)
                .map(String::from)
                .collect::<Vec<_>>()
        })
        .collect();
    documented
        .iter()
        .for_each(|name| assert!(code.contains(&format!("\"{name}\"")), "{name} is never reported"));
    for made in
        ["Finding::error(\"", "Finding::warning(\""].iter().flat_map(|start| code.split(start).skip(1))
    {
        let name = made.split('"').next().unwrap();
        assert!(name.is_empty() || documented.iter().any(|known| known == name), "{name} is not documented");
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let pages =
        files_below(&project_file("docs")).into_iter().filter(|path| path.extension().unwrap() == "md");
    for page in pages.chain([project_file("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|link| !link.starts_with("https:"))
        {
            assert!(page.with_file_name(link).exists(), "{link} in {page:?}");
        }
    }
}
