//! Helping someone who looks for orders.

use crate::base::text::{nearest, quoted};
use crate::settings::Settings;
use crate::store::OrderQuery;

/// A word on each source or stage in `query` that the settings lack. That is no error, since the
/// queue may hold orders from one that has been taken out.
pub fn unknown_names(query: &OrderQuery, settings: &Settings) -> Vec<String> {
    let sources: Vec<_> = settings.sources.iter().map(|source| source.name.as_str()).collect();
    let stages: Vec<_> = settings.stages.iter().map(|stage| stage.name.as_str()).collect();
    let remark = |what: &str, name: Option<&str>, known: Vec<&str>| {
        let name = name.filter(|name| !known.contains(name))?;
        let advice = nearest(name, known).map(|meant| format!("; did you mean \"{meant}\"?"));
        Some(format!("the settings have no {what} {}{}", quoted(name), advice.unwrap_or_default()))
    };
    let remarks =
        [remark("source", query.source.as_deref(), sources), remark("stage", query.stage.as_deref(), stages)];
    remarks.into_iter().flatten().collect()
}
