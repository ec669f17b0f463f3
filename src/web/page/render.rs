//! What all templates share.

use askama::Template;
use axum::response::Html;

use crate::web::Problem;

pub const STYLE: &str = include_str!("../assets/page.css");
pub const SCRIPT: &str = concat!(
    include_str!("../assets/writing.js"),
    include_str!("../assets/selecting.js"),
    include_str!("../assets/scanning.js"),
    include_str!("../assets/uploading.js"),
    include_str!("../assets/page.js"),
);
pub const ROWS_ON_A_PAGE: usize = 50;

pub const LINES_SHOWN: usize = 500;
/// For forms with a field for each line of an order.
pub const MAX_LARGE_FORM_BYTES: u64 = 1 << 20;
/// For the other forms that hold no file.
pub const MAX_FORM_BYTES: u64 = 16 << 10;

pub type Page = Result<Html<String>, Problem>;

pub fn render(template: &impl Template) -> Html<String> {
    Html(template.render().expect("the templates only write to a string"))
}

/// The address of a list under a filter.
pub fn link(path: &str, filter: &impl serde::Serialize) -> String {
    format!("{path}?{}", serde_urlencoded::to_string(filter).unwrap_or_default())
}

/// What templates may call on any text.
pub mod filters {
    use std::fmt::Display;

    /// Keeps a sender's text from reordering the text round it. The template then escapes it as HTML.
    #[askama::filter_fn]
    pub fn plain(text: impl Display, _: &dyn askama::Values) -> askama::Result<String> {
        Ok(crate::base::text::printable(&text.to_string()).into_owned())
    }

    /// Likewise for what a person may have typed, whose line breaks stay.
    #[askama::filter_fn]
    pub fn plain_lines(text: impl Display, _: &dyn askama::Values) -> askama::Result<String> {
        Ok(text.to_string().lines().map(crate::base::text::printable).collect::<Vec<_>>().join("\n"))
    }
}

/// What was typed into a field; a form sends an empty one all the same.
pub fn typed(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}
