//! A class of characters as an automaton over their bytes, for grammars of bytes.

use std::ops::RangeInclusive;

use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use crate::collections::intern;

/// The bytes that lead from one state to another.
#[derive(Default, PartialEq)]
pub(super) struct Edge {
    pub(super) bytes: Vec<RangeInclusive<u8>>,
    pub(super) target: usize,
}

/// The edges of each state of the smallest automaton for one character of `class`. They lead to
/// earlier states only, so the first state is the end and the last is the start.
pub(super) fn automaton(class: &ClassUnicode) -> Vec<Vec<Edge>> {
    let mut sequences = Vec::new();
    for range in class.ranges() {
        sequences.extend(Utf8Sequences::new(range.start(), range.end()));
    }
    let mut states = vec![Vec::new()];
    if sequences.is_empty() {
        // The start must differ from the end, so it gets an edge that no byte takes.
        states.push(vec![Edge::default()]);
    }
    add_state(&sequences, 0, &mut states);
    states
}

/// The state for these sequences, which are in rising order and are alike before `depth`.
fn add_state(sequences: &[Utf8Sequence], depth: usize, states: &mut Vec<Vec<Edge>>) -> usize {
    let range_of = |sequence: &Utf8Sequence| sequence.as_slice().get(depth).copied();
    let mut edges: Vec<Edge> = Vec::new();
    for alike in sequences.chunk_by(|one, next| range_of(one) == range_of(next)) {
        let Some(range) = range_of(&alike[0]) else {
            continue;
        };
        let target = add_state(alike, depth + 1, states);
        match edges.iter_mut().find(|edge| edge.target == target) {
            Some(edge) => edge.bytes.push(range.start..=range.end),
            None => edges.push(Edge {
                bytes: vec![range.start..=range.end],
                target,
            }),
        }
    }
    intern(states, edges)
}
