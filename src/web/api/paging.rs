//! How long a page of a list is.

const DEFAULT_PAGE: usize = 100;
const LARGEST_PAGE: usize = 1000;

pub fn page_size(limit: Option<usize>) -> usize {
    limit.unwrap_or(DEFAULT_PAGE).clamp(1, LARGEST_PAGE)
}
