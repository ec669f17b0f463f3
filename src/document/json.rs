//! JSON to tree. The root is `json`, a member is a child, and a list repeats its member's name.
//!
//! serde_json says whether the text is JSON. It gives no places, so the tree is then built in a pass of its own.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use serde::de::IgnoredAny;

use super::flaw::Flaw;
use super::name::is_secret_name;
use super::tree::{self, Content, Tree, TreeBuilder};
use crate::base::say::Excerpt;
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

const MAX_DEPTH: usize = 256;

/// Whether it has a value on each line, so that there is no telling that the last has come.
pub fn may_grow(text: &str) -> bool {
    let first_line = text.trim_start().lines().next().unwrap_or_default().trim_end();
    first_line.starts_with('{') && first_line.ends_with('}')
}

/// Several values in a row are taken as a list.
pub fn parse(text: &str) -> Result<Tree<'_>, Flaw> {
    let mut count = 0;
    for value in serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>() {
        value.map_err(|error| flaw(text, &error))?;
        count += 1;
    }
    let tree = TreeBuilder::new(
        text,
        Some(""),
        memchr::memchr_iter(b',', text.as_bytes()).count() * 5 / 4 + 4,
        decode,
    );
    let mut builder = Builder { text, at: 0, tree, names: HashMap::default() };
    let (root, item) = (builder.name("json"), builder.name("item"));
    if count == 1 {
        builder.value(&root, 0)?;
    } else {
        builder.tree.open(root, Content::Group, 0);
        for _ in 0..count {
            builder.value(&item, 0)?;
        }
        builder.tree.close(text.len());
    }
    Ok(builder.tree.finish())
}

fn flaw(text: &str, error: &serde_json::Error) -> Flaw {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let place = at..text.ceil_char_boundary(at + 1);
    // A number that is cut after its point or its `e` is called invalid, at the text's end.
    let ends_in_number = place.end == text.len() && text.ends_with(['.', 'e', 'E', '+', '-']);
    if error.is_eof() || ends_in_number {
        return Flaw::unfinished(place, FindingKind::JsonEndsEarly);
    }
    let words = error.to_string();
    let place_in_words = format!(" at line {} column {}", error.line(), error.column());
    let detail = Excerpt::from(words.strip_suffix(&place_in_words).unwrap_or(&words));
    Flaw::malformed(place, FindingKind::BadJson { detail }, Remedy::CorrectJson)
}

/// For text that is known to be JSON.
struct Builder<'t> {
    text: &'t str,
    at: usize,
    tree: TreeBuilder<'t>,
    /// By the name as it is written.
    names: HashMap<&'t str, Range<usize>, foldhash::fast::RandomState>,
}

impl<'t> Builder<'t> {
    fn name(&mut self, written: &'t str) -> Range<usize> {
        self.names.entry(written).or_insert_with(|| self.tree.add_name(&decode(written, false))).clone()
    }

    /// Passes what only parts values, and gives the byte that follows.
    fn peek(&mut self) -> u8 {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().take_while(|byte| b" \t\r\n,:".contains(byte)).count();
        self.text.as_bytes().get(self.at).copied().unwrap_or(b']')
    }

    fn string(&mut self) -> Range<usize> {
        let inside = self.at + 1..end_of_string(self.text, self.at + 1);
        self.at = inside.end + 1;
        inside
    }

    fn value(&mut self, name: &Range<usize>, depth: usize) -> Result<(), Flaw> {
        let (first, start) = (self.peek(), self.at);
        if depth == MAX_DEPTH {
            return Err(Flaw::malformed(
                start..start + 1,
                FindingKind::TooDeep { most: MAX_DEPTH },
                Remedy::CheckProgram,
            ));
        }
        match first {
            b'{' | b'[' => {
                self.tree.open(name.clone(), Content::Group, start);
                if first == b'{' {
                    self.members(depth + 1)?;
                } else {
                    let item = self.name("item");
                    self.items(&item, depth + 1)?;
                }
                self.tree.close(self.at);
            }
            b'"' => {
                let inside = self.string();
                self.tree.add(name.clone(), Content::Coded, inside);
                if is_secret_name(str::from_utf8(self.tree.last_name()).unwrap_or_default()) {
                    self.tree.make_last_secret();
                }
            }
            _ => {
                let rest = self.text.as_bytes()[start..].iter();
                self.at +=
                    rest.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
                if first != b'n' {
                    self.tree.add(name.clone(), Content::Typed, start..self.at);
                }
            }
        }
        Ok(())
    }

    fn members(&mut self, depth: usize) -> Result<(), Flaw> {
        self.at += 1;
        while self.peek() == b'"' {
            let key = self.string();
            let name = self.name(&self.text[key]);
            if self.peek() == b'[' { self.items(&name, depth)? } else { self.value(&name, depth)? }
        }
        self.at += 1;
        Ok(())
    }

    fn items(&mut self, name: &Range<usize>, depth: usize) -> Result<(), Flaw> {
        self.at += 1;
        while self.peek() != b']' {
            self.value(name, depth)?;
        }
        self.at += 1;
        Ok(())
    }
}

/// Where the closing quote is, or else the text's end.
fn end_of_string(text: &str, mut at: usize) -> usize {
    while let Some(offset) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += offset;
        if text.as_bytes()[at] == b'"' {
            return at;
        }
        at += 2;
    }
    text.len()
}

/// A string with half a surrogate pair keeps its escapes.
fn decode(inside: &str, _: bool) -> Cow<'_, str> {
    match inside.contains('\\').then(|| serde_json::from_str::<String>(&format!("\"{inside}\""))) {
        Some(Ok(text)) => tree::plain(&text).into_owned().into(),
        _ => tree::plain(inside),
    }
}

/// It asks nothing of the text round a secret's name, since a broken file is the one that gets shown.
pub fn secrets(text: &str) -> impl Iterator<Item = Range<usize>> {
    memchr::memchr_iter(b':', text.as_bytes()).filter_map(move |colon| {
        let before = text[..colon].trim_end().strip_suffix(['"', '\''])?;
        let name = before.rsplit(|c: char| !c.is_alphanumeric() && !"_ ".contains(c)).next()?;
        let value =
            text[colon + 1..].trim_start().strip_prefix(['"', '\'']).filter(|_| is_secret_name(name))?;
        let start = text.len() - value.len();
        Some(start..end_of_string(text, start))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::tree::Node;

    const BUSY: &str = r#"[{"a\u00e9": [1.50, null, [true]], "b": {"c": "x\n\"y\u0001"}, "d": []}, -2e3]"#;

    fn outline(node: Node) -> String {
        let members: Vec<_> = node.children().map(outline).collect();
        format!("{}({}{})", node.name(), node.text(), members.join(" "))
    }

    #[test]
    fn lists_repeat_their_names_and_numbers_keep_their_digits() {
        assert_eq!(
            outline(parse(BUSY).unwrap().root()),
            r#"json(item(aé(1.50) aé(item(true)) b(c(x "y))) item(-2e3))"#
        );
        assert_eq!(outline(parse("{\"a\":1}\r\n{}\n").unwrap().root()), "json(item(a(1)) item())");
    }

    #[test]
    fn every_proper_prefix_is_unfinished_and_a_slip_is_pointed_at() {
        for end in 1..BUSY.len() {
            assert!(matches!(parse(&BUSY[..end]), Err(Flaw::Unfinished(_))), "{}", &BUSY[..end]);
        }
        let Err(flaw @ Flaw::Malformed(_)) = parse("{\"é\": 1,\n}") else { panic!() };
        assert_eq!(flaw.start(), Some(10));
        assert_eq!(parse(&("[".repeat(999) + &"]".repeat(999))).err().unwrap().finding().code, "too-deep");
    }
}
