//! A line in our units, and again in its buyer's.

use rust_decimal::Decimal;

use super::{OrderDetail, as_money};

const PRICE_DECIMALS: u32 = 10;
/// Fewer than those, so that a price which did not come out even is the buyer's own again.
const DECIMALS_FOR_BUYER: u32 = 6;

/// One of theirs is `factor` of ours. A line that is in ours already stays as it is.
pub fn to_ours(line: &mut OrderDetail, factor: Decimal, unit: Option<String>) {
    if line.more.factor.is_some() {
        return;
    }
    line.more.factor = Some(factor);
    line.more.buyer_unit = std::mem::replace(&mut line.unit, unit);
    line.quantity = line.quantity.map(|quantity| quantity.saturating_mul(factor).normalize());
    let each =
        |price: Decimal| Some(as_money(price.checked_div(factor)?.round_dp(PRICE_DECIMALS).normalize()));
    line.unit_price = line.unit_price.and_then(each);
}

/// Turns our figures for one line into its buyer's.
#[derive(Clone, Copy)]
pub struct ForBuyer(Decimal);

impl ForBuyer {
    pub fn of(line: &OrderDetail) -> Option<Self> {
        line.more.factor.filter(|factor| *factor > Decimal::ZERO).map(Self)
    }

    pub fn quantity(self, ours: Decimal) -> Decimal {
        ours.checked_div(self.0).unwrap_or(ours).round_dp(DECIMALS_FOR_BUYER).normalize()
    }

    pub fn price(self, ours: Decimal) -> Decimal {
        as_money(ours.saturating_mul(self.0).round_dp(DECIMALS_FOR_BUYER).normalize())
    }
}
