//! How far a token gets that does not match. For errors only.

use super::Scanner;
use crate::format::lexer::{lexical, state};
use crate::format::word;

/// A token or a skip that starts well, and then fails.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    /// `None` for a skip.
    pub(crate) token: Option<usize>,
    /// Where its pattern cannot go on, or where the part ends that its finisher was called for.
    pub(crate) at: usize,
    /// Whether its finisher refused it.
    pub(crate) unfinished: bool,
}

impl Scanner<'_> {
    /// The furthest break from `start` among the patterns of `tokens` and the skips.
    /// Each reads the text once.
    #[cold]
    pub(crate) fn furthest_break(&self, start: usize, tokens: &[usize]) -> Option<Break> {
        let tables = self.search.tables;
        let first_state = |token| tables.lexical(token, lexical::START) as usize;
        let patterns = tokens.iter().map(|&t| (Some(t), first_state(t)));
        let breaks = (patterns.chain([(None, tables.skip_start)]))
            .filter_map(|(token, state)| self.break_of(token, state, start));
        breaks.min_by_key(|found| usize::MAX - found.at)
    }

    fn break_of(&self, token: Option<usize>, mut current: usize, start: usize) -> Option<Break> {
        let (tables, text) = (self.search.tables, self.search.text);
        let (mut at, mut next, mut matched) = (start, start, None);
        while current != state::DEAD {
            at = next;
            match word(tables.states, current + state::ACCEPT) {
                0 => {}
                accepted => matched = Some((accepted as usize, at)),
            }
            (current, next) = tables.step(current, text, at);
        }
        if let Some((accepted, end)) = matched {
            let finisher = (tables.lexical(accepted, lexical::FINISHER) as usize).checked_sub(1)?;
            let rest = &text[start..];
            let length = self.search.finishers[finisher](rest);
            if length.is_some_and(|length| length > 0 && rest.is_char_boundary(length)) {
                return None;
            }
            at = end;
        }
        (at > start).then_some(Break {
            token,
            at,
            unfinished: matched.is_some(),
        })
    }
}
