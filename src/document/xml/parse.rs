//! The structure of a document: prolog, one root, matching tags, and nothing after.

use std::ops::Range;

use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::cursor::{Cursor, is_space, is_xml_char, plain_text_length};
use super::markup::Attribute;
use super::secrets::is_secret;
use super::{doctype, markup};
use crate::base::say::Excerpt;
use crate::document::flaw::Flaw;
use crate::document::tree::{Content, Tree, TreeBuilder};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;
use crate::order::check::terms::Markup;

/// How many elements may lie inside one another.
pub const MAX_DEPTH: usize = 256;

const DOS_END_OF_FILE: char = '\u{1a}';

pub fn parse(text: &str) -> Result<Tree<'_>, Flaw> {
    let text = match text.trim_end_matches(is_space).strip_suffix(DOS_END_OF_FILE) {
        Some(before) => before.trim_end_matches(DOS_END_OF_FILE),
        None => text,
    };
    let mut entities = Vec::new();
    let root_start = prolog(text, &mut entities)?;
    check_characters(text)?;
    let (tree, root_end) = elements(text, root_start, &entities)?;
    epilog(text, root_end).map(|()| tree)
}

fn check_characters(text: &str) -> Result<(), Flaw> {
    // U+FFFE and U+FFFF start with 0xEF. Most files have no suspect byte, and a fold is vectorised.
    let suspect =
        |byte: u8| ((byte < b' ') & (byte != b'\t') & (byte != b'\r') & (byte != b'\n')) | (byte == 0xEF);
    if !text.bytes().fold(false, |any, byte| any | suspect(byte)) {
        return Ok(());
    }
    let Some((at, found)) = text.char_indices().find(|&(_, c)| !is_xml_char(c)) else { return Ok(()) };
    let kind = FindingKind::BadCharacter { number: format!("U+{:04X}", u32::from(found)) };
    Err(Flaw::malformed(at..at + found.len_utf8(), kind, Remedy::RemoveInvisible))
}

/// Passes white space, comments and processing instructions.
fn skip_litter(cursor: &mut Cursor) -> Result<(), Flaw> {
    loop {
        cursor.space();
        let start = cursor.at;
        if cursor.rest().is_empty() {
            return Ok(());
        } else if cursor.take("<!--")? {
            cursor.at = markup::comment(cursor.text, start)?;
        } else if cursor.take("<?")? {
            cursor.at = markup::instruction(cursor.text, start)?;
        } else {
            return Ok(());
        }
    }
}

/// Returns where the root element starts.
fn prolog<'a>(text: &'a str, entities: &mut Vec<&'a str>) -> Result<usize, Flaw> {
    let mut cursor = Cursor::new(text, 0, Markup::Prolog);
    cursor.space();
    let after_opening = cursor.rest().strip_prefix("<?xml");
    if after_opening.is_some_and(|rest| rest.starts_with(|c| is_space(c) || c == '?')) {
        cursor.at = markup::declaration(text, cursor.at)?;
    }
    skip_litter(&mut cursor)?;
    if cursor.rest().starts_with("<!") {
        cursor.at = doctype::skip(text, cursor.at, entities)?;
        skip_litter(&mut cursor)?;
    }
    if cursor.peek()? != '<' {
        return Err(Flaw::malformed(
            cursor.at..text.len(),
            FindingKind::TextBeforeRoot,
            Remedy::RemoveOrComment,
        ));
    }
    Ok(cursor.at)
}

/// Passes what cannot be wrong: text without markup, and closing tags that only repeat a name that was checked.
/// That is two thirds of all tokens.
fn pass_plain(bytes: &[u8], mut at: usize, tree: &mut TreeBuilder) -> usize {
    while let Some(open) = tree.innermost() {
        at += plain_text_length(&bytes[at..]);
        match bytes.get(at..at + open.len() + "</>".len()) {
            Some([b'<', b'/', name @ .., b'>']) if *name == bytes[open] => {
                tree.close(at);
                at += name.len() + "</>".len();
            }
            _ => break,
        }
    }
    at
}

fn elements<'a>(text: &'a str, mut at: usize, entities: &[&str]) -> Result<(Tree<'a>, usize), Flaw> {
    let bytes = text.as_bytes();
    let expected_nodes = memchr::memchr_iter(b'<', bytes).count() * 2 / 3 + 4;
    let mut tree = TreeBuilder::new(text, None, expected_nodes, super::text::decode);
    let mut attributes: Vec<Attribute> = Vec::new();
    loop {
        let is_start_tag = matches!(bytes[at..], [b'<', next, ..] if !matches!(next, b'/' | b'!' | b'?'));
        let end = match is_start_tag.then(|| ElementParser::default().feed(&bytes[at..])).flatten() {
            Some(last) => {
                let tag = at..at + last + 1;
                let name = match markup::plain_name(bytes, tag.clone()) {
                    Some(name) => name,
                    None => markup::start_tag(text, at, entities, &mut attributes)?,
                };
                open(&mut tree, name, &mut attributes, tag.end)?;
                if bytes[tag.end - 2] == b'/' {
                    tree.close(tag.end);
                }
                tag.end
            }
            None => other_token(text, at, entities, &mut tree)?,
        };
        at = pass_plain(bytes, end, &mut tree);
        if tree.depth() == 0 {
            return Ok((tree.finish(), at));
        }
    }
}

/// Any but a whole start tag. Returns where it ends.
fn other_token(text: &str, at: usize, entities: &[&str], tree: &mut TreeBuilder) -> Result<usize, Flaw> {
    let mut reader = quick_xml::Reader::from_str(&text[at..]);
    reader.config_mut().allow_unmatched_ends = true;
    let event = reader.read_event();
    let end = at + reader.buffer_position() as usize;
    match event {
        Ok(Event::End(_)) => {
            check_match(text, tree.innermost(), markup::end_tag(text, at)?)?;
            tree.close(at);
        }
        Ok(Event::Text(_)) => check_text(text, at..end)?,
        Ok(Event::Eof) => {
            let open = tree.innermost().unwrap_or_default();
            let kind = FindingKind::EndsBeforeClose { name: text[open].into() };
            let last = text.trim_end().char_indices().next_back().map_or(0, |(at, _)| at);
            return Err(Flaw::unfinished(last..text.len(), kind));
        }
        Ok(_) => other_markup(text, at, entities)?,
        // quick-xml cannot say whether more text would mend it; the grammar can.
        Err(error) => {
            other_markup(text, at, entities)?;
            let kind = FindingKind::BadMarkup { detail: Excerpt::from(&error.to_string()) };
            return Err(Flaw::malformed(at..end, kind, Remedy::CorrectMarkup));
        }
    }
    Ok(end)
}

/// It takes the `attributes`.
fn open(
    tree: &mut TreeBuilder,
    name: Range<usize>,
    attributes: &mut Vec<Attribute>,
    content_start: usize,
) -> Result<(), Flaw> {
    if tree.depth() == MAX_DEPTH {
        return Err(Flaw::malformed(name, FindingKind::TooDeep { most: MAX_DEPTH }, Remedy::CheckProgram));
    }
    let note_secret = |tree: &mut TreeBuilder| {
        if is_secret(tree.last_name()) {
            tree.make_last_secret();
        }
    };
    tree.open(name, Content::Coded, content_start);
    note_secret(tree);
    for Attribute { name, value } in attributes.drain(..) {
        tree.add(name, Content::Attribute, value);
        note_secret(tree);
    }
    Ok(())
}

fn other_markup(text: &str, at: usize, entities: &[&str]) -> Result<(), Flaw> {
    match &text.as_bytes()[at..] {
        [b'&', ..] => markup::reference(text, at, entities).map(drop),
        [b'<', b'?', ..] => markup::instruction(text, at).map(drop),
        [b'<', b'!', b'[', ..] => markup::cdata(text, at).map(drop),
        [b'<', b'!', ..] => markup::comment(text, at).map(drop),
        [b'<', b'/', ..] => markup::end_tag(text, at).map(drop),
        _ => markup::start_tag(text, at, entities, &mut Vec::new()).map(drop),
    }
}

fn check_text(text: &str, range: Range<usize>) -> Result<(), Flaw> {
    let content = &text[range.clone()];
    let Some(offset) = content.as_bytes().contains(&b'>').then(|| content.find("]]>")).flatten() else {
        return Ok(());
    };
    let at = range.start + offset;
    Err(Flaw::malformed(at..at + 3, FindingKind::CdataEndInText, Remedy::WriteAs { text: "]]&gt;".into() }))
}

fn check_match(text: &str, open: Option<Range<usize>>, close: Range<usize>) -> Result<(), Flaw> {
    let closed = &text[close.clone()];
    let Some(open) = open else {
        return Err(Flaw::malformed(
            close,
            FindingKind::ClosesNothing { name: closed.into() },
            Remedy::Remove,
        ));
    };
    if text[open.clone()] == *closed {
        return Ok(());
    }
    let line = text[..open.start].matches('\n').count() + 1;
    let opened = &text[open];
    let kind = FindingKind::WrongClose { closed: closed.into(), opened: opened.into(), line };
    Err(Flaw::malformed(close, kind, Remedy::CloseWith { name: opened.into() }))
}

fn epilog(text: &str, at: usize) -> Result<(), Flaw> {
    let two_documents =
        |at: usize| Flaw::malformed(at..text.len(), FindingKind::SecondDocument, Remedy::OneDocumentEach);
    let mut cursor = Cursor::new(text, at, Markup::Epilog);
    let litter = skip_litter(&mut cursor);
    let rest = cursor.rest();
    match litter {
        Err(_) if text[..cursor.at].ends_with("<?") && rest.starts_with("xml ") => {
            Err(two_documents(cursor.at - 2))
        }
        Err(flaw) => Err(flaw),
        Ok(()) if rest.is_empty() => Ok(()),
        Ok(()) if rest.starts_with(['<', '\u{feff}']) && !rest.starts_with("</") => {
            Err(two_documents(cursor.at))
        }
        Ok(()) => Err(Flaw::malformed(cursor.at..text.len(), FindingKind::TextAfterRoot, Remedy::Remove)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::check::finding::Finding;

    const BUSY: &str = "\n<?xml version='1.0' encoding=\"UTF-8\" standalone='no' ?><!-- é --><?app x?>\
        <!DOCTYPE a PUBLIC 'p' \"s\" [<!ENTITY e \"]>\"><!-- ' --><!ELEMENT a ANY>]>\n\
        <n:a xmlns:n='u' b = \"1>&amp;\"><c/>é&#xe9;<![CDATA[<]]]><!----><?p?><d></d ></n:a>";

    fn refusal(text: &str) -> Finding {
        match parse(text) {
            Err(Flaw::Malformed(finding)) => *finding,
            other => panic!("{text:?} gave {:?}", other.err()),
        }
    }

    #[test]
    fn every_proper_prefix_is_unfinished() {
        assert!(parse(BUSY).is_ok());
        for (end, _) in BUSY.char_indices() {
            assert!(matches!(parse(&BUSY[..end]), Err(Flaw::Unfinished(_))), "{}", &BUSY[..end]);
        }
    }

    #[test]
    fn litter_after_the_root_is_accepted() {
        assert!(parse("<a/>\r\n<!-- c --><?p q?>\r\n\u{1a}").is_ok());
    }

    #[test]
    fn what_is_not_well_formed_is_refused() {
        for text in [
            "<a/>x",
            "x<a/>",
            "<a/><a/>",
            "</a>",
            "<a></A>",
            "<1a/>",
            "<a b/>",
            "<a b=1/>",
            "<a b='1'c='2'/>",
            "<a b='1' b='2'/>",
            "<a b='<'/>",
            "<a b='&'/>",
            "<a b=\"1></a>",
            "<a>\u{1}</a>",
            "<a>\u{ffff}</a>",
            "<a>&#0;</a>",
            "<a>&#xD800;</a>",
            "<a>&#X41;</a>",
            "<a>&;</a>",
            "<a>]]></a>",
            "<a><!-- -- --></a>",
            "<a><!---></a>--x",
            "<a><![cdata[x]]></a>",
            "<a><!DOCTYPE a></a>",
            "<a><?xml version='1.0'?></a>",
            "<a>1 < 2</a>",
            "<a></a b>",
            "<a/ >",
            "<?xml?><a/>",
            "<?xml encoding='UTF-8'?><a/>",
            "<?xml version='2.0'?><a/>",
            "<?XML version='1.0'?><a/>",
            "<!doctype a><a/>",
            "<![CDATA[]]><a/>",
            "<!DOCTYPE a><!DOCTYPE a><a/>",
            "<!DOCTYPE a [x]><a/>",
            "<a/>&amp;",
            "<a><??></a>",
            "<a/>é<",
        ] {
            assert_eq!(refusal(text).code, "malformed-xml", "{text}");
        }
    }

    #[test]
    fn the_usual_slips_get_their_own_hint() {
        for (text, hint) in [
            ("<a>Smith & Sons</a>", "&amp;"),
            ("<a>A&B</a>", "&amp;"),
            ("<a>&nbsp;</a>", "&#160;"),
            ("<a b=”1”/>", "curly"),
            ("<a b=\"1”><c/></a>", "curly"),
            ("<a/>\n<?xml version='1.0'?><a/>", "file of its own"),
        ] {
            assert!(refusal(text).help.unwrap().contains(hint), "{text}");
        }
    }

    #[test]
    fn a_declared_entity_is_refused_by_name() {
        let declared = "<!DOCTYPE a [<!ENTITY inner SYSTEM 'other.xml'>]>";
        for body in ["<a>&inner;</a>", "<a b='&inner;'/>"] {
            assert!(refusal(&format!("{declared}{body}")).message.contains("&inner; is declared"));
        }
    }

    #[test]
    fn depth_is_limited() {
        let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
        assert!(parse(&nested(MAX_DEPTH)).is_ok());
        assert_eq!(refusal(&nested(MAX_DEPTH + 1)).code, "too-deep");
    }
}
