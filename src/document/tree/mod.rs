//! A document as one array of offsets into its text, in document order. Each syntax builds one, and mappings walk it.

mod builder;

use std::borrow::Cow;

pub use builder::TreeBuilder;

use super::name::{MemberCodes, NameCode, NameCodes, WantedName};
use crate::base::text::collapse;
use crate::order::check::finding::Span;

/// Turns a node's content as it is written into its text, with or without that of its descendants.
pub type Decode = for<'t> fn(&'t str, bool) -> Cow<'t, str>;

/// The bytes that stand for themselves in every syntax.
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'<' | b'&' | b'\\' | b'"');
        byte += 1;
    }
    table
};

/// What a node's content is.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// It is for its syntax to decode.
    Coded,
    /// Likewise, and the node is an attribute in XML.
    Attribute,
    Plain,
    /// A number or a day that its syntax writes in one way everywhere, so that no locale applies.
    Typed,
    /// Likewise, and its syntax has worked out its text, which is not the one that is written.
    Made,
    /// It has members, and no text.
    Group,
}

struct Entry {
    /// In XML it lies in the text, and else among the tree's names. It is without any prefix.
    name: Span,
    /// The length of the name's prefix and its colon.
    prefix_length: u16,
    code: NameCode,
    kind: Content,
    members: MemberCodes,
    /// What stands between the tags, or between the quotes.
    content: Span,
    parent: u32,
    /// The entry after this one's attributes and descendants.
    next: u32,
}

/// Entry 0 is the document itself, whose one child is the root.
pub struct Tree<'a> {
    text: Cow<'a, str>,
    /// `None` in XML.
    names: Option<Cow<'a, str>>,
    entries: Vec<Entry>,
    /// The codes of all names in the document.
    codes: NameCodes,
    /// Those that one node may have more than once among its members.
    repeated: NameCodes,
    /// The entries whose text no one may read, in rising order.
    secrets: Vec<u32>,
    /// The text of each entry that is [`Content::Made`], in rising order.
    made: Vec<(u32, String)>,
    decode: Decode,
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 1 }
    }

    /// The node with this [`Node::position`].
    pub fn at(&self, position: u32) -> Node<'_> {
        Node { tree: self, index: position }
    }

    /// The innermost node whose [`Node::name_span`] starts where `span` does, or else the last one before that.
    pub fn named_at(&self, span: Span) -> Node<'_> {
        let start = |entry: &Entry| match self.names {
            Some(_) => entry.content.start,
            None => entry.name.start - u32::from(entry.prefix_length),
        };
        self.at(self.entries.partition_point(|entry| start(entry) <= span.start) as u32 - 1)
    }

    pub fn into_owned(self) -> Tree<'static> {
        let Self { text, names, entries, codes, repeated, secrets, made, decode } = self;
        let owned = |text: Cow<str>| Cow::Owned(text.into_owned());
        Tree { text: owned(text), names: names.map(owned), entries, codes, repeated, secrets, made, decode }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    fn is_named(&self, entry: &Entry, wanted: &WantedName) -> bool {
        entry.code == wanted.code && self.names().as_bytes()[entry.name.range()] == *wanted.text.as_bytes()
    }

    fn names(&self) -> &str {
        self.names.as_deref().unwrap_or(&self.text)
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
        self.entry().kind == Content::Attribute
    }

    pub fn is_typed(self) -> bool {
        matches!(self.entry().kind, Content::Typed | Content::Made)
    }

    /// Whether it is a secret, or holds one.
    pub fn has_secret(self) -> bool {
        let secrets = &self.tree.secrets;
        let first = secrets.partition_point(|&secret| secret < self.index);
        secrets.get(first).is_some_and(|&secret| secret < self.entry().next)
    }

    pub fn is_secret(self) -> bool {
        self.tree.secrets.binary_search(&self.index).is_ok()
    }

    /// The name without its namespace prefix.
    pub fn name(self) -> &'a str {
        &self.tree.names()[self.entry().name.range()]
    }

    /// That of [`Self::name`], in bytes, without a look at the text.
    pub fn name_length(self) -> usize {
        self.entry().name.range().len()
    }

    pub fn is_named(self, wanted: &WantedName) -> bool {
        self.tree.is_named(self.entry(), wanted)
    }

    /// False only if no member has this name.
    #[inline]
    pub fn may_have_member(self, wanted: &WantedName) -> bool {
        self.entry().members.may_have(wanted.code)
    }

    /// False only if no node of the document has two members of this name.
    pub fn document_may_repeat(self, wanted: &WantedName) -> bool {
        self.tree.repeated.has(wanted.code)
    }

    /// The first child of this name, or the next after `earlier`; and how many members were looked at for it.
    #[inline]
    pub fn next_child(self, wanted: &WantedName, earlier: Option<Self>) -> (Option<Self>, usize) {
        let inside = &self.tree.entries[..self.entry().next as usize];
        let (mut index, mut looked_at) = (earlier.map_or(self.index + 1, |child| child.entry().next), 0);
        while let Some(entry) = inside.get(index as usize) {
            looked_at += 1;
            if self.tree.is_named(entry, wanted) && entry.kind != Content::Attribute {
                return (Some(self.at(index)), looked_at);
            }
            index = entry.next;
        }
        (None, looked_at)
    }

    /// False only if the document lacks one of these names.
    pub fn document_may_have(self, names: &NameCodes) -> bool {
        self.tree.codes.has_all(names)
    }

    pub fn prefix(self) -> Option<&'a str> {
        let length = usize::from(self.entry().prefix_length).checked_sub(1)?;
        Some(&self.tree.text[self.name_span().range()][..length])
    }

    fn is_default_namespace(self) -> bool {
        self.name() == "xmlns" && self.prefix().is_none()
    }

    fn declares_namespace(self) -> bool {
        self.is_attribute() && (self.is_default_namespace() || self.prefix() == Some("xmlns"))
    }

    /// The attribute that gives this element its namespace.
    pub fn namespace(self) -> Option<Self> {
        let declares = |attribute: &Self| match self.prefix() {
            Some(prefix) => attribute.prefix() == Some("xmlns") && attribute.name() == prefix,
            None => attribute.is_default_namespace(),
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

    /// Where the node is pointed at: in XML its name, and else its content.
    pub fn name_span(self) -> Span {
        let Entry { name, prefix_length, content, .. } = self.entry();
        match self.tree.names {
            Some(_) => *content,
            None => Span { start: name.start - u32::from(*prefix_length), end: name.end },
        }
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

    /// [`Self::text`] and [`Self::value_span`] at once, if the content is its own text, as most is.
    #[inline]
    pub fn as_written(self) -> Option<(&'a str, Span)> {
        let (entry, raw) = (self.entry(), self.raw());
        let mut after_space = true;
        for byte in raw.bytes() {
            if !IS_PLAIN[usize::from(byte)] && (after_space || byte != b' ') {
                return None;
            }
            after_space = byte == b' ';
        }
        (!after_space && !matches!(entry.kind, Content::Group | Content::Made))
            .then_some((raw, entry.content))
    }

    /// All text inside, with white space collapsed.
    pub fn text(self) -> Cow<'a, str> {
        self.decoded(true)
    }

    /// The text that is not inside a child element.
    pub fn own_text(self) -> Cow<'a, str> {
        self.decoded(false)
    }

    fn decoded(self, with_descendants: bool) -> Cow<'a, str> {
        match self.entry().kind {
            Content::Coded | Content::Attribute => (self.tree.decode)(self.raw(), with_descendants),
            Content::Plain | Content::Typed => plain(self.raw()),
            Content::Made => {
                let made = &self.tree.made;
                plain(&made[made.partition_point(|(index, _)| *index < self.index)].1)
            }
            Content::Group => "".into(),
        }
    }
}

/// Collapsed, with a space for each character that XML cannot hold, since any order may be exported as that.
pub fn plain(text: &str) -> Cow<'_, str> {
    let is_unfit = |c: char| c < ' ' || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.bytes().any(|byte| byte < b' ' || byte == 0xEF) {
        collapse(&text.replace(is_unfit, " ")).into_owned().into()
    } else {
        collapse(text)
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
