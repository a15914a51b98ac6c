//! What keeps looking ahead linear.
//!
//! From a state at a place, the machine makes the same moves whatever lies lower on its stack, for
//! as long as it pops none of that. So the outcome can be remembered: the longest rule that starts
//! there, or the failure. An attempt that comes to the same state and place takes that outcome and
//! reads nothing (Stephen Cook, "Linear Time Simulation of Deterministic Two-Way Pushdown
//! Automata").
//!
//! Two things do look lower: the limit on nesting, and the check that tells apart elements of an
//! outer phrase which start alike. Both are left out of the key. They can differ only where two
//! arms bring the machine to one state and place by different ways, and the parse itself takes no
//! shortcut, so it never accepts what it should not.

use super::Machine;
use super::semantics::{Observer, Symbol};
use super::view::View;
use crate::format::Word;
use crate::format::moves::{Move, State};
use crate::memo::{Key, Memo, SHORTEST_REMEMBERED};
use crate::source::Token;

/// What comes of a state at a place.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    /// It reads this rule.
    Rule(Symbol),
    /// It fails at this place.
    Failure(usize),
}

#[derive(Default)]
pub(super) struct Shortcuts {
    memo: Memo<Outcome>,
    /// Where the latest attempt inside another has started.
    inner_attempt: Option<usize>,
}

fn key(state: State, place: usize) -> Key {
    let reader = state.to_word() as usize;
    Key { reader, place }
}

impl Shortcuts {
    pub(super) fn recall(&self, state: State, place: usize) -> Option<Outcome> {
        self.memo.get(key(state, place))
    }

    pub(super) fn forget_before(&mut self, place: usize) {
        self.memo.forget_before(place);
        self.inner_attempt = None;
    }

    pub(super) fn note_inner_attempt(&mut self, place: usize) {
        self.inner_attempt = Some(place);
    }

    /// Notes that the record which starts with `first` in the machine's state fits no arm.
    pub(super) fn note_failed_record(&mut self, machine: &Machine<'_>, first: Token, place: usize) {
        (self.memo).insert(key(machine.state, first.start), Outcome::Failure(place));
    }

    /// Notes a failure at `place` for each symbol that is open above the entry `origin`.
    pub(super) fn note_failure(&mut self, machine: &Machine<'_>, origin: usize, place: usize) {
        for level in machine.levels().take_while(|level| level.index() > origin) {
            let entry = level.lowest();
            if !entry.is_empty() && self.is_costly(entry.start, place) {
                (self.memo).insert(key(entry.below, entry.start), Outcome::Failure(place));
            }
        }
    }

    /// Whether to read from `start` to `end` again would cost more than to remember it. Attempts
    /// inside one another multiply their work, however short their text is.
    fn is_costly(&self, start: usize, end: usize) -> bool {
        end.saturating_sub(start) >= SHORTEST_REMEMBERED || Some(start) <= self.inner_attempt
    }

    /// The observer for an attempt's run, which takes no token that ends at `limit` or later.
    pub(super) fn watcher(&mut self, limit: Option<usize>) -> Watcher<'_> {
        Watcher {
            shortcuts: self,
            limit,
            known: None,
            has_met_limit: false,
        }
    }
}

/// Remembers each costly rule that a run ends, and pauses the run where the outcome is known.
pub(super) struct Watcher<'s> {
    shortcuts: &'s mut Shortcuts,
    limit: Option<usize>,
    /// The outcome for which it has paused the run.
    pub(super) known: Option<Outcome>,
    /// Whether it has paused the run at the limit.
    pub(super) has_met_limit: bool,
}

impl Observer for Watcher<'_> {
    fn allows(&mut self, view: View<'_>, _: Move, symbol: Symbol) -> bool {
        let is_token = view.tables.is_token(symbol.column);
        if !is_token && symbol.start < symbol.end {
            if self.shortcuts.is_costly(symbol.start, symbol.end) {
                let key = key(view.state, symbol.start);
                self.shortcuts.memo.insert(key, Outcome::Rule(symbol));
            }
            return true;
        }
        // A rule starts with a token, or with an empty rule before that.
        self.has_met_limit = is_token && self.limit.is_some_and(|limit| symbol.end >= limit);
        if !self.has_met_limit {
            self.known = self.shortcuts.recall(view.state, view.upcoming);
        }
        !self.has_met_limit && self.known.is_none()
    }
}
