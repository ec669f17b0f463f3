//! Passing over a DOCTYPE. Its outline is checked and the names of its entities are noted;
//! nothing that it declares or points to takes effect.

use super::cursor::Cursor;
use super::markup;
use crate::document::flaw::Flaw;
use crate::order::check::terms::{Expected, Markup};

/// Returns where the DOCTYPE at `at` ends.
pub fn skip<'a>(text: &'a str, at: usize, entities: &mut Vec<&'a str>) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, at, Markup::Doctype);
    cursor.expect("<!DOCTYPE")?;
    cursor.expect_space()?;
    cursor.name()?;
    cursor.space();
    let literals = if cursor.take("PUBLIC")? { 2 } else { usize::from(cursor.take("SYSTEM")?) };
    for _ in 0..literals {
        cursor.expect_space()?;
        cursor.literal()?;
    }
    cursor.space();
    if cursor.take("[")? {
        internal_subset(&mut cursor, entities)?;
        cursor.space();
    }
    cursor.expect(">").map(|()| cursor.at)
}

fn internal_subset<'a>(cursor: &mut Cursor<'a>, entities: &mut Vec<&'a str>) -> Result<(), Flaw> {
    let text = cursor.text;
    loop {
        cursor.space();
        let start = cursor.at;
        if cursor.take("]")? {
            return Ok(());
        } else if cursor.take("<!--")? {
            cursor.at = markup::comment(text, start)?;
        } else if cursor.take("<?")? {
            cursor.at = markup::instruction(text, start)?;
        } else if cursor.take("%")? {
            cursor.name()?;
            cursor.expect(";")?;
            return Err(markup::declared_entity(text, start..cursor.at));
        } else if cursor.take("<!ENTITY")? {
            cursor.expect_space()?;
            if cursor.take("%")? {
                cursor.expect_space()?;
            }
            entities.push(&text[cursor.name()?]);
            rest_of_declaration(cursor)?;
        } else if cursor.take("<!ELEMENT")? || cursor.take("<!ATTLIST")? || cursor.take("<!NOTATION")? {
            cursor.expect_space()?;
            cursor.name()?;
            rest_of_declaration(cursor)?;
        } else {
            return Err(cursor.unexpected(Expected::DeclarationOrEnd));
        }
    }
}

fn rest_of_declaration(cursor: &mut Cursor) -> Result<(), Flaw> {
    loop {
        cursor.take_while(|c| !matches!(c, '"' | '\'' | '<' | '>'));
        match cursor.peek()? {
            '"' | '\'' => _ = cursor.literal()?,
            _ => return cursor.expect(">"),
        }
    }
}
