//! A mapping once it is parsed.

use super::path::Path;
use crate::base::say::Wording;
use crate::document::shorthand::Shorthand;
use crate::document::syntax::Syntax;
use crate::document::table::layout::Layout;
use crate::order::change::Means;
use crate::order::check::aside::Aside;
use crate::order::check::finding::Part;
use crate::order::schema::record::Schema;

#[derive(Clone)]
pub struct Mapping {
    pub name: String,
    pub reads: Syntax,
    /// Empty unless it reads tables.
    pub layout: Layout,
    /// Whether the operator wrote it, and so will want errors to name its paths.
    pub is_own: bool,
    pub(super) has_own_syntax: bool,
    /// Whether an order's stated totals mean the same for all senders, and so can be checked.
    pub has_sure_totals: bool,
    /// Whether `test` marks a test, and not a real order that asks to be looked at.
    pub has_tests: bool,
    pub(super) orders: Vec<Path>,
    pub(super) refusals: Vec<NoOrderSign>,
    pub(super) changes: Vec<ChangeMap>,
    pub(super) statuses: Vec<StatusMap>,
    pub(super) header: RecordMap,
    /// The currencies of the order's amounts, each of which should be the order's.
    pub(super) currencies: Vec<Path>,
    pub(super) buyers_address: Option<RecordMap>,
    pub(super) line: LineMap,
}

/// One kind of document that changes or cancels an order. Its contents are found as an order's are.
#[derive(Clone)]
pub(super) struct ChangeMap {
    pub at: Vec<Path>,
    pub means: Means,
    /// The id of the order to be changed, if that is not where an order has its id.
    pub order_id: Ways,
    /// Whether the document's own id is one by which later changes may refer to the order.
    pub renames: bool,
    pub sequence: Ways,
    /// Each selects something in a line of that status.
    pub added: Vec<Path>,
    pub removed: Vec<Path>,
    pub kept: Vec<Path>,
    /// Why a person must always decide.
    pub ask: Option<Wording>,
    /// The names in the mapping's paths for which this document has others.
    pub names: Vec<(String, String)>,
    /// The mapping with those other names.
    pub renamed: Option<Box<Mapping>>,
}

/// A value by which an order is held or skipped. A word that ends in `*` stands for all that start so.
#[derive(Clone)]
pub(super) struct StatusMap {
    pub value: Ways,
    /// Whether each line has the value.
    pub is_of_lines: bool,
    /// If there are any, a value that is in no list holds the order.
    pub open: Vec<String>,
    pub hold: Vec<String>,
    pub skip: Vec<String>,
    /// These skip it only if every line has one.
    pub skip_if_all: Vec<String>,
    /// What to tell people in place of the value and its path.
    pub is: Option<Wording>,
}

/// A sign that a document is no new order.
#[derive(Clone)]
pub(super) struct NoOrderSign {
    pub when: Path,
    /// What it is instead. `{value}` stands for what `when` found.
    pub is: Wording,
}

#[derive(Clone)]
pub(super) struct LineMap {
    pub fields: RecordMap,
    pub currencies: Vec<Path>,
    /// The unit that the price is for, which should be the quantity's.
    pub price_unit: Ways,
    /// The id of the line that this is a part of, where sets are written flat.
    pub parent: Ways,
    /// Where the parts of a set lie within its line. They are read as lines are.
    pub parts: Vec<Path>,
    pub split: Option<SplitMap>,
}

/// The deliveries between which a line is shared out.
#[derive(Clone)]
pub(super) struct SplitMap {
    /// Of a line's fields, those that each delivery has for itself.
    pub fields: RecordMap,
    pub quantity: Ways,
    /// Selects something in a delivery that is only forecast.
    pub forecast: Vec<Path>,
}

/// Where the fields of one record are.
#[derive(Clone)]
pub(super) struct RecordMap {
    pub schema: &'static Schema,
    /// The paths to try for the record. With none, its fields' paths start where those round it do.
    pub at: Vec<Path>,
    /// By the index of the field, in rising order.
    pub fields: Vec<(usize, FieldMap)>,
    pub shorthand: Option<(Shorthand, Ways)>,
}

#[derive(Clone)]
pub(super) enum FieldMap {
    Single(Ways),
    /// A flag that is set if any path selects anything.
    Sign(Vec<Path>),
    /// Every value of each.
    Texts(Vec<Ways>),
    Extra {
        named: Vec<(String, Ways)>,
        properties: Vec<Property>,
    },
    Record(RecordMap),
    /// A record for each node that each selects.
    Records(Vec<RecordMap>),
}

/// Values whose names are in the document too.
#[derive(Clone)]
pub(super) struct Property {
    pub at: Vec<Path>,
    pub name: Ways,
    pub value: Ways,
}

/// Ways to get a value. The first that gives one counts.
pub(super) type Ways = Vec<Way>;

#[derive(Clone)]
pub(super) struct Way {
    pub origin: Origin,
    /// The origin as the mapping has it.
    pub written: String,
    pub date_pattern: Option<String>,
    /// The value ends where this first stands in it.
    pub before: Option<String>,
    /// It starts after this first stands in it.
    pub after: Option<String>,
    /// It does not start with this.
    pub without: Option<String>,
    /// Whether it may hold entities of HTML.
    pub is_html: bool,
    /// What each code stands for. If there are any, a value that is none of them is empty.
    pub codes: Vec<(String, String)>,
    pub divide_by: Ways,
    pub multiply_by: Ways,
    /// Turns a number's sign, or a flag into its opposite.
    pub negates: bool,
}

#[derive(Clone)]
pub(super) enum Origin {
    Path(Path),
    Constant(String),
    Join { parts: Vec<Ways>, with: String },
}

pub(super) fn ways_in_words(ways: &Ways) -> String {
    ways.iter().map(|way| way.written.as_str()).collect::<Vec<_>>().join(" or ")
}

pub(super) fn paths_in_words(paths: &[Path]) -> String {
    paths.iter().map(|path| path.written.as_str()).collect::<Vec<_>>().join(" or ")
}

impl Mapping {
    pub fn orders_in_words(&self) -> String {
        format!("{} in \"{}\"", paths_in_words(&self.orders), self.name)
    }

    /// Says where the mapping looks for a part that a rule has faulted.
    pub fn whereabouts_of(&self, part: Part) -> Option<Aside> {
        let line = &self.line.fields;
        let paths = match part {
            Part::Id => self.header.paths_for(&["id"]),
            Part::Date => self.header.paths_for(&["order_date"]),
            Part::Customer => self.header.paths_for(&["customer_name"]),
            Part::ShipAddress => self.header.paths_for(&["ship_address", "ship_to"]),
            Part::Lines => paths_in_words(&line.at),
            Part::Line(_) => line.paths_for(&["item_name", "sku"]),
            Part::Quantity(_) => line.paths_for(&["quantity"]),
            Part::UnitPrice(_) => line.paths_for(&["unit_price"]),
            Part::Total | Part::LineTotal(_) => return None,
        };
        let mapping = self.name.clone();
        Some(if paths.is_empty() {
            Aside::NoPathFor { mapping }
        } else {
            Aside::LookedForAt { mapping, paths }
        })
    }
}

impl RecordMap {
    fn paths_for(&self, names: &[&str]) -> String {
        let of_names =
            self.fields.iter().filter(|(index, _)| names.contains(&self.schema.fields[*index].name));
        let in_words = of_names.filter_map(|(_, map)| match map {
            FieldMap::Single(ways) => Some(ways_in_words(ways)),
            FieldMap::Record(map) => Some(paths_in_words(&map.at)),
            _ => None,
        });
        in_words.collect::<Vec<_>>().join(" or ")
    }

    /// Of a field that has one value.
    pub fn ways_of(&self, name: &str) -> Option<&Ways> {
        self.fields.iter().find_map(|(index, map)| match map {
            FieldMap::Single(ways) if self.schema.fields[*index].name == name => Some(ways),
            _ => None,
        })
    }

    /// Keeps the fields in their order.
    pub fn insert(&mut self, index: usize, map: FieldMap) {
        if !self.has(index) {
            self.fields.insert(self.fields.partition_point(|(earlier, _)| *earlier < index), (index, map));
        }
    }

    pub fn has(&self, index: usize) -> bool {
        self.fields.iter().any(|(mapped, _)| *mapped == index)
    }
}
