//! The items as a graph that can be walked both ways, with the distances that guide the searches.

use std::collections::VecDeque;

use super::shortest::ShortestPaths;
use crate::collections::bits::Bits;
use crate::collections::graph::{Graph, UNREACHABLE};
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, ItemId, NodeId, RuleId, TokenId};
use crate::grammar::nfa::{GOAL_NODE, Nfa};
use crate::lr::Construction;
use crate::lr::items::Items;

/// One move of a derivation, from left to right.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Takes the edge, leaving its symbol as it is.
    Over(EdgeId),
    /// Starts to derive the edge's rule. The matching `End` comes back after the edge.
    Into(EdgeId),
    /// Takes the edge, whose rule matches nothing.
    Empty(EdgeId),
    /// Ends an arm.
    End(EdgeId),
    /// The parser must choose here.
    Dot,
}

pub(super) struct ItemGraph<'a> {
    pub(super) nfa: &'a Nfa,
    pub(super) construction: &'a Construction,
    pub(super) items: &'a Items,
    /// The edges that read a symbol into each item.
    pub(super) incoming: Vec<Vec<EdgeId>>,
    /// The edges that read each rule.
    pub(super) readers: Vec<Vec<EdgeId>>,
    /// For each item, the fewest symbols since its arm began.
    pub(super) behind: Vec<u64>,
    /// For each item, the fewest symbols to its arm's end, rules that can be empty aside.
    pub(super) ahead: Vec<u64>,
    /// The first edge of that shortest way on.
    onward: Vec<Option<EdgeId>>,
    /// The rules that can match nothing.
    nullable: Bits,
}

impl<'a> ItemGraph<'a> {
    pub(super) fn new(nfa: &'a Nfa, construction: &'a Construction) -> ItemGraph<'a> {
        let items = &construction.items;
        let count = items.items.len();
        let is_nullable = |rule: usize| construction.first.rule_is_nullable(nfa, RuleId::new(rule));
        let mut graph = ItemGraph {
            nfa,
            construction,
            items,
            incoming: vec![Vec::new(); count],
            readers: vec![Vec::new(); nfa.arms_of.len()],
            behind: Vec::new(),
            ahead: vec![UNREACHABLE; count],
            onward: vec![None; count],
            nullable: Bits::those(nfa.arms_of.len(), &is_nullable),
        };
        let (mut forward, mut ends) = (Graph::new(count), VecDeque::new());
        for (index, edge) in items.edges.iter().enumerate() {
            let id = EdgeId::new(index);
            if !edge.dead {
                forward.add_edge(edge.source.index(), edge.target.index());
            }
            match edge.symbol {
                Some(_) => graph.incoming[edge.target.index()].push(id),
                None => ends.push_back((id, 0)),
            }
            if let Some(Symbol::Rule(rule)) = edge.symbol {
                graph.readers[rule.index()].push(id);
            }
        }
        // The first items are the starts of the arms.
        graph.behind = forward.distances(&Bits::range(0..nfa.arms.len()));
        graph.measure_ahead(ends);
        graph
    }

    /// A breadth-first search back from the edges that end arms. An edge that can be empty adds no
    /// distance, and so goes to the front of the queue.
    fn measure_ahead(&mut self, mut queue: VecDeque<(EdgeId, u64)>) {
        while let Some((edge, distance)) = queue.pop_front() {
            let item = self.source(edge).index();
            if self.onward[item].is_some() {
                continue;
            }
            self.onward[item] = Some(edge);
            self.ahead[item] = distance;
            for &before in &self.incoming[item] {
                match self.can_be_empty(before) {
                    true => queue.push_front((before, distance)),
                    false => queue.push_back((before, distance + 1)),
                }
            }
        }
    }

    pub(super) fn source(&self, edge: EdgeId) -> ItemId {
        self.items.edge(edge).source
    }

    pub(super) fn target(&self, edge: EdgeId) -> ItemId {
        self.items.edge(edge).target
    }

    pub(super) fn symbol(&self, edge: EdgeId) -> Option<Symbol> {
        self.items.edge(edge).symbol
    }

    /// The symbol that an edge reads, as a part of its arm.
    pub(super) fn node(&self, edge: EdgeId) -> NodeId {
        self.items.edge(edge).node().unwrap_or(GOAL_NODE)
    }

    pub(super) fn rule_of(&self, item: ItemId) -> RuleId {
        self.nfa.arms[self.items.item(item).arm.index()].rule
    }

    /// Whether the edge reads a rule that can match nothing.
    pub(super) fn can_be_empty(&self, edge: EdgeId) -> bool {
        matches!(self.symbol(edge), Some(Symbol::Rule(rule)) if self.nullable.contains(rule.index()))
    }

    /// The tokens that the rest of an item's arm can start with.
    pub(super) fn first(&self, item: ItemId) -> &'a Bits {
        &self.construction.first.tokens[item.index()]
    }

    /// Whether the rest of an item's arm can match nothing.
    pub(super) fn can_end(&self, item: ItemId) -> bool {
        self.ahead[item.index()] == 0
    }

    /// Adds the shortest way from `item` to the end of its arm. `None` if a partial automaton has none.
    pub(super) fn finish(&self, mut item: ItemId, steps: &mut Vec<Step>) -> Option<()> {
        loop {
            let edge = self.onward[item.index()]?;
            if self.symbol(edge).is_none() {
                steps.push(Step::End(edge));
                return Some(());
            }
            steps.push(match self.can_be_empty(edge) {
                true => Step::Empty(edge),
                false => Step::Over(edge),
            });
            item = self.target(edge);
        }
    }

    /// Adds the shortest way from `item` to the end of its arm that starts with `token`.
    pub(super) fn finish_with(
        &self,
        item: ItemId,
        token: TokenId,
        steps: &mut Vec<Step>,
    ) -> Option<()> {
        // The search goes into rules until it has read the token. Its last node is then `None`.
        let mut paths = ShortestPaths::new(Some(item));
        while let (Some(here), cost) = paths.visit()? {
            for edge in self.items.edges_of(here) {
                let rest = self.ahead[self.target(edge).index()];
                let mut offer = |to: Option<ItemId>, step: Step, more: u64| {
                    if to.is_none_or(|to| self.first(to).contains(token.index())) {
                        paths.offer(to, step, cost.plus(more, 0));
                    }
                };
                match self.symbol(edge) {
                    Some(Symbol::Token(read)) if read == token => {
                        offer(None, Step::Over(edge), rest)
                    }
                    Some(Symbol::Rule(rule)) => {
                        for &arm in &self.nfa.arms_of[rule.index()] {
                            offer(Some(Items::start(arm)), Step::Into(edge), rest);
                        }
                        if self.can_be_empty(edge) {
                            offer(Some(self.target(edge)), Step::Empty(edge), 0);
                        }
                    }
                    _ => {}
                }
            }
        }
        let backwards = paths.moves_back();
        for &step in backwards.iter().rev() {
            steps.push(step);
        }
        // Each arm that it has begun is finished, the innermost first.
        for step in backwards {
            if let Step::Over(edge) | Step::Into(edge) = step {
                self.finish(self.target(edge), steps)?;
            }
        }
        Some(())
    }
}
