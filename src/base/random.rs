//! Randomness from the operating system.

pub fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the kernel has random numbers");
    bytes
}

/// 128 bits that no one can guess, in hexadecimal.
pub fn token() -> String {
    super::text::hex(&bytes::<16>())
}
