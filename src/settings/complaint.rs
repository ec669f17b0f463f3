//! Saying what is wrong with the settings, and where.

/// What is wrong with the settings, naming the key and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SettingsError(pub String);

pub type Checked<T> = Result<T, String>;

/// Says which key or table a complaint is about.
pub trait Within<T> {
    fn within(self, place: impl std::fmt::Display) -> Checked<T>;
}

impl<T, E: std::fmt::Display> Within<T> for Result<T, E> {
    fn within(self, place: impl std::fmt::Display) -> Checked<T> {
        self.map_err(|why| format!("{place}: {why}"))
    }
}

/// Names appear in logs, metrics, file names and keys, so they are kept plain.
pub fn unique_names<'a>(names: impl Iterator<Item = &'a String>) -> Checked<()> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        if !(1..=64).contains(&name.len())
            || !name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'))
        {
            return Err(format!("the name {name:?} must be 1 to 64 letters, digits, hyphens or underscores"));
        } else if !seen.insert(name) {
            return Err(format!("the name {name:?} is used twice"));
        }
    }
    Ok(())
}
