//! Dijkstra's search, over a graph that its caller unfolds.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hash::Hash;

/// The symbols of a path, and then its arms.
pub(super) type Cost = (u64, usize);

pub(super) struct ShortestPaths<Node, Move> {
    /// Each node that was offered, with the offer that it came from and the move between them.
    offers: Vec<(Node, Option<(usize, Move)>)>,
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    visited: HashSet<Node>,
    /// The offer being visited.
    current: usize,
}

impl<Node: Copy + Eq + Hash, Move: Copy> ShortestPaths<Node, Move> {
    pub(super) fn new(start: Node) -> Self {
        let mut queue = BinaryHeap::new();
        queue.push(Reverse(((0, 0), 0)));
        ShortestPaths {
            offers: vec![(start, None)],
            queue,
            visited: HashSet::new(),
            current: 0,
        }
    }

    /// Goes to the cheapest node that has not been visited.
    pub(super) fn visit(&mut self) -> Option<(Node, Cost)> {
        loop {
            let Reverse((cost, offer)) = self.queue.pop()?;
            let node = self.offers[offer].0;
            if self.visited.insert(node) {
                self.current = offer;
                return Some((node, cost));
            }
        }
    }

    /// Notes a move from the current node, with the cost of the whole path.
    pub(super) fn offer(&mut self, to: Node, by: Move, cost: Cost) {
        self.queue.push(Reverse((cost, self.offers.len())));
        self.offers.push((to, Some((self.current, by))));
    }

    /// The moves that led to the current node, the last first.
    pub(super) fn moves_back(&self) -> Vec<Move> {
        let (mut moves, mut offer) = (Vec::new(), self.current);
        while let Some((before, by)) = self.offers[offer].1 {
            moves.push(by);
            offer = before;
        }
        moves
    }
}
