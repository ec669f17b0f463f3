//! What every page knows of its reader, and the words for them.

use std::convert::Infallible;
use std::fmt::Display;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use fluent_bundle::{FluentArgs, FluentValue};

use super::language::{self, Language};
use crate::base::text::printable;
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
                .unwrap_or_else(language::fallback),
            is_language_chosen: chosen.is_some(),
            can_write: caller.is_some_and(|caller| caller.can_write),
            user: caller.filter(|caller| caller.is_named).map(|caller| caller.actor.clone()),
            here: address.map_or("/".into(), ToString::to_string),
        }
    }

    fn message(&self, key: &str, argument: Option<(&'static str, FluentValue)>) -> Option<String> {
        let arguments = FluentArgs::from_iter(argument);
        [self.language, language::fallback()]
            .iter()
            .find_map(|language| language.message(key, Some(&arguments)))
    }

    pub fn say(&self, key: &str) -> String {
        self.message(key, None).unwrap_or(key.into())
    }

    /// For a message with `$it` in it.
    pub fn say_with(&self, key: &str, it: impl Display) -> String {
        self.message(key, Some(("it", printable(&it.to_string()).into_owned().into()))).unwrap_or(key.into())
    }

    /// For a message with `$count` in it.
    pub fn say_count(&self, key: &str, count: impl Display) -> String {
        self.message(key, Some(("count", FluentValue::try_number(&count.to_string())))).unwrap_or(key.into())
    }

    /// For one of a family, such as the states; `None` if that word has no message.
    pub fn try_word(&self, family: &str, word: impl Display) -> Option<String> {
        self.message(&format!("{family}-{word}").replace('_', "-"), None)
    }

    pub fn word(&self, family: &str, word: impl Display) -> String {
        self.try_word(family, &word).unwrap_or_else(|| word.to_string().replace(['_', '-'], " "))
    }

    pub fn is_english(&self) -> bool {
        self.language.tag == language::fallback().tag
    }
}

impl<S: Sync> FromRequestParts<S> for Ui {
    type Rejection = Infallible;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(request))
    }
}
