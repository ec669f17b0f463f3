//! A document as one array of offsets into its text, in document order. Mappings walk this, and
//! nothing in it is XML's own: a parser for another syntax would build one too.

use std::borrow::Cow;
use std::ops::Range;

use super::name::{NameCode, NameCodes, WantedName};
use crate::order::check::finding::Span;

/// Turns a node's content as it is written into its text, with or without that of its descendants.
pub type Decode = for<'t> fn(&'t str, bool) -> Cow<'t, str>;

pub struct Attribute {
    pub name: Range<usize>,
    pub value: Range<usize>,
}

struct Entry {
    name: Span,
    /// The length of the name's prefix and its colon.
    prefix_length: u16,
    code: NameCode,
    /// What stands between the tags, or between the quotes.
    content: Span,
    parent: u32,
    /// The entry after this one's attributes and descendants.
    next: u32,
    is_attribute: bool,
}

/// Entry 0 is the document itself, whose one child is the root element.
pub struct Tree<'a> {
    text: Cow<'a, str>,
    entries: Vec<Entry>,
    /// The codes of all names in the document.
    codes: NameCodes,
    decode: Decode,
}

pub struct TreeBuilder<'a> {
    tree: Tree<'a>,
    innermost: u32,
    depth: usize,
}

impl<'a> TreeBuilder<'a> {
    /// Growing beyond `expected_nodes` would hold the old array and the new at once.
    pub fn new(text: &'a str, expected_nodes: usize, decode: Decode) -> Self {
        let mut entries = Vec::with_capacity(expected_nodes);
        let nothing = Span::default();
        entries.push(Entry {
            name: nothing,
            prefix_length: 0,
            code: NameCode::default(),
            content: nothing,
            parent: 0,
            next: 0,
            is_attribute: false,
        });
        Self {
            tree: Tree { text: text.into(), entries, codes: NameCodes::default(), decode },
            innermost: 0,
            depth: 0,
        }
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
        let full_name = &self.tree.text.as_bytes()[name.clone()];
        let colon = full_name.iter().position(|&byte| byte == b':');
        let prefix_length = colon.and_then(|colon| u16::try_from(colon + 1).ok()).unwrap_or(0);
        let code = NameCode::of(&full_name[prefix_length.into()..]);
        self.tree.codes.insert(code);
        let (name, content, parent) = (name.into(), content.into(), self.innermost);
        self.tree.entries.push(Entry {
            name,
            prefix_length,
            code,
            content,
            parent,
            next: index + 1,
            is_attribute,
        });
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

    /// The node with this [`Node::position`].
    pub fn at(&self, position: u32) -> Node<'_> {
        Node { tree: self, index: position }
    }

    /// The node whose name stands at `span`, or the last one before that.
    pub fn named_at(&self, span: Span) -> Node<'_> {
        self.at(self.entries.partition_point(|entry| entry.name.start <= span.start) as u32 - 1)
    }

    pub fn into_owned(self) -> Tree<'static> {
        Tree {
            text: self.text.into_owned().into(),
            entries: self.entries,
            codes: self.codes,
            decode: self.decode,
        }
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
        let Entry { name, prefix_length, .. } = self.entry();
        &self.tree.text[name.start as usize + usize::from(*prefix_length)..name.end as usize]
    }

    /// That of [`Self::name`], in bytes, without a look at the text.
    pub fn name_length(self) -> usize {
        let Entry { name, prefix_length, .. } = self.entry();
        name.range().len() - usize::from(*prefix_length)
    }

    pub fn is_named(self, wanted: &WantedName) -> bool {
        self.entry().code == wanted.code && self.name() == wanted.text
    }

    /// False only if the document lacks one of these names.
    pub fn document_may_have(self, names: &NameCodes) -> bool {
        self.tree.codes.has_all(names)
    }

    pub fn prefix(self) -> Option<&'a str> {
        usize::from(self.entry().prefix_length).checked_sub(1).map(|length| &self.full_name()[..length])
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

    pub fn attributes(self) -> impl Iterator<Item = Self> {
        let attributes = self.all_members().take_while(|member| member.is_attribute());
        attributes.filter(|attribute| !attribute.declares_namespace())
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

    /// All text inside, with white space collapsed.
    pub fn text(self) -> Cow<'a, str> {
        (self.tree.decode)(self.raw(), true)
    }

    /// The text that is not inside a child element.
    pub fn own_text(self) -> Cow<'a, str> {
        (self.tree.decode)(self.raw(), false)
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
