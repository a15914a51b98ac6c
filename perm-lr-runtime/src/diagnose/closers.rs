//! Which expected tokens a message names first, when it cannot name them all.
//!
//! After an operand, dozens of operators may come, but what was forgotten is mostly a bracket.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::graph::{Graph, Label};
use super::outlook::Outlook;
use super::tracker::Tracker;
use crate::source::END;

/// The tokens that close or continue an arm which a token has opened, the innermost arm's first.
/// Each arm's own come before the separators of the outermost list in it.
pub(super) fn closers(tracker: &Tracker<'_>, outlook: &Outlook) -> Vec<usize> {
    let graph = &tracker.guide.graph;
    let mut opened = BTreeMap::new();
    // By the stack entry after an arm's first symbol, which for a goal is the first entry.
    let mut own: BTreeMap<Reverse<usize>, BTreeSet<usize>> = BTreeMap::new();
    let mut lists: BTreeMap<usize, (usize, BTreeSet<usize>)> = BTreeMap::new();
    for (token, item) in outlook.valid_reads() {
        let (point, origin) = (item.thread.point, item.thread.origin);
        let arm = graph.arm_at(point);
        if token == END {
            own.entry(Reverse(0)).or_default().insert(token);
        } else if origin >= tracker.top() {
            continue;
        } else if (opened.entry(arm))
            .or_insert_with(|| after_two_tokens(graph, arm))
            .contains(&point)
        {
            own.entry(Reverse(origin + 1)).or_default().insert(token);
        } else {
            let rule = graph.arms[arm].symbol;
            let list = lists.entry(origin).or_insert((rule, BTreeSet::new()));
            if list.0 != rule && tracker.guide.predicts(rule, list.0) {
                *list = (rule, BTreeSet::new());
            }
            if list.0 == rule {
                list.1.insert(token);
            }
        }
    }
    let (lists, mut tokens) = (Vec::from_iter(lists), Vec::new());
    for (Reverse(inside), closers) in own {
        tokens.extend(closers);
        if let Some((_, (_, separators))) = lists.get(lists.partition_point(|list| list.0 < inside))
        {
            tokens.extend(separators);
        }
    }
    tokens
}

/// The points that `arm` can come to by reading at least two tokens of its own.
fn after_two_tokens(graph: &Graph, arm: usize) -> BTreeSet<usize> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![(graph.arms[arm].points.start, 0)];
    while let Some((point, tokens)) = pending.pop() {
        for arc in graph.arcs(point) {
            let next = match arc.label {
                Label::Accept(_) => continue,
                Label::Read(symbol) if symbol < graph.tokens => (arc.to, 2.min(tokens + 1)),
                _ => (arc.to, tokens),
            };
            if reached.insert(next) {
                pending.push(next);
            }
        }
    }
    let far = reached.into_iter().filter(|&(_, tokens)| tokens == 2);
    far.map(|(point, _)| point).collect()
}
