//! Reading a document by a mapping.

use rust_decimal::Decimal;

use super::model::{AddressMap, Field, Mapping, Origin, Way};
use super::path::{Path, Start, Walker};
use crate::base::text::{brief, collapse};
use crate::document::assembly::{Assembly, Value};
use crate::document::xml::{Node, Tree};
use crate::order::finding::{Finding, Part};
use crate::order::{Address, OrderDetail};

/// The decimals kept of a quotient that does not come out even.
const QUOTIENT_DECIMALS: u32 = 10;
/// Text that is kept costs this much more of the budget than text that is only looked at.
const KEEPING_COST: usize = 8;

/// Says whether the document is of this format, and if so reads or refuses it.
pub fn read(mapping: &Mapping, tree: &Tree, out: &mut Assembly) -> bool {
    let mut run = Run { mapping, walker: Walker::for_text_of(tree.text_len()), out };
    let document = tree.root().document();
    if run.refuses(document, true) {
        return true;
    }
    let orders = run.first_selection(&mapping.orders, document);
    if orders.iter().any(|&order| run.refuses(order, false)) {
        return true;
    }
    for &order in &orders {
        if !run.is_spent() {
            run.order(order);
        }
    }
    if run.walker.is_spent() {
        let message = format!("Reading this file by the mapping \"{}\" takes too much work", mapping.name);
        let help = "split the file, or avoid paths in [line] that search the whole document for every line";
        out.discard_orders();
        out.report(Finding::error("too-large", message).at(tree.root().name_span()).with_help(help));
        return true;
    }
    !orders.is_empty()
}

struct Run<'m, 'r> {
    mapping: &'m Mapping,
    walker: Walker,
    out: &'m mut Assembly<'r>,
}

impl<'m> Run<'m, '_> {
    fn is_spent(&self) -> bool {
        self.walker.is_spent() || self.out.is_spent()
    }

    /// Absolute paths are asked once of the document, the others of each order.
    fn refuses(&mut self, node: Node, absolute: bool) -> bool {
        let mut asked = self
            .mapping
            .refusals
            .iter()
            .filter(|refusal| (refusal.when.start == Start::Document) == absolute);
        let found = asked.find_map(|refusal| Some((refusal, self.walker.first(&refusal.when, node)?)));
        let Some((refusal, sign)) = found else { return false };
        let value = self.walker.value(&refusal.when, sign);
        let message =
            format!("This is {}, not a new order", refusal.is.replace("{value}", &brief(&value.text)));
        let help = "nothing was queued; pass the document to whoever handles its kind";
        self.out.report(Finding::error("not-an-order", message).at(value.span).with_help(help));
        true
    }

    fn first_selection<'a>(&self, paths: &[Path], from: Node<'a>) -> Vec<Node<'a>> {
        let mut selections = paths.iter().map(|path| self.walker.all(path, from));
        selections.find(|nodes| !nodes.is_empty()).unwrap_or_default()
    }

    fn order(&mut self, element: Node) {
        let Mapping { header, ship_to, line, has_own_syntax, .. } = self.mapping;
        self.out.has_own_syntax = *has_own_syntax;
        self.out.start_order(element);
        self.out.order.id = self.only(&header.id, element).and_then(|(id, _)| self.out.text(Part::Id, id));
        let date = self.only(&header.order_date, element);
        self.out.order.order_date =
            date.and_then(|(date, way)| self.out.date(&date, way.date_pattern.as_deref()));
        let customer = self.values(&header.customer_name, element).into_iter().next();
        self.out.order.customer_name = customer.and_then(|name| self.out.text(Part::Customer, name));
        self.out.order.customer_id = self.text(&header.customer_id, element);
        self.out.order.currency = self.text(&header.currency, element);
        self.out.order.test = header.test.iter().any(|sign| self.walker.first(sign, element).is_some());
        self.out.order.ship_address = self.text(&header.ship_address, element);
        self.out.order.ship_to = ship_to.as_ref().and_then(|map| self.address(map, element));
        let mut is_addressed = self.out.order.ship_address.is_some() || self.out.order.ship_to.is_some();

        let lines = self.first_selection(&line.at, element);
        self.out.expect_lines(lines.len());
        for element in lines {
            if self.is_spent() {
                break;
            }
            let index = self.out.start_line(element);
            let address = line.ship_to.as_ref().and_then(|map| self.address(map, element));
            let detail = OrderDetail {
                item_name: self.text(&line.item_name, element),
                sku: self.text(&line.sku, element),
                quantity: self.number(Part::Quantity(index), &line.quantity, element),
                unit: self.text(&line.unit, element),
                unit_price: self.number(Part::UnitPrice(index), &line.unit_price, element),
                ship_address: self.text(&line.ship_address, element).or_else(|| address.as_ref()?.one_line()),
            };
            if !is_addressed && detail.ship_address.is_some() {
                (self.out.order.ship_address, self.out.order.ship_to) =
                    (detail.ship_address.clone(), address);
                is_addressed = true;
            }
            self.out.order.details.push(detail);
        }
        if !self.walker.is_spent() {
            self.out.finish_order();
        }
    }

    /// All values that one way gives, each with the node that it came from.
    fn found<'a>(&self, way: &Way, from: Node<'a>) -> Vec<(Value<'a>, Node<'a>)> {
        let made = |text: &str, span| vec![(Value { text: collapse(text).into_owned().into(), span }, from)];
        let mut values = match &way.origin {
            Origin::Path(path) => self
                .walker
                .all(path, from)
                .into_iter()
                .map(|node| (self.walker.value(path, node), node))
                .collect(),
            Origin::Constant(text) => made(text, from.name_span()),
            Origin::Join { parts, with } => {
                let pieces: Vec<_> =
                    parts.iter().filter_map(|part| self.values(part, from).into_iter().next()).collect();
                let texts: Vec<&str> = pieces.iter().map(|piece| &*piece.text).collect();
                made(&texts.join(with), pieces.first().map_or(from.name_span(), |piece| piece.span))
            }
        };
        values.retain(|(value, _)| {
            !value.text.is_empty() && self.walker.spend(value.text.len() * KEEPING_COST)
        });
        values
    }

    /// The values of the first way that gives any.
    fn values<'a>(&self, field: &Field, from: Node<'a>) -> Vec<Value<'a>> {
        let found = field.iter().map(|way| self.found(way, from)).find(|values| !values.is_empty());
        found.into_iter().flatten().map(|(value, _)| value).collect()
    }

    /// The first value: names and descriptions may repeat, in several languages.
    fn text(&self, field: &Field, from: Node) -> Option<String> {
        self.values(field, from).into_iter().next()?.into_text()
    }

    /// The one value of a field where taking the first of two would be a guess.
    fn only<'a>(&mut self, field: &'m Field, from: Node<'a>) -> Option<(Value<'a>, &'m Way)> {
        let (found, way) =
            field.iter().map(|way| (self.found(way, from), way)).find(|(found, _)| !found.is_empty())?;
        let mut found = found.into_iter();
        let (value, _) = found.next()?;
        if let Some((_, again)) = found.find(|(other, _)| other.text != value.text) {
            self.out.repeated(again);
        }
        Some((value, way))
    }

    fn number(&mut self, part: Part, field: &'m Field, from: Node) -> Option<Decimal> {
        let (value, way) = self.only(field, from)?;
        let mut operand = |field| match self.only(field, from) {
            Some((operand, _)) => self.out.number(part, &operand),
            None => Some(Decimal::ONE),
        };
        let (factor, divisor) = (operand(&way.multiply_by), operand(&way.divide_by));
        let (number, factor, divisor) = (self.out.number(part, &value)?, factor?, divisor?);
        if factor == Decimal::ONE && divisor == Decimal::ONE {
            return Some(number);
        }
        let sum = format!("{number} × {factor} ÷ {divisor}");
        let product =
            number.checked_mul(factor).filter(|_| factor > Decimal::ZERO && divisor > Decimal::ZERO);
        let Some(exact) = product.and_then(|product| product.checked_div(divisor)) else {
            let finding =
                Finding::error(Assembly::bad_number_code(part), format!("{sum} gives no usable number"));
            self.out.fault(part, finding.at(value.span).with_help("a basis or factor must be above zero"));
            return None;
        };
        let kept = exact.round_dp(QUOTIENT_DECIMALS).normalize();
        if kept != exact {
            self.out
                .warn(|| Finding::warning("rounded", format!("{sum} was rounded to {kept}")).at(value.span));
        }
        Some(kept)
    }

    /// The first address that something can be delivered to.
    fn address(&mut self, map: &AddressMap, from: Node) -> Option<Address> {
        for path in &map.at {
            let read = self.walker.all(path, from).into_iter().map(|node| (self.address_at(map, node), node));
            let mut usable = read.filter(|(address, _)| address.one_line().is_some());
            let Some((first, _)) = usable.next() else { continue };
            if let Some((_, other)) = usable.find(|(other, _)| *other != first) {
                let message = "This is a second delivery address, and only the first is kept";
                let help = "if the goods are to be split, give each address a line of its own";
                self.out.warn(|| {
                    Finding::warning("several-addresses", message).at(other.name_span()).with_help(help)
                });
            }
            return Some(first);
        }
        None
    }

    fn address_at(&self, map: &AddressMap, node: Node) -> Address {
        let street = map.street_lines.iter().flat_map(|line| self.values(line, node));
        Address {
            name: self.text(&map.name, node),
            street: street.filter_map(Value::into_text).collect(),
            city: self.text(&map.city, node),
            postcode: self.text(&map.postcode, node),
            region: self.text(&map.region, node),
            country: self.text(&map.country, node),
        }
    }
}
