//! A sender's document that can be kept and asked by paths, for an answer to echo what it says.

use std::sync::Arc;

use super::mapping::{Path, Walker};
use super::syntax::Syntax;
use super::text::Text;
use super::tree::{Node, Tree};
use super::{Reader, encoding, json, salvage, xml};
use crate::order::Order;
use crate::order::check::finding::{Part, Span};

/// An element or an attribute.
#[derive(Clone)]
pub(crate) struct Element {
    tree: Arc<Tree<'static>>,
    position: u32,
    syntax: Syntax,
}

/// An order or a change, with where it and each of its lines stand.
pub(crate) struct Located {
    pub order: Order,
    pub element: Element,
    pub lines: Vec<Element>,
}

impl Element {
    /// `None` unless the bytes are sound XML or JSON.
    pub fn root_of(reader: &Reader, bytes: &[u8]) -> Option<Self> {
        match reader.text_of(bytes) {
            Text { text, syntax: Syntax::Json, .. } => {
                json::parse(&text).ok().map(|tree| Self::root(tree, Syntax::Json))
            }
            Text { text, .. } => Self::of_text(&text),
        }
    }

    /// Of as much as comes before the first fault, or before the bytes end.
    pub fn root_of_start(reader: &Reader, bytes: &[u8]) -> Option<Self> {
        let text = encoding::decode(bytes, reader.encoding).text;
        match xml::parse(&text) {
            Ok(tree) => Some(Self::root(tree, Syntax::Xml)),
            Err(flaw) => Self::of_text(&salvage::closed(text.get(..flaw.start()?)?)),
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        xml::parse(text).ok().map(|tree| Self::root(tree, Syntax::Xml))
    }

    fn root(tree: Tree, syntax: Syntax) -> Self {
        Self { syntax, position: tree.root().position(), tree: Arc::new(tree.into_owned()) }
    }

    /// The orders and changes of the document that this is the root of.
    pub fn orders(&self, reader: &Reader) -> Vec<Located> {
        let document = Reader { reads_changes: true, is_partial: true, ..reader.clone() }
            .read_tree(&self.tree, self.syntax);
        let at = |span: Span| self.beside(self.tree.named_at(span));
        let locate = |(index, order): (usize, Order)| Located {
            element: at(document.places.of_order(index)),
            lines: (0..order.details.len())
                .map(|line| at(document.places.of_part(index, Part::Line(line))))
                .collect(),
            order,
        };
        document.orders.into_iter().enumerate().map(locate).collect()
    }

    fn node(&self) -> Node<'_> {
        self.tree.at(self.position)
    }

    fn beside(&self, node: Node) -> Self {
        Self { position: node.position(), ..self.clone() }
    }

    pub fn name(&self) -> &str {
        self.node().name()
    }

    /// The first text that `path` selects, if that is not empty. A secret has none.
    pub fn text_at(&self, path: &str) -> Result<Option<String>, String> {
        let path: Path = path.parse()?;
        let walker = Walker::for_text_of(self.tree.text_len());
        let text = walker.first(&path, self.node()).map(|node| walker.value(&path, node).text.into_owned());
        Ok(text.filter(|text| !text.is_empty()))
    }

    pub fn all_at(&self, path: &str) -> Result<Vec<Self>, String> {
        let nodes = Walker::for_text_of(self.tree.text_len()).all(&path.parse()?, self.node());
        Ok(nodes.into_iter().map(|node| self.beside(node)).collect())
    }

    /// For a path of our own.
    pub fn has(&self, path: &str) -> bool {
        !self.all_at(path).expect("our own paths are tested").is_empty()
    }

    /// In a cXML document, the secrets of whoever made the connection.
    pub fn senders_secrets(&self) -> Vec<String> {
        let secrets = self.all_at("/cXML/Header/Sender/Credential/SharedSecret").unwrap_or_default();
        secrets.iter().map(|secret| secret.node().text().into_owned()).collect()
    }
}

/// The first thing that keeps `text` from being well-formed XML, and its offset.
pub(crate) fn fault_of_xml(text: &str) -> Option<(String, usize)> {
    xml::parse(text).err().map(|flaw| (flaw.finding().message.clone(), flaw.start().unwrap_or(text.len())))
}
