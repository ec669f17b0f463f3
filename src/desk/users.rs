//! Named users: their passwords and API tokens, of which only hashes are kept.

use std::sync::LazyLock;

pub use crate::store::users::{all, are_there_any};
use argon2::{Argon2, PasswordHasher, PasswordVerifier};

use super::DeskError;
use crate::base::random;
use crate::base::text::quoted;
use crate::store::users::{self, User, UserRole};
use crate::store::{self, Sha256, Store};

const SHORTEST_PASSWORD: usize = 10;
/// History gives these names to what is no person.
const RESERVED: [&str; 6] = ["api", "page", "intake", "daemon", "clock", "cxml"];
const TOKEN_PREFIX: &str = "odu_";

/// The name as it is kept, if it could be a user's. Letter case makes no difference.
fn canonical(name: &str) -> Option<String> {
    let name = name.trim().to_lowercase();
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || ".-_@'+|\\".contains(c));
    Some(name)
        .filter(|name| is_plain && (1..=128).contains(&name.len()) && !RESERVED.contains(&name.as_str()))
}

fn unknown(name: &str) -> DeskError {
    DeskError::NotFound(format!("there is no user {}; `orderdrop user list` shows them", quoted(name)))
}

fn hash(password: &str) -> String {
    Argon2::default()
        .hash_password(password.as_bytes())
        .expect("the usual parameters take any password")
        .to_string()
}

/// Returns the name as it is kept.
pub fn add(
    store: &mut Store,
    name: &str,
    role: UserRole,
    password: Option<&str>,
) -> Result<String, DeskError> {
    let name = canonical(name).ok_or_else(|| {
        DeskError::Usage(format!(
            "a name has letters, digits and . - _ @ ' + | \\, and is none of {}",
            RESERVED.join(", ")
        ))
    })?;
    if password.is_some_and(|password| password.chars().count() < SHORTEST_PASSWORD) {
        return Err(DeskError::Usage(format!("a password needs {SHORTEST_PASSWORD} characters or more")));
    }
    let password_hash = password.map(hash);
    let mut transaction = store.begin()?;
    if !users::add(&mut transaction, &name, role, password_hash.as_deref())? {
        return Err(DeskError::Exists(format!(
            "there is a user \"{name}\" already; to change a password or a role, remove the user first"
        )));
    }
    transaction.commit()?;
    Ok(name)
}

/// The user's earlier token ends with this.
pub fn new_token(store: &mut Store, name: &str) -> Result<String, DeskError> {
    let token = format!("{TOKEN_PREFIX}{}{}", random::token(), random::token());
    let mut transaction = store.begin()?;
    if !users::set_token(
        &mut transaction,
        &canonical(name).unwrap_or_default(),
        &Sha256::of(token.as_bytes()),
    )? {
        return Err(unknown(name));
    }
    transaction.commit()?;
    Ok(token)
}

pub fn remove(store: &mut Store, name: &str) -> Result<(), DeskError> {
    let mut transaction = store.begin()?;
    if !users::remove(&mut transaction, &canonical(name).unwrap_or_default())? {
        return Err(unknown(name));
    }
    Ok(transaction.commit()?)
}

pub fn named(store: &mut Store, name: &str) -> store::Result<Option<User>> {
    canonical(name).map_or(Ok(None), |name| users::named(store, &name))
}

/// Whether it is worth asking the queue about.
pub fn could_be_token(text: &str) -> bool {
    text.starts_with(TOKEN_PREFIX)
}

pub fn with_token(store: &mut Store, token: &str) -> store::Result<Option<User>> {
    users::with_token(store, &Sha256::of(token.as_bytes()))
}

/// This is slow on purpose, and as slow for no user as for a wrong password.
pub fn has_password(user: Option<&User>, password: &str) -> bool {
    static NO_ONES: LazyLock<String> = LazyLock::new(|| hash(&random::token()));
    let password_hash = user.and_then(|user| user.password_hash.as_deref()).unwrap_or_else(|| &NO_ONES);
    Argon2::default().verify_password(password.as_bytes(), password_hash).is_ok()
}
