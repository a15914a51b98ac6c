//! Directed graphs over rules, items or slots.
//!
//! A grammar can chain many thousands of rules, so nothing here recurses, and each question about
//! a [`Graph`] takes time and memory linear in it.

use std::collections::VecDeque;

use crate::collections::bits::Bits;

/// The distance of what cannot be reached. Sums of it stay far from overflow.
pub const UNREACHABLE: u64 = 1 << 32;

/// For each node, the nodes that it leads to.
#[derive(Clone, Debug)]
pub struct Graph {
    successors: Vec<Vec<usize>>,
}

impl Graph {
    /// A graph without edges.
    pub fn new(nodes: usize) -> Graph {
        Graph {
            successors: vec![Vec::new(); nodes],
        }
    }

    /// Adds an edge.
    pub fn add_edge(&mut self, from: usize, to: usize) {
        self.successors[from].push(to);
    }

    /// Adds an edge from `from` to each of `to`.
    pub fn add_edges(&mut self, from: usize, to: &Bits) {
        self.successors[from].append(&mut to.to_vec());
    }

    /// The nodes that `node` has an edge to.
    pub fn successors(&self, node: usize) -> &[usize] {
        &self.successors[node]
    }

    /// The same graph with each edge turned round.
    pub fn reversed(&self) -> Graph {
        let mut reversed = Graph::new(self.successors.len());
        for (from, successors) in self.successors.iter().enumerate() {
            for &to in successors {
                reversed.successors[to].push(from);
            }
        }
        reversed
    }

    /// `from`, and the nodes that it reaches.
    pub fn reach(&self, from: &Bits) -> Bits {
        let mut reached = from.clone();
        self.visit(from.to_vec(), &mut reached);
        reached
    }

    /// `from`, and the nodes that it reaches without leaving `allowed`.
    pub fn reach_among(&self, from: &Bits, allowed: &Bits) -> Bits {
        let barred = Bits::range(0..self.successors.len()).difference(allowed);
        let mut known = barred.union(from);
        self.visit(from.to_vec(), &mut known);
        known.difference(&barred).union(from)
    }

    /// For each node, the fewest edges that lead to it from one of `from`, or [`UNREACHABLE`].
    pub fn distances(&self, from: &Bits) -> Vec<u64> {
        let mut distances = vec![UNREACHABLE; self.successors.len()];
        // The visit is breadth first, so it finds each node after the one that is nearest before it.
        for node in self.visit(from.to_vec(), &mut from.clone()) {
            if from.contains(node) {
                distances[node] = 0;
            }
            for &next in &self.successors[node] {
                distances[next] = distances[next].min(distances[node] + 1);
            }
        }
        distances
    }

    /// For each node, a node that stands for its strongly connected component (Kosaraju's
    /// algorithm). An edge lies on a cycle exactly if both its ends have the same.
    pub fn components(&self) -> Vec<usize> {
        let (reversed, mut placed) = (self.reversed(), Bits::new());
        let mut components = vec![0; self.successors.len()];
        for root in self.postorder().into_iter().rev() {
            if placed.insert(root) {
                for node in reversed.visit(vec![root], &mut placed) {
                    components[node] = root;
                }
            }
        }
        components
    }

    /// Adds to `known` and to `found` what those reach without passing a known node.
    fn visit(&self, mut found: Vec<usize>, known: &mut Bits) -> Vec<usize> {
        let mut done = 0;
        while done < found.len() {
            for &next in &self.successors[found[done]] {
                if known.insert(next) {
                    found.push(next);
                }
            }
            done += 1;
        }
        found
    }

    /// All nodes, in the order in which a depth-first search leaves them.
    fn postorder(&self) -> Vec<usize> {
        let (mut order, mut entered) = (Vec::new(), Bits::new());
        for root in 0..self.successors.len() {
            if !entered.insert(root) {
                continue;
            }
            let mut path = vec![(root, self.successors[root].iter())];
            while let Some((node, rest)) = path.last_mut() {
                if let Some(&next) = rest.find(|&&next| entered.insert(next)) {
                    path.push((next, self.successors[next].iter()));
                } else {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order
    }
}

/// Adds each set to those that it feeds, until nothing changes.
pub fn propagate(sets: &mut [Bits], feeds: &[Vec<usize>]) {
    let mut pending = VecDeque::new();
    // A set that feeds nothing counts as queued for good.
    let mut queued = vec![true; sets.len()];
    let mut node = sets.len();
    while node > 0 {
        node -= 1;
        if !feeds[node].is_empty() {
            pending.push_back(node);
        }
    }
    while let Some(node) = pending.pop_front() {
        queued[node] = false;
        let set = std::mem::take(&mut sets[node]);
        for &fed in &feeds[node] {
            if fed != node && sets[fed].union_with(&set) && !queued[fed] {
                queued[fed] = true;
                pending.push_back(fed);
            }
        }
        sets[node] = set;
    }
}

#[cfg(test)]
mod tests {
    use super::{Bits, Graph};

    #[test]
    fn a_component_is_the_nodes_that_reach_each_other() {
        const NODES: usize = 4;
        // A stride through all graphs on four nodes, each given by a bit for each edge.
        for edges in (0..1 << (NODES * NODES)).step_by(7) {
            let mut graph = Graph::new(NODES);
            for from in 0..NODES {
                let has_edge = |to: usize| edges >> (from * NODES + to) & 1 == 1;
                graph.add_edges(from, &Bits::those(NODES, &has_edge));
            }
            let components = graph.components();
            let reached: Vec<_> = (0..NODES)
                .map(|node| graph.reach(&Bits::of(node)))
                .collect();
            for (a, b) in (0..NODES).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let mutual = reached[a].contains(b) && reached[b].contains(a);
                assert_eq!(components[a] == components[b], mutual, "{graph:?}");
            }
        }
    }
}
