//! Bounds the recursion of direct code: some function on each cycle of calls checks for room.

use super::merge::reachable;
use super::step::{Node, Step};
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::intern;

/// Leaves the way to the machine only in the functions that need it. Returns the first node of
/// each function, and the most levels of nesting that the input can open between two checks.
/// There are none if some cycle has no function that the machine can take over.
pub(super) fn bound(nodes: &mut [Node<Step>], entries: &[usize]) -> Option<(Vec<usize>, usize)> {
    let mut begins: Vec<usize> = entries.to_vec();
    begins.dedup();
    let (mut callees, mut heights) = (Vec::new(), Vec::new());
    while let Some(&begin) = begins.get(callees.len()) {
        let (own, _) = reachable(nodes, &[begin], false);
        let calls = own.iter().flat_map(|it| &it.calls);
        let called = calls.map(|&call| intern(&mut begins, call));
        callees.push(Bits::from_iter(called));
        // An entry opens a level at most. A union's marker is one that no step names.
        heights.push(own.iter().map(|it| depth(&it.step) + 2).fold(0, usize::max));
    }

    let mut checking = Bits::new();
    let unchecked = |checking: &Bits| {
        let mut graph = Graph::new(begins.len());
        for (function, callees) in callees.iter().enumerate() {
            graph.connect(function, callees.difference(checking).iter());
        }
        graph
    };
    let mut graph = unchecked(&checking);
    for (function, &begin) in begins.iter().enumerate() {
        let next = &mut nodes[begin].next;
        if next.len() > 1
            && (graph.reach(callees[function].difference(&checking).iter())).contains(function)
        {
            checking.insert(function);
            graph = unchecked(&checking);
        } else {
            next.truncate(1);
        }
    }

    // The longest chain of calls that passes no check. With a cycle, it never stops growing.
    let mut levels = heights.clone();
    for _ in 0..=begins.len() {
        let longest = |function: usize| {
            let deeper = graph.successors(function).iter().map(|&it| levels[it]);
            heights[function] + deeper.max().unwrap_or(0)
        };
        let grown: Vec<usize> = (0..begins.len()).map(longest).collect();
        if grown == levels {
            return Some((begins, levels.into_iter().max()?));
        }
        levels = grown;
    }
    None
}

fn depth(step: &Step) -> usize {
    match *step {
        Step::Take { depth, .. } | Step::Call(depth, _) | Step::Reduce { depth, .. } => depth,
        _ => 0,
    }
}
