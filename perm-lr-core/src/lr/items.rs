//! Set-valued items, with the paper's `next` and `step`.
//!
//! An item is a point of an arm with the *set* of elements seen, not their order (definitions 3
//! and 4). Items are made as the automaton reaches them, and each keeps its edges: one for every
//! way to read a symbol or to end the arm.

use std::ops::Range;

use super::budget::{Budget, Exhausted};
use super::stepping::{self, Stepping};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::collections::{Map, mapped};
use crate::grammar::ids::{ArmId, EdgeId, ElementId, ItemId, NodeId, PointId};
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
    /// Whether it only follows other arms through an element that its own lacks. It then has no
    /// edges but dead ones, and its point is the hub that it will return to.
    pub dead: bool,
    /// Whether its arm has had no token yet, where [`Phases`](crate::grammar::phases::Phases) care.
    pub fresh: bool,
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
    /// Whether it reads what its arm lacks. No item lists it, and its labels are no arcs: they
    /// read nothing and have an element twice, which the mask refuses.
    pub dead: bool,
}

impl Edge {
    /// The part of its arm that it reads; `None` if it ends the arm or is dead.
    pub fn node(&self) -> Option<NodeId> {
        self.labels.iter().find_map(|label| label.read_node())
    }

    /// Whether it starts an element of a phrase.
    pub fn enters_element(&self) -> bool {
        self.labels
            .iter()
            .any(|label| matches!(label, Label::Enter(_)))
    }
}

/// The parts of an arm that some edges take.
#[derive(Default)]
pub struct Taken {
    /// The symbols, in order.
    pub reads: Vec<NodeId>,
    /// The branches of choices and the bodies of options.
    pub matched: Vec<NodeId>,
}

/// The items reached so far.
#[derive(Clone, Debug)]
pub struct Items {
    /// How each phrase steps.
    pub stepping: Vec<Stepping>,
    /// The items. The first ones are the starts of the arms, in the arms' order.
    pub items: Vec<Item>,
    /// The edges of the items that `next` has been asked about.
    pub edges: Vec<Edge>,
    /// Whether each arm is framed.
    pub framed: Vec<bool>,
    /// The ids of each item's edges; `None` until `next` has been asked about it.
    outgoing: Vec<Option<Range<u32>>>,
    /// The first item at each point of a framed arm. Under a mask it is mostly the only one, and
    /// hashing is slow unoptimised.
    first_at: Vec<Option<ItemId>>,
    /// The other items of framed arms.
    others: Map<Item, ItemId>,
    /// The dead edges, by their source, symbol and target.
    dead_edges: Map<(ItemId, Symbol, ItemId), EdgeId>,
}

/// A point on the path of the depth-first search for an item's edges.
struct Branching {
    point: PointId,
    /// The position of the first of its arcs that has not been tried.
    next_arc: usize,
    seen: Bits,
    /// The length of the path up to it.
    depth: usize,
}

impl Items {
    /// The first item of every arm.
    pub fn new(grammar: &Grammar, nfa: &Nfa, stepping: Vec<Stepping>) -> Items {
        let mut framed: Vec<bool> = mapped(&grammar.arms, |arm| is_framed(&arm.body));
        framed.resize(nfa.arms.len(), false);
        let mut items = Items {
            stepping,
            items: Vec::new(),
            edges: Vec::new(),
            framed,
            outgoing: Vec::new(),
            first_at: vec![None; nfa.points.len()],
            others: Map::default(),
            dead_edges: Map::default(),
        };
        for (index, graph) in nfa.arms.iter().enumerate() {
            items.add(Item {
                arm: ArmId::new(index),
                point: graph.start,
                seen: Bits::new(),
                precedence: grammar.arms.get(index).and_then(|arm| arm.precedence),
                came_by: None,
                fresh: nfa.phases.starts_fresh(ArmId::new(index)),
                dead: false,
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

    /// The parts of their arm that these edges take.
    pub fn taken(&self, edges: &[EdgeId]) -> Taken {
        let mut taken = Taken::default();
        for &edge in edges {
            for label in &self.edge(edge).labels {
                match *label {
                    Label::Read(_, node) => taken.reads.push(node),
                    Label::Matched(node) => taken.matched.push(node),
                    _ => {}
                }
            }
        }
        taken
    }

    /// The edges of an item. One that no state holds has none.
    pub fn edges_of(&self, item: ItemId) -> impl Iterator<Item = EdgeId> + use<> {
        self.outgoing[item.index()]
            .clone()
            .unwrap_or(0..0)
            .map(EdgeId)
    }

    /// The paper's `next` (definition 6): an edge for each symbol that can come after the dot, and
    /// for each way to end the arm. Elements that start alike each have their own.
    ///
    /// An item's edges are found once, and each keeps its [`step`](Self::step).
    pub(super) fn next(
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
        let mut pending = vec![Branching {
            point: item.point,
            next_arc: 0,
            seen: item.seen,
            depth: 0,
        }];
        while let Some(Branching {
            point,
            next_arc,
            seen,
            depth,
        }) = pending.last_mut()
        {
            let Some(&(label, to)) = nfa.arcs(*point).get(*next_arc) else {
                pending.pop();
                continue;
            };
            *next_arc += 1 + stepping::closed_after(nfa, &self.stepping, seen, label);
            path.truncate(*depth);
            budget.spend(1)?;
            let Some(seen) = stepping::seen_after(nfa, &self.stepping, seen, label) else {
                continue;
            };
            if label != Label::Skip {
                path.push(label);
            }
            if let Label::Read(..) | Label::Accept = label {
                let Some(fresh) = nfa.phases.after(item.arm, label, item.fresh) else {
                    continue;
                };
                budget.spend(path.len())?;
                let mut edge = Edge {
                    source,
                    symbol: None,
                    target: source,
                    labels: path.clone(),
                    dead: false,
                };
                if let Label::Read(symbol, _) = label {
                    edge.symbol = Some(symbol);
                    edge.target = self.step(grammar, nfa, &mut edge, to, seen, fresh);
                }
                self.edges.push(edge);
            } else {
                pending.push(Branching {
                    point: to,
                    next_arc: 0,
                    seen,
                    depth: path.len(),
                });
            }
        }
        let edges = first.0..EdgeId::new(self.edges.len()).0;
        self.outgoing[source.index()] = Some(edges.clone());
        Ok(edges)
    }

    /// The paper's `step` (definition 7): the item after the symbol of `edge`, which is about to be
    /// added and has come to `point` with the set `seen`.
    fn step(
        &mut self,
        grammar: &Grammar,
        nfa: &Nfa,
        edge: &mut Edge,
        mut point: PointId,
        mut seen: Bits,
        fresh: bool,
    ) -> ItemId {
        // An element that ends here is seen at once, so that all orders meet in one item.
        while let &[(label @ (Label::Leave(_) | Label::Matched(_)), to)] = nfa.arcs(point) {
            seen = stepping::seen_after(nfa, &self.stepping, &seen, label).unwrap_or(seen);
            edge.labels.push(label);
            point = to;
        }
        let source = self.item(edge.source);
        let (arm, framed) = (source.arm, self.framed[source.arm.index()]);
        let precedence = match edge.symbol {
            Some(Symbol::Token(token)) => {
                let declared = grammar.arms[arm.index()].precedence;
                declared.or(grammar.tokens[token.index()].precedence)
            }
            _ => source.precedence,
        };
        let item = Item {
            arm,
            point,
            seen,
            precedence,
            came_by: (!framed).then_some(EdgeId::new(self.edges.len())),
            dead: false,
            fresh,
        };
        match framed {
            true => self.intern(item),
            false => self.add(item),
        }
    }

    /// An edge from `source` over a symbol that its arm lacks there. It leads to the hub if that
    /// symbol `ends` an element, and else to a dead item.
    pub(super) fn dead_edge(
        &mut self,
        source: ItemId,
        symbol: Symbol,
        once: ElementId,
        hub: PointId,
        ends: bool,
    ) -> EdgeId {
        let target = self.intern(Item {
            point: hub,
            dead: !ends,
            fresh: false,
            ..self.item(source).clone()
        });
        let fresh = EdgeId::new(self.edges.len());
        let edge = *self
            .dead_edges
            .get_or_insert((source, symbol, target), fresh);
        if edge == fresh {
            self.edges.push(Edge {
                source,
                symbol: Some(symbol),
                target,
                labels: vec![
                    Label::Enter(once),
                    Label::Leave(once),
                    Label::Enter(once),
                    Label::Leave(once),
                ],
                dead: true,
            });
        }
        edge
    }

    /// Finds a way from each item to the end of its arm, until the work `until` is spent. The items
    /// that cores have asked about come first, and then those of short arms.
    pub(super) fn explore(
        &mut self,
        grammar: &Grammar,
        nfa: &Nfa,
        budget: &mut Budget,
        until: usize,
    ) -> Result<(), Exhausted> {
        let mut lengths = vec![0; nfa.arms.len()];
        for point in &nfa.points {
            lengths[point.arm.index()] += 1;
        }
        let mut order: Vec<usize> = Bits::range(0..self.items.len()).to_vec();
        sort_by_key(&mut order, |&item| -> (bool, usize) {
            (
                self.outgoing[item].is_none(),
                lengths[self.items[item].arm.index()],
            )
        });
        let mut visited = Bits::new();
        for mut item in order {
            while budget.spent() < until && visited.insert(item) {
                // The last edge passes over all that it can.
                let edges = self.next(grammar, nfa, ItemId::new(item), budget)?;
                if let Some(last) = edges.last() {
                    item = self.edge(EdgeId(last)).target.index();
                }
            }
        }
        Ok(())
    }

    fn intern(&mut self, item: Item) -> ItemId {
        let fresh = ItemId::new(self.items.len());
        let mut id = *self.first_at[item.point.index()].get_or_insert(fresh);
        if id != fresh && *self.item(id) != item {
            id = *self.others.get_or_insert(item.clone(), fresh);
        }
        if id == fresh {
            self.add(item);
        }
        id
    }

    fn add(&mut self, item: Item) -> ItemId {
        self.outgoing.push(item.dead.then_some(0..0));
        self.items.push(item);
        ItemId::new(self.items.len() - 1)
    }
}
