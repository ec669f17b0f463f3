//! Where goods or an invoice go, and how that is written on one line.

use super::schema::declare::record;
use super::schema::record::{FieldType, Kind, Slot, Value};

record! {
    /// An address in parts.
    pub struct Address {
        /// The recipient.
        name: Option<String> = "name",
        /// The lines between name and city, house number included.
        street: Vec<String> = "street",
        /// The city or town.
        city: Option<String> = "city",
        /// The postal code.
        postcode: Option<String> = "postcode",
        /// The state, province or county.
        region: Option<String> = "region",
        /// The country, as a code where the document has one.
        country: Option<String> = "country",
    }
    more: struct MoreOfAddress {
        /// The place's code, such as a GLN or a store's number.
        code: Option<String> = "code",
        /// Whom to ask for there.
        contact: Option<Contact> = "contact",
        /// What a driver should know there, such as a gate or opening hours.
        notes: Vec<String> = "note",
    }
}

record! {
    /// A person to ask.
    pub(crate) struct Contact {
        /// The person's name.
        name: Option<String> = "name",
        /// As written.
        phone: Option<String> = "phone",
        /// As written.
        email: Option<String> = "email",
    }
}

/// The countries that write the postcode after the town and the region, by code and by common names.
const POSTCODE_LAST: [&str; 50] = [
    "AS",
    "AU",
    "BD",
    "BM",
    "BR",
    "CA",
    "CN",
    "CO",
    "EG",
    "GB",
    "GG",
    "GI",
    "GU",
    "ID",
    "IE",
    "IM",
    "IN",
    "JE",
    "JP",
    "KE",
    "KR",
    "LK",
    "LV",
    "MP",
    "MT",
    "NG",
    "NZ",
    "PK",
    "PR",
    "RU",
    "SG",
    "TH",
    "TW",
    "UA",
    "UK",
    "US",
    "VI",
    "VN",
    "ZA",
    "AUS",
    "CAN",
    "GBR",
    "USA",
    "Australia",
    "Canada",
    "India",
    "Ireland",
    "New Zealand",
    "United Kingdom",
    "United States",
];

/// For a record of which there are very many, and few have an address.
impl FieldType for Option<Box<Address>> {
    const KIND: Kind = Option::<Address>::KIND;

    fn value(&self) -> Value<'_> {
        self.as_deref().map_or(Value::Absent, |address| Value::Record(address))
    }

    fn slot(&mut self) -> Slot<'_> {
        Slot::Record(&mut **self.get_or_insert_default())
    }

    fn tidy(&mut self) {
        let mut address = self.take().map(|boxed| *boxed);
        address.tidy();
        *self = address.map(Box::new);
    }
}

impl Address {
    /// A name, a code, a region or a country alone is nowhere to deliver to.
    pub(crate) fn is_deliverable(&self) -> bool {
        !self.street.is_empty() || self.city.is_some() || self.postcode.is_some()
    }

    /// The code of a place that is given by nothing better.
    pub(crate) fn bare_code(&self) -> Option<&str> {
        self.more.code.as_deref().filter(|_| !self.is_deliverable())
    }

    /// In the order of its country.
    pub(crate) fn one_line(&self) -> Option<String> {
        let country = self.country.as_deref().unwrap_or_default();
        self.on_one_line(POSTCODE_LAST.iter().any(|listed| listed.eq_ignore_ascii_case(country)))
    }

    /// As the first release wrote every address.
    pub(crate) fn one_line_with_postcode_first(&self) -> Option<String> {
        self.on_one_line(false)
    }

    fn on_one_line(&self, is_postcode_last: bool) -> Option<String> {
        let side_by_side = |left: &Option<String>, right: &Option<String>| match (left, right) {
            (Some(left), Some(right)) => Some(format!("{left} {right}")),
            _ => left.clone().or(right.clone()),
        };
        let town = match (is_postcode_last, &self.region) {
            (false, _) => [side_by_side(&self.postcode, &self.city), self.region.clone()],
            (true, None) => [side_by_side(&self.city, &self.postcode), None],
            (true, Some(_)) => [self.city.clone(), side_by_side(&self.region, &self.postcode)],
        };
        let parts = self.name.iter().chain(&self.street).chain(town.iter().flatten()).chain(&self.country);
        self.is_deliverable().then(|| parts.map(String::as_str).collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_written_in_its_countrys_order() {
        for (region, country, wanted) in [
            (Some("NE"), Some("us"), "1 Road, Town, NE 68836, us"),
            (None, Some("GB"), "1 Road, Town 68836, GB"),
            (Some("Bayern"), Some("DE"), "1 Road, 68836 Town, Bayern, DE"),
            (None, None, "1 Road, 68836 Town"),
        ] {
            let address = Address {
                street: vec!["1 Road".into()],
                city: Some("Town".into()),
                postcode: Some("68836".into()),
                region: region.map(Into::into),
                country: country.map(Into::into),
                ..Address::default()
            };
            assert_eq!(address.one_line().unwrap(), wanted);
        }
    }
}
