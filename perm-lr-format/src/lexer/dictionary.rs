//! Which literal a short text is, by a perfect hash.
//!
//! A trie branches on each byte, and the processor guesses those branches badly when keys come in
//! any order. Here the cost is the same for any number of literals, and no branch tells them apart.

use super::packed::{each, long};
use super::tables::LexerTables;
use crate::at;

/// The size of a slot: a key's three numbers, with the token in the last one's upper half.
pub const SLOT_BYTES: usize = 24;

/// A text of at most sixteen bytes.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// Its first eight bytes and its last. A shorter text is in both, with zeros after it.
    halves: [u64; 2],
    /// Its length, and above that whether it is caseless.
    shape: u32,
}

impl Key {
    /// The key of the first `length` bytes, if they are few enough and `bytes` has at least eight.
    #[inline(always)]
    pub fn new(bytes: &[u8], length: usize) -> Option<Key> {
        let bytes = bytes.get(..length.max(8)).filter(|_| length <= 16)?;
        let mask = u64::MAX >> (8 * (bytes.len() - length));
        let half = |eight: &[u8; 8]| u64::from_le_bytes(*eight) & mask;
        let halves = [half(bytes.first_chunk()?), half(bytes.last_chunk()?)];
        let shape = length as u32;
        Some(Key { halves, shape })
    }

    /// The key of the same ASCII text in any letter case.
    #[inline(always)]
    pub fn caseless(self) -> Key {
        let capitals = |it: u64| (it + each(0x80 - b'A')) & !(it + each(0x7f - b'Z')) & each(0x80);
        let halves = self.halves.map(|half| half | capitals(half) >> 2);
        let shape = self.shape | 1 << u8::BITS;
        Key { halves, shape }
    }

    /// Among `slots`: which displacement applies, and the slot before that is XORed in.
    #[inline(always)]
    pub fn hash(self, seed: usize, slots: usize) -> [usize; 2] {
        // Odd numbers without a pattern in their bits: the fractions of the golden ratio and of √3.
        let head = self.halves[0] ^ 0x9e37_79b9_7f4a_7c15 ^ seed as u64;
        let tail = self.halves[1] ^ 0xbb67_ae85_84ca_a73b ^ u64::from(self.shape);
        let product = u128::from(head) * u128::from(tail);
        let hash = product as u64 ^ (product >> 64) as u64;
        [hash >> 32, hash].map(|bits| bits as usize & (slots - 1))
    }

    /// The slot that gives `token` for this key.
    pub fn encode(self, token: usize) -> [[u8; 8]; 3] {
        let last = u64::from(self.shape) | (token as u64) << 32;
        [self.halves[0], self.halves[1], last].map(u64::to_le_bytes)
    }

    /// The literal with this key.
    #[inline(always)]
    pub fn find(self, tables: &LexerTables<'_>) -> Option<usize> {
        let displacements = tables.displacements.as_chunks().0;
        let count = Some(displacements.len()).filter(|&count| count > 0)?;
        let [bucket, home] = self.hash(tables.seed, count);
        let slot =
            (home ^ usize::from(u16::from_le_bytes(*at(displacements, bucket)))) & (count - 1);
        let slot = at(tables.slots.as_chunks::<SLOT_BYTES>().0, slot);
        let wrong = (long(slot, 0) ^ self.halves[0]) | (long(slot, 1) ^ self.halves[1]);
        let wrong = wrong | u64::from(long(slot, 2) as u32 ^ self.shape);
        (wrong == 0).then_some((long(slot, 2) >> 32) as usize)
    }
}
