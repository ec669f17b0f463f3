//! What a reading did: where each field came from, and what it left unread.

use std::collections::{BTreeMap, HashSet};

use serde::Serialize;

use super::tree::{Node, Tree};
use super::value::{Scope, Value};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Explanation {
    pub fields: Vec<ExplainedField>,
    pub unread: Vec<UnreadPath>,
    /// The positions of the nodes whose text was taken.
    #[serde(skip)]
    read: HashSet<u32>,
    /// The index of each path among the unread ones.
    #[serde(skip)]
    by_path: BTreeMap<String, usize>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ExplainedField {
    /// Orders and lines count from 1.
    pub order: usize,
    pub line: Option<usize>,
    pub field: String,
    /// The path that gave the value, or all that were tried.
    pub path: String,
    pub value: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct UnreadPath {
    pub path: String,
    pub count: usize,
    /// The first of them.
    pub value: String,
}

impl Explanation {
    pub(super) fn note_found(&mut self, order: usize, scope: &Scope, value: &Value) {
        let path = value.path.map_or_else(|| path_to(value.node), String::from);
        self.add(order, scope, path, Some(value.text.to_string()));
        if value.path.is_none() {
            self.note_read(value.node, true);
        }
    }

    pub(super) fn note_absent(&mut self, order: usize, scope: &Scope, tried: String) {
        self.add(order, scope, tried, None);
    }

    fn add(&mut self, order: usize, scope: &Scope, path: String, value: Option<String>) {
        let line = scope.line.map(|index| index + 1);
        self.fields.push(ExplainedField { order: order + 1, line, field: scope.name(), path, value });
    }

    pub(super) fn note_read(&mut self, node: Node, with_descendants: bool) {
        self.read.insert(node.position());
        self.read.extend(node.descendants().filter(|_| with_descendants).map(Node::position));
    }

    /// Lists each path that leads to text which was not taken.
    pub(super) fn list_unread(&mut self, tree: &Tree) {
        let mut unread = Vec::new();
        self.collect_unread(tree.root(), &mut unread);
        // A file may be read as several trees.
        self.read.clear();
        for node in unread {
            let path = path_to(node);
            let index = *self.by_path.entry(path.clone()).or_insert(self.unread.len());
            match self.unread.get_mut(index) {
                Some(known) => known.count += 1,
                None => self.unread.push(UnreadPath { path, count: 1, value: node.own_text().into_owned() }),
            }
        }
    }

    fn collect_unread<'a>(&self, node: Node<'a>, unread: &mut Vec<Node<'a>>) {
        if node.is_secret() || matches!(node.prefix(), Some("xml" | "xsi")) {
            return;
        }
        if !self.read.contains(&node.position()) && !node.own_text().is_empty() {
            unread.push(node);
        }
        for member in node.members() {
            self.collect_unread(member, unread);
        }
    }
}

fn path_to(node: Node) -> String {
    match node.parent() {
        Some(parent) => {
            format!("{}/{}{}", path_to(parent), if node.is_attribute() { "@" } else { "" }, node.name())
        }
        None => String::new(),
    }
}
