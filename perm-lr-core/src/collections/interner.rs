//! Hashed collections that are cheap to compile, and that keep the order of insertion.
//!
//! Each kind of standard `HashMap` brings some 2,500 lines of LLVM IR into every user's clean build.
//! Here the hash table holds only numbers and is compiled once, so that little is left to be generic.

use std::hash::{Hash, Hasher};
use std::ops::{Deref, Index};

use super::hash::WordHasher;

/// Numbers distinct values in the order in which they come. It dereferences to the list of them.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    values: Vec<T>,
    table: Table,
}

impl<T> Default for Interner<T> {
    fn default() -> Interner<T> {
        Interner {
            values: Vec::new(),
            table: Table::default(),
        }
    }
}

impl<T: Hash + Eq> Interner<T> {
    /// The number of a value, which is added if it is new.
    pub fn intern(&mut self, value: T) -> usize {
        let hash = hash_of(&value);
        match self
            .table
            .find(hash, &|number| self.values[number] == value)
        {
            Some(number) => number,
            None => {
                self.values.push(value);
                self.table.add(hash)
            }
        }
    }

    /// Adds a value, and tells whether it is new.
    pub fn insert(&mut self, value: T) -> bool {
        let next = self.values.len();
        self.intern(value) == next
    }

    /// The number of a value that has been added.
    pub fn number(&self, value: &T) -> Option<usize> {
        (self.table).find(hash_of(value), &|number| self.values[number] == *value)
    }

    /// Forgets all but the first `count` values.
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
        self.table.truncate(count);
    }

    /// The values, by their numbers.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

impl<T> Deref for Interner<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

/// A map from which nothing is ever removed.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Interner<K>,
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Map<K, V> {
        Map {
            keys: Interner::default(),
            values: Vec::new(),
        }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// The value of a key.
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.values[self.keys.number(key)?])
    }

    /// The value of a key, which is `value` if the key is new.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let number = self.keys.intern(key);
        if number == self.values.len() {
            self.values.push(value);
        }
        &mut self.values[number]
    }

    /// Sets the value of a key.
    pub fn insert(&mut self, key: K, value: V) {
        let number = self.keys.intern(key);
        if number == self.values.len() {
            self.values.push(value);
        } else {
            self.values[number] = value;
        }
    }
}

impl<K: Hash + Eq, V> Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the map has the key")
    }
}

fn hash_of<T: Hash>(value: &T) -> usize {
    let mut hasher = WordHasher::default();
    value.hash(&mut hasher);
    hasher.finish() as usize
}

/// A hash table of the numbers from 0 on, with linear probing.
#[derive(Clone, Debug, Default)]
struct Table {
    /// The hash of each number's value.
    hashes: Vec<usize>,
    /// Each holds a number or [`VACANT`]. Their count is a power of two, and half stay vacant.
    slots: Vec<usize>,
}

const VACANT: usize = usize::MAX;
const FEWEST_SLOTS: usize = 16;

impl Table {
    fn find(&self, hash: usize, is_match: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (slots, hashes): (&[usize], &[usize]) = (&self.slots, &self.hashes);
        let mask = slots.len().checked_sub(1)?;
        let mut slot = hash & mask;
        while slots[slot] != VACANT {
            let number = slots[slot];
            if hashes[number] == hash && is_match(number) {
                return Some(number);
            }
            slot = (slot + 1) & mask;
        }
        None
    }

    /// Adds the next number, and returns it.
    fn add(&mut self, hash: usize) -> usize {
        let number = self.hashes.len();
        if 2 * number == self.slots.len() {
            self.slots = vec![VACANT; FEWEST_SLOTS.max(4 * number)];
            for known in 0..number {
                self.place(known, self.hashes[known]);
            }
        }
        self.hashes.push(hash);
        self.place(number, hash);
        number
    }

    /// Takes out the numbers from `count` on. The last goes first, so no probe passes its slot.
    fn truncate(&mut self, count: usize) {
        for number in (count..self.hashes.len()).rev() {
            let mut slot = self.hashes[number] % self.slots.len();
            while self.slots[slot] != number {
                slot = (slot + 1) % self.slots.len();
            }
            self.slots[slot] = VACANT;
        }
        self.hashes.truncate(count);
    }

    fn place(&mut self, number: usize, hash: usize) {
        let slots: &mut [usize] = &mut self.slots;
        let mask = slots.len() - 1;
        let mut slot = hash & mask;
        while slots[slot] != VACANT {
            slot = (slot + 1) & mask;
        }
        slots[slot] = number;
    }
}

#[cfg(test)]
mod tests {
    use std::hash::{Hash, Hasher};

    use super::Interner;

    /// A number whose hash is that of a few others.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct Colliding(usize);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            hasher.write_usize(self.0 / 3);
        }
    }

    #[test]
    fn a_value_keeps_its_first_number_as_the_table_grows() {
        let mut interner = Interner::default();
        let mut list = Vec::new();
        for value in (0..2_000).map(|step| Colliding(step * step % 601)) {
            let known = list.iter().position(|&other| other == value);
            assert_eq!(interner.number(&value), known);
            assert_eq!(interner.intern(value), known.unwrap_or(list.len()));
            if known.is_none() {
                list.push(value);
            }
        }
        interner.truncate(100);
        for (number, value) in list.iter().enumerate() {
            assert_eq!(interner.number(value), (number < 100).then_some(number));
        }
        assert_eq!(interner.into_vec(), list[..100]);
    }
}
