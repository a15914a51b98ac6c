//! Elements that the stack can forget while several arms are still open.
//!
//! Before its tag, a union keeps each symbol on the stack. An element that may come any number of
//! times and captures nothing, as a catch-all does, leads from a state back to that state and
//! leaves no trace in any arm. Popping that *cycle* keeps the stack small however often it comes.

use perm_lr_format::Ref;
use perm_lr_format::moves::{self, Action, Cycle, Pushed};

use super::Encoder;
use crate::collections::mapped;
use crate::grammar::ids::{EdgeId, ItemId, StateId};
use crate::grammar::nfa::Label;
use crate::grammar::{Occurs, Symbol};
use crate::lr::cores::Move;

/// The most symbols in a cycle. A catch-all is mostly a key, a colon and a value.
const LONGEST: usize = 8;

/// The most paths that are followed at once, which keeps the search linear in the automaton.
const WIDEST: usize = 64;

/// A symbol, and the state that reads it.
#[derive(Clone, Copy)]
struct Shift {
    from: StateId,
    symbol: Symbol,
}

/// A path into a state, followed backwards.
struct Suffix {
    /// The last comes first.
    shifts: Vec<Shift>,
    /// For each kernel item of the state at its end, the item at its start that leads there.
    items: Vec<ItemId>,
}

impl Suffix {
    fn start(&self) -> StateId {
        self.shifts[self.shifts.len() - 1].from
    }
}

impl Encoder<'_> {
    /// The record for a move of `state` into `target`, if that move can complete a cycle.
    pub(super) fn cycle(
        &mut self,
        state: StateId,
        step: &Move,
        target: StateId,
    ) -> Option<Ref<Cycle>> {
        let shifts = self.shortest_cycle(state, step, target)?;
        for link in &step.links {
            // An arm that has matched nothing so far would lose the start of its span.
            if self
                .may_start_empty
                .contains(self.items.arm_of(link.edge).index())
            {
                return None;
            }
        }
        let entries = mapped(&shifts[1..], |shift| Pushed {
            below: self.rows[shift.from.index()],
            symbol: self.states.column(shift.symbol),
        });
        let mut values = 0;
        for shift in &shifts {
            values += usize::from(self.grammar.valued(shift.symbol));
        }
        let cycle = Cycle {
            then: moves::Move::new(Action::Shift(self.rows[target.index()])),
            entries: self.pool.list(&entries),
            values,
        };
        Some(self.pool.record(cycle))
    }

    /// The shifts of the shortest cycle that ends with this move, the last first.
    fn shortest_cycle(&self, state: StateId, step: &Move, target: StateId) -> Option<Vec<Shift>> {
        let labels = &self.items.edge(step.links[0].edge).labels;
        if !labels.iter().any(|label| matches!(label, Label::Leave(_))) {
            return None;
        }
        let kernel = &self.states.core(target).kernel;
        let empty = Suffix {
            shifts: Vec::new(),
            items: kernel.clone(),
        };
        let mut suffixes = vec![self.extend_back(&empty, state, step)?];
        for _ in 0..LONGEST {
            let mut longer = Vec::new();
            for suffix in suffixes {
                if suffix.start() == target && suffix.items == *kernel {
                    return Some(suffix.shifts);
                }
                for before in self.paths.predecessors(suffix.start()) {
                    if longer.len() == WIDEST {
                        break;
                    }
                    let step = &self.states.core(before.state).moves[before.position];
                    if let Some(suffix) = self.extend_back(&suffix, before.state, step) {
                        longer.push(suffix);
                    }
                }
            }
            suffixes = longer;
        }
        None
    }

    /// The suffix one move further back, if that move leads to each item in just one way, and
    /// leaves no trace.
    fn extend_back(&self, suffix: &Suffix, from: StateId, step: &Move) -> Option<Suffix> {
        if self.paths.is_owned(from) {
            return None;
        }
        let mut items = Vec::new();
        for &item in &suffix.items {
            let mut links =
                (step.links.iter()).filter(|link| self.items.edge(link.edge).target == item);
            let edge = links.next()?.edge;
            if links.next().is_some() || !self.is_traceless(edge) {
                return None;
            }
            items.push(self.items.edge(edge).source);
        }
        let (mut shifts, symbol) = (suffix.shifts.clone(), step.symbol);
        shifts.push(Shift { from, symbol });
        Some(Suffix { shifts, items })
    }

    /// Whether neither an action nor a guard can tell that an edge was taken.
    fn is_traceless(&self, edge: EdgeId) -> bool {
        let edge = self.items.edge(edge);
        let is_traceless = |&label: &Label| match label {
            Label::Enter(element) | Label::Leave(element) => {
                self.nfa.occurs(element) == Occurs::Any && !self.frames.is_captured(label)
            }
            Label::Exit(_) => false,
            _ => !self.frames.is_captured(label),
        };
        !self.items.is_start(edge.source) && edge.labels.iter().all(is_traceless)
    }
}
