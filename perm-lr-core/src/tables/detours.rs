//! Elements that the stack can forget while several arms are still open.
//!
//! Before its tag, a union keeps each symbol on the stack. An element that may come any number of
//! times and captures nothing, as a catch-all does, leads from a state back to that state and
//! leaves no trace in any arm. Popping that *detour* keeps the stack small however often it comes.

use super::paths::Paths;
use super::steps::Steps;
use crate::grammar::ids::{EdgeId, ItemId, StateId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Occurs, Symbol};
use crate::lexer::candidates::ParserState;
use crate::lr::Construction;
use crate::lr::cores::Move;

/// The most symbols in a detour.
const LONGEST: usize = 8;

/// The most paths that are followed at once.
const WIDEST: usize = 64;

/// Finds detours.
pub(super) struct Detours<'a> {
    pub(super) nfa: &'a Nfa,
    pub(super) construction: &'a Construction,
    pub(super) states: &'a [ParserState],
    pub(super) paths: &'a Paths<'a>,
    pub(super) steps: &'a Steps<'a>,
}

/// A path, followed backwards: its moves, and the item that each of the last state's came from.
struct Trail {
    moves: Vec<(StateId, Symbol)>,
    items: Vec<ItemId>,
}

impl Detours<'_> {
    /// The shortest detour that ends with this move of `state`: each symbol with the state that
    /// reads it, the last first.
    pub(super) fn ending_with(
        &self,
        state: StateId,
        step: &Move,
        target: StateId,
    ) -> Option<Vec<(StateId, Symbol)>> {
        let ends_element = |label: &Label| matches!(label, Label::Leave(_));
        if !self
            .construction
            .items
            .edge(step.links[0].edge)
            .labels
            .iter()
            .any(ends_element)
        {
            return None;
        }
        let kernel = &self
            .construction
            .core(self.states[target.index()].origin)
            .kernel;
        let whole = Trail {
            moves: Vec::new(),
            items: kernel.clone(),
        };
        let mut trails = vec![self.extend(&whole, state, step)?];
        for _ in 0..LONGEST {
            let closed = |trail: &Trail| {
                trail.moves[trail.moves.len() - 1].0 == target && trail.items == *kernel
            };
            if let Some(found) = trails.iter().position(closed) {
                return Some(trails.swap_remove(found).moves);
            }
            let longer = trails.iter().flat_map(|trail| {
                let before = self
                    .paths
                    .predecessors(trail.moves[trail.moves.len() - 1].0)
                    .iter();
                before.filter_map(|&(state, position)| {
                    let core = self.construction.core(self.states[state.index()].origin);
                    self.extend(trail, state, &core.moves[position])
                })
            });
            trails = longer.take(WIDEST).collect();
        }
        None
    }

    /// The trail one move further back, if that move leaves no trace.
    fn extend(&self, trail: &Trail, state: StateId, step: &Move) -> Option<Trail> {
        let source = |&item: &ItemId| {
            let edges = step.links.iter().map(|link| link.edge);
            let mut into = edges.filter(|&edge| self.construction.items.edge(edge).target == item);
            let only = into
                .next()
                .filter(|&edge| into.next().is_none() && self.is_traceless(edge))?;
            Some(self.construction.items.edge(only).source)
        };
        let items = trail
            .items
            .iter()
            .map(source)
            .collect::<Option<Vec<ItemId>>>()?;
        let moves = trail
            .moves
            .iter()
            .copied()
            .chain([(state, step.symbol)])
            .collect();
        (!self.paths.is_owned(state)).then_some(Trail { moves, items })
    }

    fn is_traceless(&self, edge: EdgeId) -> bool {
        let items = &self.construction.items;
        let traceless = |&label: &Label| match label {
            Label::Enter(element) | Label::Leave(element) => {
                self.nfa.elements[element.index()].occurs == Occurs::Any
                    && !self.steps.is_captured(label)
            }
            Label::Exit(_) => false,
            _ => !self.steps.is_captured(label),
        };
        !items.is_start(items.edge(edge).source) && items.edge(edge).labels.iter().all(traceless)
    }
}
