//! Looks for one input with two parses, after Isradisaikul and Myers, "Finding Counterexamples
//! from Parsing Conflicts".
//!
//! Two derivations grow outwards from the two edges of a conflict, always over the same symbols,
//! until both are whole derivations of one rule. Unlike theirs, this search walks items and not
//! states: equal symbols lead to one state anyway, and it saves a branch for each context of a
//! rule. The shortest example is tried first. Ambiguity is undecidable, so the search has a budget,
//! counted in moves so that a grammar's message is the same on every machine.

use super::causes::{Dilemma, EdgeConflict};
use super::derivations::{Claim, Derivation, Derivations};
use super::item_graph::{ItemGraph, Step};
use super::shortest::{Cost, Queue};
use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::collections::graph::UNREACHABLE;
use crate::collections::sort::sort_by_key;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, ItemId};
use crate::limits::OPEN_ARMS;
use crate::lr::items::Items;

/// The cost of a symbol, where one more arm in a derivation costs 1. A shorter example wins,
/// unless it takes many more arms.
const SYMBOL_COST: u64 = 8;

/// The moves that it counts for to hash a pair, where trying an edge counts for 1.
const VISIT_WORK: usize = 2;

/// The moves that it counts for to copy a pair and queue it.
const OFFER_WORK: usize = 3;

/// The edges that one edge is paired with. Many equal elements pair up in every way, and a few of
/// those are enough.
const MAX_PARTNERS: usize = 8;

/// The two derivations, as far as their future depends on them.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    due: Due,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    /// The leftmost item of the outermost arm.
    left: ItemId,
    /// The rightmost item of each arm that has not ended, outermost first.
    open: Vec<ItemId>,
}

/// What must come first after the conflict point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Due {
    /// The first side must read the token that the second has shifted, in the seed with this index.
    Shifted(usize),
    /// One of the tokens of the seed with this index, if anything.
    Lookahead(usize),
    Anything,
}

/// What a move adds to one derivation.
#[derive(Clone, Copy)]
enum Growth {
    None,
    Left(Step),
    Right(Step),
}

struct Node {
    /// It is taken out when the node is visited.
    pair: Option<Pair>,
    cost: u64,
    parent: Option<usize>,
    growth: [Growth; 2],
}

struct Unifier<'a> {
    graph: &'a ItemGraph<'a>,
    seeds: &'a [EdgeConflict],
    /// The first ones stand for the seeds, in their order.
    nodes: Vec<Node>,
    /// The nodes by the least cost of an example through them, and then by the part still to come.
    queue: Queue,
    /// The node being visited.
    current: usize,
    work: usize,
}

/// An ambiguous example and the index of its seed. The moves tried are taken off `budget`.
pub(super) fn search(
    graph: &ItemGraph<'_>,
    seeds: &[EdgeConflict],
    budget: &mut usize,
) -> Option<(Derivations, usize)> {
    let mut search = Unifier {
        graph,
        seeds,
        nodes: Vec::new(),
        queue: Queue::default(),
        current: 0,
        work: 0,
    };
    for seed in 0..seeds.len() {
        search.add_seed(seed);
    }
    let found = search.run(*budget);
    *budget = budget.saturating_sub(search.work);
    found.map(|node| search.derivations(node))
}

impl Unifier<'_> {
    fn add_seed(&mut self, index: usize) {
        let seed = &self.seeds[index];
        let side = |edge: EdgeId| Side {
            left: self.graph.source(edge),
            open: match self.graph.symbol(edge) {
                Some(_) => vec![self.graph.target(edge)],
                None => Vec::new(),
            },
        };
        let sides = [side(seed.links[0].edge), side(seed.links[1].edge)];
        let (due, cost) = match seed.dilemma {
            Dilemma::Shift(_) => (Due::Shifted(index), SYMBOL_COST),
            Dilemma::Reduce => (Due::Lookahead(index), 0),
            Dilemma::Converge => (Due::Anything, SYMBOL_COST),
        };
        self.enqueue(Pair { sides, due }, cost, None, [Growth::None; 2]);
    }

    fn run(&mut self, budget: usize) -> Option<usize> {
        let mut visited: Interner<Pair> = Interner::default();
        while self.work < budget {
            (_, self.current) = self.queue.pop()?;
            let pair = self.nodes[self.current].pair.take()?;
            if !visited.insert(pair) {
                continue;
            }
            let pair = &visited[visited.len() - 1];
            if self.is_whole(pair) {
                return Some(self.current);
            }
            if self.can_agree(pair) {
                self.grow(pair);
            }
            self.work += VISIT_WORK;
        }
        None
    }

    /// Whether both sides are whole derivations of one rule.
    fn is_whole(&self, pair: &Pair) -> bool {
        let [one, other] = &pair.sides;
        let is_whole = |side: &Side| side.open.is_empty() && self.graph.items.is_start(side.left);
        is_whole(one)
            && is_whole(other)
            && self.graph.rule_of(one.left) == self.graph.rule_of(other.left)
    }

    /// The tokens that a side can go on with; `None` if it can end, and so go on with any.
    fn next_tokens(&self, side: &Side) -> Option<Bits> {
        let mut tokens = Bits::new();
        for &item in side.open.iter().rev() {
            tokens.union_with(self.graph.first(item));
            if !self.graph.can_end(item) {
                return Some(tokens);
            }
        }
        None
    }

    /// The tokens that the side at `index` has to go on with, as far as that is known.
    fn wanted(&self, pair: &Pair, index: usize) -> Option<Bits> {
        match pair.due {
            Due::Shifted(seed) => Some(self.seeds[seed].tokens.clone()),
            Due::Anything => self.next_tokens(&pair.sides[1 - index]),
            Due::Lookahead(seed) => Some(match self.next_tokens(&pair.sides[1 - index]) {
                Some(tokens) => tokens.intersection(&self.seeds[seed].tokens),
                None => self.seeds[seed].tokens.clone(),
            }),
        }
    }

    /// Whether the sides can still go on with the same token.
    fn can_agree(&self, pair: &Pair) -> bool {
        let agrees = |index: usize| match self.next_tokens(&pair.sides[index]) {
            Some(tokens) => self
                .wanted(pair, index)
                .is_none_or(|wanted| wanted.intersects(&tokens)),
            None => true,
        };
        agrees(0) && (!matches!(pair.due, Due::Lookahead(_)) || agrees(1))
    }

    /// Makes the moves that cannot be avoided first, so that each pair is built in one order.
    fn grow(&mut self, pair: &Pair) {
        let at_start = |side: usize| self.graph.items.is_start(pair.sides[side].left);
        match [at_start(0), at_start(1)] {
            [false, false] => self.read_left(pair),
            [true, false] => self.wrap(pair, 0),
            [false, true] => self.wrap(pair, 1),
            [true, true] => {
                // A side that has shifted its token waits until the other has read it too.
                let moving = if let Due::Shifted(_) = pair.due { 1 } else { 2 };
                let both_open = pair.sides.iter().all(|side| !side.open.is_empty());
                for index in 0..moving {
                    match pair.sides[index].open.last() {
                        Some(&item) => self.go_on(pair, index, item, both_open),
                        None => self.wrap(pair, index),
                    }
                }
                self.read_right(pair);
            }
        }
    }

    /// Puts one symbol before both sides.
    fn read_left(&mut self, pair: &Pair) {
        let graph = self.graph;
        let incoming = |side: usize| &graph.incoming[pair.sides[side].left.index()];
        for [one, other] in self.alike(incoming(0), incoming(1)) {
            let mut next = pair.clone();
            next.sides[0].left = graph.source(one);
            next.sides[1].left = graph.source(other);
            self.offer(
                next,
                SYMBOL_COST,
                [
                    Growth::Left(Step::Over(one)),
                    Growth::Left(Step::Over(other)),
                ],
            );
        }
    }

    /// Puts an arm around one side.
    fn wrap(&mut self, pair: &Pair, index: usize) {
        let graph = self.graph;
        let side = &pair.sides[index];
        let waits = index == 1 && matches!(pair.due, Due::Shifted(_));
        // If the side has nothing open, what comes next must come from the new arm.
        let wanted = if !waits && side.open.is_empty() {
            self.wanted(pair, index)
        } else {
            None
        };
        for &edge in &graph.readers[graph.rule_of(side.left).index()] {
            self.work += 1;
            let rest = graph.target(edge);
            let fits = wanted
                .as_ref()
                .is_none_or(|wanted| graph.can_end(rest) || wanted.intersects(graph.first(rest)));
            if fits && !graph.nfa.is_goal(graph.items.arm_of(edge)) {
                let mut next = pair.clone();
                next.sides[index].left = graph.source(edge);
                next.sides[index].open.insert(0, rest);
                self.offer_one(next, 1, index, Growth::Left(Step::Into(edge)));
            }
        }
    }

    /// The moves of one side at its right end that read nothing: it passes an empty rule, ends an
    /// arm or, if it `may_derive`, goes into a rule.
    fn go_on(&mut self, pair: &Pair, index: usize, item: ItemId, may_derive: bool) {
        let graph = self.graph;
        let wanted = self.wanted(pair, index);
        let replaced = |by: &[ItemId]| {
            let mut next = pair.clone();
            next.sides[index].open.pop();
            next.sides[index].open.extend_from_slice(by);
            next
        };
        for edge in graph.items.edges_of(item) {
            self.work += 1;
            let rest = graph.target(edge);
            if graph.can_be_empty(edge) {
                self.offer_one(
                    replaced(&[rest]),
                    1,
                    index,
                    Growth::Right(Step::Empty(edge)),
                );
            }
            match graph.symbol(edge) {
                None => self.offer_one(replaced(&[]), 0, index, Growth::Right(Step::End(edge))),
                Some(Symbol::Rule(rule)) if may_derive => {
                    for &arm in &graph.nfa.arms_of[rule.index()] {
                        self.work += 1;
                        let start = Items::start(arm);
                        let fits = match &wanted {
                            Some(wanted) => wanted.intersects(graph.first(start)),
                            None => !graph.first(start).is_empty(),
                        };
                        if fits {
                            let growth = Growth::Right(Step::Into(edge));
                            self.offer_one(replaced(&[rest, start]), 1, index, growth);
                        }
                    }
                }
                Some(_) => {}
            }
        }
    }

    /// Puts one symbol after both sides.
    fn read_right(&mut self, pair: &Pair) {
        let (graph, seeds) = (self.graph, self.seeds);
        let is_due = |edge: EdgeId| match (pair.due, graph.symbol(edge)) {
            (Due::Anything, symbol) => symbol.is_some(),
            (Due::Shifted(seed) | Due::Lookahead(seed), Some(Symbol::Token(token))) => {
                seeds[seed].tokens.contains(token.index())
            }
            _ => false,
        };
        let due_edges = |side: usize| {
            let mut edges = Vec::new();
            if let Some(&item) = pair.sides[side].open.last() {
                for edge in graph.items.edges_of(item) {
                    if is_due(edge) {
                        edges.push(edge);
                    }
                }
            }
            edges
        };
        let (ones, others) = (due_edges(0), due_edges(1));
        let after = |edges: &[EdgeId]| {
            let mut next = pair.clone();
            next.due = Due::Anything;
            for (side, &edge) in edges.iter().enumerate() {
                next.sides[side].open.pop();
                next.sides[side].open.push(graph.target(edge));
            }
            next
        };
        if let Due::Shifted(_) = pair.due {
            for edge in ones {
                self.offer_one(after(&[edge]), 0, 0, Growth::Right(Step::Over(edge)));
            }
            return;
        }
        for [one, other] in self.alike(&ones, &others) {
            let growth = [
                Growth::Right(Step::Over(one)),
                Growth::Right(Step::Over(other)),
            ];
            self.offer(after(&[one, other]), SYMBOL_COST, growth);
        }
    }

    /// The pairs of edges that read the same symbol.
    fn alike(&mut self, ones: &[EdgeId], others: &[EdgeId]) -> Vec<[EdgeId; 2]> {
        let graph = self.graph;
        self.work += ones.len() + others.len();
        let mut others = others.to_vec();
        sort_by_key(&mut others, |&edge| graph.symbol(edge));
        let mut pairs = Vec::new();
        for &one in ones {
            let symbol = graph.symbol(one);
            let from = others.partition_point(|&edge| graph.symbol(edge) < symbol);
            for &other in &others[from..others.len().min(from + MAX_PARTNERS)] {
                if graph.symbol(other) != symbol {
                    break;
                }
                pairs.push([one, other]);
            }
        }
        pairs
    }

    fn offer_one(&mut self, pair: Pair, cost: u64, index: usize, growth: Growth) {
        let mut both = [Growth::None; 2];
        both[index] = growth;
        self.offer(pair, cost, both);
    }

    fn offer(&mut self, pair: Pair, cost: u64, growth: [Growth; 2]) {
        self.work += OFFER_WORK;
        if pair.sides.iter().all(|side| side.open.len() <= OPEN_ARMS) {
            let cost = self.nodes[self.current].cost + cost;
            self.enqueue(pair, cost, Some(self.current), growth);
        }
    }

    fn enqueue(&mut self, pair: Pair, cost: u64, parent: Option<usize>, growth: [Growth; 2]) {
        // The fewest symbols that must still come before the pair, and after it.
        let (mut left, mut right) = (0, 0);
        for (index, side) in pair.sides.iter().enumerate() {
            let mut ahead = 0;
            for item in &side.open {
                ahead += self.graph.ahead[item.index()];
            }
            // The shifted token is in the cost already, though the first side has yet to read it.
            let paid = index == 0 && matches!(pair.due, Due::Shifted(_));
            left = left.max(self.graph.behind[side.left.index()]);
            right = right.max(ahead.saturating_sub(u64::from(paid)));
        }
        if left + right < UNREACHABLE / 2 {
            let to_come = (left + right) * SYMBOL_COST;
            let least = Cost {
                major: cost + to_come,
                minor: to_come,
            };
            self.queue.push(least, self.nodes.len());
        }
        self.nodes.push(Node {
            pair: Some(pair),
            cost,
            parent,
            growth,
        });
    }

    /// The example that ends with this node, and the index of its seed.
    fn derivations(&self, last: usize) -> (Derivations, usize) {
        let mut path = vec![last];
        while let Some(parent) = self.nodes[path[path.len() - 1]].parent {
            path.push(parent);
        }
        let derivations = Derivations {
            claim: Claim::Ambiguous,
            sides: [self.derivation(&path, 0), self.derivation(&path, 1)],
        };
        (derivations, path[path.len() - 1])
    }

    /// One side of the example, given the nodes from its last back to its seed.
    fn derivation(&self, path: &[usize], side: usize) -> Derivation {
        // Both lists go from the outside in.
        let (mut steps, mut right) = (Vec::new(), Vec::new());
        for &node in path {
            match self.nodes[node].growth[side] {
                Growth::Left(step) => steps.push(step),
                Growth::Right(step) => right.push(step),
                Growth::None => {}
            }
        }
        let seed = &self.seeds[path[path.len() - 1]];
        let edge = seed.links[side].edge;
        steps.extend_from_slice(&match self.graph.symbol(edge) {
            None => [Step::End(edge), Step::Dot],
            Some(_) if seed.shifts(side) => [Step::Dot, Step::Over(edge)],
            Some(_) => [Step::Over(edge), Step::Dot],
        });
        while let Some(step) = right.pop() {
            steps.push(step);
        }
        Derivation::new(self.graph, &steps)
    }
}
