//! Looks for one input with two parses, after Isradisaikul and Myers, "Finding Counterexamples
//! from Parsing Conflicts".
//!
//! Two derivations grow outwards from the two edges of a conflict, always over the same symbols,
//! until both are whole derivations of one rule. Unlike theirs, this search walks items and not
//! states: equal symbols lead to one state anyway, and it saves a branch for each context of a
//! rule. The shortest example is tried first. Ambiguity is undecidable, so the search has a budget,
//! counted in moves so that a grammar's message is the same on every machine.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::causes::{Choice, EdgeConflict};
use super::derivations::{Claim, Derivations, Reading};
use super::item_graph::{ItemGraph, Step, UNREACHABLE};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, ItemId};
use crate::limits::OPEN_ARMS;
use crate::lr::items::Items;

/// The cost of a symbol, where one more arm in a derivation costs 1. A shorter example wins,
/// unless it takes many more arms.
const SYMBOL_COST: u64 = 8;

/// The moves that it counts for to hash a pair, and to copy and queue one. Trying an edge is 1.
const VISIT_WORK: usize = 2;
const OFFER_WORK: usize = 3;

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
    /// Taken when the node is visited.
    pair: Option<Pair>,
    cost: u64,
    parent: Option<usize>,
    growth: [Growth; 2],
}

struct Search<'a> {
    graph: &'a ItemGraph<'a>,
    seeds: &'a [EdgeConflict],
    /// The first ones stand for the seeds.
    nodes: Vec<Node>,
    /// The least cost of an example through a node, the part of it still to come, and the node.
    queue: BinaryHeap<Reverse<(u64, u64, usize)>>,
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
    let mut search = Search {
        graph,
        seeds,
        nodes: Vec::new(),
        queue: BinaryHeap::new(),
        current: 0,
        work: 0,
    };
    (0..seeds.len()).for_each(|seed| search.add_seed(seed));
    let found = search.run(*budget);
    *budget = budget.saturating_sub(search.work);
    found.map(|node| search.derivations(node))
}

impl Search<'_> {
    fn add_seed(&mut self, index: usize) {
        let seed = &self.seeds[index];
        let sides = seed.links.map(|link| Side {
            left: self.graph.source(link.edge),
            open: Vec::from_iter(
                self.graph
                    .symbol(link.edge)
                    .map(|_| self.graph.target(link.edge)),
            ),
        });
        let (due, cost) = match seed.choice {
            Choice::Shift(_) => (Due::Shifted(index), SYMBOL_COST),
            Choice::Reduce => (Due::Lookahead(index), 0),
            Choice::Converge => (Due::Anything, SYMBOL_COST),
        };
        self.enqueue(Pair { sides, due }, cost, None, [Growth::None; 2]);
    }

    fn run(&mut self, budget: usize) -> Option<usize> {
        let mut visited: HashSet<Pair> = HashSet::new();
        while self.work < budget {
            Reverse((_, _, self.current)) = self.queue.pop()?;
            let pair = self.nodes[self.current].pair.take()?;
            if visited.contains(&pair) {
                continue;
            }
            if self.is_whole(&pair) {
                return Some(self.current);
            }
            if self.can_agree(&pair) {
                self.grow(&pair);
            }
            self.work += VISIT_WORK;
            visited.insert(pair);
        }
        None
    }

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

    fn can_agree(&self, pair: &Pair) -> bool {
        let agrees = |index: usize| match self.next_tokens(&pair.sides[index]) {
            Some(tokens) => self
                .wanted(pair, index)
                .is_none_or(|it| it.intersects(&tokens)),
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
                [one, other].map(|edge| Growth::Left(Step::Over(edge))),
            );
        }
    }

    /// Puts an arm around one side.
    fn wrap(&mut self, pair: &Pair, index: usize) {
        let graph = self.graph;
        let side = &pair.sides[index];
        let waits = index == 1 && matches!(pair.due, Due::Shifted(_));
        let exposed = !waits && side.open.is_empty();
        let wanted = exposed.then(|| self.wanted(pair, index)).flatten();
        for &edge in &graph.readers[graph.rule_of(side.left).index()] {
            self.work += 1;
            let rest = graph.target(edge);
            let fits = wanted
                .as_ref()
                .is_none_or(|it| graph.can_end(rest) || it.intersects(graph.first(rest)));
            if fits && !graph.nfa.is_goal(graph.items.arm_of(edge)) {
                let mut next = pair.clone();
                next.sides[index].left = graph.source(edge);
                next.sides[index].open.insert(0, rest);
                self.offer_one(next, 1, index, Growth::Left(Step::Into(edge)));
            }
        }
    }

    /// The moves of one side at its right end that read nothing.
    fn go_on(&mut self, pair: &Pair, index: usize, item: ItemId, may_derive: bool) {
        let graph = self.graph;
        let wanted = self.wanted(pair, index);
        let replaced = |by: &[ItemId]| {
            let mut next = pair.clone();
            next.sides[index].open.pop();
            next.sides[index].open.extend(by);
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
                    for start in graph.nfa.arms_of[rule.index()]
                        .iter()
                        .copied()
                        .map(Items::start)
                    {
                        self.work += 1;
                        let first = graph.first(start);
                        if wanted
                            .as_ref()
                            .map_or(!first.is_empty(), |it| it.intersects(first))
                        {
                            self.offer_one(
                                replaced(&[rest, start]),
                                1,
                                index,
                                Growth::Right(Step::Into(edge)),
                            );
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
        let is_due = |&edge: &EdgeId| match (pair.due, graph.symbol(edge)) {
            (Due::Anything, symbol) => symbol.is_some(),
            (Due::Shifted(seed) | Due::Lookahead(seed), Some(Symbol::Token(token))) => {
                seeds[seed].tokens.contains(token.index())
            }
            _ => false,
        };
        let due_edges = |side: usize| match pair.sides[side].open.last() {
            Some(&item) => graph.items.edges_of(item).filter(is_due).collect(),
            None => Vec::new(),
        };
        let (ones, others) = (due_edges(0), due_edges(1));
        let after = |edges: &[EdgeId]| {
            let mut next = pair.clone();
            next.due = Due::Anything;
            for (side, &edge) in next.sides.iter_mut().zip(edges) {
                side.open.pop();
                side.open.push(graph.target(edge));
            }
            next
        };
        if let Due::Shifted(_) = pair.due {
            for edge in ones {
                self.offer_one(after(&[edge]), 0, 0, Growth::Right(Step::Over(edge)));
            }
            return;
        }
        for edges in self.alike(&ones, &others) {
            self.offer(
                after(&edges),
                SYMBOL_COST,
                edges.map(|edge| Growth::Right(Step::Over(edge))),
            );
        }
    }

    /// The pairs of edges that read the same symbol.
    fn alike(&mut self, ones: &[EdgeId], others: &[EdgeId]) -> Vec<[EdgeId; 2]> {
        /// Many equal elements pair up in every way, and a few of those are enough.
        const MAX_PARTNERS: usize = 8;
        let graph = self.graph;
        self.work += ones.len() + others.len();
        let mut others = others.to_vec();
        sort_by_key(&mut others, |&edge| graph.symbol(edge));
        let mut pairs = Vec::new();
        for &one in ones {
            let symbol = graph.symbol(one);
            let from = others.partition_point(|&edge| graph.symbol(edge) < symbol);
            let partners = others[from..]
                .iter()
                .take_while(|&&edge| graph.symbol(edge) == symbol);
            pairs.extend(partners.take(MAX_PARTNERS).map(|&other| [one, other]));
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
        let (mut left, mut right) = (0, 0);
        for (index, side) in pair.sides.iter().enumerate() {
            let mut ahead = 0;
            for item in &side.open {
                ahead += self.graph.ahead[item.index()];
            }
            let paid = index == 0 && matches!(pair.due, Due::Shifted(_));
            left = left.max(self.graph.behind[side.left.index()]);
            right = right.max(ahead.saturating_sub(u64::from(paid)));
        }
        if left + right < UNREACHABLE / 2 {
            let to_come = (left + right) * SYMBOL_COST;
            self.queue
                .push(Reverse((cost + to_come, to_come, self.nodes.len())));
        }
        self.nodes.push(Node {
            pair: Some(pair),
            cost,
            parent,
            growth,
        });
    }

    fn derivations(&self, last: usize) -> (Derivations, usize) {
        let path: Vec<usize> =
            std::iter::successors(Some(last), |&node| self.nodes[node].parent).collect();
        let seed = path[path.len() - 1];
        let readings = [0, 1].map(|index| {
            let (mut steps, mut right) = (Vec::new(), Vec::new());
            for &node in &path {
                match self.nodes[node].growth[index] {
                    Growth::Left(step) => steps.push(step),
                    Growth::Right(step) => right.push(step),
                    Growth::None => {}
                }
            }
            let edge = self.seeds[seed].links[index].edge;
            steps.extend(match (self.graph.symbol(edge), self.seeds[seed].choice) {
                (None, _) => [Step::End(edge), Step::Dot],
                (_, Choice::Converge) => [Step::Over(edge), Step::Dot],
                _ => [Step::Dot, Step::Over(edge)],
            });
            steps.extend(right.into_iter().rev());
            Reading::new(self.graph, &steps)
        });
        let claim = Claim::Ambiguous;
        (Derivations { claim, readings }, seed)
    }
}
