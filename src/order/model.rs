//! An order and its lines. Add a new field at the end of a `more` block, or of a record that has none.

use rust_decimal::Decimal;

use super::address::{Address, Contact};
use super::schema::declare::record;
use super::schema::record::{Extra, Sparse};
use crate::base::calendar::Date;

record! {
    /// An order as its sender wrote it. A value that is absent or could not be read is `None`.
    /// Serialising it gives further fields, such as delivery dates, notes and charges.
    pub struct Order {
        /// The sender's number for the order.
        id: Option<String> = "id" as Id,
        /// The calendar day as written, never shifted by a time zone.
        order_date: Option<Date> = "orderDate" as Date,
        /// The buyer's name.
        customer_name: Option<String> = "customerName" as Customer,
        /// The buyer's identifier, where the document has one.
        customer_id: Option<String> = "customerId",
        /// The whole delivery address on one line.
        ship_address: Option<String> = "shipAddress" as ShipAddress,
        /// The delivery address in parts, where the document has them.
        ship_to: Option<Address> = "shipTo" as ShipTo,
        /// The currency of the prices, as written.
        currency: Option<String> = "currency",
        /// Whether the sender marked the order as a test.
        test: bool = "test",
        /// The lines of the order.
        details: Vec<OrderDetail> = "orderDetail" as Lines,
    }
    more: struct MoreOfOrder {
        /// When and how the goods are wanted. A line may say otherwise.
        delivery: Sparse<Delivery> = "delivery",
        /// The sender's remarks.
        notes: Vec<String> = "note",
        /// Whom to ask at the buyer's.
        contact: Option<Contact> = "contact",
        /// Who gets the invoice.
        bill_to: Option<Address> = "billTo",
        /// What the buyer wants quoted back.
        references: Sparse<References> = "references",
        /// Discounts and charges on the order as a whole.
        charges: Vec<Charge> = "charge",
        /// The totals as the sender worked them out.
        stated: Sparse<Stated> = "stated" as StatedTotal,
        /// Documents that came with the order, or that it points to.
        attachments: Vec<Attachment> = "attachment",
        /// Named values that have no field of their own.
        extra: Extra = "extra",
        /// The codes of the warnings about this order.
        warnings: Vec<String> = "warning" as Warnings,
    }
}

record! {
    /// One line of an [`Order`].
    pub struct OrderDetail {
        /// What is ordered, in words.
        item_name: Option<String> = "itemName",
        /// The item's number.
        sku: Option<String> = "sku",
        /// How many units are ordered.
        quantity: Option<Decimal> = "quantity" as Quantity,
        /// The unit of the quantity, as written.
        unit: Option<String> = "unit",
        /// The price of one unit.
        unit_price: Option<Decimal> = "unitPrice" as UnitPrice,
        /// Where this line goes, if it has an address of its own.
        ship_address: Option<String> = "shipAddress" as ShipAddress,
    }
    more: struct MoreOfLine {
        /// The sender's name for the line. The entries of a split line share it.
        line_id: Option<String> = "lineId",
        /// The seller's number for the item.
        seller_sku: Option<String> = "sellerSku",
        /// The buyer's number for the item.
        buyer_sku: Option<String> = "buyerSku",
        /// The item's standard number, mostly a GTIN.
        gtin: Option<String> = "gtin",
        /// Which form of the item is meant, where one number stands for several.
        variant: Option<String> = "variant",
        /// More words about the item than its name.
        description: Option<String> = "description",
        /// The line's own address, in parts.
        ship_to: Option<Box<Address>> = "shipTo" as ShipTo,
        /// When and how this line is wanted, where that differs from the order.
        delivery: Sparse<Delivery> = "delivery",
        /// The sender's remarks.
        notes: Vec<String> = "note",
        /// What the buyer wants quoted back.
        references: Sparse<References> = "references",
        /// Discounts and charges that are not in the unit price.
        charges: Vec<Charge> = "charge",
        /// The line's amount without tax, as the sender worked it out.
        stated_total: Option<Decimal> = "statedTotal" as StatedTotal,
        /// The rate of tax.
        tax_percent: Option<Decimal> = "taxPercent",
        /// The item's properties, and other named values.
        extra: Extra = "extra",
        /// The lines of a set. They do not also stand among the order's lines.
        parts: Vec<OrderDetail> = "part" as Parts,
        /// If a table has put the line into our unit, how many of those one of the buyer's is.
        factor: Option<Decimal> = "factor",
        /// And then the buyer's own unit.
        buyer_unit: Option<String> = "buyerUnit",
    }
}

record! {
    /// When and how goods are wanted.
    pub(crate) struct Delivery {
        /// The first day on which they may arrive.
        from: Option<Date> = "from",
        /// The last such day.
        by: Option<Date> = "by",
        /// The day by which they are to leave, or to be ready for collection.
        ship_by: Option<Date> = "shipBy",
        /// The terms of delivery, such as an Incoterm.
        terms: Option<String> = "terms",
        /// The carrier that the buyer asks for.
        carrier: Option<String> = "carrier",
        /// Whether the buyer collects them.
        pickup: bool = "pickup",
        /// Whether they may come in several shipments.
        partial: Option<bool> = "partial",
    }
}

record! {
    /// The buyer's references.
    pub(crate) struct References {
        /// The buyer's own, such as a requisition.
        buyer: Option<String> = "buyer",
        /// The contract that the order falls under.
        contract: Option<String> = "contract",
        /// Whom the buyer charges it to.
        cost_centre: Option<String> = "costCentre",
    }
}

record! {
    /// A charge, or with an amount below zero a discount.
    pub(crate) struct Charge {
        /// Without tax, in the order's currency.
        amount: Option<Decimal> = "amount",
        /// What it is for.
        reason: Option<String> = "reason",
    }
}

record! {
    /// An order's totals as its sender states them.
    pub(crate) struct Stated {
        /// Without tax.
        net: Option<Decimal> = "net",
        /// The tax.
        tax: Option<Decimal> = "tax",
        /// With tax.
        gross: Option<Decimal> = "gross",
    }
}

record! {
    /// A document that is inside the order's file, or that it points to.
    pub(crate) struct Attachment {
        /// Its file name, or what the sender calls it.
        name: Option<String> = "name",
        /// As the sender gives it.
        media_type: Option<String> = "mediaType",
        /// Where the sender says it is. It is never fetched.
        url: Option<String> = "url",
        /// The digest by which it is found in the order's file, if it is inside.
        sha256: Option<String> = "sha256" as Hidden,
    }
}

impl Order {
    /// The sum of quantity times unit price; `None` if one is missing or the sum is too large.
    pub fn total(&self) -> Option<Decimal> {
        self.details.iter().try_fold(Decimal::ZERO, |sum, line| sum.checked_add(line.amount()?))
    }

    /// The total as money is written, with two decimals unless it needs more. An order without lines has none.
    pub(crate) fn total_as_money(&self) -> Option<Decimal> {
        self.total().filter(|_| !self.details.is_empty()).map(as_money)
    }

    /// The first day by which any of its lines must leave or arrive.
    pub(crate) fn ship_by(&self) -> Option<Date> {
        self.details.iter().filter_map(|line| self.ship_by_of(line)).min()
    }

    pub(crate) fn ship_by_of(&self, line: &OrderDetail) -> Option<Date> {
        let (own, usual) = (&line.more.delivery, &self.more.delivery);
        own.ship_by.or([own.by, usual.ship_by].into_iter().flatten().min()).or(usual.by)
    }

    /// Whether the buyer wants this line in one shipment or not at all.
    pub(crate) fn forbids_parts_of(&self, line: &OrderDetail) -> bool {
        line.more.delivery.partial.or(self.more.delivery.partial) == Some(false)
    }

    /// Where a line goes, on one line and in parts.
    pub(crate) fn destination_of<'o>(
        &'o self,
        line: &'o OrderDetail,
    ) -> (Option<&'o String>, Option<&'o Address>) {
        match (&line.ship_address, line.more.ship_to.as_deref()) {
            (None, None) => (self.ship_address.as_ref(), self.ship_to.as_ref()),
            (address, place) => (address.as_ref(), place),
        }
    }

    pub(crate) fn add_warning(&mut self, code: &str) {
        if let Err(place) = self.more.warnings.binary_search_by(|known| known.as_str().cmp(code)) {
            self.more.warnings.insert(place, code.into());
        }
    }
}

impl Attachment {
    /// If it is a part of the post that the order came in, that part's id.
    pub(crate) fn content_id(&self) -> Option<String> {
        let (_, id) =
            self.url.as_ref()?.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("cid"))?;
        Some(percent_encoding::percent_decode_str(id).decode_utf8_lossy().trim_matches(['<', '>']).into())
    }
}

impl OrderDetail {
    /// What to call the item: its name, else its SKU.
    pub(crate) fn label(&self) -> &str {
        self.item_name.as_deref().or(self.sku.as_deref()).unwrap_or_default()
    }

    /// The id that its sender gave it.
    pub(crate) fn line_id(&self) -> Option<&str> {
        self.more.line_id.as_deref()
    }

    /// The sender's id for the line at this index, or else its number from 1.
    pub(crate) fn id_at(&self, index: usize) -> String {
        self.more.line_id.clone().unwrap_or_else(|| (index + 1).to_string())
    }

    /// This line, and then its parts at any depth, each with whether it is a part.
    pub(crate) fn with_parts(&self) -> Vec<(bool, &Self)> {
        let parts = self.more.parts.iter().flat_map(Self::with_parts).map(|(_, part)| (true, part));
        [(false, self)].into_iter().chain(parts).collect()
    }

    /// Whether the field of this name is a number that only repeats the SKU, or words that only repeat the name.
    pub(crate) fn only_repeats(&self, field: &str) -> bool {
        match field {
            "seller_sku" => self.more.seller_sku == self.sku,
            "description" => self.more.description == self.item_name,
            _ => false,
        }
    }

    /// Quantity times unit price.
    pub(crate) fn amount(&self) -> Option<Decimal> {
        self.quantity?.checked_mul(self.unit_price?)
    }
}

/// How deep sets may lie within sets. A mapping leaves what lies deeper in the file.
pub(crate) const MAX_NESTING: usize = 8;

pub(crate) fn as_money(amount: Decimal) -> Decimal {
    let mut amount = amount.normalize();
    amount.rescale(amount.scale().max(2));
    amount
}
