//! The grammar of each kind of markup. Each function starts at the markup's first character.

use std::ops::Range;

use quick_xml::escape::resolve_xml_entity;

use super::cursor::{Cursor, is_ascii_name, is_name_char, is_xml_char};
use crate::document::flaw::Flaw;

use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::{Expected, Markup};

pub struct Attribute {
    pub name: Range<usize>,
    pub value: Range<usize>,
}

/// Of a start tag that is a name in ASCII and no more, as most are.
pub fn plain_name(bytes: &[u8], tag: Range<usize>) -> Option<Range<usize>> {
    let name = tag.start + 1..tag.end - 1;
    let inside = &bytes[name.clone()];
    (inside.first()?.is_ascii_alphabetic() && is_ascii_name(inside)).then_some(name)
}

/// Checks a start tag, collects its attributes and returns its name.
pub fn start_tag(
    text: &str,
    at: usize,
    entities: &[&str],
    attributes: &mut Vec<Attribute>,
) -> Result<Range<usize>, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Tag);
    cursor.expect("<")?;
    let name = cursor.name()?;
    loop {
        let spaced = cursor.space();
        if cursor.take(">")? || cursor.take("/>")? {
            break;
        }
        if !spaced {
            return Err(cursor.unexpected(Expected::SpaceOrEnd));
        }
        let name = cursor.name()?;
        equals(&mut cursor)?;
        attributes.push(Attribute { name, value: attribute_value(&mut cursor, entities)? });
    }
    if attributes.len() > 1 {
        let mut names: Vec<_> = attributes.iter().map(|attribute| attribute.name.clone()).collect();
        names.sort_by_key(|name| &text[name.clone()]);
        if let Some([_, again]) = names.windows(2).find(|two| text[two[0].clone()] == text[two[1].clone()]) {
            let kind = FindingKind::AttributeTwice { name: text[again.clone()].into() };
            return Err(Flaw::malformed(again.clone(), kind, Remedy::KeepOne));
        }
    }
    Ok(name)
}

fn equals(cursor: &mut Cursor) -> Result<(), Flaw> {
    cursor.space();
    cursor.expect("=")?;
    cursor.space();
    Ok(())
}

fn attribute_value(cursor: &mut Cursor, entities: &[&str]) -> Result<Range<usize>, Flaw> {
    let quote = cursor.open_quote()?;
    let start = cursor.at;
    loop {
        cursor.pass_until(|byte| byte == quote as u8 || byte == b'&' || byte == b'<');
        match cursor.peek()? {
            '&' => cursor.at = reference(cursor.text, cursor.at, entities)?,
            '<' => {
                let remedy = Remedy::CloseQuote { quote: quote.into() };
                return Err(Flaw::malformed(start - 1..cursor.at, FindingKind::OpenAttribute, remedy));
            }
            _ => {
                cursor.at += 1;
                return Ok(start..cursor.at - 1);
            }
        }
    }
}

/// Checks an end tag and returns its name.
pub fn end_tag(text: &str, at: usize) -> Result<Range<usize>, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::ClosingTag);
    cursor.expect("</")?;
    let name = cursor.name()?;
    cursor.space();
    cursor.expect(">").map(|()| name)
}

/// The character that `&name;` stands for, if it is a numbered or a predefined one.
pub fn resolve(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return resolve_xml_entity(name)?.chars().next();
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|&c| is_xml_char(c))
}

/// Checks a reference and returns where it ends.
pub fn reference(text: &str, at: usize, entities: &[&str]) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Reference);
    cursor.expect("&")?;
    cursor.take("#")?;
    let is_nameless = cursor.take_while(is_name_char).is_empty();
    let name = &text[at + 1..cursor.at];
    if !cursor.take(";")? || is_nameless {
        let remedy = Remedy::WriteAs { text: "&amp;".into() };
        return Err(Flaw::malformed(at..at + 1, FindingKind::BareAmpersand, remedy));
    }
    if resolve(name).is_some() {
        return Ok(cursor.at);
    }
    let reference = text[at..cursor.at].into();
    let (kind, remedy) = if name.starts_with('#') {
        (FindingKind::NoXmlCharacter { reference }, Remedy::Remove)
    } else if entities.contains(&name) {
        return Err(declared_entity(text, at..cursor.at));
    } else if name == "nbsp" {
        (FindingKind::HtmlEntity { reference }, Remedy::WriteSpace)
    } else {
        (FindingKind::UnknownEntity { reference }, Remedy::WriteCharacter)
    };
    Err(Flaw::malformed(at..cursor.at, kind, remedy))
}

pub fn declared_entity(text: &str, reference: Range<usize>) -> Flaw {
    let kind = FindingKind::DeclaredEntity { reference: text[reference.clone()].into() };
    Flaw::malformed(reference, kind, Remedy::WriteInPlace)
}

/// Checks a comment and returns where it ends.
pub fn comment(text: &str, at: usize) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Comment);
    cursor.expect("<!--")?;
    cursor.until("--")?;
    if !cursor.take(">")? {
        let hyphens = cursor.at - 2..cursor.at;
        return Err(Flaw::malformed(hyphens, FindingKind::HyphensInComment, Remedy::RemoveHyphen));
    }
    Ok(cursor.at)
}

/// Checks a CDATA section and returns where it ends.
pub fn cdata(text: &str, at: usize) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Cdata);
    cursor.expect("<![CDATA[")?;
    cursor.until("]]>").map(|_| cursor.at)
}

/// Checks a processing instruction and returns where it ends.
pub fn instruction(text: &str, at: usize) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Instruction);
    cursor.expect("<?")?;
    let target = cursor.name()?;
    if text[target.clone()].eq_ignore_ascii_case("xml") {
        return Err(Flaw::malformed(
            at..target.end,
            FindingKind::LateDeclaration,
            Remedy::PutDeclarationFirst,
        ));
    }
    if !cursor.take("?>")? {
        cursor.expect_space()?;
        cursor.until("?>")?;
    }
    Ok(cursor.at)
}

/// Checks the XML declaration and returns where it ends.
pub fn declaration(text: &str, at: usize) -> Result<usize, Flaw> {
    type IsValid = fn(&str) -> bool;
    const PARTS: [(&str, &str, IsValid); 3] = [
        ("version", "1.0", |value| {
            let minor = value.strip_prefix("1.").unwrap_or_default();
            !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
        }),
        ("encoding", "UTF-8", |value| !value.is_empty() && value.chars().all(is_name_char)),
        ("standalone", "yes", |value| matches!(value, "yes" | "no")),
    ];
    let mut cursor = Cursor::new(text, at, Markup::Declaration);
    cursor.expect("<?xml")?;
    let mut spaced = cursor.space();
    for (name, example, is_valid) in PARTS {
        if !(spaced && cursor.take(name)?) {
            if name == "version" {
                return Err(cursor.unexpected(Expected::Word { word: name.into() }));
            }
            continue;
        }
        equals(&mut cursor)?;
        let value = attribute_value(&mut cursor, &[])?;
        if !is_valid(&text[value.clone()]) {
            let kind = FindingKind::BadDeclaration { name: name.into(), value: text[value.clone()].into() };
            let remedy = Remedy::WriteForExample { name: name.into(), example: example.into() };
            return Err(Flaw::malformed(value, kind, remedy));
        }
        spaced = cursor.space();
    }
    cursor.expect("?>").map(|()| cursor.at)
}
