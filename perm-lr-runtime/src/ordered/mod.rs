//! An ordered map, an ordered set and a stable sort that are quick to compile.
//!
//! Every user builds our crates. The standard library's versions are instantiated anew for each
//! type, and came to a third of that build. Here the order is kept apart from the values, as a list
//! of indices, so all of the logic is compiled once.

mod map;
mod order;
mod set;

use alloc::vec::Vec;
use core::cmp::Ordering;

pub use map::Map;
pub use set::Set;

/// Stable sorts.
pub trait Arrange<T> {
    /// Sorts by a comparison.
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Sorts by a key.
    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.arrange_by(|one, other| key(one).cmp(&key(other)));
    }

    /// Sorts.
    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let sources = sorted(self.len(), &mut |one, other| {
            compare(&self[one], &self[other])
        });
        order::permute(sources, &mut |one, other| self.swap(one, other));
    }
}

/// The indices below `count`, sorted; none if they are in order as they are.
fn sorted(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&one, &other| compare(one, other));
    indices
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;

    use super::*;

    /// Enough scattered keys, with repeats, to split many runs.
    fn entries() -> Vec<(u32, u32)> {
        (0..5_000).map(|n| (n * n % 4_099, n)).collect()
    }

    #[test]
    fn a_map_acts_as_the_standard_one() {
        let (mut ours, mut theirs) = (Map::new(), BTreeMap::new());
        for (key, value) in entries() {
            assert_eq!(ours.get(&key), theirs.get(&key));
            assert_eq!(ours.insert(key, value), theirs.insert(key, value));
        }
        assert!(ours.iter().eq(&theirs));
        ours.retain(|value| value % 3 == 0);
        theirs.retain(|_, value| *value % 3 == 0);
        assert!(ours.into_iter().eq(theirs));
    }

    #[test]
    fn the_sort_is_stable() {
        let (mut ours, mut theirs) = (entries(), entries());
        ours.arrange_by_key(|entry| entry.0 % 100);
        theirs.sort_by_key(|entry| entry.0 % 100);
        assert_eq!(ours, theirs);
    }
}
