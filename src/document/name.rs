//! Telling quickly that a node does not have a name, or that no node of a document has.
//! Most of a mapping's paths are for something that the document in hand lacks.

/// Equal names have equal codes, and most others do not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NameCode(u8);

impl NameCode {
    pub fn of(name: &[u8]) -> Self {
        let byte_at = |index: usize| name.get(index).copied().unwrap_or(0);
        let length = name.len();
        let sample = [length as u8, byte_at(0), byte_at(length / 2), byte_at(length.saturating_sub(1))];
        // The highest byte of a product with this constant depends on all four.
        Self(u32::from_le_bytes(sample).wrapping_mul(0x9E37_79B1).to_be_bytes()[0])
    }
}

/// The codes of one node's members, each as one of 32 bits.
#[derive(Clone, Copy, Default)]
pub struct MemberCodes(u32);

impl MemberCodes {
    pub fn insert(&mut self, NameCode(code): NameCode) {
        self.0 |= 1 << (code % 32);
    }

    pub fn may_have(self, NameCode(code): NameCode) -> bool {
        self.0 & (1 << (code % 32)) != 0
    }
}

/// A name that nodes are searched for, without a namespace prefix.
#[derive(Clone, Debug)]
pub struct WantedName {
    pub text: String,
    pub code: NameCode,
}

impl WantedName {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), code: NameCode::of(text.as_bytes()) }
    }
}

/// A set of codes, one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct NameCodes([u64; 4]);

impl NameCodes {
    pub fn insert(&mut self, NameCode(code): NameCode) {
        self.0[usize::from(code / 64)] |= 1 << (code % 64);
    }

    pub fn has(&self, NameCode(code): NameCode) -> bool {
        self.0[usize::from(code / 64)] & (1 << (code % 64)) != 0
    }

    pub fn has_all(&self, wanted: &Self) -> bool {
        self.0.iter().zip(wanted.0).all(|(has, wanted)| has & wanted == wanted)
    }
}

/// Whether a member of JSON or a column of this name holds what opens a buyer's page in a shop.
pub fn is_secret_name(name: &str) -> bool {
    const SECRETS: [&str; 9] = [
        "token",
        "cart_token",
        "checkout_token",
        "order_key",
        "order_status_url",
        "payment_url",
        "password",
        "secret",
        "sharedsecret",
    ];
    let letter = |byte: u8| if byte == b' ' { b'_' } else { byte.to_ascii_lowercase() };
    SECRETS.iter().any(|secret| secret.len() == name.len() && secret.bytes().eq(name.bytes().map(letter)))
}
