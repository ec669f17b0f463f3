//! How well a name fits a field, by the words that are known.

use std::collections::HashSet;
use std::sync::LazyLock;

use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

/// A shorter word would be found inside too many others.
const SHORTEST_INSIDE: usize = 5;

#[derive(Deserialize)]
pub struct Words {
    generic: Vec<String>,
    pub qualifiers: Vec<String>,
    pub lines: Vec<String>,
    pub field: Vec<FieldWords>,
    address: FieldWords,
    #[serde(skip)]
    all: HashSet<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Holds {
    #[default]
    Anything,
    Day,
    Number,
    Words,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FieldWords {
    /// The mapping's table, a point, and the field.
    pub key: String,
    pub holds: Holds,
    names: Vec<String>,
    words: Vec<String>,
    about: Vec<String>,
    against: Vec<String>,
    needs_about: bool,
}

pub static WORDS: LazyLock<Words> = LazyLock::new(|| {
    let mut words: Words =
        toml::from_str(include_str!("../../../config/mapping-words.toml")).expect("it is tested");
    for field in words.field.iter_mut().filter(|field| field.key.starts_with("ship_to.")) {
        field.about.clone_from(&words.address.about);
        field.against.clone_from(&words.address.against);
    }
    let lists =
        words.field.iter().flat_map(|field| [&field.names, &field.words, &field.about, &field.against]);
    words.all = lists.flatten().cloned().collect();
    words
});

/// A name as its words, in lower case and without accents.
#[derive(Clone, Default)]
pub struct Name {
    joined: String,
    words: Vec<String>,
}

impl Name {
    pub fn of(written: &str) -> Self {
        const LONGEST: usize = 80;
        let letters: Vec<char> = written
            .replace('ß', "ss")
            .replace('#', " no ")
            .nfd()
            .filter(char::is_ascii)
            .take(LONGEST)
            .collect();
        let mut spaced = String::new();
        for (index, &c) in letters.iter().enumerate() {
            let (before, after) = (index.checked_sub(1).map(|index| letters[index]), letters.get(index + 1));
            let starts_word = c.is_ascii_uppercase()
                && (before.is_some_and(|c| c.is_ascii_lowercase())
                    || after.is_some_and(char::is_ascii_lowercase));
            spaced.extend(starts_word.then_some(' '));
            spaced.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
        }
        Self {
            joined: spaced.replace(' ', ""),
            words: spaced.split_whitespace().flat_map(parts_of).collect(),
        }
    }

    pub fn has_any(&self, known: &[String]) -> bool {
        known.iter().any(|word| {
            self.words.contains(word) || (word.len() >= SHORTEST_INSIDE && self.joined.contains(word))
        })
    }

    pub fn is_among(&self, known: &[String]) -> bool {
        known.contains(&self.joined)
    }

    pub fn has_known_word(&self) -> bool {
        self.words.iter().any(|word| WORDS.all.contains(word))
    }

    pub fn and(&self, other: &Self) -> Self {
        Self {
            joined: format!("{}{}", self.joined, other.joined),
            words: [&self.words[..], &other.words].concat(),
        }
    }
}

/// `orderid` and `auftragsnr` are two words each, and `address1` is an address.
fn parts_of(word: &str) -> Vec<String> {
    let is_known = |word: &str| word.len() > 1 && WORDS.all.contains(word);
    let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let mut halves = (2..letters.len()).filter(|_| !is_known(letters)).map(|at| letters.split_at(at));
    match halves
        .find(|(first, last)| is_known(last) && (is_known(first) || is_known(first.trim_end_matches('s'))))
    {
        Some((first, last)) => [first, first.trim_end_matches('s'), last].map(String::from).into(),
        None => vec![word.into(), letters.into()],
    }
}

impl FieldWords {
    /// `names` lead from the order or the line to the value. About 5 is a good fit, and 0 is none.
    pub fn fit(&self, names: &[Name]) -> f32 {
        let [above @ .., own] = names else { return 0.0 };
        let parent = above.last().filter(|_| own.is_among(&WORDS.generic));
        let is_about = |name: &Name| name.has_any(&self.about);
        let mut score = if own.is_among(&self.names) {
            6.0
        } else if own.has_any(&self.words) {
            3.0 + if is_about(own) { 3.5 } else { 0.0 } + if own.is_among(&self.words) { 1.0 } else { 0.0 }
        } else if parent.is_some_and(|parent| parent.is_among(&self.names) || parent.has_any(&self.words)) {
            3.0
        } else {
            return 0.0;
        };
        match above.iter().rev().position(is_about) {
            _ if is_about(own) => {}
            Some(distance) => score += if distance == 0 { 2.5 } else { 1.5 },
            None if self.needs_about && !own.is_among(&self.names) => return 0.0,
            None => {}
        }
        // The first name is that of the order or the line itself, which speaks against nothing.
        let is_other =
            names.iter().skip(usize::from(!above.is_empty())).any(|name| name.has_any(&self.against));
        score - if is_other { 5.0 } else { 0.0 } - 0.3 * above.len().saturating_sub(1) as f32
    }
}
