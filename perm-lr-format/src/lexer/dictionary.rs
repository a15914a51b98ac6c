//! Which literal a short text is, by a perfect hash.
//!
//! A trie branches on each byte, and the processor guesses those branches badly when keys come in
//! any order. Here the cost is the same for any number of literals, and no branch tells them apart.
//!
//! The method is "hash and displace". The hash names a bucket and a home slot. Each bucket has a
//! displacement, chosen by the core, that moves its keys from their homes to slots of their own.

use super::packed::{each, long};
use super::tables::LexerTables;
use crate::{TokenId, at};

/// The longest text that has a key.
pub const LONGEST: usize = 32;
/// The longest text that its first eight bytes and its last eight cover, as they do most.
pub const SHORT: usize = 16;
/// The size of a slot: a key's head, its tail, its shape with the token above it, and its middle.
pub const SLOT_BYTES: usize = 40;

// Numbers with no pattern in their bits, which come of the golden ratio and of √3.
const HEAD_NOISE: u64 = 0x9e37_79b9_7f4a_7c15;
const TAIL_NOISE: u64 = 0xbb67_ae85_84ca_a73b;

/// A text of at most [`LONGEST`] bytes, as a few numbers.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// Its first eight bytes, with zeros after a shorter text.
    head: u64,
    /// Its last eight bytes, likewise.
    tail: u64,
    /// The eight bytes after the head and those before the tail, unless it is [`SHORT`].
    middle: Option<[u64; 2]>,
    /// Its length in the lowest byte, and above that whether it is caseless.
    shape: u32,
}

/// Where the hash sends a key.
#[derive(Clone, Copy)]
pub struct Hashed {
    /// Which displacement applies.
    pub bucket: usize,
    /// Its slot before the displacement is XORed in.
    pub home: usize,
}

impl Key {
    /// The key of the first `length` bytes, if they are few enough and `bytes` has at least eight.
    #[inline(always)]
    pub fn new(bytes: &[u8], length: usize) -> Option<Key> {
        if length > LONGEST {
            return None;
        }
        let bytes = bytes.get(..length.max(8))?;
        let mask = u64::MAX >> (8 * (bytes.len() - length));
        let eight = |offset| long(at(bytes, offset..), 0);
        Some(Key {
            head: eight(0) & mask,
            tail: eight(bytes.len() - 8) & mask,
            middle: (length > SHORT).then(|| [eight(8), eight(length - 16)]),
            shape: length as u32,
        })
    }

    /// The key of the same ASCII text in any letter case.
    #[inline(always)]
    pub fn caseless(self) -> Key {
        Key {
            head: to_lowercase(self.head),
            tail: to_lowercase(self.tail),
            middle: (self.middle).map(|[left, right]| [to_lowercase(left), to_lowercase(right)]),
            shape: self.shape | 1 << u8::BITS,
        }
    }

    /// Its hash in a dictionary of `slots` slots, which is a power of two.
    #[inline(always)]
    pub fn hash(self, seed: usize, slots: usize) -> Hashed {
        let head = self.head ^ HEAD_NOISE ^ seed as u64;
        let tail = self.tail ^ TAIL_NOISE ^ u64::from(self.shape);
        let mut hash = mix(head, tail);
        if let Some([left, right]) = self.middle {
            hash = mix(hash ^ left, right ^ TAIL_NOISE);
        }
        Hashed {
            bucket: (hash >> 32) as usize & (slots - 1),
            home: hash as usize & (slots - 1),
        }
    }

    /// Fills `slot` so that it gives `token` for this key.
    pub fn write(self, token: usize, slot: &mut [u8]) {
        let shape_and_token = u64::from(self.shape) | (token as u64) << 32;
        let [left, right] = self.middle.unwrap_or_default();
        let numbers = [self.head, self.tail, shape_and_token, left, right];
        slot[..SLOT_BYTES].copy_from_slice(numbers.map(u64::to_le_bytes).as_flattened());
    }

    /// The literal with this key.
    #[inline(always)]
    pub fn find(self, tables: &LexerTables<'_>) -> Option<TokenId> {
        let displacements = tables.displacements.as_chunks().0;
        let slots = displacements.len();
        if slots == 0 {
            return None;
        }
        let Hashed { bucket, home } = self.hash(tables.seed, slots);
        let displacement = usize::from(u16::from_le_bytes(*at(displacements, bucket)));
        // The mask changes nothing, but it spares a bounds check.
        let index = (home ^ displacement) & (slots - 1);
        let slot = at(tables.slots.as_chunks::<SLOT_BYTES>().0, index);
        let (shape, token) = (long(slot, 2) as u32, long(slot, 2) >> 32);
        let mut difference = (long(slot, 0) ^ self.head)
            | (long(slot, 1) ^ self.tail)
            | u64::from(shape ^ self.shape);
        if let Some([left, right]) = self.middle {
            difference |= (long(slot, 3) ^ left) | (long(slot, 4) ^ right);
        }
        (difference == 0).then_some(TokenId(token as usize))
    }
}

/// Spreads the bits of two numbers over one, by folding their product.
#[inline(always)]
fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first) * u128::from(second);
    product as u64 ^ (product >> 64) as u64
}

/// Turns each capital among eight ASCII bytes into its small letter.
#[inline(always)]
fn to_lowercase(eight: u64) -> u64 {
    // Each sum sets a byte's top bit if the byte is at least `A`, or beyond `Z`.
    let capitals = (eight + each(0x80 - b'A')) & !(eight + each(0x7f - b'Z')) & each(0x80);
    eight | capitals >> 2
}
