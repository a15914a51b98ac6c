//! A hash that is cheap to run unoptimised.
//!
//! Users run the macro unoptimised, and so the standard hash too. On a record of 200 keys, that
//! took nearly a fifth of the macro's instructions. No key comes from an attacker.

use std::hash::Hasher;

/// 2⁶⁴ over the golden ratio, which spreads neighbouring numbers furthest apart.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Knuth's multiplicative hash, a word at a time.
#[derive(Default)]
pub(super) struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, rest @ ..] = bytes {
            self.write_u32(*a as u32 | (*b as u32) << 8 | (*c as u32) << 16 | (*d as u32) << 24);
            bytes = rest;
        }
        while let [byte, rest @ ..] = bytes {
            self.write_u32(*byte as u32);
            bytes = rest;
        }
    }

    fn write_u32(&mut self, word: u32) {
        // A product's high bits are its best, and the table looks at the low ones.
        let product = (self.0 ^ word as u64).wrapping_mul(MULTIPLIER);
        self.0 = product ^ product >> 32;
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u32(word as u32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
