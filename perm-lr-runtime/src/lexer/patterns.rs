//! The longest match of a set of patterns, in time linear in the whole input.
//!
//! A search may read far past the end of its match, and the next one the same text again: with
//! `a` and `a*b`, that is quadratic on `aaaa…`. The cure is to remember what came of being in a
//! state at a position (Thomas Reps, "Maximal-Munch" Tokenization in Linear Time). Here it starts
//! only after a long overrun, and only one position in each [`STRIDE`] bytes is remembered.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::Match;
use super::runs;
use super::tables::{LexerTables, chunk};
use crate::format::lexer::state;
use crate::format::word;
use crate::values::broken;

/// How much a search may read in vain without anything being remembered.
pub(super) const TOLERATED: usize = 64;
/// The distance between two positions that are remembered.
const STRIDE: usize = 16;

/// The longest match from `state` at `at`, and where reading stopped.
#[inline(always)]
pub(super) fn longest(
    tables: &LexerTables<'_>,
    text: &str,
    mut state: usize,
    mut at: usize,
) -> (Match, usize) {
    let mut best = Match::none(at);
    while state != state::DEAD {
        let head: &[u8; state::NEXT * 4] =
            chunk(tables.states, state * 4).unwrap_or_else(|| broken());
        match word(head, state::RUN) {
            0 => {}
            state::DIGITS => at = runs::over_digits(text.as_bytes(), at),
            set => at = runs::over_set(tables.byte_set(set), text.as_bytes(), at),
        }
        let lexical = word(head, state::ACCEPT) as usize;
        if lexical != 0 {
            best = Match { lexical, end: at };
        }
        (state, at) = tables.step(state, text, at);
    }
    (best, at)
}

/// What earlier searches found out. States belong to no mode, so it holds for all of them.
#[derive(Default)]
pub(super) struct Memo {
    /// For a position and a state, the longest match that ends there or later.
    outcomes: BTreeMap<(usize, usize), Match>,
    /// The keys that the current search has passed.
    passed: Vec<(usize, usize)>,
}

impl Memo {
    /// As [`longest`], but no stretch of text is read twice in the same state.
    pub(super) fn longest(
        &mut self,
        tables: &LexerTables<'_>,
        text: &str,
        mut state: usize,
        start: usize,
    ) -> (Match, usize) {
        let (mut best, mut at) = (Match::none(start), start);
        let mut checkpoint = (start + 1).next_multiple_of(STRIDE);
        while state != state::DEAD {
            if at >= checkpoint {
                checkpoint += STRIDE;
                if let Some(&known) = self.outcomes.get(&(at, state)) {
                    best = if known.is_some() { known } else { best };
                    break;
                }
                self.passed.push((at, state));
            }
            let lexical = word(tables.states, state + state::ACCEPT) as usize;
            if lexical != 0 {
                best = Match { lexical, end: at };
            }
            (state, at) = tables.step(state, text, at);
        }
        if !self.passed.is_empty() {
            self.forget_before(start);
            for (at, state) in self.passed.drain(..) {
                let outcome = if best.end >= at {
                    best
                } else {
                    Match::none(at)
                };
                self.outcomes.insert((at, state), outcome);
            }
        }
        (best, at.max(best.end))
    }

    fn forget_before(&mut self, start: usize) {
        while let Some(oldest) = self.outcomes.first_entry()
            && oldest.key().0 < start
        {
            oldest.remove();
        }
    }
}
