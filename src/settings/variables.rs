//! The environment's variables: which of them are settings, and which only look like one.

use std::env;

use super::schema::File;

pub const PREFIX: &str = "ORDERDROP";
/// The keys at the top of the settings.
const SECTIONS: [&str; 10] =
    ["data_dir", "intake", "log", "store", "http", "smtp", "alerts", "source", "rule", "stage"];
/// Those that are no key of the settings: the file's name, and what a stage's command is given.
const OTHERS: [&str; 7] = ["config", "key", "seq", "stage", "attempt", "undoes", "fault"];
/// The keys that have no default, and so are not among those of the default settings.
const WITHOUT_DEFAULT: [(&str, &str); 2] =
    [("smtp", "host port security from user password_file ca_file"), ("alerts", "email webhook__url")];

/// A variable with our prefix that has no effect.
pub struct Stray {
    pub warning: String,
    /// If not, it may well be another program's.
    pub resembles_setting: bool,
}

/// Each variable with our prefix: its name, what follows the prefix in lower case, and its value.
fn ours() -> impl Iterator<Item = (String, String, String)> {
    env::vars_os().filter_map(|(name, value)| {
        let name = name.into_string().ok()?;
        let key = name.strip_prefix(PREFIX)?.strip_prefix('_')?.to_lowercase();
        Some((name, key, value.into_string().ok()?))
    })
}

fn is_setting(key: &str) -> bool {
    key == "data_dir" || key.split_once("__").is_some_and(|(section, _)| SECTIONS.contains(&section))
}

pub fn settings() -> config::Map<String, String> {
    ours().filter(|(_, key, _)| is_setting(key)).map(|(name, _, value)| (name, value)).collect()
}

pub fn strays() -> Vec<Stray> {
    let unknown = ours().filter(|(_, key, _)| !is_setting(key) && !OTHERS.contains(&key.as_str()));
    let stray = |(name, key, _): (String, String, String)| {
        let meant = likely_meant(&key);
        let advice = match &meant {
            Some(meant) => format!("did you mean {PREFIX}_{}?", meant.to_uppercase()),
            None => format!(
                "settings are named as in {PREFIX}_INTAKE__LINGER, with two underscores after the table"
            ),
        };
        Stray {
            warning: format!("the variable {name} is no setting and is ignored; {advice}"),
            resembles_setting: meant.is_some(),
        }
    };
    unknown.map(stray).collect()
}

fn likely_meant(key: &str) -> Option<String> {
    const MOST_SLIPS: usize = 2;
    let mut known = vec!["config".to_owned(), "data_dir".to_owned()];
    let defaults = serde_json::to_value(File::default()).unwrap_or_default();
    for (table, keys) in defaults.as_object().into_iter().flatten() {
        known.extend(keys.as_object().into_iter().flatten().map(|(key, _)| format!("{table}__{key}")));
    }
    for (table, keys) in WITHOUT_DEFAULT {
        known.extend(keys.split(' ').map(|key| format!("{table}__{key}")));
    }
    let slips = |known: &String| strsim::damerau_levenshtein(&key.replace('_', ""), &known.replace('_', ""));
    let closest = known.iter().min_by_key(|known| slips(known)).filter(|known| slips(known) <= MOST_SLIPS);
    // Short keys such as `port` and `url` are also what container platforms call their own variables.
    let lacks_table = |known: &&String| key.len() > 4 && known.ends_with(&format!("__{key}"));
    closest.or_else(|| known.iter().find(lacks_table)).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistyped_variable_is_matched_with_its_setting() {
        for (key, meant) in [
            ("intake_linger", Some("intake__linger")),
            ("intak__linger", Some("intake__linger")),
            ("linger", Some("intake__linger")),
            ("datadir", Some("data_dir")),
            ("smtp_host", Some("smtp__host")),
            ("store_url", Some("store__url")),
            ("service_host", None),
            ("port", None),
        ] {
            assert_eq!(likely_meant(key).as_deref(), meant, "{key}");
        }
    }
}
