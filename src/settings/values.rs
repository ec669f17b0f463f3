//! The kinds of value that settings have beyond TOML's own.

use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;
use std::{fmt, fs};

use ipnet::IpNet;
use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize, Serializer};

use super::complaint::{Checked, Within};

/// Such as `"90s"` or `"1h 30m"`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value", into = "String")]
pub struct Span(pub Duration);

impl Span {
    /// Far enough for any use, and near enough that adding it to an instant cannot overflow.
    const LONGEST: Duration = Duration::from_secs(100 * 365 * 86400);

    pub const fn seconds(seconds: u64) -> Self {
        Self(Duration::from_secs(seconds))
    }
}

impl TryFrom<serde_json::Value> for Span {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Checked<Self> {
        parse_span(&value.as_str().map_or_else(|| value.to_string(), String::from)).map(Self)
    }
}

pub fn parse_span(text: &str) -> Checked<Duration> {
    let span = crate::base::calendar::span(text).filter(|span| *span <= Span::LONGEST);
    span.ok_or_else(|| {
        format!(
            "{text} is no span of time; write one with its unit, as in \"500ms\", \"2s\", \"5m\" or \"90d\""
        )
    })
}

impl From<Span> for String {
    fn from(span: Span) -> Self {
        humantime::format_duration(span.0).to_string()
    }
}

/// Such as `"64MiB"`, or a number of bytes.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value", into = "String")]
pub struct Size(pub u64);

impl TryFrom<serde_json::Value> for Size {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Checked<Self> {
        let written = || Some(value.as_str()?.parse::<bytesize::ByteSize>().ok()?.0);
        value
            .as_u64()
            .or_else(written)
            .map(Self)
            .ok_or_else(|| format!("{value} is no size; write one as in \"64MiB\""))
    }
}

impl From<Size> for String {
    fn from(Size(bytes): Size) -> Self {
        let units =
            [(20, "MiB"), (10, "KiB")].into_iter().find(|(shift, _)| bytes.trailing_zeros() >= *shift);
        let (shift, unit) = units.unwrap_or((0, "B"));
        format!("{}{unit}", bytes >> shift)
    }
}

/// One address, or many as in `"10.0.0.0/8"`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Network(pub IpNet);

impl TryFrom<String> for Network {
    type Error = String;

    fn try_from(text: String) -> Checked<Self> {
        let read = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
        read.map(Self).map_err(|_| {
            format!("{text:?} is no IP address or network; write \"127.0.0.1\" or \"10.0.0.0/8\"")
        })
    }
}

/// Takes a flag or a whole number also as text, which is all that the environment can give.
pub fn or_text<'de, D: Deserializer<'de>, T: de::DeserializeOwned>(deserializer: D) -> Result<T, D::Error> {
    let value = serde_json::Value::deserialize(deserializer)?;
    let parsed = value.as_str().and_then(|text| serde_json::from_str(text).ok());
    parsed.map_or_else(|| T::deserialize(value).map_err(de::Error::custom), Ok)
}

/// Takes one value as a list of one.
pub fn one_or_more<'de, D: Deserializer<'de>, T: de::DeserializeOwned>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let items = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::Array(items) => items,
        item => vec![item],
    };
    items.into_iter().map(|item| T::deserialize(item).map_err(de::Error::custom)).collect()
}

/// A URL that may hold a password or a key. It prints and serialises masked.
#[derive(Clone, PartialEq, Deserialize)]
pub struct Secret(String);

impl Secret {
    pub fn new(url: &str) -> Self {
        Self(url.into())
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// Reads a secret from a file. `$CREDENTIALS_DIRECTORY/NAME` is a systemd credential.
    pub fn read(path: &Path) -> Checked<String> {
        let text = fs::read_to_string(path).within(format_args!("cannot read {}", path.display()))?;
        Some(text.trim().to_owned())
            .filter(|text| !text.is_empty())
            .ok_or_else(|| format!("{} is empty", path.display()))
    }
}

impl fmt::Display for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((scheme, rest)) = self.0.split_once("://") else { return f.write_str("***") };
        // A password may hold any character unescaped, so all before the last @ counts as login.
        let (login, place) = rest.rsplit_once('@').unwrap_or(("", rest));
        let user = login.split_once(':').map(|(user, _)| user).filter(|user| !user.contains(['/', '?']));
        let is_database = scheme.starts_with("postgres");
        let login = match user {
            _ if login.is_empty() => String::new(),
            _ if login.contains('?') => return write!(f, "{scheme}://***"),
            Some(user) => format!("{user}:***@"),
            None if is_database => format!("{login}@"),
            None => "***@".into(),
        };
        // Chat services put the key in a webhook's path; a database's path is only its name.
        let ends: &[char] = if is_database { &['?'] } else { &['/', '?'] };
        match place.find(ends).filter(|&end| end + 1 < place.len()) {
            Some(end) => write!(f, "{scheme}://{login}{}***", &place[..=end]),
            None => write!(f, "{scheme}://{login}{place}"),
        }
    }
}

impl Serialize for Secret {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
