//! The daemon's own tokens, and the link that logs in once.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::session;
use crate::base::calendar::Timestamp;
use crate::base::disk::{AtomicFile, DiskError};
use crate::base::random;
use crate::base::sync::lock;
use crate::settings::{Secret, Settings};
use crate::store::users::User;

const LINK_LASTS: Duration = Duration::from_secs(15 * 60);
const SHORTEST_TOKEN: usize = 16;

#[derive(Debug, thiserror::Error)]
pub enum KeysError {
    #[error("http: {0}")]
    Settings(String),
    #[error(transparent)]
    Disk(#[from] DiskError),
}

pub struct Keys {
    pub token_file: PathBuf,
    /// The full token, and then the read-only one if there is one.
    tokens: Mutex<Vec<String>>,
    /// The code of the link that logs in once, and when it expires.
    link: Mutex<Option<(String, Timestamp)>>,
}

/// In constant time, also as to length.
pub fn is_same(one: &str, other: &str) -> bool {
    Sha256::digest(one)[..].ct_eq(&Sha256::digest(other)[..]).into()
}

fn read_token(path: &Path) -> Result<String, KeysError> {
    let token = Secret::read(path).map_err(KeysError::Settings)?;
    if token.len() < SHORTEST_TOKEN || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        let advice = format!(
            "must be {SHORTEST_TOKEN} or more ASCII characters without spaces; try `openssl rand -hex 32`"
        );
        return Err(KeysError::Settings(format!("the token in {} {advice}", path.display())));
    }
    Ok(token)
}

impl Keys {
    /// Checks the token files that the settings name, and that no sender's secret is one of them.
    pub fn vet(settings: &Settings) -> Result<(), KeysError> {
        let named = settings.http.token_file.iter().chain(&settings.http.read_only_token_file);
        let mut tokens = named.map(|path| read_token(path)).collect::<Result<Vec<_>, _>>()?;
        tokens.extend(Secret::read(&settings.data_dir.join("token")));
        for source in &settings.sources {
            let secret =
                source.answering.shared_secret_file.as_deref().and_then(|path| Secret::read(path).ok());
            if secret.is_some_and(|secret| tokens.contains(&secret)) {
                let name = &source.name;
                return Err(KeysError::Settings(format!(
                    "the shared secret of source \"{name}\" is a token too; give it one of its own"
                )));
            }
        }
        Ok(())
    }

    /// Makes a token in the data folder if none is named and none is there.
    pub fn load(settings: &Settings) -> Result<Self, KeysError> {
        let token_file = settings.http.token_file.clone().unwrap_or(settings.data_dir.join("token"));
        if settings.http.token_file.is_none() && !token_file.exists() {
            match AtomicFile::holding(
                &token_file,
                0o600,
                format!("{}{}\n", random::token(), random::token()).as_bytes(),
            )?
            .keep_new()
            {
                Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => {}
                made => made?,
            }
        }
        let tokens =
            [&token_file].into_iter().chain(&settings.http.read_only_token_file).map(|path| read_token(path));
        let tokens: Vec<_> = tokens.collect::<Result<_, _>>()?;
        if matches!(&tokens[..], [full, read_only] if full == read_only) {
            return Err(KeysError::Settings("the read-only token must differ from the other".into()));
        }
        Ok(Self { token_file, tokens: tokens.into(), link: Mutex::default() })
    }

    /// Sessions of a token that has changed end with it.
    pub fn read_again(&self, settings: &Settings) -> Result<(), KeysError> {
        let new = Self::load(settings)?;
        *lock(&self.tokens) = new.tokens();
        Ok(())
    }

    fn tokens(&self) -> Vec<String> {
        lock(&self.tokens).clone()
    }

    /// The path of a link that logs in once, for a short time. The token itself is never shown.
    pub fn make_link(&self) -> String {
        let code = random::token();
        *lock(&self.link) = Some((code.clone(), Timestamp::now().plus(LINK_LASTS)));
        format!("/login?once={code}")
    }

    pub fn session_for_link(&self, code: &str) -> Option<String> {
        let used =
            lock(&self.link).take_if(|(made, expires)| is_same(made, code) && Timestamp::now() < *expires);
        used.and_then(|_| self.session_for_token(&self.tokens()[0]))
    }

    pub fn session_for_token(&self, given: &str) -> Option<String> {
        self.tokens().iter().find(|token| is_same(token, given)).map(|token| session::start(token, None))
    }

    pub fn session_for_user(&self, user: &User) -> String {
        session::start(&self.tokens()[0], Some(user))
    }

    /// Whether the token that fits is the full one; `None` if neither does.
    pub(super) fn can_write_with(&self, fits: impl Fn(&str) -> bool) -> Option<bool> {
        self.tokens().iter().position(|token| fits(token)).map(|index| index == 0)
    }
}
