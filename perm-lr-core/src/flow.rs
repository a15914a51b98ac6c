//! From a graph of steps to loops and labelled blocks, since Rust has no `goto`.
//!
//! Each edge becomes a real jump, and no variable says where to go. So rustc sees that each value
//! is set before it is used, and the optimiser sees the loops. A loop with several ways in is
//! written once for each. Direct code uses this for its parser and for its lexers.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::mapped;

/// The most blocks inside one another. rustc reads them by recursion.
pub const NESTING: usize = 128;

/// How often a function's steps may be written, on average, where loops have several ways in.
const COPIES: usize = 6;

/// A step, with the nodes that can come after it.
#[derive(Clone, Debug)]
pub struct Node<S> {
    /// What it does.
    pub step: S,
    /// One for each way on.
    pub next: Vec<usize>,
    /// The functions that it calls.
    pub calls: Vec<usize>,
}

impl<S> Node<S> {
    /// A node that calls nothing.
    pub fn new(step: S, next: Vec<usize>) -> Node<S> {
        let calls = Vec::new();
        Node { step, next, calls }
    }
}

/// Code in the shape that Rust takes.
#[derive(Clone, Debug)]
pub struct Code<S> {
    /// The steps.
    pub nodes: Vec<Node<S>>,
    /// Their order, from the first node on.
    pub flow: Vec<Flow>,
    /// How many steps that order has, counting each copy.
    pub size: usize,
}

/// A statement. No list of them runs off its end.
#[derive(Clone, Debug)]
pub enum Flow {
    /// A node, with the code of each way on. If it has just one way, that code follows it instead.
    Node(usize, Vec<Vec<Flow>>),
    /// A block with this label.
    Block(usize, Vec<Flow>),
    /// A loop with this label.
    Loop(usize, Vec<Flow>),
    /// Leaves a block.
    Break(usize),
    /// Repeats a loop.
    Continue(usize),
}

/// The code for a graph that starts at its first node. `None` if its loops are so tangled that the
/// code would be too large or too deep.
pub(crate) fn structure<S>(nodes: Vec<Node<S>>) -> Option<Code<S>> {
    let mut writer = Writer {
        next: mapped(&nodes, |node| &node.next[..]),
        jumps: vec![None; nodes.len()],
        labels: 0,
        size: 0,
    };
    let flow = writer.region(0, &Bits::range(0..nodes.len()), 0)?;
    let size = writer.size;
    Some(Code { nodes, flow, size })
}

struct Writer<'a> {
    /// The ways on from each node.
    next: Vec<&'a [usize]>,
    /// How to get to each node that is not written in place.
    jumps: Vec<Option<Flow>>,
    /// The labels given out so far.
    labels: usize,
    /// The steps written so far.
    size: usize,
}

/// The loops among the nodes of a region.
struct Loops {
    /// For each node, the node that stands for its strongly connected component.
    components: Vec<usize>,
    /// The components that are loops.
    cyclic: Bits,
}

impl Writer<'_> {
    /// The code from `entry` on, as far as it stays among `members`. At depth 0 these are the whole
    /// function. Below that they are a loop, whose head is `entry`.
    fn region(&mut self, entry: usize, members: &Bits, depth: usize) -> Option<Vec<Flow>> {
        // Without the edges back to its head, only the loops inside a loop are left as cycles.
        let mut graph = Graph::new(self.next.len());
        for node in members.iter() {
            for &next in self.next[node] {
                if members.contains(next) && (next != entry || depth == 0) {
                    graph.add_edge(node, next);
                }
            }
        }
        let (joins, loops) = self.joins(entry, members, &graph);
        let depth = depth + joins.len();
        let outer_jumps: Vec<Option<Flow>> = self.jumps.clone();
        for node in members.without(entry).iter() {
            self.jumps[node] = None;
        }
        // All that comes before a join stands in a block, and gets to the join by leaving that.
        let first_label = self.labels;
        for &join in &joins {
            self.jumps[join] = Some(Flow::Break(self.label()));
        }
        let mut flow = self.run(entry, &loops, depth)?;
        for (position, &join) in joins.iter().enumerate() {
            flow = vec![Flow::Block(first_label + position, flow)];
            flow.append(&mut self.run(join, &loops, depth)?);
        }
        self.jumps = outer_jumps;
        Some(flow)
    }

    /// The nodes that need a label, each after all that lead to it, and the region's loops.
    fn joins(&self, entry: usize, members: &Bits, graph: &Graph) -> (Vec<usize>, Loops) {
        let (components, count) = (graph.components(), self.next.len());
        // For each component: its nodes, and the edges into it that the walk has yet to pass.
        let mut nodes_of: Vec<Vec<usize>> = vec![Vec::new(); count];
        let mut waiting: Vec<usize> = vec![0; count];
        let mut cyclic = Bits::new();
        for node in members.iter() {
            nodes_of[components[node]].push(node);
            for &next in graph.successors(node) {
                if components[next] == components[node] {
                    cyclic.insert(components[node]);
                } else {
                    waiting[components[next]] += 1;
                }
            }
        }
        // Walk the components in topological order.
        let (mut reached, mut needs_label) = (Bits::new(), Bits::new());
        let (mut ready, mut joins) = (vec![components[entry]], Vec::new());
        while let Some(component) = ready.pop() {
            for &node in &nodes_of[component] {
                // A step that ends the function is shorter than a jump to it.
                if needs_label.contains(node) && !self.next[node].is_empty() {
                    joins.push(node);
                }
                for &next in graph.successors(node) {
                    if components[next] == component {
                        continue;
                    }
                    // What comes after a loop stands outside it, even with only one way in.
                    if !reached.insert(next) || cyclic.contains(component) {
                        needs_label.insert(next);
                    }
                    waiting[components[next]] -= 1;
                    if waiting[components[next]] == 0 {
                        ready.push(components[next]);
                    }
                }
            }
        }
        (joins, Loops { components, cyclic })
    }

    /// The code of a node, and of all after it that have no label.
    fn run(&mut self, mut node: usize, loops: &Loops, depth: usize) -> Option<Vec<Flow>> {
        if depth > NESTING {
            return None;
        }
        let mut flow = Vec::new();
        loop {
            if loops.cyclic.contains(loops.components[node]) {
                flow.push(self.write_loop(node, loops, depth)?);
                return Some(flow);
            }
            self.size += 1;
            if self.size > COPIES * self.next.len() {
                return None;
            }
            let &[next] = self.next[node] else {
                flow.push(self.write_branches(node, loops, depth)?);
                return Some(flow);
            };
            flow.push(Flow::Node(node, Vec::new()));
            if let Some(jump) = &self.jumps[next] {
                flow.push(jump.clone());
                return Some(flow);
            }
            node = next;
        }
    }

    fn write_loop(&mut self, head: usize, loops: &Loops, depth: usize) -> Option<Flow> {
        let components = &loops.components;
        let members = Bits::those(components.len(), &|node| {
            components[node] == components[head]
        });
        let label = self.label();
        let outer_jump = self.jumps[head].replace(Flow::Continue(label));
        let body = self.region(head, &members, depth + 1)?;
        self.jumps[head] = outer_jump;
        Some(Flow::Loop(label, body))
    }

    fn write_branches(&mut self, node: usize, loops: &Loops, depth: usize) -> Option<Flow> {
        let mut branches = Vec::new();
        for &next in self.next[node] {
            branches.push(match &self.jumps[next] {
                Some(jump) => vec![jump.clone()],
                None => self.run(next, loops, depth + 1)?,
            });
        }
        Some(Flow::Node(node, branches))
    }

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }
}
