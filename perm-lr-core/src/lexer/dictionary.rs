//! Builds the runtime's perfect hash of literals, by hashing and displacing.

use std::cmp::Reverse;

use perm_lr_format::lexer::dictionary::{Hashed, Key, SLOT_BYTES};

use super::literal::Literal;
use crate::collections::sort::sort_by_key;

/// How many seeds to try. About half of them work even for a full table.
const SEEDS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    pub(super) slots: Vec<u8>,
    pub(super) displacements: Vec<u8>,
    pub(super) seed: usize,
}

impl Dictionary {
    /// `None` if no seed tells the literals apart; the lexer then does without.
    pub(super) fn new(literals: &[&Literal]) -> Option<Dictionary> {
        let keyed = |literal: &&Literal| {
            let padded = [&literal.bytes[..], &[0; 8]].concat();
            let key = Key::new(&padded, literal.bytes.len())?;
            Some((
                if literal.caseless {
                    key.caseless()
                } else {
                    key
                },
                literal.token,
            ))
        };
        // The runtime finds longer literals in the tries.
        let keys: Vec<(Key, usize)> = literals.iter().filter_map(keyed).collect();
        if keys.is_empty() {
            return Some(Dictionary::default());
        }
        (0..SEEDS).find_map(|seed| Dictionary::with_seed(&keys, seed))
    }

    fn with_seed(keys: &[(Key, usize)], seed: usize) -> Option<Dictionary> {
        let count = keys.len().next_power_of_two();
        let mut buckets: Vec<_> = (0..count).map(|number| (number, Vec::new())).collect();
        for &(key, token) in keys {
            let Hashed { bucket, home } = key.hash(seed, count);
            buckets[bucket].1.push((home, key, token));
        }
        buckets.retain(|(_, bucket)| !bucket.is_empty());
        sort_by_key(&mut buckets, |(_, bucket)| Reverse(bucket.len()));

        let (mut slots, mut displacements) = (vec![0; count * SLOT_BYTES], vec![[0; 2]; count]);
        let mut taken = vec![false; count];
        for (number, bucket) in buckets {
            let fits = |by: &usize| bucket.iter().all(|(home, ..)| !taken[home ^ by]);
            let displacement = (0..count).find(fits)?;
            displacements[number] = (displacement as u16).to_le_bytes();
            for (home, key, token) in bucket {
                let slot = home ^ displacement;
                if std::mem::replace(&mut taken[slot], true) {
                    return None;
                }
                key.write(token, &mut slots[slot * SLOT_BYTES..]);
            }
        }
        let displacements = displacements.into_flattened();
        Some(Dictionary {
            slots,
            displacements,
            seed,
        })
    }
}
