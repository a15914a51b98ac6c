//! Elements that the stack can forget while several arms are still open.
//!
//! Before its tag, a union keeps each symbol on the stack. An element that may come any number of
//! times and captures nothing, as a catch-all does, leads from a state back to that state and
//! leaves no trace in any arm. Popping that *cycle* keeps the stack small however often it comes.

use super::Encoder;
use crate::grammar::ids::{EdgeId, ItemId, StateId};
use crate::grammar::nfa::Label;
use crate::grammar::{Occurs, Symbol};
use crate::lr::cores::Move;

/// The most symbols in a cycle. A catch-all is mostly a key, a colon and a value.
const LONGEST: usize = 8;

/// The most paths that are followed at once, which keeps the search linear in the automaton.
const WIDEST: usize = 64;

/// A path, followed backwards: its moves, and the item that each of the last state's came from.
struct Suffix {
    moves: Vec<(StateId, Symbol)>,
    items: Vec<ItemId>,
}

impl Encoder<'_> {
    /// The shortest cycle that ends with this move of `state`: each symbol with the state that
    /// reads it, the last first.
    pub(super) fn cycle_ending_with(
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
        let whole = Suffix {
            moves: Vec::new(),
            items: kernel.clone(),
        };
        let mut suffixes = vec![self.extend(&whole, state, step)?];
        for _ in 0..LONGEST {
            let closed = |suffix: &Suffix| {
                suffix.moves[suffix.moves.len() - 1].0 == target && suffix.items == *kernel
            };
            if let Some(found) = suffixes.iter().position(closed) {
                return Some(suffixes.swap_remove(found).moves);
            }
            let longer = suffixes.iter().flat_map(|suffix| {
                let before = self
                    .paths
                    .predecessors(suffix.moves[suffix.moves.len() - 1].0)
                    .iter();
                before.filter_map(|&(state, position)| {
                    let core = self.construction.core(self.states[state.index()].origin);
                    self.extend(suffix, state, &core.moves[position])
                })
            });
            suffixes = longer.take(WIDEST).collect();
        }
        None
    }

    /// The suffix one move further back, if that move leaves no trace.
    fn extend(&self, suffix: &Suffix, state: StateId, step: &Move) -> Option<Suffix> {
        let source = |&item: &ItemId| {
            let edges = step.links.iter().map(|link| link.edge);
            let mut into = edges.filter(|&edge| self.construction.items.edge(edge).target == item);
            let only = into
                .next()
                .filter(|&edge| into.next().is_none() && self.is_traceless(edge))?;
            Some(self.construction.items.edge(only).source)
        };
        let items = suffix
            .items
            .iter()
            .map(source)
            .collect::<Option<Vec<ItemId>>>()?;
        let moves = suffix
            .moves
            .iter()
            .copied()
            .chain([(state, step.symbol)])
            .collect();
        (!self.paths.is_owned(state)).then_some(Suffix { moves, items })
    }

    fn is_traceless(&self, edge: EdgeId) -> bool {
        let items = &self.construction.items;
        let traceless = |&label: &Label| match label {
            Label::Enter(element) | Label::Leave(element) => {
                self.nfa.elements[element.index()].occurs == Occurs::Any && !self.is_captured(label)
            }
            Label::Exit(_) => false,
            _ => !self.is_captured(label),
        };
        !items.is_start(items.edge(edge).source) && items.edge(edge).labels.iter().all(traceless)
    }
}
