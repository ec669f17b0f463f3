//! The text of an XML element or attribute.

use std::borrow::Cow;

use quick_xml::events::Event;

use super::markup;
use crate::base::text::collapse;

/// References are resolved, and a tag counts as a space.
pub fn decode(raw: &str, with_descendants: bool) -> Cow<'_, str> {
    if !raw.bytes().any(|byte| byte == b'<' || byte == b'&') {
        return collapse(raw);
    }
    let mut reader = quick_xml::Reader::from_str(raw);
    let (mut text, mut depth) = (String::new(), 0);
    // quick-xml takes a leading U+FEFF for a byte-order mark and drops it.
    text.extend(raw.chars().next().filter(|&first| first == '\u{feff}'));
    while let Ok(event) = reader.read_event() {
        match event {
            Event::Eof => break,
            Event::Start(_) | Event::End(_) | Event::Empty(_) => {
                depth += usize::from(matches!(event, Event::Start(_)));
                depth -= usize::from(matches!(event, Event::End(_)));
                text.push(' ');
            }
            _ if depth > 0 && !with_descendants => {}
            Event::Text(piece) => text.push_str(&piece),
            Event::CData(piece) => text.push_str(&piece),
            Event::GeneralRef(name) => text.extend(markup::resolve(&name)),
            _ => {}
        }
    }
    collapse(&text).into_owned().into()
}
