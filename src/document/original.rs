//! A sender's document that can be kept and asked by paths, for an answer to echo what it says.

use std::sync::{Arc, OnceLock};

use super::mapping::{Path, Walker};
use super::syntax::Syntax;
use super::text::Text;
use super::tree::{Node, Tree};
use super::{Reader, Separators, edi, json, salvage, xml};
use crate::order::Order;
use crate::order::check::finding::{Part, Span};

/// An element or an attribute.
#[derive(Clone)]
pub(crate) struct Element {
    tree: Arc<Tree<'static>>,
    position: u32,
    syntax: Syntax,
    /// Of all but the first line.
    line_starts: Arc<OnceLock<Vec<u32>>>,
}

/// An order or a change, with where it and each of its lines stand.
pub(crate) struct Located {
    pub order: Order,
    pub element: Element,
    pub lines: Vec<Element>,
}

impl Element {
    /// `None` unless the bytes are sound XML or JSON, or EDI. Of that it has only the headers and trailers.
    pub fn root_of(reader: &Reader, bytes: &[u8]) -> Option<Self> {
        match reader.text_of(bytes) {
            Text { text, syntax: Syntax::Json, .. } => {
                json::parse(&text).ok().map(|tree| Self::root(tree, Syntax::Json))
            }
            Text { text, syntax, .. } if syntax.is_edi() => Some(Self::of_envelopes(&text, syntax)),
            Text { text, .. } => Self::of_text(&text),
        }
    }

    /// Of as much as comes before the first fault, or before the bytes end.
    pub fn root_of_start(reader: &Reader, bytes: &[u8]) -> Option<Self> {
        let Text { text, syntax, .. } = reader.text_of(bytes);
        if syntax.is_edi() {
            return Some(Self::of_envelopes(&text, syntax));
        }
        match xml::parse(&text) {
            Ok(tree) => Some(Self::root(tree, Syntax::Xml)),
            Err(flaw) => Self::of_text(&salvage::closed(text.get(..flaw.start()?)?)),
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        xml::parse(text).ok().map(|tree| Self::root(tree, Syntax::Xml))
    }

    fn of_envelopes(text: &str, syntax: Syntax) -> Self {
        Self::root(edi::loops::tree(text, syntax, &edi::envelope::outline(text, syntax)), syntax)
    }

    /// The root of each message, with the headers of its envelope.
    fn messages(&self) -> Vec<Self> {
        let mut roots = Vec::new();
        let _ = edi::envelope::for_each_message(self.tree.text(), self.syntax, |message| {
            let text = message.alone();
            let all: Vec<_> =
                edi::segments::segments(&text).flatten().filter(|segment| segment.tag() != "UNA").collect();
            roots.push(Self::root(edi::loops::tree(&text, self.syntax, &all), self.syntax));
        });
        roots
    }

    /// Those of its first interchange, if it is EDI.
    pub fn separators(&self) -> Option<Separators> {
        let first = edi::segments::segments(self.tree.text()).next().filter(|_| self.syntax.is_edi())?;
        Some(first.ok()?.separators)
    }

    /// The first and the last line of the text that it takes up.
    pub fn lines(&self) -> (u32, u32) {
        let starts = self.line_starts.get_or_init(|| {
            memchr::memchr_iter(b'\n', self.tree.text().as_bytes()).map(|at| at as u32 + 1).collect()
        });
        let Span { start, end } = self.node().value_span();
        let line = |at: u32| starts.partition_point(|&start| start <= at) as u32 + 1;
        (line(start), line(end))
    }

    fn root(tree: Tree, syntax: Syntax) -> Self {
        Self {
            syntax,
            line_starts: Arc::default(),
            position: tree.root().position(),
            tree: Arc::new(tree.into_owned()),
        }
    }

    /// The orders and changes of the document that this is the root of.
    pub fn orders(&self, reader: &Reader) -> Vec<Located> {
        let reader = Reader { reads_changes: true, is_partial: true, ..reader.clone() };
        let roots = if self.syntax.is_edi() { self.messages() } else { vec![self.clone()] };
        roots.iter().flat_map(|root| root.own_orders(&reader)).collect()
    }

    fn own_orders(&self, reader: &Reader) -> Vec<Located> {
        let document = reader.read_tree(&self.tree, self.syntax);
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
        let walker = Walker::for_text_of(self.tree.text().len());
        let text = walker.first(&path, self.node()).map(|node| walker.value(&path, node).text.into_owned());
        Ok(text.filter(|text| !text.is_empty()))
    }

    pub fn all_at(&self, path: &str) -> Result<Vec<Self>, String> {
        let nodes = Walker::for_text_of(self.tree.text().len()).all(&path.parse()?, self.node());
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
