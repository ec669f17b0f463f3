//! Segments to a tree. A loop has no end mark, so a table says which segments belong to the one before.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use serde::Deserialize;

use super::numbers;
use super::secrets;
use super::segments::{Field, Segment};
use crate::document::syntax::Syntax;
use crate::document::tree::{self, Content, Tree, TreeBuilder};

/// A segment's tag as a number, since each is compared with several.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "String")]
struct Tag(u32);

impl Tag {
    /// No tag has more than three letters.
    fn of(text: &str) -> Self {
        Self(text.bytes().fold(0, |tag, byte| tag << 8 | u32::from(byte)))
    }
}

impl From<String> for Tag {
    fn from(text: String) -> Self {
        Self::of(&text)
    }
}

/// What one kind of segment has inside it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Shape {
    holds: Vec<Tag>,
    holds_all_but: Vec<Tag>,
    ids_from: Option<usize>,
    stores_from: Option<usize>,
}

impl Shape {
    fn holds(&self, tag: Tag) -> bool {
        if self.holds_all_but.is_empty() {
            self.holds.contains(&tag)
        } else {
            !self.holds_all_but.contains(&tag)
        }
    }
}

type Shapes = HashMap<Tag, Shape, foldhash::fast::RandomState>;

fn shapes(syntax: Syntax) -> &'static Shapes {
    static ALL: LazyLock<HashMap<String, Shapes>> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../config/edi-loops.toml")).expect("it is tested")
    });
    &ALL[syntax.name()]
}

/// The root has the syntax's name. `segments` lie in `text`, which is unfolded.
pub fn tree<'t>(text: &'t str, syntax: Syntax, segments: &[Segment<'t>]) -> Tree<'t> {
    let shapes = shapes(syntax);
    let tree = TreeBuilder::new(text, Some(""), segments.len() * 6, |raw, _| tree::plain(raw));
    let mut builder = Builder { tree, fields: Vec::new() };
    let mut end = segments.first().map_or(0, |first| first.start);
    builder.open(syntax.name(), end);
    let mut open: Vec<Option<&Shape>> = Vec::new();
    for segment in segments {
        let tag = Tag::of(segment.tag());
        while open.pop_if(|shape| !shape.is_some_and(|shape| shape.holds(tag))).is_some() {
            builder.tree.close(end);
        }
        let shape = shapes.get(&tag);
        builder.open(segment.tag(), segment.start);
        builder.add_fields(segment, shape);
        open.push(shape);
        end = segment.at().end;
    }
    while builder.tree.depth() > 0 {
        builder.tree.close(end);
    }
    builder.tree.finish()
}

struct Builder<'t> {
    tree: TreeBuilder<'t>,
    /// It is kept only for its memory.
    fields: Vec<Field>,
}

impl Builder<'_> {
    fn open(&mut self, name: &str, start: usize) {
        let name = self.tree.add_name(name);
        self.tree.open(name, Content::Group, start);
    }

    fn add_fields(&mut self, segment: &Segment, shape: Option<&Shape>) {
        let mut all = std::mem::take(&mut self.fields);
        all.clear();
        let tag = segment.tag();
        all.extend(segment.fields().filter(|field| !secrets::is_secret(tag, field.element)));
        let listed_from = shape.and_then(|shape| shape.ids_from.or(shape.stores_from));
        let mut rest = &all[..];
        while let [field, later @ ..] = rest {
            let place_in_list = listed_from.and_then(|from| field.element.checked_sub(from));
            let partner = later.first().filter(|next| match segment.separators.syntax {
                Syntax::X12 => {
                    place_in_list.is_some_and(|place| place % 2 == 0) && next.element == field.element + 1
                }
                _ => {
                    place_in_list.is_some()
                        && (next.element, field.component, next.component) == (field.element, 1, 2)
                }
            });
            match partner {
                Some(next) if shape.is_some_and(|shape| shape.stores_from.is_some()) => {
                    self.add_store(segment, field, next)
                }
                Some(next) => self.add_id(segment, field, next),
                None => self.add_by_place(segment, field, later.first()),
            }
            rest = &later[usize::from(partner.is_some())..];
        }
        self.fields = all;
    }

    /// X12 has the qualifier first, and EDIFACT the number.
    fn add_id(&mut self, segment: &Segment, first: &Field, second: &Field) {
        let (qualifier, number) =
            if segment.separators.syntax == Syntax::X12 { (first, second) } else { (second, first) };
        self.open("id", first.at.start);
        let name = self.tree.add_name(segment.text_of(qualifier).trim());
        self.add(name, segment, number);
        self.tree.close(second.at.end);
    }

    fn add_store(&mut self, segment: &Segment, code: &Field, quantity: &Field) {
        self.open("store", code.at.start);
        for (name, field) in [("code", code), ("quantity", quantity)] {
            let name = self.tree.add_name(name);
            self.add(name, segment, field);
        }
        self.tree.close(quantity.at.end);
    }

    fn add_by_place(&mut self, segment: &Segment, field: &Field, next: Option<&Field>) {
        let name = self.tree.write_name(|name| write_name(name, segment.tag(), field));
        self.add(name, segment, field);
        match (segment.separators.syntax, segment.tag(), field.element, field.component) {
            (Syntax::Edifact, "DTM", 1, 2) => {
                let (text, form) =
                    (segment.text_of(field), next.map(|form| segment.text_of(form)).unwrap_or_default());
                let (first, last) =
                    numbers::days(&text, &form).unwrap_or_else(|| (text.to_string(), text.to_string()));
                self.add_made("first", field, first);
                self.add_made("last", field, last);
            }
            (Syntax::Edifact, "IMD", 3, 4) => self.add_made("text", field, whole_text(segment, field, next)),
            _ => {}
        }
    }

    fn add_made(&mut self, name: &str, field: &Field, text: String) {
        let name = self.tree.add_name(name);
        self.tree.add_made(name, field.at.clone(), text);
    }

    fn add(&mut self, name: Range<usize>, segment: &Segment, field: &Field) {
        let text = segment.text_of(field);
        let made = match segment.separators.syntax {
            Syntax::X12 => numbers::of_x12(segment.tag(), field.element, &text),
            _ => numbers::of_edifact(segment.tag(), &text),
        };
        match made.or_else(|| field.is_released.then(|| text.into_owned())) {
            Some(made) => self.tree.add_made(name, field.at.clone(), made),
            None => self.tree.add(name, Content::Typed, field.at.clone()),
        }
    }
}

/// As in `BEG03`, or `NAD04.2` for a later component.
pub fn write_name(name: &mut String, tag: &str, Field { element, component, .. }: &Field) {
    name.push_str(tag);
    if *element < 10 {
        name.push('0');
    }
    push_number(name, *element);
    if *component > 1 {
        name.push('.');
        push_number(name, *component);
    }
}

/// Formatting would take a tenth of a message's time.
fn push_number(text: &mut String, number: usize) {
    if number >= 10 {
        push_number(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// A description is cut after 35 characters, even in a word, and goes on in the next component.
fn whole_text(segment: &Segment, field: &Field, next: Option<&Field>) -> String {
    const FULL: usize = 35;
    let first = segment.text_of(field);
    let second =
        next.filter(|next| (next.element, next.component) == (3, 5)).map(|next| segment.text_of(next));
    let joint = if first.chars().count() == FULL { "" } else { " " };
    format!("{first}{joint}{}", second.unwrap_or_default())
}
