//! Which literal a stretch of text is, by a perfect hash.
//!
//! A trie branches on each byte, and the processor guesses those branches badly when keys come in
//! any order. Here the cost is the same for any number of literals, and no branch tells them apart.

use super::runs::{ONES, TOPS};
use super::tables::{LexerTables, chunk};
use crate::format::lexer::slot;
use crate::format::word;

/// The longest text that a key's head and tail cover.
pub const COVERED: usize = 16;
/// The longest text that has a key.
pub const MAX_LENGTH: usize = 0x7fff;

/// A text in brief.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// Its first eight bytes, with zeros after a shorter text.
    pub head: u64,
    /// Its last eight bytes; for a shorter text, the head.
    pub tail: u64,
    /// Its length, and above that whether it is caseless.
    pub shape: u16,
    /// The hash of all of it.
    pub hash: u64,
}

impl Key {
    /// The key of the first `length` bytes, from 1 to [`MAX_LENGTH`]. `bytes` has at least eight.
    /// A caseless text is ASCII.
    #[inline(always)]
    pub fn new(bytes: &[u8], length: usize, caseless: bool, seed: usize) -> Key {
        let mask = u64::MAX >> (8 * 8usize.saturating_sub(length));
        let bytes = &bytes[..length.max(8)];
        let head = load(bytes, 0, caseless) & mask;
        let tail = load(bytes, bytes.len() - 8, caseless) & mask;
        let shape = length as u16 | u16::from(caseless) << 15;
        let mut hash = mix(head ^ seed as u64, FIRST) ^ u64::from(shape);
        let mut at = 8;
        while at + 8 < length {
            hash = mix(hash ^ load(bytes, at, caseless), FIRST);
            at += 8;
        }
        hash = mix(hash ^ tail, SECOND);
        Key {
            head,
            tail,
            shape,
            hash,
        }
    }

    /// Which displacement applies, among `slots`.
    #[inline(always)]
    pub fn bucket(&self, slots: usize) -> usize {
        (self.hash >> 32) as usize & (slots - 1)
    }

    /// Its slot under that displacement.
    #[inline(always)]
    pub fn slot(&self, displacement: u16, slots: usize) -> usize {
        (self.hash as usize ^ usize::from(displacement)) & (slots - 1)
    }
}

// Odd numbers without a pattern in their bits: the fractions of the golden ratio and of √3.
const FIRST: u64 = 0x9e37_79b9_7f4a_7c15;
const SECOND: u64 = 0xbb67_ae85_84ca_a73b;

#[inline(always)]
fn mix(value: u64, factor: u64) -> u64 {
    let product = u128::from(value) * u128::from(factor);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn load(bytes: &[u8], at: usize, caseless: bool) -> u64 {
    let eight = chunk(bytes, at).map_or(0, |&eight| u64::from_le_bytes(eight));
    if !caseless {
        return eight;
    }
    let low = eight & !TOPS;
    let from_a = low + ONES * (0x80 - b'A' as u64);
    let past_z = low + ONES * (0x7f - b'Z' as u64);
    eight | (from_a & !past_z & TOPS) >> 2
}

/// The literal that the first `length` bytes spell, or 0. The arguments are as for [`Key::new`].
#[inline(always)]
pub(super) fn find(tables: &LexerTables<'_>, bytes: &[u8], length: usize, caseless: bool) -> usize {
    let displacements: &[[u8; 2]] = tables.displacements.as_chunks().0;
    let slots: &[[u8; slot::BYTES]] = tables.slots.as_chunks().0;
    let count = displacements.len();
    if count == 0 {
        return 0;
    }
    let key = Key::new(bytes, length, caseless, tables.seed);
    let displacement = u16::from_le_bytes(displacements[key.bucket(count)]);
    let slot = &slots[key.slot(displacement, count)];
    let half = |at: usize| u16::from_le_bytes([slot[at], slot[at + 1]]);
    let mut difference = (load(slot, slot::HEAD, false) ^ key.head)
        | (load(slot, slot::TAIL, false) ^ key.tail)
        | u64::from(half(slot::SHAPE) ^ key.shape);
    if length > COVERED && difference == 0 {
        let spelling = word(slot, slot::SPELLING / 4) as usize;
        let mut at = 8;
        while at + 8 < length {
            difference |= load(bytes, at, caseless) ^ load(tables.spellings, spelling + at, false);
            at += 8;
        }
    }
    match difference {
        0 => usize::from(half(slot::TOKEN)),
        _ => 0,
    }
}
