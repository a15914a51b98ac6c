//! The longest match of a set of patterns, in time linear in the whole input.
//!
//! A search may read far past the end of its match, and the next one the same text again: with
//! `a` and `a*b`, that is quadratic on `aaaa…`. The cure is to remember what came of being in a
//! state at a position (Thomas Reps, "Maximal-Munch" Tokenization in Linear Time).

use alloc::vec::Vec;

use super::Match;
use super::runs;
use crate::format::lexer::{ByteSet, DEAD, LexerTables};
use crate::steps::count_step;

/// A state of the automaton, and a position in the text.
type Place = (usize, usize);
/// The longest match, and where reading stopped.
pub(super) type Reading = (Match, usize);

/// The longest match from `state` at `at`, and the first character that no pattern takes.
/// Reading also stops, between two characters, once it has reached `limit`; the third result is
/// the state there, and otherwise [`DEAD`].
#[inline(always)]
pub(super) fn longest(
    tables: &LexerTables<'_>,
    text: &[u8],
    (mut state, mut at): Place,
    limit: Option<usize>,
) -> (Match, usize, usize) {
    let mut best = Match::NONE;
    while limit.is_none_or(|limit| at < limit) {
        count_step();
        match tables.state(state).run() {
            _ if limit.is_some() => {}
            ByteSet::EMPTY => {}
            ByteSet::DIGITS => at = runs::over_digits(text, at),
            set => at = runs::over_set(tables.byte_set(set), text, at),
        }
        let next = tables.class(text, at);
        if let accept @ 1.. = tables.accept(state, next.map(|(class, _)| class)) {
            best = Match::new(accept, at);
        }
        match next.map(|(class, end)| (tables.next(state, class), end)) {
            None | Some((DEAD, _)) => return (best, at, DEAD),
            Some(moved) => (state, at) = moved,
        }
    }
    (best, at, state)
}

/// The one copy of [`longest()`] for all but the shortcut.
#[inline(never)]
pub(super) fn search(
    tables: &LexerTables,
    text: &[u8],
    from: Place,
    limit: Option<usize>,
) -> (Match, usize, usize) {
    longest(tables, text, from, limit)
}

/// The distance between two checkpoints. It keeps the memo about as large as the text.
const STRIDE: usize = 64;

/// For each checkpoint, the states that searches were in there, each with its reading from
/// there on. States belong to no mode, so it holds for all of them, in any order of searches.
pub(super) struct Memo(Vec<Vec<(usize, Reading)>>);

impl Memo {
    pub(super) fn new(text: &[u8]) -> Memo {
        Memo((0..=text.len() / STRIDE).map(|_| Vec::new()).collect())
    }

    /// As [`longest()`], but no stretch of text is read twice in the same state.
    #[cold]
    pub(super) fn longest(&mut self, tables: &LexerTables, text: &[u8], from: Place) -> Reading {
        let (mut best, (mut state, mut at), mut passed) = (Match::NONE, from, Vec::new());
        while state != DEAD {
            let limit = Some((at + 1).next_multiple_of(STRIDE));
            let found;
            (found, at, state) = search(tables, text, (state, at), limit);
            best = best.or_longer(found);
            match self.0[at / STRIDE].iter().find(|known| known.0 == state) {
                Some(&(_, (rest, stop))) => (best, at, state) = (best.or_longer(rest), stop, DEAD),
                None => passed.extend((state != DEAD).then_some((state, at))),
            }
        }
        for (state, place) in passed {
            let outcome = if best.end >= place { best } else { Match::NONE };
            self.0[place / STRIDE].push((state, (outcome, at)));
        }
        (best, at)
    }
}
