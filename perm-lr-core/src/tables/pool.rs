//! Writes records and lists, each distinct one once.

use perm_lr_format::{List, Record, Ref, TokenSet, Word};

use crate::collections::bits::Bits;
use crate::collections::hash::WordMap;

#[derive(Default)]
pub(super) struct Pool {
    pub(super) words: Vec<u32>,
    offsets: WordMap<Vec<u32>, usize>,
}

impl Pool {
    pub(super) fn record<T: Record>(&mut self, record: T) -> Ref<T> {
        let mut words = Vec::with_capacity(T::WORDS);
        record.encode(&mut words);
        Ref::from_word(self.add(words))
    }

    pub(super) fn list<T: Record>(&mut self, records: &[T]) -> List<T> {
        let mut words = vec![records.len() as u32];
        for record in records {
            record.encode(&mut words);
        }
        List::from_word(self.add(words))
    }

    pub(super) fn set(&mut self, tokens: &Bits) -> TokenSet {
        let mut words: Vec<u32> = Vec::new();
        for token in tokens.iter() {
            words.resize(token / 32 + 1, 0);
            words[token / 32] |= 1 << (token % 32);
        }
        self.list(&words)
    }

    pub(super) fn read<T: Record>(&self, at: Ref<T>) -> T {
        let words = self.words[at.to_word() as usize..][..T::WORDS].iter();
        T::decode(
            &words
                .map(|word| word.to_le_bytes())
                .collect::<Vec<[u8; 4]>>(),
        )
    }

    fn add(&mut self, run: Vec<u32>) -> u32 {
        *self.offsets.entry(run).or_insert_with_key(|run| {
            self.words.extend_from_slice(run);
            self.words.len() - run.len()
        }) as u32
    }
}
