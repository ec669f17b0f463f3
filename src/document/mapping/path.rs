//! Paths into a document, a small part of XPath, and how they are followed.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};

use crate::document::name::{NameCodes, WantedName};
use crate::document::tree::Node;
use crate::document::value::Value;

#[derive(Clone, Debug)]
pub struct Path {
    pub start: Start,
    pub steps: Vec<Step>,
    /// The names of its steps, which a document must all have. Those in predicates need not be there.
    pub names: NameCodes,
    pub gives: Gives,
    /// As the mapping has it, and where in the mapping that is. A path within another has neither.
    pub written: String,
    pub offset: usize,
}

impl Path {
    /// Whether a glance shows that it selects nothing, as most paths do in any one document.
    #[inline]
    pub fn is_ruled_out(&self, from: Node) -> bool {
        (self.start == Start::Here && self.steps.first().is_some_and(|step| step.rules_out(from)))
            || !from.document_may_have(&self.names)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    Here,
    Document,
    /// The order, line or address that is being read, even from inside a predicate.
    Current,
}

/// What is taken from the nodes that a path ends at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    Text,
    OwnText,
    Name,
    Namespace,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub axis: Axis,
    /// `None` matches any name.
    pub name: Option<WantedName>,
    pub predicates: Vec<Predicate>,
    /// Which one of the matches is kept, from 1.
    pub position: Option<usize>,
}

impl Step {
    /// Whether it is sure to select nothing.
    #[inline]
    fn rules_out(&self, from: Node) -> bool {
        matches!(self.axis, Axis::Child | Axis::Attribute)
            && self.name.as_ref().is_some_and(|name| !from.may_have_member(name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    Child,
    Descendant,
    Attribute,
    Parent,
    Itself,
}

/// Values are held, and compared, in lower case.
#[derive(Clone, Debug)]
pub enum Predicate {
    Exists(Path),
    Compare { left: Path, right: Operand, equal: bool },
    Contains(Path, String),
    StartsWith(Path, String),
    Not(Box<Predicate>),
    All(Vec<Predicate>),
    Any(Vec<Predicate>),
}

#[derive(Clone, Debug)]
pub enum Operand {
    Literals(Vec<String>),
    Path(Path),
}

/// Follows paths within a budget, so that no pairing of document and mapping takes quadratic time
/// or memory. Once the budget is spent, every path selects nothing.
pub struct Walker {
    budget: Cell<usize>,
}

type Each<'v, 'a> = &'v mut dyn FnMut(Node<'a>) -> ControlFlow<()>;

impl Walker {
    pub fn for_text_of(length: usize) -> Self {
        Self { budget: Cell::new(length.saturating_add(1 << 20).saturating_mul(64)) }
    }

    pub fn is_spent(&self) -> bool {
        self.budget.get() == 0
    }

    /// Takes `work` from the budget, and says whether any is left.
    pub fn spend(&self, work: usize) -> bool {
        self.budget.set(self.budget.get().saturating_sub(work));
        !self.is_spent()
    }

    pub fn first<'a>(&self, path: &Path, from: Node<'a>) -> Option<Node<'a>> {
        let mut first = None;
        let _ = self.follow(path, from, from, &mut |node| {
            first = Some(node);
            Break(())
        });
        first
    }

    /// Every node that `path` selects, once, in document order.
    pub fn all<'a>(&self, path: &Path, from: Node<'a>) -> Vec<Node<'a>> {
        let mut all = Vec::new();
        let _ = self.follow(path, from, from, &mut |node| {
            all.push(node);
            if self.spend(8) { Continue(()) } else { Break(()) }
        });
        if all.len() > 1 {
            all.sort_by_key(|node| node.position());
            all.dedup_by_key(|node| node.position());
        }
        all
    }

    /// The first that is not empty. Only steps to descendants can find nodes out of their order.
    pub fn first_value<'a>(&self, path: &'a Path, from: Node<'a>) -> Option<Value<'a>> {
        let is_in_order = path.steps.iter().all(|step| step.axis != Axis::Descendant);
        let mut first: Option<Value> = None;
        let _ = self.follow(path, from, from, &mut |node| {
            let value = self.value(path, node);
            if !value.text.is_empty()
                && first.as_ref().is_none_or(|first| node.position() < first.node.position())
            {
                first = Some(value);
            }
            if first.is_some() && is_in_order { Break(()) } else { Continue(()) }
        });
        first
    }

    /// What `path` gives for a node that it selected.
    pub fn value<'a>(&self, path: &'a Path, node: Node<'a>) -> Value<'a> {
        let (text, span) = match path.gives {
            Gives::Name => (Cow::Borrowed(node.name()), node.name_span()),
            Gives::Namespace => (node.namespace().map(Node::text).unwrap_or_default(), node.name_span()),
            _ if !self.spend(node.raw().len()) || node.has_secret() => (Cow::Borrowed(""), node.name_span()),
            Gives::Text => return Value { path: Some(&path.written), ..Value::of(node) },
            Gives::OwnText => (node.own_text(), node.value_span()),
        };
        Value { text, span, node, path: Some(&path.written) }
    }

    fn follow<'a>(
        &self,
        path: &Path,
        here: Node<'a>,
        current: Node<'a>,
        each: Each<'_, 'a>,
    ) -> ControlFlow<()> {
        if path.is_ruled_out(here) {
            return Continue(());
        }
        let start = match path.start {
            Start::Here => here,
            Start::Document => here.document(),
            Start::Current => current,
        };
        self.descend(&path.steps, start, current, each)
    }

    #[inline(always)]
    fn descend<'a>(
        &self,
        steps: &[Step],
        from: Node<'a>,
        current: Node<'a>,
        each: Each<'_, 'a>,
    ) -> ControlFlow<()> {
        let Some(step) = steps.first() else { return each(from) };
        if step.rules_out(from) {
            return Continue(());
        }
        match step.axis {
            Axis::Child if step.name.is_some() => self.step_to_named(from, steps, current, each),
            Axis::Child => self.step_to(from.children(), steps, current, each),
            Axis::Descendant => self.step_to(from.descendants(), steps, current, each),
            Axis::Attribute => self.step_to(from.attributes(), steps, current, each),
            Axis::Parent => self.step_to(from.parent().into_iter(), steps, current, each),
            Axis::Itself => self.step_to(std::iter::once(from), steps, current, each),
        }
    }

    /// As [`Self::step_to`] for children of a name, which is by far the most common step.
    fn step_to_named<'a>(
        &self,
        from: Node<'a>,
        steps: &[Step],
        current: Node<'a>,
        each: Each<'_, 'a>,
    ) -> ControlFlow<()> {
        let [step @ Step { name: Some(name), .. }, later @ ..] = steps else { return Continue(()) };
        let (mut earlier, mut matches) = (None, 0);
        loop {
            let (child, looked_at) = from.next_child(name, earlier);
            let (true, Some(child)) = (self.spend(looked_at), child) else { return Continue(()) };
            earlier = Some(child);
            if step.predicates.iter().all(|predicate| self.holds(predicate, child, current)) {
                matches += 1;
                match step.position {
                    Some(wanted) if wanted == matches => return self.descend(later, child, current, each),
                    Some(_) => {}
                    None => self.descend(later, child, current, each)?,
                }
            }
            if !from.document_may_repeat(name) {
                return Continue(());
            }
        }
    }

    /// Goes on from each of the `candidates` that the first step selects.
    #[inline(never)]
    fn step_to<'a>(
        &self,
        candidates: impl Iterator<Item = Node<'a>>,
        steps: &[Step],
        current: Node<'a>,
        each: Each<'_, 'a>,
    ) -> ControlFlow<()> {
        let (step, later) = (&steps[0], &steps[1..]);
        let mut matches = 0;
        for node in candidates {
            if !self.spend(1) {
                break;
            }
            if step.name.as_ref().is_none_or(|name| node.is_named(name))
                && step.predicates.iter().all(|predicate| self.holds(predicate, node, current))
            {
                matches += 1;
                match step.position {
                    Some(wanted) if wanted == matches => return self.descend(later, node, current, each),
                    Some(_) => {}
                    None => self.descend(later, node, current, each)?,
                }
            }
        }
        Continue(())
    }

    fn holds<'a>(&self, predicate: &Predicate, here: Node<'a>, current: Node<'a>) -> bool {
        let any_value = |path: &Path, test: &dyn Fn(&str) -> bool| {
            let mut each = |node| {
                if test(&in_lower_case(self.value(path, node).text)) { Break(()) } else { Continue(()) }
            };
            self.follow(path, here, current, &mut each).is_break()
        };
        match predicate {
            Predicate::Exists(path) => self.follow(path, here, current, &mut |_| Break(())).is_break(),
            Predicate::Compare { left, right: Operand::Literals(literals), equal } => {
                let mut each = |node| {
                    let text = self.value(left, node).text;
                    let text = if text.is_ascii() { text } else { in_lower_case(text) };
                    let is_among = literals.iter().any(|literal| literal.eq_ignore_ascii_case(&text));
                    if is_among == *equal { Break(()) } else { Continue(()) }
                };
                self.follow(left, here, current, &mut each).is_break()
            }
            Predicate::Compare { left, right: Operand::Path(right), equal } => {
                any_value(left, &|value| any_value(right, &|other| (other == value) == *equal))
            }
            Predicate::Contains(path, part) => any_value(path, &|value| value.contains(part)),
            Predicate::StartsWith(path, start) => any_value(path, &|value| value.starts_with(start)),
            Predicate::Not(inner) => !self.holds(inner, here, current),
            Predicate::All(parts) => parts.iter().all(|part| self.holds(part, here, current)),
            Predicate::Any(parts) => parts.iter().any(|part| self.holds(part, here, current)),
        }
    }
}

fn in_lower_case(text: Cow<str>) -> Cow<str> {
    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        text
    } else if text.is_ascii() {
        text.to_ascii_lowercase().into()
    } else {
        text.to_lowercase().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::xml::parse;

    #[test]
    fn paths_select_what_they_say() {
        let tree = parse(
            "<r xmlns:n='urn:n' ref='B'><p id='a' role='Buyer'><v>1</v></p><p id='b'><v>2</v><v>3</v></p>\
             <n:q>own<v>4</v></n:q><h><SharedSecret>s</SharedSecret></h></r>",
        )
        .unwrap();
        for (path, wanted) in [
            ("p/v", "1 2 3"),
            ("//v", "1 2 3 4"),
            ("/r/p[2]/v[1]", "2"),
            ("p[@role = 'buyer']/@id", "a"),
            ("p[not(@role)]/@id", "b"),
            ("p[@id = current()/@ref]/v", "2 3"),
            ("p[v = ('3', '9')]/@id", "b"),
            ("p[@id != 'a' and v or @role]/@id", "a b"),
            ("x:q/text()", "own"),
            ("q/namespace()", "urn:n"),
            ("*[starts-with(namespace(), 'urn:')]/name()", "q"),
            ("p/v/../@id", "a b"),
            ("p/v[contains(., '2')]", "2"),
            ("h/SharedSecret", ""),
            ("h", ""),
            ("ref", ""),
        ] {
            let walker = Walker::for_text_of(0);
            let parsed: Path = path.parse().unwrap();
            let nodes = walker.all(&parsed, tree.root());
            let values: Vec<_> = nodes.into_iter().map(|node| walker.value(&parsed, node).text).collect();
            assert_eq!(values.join(" "), wanted, "{path}");
        }
    }
}
