//! Completing an order from its source's tables: where each line goes, who buys, and our own SKUs.

use std::collections::HashMap;

use crate::order::{Address, Order, OrderDetail};

/// Codes match in any letter case, and so are held in lower case.
#[derive(Default)]
pub struct Lookups {
    pub places: HashMap<String, Address>,
    /// A row's address need not be one to deliver to.
    pub customers: HashMap<String, Address>,
    pub items: HashMap<String, String>,
    /// Whether the buyer's own address serves where the order names no place.
    pub ships_to_buyer: bool,
}

fn find<'t, T>(table: &'t HashMap<String, T>, code: Option<&str>) -> Option<&'t T> {
    table.get(&code.filter(|_| !table.is_empty())?.to_lowercase())
}

impl Lookups {
    /// In a format that has no `buyers_address`, the one to be billed is the buyer's.
    /// What cannot be completed is left for the rules to fault.
    pub fn complete(&self, order: &mut Order, buyers_address: Option<Address>) {
        let customer = find(&self.customers, order.customer_id.as_deref());
        if order.customer_name.is_none() {
            order.customer_name = customer.and_then(|customer| customer.name.clone());
        }
        self.look_up_codes(order);
        if order.ship_address.is_none() {
            let buyers =
                buyers_address.or_else(|| order.more.bill_to.clone()).filter(|_| self.ships_to_buyer);
            let fallback =
                customer.cloned().filter(Address::is_deliverable).or(buyers.filter(Address::is_deliverable));
            stand_in_for_missing_address(order, fallback);
        }
    }

    /// All that is done for a partial change, in which no address means that the order keeps its own.
    pub fn look_up_codes(&self, order: &mut Order) {
        self.look_up_places(order);
        for line in &mut order.details {
            self.look_up_item(line);
        }
    }

    /// For an order that has been completed before, and whose items are to stay as they are.
    pub fn look_up_places(&self, order: &mut Order) {
        if order.ship_address.is_none() {
            order.ship_address = order.ship_to.as_mut().and_then(|place| self.locate(place, [None, None]));
        }
        for line in &mut order.details {
            self.look_up_place_of(line, order.ship_to.as_ref(), None);
        }
    }

    fn look_up_place_of(&self, line: &mut OrderDetail, of_order: Option<&Address>, of_set: Option<&Address>) {
        if line.ship_address.is_none() && line.more.ship_to.is_some() {
            line.ship_address =
                line.more.ship_to.as_mut().and_then(|place| self.locate(place, [of_set, of_order]));
        }
        if line.more.parts.is_empty() {
            return;
        }
        let own = line.more.ship_to.clone();
        for part in &mut line.more.parts {
            self.look_up_place_of(part, of_order, own.as_ref().or(of_set));
        }
    }

    /// Fills in a place that is given by its code, and returns it on one line. The document may have
    /// spelled that place out for what lies `above`.
    fn locate(&self, place: &mut Address, above: [Option<&Address>; 2]) -> Option<String> {
        if let Some(code) = place.bare_code() {
            let is_that_place =
                |other: &&Address| other.is_deliverable() && other.more.code.as_deref() == Some(code);
            let known = above.into_iter().flatten().find(is_that_place).or(find(&self.places, Some(code)))?;
            *place = with_details_of(place, known.clone());
        }
        // A place's name may have been taken both for the recipient and for a line of the street.
        if place.street.len() > 1 || place.city.is_some() {
            place.street.retain(|line| Some(line) != place.name.as_ref());
        }
        place.one_line()
    }

    /// A GTIN is the same number at each of its lengths. No other code is.
    fn item_by_padded(&self, gtin: &str) -> Option<&String> {
        if self.items.is_empty() || !gtin.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = gtin.trim_start_matches('0');
        [14, 13, 12, 8, 0]
            .into_iter()
            .find_map(|length| find(&self.items, Some(&format!("{digits:0>length$}"))))
    }

    fn look_up_item(&self, line: &mut OrderDetail) {
        if line.more.seller_sku.is_none() {
            let by_code = |code: &Option<String>| find(&self.items, code.as_deref());
            let by_gtin =
                || by_code(&line.more.gtin).or_else(|| self.item_by_padded(line.more.gtin.as_ref()?));
            let ours = by_code(&line.more.buyer_sku).or_else(by_gtin).or_else(|| by_code(&line.sku));
            if let Some(ours) = ours {
                // The sender's number is not lost for that.
                if line.more.buyer_sku.is_none() && line.sku != line.more.gtin {
                    line.more.buyer_sku = line.sku.clone();
                }
                line.sku = Some(ours.clone());
            }
        }
        if line.sku.is_none() {
            line.sku = [&line.more.seller_sku, &line.more.gtin, &line.more.buyer_sku]
                .into_iter()
                .flatten()
                .next()
                .cloned();
        }
        for part in parts_of(line) {
            self.look_up_item(part);
        }
    }
}

/// Asking for them outright would give every line the room for its later fields.
fn parts_of(line: &mut OrderDetail) -> &mut [OrderDetail] {
    if line.more.parts.is_empty() { &mut [] } else { &mut line.more.parts }
}

/// `known`, with the code, the recipient, the contact and the notes that the order gives for it.
fn with_details_of(given: &Address, mut known: Address) -> Address {
    if let Some(recipient) = given.name.clone().filter(|name| Some(name) != known.name.as_ref()) {
        known.street.splice(..0, known.name.replace(recipient));
    }
    known.more.code = given.more.code.clone().or(known.more.code.take());
    known.more.contact = given.more.contact.clone().or(known.more.contact.take());
    if !given.more.notes.is_empty() {
        known.more.notes.clone_from(&given.more.notes);
    }
    known
}

/// Nothing stands in for a place that the order names, as long as any goods are to go there.
fn stand_in_for_missing_address(order: &mut Order, buyers: Option<Address>) {
    let given = order.ship_to.clone().unwrap_or_default();
    let is_needed = order.details.iter().any(|line| line.ship_address.is_none());
    let is_for_another = |buyers: &Address| {
        given.name.is_some() && given.name != order.customer_name && given.name != buyers.name
    };
    if is_needed && given.bare_code().is_some() {
        return;
    }
    if let Some(buyers) = buyers.filter(|buyers| is_needed && !is_for_another(buyers)) {
        let mut place = with_details_of(&given, buyers);
        place.name = place.name.take().or(order.customer_name.clone());
        order.ship_address = place.one_line();
        order.ship_to = Some(place);
    } else if let Some(line) = order.details.iter().find(|line| line.ship_address.is_some()) {
        order.ship_address = line.ship_address.clone();
        order.ship_to = line.more.ship_to.clone();
    }
}
