//! Builds the runtime's perfect hash of literals, by hashing and displacing.

use perm_lr_format::lexer::dictionary::{Hashed, Key, SLOT_BYTES};

use super::literal::Literal;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;

/// How many seeds to try. About half of them work even for a full table.
const SEEDS: usize = 64;

/// The dictionary's fields in the lexer's tables.
#[derive(Default)]
pub(super) struct Dictionary {
    pub(super) slots: Vec<u8>,
    pub(super) displacements: Vec<u8>,
    pub(super) seed: usize,
}

/// A literal, and where the hash under the current seed sends it.
struct Entry {
    key: Key,
    token: usize,
    hashed: Hashed,
}

impl Dictionary {
    /// The dictionary of those `literals` that are among `tokens`, unless no seed tells them apart.
    pub(super) fn new(literals: &[Literal], tokens: &Bits) -> Option<Dictionary> {
        let mut entries = Vec::new();
        for literal in literals
            .iter()
            .filter(|literal| tokens.contains(literal.token))
        {
            let mut padded = literal.bytes.clone();
            padded.extend_from_slice(&[0; 8]);
            // A literal that is too long for a key is found in the tries.
            if let Some(key) = Key::new(&padded, literal.bytes.len()) {
                entries.push(Entry {
                    key: if literal.caseless {
                        key.caseless()
                    } else {
                        key
                    },
                    token: literal.token,
                    hashed: Hashed { bucket: 0, home: 0 },
                });
            }
        }
        if entries.is_empty() {
            return Some(Dictionary::default());
        }
        (0..SEEDS).find_map(|seed| Dictionary::with_seed(&mut entries, seed))
    }

    fn with_seed(entries: &mut [Entry], seed: usize) -> Option<Dictionary> {
        let count = entries.len().next_power_of_two();
        for entry in &mut *entries {
            entry.hashed = entry.key.hash(seed, count);
        }
        sort_by(entries, &|one, other| {
            one.hashed.bucket.cmp(&other.hashed.bucket)
        });
        let buckets = entries.chunk_by(|one, next| one.hashed.bucket == next.hashed.bucket);
        let mut buckets: Vec<&[Entry]> = buckets.collect();
        // The largest buckets are the hardest to fit, so they go first.
        sort_by(&mut buckets, &|one, other| other.len().cmp(&one.len()));

        let mut dictionary = Dictionary {
            slots: vec![0; count * SLOT_BYTES],
            displacements: vec![0; count * 2],
            seed,
        };
        let mut taken = vec![false; count];
        for bucket in buckets {
            let fits = |by: &usize| bucket.iter().all(|entry| !taken[entry.hashed.home ^ by]);
            let displacement = (0..count).find(fits)?;
            dictionary.displacements[2 * bucket[0].hashed.bucket..][..2]
                .copy_from_slice(&(displacement as u16).to_le_bytes());
            for entry in bucket {
                let slot = entry.hashed.home ^ displacement;
                // No displacement parts two keys of one bucket that have the same home.
                if std::mem::replace(&mut taken[slot], true) {
                    return None;
                }
                entry
                    .key
                    .write(entry.token, &mut dictionary.slots[slot * SLOT_BYTES..]);
            }
        }
        Some(dictionary)
    }
}
