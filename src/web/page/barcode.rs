//! An order's barcode and a parcel's, in Code 128.

use barcoders::sym::code128::Code128;

use crate::desk::slips;
use crate::order::queued::QueuedOrder;

/// The blank modules that a scanner needs on each side.
const QUIET_ZONE: usize = 10;

pub struct Barcode {
    /// What is printed below it.
    pub text: String,
    /// An SVG path of the bars, with one unit for a module and a height of one.
    pub path: String,
    pub modules: usize,
}

impl Barcode {
    pub fn of(queued: &QueuedOrder) -> Self {
        let code = slips::code_of(queued);
        // This letter chooses the code set that has all of printable ASCII.
        Self::of_symbols(&format!("\u{181}{code}"), &code).expect("it is printable ASCII")
    }

    /// In GS1-128, where 00 says that an SSCC follows.
    pub fn of_sscc(sscc: &str) -> Option<Self> {
        // These letters choose the code set for pairs of digits, and stand for FNC1.
        Self::of_symbols(&format!("\u{106}\u{179}00{sscc}"), &format!("(00) {sscc}"))
    }

    fn of_symbols(symbols: &str, text: &str) -> Option<Self> {
        let modules = Code128::new(symbols).ok()?.encode();
        let mut path = String::new();
        let mut x = QUIET_ZONE;
        for run in modules.chunk_by(|one, next| one == next) {
            if run[0] == 1 {
                path += &format!("M{x} 0h{0}v1h-{0}z", run.len());
            }
            x += run.len();
        }
        Some(Self { text: text.into(), path, modules: x + QUIET_ZONE })
    }

    /// A module is three dots of a label printer, or nine of an office printer.
    pub fn width_in_mm(&self) -> f32 {
        self.modules as f32 * 0.38
    }
}
