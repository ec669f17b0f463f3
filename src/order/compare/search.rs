//! What a search finds: any part of certain fields, in any letter case, without accents, and
//! all words together. Punctuation may be left out, so that PO7802 finds PO-7802.

use crate::base::text::without_case_and_accents;
use crate::order::address::Contact;
use crate::order::{Address, Order, OrderDetail};

/// Text as it is compared: words in lower case, each followed by one space.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Words(String);

impl Words {
    /// Of what someone looks for.
    pub fn of(text: &str) -> Self {
        let mut words = Self::default();
        words.add_as_written(text);
        words
    }

    /// `None` if nothing was typed, which is no search at all.
    pub fn typed(text: &str) -> Option<Self> {
        (!text.trim().is_empty()).then(|| Self::of(text))
    }

    pub fn of_order(order: &Order) -> Self {
        let mut words = Self::default();
        let references = &order.more.references;
        words.add_each([&order.id, &order.customer_name, &order.customer_id, &order.ship_address]);
        words.add_each([&references.buyer, &references.contract, &references.cost_centre]);
        words.add_place(order.ship_to.as_ref());
        words.add_contact(order.more.contact.as_ref());
        words.add_contact(order.more.bill_to.as_ref().and_then(|place| place.more.contact.as_ref()));
        for line in &order.details {
            words.add_line(line);
        }
        words
    }

    fn add_line(&mut self, line: &OrderDetail) {
        let more = &line.more;
        self.add_each([&line.item_name, &line.sku, &line.ship_address]);
        self.add_each([&more.seller_sku, &more.buyer_sku, &more.gtin, &more.variant]);
        self.add_each([&more.references.buyer, &more.references.contract, &more.references.cost_centre]);
        self.add_place(more.ship_to.as_deref());
        for part in &more.parts {
            self.add_line(part);
        }
    }

    /// The rest of it is in the address on one line.
    fn add_place(&mut self, place: Option<&Address>) {
        if let Some(place) = place {
            self.add_each([&place.name, &place.more.code]);
            self.add_contact(place.more.contact.as_ref());
        }
    }

    fn add_contact(&mut self, contact: Option<&Contact>) {
        if let Some(Contact { name, phone, email, .. }) = contact {
            self.add_each([name, phone, email]);
        }
    }

    pub fn add_each<const N: usize>(&mut self, texts: [&Option<String>; N]) {
        for text in texts.into_iter().flatten() {
            self.add(text);
        }
    }

    /// For a text that is to be found.
    pub fn add(&mut self, text: &str) {
        let start = self.0.len();
        self.add_as_written(text);
        let is_punctuation = |c: char| !c.is_alphanumeric() && c != ' ';
        let punctuated = self.0[start..].split_inclusive(' ').filter(|word| word.contains(is_punctuation));
        let bare: String = punctuated.flat_map(str::chars).filter(|&c| !is_punctuation(c)).collect();
        self.0 += &bare;
    }

    fn add_as_written(&mut self, text: &str) {
        if text.is_ascii() {
            for c in text.chars() {
                self.push(c.to_ascii_lowercase());
            }
        } else {
            for c in without_case_and_accents(text) {
                match spelled_plainly(c) {
                    Some(plain) => self.0.push_str(plain),
                    None => self.push(c),
                }
            }
        }
        self.push(' ');
    }

    fn push(&mut self, c: char) {
        let ends_word = c.is_whitespace() || matches!(c, '<' | '>' | '=' | '"' | ',' | ';');
        if !ends_word {
            self.0.push(c);
        } else if !self.0.is_empty() && !self.0.ends_with(' ') {
            self.0.push(' ');
        }
    }

    /// Whether each of these words is part of one of the `others`. No words at all are found nowhere.
    pub fn are_all_in(&self, others: &Self) -> bool {
        !self.0.is_empty() && self.0.split_terminator(' ').all(|word| others.0.contains(word))
    }

    /// Numbers for the runs of three letters or digits in the words, and for single characters outside
    /// ASCII, one or two of which can be a whole name. Runs of four digits count too, because
    /// order numbers are made of only a thousand runs of three. A text has all the grams of any part of it.
    ///
    /// The search indexes store these, so they must never change.
    pub fn grams(&self) -> Vec<u32> {
        let mut grams = Vec::with_capacity(self.0.len());
        for word in self.0.split_terminator(' ') {
            let mut run = 0_u64;
            let mut digits = 0;
            for (index, c) in word.chars().filter(|c| c.is_alphanumeric()).enumerate() {
                digits = if c.is_ascii_digit() { digits + 1 } else { 0 };
                if digits >= 4 {
                    // No run of three has the top bit, and a digit needs only eight bits.
                    grams.push(scattered(1 << 63 | run << 8 | u64::from(c)));
                }
                // Three characters of 21 bits fit, and the one before them is shifted out.
                run = (run << 21 | u64::from(c)) & (u64::MAX >> 1);
                if index >= 2 {
                    grams.push(scattered(run));
                }
                if !c.is_ascii() {
                    grams.push(scattered(c.into()));
                }
            }
        }
        grams.sort_unstable();
        grams.dedup();
        grams
    }
}

/// Into 23 bits. Two runs that share a number only cost a needless look at an order.
fn scattered(run: u64) -> u32 {
    (run.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 41) as u32
}

/// What Unicode does not split into a plain character and an accent.
fn spelled_plainly(c: char) -> Option<&'static str> {
    Some(match c {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ø' => "o",
        'ł' => "l",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ς' => "σ",
        '‘' | '’' => "'",
        '‐' | '–' => "-",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn case_and_accents_do_not_matter_and_punctuation_may_be_left_out() {
        let mut text = Words::default();
        text.add("PO-007802 Müller & Søn, Straße 5, İzmir, O’Brien ＡＢＣ 山田商事");
        for typed in ["7802", "po007802", "MULLER son", "strasse", "izmir", "o'brien", "abc", "山田", "5"] {
            assert!(Words::of(typed).are_all_in(&text), "{typed}");
        }
        for typed in ["muller 7803", "7802muller", "7802-", ","] {
            assert!(!Words::of(typed).are_all_in(&text), "{typed}");
        }
    }

    #[test]
    fn grams_stay_as_they_are_stored() {
        assert_eq!(Words::of("Cups 田").grams(), [164_940, 3_234_834, 5_541_295]);
        assert_eq!(Words::of("7802").grams(), [3_551_730, 6_275_572, 7_692_025]);
    }

    proptest! {
        #[test]
        fn a_text_has_the_grams_of_whatever_is_found_in_it(
            text in "\\PC{0,30}|[0-9a -]{0,30}",
            start in 0..30_usize,
            length in 0..9_usize,
        ) {
            let part = Words::of(&text.chars().skip(start).take(length).collect::<String>());
            let mut whole = Words::default();
            whole.add(&text);
            prop_assert!(part == Words::default() || part.are_all_in(&whole));
            prop_assert!(part.grams().iter().all(|gram| whole.grams().contains(gram)));
        }
    }
}
