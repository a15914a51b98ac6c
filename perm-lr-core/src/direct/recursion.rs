//! Bounds the recursion of direct code: some function on each cycle of calls checks for room.

use super::step::{Node, Step};
use super::{Refusal, merge};
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::{Interner, mapped};

/// The functions of a program whose recursion is bounded.
pub(super) struct Bounded {
    /// The first node of each, those of the entries first.
    pub(super) functions: Interner<usize>,
    /// The most levels of nesting that the input can open between two checks for room.
    pub(super) levels: usize,
}

/// Leaves the way to the machine only in the functions that must check for room.
pub(super) fn bound(nodes: &mut [Node<Step>], entries: &[usize]) -> Result<Bounded, Refusal> {
    let mut functions: Interner<usize> = Interner::default();
    for &entry in entries {
        functions.insert(entry);
    }
    // For each function: those that it calls, and the most levels that it opens itself.
    let (mut callees, mut heights) = (Vec::new(), Vec::new());
    while let Some(&begin) = functions.get(callees.len()) {
        let (mut called, mut height) = (Bits::new(), 0);
        for node in merge::function(nodes, begin) {
            for &callee in &node.calls {
                called.insert(functions.intern(callee));
            }
            // Each entry opens a level at most, and a union's marker is an entry that no step names.
            height = height.max(depth(&node.step) + 2);
        }
        callees.push(called);
        heights.push(height);
    }

    let mut checking = Bits::new();
    let mut unchecked = unchecked_calls(&callees, &checking);
    for (function, &begin) in functions.iter().enumerate() {
        let ways = &mut nodes[begin].next;
        let can_hand_over = ways.len() > 1;
        if can_hand_over
            && unchecked
                .reach(&callees[function].difference(&checking))
                .contains(function)
        {
            checking.insert(function);
            unchecked = unchecked_calls(&callees, &checking);
        } else {
            ways.truncate(1);
        }
    }
    let levels = longest_chain(&unchecked, &heights).ok_or(Refusal::UnboundedRecursion)?;
    Ok(Bounded { functions, levels })
}

/// The graph of the calls to functions that do not check for room.
fn unchecked_calls(callees: &[Bits], checking: &Bits) -> Graph {
    let mut graph = Graph::new(callees.len());
    for (function, called) in callees.iter().enumerate() {
        graph.add_edges(function, &called.difference(checking));
    }
    graph
}

/// The greatest sum of heights along a chain of calls; `None` if the calls have a cycle.
fn longest_chain(calls: &Graph, heights: &[usize]) -> Option<usize> {
    let mut levels = heights.to_vec();
    // Each round looks one call further. Without a cycle, no chain has more than all the functions.
    for _ in 0..heights.len() + 1 {
        let grown = mapped(0..heights.len(), |function| {
            let mut deepest = 0;
            for &callee in calls.successors(function) {
                deepest = deepest.max(levels[callee]);
            }
            heights[function] + deepest
        });
        if grown == levels {
            return levels.into_iter().max();
        }
        levels = grown;
    }
    None
}

/// The entry that a step fills, or 0.
fn depth(step: &Step) -> usize {
    match *step {
        Step::Take { depth, .. } | Step::Call(depth, _) | Step::Reduce { depth, .. } => depth,
        _ => 0,
    }
}
