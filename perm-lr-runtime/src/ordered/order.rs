//! A sorted list of indices, which knows nothing of what they stand for.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The most indices in a run, which bounds what an insertion moves.
const LONGEST_RUN: usize = 512;

/// Indices in runs, none of them empty.
#[derive(Clone, Default)]
pub(super) struct Order {
    runs: Vec<Vec<usize>>,
}

/// Where an index belongs: a run, and a position in it.
#[derive(Clone, Copy)]
pub(super) struct Gap(usize, usize);

/// The indices of an [`Order`], first to last.
#[derive(Clone)]
pub(super) struct Indices<'a> {
    run: &'a [usize],
    later: &'a [Vec<usize>],
}

impl Order {
    /// The index whose value is the one sought, given how each compares with that.
    pub(super) fn find(&self, compare: &dyn Fn(usize) -> Ordering) -> Result<usize, Gap> {
        let runs: &[Vec<usize>] = &self.runs;
        if runs.is_empty() {
            return Err(Gap(0, 0));
        }
        let (mut run, mut past) = (0, runs.len());
        while past - run > 1 {
            let middle = (run + past) / 2;
            match compare(runs[middle][0]) {
                Ordering::Greater => past = middle,
                _ => run = middle,
            }
        }
        let indices: &[usize] = &runs[run];
        let (mut low, mut high) = (0, indices.len());
        while low < high {
            let middle = (low + high) / 2;
            match compare(indices[middle]) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(indices[middle]),
                Ordering::Greater => high = middle,
            }
        }
        Err(Gap(run, low))
    }

    pub(super) fn insert(&mut self, Gap(run, position): Gap, index: usize) {
        if self.runs.is_empty() {
            self.runs.push(Vec::new());
        }
        self.runs[run].insert(position, index);
        if self.runs[run].len() > LONGEST_RUN {
            let second_half = self.runs[run].split_off(LONGEST_RUN / 2);
            self.runs.insert(run + 1, second_half);
        }
    }

    pub(super) fn indices(&self) -> Indices<'_> {
        Indices {
            run: &[],
            later: &self.runs,
        }
    }

    /// Brings the values into this order.
    pub(super) fn apply(self, swap: &mut dyn FnMut(usize, usize)) {
        permute(self.runs.concat(), swap);
    }
}

impl Iterator for Indices<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        if let ([], [next, later @ ..]) = (self.run, self.later) {
            (self.run, self.later) = (next, later);
        }
        let [first, rest @ ..] = self.run else {
            return None;
        };
        self.run = rest;
        Some(*first)
    }
}

/// Swaps values until each position has the one that was at its entry of `sources`.
pub(super) fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        while sources[at] != start {
            let source = core::mem::replace(&mut sources[at], at);
            if source == at {
                break;
            }
            swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}
