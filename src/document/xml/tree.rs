//! A well-formed document as one array of offsets into its text, in document order.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::events::Event;

use super::markup::{self, Attribute};
use crate::base::text::collapse;
use crate::order::finding::Span;

struct Entry {
    name: Span,
    /// What stands between the tags, or between the quotes.
    content: Span,
    parent: u32,
    /// The entry after this one's attributes and descendants.
    next: u32,
    is_attribute: bool,
}

/// Entry 0 is the document itself, whose one child is the root element.
pub struct Tree<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

pub struct TreeBuilder<'a> {
    tree: Tree<'a>,
    innermost: u32,
    depth: usize,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(text: &'a str) -> Self {
        // Enough for most documents, since growing would hold the old array and the new at once.
        let mut entries = Vec::with_capacity(memchr::memchr_iter(b'<', text.as_bytes()).count() * 2 / 3 + 4);
        let nothing = Span::default();
        entries.push(Entry { name: nothing, content: nothing, parent: 0, next: 0, is_attribute: false });
        Self { tree: Tree { text, entries }, innermost: 0, depth: 0 }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The name of the innermost open element.
    pub fn innermost(&self) -> Option<Range<usize>> {
        (self.depth > 0).then(|| self.tree.entries[self.innermost as usize].name.range())
    }

    pub fn open(&mut self, name: Range<usize>, attributes: &[Attribute], content_start: usize) {
        let element = self.push(name, content_start..content_start, false);
        self.innermost = element;
        self.depth += 1;
        for attribute in attributes {
            self.push(attribute.name.clone(), attribute.value.clone(), true);
        }
    }

    fn push(&mut self, name: Range<usize>, content: Range<usize>, is_attribute: bool) -> u32 {
        let index = self.tree.entries.len() as u32;
        let (name, content, parent) = (name.into(), content.into(), self.innermost);
        self.tree.entries.push(Entry { name, content, parent, next: index + 1, is_attribute });
        index
    }

    pub fn close(&mut self, content_end: usize) {
        let next = self.tree.entries.len() as u32;
        let element = &mut self.tree.entries[self.innermost as usize];
        element.content.end = content_end as u32;
        element.next = next;
        self.innermost = element.parent;
        self.depth -= 1;
    }

    pub fn finish(mut self) -> Tree<'a> {
        self.tree.entries[0].next = self.tree.entries.len() as u32;
        self.tree
    }
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 1 }
    }

    pub fn text_len(&self) -> usize {
        self.text.len()
    }
}

/// The document, an element or an attribute.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index as usize]
    }

    fn at(self, index: u32) -> Self {
        Self { index, ..self }
    }

    /// The node's place in document order.
    pub fn position(self) -> u32 {
        self.index
    }

    pub fn document(self) -> Self {
        self.at(0)
    }

    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| self.at(self.entry().parent))
    }

    pub fn is_attribute(self) -> bool {
        self.entry().is_attribute
    }

    fn full_name(self) -> &'a str {
        &self.tree.text[self.entry().name.range()]
    }

    /// The name without its namespace prefix.
    pub fn name(self) -> &'a str {
        let full = self.full_name();
        full.bytes().position(|byte| byte == b':').map_or(full, |colon| &full[colon + 1..])
    }

    pub fn prefix(self) -> Option<&'a str> {
        self.full_name().split_once(':').map(|(prefix, _)| prefix)
    }

    fn declares_namespace(self) -> bool {
        self.is_attribute() && (self.full_name() == "xmlns" || self.prefix() == Some("xmlns"))
    }

    /// The attribute that gives this element its namespace.
    pub fn namespace(self) -> Option<Self> {
        let declares = |attribute: &Self| match self.prefix() {
            Some(prefix) => attribute.prefix() == Some("xmlns") && attribute.name() == prefix,
            None => attribute.full_name() == "xmlns",
        };
        std::iter::successors(Some(self), |node| node.parent())
            .find_map(|node| node.all_members().take_while(|member| member.is_attribute()).find(declares))
    }

    fn all_members(self) -> impl Iterator<Item = Self> {
        let within = move |index| (index < self.entry().next).then(|| self.at(index));
        std::iter::successors(within(self.index + 1), move |member| within(member.entry().next))
    }

    /// Attributes, without namespace declarations, and then child elements.
    pub fn members(self) -> impl Iterator<Item = Self> {
        self.all_members().filter(|member| !member.declares_namespace())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.all_members().filter(|member| !member.is_attribute())
    }

    /// The elements below this one, at any depth.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let below = (self.index + 1..self.entry().next).map(move |index| self.at(index));
        below.filter(|node| !node.is_attribute())
    }

    pub fn name_span(self) -> Span {
        self.entry().name
    }

    /// The content as written, markup included.
    pub fn raw(self) -> &'a str {
        &self.tree.text[self.entry().content.range()]
    }

    /// Where the value stands, or the name if there is no value.
    pub fn value_span(self) -> Span {
        let (raw, content) = (self.raw(), self.entry().content.range());
        let start = content.end - raw.trim_start().len();
        match raw.trim().len() {
            0 => self.name_span(),
            length => (start..start + length).into(),
        }
    }

    /// All text inside, with white space collapsed. A tag inside counts as a space.
    pub fn text(self) -> Cow<'a, str> {
        self.gather(usize::MAX)
    }

    /// The text that is not inside a child element.
    pub fn own_text(self) -> Cow<'a, str> {
        self.gather(0)
    }

    fn gather(self, max_depth: usize) -> Cow<'a, str> {
        let raw = self.raw();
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
                _ if depth > max_depth => {}
                Event::Text(piece) => text.push_str(&piece),
                Event::CData(piece) => text.push_str(&piece),
                Event::GeneralRef(name) => text.extend(markup::resolve(&name)),
                _ => {}
            }
        }
        collapse(&text).into_owned().into()
    }
}

#[cfg(test)]
mod tests {
    use crate::document::xml::parse;

    #[test]
    fn text_is_joined_across_references_comments_and_cdata() {
        let tree = parse("<a> A &amp; B<!-- x -->C &#233;\n<![CDATA[<D>]]><b>E</b>F</a>").unwrap();
        assert_eq!(tree.root().text(), "A & BC é <D> E F");
        assert_eq!(tree.root().own_text(), "A & BC é <D> F");
    }

    #[test]
    fn a_namespace_is_inherited() {
        let tree = parse("<a xmlns='one' xmlns:p='two'><b/><p:c/></a>").unwrap();
        let named = tree.root().members().map(|node| (node.name(), node.namespace().unwrap().raw()));
        assert_eq!(named.collect::<Vec<_>>(), [("b", "one"), ("c", "two")]);
    }
}
