//! What every page knows of its reader, and the words for them.

use std::convert::Infallible;
use std::fmt::Display;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use fluent_bundle::FluentValue;

use super::language;
use crate::base::language::{Language, english};
use crate::base::say::Say;
use crate::base::text::printable;
use crate::order::check::finding::Finding;
use crate::output::telling::{self, Told};
use crate::web::auth::Caller;

#[derive(Clone)]
pub struct Ui {
    pub language: &'static Language,
    /// Whether the reader chose the language, which then also decides how dates and numbers are written.
    pub is_language_chosen: bool,
    pub can_write: bool,
    pub user: Option<String>,
    /// The address to come back to after a login or a change of language.
    pub here: String,
}

impl Ui {
    pub fn of(request: &Parts) -> Self {
        let chosen = language::chosen_by_user(&request.headers);
        let caller = request.extensions.get::<Caller>();
        let address = request.uri.path_and_query().filter(|_| request.method.is_safe());
        Self {
            language: chosen
                .or_else(|| language::chosen_by_browser(&request.headers))
                .unwrap_or_else(english),
            is_language_chosen: chosen.is_some(),
            can_write: caller.is_some_and(|caller| caller.can_write),
            user: caller.filter(|caller| caller.is_named).map(|caller| caller.actor.clone()),
            here: address.map_or("/".into(), ToString::to_string),
        }
    }

    pub fn say(&self, key: &str) -> String {
        self.language.say(key, &[])
    }

    /// For a message with `$it` in it.
    pub fn say_with(&self, key: &str, it: impl Display) -> String {
        self.language.say(key, &[("it", &printable(&it.to_string()))])
    }

    /// For a message with `$count` in it.
    pub fn say_count(&self, key: &str, count: impl Display) -> String {
        let count = count.to_string();
        self.language.try_say(key, [("count", FluentValue::try_number(&count))]).unwrap_or(key.into())
    }

    /// For one of a family, such as the states; `None` if that word has no message.
    pub fn try_word(&self, family: &str, word: impl Display) -> Option<String> {
        self.language.try_word(family, &word.to_string())
    }

    pub fn word(&self, family: &str, word: impl Display) -> String {
        self.language.word(family, &word.to_string())
    }

    pub fn is_english(&self) -> bool {
        self.language.tag == english().tag
    }

    pub fn tell(&self, fact: &impl Say) -> String {
        fact.say(self.language)
    }

    pub fn finding(&self, finding: &Finding) -> Told {
        telling::for_clerk(finding, self.language)
    }
}

impl<S: Sync> FromRequestParts<S> for Ui {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(request))
    }
}
