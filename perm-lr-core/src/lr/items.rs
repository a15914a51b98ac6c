//! Set-valued items, with the paper's `next` and `step`.
//!
//! An item is a point of an arm with the *set* of elements seen, not their order. Items are made
//! as the automaton reaches them, and each keeps its edges: one for every way to read a symbol
//! or to end the arm.

use std::collections::HashMap;
use std::ops::Range;

use super::budget::{Budget, Exhausted};
use super::stepping::{self, Stepping};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, ItemId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape::is_framed;
use crate::grammar::{Grammar, Precedence, Symbol};

/// An LR(0) item.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    /// Its arm.
    pub arm: ArmId,
    /// Where the dot is.
    pub point: PointId,
    /// The elements seen in the open phrases that keep their set in the items.
    pub seen: Bits,
    /// The precedence that the arm would have if it ended here.
    pub precedence: Option<Precedence>,
    /// In a plain arm, the edge that led here. Ways never merge there, so each reduction knows its own.
    pub came_by: Option<EdgeId>,
}

/// One way to leave an item.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The item that it leaves.
    pub source: ItemId,
    /// The symbol that it reads; `None` ends the arm.
    pub symbol: Option<Symbol>,
    /// The item after the symbol; the source again where the arm ends.
    pub target: ItemId,
    /// The arcs that it takes, without the skips.
    pub labels: Vec<Label>,
}

/// The items reached so far.
#[derive(Clone, Debug)]
pub struct Items {
    /// How each phrase steps.
    pub stepping: Vec<Stepping>,
    /// The items. The first ones are the starts of the arms, in the arms' order.
    pub items: Vec<Item>,
    /// The edges of the items that have been expanded.
    pub edges: Vec<Edge>,
    /// Whether each arm is framed.
    pub framed: Vec<bool>,
    outgoing: Vec<Option<Range<u32>>>,
    known: HashMap<Item, ItemId>,
}

impl Items {
    /// The first item of every arm.
    pub fn new(grammar: &Grammar, nfa: &Nfa, stepping: Vec<Stepping>) -> Items {
        let mut framed: Vec<bool> = grammar
            .arms
            .iter()
            .map(|arm| is_framed(&arm.body))
            .collect();
        framed.resize(nfa.arms.len(), false);
        let mut items = Items {
            stepping,
            items: Vec::new(),
            edges: Vec::new(),
            framed,
            outgoing: Vec::new(),
            known: HashMap::new(),
        };
        for (index, graph) in nfa.arms.iter().enumerate() {
            items.add(Item {
                arm: ArmId::new(index),
                point: graph.start,
                seen: Bits::new(),
                precedence: grammar.arms.get(index).and_then(|arm| arm.precedence),
                came_by: None,
            });
        }
        items
    }

    /// The item with the dot before all of `arm`.
    pub fn start(arm: ArmId) -> ItemId {
        ItemId(arm.0)
    }

    /// Whether the dot is before all of the arm. No edge leads to such an item.
    pub fn is_start(&self, item: ItemId) -> bool {
        item.index() < self.framed.len()
    }

    /// An item by its id.
    #[inline(always)]
    pub fn item(&self, item: ItemId) -> &Item {
        &self.items.as_slice()[item.index()]
    }

    /// An edge by its id.
    #[inline(always)]
    pub fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges.as_slice()[edge.index()]
    }

    /// The arm that an edge is in.
    pub fn arm_of(&self, edge: EdgeId) -> ArmId {
        self.item(self.edge(edge).source).arm
    }

    /// The edges of an item. One that no state holds has none.
    pub fn edges_of(&self, item: ItemId) -> impl Iterator<Item = EdgeId> + use<> {
        self.outgoing[item.index()]
            .clone()
            .unwrap_or(0..0)
            .map(EdgeId)
    }

    /// The paper's `next`: the symbols that can come after the dot.
    pub fn next(&self, item: ItemId) -> impl Iterator<Item = Symbol> + '_ {
        self.edges_of(item)
            .filter_map(|edge| self.edge(edge).symbol)
    }

    /// The paper's `step`: the item after `symbol`. There are several where elements share a prefix.
    pub fn step(&self, item: ItemId, symbol: Symbol) -> impl Iterator<Item = ItemId> + '_ {
        let edges = self.edges_of(item).map(|edge| self.edge(edge));
        edges
            .filter(move |edge| edge.symbol == Some(symbol))
            .map(|edge| edge.target)
    }

    /// Finds the edges of an item, once, and returns their ids.
    pub(super) fn expand(
        &mut self,
        grammar: &Grammar,
        nfa: &Nfa,
        source: ItemId,
        budget: &mut Budget,
    ) -> Result<Range<u32>, Exhausted> {
        if let Some(edges) = &self.outgoing[source.index()] {
            return Ok(edges.clone());
        }
        let first = EdgeId::new(self.edges.len());
        let item = self.item(source).clone();
        let mut path: Vec<Label> = Vec::new();
        // Each entry: a point, its next arc, the set there, and the length of the path to it.
        let mut pending: Vec<(PointId, usize, Bits, usize)> = vec![(item.point, 0, item.seen, 0)];
        while let Some((point, next_arc, seen, depth)) = pending.last_mut() {
            let Some(&(label, to)) = nfa.arcs(*point).get(*next_arc) else {
                pending.pop();
                continue;
            };
            *next_arc += 1 + stepping::closed_after(nfa, &self.stepping, seen, label);
            path.truncate(*depth);
            budget.spend(1)?;
            let Some(seen) = stepping::take(nfa, &self.stepping, seen, label) else {
                continue;
            };
            if label != Label::Skip {
                path.push(label);
            }
            if let Label::Read(..) | Label::Accept = label {
                budget.spend(path.len())?;
                self.add_edge(grammar, nfa, source, path.clone(), to, seen);
            } else {
                pending.push((to, 0, seen, path.len()));
            }
        }
        let edges = first.0..EdgeId::new(self.edges.len()).0;
        self.outgoing[source.index()] = Some(edges.clone());
        Ok(edges)
    }

    fn add_edge(
        &mut self,
        grammar: &Grammar,
        nfa: &Nfa,
        source: ItemId,
        mut labels: Vec<Label>,
        mut point: PointId,
        mut seen: Bits,
    ) {
        let Some(&Label::Read(symbol, _)) = labels.last() else {
            self.edges.push(Edge {
                source,
                symbol: None,
                target: source,
                labels,
            });
            return;
        };
        // An element that ends here is seen at once, so that all orders meet in one item.
        while let &[(label @ (Label::Leave(_) | Label::Matched(_)), to)] = nfa.arcs(point) {
            seen = stepping::take(nfa, &self.stepping, &seen, label).unwrap_or(seen);
            labels.push(label);
            point = to;
        }
        let Item {
            arm,
            mut precedence,
            ..
        } = *self.item(source);
        if let Symbol::Token(token) = symbol {
            let declared = grammar.arms[arm.index()].precedence;
            precedence = declared.or(grammar.tokens[token.index()].precedence);
        }
        let mut item = Item {
            arm,
            point,
            seen,
            precedence,
            came_by: None,
        };
        let target = if !self.framed[arm.index()] {
            item.came_by = Some(EdgeId::new(self.edges.len()));
            self.add(item)
        } else if let Some(&known) = self.known.get(&item) {
            known
        } else {
            self.known
                .insert(item.clone(), ItemId::new(self.items.len()));
            self.add(item)
        };
        self.edges.push(Edge {
            source,
            symbol: Some(symbol),
            target,
            labels,
        });
    }

    fn add(&mut self, item: Item) -> ItemId {
        self.items.push(item);
        self.outgoing.push(None);
        ItemId::new(self.items.len() - 1)
    }
}
