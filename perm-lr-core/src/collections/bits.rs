//! A set of small numbers.
//!
//! Users run the core unoptimised, so the busy methods are plain loops: an iterator adaptor
//! costs a call for each word there.

use std::ops::Range;

/// A set of indices that grows as needed. It never ends in an empty word, so equal sets are equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits {
    words: Vec<u64>,
}

impl Bits {
    /// The empty set.
    pub const fn new() -> Bits {
        Bits { words: Vec::new() }
    }

    /// The set of one index.
    pub fn of(index: usize) -> Bits {
        let mut set = Bits::new();
        set.insert(index);
        set
    }

    /// The set of all the indices in a range.
    pub fn range(indices: Range<usize>) -> Bits {
        let mut set = Bits::new();
        for index in indices {
            set.insert(index);
        }
        set
    }

    /// The indices below `count` that pass a test.
    pub fn those(count: usize, test: &dyn Fn(usize) -> bool) -> Bits {
        let mut set = Bits::new();
        for index in 0..count {
            if test(index) {
                set.insert(index);
            }
        }
        set
    }

    /// The set of the indices that `index_of` gives for some items.
    pub fn mapped<T>(items: &[T], index_of: impl Fn(&T) -> usize) -> Bits {
        let mut set = Bits::new();
        for item in items {
            set.insert(index_of(item));
        }
        set
    }

    /// So many empty sets.
    pub fn several(count: usize) -> Vec<Bits> {
        let mut sets = Vec::with_capacity(count);
        while sets.len() < count {
            sets.push(Bits::new());
        }
        sets
    }

    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// How many indices it holds.
    pub fn len(&self) -> usize {
        let mut count = 0;
        for word in &self.words {
            count += word.count_ones() as usize;
        }
        count
    }

    /// How many of its indices are less than `index`.
    pub fn count_below(&self, index: usize) -> usize {
        self.filtered(&|other| other < index).len()
    }

    /// Its least index.
    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    /// One more than its greatest index, or 0 if it is empty.
    pub fn end(&self) -> usize {
        match self.words[..] {
            [.., last] => self.words.len() * 64 - last.leading_zeros() as usize,
            [] => 0,
        }
    }

    /// Its bits, 64 to a word, with the least index in the lowest bit.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Whether it holds `index`.
    pub fn contains(&self, index: usize) -> bool {
        let words: &[u64] = &self.words;
        index / 64 < words.len() && words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `index`, and tells whether it is new.
    pub fn insert(&mut self, index: usize) -> bool {
        while self.words.len() <= index / 64 {
            self.words.push(0);
        }
        let word = &mut self.words[index / 64];
        let new = *word >> (index % 64) & 1 == 0;
        *word |= 1 << (index % 64);
        new
    }

    /// Takes `index` out.
    pub fn remove(&mut self, index: usize) {
        if let Some(word) = self.words.get_mut(index / 64) {
            *word &= !(1 << (index % 64));
            self.trim();
        }
    }

    /// Adds all of `other`, and tells whether any was new.
    pub fn union_with(&mut self, other: &Bits) -> bool {
        let theirs: &[u64] = &other.words;
        while self.words.len() < theirs.len() {
            self.words.push(0);
        }
        let ours: &mut [u64] = &mut self.words;
        let (mut at, mut new) = (0, 0);
        while at < theirs.len() {
            new |= theirs[at] & !ours[at];
            ours[at] |= theirs[at];
            at += 1;
        }
        new != 0
    }

    /// The indices that are in either.
    pub fn union(&self, other: &Bits) -> Bits {
        let mut both = self.clone();
        both.union_with(other);
        both
    }

    /// Its indices but for one.
    pub fn without(&self, index: usize) -> Bits {
        let mut others = self.clone();
        others.remove(index);
        others
    }

    /// Those of its indices that pass a test.
    pub fn filtered(&self, test: &dyn Fn(usize) -> bool) -> Bits {
        let mut passed = Bits::new();
        for index in self.iter() {
            if test(index) {
                passed.insert(index);
            }
        }
        passed
    }

    /// The indices that are in both.
    pub fn intersection(&self, other: &Bits) -> Bits {
        self.masked(other, 0)
    }

    /// The indices that are not in `other`.
    pub fn difference(&self, other: &Bits) -> Bits {
        self.masked(other, u64::MAX)
    }

    /// Whether any index is in both.
    pub fn intersects(&self, other: &Bits) -> bool {
        let (ours, theirs): (&[u64], &[u64]) = (&self.words, &other.words);
        let mut at = 0;
        while at < ours.len() && at < theirs.len() {
            if ours[at] & theirs[at] != 0 {
                return true;
            }
            at += 1;
        }
        false
    }

    /// Whether all of it is in `other`.
    pub fn is_subset(&self, other: &Bits) -> bool {
        let (ours, theirs): (&[u64], &[u64]) = (&self.words, &other.words);
        let mut at = 0;
        while at < ours.len() && at < theirs.len() && ours[at] & !theirs[at] == 0 {
            at += 1;
        }
        at == ours.len()
    }

    /// The indices, rising.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let words: &[u64] = &self.words;
        let (mut next, mut rest) = (0, 0u64);
        std::iter::from_fn(move || {
            while rest == 0 {
                if next == words.len() {
                    return None;
                }
                rest = words[next];
                next += 1;
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some((next - 1) * 64 + bit)
        })
    }

    /// The indices as a list, rising.
    pub fn to_vec(&self) -> Vec<usize> {
        super::mapped(self.iter(), |index| index)
    }

    /// The intersection with `other`, whose bits are first inverted where `flip` has one.
    fn masked(&self, other: &Bits, flip: u64) -> Bits {
        let mut result = self.clone();
        let (ours, theirs): (&mut [u64], &[u64]) = (&mut result.words, &other.words);
        let mut at = 0;
        while at < ours.len() {
            ours[at] &= flip ^ if at < theirs.len() { theirs[at] } else { 0 };
            at += 1;
        }
        result.trim();
        result
    }

    fn trim(&mut self) {
        while let [.., 0] = self.words[..] {
            self.words.pop();
        }
    }
}

/// Takes each of the first so many indices out of `set` if `attempt` succeeds without it, but never
/// empties the set. Returns what the last success gave.
pub(crate) fn shrink<T>(
    mut set: Bits,
    tries: usize,
    mut attempt: impl FnMut(&Bits) -> Option<T>,
) -> Option<T> {
    let mut best = None;
    for index in set.clone().iter().take(tries) {
        let fewer = set.without(index);
        if !fewer.is_empty()
            && let Some(success) = attempt(&fewer)
        {
            (set, best) = (fewer, Some(success));
        }
    }
    best
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Bits {
        let mut set = Bits::new();
        for index in indices {
            set.insert(index);
        }
        set
    }
}
