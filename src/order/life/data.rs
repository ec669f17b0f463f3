//! What a stage returns, kept with the order.

use serde_json::{Map, Value};

pub type Data = Map<String, Value>;

/// JSON is read back only to a certain depth, and data is kept inside other JSON.
pub fn is_too_deep(data: &Data) -> bool {
    const MAX_DEPTH: usize = 32;
    fn depth(value: &Value) -> usize {
        let inside =
            value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(Map::values));
        1 + inside.map(depth).max().unwrap_or(0)
    }
    data.values().any(|value| depth(value) > MAX_DEPTH)
}
