//! Examples as data: two derivations, flat so that nothing recurses over them.

use std::ops::Range;

use super::item_graph::{ItemGraph, Step};
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, EdgeId, NodeId, RuleId, TokenId};
use crate::grammar::nfa::{GOAL_NODE, Label};
use crate::lr::items::Edge;

/// Two derivations that share their symbols up to the conflict point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivations {
    /// What it shows.
    pub claim: Claim,
    /// In a shift/reduce conflict, the one that ends an arm comes first.
    pub sides: [Derivation; 2],
}

/// What an example shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// Both sides derive the same symbols from the same rule.
    Ambiguous,
    /// Both derive a whole input from the same entry, with this token after the conflict point.
    SameLookahead(TokenId),
    /// Both derive a whole input from the same entry. Only the algorithm believes that this token
    /// can come next in both.
    MergedLookahead(TokenId),
}

/// A derivation, from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// It starts with an `Open` and has one `Dot`.
    pub parts: Vec<Part>,
}

/// A piece of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// An arm begins, for the rule at this node of the arm around it.
    Open(ArmId, NodeId),
    /// The innermost arm ends.
    Close,
    /// A symbol of the example.
    Leaf(Symbol, NodeId),
    /// A rule that matches nothing here.
    Empty(RuleId, NodeId),
    /// An arc that reads nothing, such as the start of an element.
    Arc(Label),
    /// The conflict point.
    Dot,
}

/// One use of an arm in a derivation.
pub(super) struct Subtree {
    pub(super) arm: ArmId,
    /// Where its parent names its rule.
    pub(super) node: NodeId,
    pub(super) parent: Option<usize>,
    /// From its `Open` to its `Close`, both included.
    pub(super) parts: Range<usize>,
    /// The positions of its symbols in the example.
    pub(super) leaves: Range<usize>,
}

/// The arcs of an edge before the one that reads a symbol or ends the arm, and those after it.
fn silent_arcs(edge: &Edge) -> [&[Label]; 2] {
    let is_read = |label: &Label| matches!(label, Label::Read(..) | Label::Accept);
    match edge.labels.iter().position(is_read) {
        Some(read) => [&edge.labels[..read], &edge.labels[read + 1..]],
        None => [&edge.labels, &[]],
    }
}

impl Derivation {
    pub(super) fn new(graph: &ItemGraph<'_>, steps: &[Step]) -> Derivation {
        let mut parts = Vec::new();
        // The edges whose rules are being derived, the outermost first.
        let mut open: Vec<EdgeId> = Vec::new();
        for &step in steps {
            let (Step::Over(id) | Step::Into(id) | Step::Empty(id) | Step::End(id)) = step else {
                parts.push(Part::Dot);
                continue;
            };
            let (edge, arm) = (graph.items.edge(id), graph.items.arm_of(id));
            let is_written = !graph.nfa.is_goal(arm);
            if graph.items.is_start(edge.source) && is_written {
                let node = open.last().map_or(GOAL_NODE, |&outer| graph.node(outer));
                parts.push(Part::Open(arm, node));
            }
            let [before, mut after] = silent_arcs(edge);
            for &label in before {
                parts.push(Part::Arc(label));
            }
            match (step, edge.symbol) {
                (Step::Into(_), _) => {
                    open.push(id);
                    continue;
                }
                (Step::Empty(_), Some(Symbol::Rule(rule))) => {
                    parts.push(Part::Empty(rule, graph.node(id)))
                }
                (_, Some(symbol)) => parts.push(Part::Leaf(symbol, graph.node(id))),
                (_, None) => {
                    if is_written {
                        parts.push(Part::Close);
                    }
                    if let Some(outer) = open.pop() {
                        [_, after] = silent_arcs(graph.items.edge(outer));
                    }
                }
            }
            for &label in after {
                parts.push(Part::Arc(label));
            }
        }
        Derivation { parts }
    }

    /// The symbols that it derives, and how many of them stand before the conflict point.
    pub fn symbols(&self) -> (Vec<Symbol>, usize) {
        let (mut symbols, mut before) = (Vec::new(), 0);
        for part in &self.parts {
            match part {
                Part::Leaf(symbol, _) => symbols.push(*symbol),
                Part::Dot => before = symbols.len(),
                _ => {}
            }
        }
        (symbols, before)
    }

    /// The position of the conflict point among the parts.
    pub(super) fn dot(&self) -> usize {
        self.parts
            .iter()
            .position(|part| *part == Part::Dot)
            .unwrap_or(0)
    }

    /// The position of the last symbol or end of an arm before the conflict point.
    pub(super) fn last_before_dot(&self) -> Option<usize> {
        let before = &self.parts[..self.dot()];
        before
            .iter()
            .rposition(|part| !matches!(part, Part::Arc(_)))
    }

    /// Its arms, outer ones first.
    pub(super) fn subtrees(&self) -> Vec<Subtree> {
        let mut subtrees: Vec<Subtree> = Vec::new();
        let (mut current, mut leaves) = (None, 0);
        for (index, part) in self.parts.iter().enumerate() {
            match (*part, current) {
                (Part::Open(arm, node), parent) => {
                    current = Some(subtrees.len());
                    subtrees.push(Subtree {
                        arm,
                        node,
                        parent,
                        parts: index..index,
                        leaves: leaves..leaves,
                    });
                }
                (Part::Close, Some(subtree)) => {
                    let subtree: &mut Subtree = &mut subtrees[subtree];
                    (subtree.parts.end, subtree.leaves.end) = (index + 1, leaves);
                    current = subtree.parent;
                }
                (Part::Leaf(..), _) => leaves += 1,
                _ => {}
            }
        }
        subtrees
    }
}

impl Derivations {
    /// How many parts both sides start with.
    pub(super) fn shared(&self) -> usize {
        let [one, other] = &self.sides;
        let mut count = 0;
        while let Some(part) = one.parts.get(count)
            && other.parts.get(count) == Some(part)
            && *part != Part::Dot
        {
            count += 1;
        }
        count
    }

    /// Moves the conflict point to where the sides part. Within one arm, the parser notices
    /// that only later.
    pub(super) fn mark_divergence(&mut self) {
        for side in &mut self.sides {
            side.parts.retain(|part| *part != Part::Dot);
        }
        let shared = self.shared();
        for side in &mut self.sides {
            side.parts.insert(shared, Part::Dot);
        }
    }
}
