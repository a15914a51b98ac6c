//! From a graph of steps to loops and labelled blocks, since Rust has no `goto`.
//!
//! Each edge becomes a real jump, and no variable says where to go. So rustc sees that each value
//! is set before it is used, and the optimiser sees the loops. A loop with several ways in is
//! written once for each.

use super::limits;
use super::step::Node;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;

/// Code in the shape that Rust takes.
#[derive(Clone, Debug)]
pub struct Code<S> {
    /// The steps.
    pub nodes: Vec<Node<S>>,
    /// Their order, from the first node on.
    pub flow: Vec<Flow>,
    /// How many steps that has.
    pub size: usize,
}

/// A statement. No list of them runs off its end.
#[derive(Clone, Debug)]
pub enum Flow {
    /// A node, with the code of each way on. With one way, that follows it instead.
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

/// The code for a graph that starts at its first node, unless that would be too large or deep.
pub(crate) fn structure<S>(nodes: Vec<Node<S>>) -> Option<Code<S>> {
    let mut writer = Writer {
        nodes: &nodes,
        jumps: vec![None; nodes.len()],
        labels: 0,
        size: 0,
    };
    let flow = writer.region(0, &(0..nodes.len()).collect(), 0)?;
    let size = writer.size;
    Some(Code { nodes, flow, size })
}

struct Writer<'a, S> {
    nodes: &'a [Node<S>],
    /// How to get to each node that is not written in place.
    jumps: Vec<Option<Flow>>,
    labels: usize,
    size: usize,
}

/// The loops among some nodes.
struct Loops {
    /// A node that stands for each one's component.
    components: Vec<usize>,
    /// The components that are loops.
    cyclic: Bits,
}

impl<S> Writer<'_, S> {
    /// The code from `entry` on, as far as it stays among `members`. Below the top they are a
    /// loop, whose head is `entry`.
    fn region(&mut self, entry: usize, members: &Bits, depth: usize) -> Option<Vec<Flow>> {
        let mut graph = Graph::new(self.nodes.len());
        for node in members.iter() {
            let next = self.nodes[node].next.iter().copied();
            graph.connect(
                node,
                next.filter(|&it| (it != entry || depth == 0) && members.contains(it)),
            );
        }
        let (joins, loops) = self.joins(entry, members, &graph);
        let depth = depth + joins.len();
        let outer: Vec<Option<Flow>> = self.jumps.clone();
        for node in members.iter().filter(|&it| it != entry) {
            self.jumps[node] = None;
        }
        let first_label = self.labels;
        for &join in &joins {
            self.jumps[join] = Some(Flow::Break(self.label()));
        }
        let mut flow = self.run(entry, &loops, depth)?;
        for (label, &join) in (first_label..).zip(&joins) {
            flow = vec![Flow::Block(label, flow)];
            flow.extend(self.run(join, &loops, depth)?);
        }
        self.jumps = outer;
        Some(flow)
    }

    /// The nodes that need a label, each after all that lead to it.
    fn joins(&self, entry: usize, members: &Bits, graph: &Graph) -> (Vec<usize>, Loops) {
        let (components, count) = (graph.components(), self.nodes.len());
        let (mut waiting, mut ways_in) = (vec![0; count], vec![0; count]);
        let (mut cyclic, mut inside) = (Bits::new(), vec![Vec::new(); count]);
        for node in members.iter() {
            inside[components[node]].push(node);
            for &next in graph.successors(node) {
                match components[next] == components[node] {
                    true => _ = cyclic.insert(components[node]),
                    false => waiting[components[next]] += 1,
                }
            }
        }
        let (mut ready, mut joins) = (vec![components[entry]], Vec::new());
        while let Some(component) = ready.pop() {
            for &node in &inside[component] {
                joins.extend((ways_in[node] > 1).then_some(node));
                for &next in graph.successors(node) {
                    if components[next] != component {
                        // What comes after a loop stands outside it.
                        ways_in[next] += 1 + usize::from(cyclic.contains(component));
                        waiting[components[next]] -= 1;
                        ready.extend((waiting[components[next]] == 0).then_some(components[next]));
                    }
                }
            }
        }
        // A step that ends the function is shorter than a jump to it.
        joins.retain(|&node| !self.nodes[node].next.is_empty());
        (joins, Loops { components, cyclic })
    }

    /// The code of a node and of all after it that have no label.
    fn run(&mut self, mut node: usize, loops: &Loops, depth: usize) -> Option<Vec<Flow>> {
        (depth <= limits::NESTING).then_some(())?;
        let (mut flow, nodes) = (Vec::new(), self.nodes);
        loop {
            let component = loops.components[node];
            if loops.cyclic.contains(component) {
                let members = (0..nodes.len()).filter(|&it| loops.components[it] == component);
                let label = self.label();
                let outer = self.jumps[node].replace(Flow::Continue(label));
                flow.push(Flow::Loop(
                    label,
                    self.region(node, &members.collect(), depth + 1)?,
                ));
                self.jumps[node] = outer;
                return Some(flow);
            }
            self.size += 1;
            (self.size <= limits::COPIES * nodes.len()).then_some(())?;
            let &[next] = &nodes[node].next[..] else {
                let ways = nodes[node]
                    .next
                    .iter()
                    .map(|&next| match &self.jumps[next] {
                        Some(jump) => Some(vec![jump.clone()]),
                        None => self.run(next, loops, depth + 1),
                    });
                flow.push(Flow::Node(node, ways.collect::<Option<_>>()?));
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

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }
}
