//! Searching the cheapest first, over a graph that the caller unfolds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::collections::Interner;

/// What a search minimises: first one measure, and among equals another.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub(super) major: u64,
    pub(super) minor: u64,
}

impl Cost {
    pub(super) fn plus(self, major: u64, minor: u64) -> Cost {
        Cost {
            major: self.major + major,
            minor: self.minor + minor,
        }
    }
}

/// The numbers of some nodes, the cheapest first, and among equals the lowest.
#[derive(Default)]
pub(super) struct Queue(BinaryHeap<Reverse<(Cost, usize)>>);

impl Queue {
    pub(super) fn push(&mut self, cost: Cost, node: usize) {
        self.0.push(Reverse((cost, node)));
    }

    pub(super) fn pop(&mut self) -> Option<(Cost, usize)> {
        self.0.pop().map(|Reverse(entry)| entry)
    }
}

/// Dijkstra's search.
pub(super) struct ShortestPaths<Node, Move> {
    offers: Vec<Offer<Node, Move>>,
    queue: Queue,
    visited: Interner<Node>,
    /// The offer being visited.
    current: usize,
}

/// One way to get to a node.
struct Offer<Node, Move> {
    node: Node,
    /// The offer that it goes on from, and the move from there. The start has none.
    from: Option<(usize, Move)>,
}

impl<Node: Copy + Eq + std::hash::Hash, Move: Copy> ShortestPaths<Node, Move> {
    pub(super) fn new(node: Node) -> Self {
        let mut queue = Queue::default();
        queue.push(Cost::default(), 0);
        ShortestPaths {
            offers: vec![Offer { node, from: None }],
            queue,
            visited: Interner::default(),
            current: 0,
        }
    }

    /// Goes to the cheapest node that has not been visited.
    pub(super) fn visit(&mut self) -> Option<(Node, Cost)> {
        loop {
            let (cost, offer) = self.queue.pop()?;
            let node = self.offers[offer].node;
            if self.visited.insert(node) {
                self.current = offer;
                return Some((node, cost));
            }
        }
    }

    /// Notes a move from the current node, with the cost of the whole path.
    pub(super) fn offer(&mut self, node: Node, by: Move, cost: Cost) {
        self.queue.push(cost, self.offers.len());
        let from = Some((self.current, by));
        self.offers.push(Offer { node, from });
    }

    /// The moves that led to the current node, the last first.
    pub(super) fn moves_back(&self) -> Vec<Move> {
        let (mut moves, mut offer) = (Vec::new(), self.current);
        while let Some((before, by)) = self.offers[offer].from {
            moves.push(by);
            offer = before;
        }
        moves
    }
}
