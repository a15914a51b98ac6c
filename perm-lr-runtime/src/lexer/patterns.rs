//! The longest match of a set of patterns, in time linear in the whole input.
//!
//! A walk of the automaton may read far past the end of its match, and the next one the same text
//! again: with `a` and `a*b`, that is quadratic on `aaaa…`. The cure is to remember what came of
//! being in a state at a position (Thomas Reps, "Maximal-Munch" Tokenization in Linear Time).

use alloc::vec::Vec;

use super::{Match, runs};
use crate::format::lexer::{ByteSetId, DEAD, LexerTables, LexicalId, StateId};
use crate::steps::count_step;

/// What came of a walk of the automaton over the text.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    /// The longest match on the way.
    pub(super) best: Match,
    /// Where it stopped reading.
    pub(super) stop: usize,
    /// The state there if a limit stopped it, and otherwise [`DEAD`].
    pub(super) state: StateId,
}

/// Walks from `state` at `at` up to the first character that no pattern takes. It also stops,
/// between two characters, once it has reached `limit`.
#[inline(always)]
pub(super) fn walk_inlined(
    tables: &LexerTables<'_>,
    text: &[u8],
    mut state: StateId,
    mut at: usize,
    limit: Option<usize>,
) -> Walk {
    let mut best = Match::NONE;
    while limit.is_none_or(|limit| at < limit) {
        count_step();
        // A run could carry it past the limit.
        if limit.is_none() {
            match tables.head(state).run() {
                ByteSetId::EMPTY => {}
                ByteSetId::DIGITS => at = runs::over_digits(text, at),
                set => at = runs::over_set(text, at, tables.byte_set(set)),
            }
        }
        let next = tables.character(text, at);
        let accepted = tables.accept(state, next);
        if accepted != LexicalId::NONE {
            best = Match::new(accepted, at);
        }
        let Some(next) = next else {
            state = DEAD;
            break;
        };
        state = tables.next(state, next.class);
        if state == DEAD {
            break;
        }
        at = next.end;
    }
    let stop = at;
    Walk { best, stop, state }
}

/// The one copy of [`walk_inlined`] that all but the shortcut share.
#[inline(never)]
pub(super) fn walk(
    tables: &LexerTables<'_>,
    text: &[u8],
    state: StateId,
    at: usize,
    limit: Option<usize>,
) -> Walk {
    walk_inlined(tables, text, state, at, limit)
}

/// The distance between two places that the memo knows. It keeps it about as large as the text.
const STRIDE: usize = 64;

/// What came of earlier walks. States belong to no mode, so it holds for all modes, and for walks
/// in any order.
pub(super) struct Memo {
    /// For each multiple of [`STRIDE`], the walks that have passed it.
    visits: Vec<Vec<Visit>>,
}

/// A state that a walk was in at a place, and what came of it from there on.
struct Visit {
    state: StateId,
    best: Match,
    stop: usize,
}

impl Memo {
    pub(super) fn new(text: &[u8]) -> Memo {
        let visits = (0..=text.len() / STRIDE).map(|_| Vec::new()).collect();
        Memo { visits }
    }

    /// As [`walk()`] without a limit, but no stretch of text is read twice in the same state.
    #[cold]
    pub(super) fn walk(
        &mut self,
        tables: &LexerTables<'_>,
        text: &[u8],
        mut state: StateId,
        mut stop: usize,
    ) -> Walk {
        let mut best = Match::NONE;
        let mut passed = Vec::new();
        while state != DEAD {
            let limit = (stop + 1).next_multiple_of(STRIDE);
            let stretch = walk(tables, text, state, stop, Some(limit));
            (best, stop, state) = (best.or_longer(stretch.best), stretch.stop, stretch.state);
            let visits = &self.visits[stop / STRIDE];
            if let Some(known) = visits.iter().find(|visit| visit.state == state) {
                (best, stop, state) = (best.or_longer(known.best), known.stop, DEAD);
            } else if state != DEAD {
                passed.push((state, stop));
            }
        }
        for (state, place) in passed {
            // A match that ended before this place is of no use to a walk that joins here.
            let best = if best.end >= place { best } else { Match::NONE };
            self.visits[place / STRIDE].push(Visit { state, best, stop });
        }
        Walk { best, stop, state }
    }
}
