//! What we tell a sender of each of its lines: in full, changed or refused.

use std::collections::{BTreeSet, HashMap};

use rust_decimal::{Decimal, RoundingStrategy};
use serde::Serialize;

use super::origins::origins;
use super::portion::{Portion, article, by_entry};
use crate::base::calendar::Date;
use crate::base::text::quoted;
use crate::order::model::{Charge, as_money};
use crate::order::units::ForBuyer;
use crate::order::{Order, OrderDetail};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Extent {
    #[default]
    Full,
    Changed,
    Refused,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Document {
    /// It says what will have come of the whole order in the end.
    Response,
    /// It says what is in one shipment.
    Advice,
}

/// Goods that an answer must account for. They are those of one order, which may be a back order.
pub struct Share<'o> {
    pub order: &'o Order,
    pub portions: Vec<Portion>,
    pub standing: Standing,
    /// Whether the answer is about this very order.
    pub is_own: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// What the answer promises or advises.
    Told,
    /// It will follow.
    Outstanding,
    /// It is in another shipment.
    ShippedApart,
}

/// One of the sender's lines. One that was split between days or places is whole again here.
#[derive(Debug, Default, Serialize)]
pub struct PromisedLine {
    pub line_id: String,
    pub item: OrderDetail,
    pub ordered: Decimal,
    pub quantity: Decimal,
    /// What will follow beyond `quantity`.
    pub outstanding: Decimal,
    /// Of what was ordered, what will never come.
    pub short: Decimal,
    /// The last day. It is set only if the days are not as the sender asked.
    pub delivery_date: Option<Date>,
    pub status: Extent,
    /// What `quantity` and `outstanding` cost, with their share of the line's charges and discounts.
    pub amount: Option<Decimal>,
    /// Whether another item has the same line id.
    pub shares_id: bool,
    /// There is always one, and more if the line is met with several items or at several prices.
    pub goods: Vec<Goods>,
    /// If it is a set, its parts at any depth that the sender has given a line id.
    pub parts: Vec<SetPart>,
    /// If it goes to places of its own that have codes, how much of `quantity` is for each.
    pub places: Vec<ForPlace>,
    #[serde(skip)]
    charges: Decimal,
    #[serde(skip)]
    shipped_apart: Decimal,
    #[serde(skip)]
    has_news_of_days: bool,
    /// The ids that the answer's own order has for it. Its parcels name these.
    #[serde(skip)]
    pub own_ids: BTreeSet<String>,
}

#[derive(Debug, Default, Serialize)]
pub struct Goods {
    pub substitute: Option<String>,
    /// Set only if it is not the order's.
    pub unit_price: Option<Decimal>,
    pub quantity: Decimal,
    pub outstanding: Decimal,
    /// The two together.
    pub agreed: Decimal,
    pub amount: Option<Decimal>,
    /// The parts of `quantity`. There is always one.
    pub days: Vec<Part>,
}

#[derive(Debug, Default, Serialize)]
pub struct Part {
    pub quantity: Decimal,
    pub delivery_date: Option<Date>,
}

#[derive(Debug, Serialize)]
pub struct ForPlace {
    pub code: String,
    pub quantity: Decimal,
}

/// Each of its quantities is its share of the set's.
#[derive(Debug, Serialize)]
pub struct SetPart {
    pub line_id: String,
    pub parent_id: String,
    pub unit: Option<String>,
    pub ordered: Decimal,
    pub quantity: Decimal,
    pub outstanding: Decimal,
    pub short: Decimal,
}

#[derive(Debug, Default, Serialize)]
pub struct Amounts {
    pub lines: Decimal,
    /// With the order's own charges and discounts.
    pub net: Decimal,
}

#[derive(Debug)]
pub struct Promise {
    pub lines: Vec<PromisedLine>,
    pub amounts: Amounts,
    pub status: Extent,
}

fn sum(numbers: impl Iterator<Item = Decimal>) -> Decimal {
    numbers.fold(Decimal::ZERO, Decimal::saturating_add)
}

fn sum_of(charges: &[Charge]) -> Decimal {
    sum(charges.iter().filter_map(|charge| charge.amount))
}

/// The first and the last day on which a line is wanted.
fn window(order: &Order, entry: usize) -> (Option<Date>, Option<Date>) {
    let (own, usual) = (&order.details[entry].more.delivery, &order.more.delivery);
    (own.from.or(usual.from), own.by.or(usual.by))
}

impl PromisedLine {
    fn goods_like(&mut self, substitute: &Option<String>, unit_price: Option<Decimal>) -> &mut Goods {
        let is_alike = |goods: &Goods| goods.substitute == *substitute && goods.unit_price == unit_price;
        let index = self.goods.iter().position(is_alike).unwrap_or(self.goods.len());
        if index == self.goods.len() {
            self.goods.push(Goods { substitute: substitute.clone(), unit_price, ..Goods::default() });
        }
        &mut self.goods[index]
    }

    fn add(&mut self, portion: &Portion, standing: Standing, day: Option<Date>, document: Document) {
        let unit_price = portion.unit_price.filter(|_| document == Document::Response);
        let quantity = portion.quantity;
        match standing {
            Standing::ShippedApart => self.shipped_apart = self.shipped_apart.saturating_add(quantity),
            Standing::Outstanding => {
                self.outstanding = self.outstanding.saturating_add(quantity);
                if document == Document::Response {
                    let goods = self.goods_like(&portion.substitute, unit_price);
                    goods.outstanding = goods.outstanding.saturating_add(quantity);
                }
            }
            Standing::Told => {
                self.quantity = self.quantity.saturating_add(quantity);
                let goods = self.goods_like(&portion.substitute, unit_price);
                goods.quantity = goods.quantity.saturating_add(quantity);
                match goods.days.iter_mut().find(|part| part.delivery_date == day) {
                    Some(part) => part.quantity = part.quantity.saturating_add(quantity),
                    None => goods.days.push(Part { quantity, delivery_date: day }),
                }
            }
        }
    }

    fn cost_of(&self, goods: &Goods) -> Option<Decimal> {
        let charges = self.charges.checked_mul(goods.agreed)?.checked_div(self.ordered).unwrap_or_default();
        let price = goods.unit_price.or(self.item.unit_price)?;
        let cost = goods.agreed.checked_mul(price)?.checked_add(charges)?;
        Some(as_money(cost.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)))
    }

    fn put_in_buyers_unit(&mut self) {
        let Some(theirs) = ForBuyer::of(&self.item) else { return };
        self.item.unit = self.item.more.buyer_unit.clone();
        let mut quantities =
            vec![&mut self.ordered, &mut self.quantity, &mut self.outstanding, &mut self.short];
        let mut prices = vec![&mut self.item.unit_price];
        quantities.extend(&mut self.item.quantity);
        quantities.extend(self.places.iter_mut().map(|place| &mut place.quantity));
        for Goods { unit_price, quantity, outstanding, agreed, days, .. } in &mut self.goods {
            quantities.extend([quantity, outstanding, agreed]);
            quantities.extend(days.iter_mut().map(|part| &mut part.quantity));
            prices.push(unit_price);
        }
        quantities.into_iter().for_each(|quantity| *quantity = theirs.quantity(*quantity));
        prices.into_iter().flatten().for_each(|price| *price = theirs.price(*price));
    }

    /// Works out the rest, once all portions have been added.
    fn judge(&mut self, document: Document) {
        let mut all = std::mem::take(&mut self.goods);
        all.resize_with(all.len().max(1), Goods::default);
        for goods in &mut all {
            if !self.has_news_of_days || goods.days.is_empty() {
                goods.days = vec![Part { quantity: goods.quantity, delivery_date: None }];
            }
            goods.days.sort_by_key(|part| part.delivery_date);
            goods.agreed = goods.quantity.saturating_add(goods.outstanding);
            goods.amount = self.cost_of(goods);
        }
        self.delivery_date =
            all.iter().flat_map(|goods| &goods.days).filter_map(|part| part.delivery_date).max();
        self.amount =
            all.iter().map(|goods| goods.amount).collect::<Option<Vec<_>>>().map(|all| sum(all.into_iter()));
        let coming = sum([self.quantity, self.outstanding, self.shipped_apart].into_iter());
        self.short = self.ordered.saturating_sub(coming).max(Decimal::ZERO);
        let is_other = all.iter().any(|goods| goods.substitute.is_some() || goods.unit_price.is_some());
        let has_nothing =
            self.quantity.is_zero() && (document == Document::Advice || self.outstanding.is_zero());
        self.status = if has_nothing && !self.ordered.is_zero() {
            Extent::Refused
        } else if self.quantity == self.ordered && self.delivery_date.is_none() && !is_other {
            Extent::Full
        } else {
            Extent::Changed
        };
        self.goods = all;
        self.parts = self.parts_of(&self.item, &self.line_id);
    }

    fn parts_of(&self, set: &OrderDetail, set_id: &str) -> Vec<SetPart> {
        let mut parts = Vec::new();
        for part in &set.more.parts {
            let Some(line_id) = part.line_id() else { continue };
            let share = |of_set: Decimal| {
                let share = part.quantity?.checked_mul(of_set)?.checked_div(self.item.quantity?)?;
                Some(share.round_dp(6).normalize())
            };
            let [ordered, quantity, outstanding, short] =
                [self.ordered, self.quantity, self.outstanding, self.short]
                    .map(|of_set| share(of_set).unwrap_or_default());
            let (parent_id, unit) = (set_id.into(), part.unit.clone());
            parts.push(SetPart {
                line_id: line_id.into(),
                parent_id,
                unit,
                ordered,
                quantity,
                outstanding,
                short,
            });
            parts.extend(self.parts_of(part, line_id));
        }
        parts
    }
}

/// The sender's lines, with nothing promised yet.
struct Lines<'a> {
    asked: &'a Order,
    lines: Vec<PromisedLine>,
    line_of_entry: Vec<usize>,
    /// Its index among its line's places.
    place_of_entry: Vec<Option<usize>>,
}

impl<'a> Lines<'a> {
    fn of(asked: &'a Order) -> Self {
        let mut lines: Vec<PromisedLine> = Vec::new();
        let mut index_by_key = HashMap::new();
        let (mut line_of_entry, mut place_of_entry) = (Vec::new(), Vec::new());
        let mut counts: HashMap<String, usize> = HashMap::new();
        for (index, item) in asked.details.iter().enumerate() {
            let line_id = item.id_at(index);
            let line = *index_by_key.entry((line_id.clone(), article(item))).or_insert(lines.len());
            if line == lines.len() {
                *counts.entry(line_id.clone()).or_default() += 1;
                lines.push(PromisedLine { line_id, item: item.clone(), ..PromisedLine::default() });
            }
            lines[line].charges = lines[line].charges.saturating_add(sum_of(&item.more.charges));
            lines[line].ordered = lines[line].ordered.saturating_add(item.quantity.unwrap_or_default());
            line_of_entry.push(line);
            let code = item.more.ship_to.as_deref().and_then(|place| place.more.code.clone());
            place_of_entry.push(code.is_some().then_some(lines[line].places.len()));
            lines[line].places.extend(code.map(|code| ForPlace { code, quantity: Decimal::ZERO }));
        }
        for line in &mut lines {
            line.shares_id = counts[&line.line_id] > 1;
        }
        Self { asked, lines, line_of_entry, place_of_entry }
    }

    fn add(&mut self, share: &Share, document: Document) -> Result<(), String> {
        let Share { order, portions, standing, is_own } = share;
        for (entry, (origin, portions)) in
            origins(self.asked, order).into_iter().zip(by_entry(order, portions)).enumerate()
        {
            let Some(origin) = origin else { continue };
            let line = &mut self.lines[self.line_of_entry[origin]];
            let (asked, item) = (&self.asked.details[origin], &order.details[entry]);
            if *is_own {
                line.own_ids.insert(item.id_at(entry));
                let has_lost_price = asked.unit_price.is_some() && item.unit_price.is_none();
                if (&asked.sku, &asked.unit) != (&item.sku, &item.unit) || has_lost_price {
                    return Err(format!(
                        "line {} was amended to another item or unit, or to no price, which an answer cannot tell; \
                         tell the sender yourself, and skip this step",
                        quoted(&line.line_id)
                    ));
                }
            }
            let (from, by) = window(self.asked, origin);
            let is_as_asked =
                |day: Date| by.is_some_and(|by| day <= by) && from.is_none_or(|from| from <= day);
            for portion in portions.iter().filter(|portion| !portion.quantity.is_zero()) {
                let standing = if portion.is_later && *standing == Standing::Told {
                    Standing::Outstanding
                } else {
                    *standing
                };
                let day = portion.day.or(window(order, entry).1);
                let is_one_of_several =
                    portions.iter().any(|other| !other.is_later && other.day != portion.day);
                line.has_news_of_days |= standing == Standing::Told
                    && day.is_some_and(|day| !is_as_asked(day) || is_one_of_several);
                let unit_price =
                    portion.unit_price.or(item.unit_price).filter(|price| Some(*price) != asked.unit_price);
                line.add(&Portion { unit_price, ..portion.clone() }, standing, day, document);
                if let Some(place) = self.place_of_entry[origin].filter(|_| standing == Standing::Told) {
                    line.places[place].quantity =
                        line.places[place].quantity.saturating_add(portion.quantity);
                }
            }
        }
        Ok(())
    }
}

impl Promise {
    /// `asked` is the whole order as its sender last had it.
    pub fn new(asked: &Order, shares: &[Share], document: Document) -> Result<Self, String> {
        let mut lines = Lines::of(asked);
        for share in shares {
            lines.add(share, document)?;
        }
        let mut lines = lines.lines;
        for line in &mut lines {
            line.judge(document);
            line.put_in_buyers_unit();
        }
        let all_are = |extent| lines.iter().all(|line| line.status == extent);
        let status = match [Extent::Full, Extent::Refused].into_iter().find(|extent| all_are(*extent)) {
            _ if shares.is_empty() => Extent::Refused,
            common => common.unwrap_or(Extent::Changed),
        };
        let amount = sum(lines.iter().filter_map(|line| line.amount));
        let charges = if status == Extent::Refused { Decimal::ZERO } else { sum_of(&asked.more.charges) };
        Ok(Self { lines, amounts: Amounts { lines: amount, net: amount.saturating_add(charges) }, status })
    }
}
