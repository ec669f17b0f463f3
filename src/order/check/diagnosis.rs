//! The facts of one finding, from which each reader gets other words.

use serde::{Deserialize, Serialize};

use super::aside::Aside;
use super::finding_kind::FindingKind;
use super::remedy::Remedy;
use super::terms::Audience;
use crate::base::language::Language;
use crate::base::say::Say;

/// This is stored as JSON, so fields may be added but never changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnosis {
    pub kind: FindingKind,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub asides: Vec<Aside>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remedies: Vec<Remedy>,
    /// Whether it is about an order that we have amended, so that its values need not be the sender's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rests_on_amendment: bool,
}

impl Diagnosis {
    pub fn new(kind: FindingKind) -> Self {
        Self { kind, asides: Vec::new(), remedies: Vec::new(), rests_on_amendment: false }
    }

    /// Whether `audience` may be told the kind with its values.
    pub fn is_open_to(&self, audience: Audience) -> bool {
        let has_our_values = self.rests_on_amendment && !matches!(self.kind, FindingKind::RuleMessage { .. });
        self.kind.seen_by().includes(audience) && !(has_our_values && audience == Audience::Sender)
    }

    /// Those for `audience`, each in brackets and after a space.
    pub fn asides_for(&self, audience: Audience, language: &Language) -> String {
        let hides_items = self.rests_on_amendment && audience == Audience::Sender;
        let mut words = String::new();
        for aside in self.asides.iter().filter(|aside| aside.seen_by().includes(audience)) {
            if !(hides_items && matches!(aside, Aside::OfItem { .. })) {
                words += &format!(" ({})", aside.say(language));
            }
        }
        words
    }

    pub fn remedies_for(&self, audience: Audience) -> impl Iterator<Item = &Remedy> {
        self.remedies.iter().filter(move |remedy| remedy.seen_by().includes(audience))
    }

    /// The remedies on one line, if there are any.
    pub fn help_for(&self, audience: Audience, language: &Language) -> Option<String> {
        let mut remedies = self.remedies_for(audience);
        let mut help = remedies.next()?.say(language);
        for remedy in remedies {
            help += if remedy.is_alternative() { ", or " } else { "; " };
            help += &remedy.say(language);
        }
        Some(help)
    }
}
