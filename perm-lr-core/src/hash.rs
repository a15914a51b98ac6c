//! A hash map for interning. The standard hasher is slow unoptimised, and keys here are trusted.
//!
//! Nothing iterates over these maps, so their order never reaches the output.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type InternMap<K, V> = HashMap<K, V, BuildHasherDefault<Mixer>>;

#[derive(Default)]
pub(crate) struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 29
    }

    fn write(&mut self, bytes: &[u8]) {
        let mut at = 0;
        while at < bytes.len() {
            self.write_u64(bytes[at] as u64);
            at += 1;
        }
    }

    #[inline(always)]
    fn write_u32(&mut self, value: u32) {
        self.write_u64(value as u64);
    }

    #[inline(always)]
    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0 ^ self.0 >> 32 ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
}
