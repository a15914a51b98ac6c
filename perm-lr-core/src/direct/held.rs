//! Which tokens can be held at each step, so that none is read or looked at again for nothing.
//!
//! This is a data-flow analysis over sets of tokens. A set can also have two numbers past the
//! tokens: one for text that is no token, and one for holding nothing.

use super::step::{Kind, Node, Step};
use crate::collections::bits::Bits;
use crate::collections::mapped;

/// Drops the reads and switches whose outcome is known, in a grammar with so many tokens. Returns
/// the functions that may end with a token held.
pub(super) fn simplify(functions: &mut [Vec<Node<Step>>], tokens: usize) -> Bits {
    let mut analysis = Analysis {
        any: Bits::range(0..tokens + 1),
        nothing: Bits::of(tokens + 1),
        results: Bits::several(functions.len()),
    };
    // What can be held before each node of each function.
    let mut held = mapped(&*functions, |nodes| Bits::several(nodes.len()));
    let mut grew = true;
    while std::mem::take(&mut grew) {
        // Callees mostly come after their callers.
        for function in (0..functions.len()).rev() {
            let result = analysis.spread(&functions[function], &mut held[function]);
            grew |= analysis.results[function].union_with(&result);
        }
    }
    for function in 0..functions.len() {
        for (index, node) in functions[function].iter_mut().enumerate() {
            simplify_node(node, &held[function][index]);
        }
    }
    Bits::those(functions.len(), &|function| {
        analysis.results[function] != analysis.nothing
    })
}

fn simplify_node(node: &mut Node<Step>, held: &Bits) {
    let mut only_way = None;
    match &mut node.step {
        Step::Read { keeps, .. } => match keeps {
            Some(kept) if !held.intersects(kept) => *keeps = None,
            Some(kept) if held.is_subset(kept) => only_way = Some(0),
            _ => {}
        },
        Step::Switch(cases) if !held.is_empty() => {
            only_way = cases.iter().position(|case| held.is_subset(case));
        }
        _ => {}
    }
    if let Some(way) = only_way {
        *node = Node::new(Step::Pass, vec![node.next[way]]);
    }
}

struct Analysis {
    /// All that a read can give.
    any: Bits,
    nothing: Bits,
    /// What each function is known to be able to end with.
    results: Vec<Bits>,
}

impl Analysis {
    /// Adds to what is `held` before each node of a function, and returns what it can end with.
    fn spread(&self, nodes: &[Node<Step>], held: &mut [Bits]) -> Bits {
        // Since the last round, only the results of calls can have changed.
        let mut pending = Vec::new();
        for index in (0..nodes.len()).rev() {
            if index == 0 || !nodes[index].calls.is_empty() && !held[index].is_empty() {
                pending.push(index);
            }
        }
        let mut result = Bits::new();
        while let Some(index) = pending.pop() {
            let node = &nodes[index];
            if matches!(node.step, Step::Return) {
                result.union_with(&held[index]);
            }
            for (way, &next) in node.next.iter().enumerate() {
                let after = self.after(node, way, &held[index]);
                if held[next].union_with(&after) {
                    pending.push(next);
                }
            }
        }
        result
    }

    /// What can be held on one way out of a node, given what can be `held` before it.
    fn after(&self, node: &Node<Step>, way: usize, held: &Bits) -> Bits {
        match &node.step {
            Step::Begin {
                kind: Kind::Entry(_),
                ..
            }
            | Step::Take { .. } => self.nothing.clone(),
            Step::Read {
                keeps: Some(kept), ..
            } if held.is_subset(kept) => held.clone(),
            Step::Begin { .. } | Step::Read { .. } => self.any.clone(),
            Step::Switch(cases) if way < cases.len() => held.intersection(&cases[way]),
            Step::Switch(cases) => {
                let mut others = held.clone();
                for case in cases {
                    others = others.difference(case);
                }
                others
            }
            Step::Call(..) => self.results[node.calls[0]].clone(),
            Step::HandOver(..) | Step::Union { .. } => self.any.union(&self.nothing),
            _ => held.clone(),
        }
    }
}
