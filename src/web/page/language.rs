//! Which language a request asks for.

use axum::http::{HeaderMap, header};

use crate::base::language::{Language, with_tag};
use crate::web::auth::session::cookies;

pub const COOKIE: &str = "orderdrop_language";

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
