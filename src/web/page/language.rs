//! The page's languages: one Fluent file each, in `config/languages`.

use std::sync::LazyLock;

use axum::http::{HeaderMap, header};
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use include_dir::{Dir, File};

use crate::web::auth::session::cookies;

pub const COOKIE: &str = "orderdrop_language";
const FALLBACK: &str = "en";
static FILES: Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/config/languages");

pub struct Language {
    /// The file's name, as in `de`.
    pub tag: &'static str,
    bundle: FluentBundle<FluentResource>,
}

pub fn all() -> &'static [Language] {
    static ALL: LazyLock<Vec<Language>> = LazyLock::new(|| {
        let read = |file: &'static File| {
            let tag = file.path().file_stem()?.to_str()?;
            let mut bundle = FluentBundle::new_concurrent(vec![tag.parse().ok()?]);
            // The marks would be copied along with the text.
            bundle.set_use_isolating(false);
            bundle.add_resource(FluentResource::try_new(file.contents_utf8()?.into()).ok()?).ok()?;
            Some(Language { tag, bundle })
        };
        FILES.files().map(|file| read(file).expect("the languages are tested")).collect()
    });
    &ALL
}

/// `de-CH` is served by `de`, unless it has a file of its own.
pub fn with_tag(tag: &str) -> Option<&'static Language> {
    let find = |tag: &str| all().iter().find(|language| language.tag.eq_ignore_ascii_case(tag));
    find(tag).or_else(|| find(tag.split('-').next()?))
}

pub fn fallback() -> &'static Language {
    with_tag(FALLBACK).expect("English is there")
}

pub fn chosen_by_user(headers: &HeaderMap) -> Option<&'static Language> {
    cookies(headers, COOKIE).find_map(with_tag)
}

pub fn chosen_by_browser(headers: &HeaderMap) -> Option<&'static Language> {
    let accepted = headers.get(header::ACCEPT_LANGUAGE)?.to_str().ok()?.split(',').filter_map(|item| {
        let (tag, weight) = item.split_once(';').unwrap_or((item, "q=1"));
        Some((with_tag(tag.trim())?, weight.trim().strip_prefix("q=")?.parse::<f32>().ok()?))
    });
    // Of equals, the last would win.
    let best =
        accepted.filter(|(_, weight)| *weight > 0.0).rev().max_by(|one, other| one.1.total_cmp(&other.1));
    best.map(|(language, _)| language)
}

impl Language {
    pub fn message(&self, key: &str, arguments: Option<&FluentArgs>) -> Option<String> {
        let pattern = self.bundle.get_message(key)?.value()?;
        Some(self.bundle.format_pattern(pattern, arguments, &mut Vec::new()).into_owned())
    }

    /// In its own words.
    pub fn name(&self) -> String {
        self.message("language-name", None).unwrap_or(self.tag.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_browsers_best_language_that_we_have_is_chosen() {
        for (accepted, wanted) in [
            ("sv, de-CH;q=0.8, en;q=0.5", Some("de")),
            ("en;q=0.2, fr, de", Some("fr")),
            ("sv, de;q=0", None),
        ] {
            let headers = HeaderMap::from_iter([(header::ACCEPT_LANGUAGE, accepted.parse().unwrap())]);
            assert_eq!(chosen_by_browser(&headers).map(|language| language.tag), wanted, "{accepted}");
        }
    }
}
