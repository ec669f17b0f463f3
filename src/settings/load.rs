//! Finding the settings file and laying the environment and the flags over it.

use std::env;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use config::{Config, Environment, FileFormat};
use encoding_rs::{Encoding, UTF_8};

use super::complaint::{Checked, Within};
use super::schema::{File, OnInvalid};
use super::variables::{self, PREFIX};
use super::{SettingsError, paths};
use crate::base::disk;
use crate::base::text::nearest;

/// What the command line says about the settings. It is kept, so that a reload reads the same.
#[derive(Clone, Default)]
pub struct Origin {
    pub config: Option<PathBuf>,
    pub data_dir: Option<PathBuf>,
    pub on_invalid: Option<OnInvalid>,
    pub http: Option<SocketAddr>,
    /// Globs that every source takes beside its own.
    pub include: Vec<String>,
    /// For a command that reads no order, and should not wait for large tables.
    pub skips_tables: bool,
    /// For a command that can do without a source whose mappings or tables are wrong.
    pub bears_faults: bool,
}

impl Origin {
    /// A path that is typed in a shell starts at the shell's folder, not at the file's.
    fn given_data_dir(&self, warnings: &mut Vec<String>) -> Checked<Option<PathBuf>> {
        let given = self.data_dir.clone().or(env::var_os("ORDERDROP_DATA_DIR").map(PathBuf::from));
        let absolute = |path: PathBuf| std::path::absolute(paths::absolute(&path, Path::new(""), warnings));
        given.map(absolute).transpose().within("data_dir")
    }

    /// The data folder alone, by which a daemon is found. Whatever else may be wrong is for that daemon to judge.
    pub fn data_dir_alone(&self) -> Result<PathBuf, SettingsError> {
        let file = self.file();
        let from_file = || {
            let table: toml::Table = read_toml(file.as_deref())?.parse().unwrap_or_default();
            let written = table.get("data_dir").and_then(toml::Value::as_str);
            let written = written.map_or(File::default().data_dir, PathBuf::from);
            Ok(paths::absolute(&written, &base_dir(file.as_deref())?, &mut Vec::new()))
        };
        let found = self.given_data_dir(&mut Vec::new()).and_then(|given| given.map_or_else(from_file, Ok));
        found.within(file.as_deref().unwrap_or(Path::new("settings")).display()).map_err(SettingsError)
    }

    pub(super) fn file(&self) -> Option<PathBuf> {
        let named = self.config.clone().or(env::var_os("ORDERDROP_CONFIG").map(PathBuf::from));
        let usual = ["orderdrop.toml", "/etc/orderdrop/orderdrop.toml"].map(PathBuf::from);
        named
            .filter(|path| !path.as_os_str().is_empty())
            .or_else(|| usual.into_iter().find(|path| path.exists()))
    }
}

/// A text file of the operator's, in UTF-8 or, with a mark, UTF-16.
pub fn read_text(path: &Path) -> Checked<String> {
    read_text_in(path, None)
}

/// Likewise, or else in `other`.
pub fn read_text_in(path: &Path, other: Option<&'static Encoding>) -> Checked<String> {
    let bytes = std::fs::read(path).within(format_args!("cannot read {}", path.display()))?;
    let is_utf8 = str::from_utf8(&bytes).is_ok();
    match other.filter(|_| !is_utf8).unwrap_or(UTF_8).decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        (text, _, true) => {
            let line =
                text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count() + 1;
            Err(format!(
                "line {line} of {} is not UTF-8; save the file as that, which a spreadsheet calls \"CSV UTF-8\"",
                path.display()
            ))
        }
    }
}

pub fn base_dir(file: Option<&Path>) -> Checked<PathBuf> {
    std::path::absolute(file.map_or(Path::new("."), disk::parent)).within("its folder")
}

/// The file's text, if it is TOML.
fn read_toml(file: Option<&Path>) -> Checked<String> {
    let text = file.map(read_text).transpose()?.unwrap_or_default();
    // TOML's own message quotes the faulty line, which may hold a password.
    if let Err(error) = text.parse::<toml::Table>() {
        let line = text[..error.span().map_or(0, |span| span.start)].matches('\n').count() + 1;
        let is_curly =
            text.lines().nth(line - 1).is_some_and(|line| line.contains(['“', '”', '„', '‘', '’']));
        return Err(format!(
            "line {line}: {}{}",
            error.message(),
            if is_curly { "; use straight quotes, not curly ones" } else { "" }
        ));
    }
    Ok(text)
}

pub fn read(origin: &Origin, file: Option<&Path>, warnings: &mut Vec<String>) -> Checked<File> {
    let text = read_toml(file)?;
    let environment = Environment::with_prefix(PREFIX)
        .prefix_separator("_")
        .separator("__")
        .source(Some(variables::settings()));
    let layers =
        Config::builder().add_source(config::File::from_str(&text, FileFormat::Toml)).add_source(environment);
    // `config` would round 2.6 to 3 and turn 7 into "7". Going by way of plain values keeps types strict.
    let values: serde_json::Value =
        layers.build().and_then(Config::try_deserialize).map_err(|error| error.to_string())?;
    let mut written: File = serde_path_to_error::deserialize(values).map_err(explain)?;

    written.data_dir = origin.given_data_dir(warnings)?.unwrap_or(written.data_dir);
    written.intake.on_invalid = origin.on_invalid.unwrap_or(written.intake.on_invalid);
    written.http.listen = origin.http.or(written.http.listen);
    Ok(written)
}

fn explain(error: serde_path_to_error::Error<serde_json::Error>) -> String {
    let (key, why) = (error.path().to_string(), error.inner().to_string());
    let variable = format!("{PREFIX}_{}", key.to_uppercase().replace('.', "__"));
    let key = if env::var_os(&variable).is_some() { format!("{key} (from {variable})") } else { key };
    let mut named = why.split('`').skip(1).step_by(2);
    match named.next().filter(|_| why.starts_with("unknown")).and_then(|unknown| nearest(unknown, named)) {
        Some(meant) if why.starts_with("unknown field") => {
            format!("{key}: unknown key; did you mean `{meant}`?")
        }
        _ if why == "invalid type: map, expected a sequence" => {
            format!("{key}: there may be several, so write [[{key}]]")
        }
        _ if why.ends_with("expected a sequence") => {
            format!("{key}: it must be a list, as in [\"one\", \"two\"]")
        }
        _ if why.contains("socket address") => {
            format!("{key}: give an IP address and a port, as in \"127.0.0.1:8787\"")
        }
        _ => format!(
            "{key}: {}",
            why.replace("field", "key")
                .replace("variant", "value")
                .replace("invalid type: map", "found a table")
        ),
    }
}
