//! What to fetch from the shelves for many orders, and what of one order goes to each address.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;

use super::shipments::rows_of;
use crate::base::text::natural_key;
use crate::order::Order;
use crate::order::life::Plan;
use crate::order::queued::QueuedOrder;
use crate::order::schema::record::Extra;
use crate::order::shipment::Parcel;
use crate::order::shipment::rows::Row;
use crate::order::{Address, OrderDetail};
use crate::settings::Settings;
use crate::store::{self, Store};

/// One article, summed over the orders.
pub struct Pick<'a> {
    /// The first line that asks for it.
    pub line: OrderDetail,
    /// The line that it is a substitute for, or the set that it is a part of.
    pub serves: Option<Serves<'a>>,
    pub bin: Option<&'a String>,
    /// One for each unit that it is asked for in, under that unit's first spelling.
    pub amounts: Vec<(Decimal, Option<String>)>,
    /// How much of it each order takes, and the index of the amount that this is a part of.
    pub shares: Vec<(&'a QueuedOrder, Decimal, usize)>,
}

impl<'a> Pick<'a> {
    fn add(&mut self, queued: &'a QueuedOrder, quantity: Decimal, unit: Option<String>) {
        let index = self
            .amounts
            .iter()
            .position(|(_, known)| is_same_unit(known, &unit))
            .unwrap_or(self.amounts.len());
        if index == self.amounts.len() {
            self.amounts.push((Decimal::ZERO, unit));
        }
        self.amounts[index].0 = self.amounts[index].0.saturating_add(quantity);
        match self.shares.last_mut().filter(|(last, _, of)| (last.seq, *of) == (queued.seq, index)) {
            Some((_, share, _)) => *share = share.saturating_add(quantity),
            None => self.shares.push((queued, quantity, index)),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Serves<'a> {
    InPlaceOf(&'a OrderDetail),
    InSet(&'a OrderDetail),
}

/// Lines are added up only if all of this agrees. A row too many costs a glance, and one too few a wrong parcel.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Article<'a> {
    has_no_bin: bool,
    bin: Option<String>,
    has_no_sku: bool,
    /// As it is sorted, and in lower case.
    sku: Option<(String, String)>,
    /// The name and the description, unless the SKU is enough.
    words: Option<(String, Option<String>)>,
    /// The source and the buyer, if the SKU is the buyer's. Two buyers may have one number for different things.
    buyer: Option<(&'a String, &'a Option<String>, &'a Option<String>)>,
    variant: Option<String>,
    properties: Extra,
}

/// Bins by our SKU in lower case.
pub type Bins = HashMap<String, String>;

/// The shelves are the same for every source, so any source's table may name an item's bin.
pub fn bins(store: &mut Store, settings: &Settings) -> store::Result<Bins> {
    super::tables::refresh_all(store, settings)?;
    let mut bins = Bins::new();
    for (sku, bin) in settings.sources.iter().flat_map(|source| source.reader.lookups.bins()) {
        bins.entry(sku).or_insert(bin);
    }
    Ok(bins)
}

fn is_same_unit(one: &Option<String>, other: &Option<String>) -> bool {
    const PIECE: [&str; 15] = [
        "pc", "pcs", "pce", "piece", "pieces", "pièce", "pièces", "ea", "each", "c62", "h87", "nar", "st",
        "stk", "stück",
    ];
    let plain = |unit: &String| {
        let unit = unit.trim_end_matches('.').to_lowercase();
        if PIECE.contains(&unit.as_str()) { PIECE[0].into() } else { unit }
    };
    one.as_ref().map(plain) == other.as_ref().map(plain)
}

/// Senders who have no number for an item put in words, a dash or a zero.
fn is_a_number(sku: &str) -> bool {
    sku.contains(|c| matches!(c, '1'..='9')) && !sku.contains(char::is_whitespace)
}

impl<'a> Article<'a> {
    fn of(line: &OrderDetail, queued: &'a QueuedOrder, is_buyers: bool, bin: Option<&String>) -> Self {
        let words = || (line.label().to_lowercase(), line.more.description.clone());
        Self {
            has_no_bin: bin.is_none(),
            bin: bin.map(|bin| natural_key(bin)),
            has_no_sku: line.sku.is_none(),
            sku: line.sku.as_ref().map(|sku| (natural_key(sku), sku.to_lowercase())),
            words: (bin.is_none() && !line.sku.as_deref().is_some_and(is_a_number)).then(words),
            buyer: is_buyers.then_some((
                &queued.source,
                &queued.order.customer_id,
                &queued.order.customer_name,
            )),
            variant: line.more.variant.as_deref().map(str::to_lowercase),
            properties: line.more.extra.clone(),
        }
    }
}

/// What lies on the shelves for a row: its item, its substitute, or the parts of its set.
fn on_shelves<'a>(row: &Row<'a>) -> Vec<(OrderDetail, Option<Serves<'a>>)> {
    let quantity = Some(row.promised);
    if row.substitute.is_some() {
        let line = OrderDetail {
            sku: row.substitute.clone(),
            quantity,
            unit: row.line.unit.clone(),
            ..OrderDetail::default()
        };
        return vec![(line, Some(Serves::InPlaceOf(row.line)))];
    }
    let mut parts = row.parts(row.promised);
    if parts.is_empty() {
        return vec![(OrderDetail { quantity, ..row.line.clone() }, None)];
    }
    parts.retain(|part| part.more.parts.is_empty());
    let in_set = |part: OrderDetail| {
        (OrderDetail { quantity: part.quantity.or(quantity), ..part }, Some(Serves::InSet(row.line)))
    };
    parts.into_iter().map(in_set).collect()
}

/// What has been promised, in the order of the bins and then of the SKUs.
pub fn pick_list<'a>(orders: &'a [QueuedOrder], settings: &Settings, bins: &'a Bins) -> Vec<Pick<'a>> {
    let mut picks = BTreeMap::new();
    for queued in orders {
        let (rows, reader) = (rows_of(queued, &settings.plan), settings.reader_of(&queued.source));
        let wanted = rows.iter().filter(|row| !row.promised.is_zero() || row.line.quantity.is_none());
        for (line, serves) in wanted.flat_map(on_shelves) {
            let is_buyers = reader.lookups.has_buyers_sku(&queued.order, &line);
            let bin = line.sku.as_ref().filter(|_| !is_buyers).and_then(|sku| bins.get(&sku.to_lowercase()));
            let (quantity, unit) = (line.quantity.unwrap_or_default(), line.unit.clone());
            let article = Article::of(&line, queued, is_buyers, bin);
            let pick = picks.entry(article).or_insert(Pick {
                line,
                serves,
                bin,
                amounts: Vec::new(),
                shares: Vec::new(),
            });
            pick.add(queued, quantity, unit);
        }
    }
    picks.into_values().collect()
}

/// The rows of one order that go to one address.
pub struct Slip<'a> {
    pub address: Option<&'a String>,
    pub place: Option<&'a Address>,
    pub rows: Vec<Row<'a>>,
}

pub fn slips<'a>(queued: &'a QueuedOrder, plan: &Plan) -> Vec<Slip<'a>> {
    let mut slips: Vec<Slip> = Vec::new();
    let mut index_by_place = BTreeMap::new();
    for row in rows_of(queued, plan) {
        let (address, place) = queued.order.destination_of(row.line);
        // Two people at one address get a parcel each.
        let person = place.and_then(|place| place.more.contact.as_ref()?.name.as_ref());
        let recipient = (address, person, place.and_then(|place| place.more.code.as_ref()));
        let index = *index_by_place.entry(recipient).or_insert(slips.len());
        if index == slips.len() {
            slips.push(Slip { address, place, rows: Vec::new() });
        }
        slips[index].rows.push(row);
    }
    slips
}
/// The address and the code of the one place that all of a parcel's lines go to, or else the order's address.
pub fn place_of_parcel(order: &Order, parcel: &Parcel) -> (Option<String>, Option<String>) {
    let is_inside =
        |id: String| parcel.lines.is_empty() || parcel.lines.iter().any(|packed| packed.line_id == id);
    let inside = order.details.iter().enumerate().filter(|(index, line)| is_inside(line.id_at(*index)));
    let mut places = inside.map(|(_, line)| {
        (&line.ship_address, line.more.ship_to.as_deref().and_then(|place| place.more.code.as_ref()))
    });
    match places.next().filter(|first| first.0.is_some() && places.all(|other| other == *first)) {
        Some((address, code)) => (address.clone(), code.cloned()),
        None => (order.ship_address.clone(), None),
    }
}
