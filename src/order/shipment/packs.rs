//! What is in each parcel, for an advice that lists parcels and then their goods.

use rust_decimal::Decimal;
use serde::Serialize;

use super::Parcel;
use super::promise::PromisedLine;
use crate::order::units::ForBuyer;

#[derive(Debug, PartialEq, Serialize)]
pub struct Packed {
    /// Its index among the lines.
    pub line: usize,
    pub substitute: Option<String>,
    pub quantity: Decimal,
    /// Whether no earlier entry is of the same line.
    pub is_first: bool,
}

/// The parcels that hold some of a line, each with how much, and those whose contents no one has listed.
pub fn holders(line: &PromisedLine, parcels: &[Parcel]) -> Vec<(usize, Option<Decimal>)> {
    let with_quantity = |(index, Parcel { lines, .. }): (usize, &Parcel)| {
        let of_line = lines.iter().filter(|packed| line.own_ids.contains(&packed.line_id));
        let quantity = of_line.map(|packed| packed.quantity).reduce(Decimal::saturating_add);
        let quantity =
            quantity.map(|ours| ForBuyer::of(&line.item).map_or(ours, |theirs| theirs.quantity(ours)));
        quantity.map_or(lines.is_empty(), |quantity| !quantity.is_zero()).then_some((index, quantity))
    };
    parcels.iter().enumerate().filter(|_| !line.quantity.is_zero()).filter_map(with_quantity).collect()
}

/// First the goods whose parcel is not known, and then those of each parcel.
pub fn contents(lines: &[PromisedLine], parcels: &[Parcel]) -> (Vec<Packed>, Vec<Vec<Packed>>) {
    let mut loose: Vec<Packed> = Vec::new();
    let mut packed: Vec<Vec<_>> = parcels.iter().map(|_| Vec::new()).collect();
    for (index, line) in lines.iter().enumerate() {
        let all_goods = line.goods.iter().filter(|goods| !goods.quantity.is_zero());
        let mut whole: Vec<_> = all_goods
            .map(|goods| Packed {
                line: index,
                substitute: goods.substitute.clone(),
                quantity: goods.quantity,
                is_first: false,
            })
            .collect();
        match (&holders(line, parcels)[..], &mut whole[..]) {
            ([(only, listed)], _) if listed.is_none_or(|listed| listed == line.quantity) => {
                packed[*only].append(&mut whole)
            }
            (several, [rest]) => {
                for (parcel, listed) in
                    several.iter().filter_map(|(parcel, listed)| Some((*parcel, (*listed)?)))
                {
                    let quantity = listed.min(rest.quantity);
                    packed[parcel].push(Packed {
                        line: index,
                        substitute: rest.substitute.clone(),
                        quantity,
                        is_first: false,
                    });
                    rest.quantity -= quantity;
                }
            }
            // A parcel's list does not tell an item from its substitute.
            _ => {}
        }
        loose.extend(whole.into_iter().filter(|rest| !rest.quantity.is_zero()));
    }
    let mut is_listed = vec![false; lines.len()];
    for entry in loose.iter_mut().chain(packed.iter_mut().flatten()) {
        entry.is_first = !std::mem::replace(&mut is_listed[entry.line], true);
    }
    (loose, packed)
}
