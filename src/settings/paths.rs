//! Making the paths in the settings absolute.

use std::env;
use std::path::{Path, PathBuf};

/// Where systemd puts the credentials of the packaged unit. Commands typed in a shell, which are
/// given no variable, find them there.
const UNIT_CREDENTIALS: &str = "/run/credentials/orderdrop.service";

/// Adds to `warnings` where the path may not mean what its writer thinks.
pub fn absolute(path: &Path, base: &Path, warnings: &mut Vec<String>) -> PathBuf {
    if let Ok(name) = path.strip_prefix("$CREDENTIALS_DIRECTORY") {
        return env::var_os("CREDENTIALS_DIRECTORY")
            .map_or(UNIT_CREDENTIALS.into(), PathBuf::from)
            .join(name);
    }
    let literal = base.join(path);
    let in_home = path.strip_prefix("~").ok().zip(env::home_dir()).map(|(rest, home)| home.join(rest));
    let (meant, why) = match in_home {
        // A queue or an archive may lie there, and must not be left behind.
        Some(_) if literal.exists() => (
            literal,
            "a folder named ~ exists there; to use your home folder, move what it holds and write the whole path",
        ),
        Some(in_home) => {
            (in_home, "~ is the home of whoever runs the command, so it is safer to write the whole path")
        }
        None if path.to_string_lossy().starts_with(['~', '$']) => {
            (literal, "it is not expanded; write the whole path")
        }
        None => return literal,
    };
    warnings.push(format!("the path {} is taken as {}: {why}", path.display(), meant.display()));
    meant
}
