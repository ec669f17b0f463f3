//! Completing an order from its source's tables: where each line goes, who buys, and our own SKUs.

use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use serde::{Deserialize, Serialize};

use super::finding::{Finding, Part, Severity};
use super::finding_kind::FindingKind;
use super::remedy::Remedy;
use super::tables::{TableKind, TableRow, Tables, key};
use crate::order::{Address, Order, OrderDetail};

/// What becomes of an order with a line that has neither our number nor a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum UnknownItems {
    #[default]
    Accept,
    Hold,
    Reject,
}

/// The rows that the queue keeps, as far as this process has fetched them.
#[derive(Default)]
pub struct KeptRows {
    pub tables: Tables,
    /// The number and the time of the last edit that they reflect.
    pub version: (i64, i64),
}

#[derive(Default)]
pub struct Lookups {
    pub of_files: Tables,
    /// They beat a file's row of the same key.
    pub kept: RwLock<KeptRows>,
    /// Whether the buyer's own address serves where the order names no place.
    pub ships_to_buyer: bool,
    pub unknown_items: UnknownItems,
}

impl Lookups {
    pub fn version(&self) -> (i64, i64) {
        self.kept.read().unwrap_or_else(PoisonError::into_inner).version
    }

    pub fn kept_mut(&self) -> RwLockWriteGuard<'_, KeptRows> {
        self.kept.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_rows(&self, kind: TableKind) -> bool {
        self.of_files.rows(kind).len()
            + self.kept.read().unwrap_or_else(PoisonError::into_inner).tables.rows(kind).len()
            > 0
    }

    /// With an empty `buyer`, the row that is for all.
    fn row(&self, kind: TableKind, code: &str, buyer: &str) -> Option<TableRow> {
        let key = self.has_rows(kind).then(|| key(code, buyer))?;
        let kept = self.kept.read().unwrap_or_else(PoisonError::into_inner);
        kept.tables.get(kind, &key).or_else(|| self.of_files.get(kind, &key)).cloned()
    }

    /// Our SKUs in lower case, each with a bin that a row gives it. The queue's rows come first.
    pub fn bins(&self) -> Vec<(String, String)> {
        let kept = self.kept.read().unwrap_or_else(PoisonError::into_inner);
        let is_current = |row: &&TableRow| kept.tables.get(TableKind::Items, &row.key()).is_none();
        let of_tables = [
            Vec::from_iter(kept.tables.rows(TableKind::Items)),
            self.of_files.rows(TableKind::Items).filter(is_current).collect(),
        ];
        let mut bins = Vec::new();
        for mut rows in of_tables {
            rows.retain(|row| !row.cell("bin").is_empty());
            rows.sort_by_key(|row| row.code());
            bins.extend(rows.into_iter().map(|row| (row.cell("sku").to_lowercase(), row.cell("bin").into())));
        }
        bins
    }

    fn place(&self, code: &str, buyer: &str) -> Option<Address> {
        [buyer, ""].iter().find_map(|buyer| self.row(TableKind::Places, code, buyer)).map(|row| row.address())
    }

    /// In a format that has no `buyers_address`, the one to be billed is the buyer's.
    /// What cannot be completed is left for the rules to fault.
    pub fn complete(&self, order: &mut Order, buyers_address: Option<Address>) {
        let customer = order
            .customer_id
            .as_ref()
            .and_then(|id| self.row(TableKind::Customers, id, ""))
            .map(|row| row.address());
        if order.customer_name.is_none() {
            order.customer_name = customer.as_ref().and_then(|customer| customer.name.clone());
        }
        self.look_up_codes(order);
        if order.ship_address.is_none() {
            let buyers =
                buyers_address.or_else(|| order.more.bill_to.clone()).filter(|_| self.ships_to_buyer);
            let fallback =
                customer.filter(Address::is_deliverable).or(buyers.filter(Address::is_deliverable));
            stand_in_for_missing_address(order, fallback);
        }
    }

    /// All that is done for a partial change, in which no address means that the order keeps its own.
    pub fn look_up_codes(&self, order: &mut Order) {
        self.look_up_places(order);
        let buyer = Some(order.customer_id.as_deref().unwrap_or_default())
            .filter(|_| self.has_rows(TableKind::Items));
        for line in &mut order.details {
            self.look_up_item(line, buyer);
        }
    }

    /// For an order that has been completed before, and whose items are to stay as they are.
    pub fn look_up_places(&self, order: &mut Order) {
        let buyer = order.customer_id.as_deref().unwrap_or_default();
        if order.ship_address.is_none() {
            order.ship_address =
                order.ship_to.as_mut().and_then(|place| self.locate(place, [None, None], buyer));
        }
        for line in &mut order.details {
            self.look_up_place_of(line, order.ship_to.as_ref(), None, buyer);
        }
    }

    fn look_up_place_of(
        &self,
        line: &mut OrderDetail,
        of_order: Option<&Address>,
        of_set: Option<&Address>,
        buyer: &str,
    ) {
        if line.ship_address.is_none() && line.more.ship_to.is_some() {
            line.ship_address = line
                .more
                .ship_to
                .as_deref_mut()
                .and_then(|place| self.locate(place, [of_set, of_order], buyer));
        }
        if line.more.parts.is_empty() {
            return;
        }
        let own = line.more.ship_to.clone();
        for part in &mut line.more.parts {
            self.look_up_place_of(part, of_order, own.as_deref().or(of_set), buyer);
        }
    }

    /// Fills in a place that is given by its code, and returns it on one line. The document may have
    /// spelled that place out for what lies `above`.
    fn locate(&self, place: &mut Address, above: [Option<&Address>; 2], buyer: &str) -> Option<String> {
        if let Some(code) = place.bare_code() {
            let is_that_place =
                |other: &&Address| other.is_deliverable() && other.more.code.as_deref() == Some(code);
            let known = above
                .into_iter()
                .flatten()
                .find(is_that_place)
                .cloned()
                .or_else(|| self.place(code, buyer))?;
            *place = with_details_of(place, known);
        }
        // A place's name may have been taken both for the recipient and for a line of the street.
        if place.street.len() > 1 || place.city.is_some() {
            place.street.retain(|line| Some(line) != place.name.as_ref());
        }
        place.one_line()
    }

    fn item_by_gtin(&self, gtin: &str, buyer: &str) -> Option<TableRow> {
        let lengths =
            if gtin.bytes().all(|byte| byte.is_ascii_digit()) { &[14, 13, 12, 8, 0][..] } else { &[] };
        let digits = gtin.trim_start_matches('0');
        let padded = lengths.iter().map(|&length| format!("{digits:0>length$}"));
        std::iter::once(gtin.into()).chain(padded).find_map(|code| self.row(TableKind::Items, &code, buyer))
    }

    /// The buyer's own rows come first. Among those for all, a GTIN beats a number that any buyer might use.
    fn item(&self, line: &OrderDetail, buyer: &str) -> Option<TableRow> {
        let by_code = |code: &Option<String>, buyer| self.row(TableKind::Items, code.as_ref()?, buyer);
        let by_gtin = |buyer| self.item_by_gtin(line.more.gtin.as_ref()?, buyer);
        let last_resort = if line.sku.is_some() { &line.sku } else { &line.item_name };
        let own = || {
            by_code(&line.more.buyer_sku, buyer)
                .or_else(|| by_gtin(buyer))
                .or_else(|| by_code(last_resort, buyer))
        };
        let for_all =
            || by_gtin("").or_else(|| by_code(&line.more.buyer_sku, "")).or_else(|| by_code(last_resort, ""));
        (!buyer.is_empty()).then(own).flatten().or_else(for_all)
    }

    /// Whether the SKU of a line that has been completed is the buyer's own number, and no row has made it ours.
    pub fn has_buyers_sku(&self, order: &Order, line: &OrderDetail) -> bool {
        let is_as_sent =
            line.sku.is_some() && line.more.seller_sku.is_none() && line.sku == line.more.buyer_sku;
        is_as_sent && self.item(line, order.customer_id.as_deref().unwrap_or_default()).is_none()
    }

    /// Of an order that has been completed.
    pub fn check_items(&self, order: &Order, report: &mut dyn FnMut(Finding)) {
        let severity = match self.unknown_items {
            UnknownItems::Accept => return,
            UnknownItems::Hold => Severity::Warning,
            UnknownItems::Reject => Severity::Error,
        };
        let buyer = order.customer_id.as_deref().unwrap_or_default();
        for (index, line) in order.details.iter().enumerate() {
            let is_theirs = [&None, &line.more.buyer_sku, &line.more.gtin].contains(&&line.sku);
            let code = line.sku.as_ref().or(line.item_name.as_ref());
            if let Some(code) = code
                .filter(|_| is_theirs && line.more.seller_sku.is_none() && self.item(line, buyer).is_none())
            {
                let finding =
                    Finding::error_of(FindingKind::UnknownItem { item: index + 1, code: code.into() });
                report(Finding { severity, ..finding.about(Part::Line(index)).with([Remedy::ListItem]) });
            }
        }
    }

    /// `buyer` is `None` if there are no items to look up.
    fn look_up_item(&self, line: &mut OrderDetail, buyer: Option<&str>) {
        if let Some(row) =
            buyer.filter(|_| line.more.seller_sku.is_none()).and_then(|buyer| self.item(line, buyer))
        {
            // The sender's number is not lost for that.
            if line.more.buyer_sku.is_none() && line.sku != line.more.gtin {
                line.more.buyer_sku = line.sku.clone();
            }
            line.sku = Some(row.cell("sku").into());
            if let Some((factor, unit)) = row.conversion() {
                crate::order::units::to_ours(line, factor, unit);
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
            self.look_up_item(part, buyer);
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
        order.ship_to = line.more.ship_to.as_deref().cloned();
    }
}
