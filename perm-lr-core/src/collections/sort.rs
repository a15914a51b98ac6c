//! Stable sorting through one instance of the standard sort.
//!
//! Each element type and each closure would bring a copy of that sort, of some 3,000 lines of
//! LLVM IR, into every user's clean build.

use std::cmp::Ordering;

/// Sorts `items` by a key, keeping the order of equal ones.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, &|one, other| key(one).cmp(&key(other)));
}

/// Sorts `items`, keeping the order of equal ones.
pub fn sort_by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    let swaps = sorting_swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (position, other) in swaps {
        items.swap(position, other);
    }
}

/// The swaps that sort `count` things, given how those at two positions compare.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    if (1..count).all(|at| compare(at - 1, at).is_le()) {
        return swaps;
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for start in 0..count {
        // Goes round one cycle of the permutation, marking each position as filled.
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            swaps.push((at, source));
            at = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_sort() {
        // Every list of six keys below four, each key with its position to show stability.
        for digits in 0..4usize.pow(6) {
            let mut ours: Vec<_> = (0..6).map(|at| (digits >> (2 * at) & 3, at)).collect();
            let mut standard = ours.clone();
            super::sort_by_key(&mut ours, |item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
