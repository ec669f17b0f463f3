//! What a file's numbers show of each other. 1.200 is read one way, unless another number speaks against that.

use super::number::Basis;
use crate::base::say::Excerpt;
use crate::order::check::finding::{Finding, Span};
use crate::order::check::finding_kind::FindingKind;
use crate::order::check::remedy::Remedy;

#[derive(Default)]
pub struct Points {
    /// A number such as 1.200 that was read by the locale, and one such as 2.5 that goes against it.
    as_thousands: Option<(Excerpt, Span)>,
    against_locale: Option<Excerpt>,
    /// With no locale, a number such as 1.200, and one such as 2,5 by which that may be a thousand.
    before_three: Option<(Excerpt, Span)>,
    pub comma_style: Option<Excerpt>,
}

impl Points {
    /// Only the first of each kind is kept. A number that cannot refuse its file counts only by its comma.
    pub fn note(&mut self, basis: Basis, text: &str, at: Span, is_strict: bool) {
        match basis {
            Basis::CommaStyle if self.comma_style.is_none() => self.comma_style = Some(text.into()),
            _ if !is_strict => {}
            Basis::PointBeforeThree if self.before_three.is_none() => {
                self.before_three = Some((text.into(), at))
            }
            Basis::PointAsThousands if self.as_thousands.is_none() => {
                self.as_thousands = Some((text.into(), at))
            }
            Basis::PointAgainstLocale if self.against_locale.is_none() => {
                self.against_locale = Some(text.into())
            }
            _ => {}
        }
    }

    /// Whether it matters if the file has a decimal comma anywhere.
    pub fn has_doubt(&self) -> bool {
        self.before_three.is_some() && self.comma_style.is_none()
    }

    /// `setting` says how a locale would decide.
    pub fn into_errors(self, setting: impl FnOnce() -> Remedy) -> impl Iterator<Item = Finding> {
        let error =
            |kind, at: Span, remedy| Finding::error_of(kind).at(at).with([Remedy::WriteNumbersAlike, remedy]);
        let in_two_ways = self.as_thousands.zip(self.against_locale).map(|((doubted, at), witness)| {
            error(FindingKind::PointInTwoWays { doubted, witness }, at, Remedy::CorrectLocale)
        });
        let beside_commas = self.before_three.zip(self.comma_style).map(|((doubted, at), witness)| {
            error(FindingKind::PointBesideCommas { doubted, witness }, at, setting())
        });
        in_two_ways.into_iter().chain(beside_commas)
    }
}
