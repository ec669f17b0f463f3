//! Building a tree, a node at a time and in document order.

use std::borrow::Cow;
use std::ops::Range;

use super::{Content, Decode, Entry, Tree};
use crate::document::name::{MemberCodes, NameCode};
use crate::order::check::finding::Span;

pub struct TreeBuilder<'a> {
    tree: Tree<'a>,
    innermost: u32,
    depth: usize,
}

impl<'a> TreeBuilder<'a> {
    /// Names are given as ranges of `names`, or without those of `text`. Growing beyond `expected_nodes` would hold
    /// the old array and the new at once.
    pub fn new(text: &'a str, names: Option<&'a str>, expected_nodes: usize, decode: Decode) -> Self {
        let mut entries = Vec::with_capacity(expected_nodes);
        let nothing = Span::default();
        entries.push(Entry {
            name: nothing,
            prefix_length: 0,
            code: NameCode::default(),
            kind: Content::Group,
            members: MemberCodes::default(),
            content: nothing,
            parent: 0,
            next: 0,
        });
        let (codes, repeated, secrets, made) = Default::default();
        let tree = Tree {
            text: text.into(),
            names: names.map(Cow::from),
            entries,
            codes,
            repeated,
            secrets,
            made,
            decode,
        };
        Self { tree, innermost: 0, depth: 0 }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The name of the innermost open node, with its prefix.
    pub fn innermost(&self) -> Option<Range<usize>> {
        let Entry { name, prefix_length, .. } = &self.tree.entries[self.innermost as usize];
        (self.depth > 0).then(|| name.start as usize - usize::from(*prefix_length)..name.end as usize)
    }

    /// For a syntax whose names do not stand in its text as they are.
    pub fn add_name(&mut self, name: &str) -> Range<usize> {
        self.write_name(|names| names.push_str(name))
    }

    /// Likewise for a name that `write` appends.
    #[inline]
    pub fn write_name(&mut self, write: impl FnOnce(&mut String)) -> Range<usize> {
        let names = self.tree.names.get_or_insert_default().to_mut();
        let start = names.len();
        write(names);
        start..names.len()
    }

    /// What is added next lies in this node, until it is closed.
    pub fn open(&mut self, name: Range<usize>, kind: Content, content_start: usize) {
        self.add(name, kind, content_start..content_start);
        self.innermost = self.tree.entries.len() as u32 - 1;
        self.depth += 1;
    }

    /// A node without members.
    #[inline]
    pub fn add(&mut self, name: Range<usize>, kind: Content, content: Range<usize>) {
        let (bytes, prefix_length) = match &self.tree.names {
            Some(names) => (&names.as_bytes()[name.clone()], 0),
            None => {
                let bytes = &self.tree.text.as_bytes()[name.clone()];
                let colon = bytes.iter().position(|&byte| byte == b':');
                (bytes, colon.and_then(|colon| u16::try_from(colon + 1).ok()).unwrap_or(0))
            }
        };
        let code = NameCode::of(&bytes[prefix_length.into()..]);
        self.tree.codes.insert(code);
        let siblings = &mut self.tree.entries[self.innermost as usize].members;
        if siblings.may_have(code) {
            self.tree.repeated.insert(code);
        }
        siblings.insert(code);
        let name = (name.start + usize::from(prefix_length)..name.end).into();
        let (parent, next) = (self.innermost, self.tree.entries.len() as u32 + 1);
        self.tree.entries.push(Entry {
            name,
            prefix_length,
            code,
            kind,
            members: MemberCodes::default(),
            content: content.into(),
            parent,
            next,
        });
    }

    pub fn add_made(&mut self, name: Range<usize>, written: Range<usize>, text: String) {
        self.tree.made.push((self.tree.entries.len() as u32, text));
        self.add(name, Content::Made, written);
    }

    /// The name of the node that was added last, without its prefix.
    pub fn last_name(&self) -> &[u8] {
        let name = self.tree.entries.last().map(|last| last.name).unwrap_or_default();
        &self.tree.names().as_bytes()[name.range()]
    }

    pub fn make_last_secret(&mut self) {
        self.tree.secrets.push(self.tree.entries.len() as u32 - 1);
    }

    pub fn close(&mut self, content_end: usize) {
        let next = self.tree.entries.len() as u32;
        let node = &mut self.tree.entries[self.innermost as usize];
        node.content.end = content_end as u32;
        node.next = next;
        self.innermost = node.parent;
        self.depth -= 1;
    }

    pub fn finish(mut self) -> Tree<'a> {
        self.tree.entries[0].next = self.tree.entries.len() as u32;
        self.tree
    }
}
