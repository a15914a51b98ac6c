//! Which tokens can be held at each step, so that none is read or looked at again for nothing.

use super::step::{Kind, Node, Step};
use crate::collections::bits::Bits;

/// Drops the reads and switches whose outcome is known, in a grammar with so many tokens. Returns
/// the functions that may end with a token held.
pub(super) fn simplify(functions: &mut [Vec<Node<Step>>], tokens: usize) -> Bits {
    // After the tokens come the number for text that is none, and one for holding nothing.
    let mut flow = Flow {
        any: (0..=tokens).collect(),
        nothing: Bits::of(tokens + 1),
        results: Bits::several(functions.len()),
    };
    let mut held = Vec::from_iter(functions.iter().map(|it| Bits::several(it.len())));
    let mut grew = true;
    while std::mem::take(&mut grew) {
        // Callees mostly come after their callers.
        for (function, nodes) in functions.iter().enumerate().rev() {
            let result = flow.spread(nodes, &mut held[function]);
            grew |= flow.results[function].union_with(&result);
        }
    }
    for (node, held) in functions.iter_mut().flatten().zip(held.iter().flatten()) {
        let way = match &mut node.step {
            Step::Read { keeps, .. } => {
                keeps.take_if(|keeps| !held.intersects(keeps));
                keeps.as_ref().filter(|it| held.is_subset(it)).map(|_| 0)
            }
            Step::Switch(cases) => cases.iter().position(|it| held.is_subset(it)),
            _ => None,
        };
        if let Some(way) = way.filter(|_| !held.is_empty()) {
            *node = Node::new(Step::Pass, vec![node.next[way]]);
        }
    }
    let functions = 0..functions.len();
    (functions.filter(|&it| flow.results[it] != flow.nothing)).collect()
}

struct Flow {
    any: Bits,
    nothing: Bits,
    /// What each function can end with.
    results: Vec<Bits>,
}

impl Flow {
    /// Adds to what is `held` before each node of a function, and returns what it can end with.
    fn spread(&self, nodes: &[Node<Step>], held: &mut [Bits]) -> Bits {
        let (mut pending, mut result) = (Vec::new(), Bits::new());
        for (index, node) in nodes.iter().enumerate().rev() {
            let has_news = !node.calls.is_empty() && !held[index].is_empty();
            pending.extend((index == 0 || has_news).then_some(index));
        }
        while let Some(index) = pending.pop() {
            let node = &nodes[index];
            if matches!(node.step, Step::Return) {
                result.union_with(&held[index]);
            }
            for (way, &next) in node.next.iter().enumerate() {
                let after = self.after(node, way, &held[index]);
                pending.extend(held[next].union_with(&after).then_some(next));
            }
        }
        result
    }

    fn after(&self, node: &Node<Step>, way: usize, held: &Bits) -> Bits {
        match &node.step {
            Step::Begin {
                kind: Kind::Entry(_),
                ..
            } => self.nothing.clone(),
            Step::Read {
                keeps: Some(it), ..
            } if held.is_subset(it) => held.clone(),
            Step::Begin { .. } | Step::Read { .. } => self.any.clone(),
            Step::Switch(cases) => match cases.get(way) {
                Some(case) => held.intersection(case),
                None => (cases.iter()).fold(held.clone(), |left, it| left.difference(it)),
            },
            Step::Take { .. } => self.nothing.clone(),
            Step::Call(..) => self.results[node.calls[0]].clone(),
            Step::HandOver(..) | Step::Union { .. } => {
                self.any.iter().chain(self.nothing.iter()).collect()
            }
            _ => held.clone(),
        }
    }
}
