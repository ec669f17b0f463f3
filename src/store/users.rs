//! The people and programs that may log in under a name of their own.

use serde::Serialize;

use super::database::{Row, cells};
use super::tables::USERS;
use super::{Result, Sha256, Store, Transaction};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum UserRole {
    /// May look, search, print and export
    Viewer,
    /// May also act on orders, files and stages
    Clerk,
}

impl UserRole {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Viewer => "viewer",
            Self::Clerk => "clerk",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct User {
    pub name: String,
    pub role: UserRole,
    pub password_hash: Option<String>,
    pub has_token: bool,
}

fn user(mut row: Row) -> Result<User> {
    Ok(User {
        name: row.take()?,
        role: if row.take::<&str>()? == "clerk" { UserRole::Clerk } else { UserRole::Viewer },
        password_hash: row.take()?,
        has_token: row.take::<Option<&[u8]>>()?.is_some(),
    })
}

pub fn all(store: &mut Store) -> Result<Vec<User>> {
    store.select(&format!("SELECT {} FROM users ORDER BY name", USERS.columns), cells![], user)
}

pub fn are_there_any(store: &mut Store) -> Result<bool> {
    Ok(!store.select("SELECT name FROM users LIMIT 1", cells![], |_| Ok(()))?.is_empty())
}

pub fn named(store: &mut Store, name: &str) -> Result<Option<User>> {
    Ok(store
        .select(&format!("SELECT {} FROM users WHERE name = $1", USERS.columns), cells![name], user)?
        .pop())
}

pub fn with_token(store: &mut Store, digest: &Sha256) -> Result<Option<User>> {
    let sql = format!("SELECT {} FROM users WHERE token = $1", USERS.columns);
    Ok(store.select(&sql, cells![&digest.0[..]], user)?.pop())
}

/// Says whether the name was free.
pub fn add(
    transaction: &mut Transaction,
    name: &str,
    role: UserRole,
    password_hash: Option<&str>,
) -> Result<bool> {
    let sql =
        "INSERT INTO users (name, role, password) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING name";
    Ok(!transaction.select(sql, cells![name, role.as_str(), password_hash], |_| Ok(()))?.is_empty())
}

/// Says whether there is such a user.
pub fn set_token(transaction: &mut Transaction, name: &str, digest: &Sha256) -> Result<bool> {
    let sql = "UPDATE users SET token = $2 WHERE name = $1 RETURNING name";
    Ok(!transaction.select(sql, cells![name, &digest.0[..]], |_| Ok(()))?.is_empty())
}

/// Says whether there was such a user.
pub fn remove(transaction: &mut Transaction, name: &str) -> Result<bool> {
    Ok(!transaction
        .select("DELETE FROM users WHERE name = $1 RETURNING name", cells![name], |_| Ok(()))?
        .is_empty())
}
