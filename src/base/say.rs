//! Facts are data, and get their words last: for one reader, from the message files.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer};

use super::calendar::Date;
use super::language::{self, Language};
use super::text::brief;

pub trait Say {
    fn say(&self, language: &Language) -> String;

    /// As the terminal, the log and JSON have it.
    fn for_operator(&self) -> String {
        self.say(language::operators())
    }
}

/// Declares an enum whose variants are told by the messages `family-Variant`, with their fields as arguments.
///
/// With a method after the variants, each must give that method's value, and may use its fields for that.
/// Kinds are stored by their names and those of their fields, so neither is ever renamed.
macro_rules! kinds {
    (
        $(#[$meta:meta])*
        pub enum $name:ident in $family:ident {
            $($(#[$doc:meta])* $kind:ident $({ $($field:ident: $type:ty),+ })? => $value:expr,)+
        }
        $(#[$method_doc:meta])*
        pub fn $method:ident(&self) -> $result:ty;
    ) => {
        $crate::base::say::kinds! {
            $(#[$meta])*
            pub enum $name in $family { $($(#[$doc])* $kind $({ $($field: $type),+ })?,)+ }
        }

        impl $name {
            $(#[$method_doc])*
            #[allow(unused_variables)]
            pub fn $method(&self) -> $result {
                match self { $(Self::$kind $({ $($field),+ })? => $value,)+ }
            }
        }

        #[test]
        fn only_what_is_for_the_operator_alone_goes_untranslated() {
            let kinds = [$((stringify!($kind), stringify!($value))),+];
            for (kind, _) in kinds.into_iter().filter(|(_, readers)| !readers.contains("Operator")) {
                let key = format!("{}-{kind}", stringify!($family));
                assert!($crate::base::language::english().has(&key), "{key}");
            }
        }
    };
    (
        $(#[$meta:meta])*
        pub enum $name:ident in $family:ident {
            $($(#[$doc:meta])* $kind:ident $({ $($field:ident: $type:ty),+ })?,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[serde(tag = "kind")]
        pub enum $name { $($(#[$doc])* $kind $({ $($field: $type),+ })?,)+ }

        impl $crate::base::say::Say for $name {
            fn say(&self, language: &$crate::base::language::Language) -> String {
                match self {
                    $(Self::$kind $({ $($field),+ })? => language.say(
                        concat!(stringify!($family), "-", stringify!($kind)),
                        &[$($((stringify!($field), &$crate::base::say::Say::say($field, language))),+)?],
                    ),)+
                }
            }
        }

        #[cfg(test)]
        mod $family {
            #[test]
            fn kinds_and_messages_agree() {
                let kinds: &[(&str, &[&str])] = &[$((stringify!($kind), &[$($(stringify!($field)),+)?])),+];
                $crate::base::say::assert_messages_fit(stringify!($family), kinds);
            }
        }
    };
}
pub(crate) use kinds;

/// Each kind has a message, and each message of the family has a kind with the fields that it names.
#[cfg(test)]
pub fn assert_messages_fit(family: &str, kinds: &[(&str, &[&str])]) {
    for (kind, _) in kinds {
        assert!(language::operators().try_say(&format!("{family}-{kind}"), []).is_some(), "{family}-{kind}");
    }
    for (key, text) in language::all().iter().chain([language::operators()]).flat_map(Language::messages) {
        let Some((_, kind)) = key.split_once('-').filter(|(start, _)| *start == family) else { continue };
        let (_, fields) = kinds.iter().find(|(known, _)| *known == kind).expect(key);
        for variable in text.split("{ $").skip(1).filter_map(|rest| rest.split(' ').next()) {
            assert!(fields.contains(&variable), "{key} has no {variable}");
        }
    }
}

macro_rules! said_as_they_print {
    ($($type:ty),+) => {$(
        impl Say for $type {
            fn say(&self, _: &Language) -> String {
                self.to_string()
            }
        }
    )+};
}
said_as_they_print!(String, bool, u16, u32, u64, usize, i32, i64, Decimal);

impl<T: Say> Say for &T {
    fn say(&self, language: &Language) -> String {
        T::say(self, language)
    }
}

impl<T: Say> Say for Box<T> {
    fn say(&self, language: &Language) -> String {
        T::say(self, language)
    }
}

impl<T: Say> Say for Vec<T> {
    fn say(&self, language: &Language) -> String {
        self.iter().map(|item| item.say(language)).collect::<Vec<_>>().join("; ")
    }
}

/// A day that is told with its month's name, which reads one way everywhere.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DayInWords {
    year: u32,
    month: u32,
    day: u32,
}

impl From<Date> for DayInWords {
    fn from(date: Date) -> Self {
        Self { year: date.year(), month: date.month(), day: date.day() }
    }
}

impl Say for DayInWords {
    fn say(&self, language: &Language) -> String {
        let [year, month, day] = [self.year, self.month, self.day].map(|number| number.to_string());
        let month = language.word("month", &month);
        language.say("day-in-words", &[("day", &day), ("month", &month), ("year", &year)])
    }
}

/// A piece of a sender's text, short and harmless enough to stand in a message.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Excerpt(String);

impl<T: AsRef<str> + ?Sized> From<&T> for Excerpt {
    fn from(text: &T) -> Self {
        Self(brief(text.as_ref()))
    }
}

impl Excerpt {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Say for Excerpt {
    fn say(&self, _: &Language) -> String {
        self.0.clone()
    }
}

/// Words that a data file brings along: its own, or one of our messages. Either may have a place for `value`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Wording {
    Text(String),
    Message { key: String, value: String },
}

impl Wording {
    pub fn with_value(&self, value: &str) -> Self {
        match self {
            Self::Text(text) => Self::Text(text.replace("{value}", &brief(value))),
            Self::Message { key, .. } => Self::Message { key: key.clone(), value: brief(value) },
        }
    }
}

impl Say for Wording {
    fn say(&self, language: &Language) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Message { key, value } => language.say(key, &[("value", value)]),
        }
    }
}

/// For `serialize_with`. Public JSON has a fact's words, so that its kind and fields stay ours to change.
pub fn as_words<S: Serializer>(fact: &impl Say, serializer: S) -> Result<S::Ok, S::Error> {
    fact.for_operator().serialize(serializer)
}

/// Likewise.
pub fn as_words_if_any<S: Serializer>(fact: &Option<impl Say>, serializer: S) -> Result<S::Ok, S::Error> {
    fact.as_ref().map(Say::for_operator).serialize(serializer)
}

/// Likewise.
pub fn each_as_words<S: Serializer>(facts: &[impl Say], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(facts.iter().map(Say::for_operator))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_is_never_read_as_a_message() {
        let text = "{ $it } {month-1} `x` \" \n";
        assert_eq!(language::english().say("number", &[("it", text)]), format!("no. {text}"));
    }

    #[test]
    fn a_day_is_told_in_each_language() {
        let day = DayInWords::from(Date::new(2008, 8, 11).unwrap());
        let told = ["en", "de", "fr"].map(|tag| day.say(language::with_tag(tag).unwrap()));
        assert_eq!(told, ["11 August 2008", "11. August 2008", "11 août 2008"]);
    }
}
