//! Writes records and lists, each distinct one once.

use perm_lr_format::{List, Record, Ref, TokenSet, Word};

use crate::collections::bits::Bits;
use crate::collections::{Interner, mapped};

#[derive(Default)]
pub(super) struct Pool {
    pub(super) words: Vec<u32>,
    /// The words of each record or list.
    runs: Interner<Vec<u32>>,
    /// Where each of those runs starts among `words`.
    offsets: Vec<u32>,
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
        let mut words: Vec<u32> = vec![0; tokens.end().div_ceil(32)];
        for token in tokens.iter() {
            words[token / 32] |= 1 << (token % 32);
        }
        self.list(&words)
    }

    pub(super) fn read<T: Record>(&self, record: Ref<T>) -> T {
        let words = &self.words[record.to_word() as usize..][..T::WORDS];
        T::decode(&mapped(words, |word| word.to_le_bytes()))
    }

    fn add(&mut self, run: Vec<u32>) -> u32 {
        let number = self.runs.intern(run);
        if number == self.offsets.len() {
            self.offsets.push(self.words.len() as u32);
            self.words.extend_from_slice(&self.runs[number]);
        }
        self.offsets[number]
    }
}
