//! Builds the runtime's perfect hash of literals, by hashing and displacing.

use std::cmp::Reverse;

use perm_lr_runtime::format::lexer::slot;
use perm_lr_runtime::lexer::dictionary::{COVERED, Key};

use super::literal::Literal;

/// How many seeds to try. With the table half empty, more than half of all seeds work.
const SEEDS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    pub(super) slots: Vec<u8>,
    pub(super) displacements: Vec<u8>,
    pub(super) spellings: Vec<u8>,
    pub(super) seed: usize,
}

impl Dictionary {
    /// `None` if no seed tells the literals apart; the lexer then does without.
    pub(super) fn new(literals: &[&Literal]) -> Option<Dictionary> {
        if literals.is_empty() {
            return Some(Dictionary::default());
        }
        (0..SEEDS).find_map(|seed| Dictionary::with_seed(literals, seed))
    }

    fn with_seed(literals: &[&Literal], seed: usize) -> Option<Dictionary> {
        let count = (literals.len() * 2).next_power_of_two();
        let mut buckets = vec![Vec::new(); count];
        for &literal in literals {
            let padded = [literal.text.as_bytes(), &[0; 8]].concat();
            let key = Key::new(&padded, literal.text.len(), literal.caseless, seed);
            buckets[key.bucket(count)].push((key, literal));
        }
        buckets.retain(|bucket| !bucket.is_empty());
        buckets.sort_by_key(|bucket| Reverse(bucket.len()));

        let mut dictionary = Dictionary {
            slots: vec![0; count * slot::BYTES],
            displacements: vec![0; count * 2],
            spellings: Vec::new(),
            seed,
        };
        let mut taken = vec![false; count];
        for bucket in buckets {
            let fits = |&by: &u16| bucket.iter().all(|(key, _)| !taken[key.slot(by, count)]);
            let displacement = (0..=(count - 1) as u16).find(fits)?;
            let at = bucket[0].0.bucket(count) * 2;
            dictionary.displacements[at..at + 2].copy_from_slice(&displacement.to_le_bytes());
            for (key, literal) in bucket {
                let slot = key.slot(displacement, count);
                if std::mem::replace(&mut taken[slot], true) {
                    return None;
                }
                dictionary.fill(slot, key, literal);
            }
        }
        Some(dictionary)
    }

    fn fill(&mut self, slot: usize, key: Key, literal: &Literal) {
        let slot = &mut self.slots[slot * slot::BYTES..];
        let mut put = |at: usize, bytes: &[u8]| slot[at..at + bytes.len()].copy_from_slice(bytes);
        put(slot::HEAD, &key.head.to_le_bytes());
        put(slot::TAIL, &key.tail.to_le_bytes());
        put(slot::SHAPE, &key.shape.to_le_bytes());
        put(slot::TOKEN, &(literal.token as u16).to_le_bytes());
        if literal.text.len() > COVERED {
            put(slot::SPELLING, &(self.spellings.len() as u32).to_le_bytes());
            self.spellings.extend_from_slice(literal.text.as_bytes());
        }
    }
}
