//! The native format. Names match in any letter case, and a field is an element or an attribute.

use super::assembly::{Assembly, Value};
use super::xml::Node;
use crate::base::text::{brief, nearest, quoted};
use crate::order::finding::{Finding, Part};
use crate::order::rules::bad_order_id;
use crate::order::{Address, OrderDetail};

pub const NAME: &str = "native";

const ORDER: [&str; 11] = [
    "id",
    "idType",
    "orderDate",
    "customerName",
    "customerId",
    "shipAddress",
    "shipTo",
    "currency",
    "test",
    "orderDetail",
    "orderDetails",
];
/// What may also lie in wrappers of the sender's own naming. Other names are too common to trust there.
const AT_ANY_DEPTH: [&str; 4] = ["orderDate", "customerName", "shipAddress", "orderDetail"];
const LINE: [&str; 6] = ["itemName", "sku", "quantity", "unit", "unitPrice", "shipAddress"];
const ADDRESS: [&str; 6] = ["name", "street", "city", "postcode", "region", "country"];

fn is(node: Node, name: &str) -> bool {
    node.name().eq_ignore_ascii_case(name)
}

fn is_element(node: Node, name: &str) -> bool {
    is(node, name) && !node.is_attribute()
}

/// Attributes and children, less the attributes that XML and its schemas bring along.
fn members(node: Node) -> impl Iterator<Item = Node> {
    node.members().filter(|member| !(member.is_attribute() && matches!(member.prefix(), Some("xml" | "xsi"))))
}

/// The single fields of one element.
struct Fields<'a, const N: usize> {
    names: [&'static str; N],
    found: [Option<Node<'a>>; N],
}

impl<'a, const N: usize> Fields<'a, N> {
    fn new(names: [&'static str; N]) -> Self {
        Self { names, found: [None; N] }
    }

    /// Keeps `node` if it is one of the fields, and says whether it is.
    fn take(&mut self, node: Node<'a>, out: &mut Assembly) -> bool {
        let name = node.name();
        let Some(slot) = self.names.iter().position(|known| name.eq_ignore_ascii_case(known)) else {
            return false;
        };
        match self.found[slot] {
            Some(_) => out.repeated(node),
            None => self.found[slot] = Some(node),
        }
        true
    }
}

/// Says whether `root` is a native document, and if so reads it.
pub fn read(root: Node, out: &mut Assembly) -> bool {
    if is(root, "order") {
        read_order(root, out);
    } else if is(root, "orders") {
        out.has_own_syntax = root.members().any(|member| is(member, "syntax") && member.raw() == "xml");
        if !root.descendants().any(|node| is(node, "order")) {
            let finding = Finding::error("not-an-order", "This list of orders has no <order> in it");
            out.report(
                finding.at(root.name_span()).with_help("send a file only when there is an order to send"),
            );
        }
        read_list(root, out);
    } else {
        return false;
    }
    true
}

fn read_list(list: Node, out: &mut Assembly) {
    for child in list.children() {
        if out.is_spent() {
            return;
        } else if is(child, "order") {
            read_order(child, out);
        } else if child.descendants().any(|node| is(node, "order")) {
            read_list(child, out);
        } else {
            unknown(child, &["order"], out);
            if child.descendants().any(|node| is(node, "orderDetail")) {
                misplaced(child, "looks like an order", "name it <order>", out);
            }
        }
    }
}

fn read_order(element: Node, out: &mut Assembly) {
    out.start_order(element);
    out.expect_lines(element.descendants().filter(|&node| is(node, "orderDetail")).count());
    let mut fields = Fields::new(ORDER);
    read_members(element, true, &mut fields, out);
    let [id, id_type, date, customer_name, customer_id, ship_address, ship_to, currency, test, ..] =
        fields.found;
    out.order.id = id.and_then(|id| read_id(id, id_type, out));
    out.order.order_date = date.map(|date| value(date, out)).and_then(|date| out.date(&date, None));
    out.order.customer_name =
        customer_name.map(|name| value(name, out)).and_then(|name| out.text(Part::Customer, name));
    out.order.customer_id = text(customer_id, out);
    out.order.currency = text(currency, out);
    out.order.test = test.is_some_and(|test| read_flag(test, out));
    if let Some(address) = ship_address.or(ship_to) {
        out.note(Part::ShipAddress, address.value_span());
    }
    let (line, parts) = ship_address.map_or((None, None), |address| read_address(address, out));
    let (other_line, other_parts) = ship_to.map_or((None, None), |address| read_address(address, out));
    (out.order.ship_address, out.order.ship_to) = (line.or(other_line), other_parts.or(parts));
    out.finish_order();
}

fn read_members<'a>(parent: Node<'a>, is_order: bool, fields: &mut Fields<'a, 11>, out: &mut Assembly) {
    let is_deep_field = |node: Node| AT_ANY_DEPTH.iter().any(|name| is(node, name));
    for member in members(parent) {
        if out.is_spent() {
            return;
        } else if is_element(member, "orderDetail") {
            read_line(member, out);
        } else if is_element(member, "order") {
            misplaced(member, "lies inside another order", "put orders side by side in <orders>", out);
        } else if is_element(member, "orderDetails") {
            read_members(member, false, fields, out);
        } else if (is_order || is_deep_field(member)) && fields.take(member, out) {
            read_lines_within(member, out);
        } else if member.descendants().any(is_deep_field) {
            read_members(member, false, fields, out);
        } else {
            unknown(member, if is_order { &ORDER } else { &AT_ANY_DEPTH }, out);
            if let Some(stray) =
                [member].into_iter().chain(member.descendants()).find(|&node| looks_like_a_line(node))
            {
                misplaced(stray, "looks like an order line", "name it <orderDetail>", out);
            }
        }
    }
}

fn looks_like_a_line(element: Node) -> bool {
    let has = |name| element.members().any(|member| is(member, name));
    has("quantity") && (has("itemName") || has("sku"))
}

fn read_line(element: Node, out: &mut Assembly) {
    let index = out.start_line(element);
    let mut fields = Fields::new(LINE);
    for member in members(element) {
        if !fields.take(member, out) && !is_element(member, "orderDetail") {
            unknown(member, &LINE, out);
        }
    }
    let unit_on_quantity =
        fields.found[2].into_iter().flat_map(members).filter(|&member| is_unit_of_quantity(member));
    for unit in unit_on_quantity {
        fields.take(unit, out);
    }
    let [item_name, sku, quantity, unit, unit_price, ship_address] = fields.found;
    let mut number = |part, node: Option<Node>| {
        let value = value(node?, out);
        out.number(part, &value)
    };
    let line = OrderDetail {
        quantity: number(Part::Quantity(index), quantity),
        unit_price: number(Part::UnitPrice(index), unit_price),
        item_name: text(item_name, out),
        sku: text(sku, out),
        unit: text(unit, out),
        ship_address: ship_address.and_then(|address| {
            let (line, parts) = read_address(address, out);
            line.or_else(|| parts?.one_line())
        }),
    };
    out.order.details.push(line);
    read_lines_within(element, out);
}

/// Lines count at any depth, so also where no one would expect them.
fn read_lines_within(element: Node, out: &mut Assembly) {
    for child in element.children() {
        if out.is_spent() {
            return;
        } else if is(child, "orderDetail") {
            read_line(child, out);
        } else {
            read_lines_within(child, out);
        }
    }
}

fn is_unit_of_quantity(node: Node) -> bool {
    node.is_attribute() && is(node, "unit") && node.parent().is_some_and(|parent| is(parent, "quantity"))
}

/// An address as one line, or else in parts.
fn read_address(element: Node, out: &mut Assembly) -> (Option<String>, Option<Address>) {
    let is_part = |node: Node| ADDRESS.iter().any(|name| is(node, name));
    let all_parts = members(element).all(is_part) || is(element, "shipTo");
    if !(all_parts && element.own_text().is_empty() && members(element).any(is_part)) {
        // Parts of the sender's own naming are kept in the line, since a carrier may need any of them.
        members(element).filter(|member| member.is_attribute()).for_each(|member| unknown(member, &[], out));
        return (Value::of(element).into_text(), None);
    }
    let (mut fields, mut street) = (Fields::new(ADDRESS), Vec::new());
    for member in members(element) {
        if is(member, "street") {
            street.extend(text(Some(member), out));
        } else if !fields.take(member, out) {
            unknown(member, &ADDRESS, out);
        }
    }
    let [name, _, city, postcode, region, country] = fields.found.map(|part| text(part, out));
    let address = Address { name, street, city, postcode, region, country };
    (None, (address != Address::default()).then_some(address))
}

fn read_id(id: Node, id_type: Option<Node>, out: &mut Assembly) -> Option<String> {
    let id = value(id, out);
    let is_text = id_type.is_some_and(|kind| kind.text().eq_ignore_ascii_case("text"));
    if !is_text && !id.text.bytes().all(|byte| byte.is_ascii_digit()) {
        let help = format!(
            "the id {} is no whole number; if it is right as it stands, give the order idType=\"text\"",
            quoted(&id.text)
        );
        out.fault(Part::Id, bad_order_id(help).at(id.span));
    }
    out.text(Part::Id, id)
}

fn read_flag(node: Node, out: &mut Assembly) -> bool {
    let flag = value(node, out);
    let word = flag.text.to_ascii_lowercase();
    let is_set = matches!(word.as_str(), "true" | "1" | "yes");
    if !is_set && !matches!(word.as_str(), "false" | "0" | "no") {
        let finding = Finding::error("bad-flag", format!("{} is neither true nor false", quoted(&flag.text)));
        out.report(finding.at(flag.span).with_help("write true or false, or leave it out"));
    }
    is_set
}

/// A simple field's value, with a warning for any markup in it.
fn value<'a>(field: Node<'a>, out: &mut Assembly) -> Value<'a> {
    members(field)
        .filter(|&member| !is_unit_of_quantity(member))
        .for_each(|member| unknown(member, &[], out));
    Value::of(field)
}

fn text(field: Option<Node>, out: &mut Assembly) -> Option<String> {
    value(field?, out).into_text()
}

fn unknown(node: Node, known: &[&str], out: &mut Assembly) {
    out.warn(|| {
        let name = brief(node.name());
        let finding = match node.is_attribute() {
            true => {
                Finding::warning("unknown-attribute", format!("The attribute \"{name}\" has no meaning here"))
            }
            false => Finding::warning("unknown-element", format!("The element <{name}> has no meaning here")),
        };
        let finding = finding.at(node.name_span());
        match nearest(node.name(), known.iter().copied()) {
            Some(meant) => {
                Finding { message: format!("{}; did you mean \"{meant}\"?", finding.message), ..finding }
            }
            None => finding,
        }
    });
}

/// An error, because passing over it with a warning would lose something that was ordered.
fn misplaced(element: Node, why: &str, help: &str, out: &mut Assembly) {
    let message = format!("<{}> {why}, and would be left out", brief(element.name()));
    out.report(Finding::error("misplaced-element", message).at(element.name_span()).with_help(help));
}
