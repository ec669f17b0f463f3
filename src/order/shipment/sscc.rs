//! The serial shipping container code, which a parcel's label and its despatch advice share.

const DIGITS: usize = 18;

/// The number that GS1 has given to a company.
#[derive(Clone, Debug)]
pub struct CompanyPrefix(String);

impl CompanyPrefix {
    pub fn new(text: &str) -> Result<Self, String> {
        let is_prefix = (4..=12).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
        is_prefix
            .then(|| Self(text.into()))
            .ok_or("a GS1 company prefix has 4 to 12 digits, written in quotes".into())
    }

    /// The serial's highest digit stands before the prefix. `None` once all serials are used.
    pub fn sscc(&self, serial: i64) -> Option<String> {
        let width = DIGITS - 1 - self.0.len();
        let serial = Some(format!("{serial:0width$}")).filter(|serial| serial.len() == width)?;
        let digits = format!("{}{}{}", &serial[..1], self.0, &serial[1..]);
        let weighted = digits
            .bytes()
            .zip([3, 1].into_iter().cycle())
            .map(|(digit, weight)| u32::from(digit - b'0') * weight);
        Some(format!("{digits}{}", (10 - weighted.sum::<u32>() % 10) % 10))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_serial_spills_into_the_first_digit_and_then_runs_out() {
        assert_eq!(CompanyPrefix::new("4012345").unwrap().sscc(1).unwrap(), "040123450000000016");
        let long = CompanyPrefix::new("401234500000").unwrap();
        assert_eq!((&long.sscc(99_999).unwrap()[..17], long.sscc(100_000)), ("94012345000009999", None));
    }
}
