//! Putting together each source's chain of rules.

use std::sync::Arc;

use super::complaint::{Checked, Within, unique_names};
use super::condition;
use super::schema::{self, Level};
use crate::base::text::nearest;
use crate::order::check::condition::Condition;
use crate::order::check::finding::Severity;
use crate::order::check::rules::{BUILT_IN, Chain, Custom, Rule};

/// It is about a file and not an order, so it has a severity but no place in `rules`.
const ENVELOPE: &str = "envelope";

fn severity_of(level: Level) -> Option<Severity> {
    match level {
        Level::Error => Some(Severity::Error),
        Level::Warning => Some(Severity::Warning),
        Level::Off => None,
    }
}

/// The operator's own rules, each with its `when` and `require`.
pub struct Library<'a>(Vec<(&'a schema::Rule, Option<Condition>, Condition)>);

impl<'a> Library<'a> {
    pub fn new(written: &'a [schema::Rule]) -> Checked<Self> {
        let built_in = BUILT_IN.map(|rule| rule.name.to_owned());
        unique_names(built_in.iter().chain(written.iter().map(|rule| &rule.name))).within("rule")?;
        let resolve = |rule: &'a schema::Rule| -> Checked<_> {
            let when =
                rule.when.as_ref().map(|when| condition::resolve(when, &[])).transpose().within("when")?;
            Ok((rule, when, condition::resolve(&rule.require, &[]).within("require")?))
        };
        let rules = written.iter().map(|rule| resolve(rule).within(format_args!("rule \"{}\"", rule.name)));
        rules.collect::<Checked<_>>().map(Self)
    }

    pub fn chain_for(&self, source: &schema::Source) -> Checked<Chain> {
        let built_in =
            BUILT_IN.map(|rule| (rule.name, Arc::new(rule) as Arc<dyn Rule + Send + Sync>, Level::Error));
        let own = self.0.iter().map(|(rule, when, require)| {
            let custom = Custom {
                code: rule.name.clone(),
                message: rule.message.clone(),
                help: rule.help.clone(),
                when: when.clone(),
                require: require.clone(),
                source: source.name.clone(),
            };
            (rule.name.as_str(), Arc::new(custom) as _, rule.severity)
        });
        let known: Vec<_> = built_in.into_iter().chain(own).collect();
        let names = || known.iter().map(|(name, ..)| *name);
        let find = |wanted: &str| {
            known.iter().find(|(name, ..)| *name == wanted).ok_or_else(|| match nearest(wanted, names()) {
                Some(meant) => format!("there is no rule \"{wanted}\"; did you mean \"{meant}\"?"),
                None => format!(
                    "there is no rule \"{wanted}\"; there are {}",
                    names().collect::<Vec<_>>().join(", ")
                ),
            })
        };
        source
            .severity
            .keys()
            .filter(|name| *name != ENVELOPE)
            .try_for_each(|name| find(name).map(drop))
            .within("severity")?;
        unique_names(source.rules.iter().flatten()).within("rules")?;
        let listed: Vec<&str> =
            source.rules.as_ref().map_or(names().collect(), |list| list.iter().map(|name| &**name).collect());

        let level_of = |name: &str, usual| source.severity.get(name).copied().unwrap_or(usual);
        for essential in BUILT_IN.iter().filter(|rule| rule.essential) {
            if !listed.contains(&essential.name) || level_of(essential.name, Level::Error) != Level::Error {
                return Err(format!(
                    "the rule \"{}\" must stay an error: duplicates are known by it",
                    essential.name
                ));
            }
        }
        let mut chain = Vec::new();
        for name in listed {
            let (_, rule, usual) = find(name).within("rules")?;
            chain.extend(severity_of(level_of(name, *usual)).map(|severity| (rule.clone(), severity)));
        }
        Ok(Chain { rules: chain, envelope: severity_of(level_of(ENVELOPE, Level::Error)) })
    }
}
