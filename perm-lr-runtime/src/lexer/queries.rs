//! What errors ask about the text, apart from any mode.

use core::ops::Range;

use super::Match;
use super::literals::Among;
use super::scanner::Scanner;
use crate::format::lexer::DEAD;
use crate::source::Lexeme;

/// A token or a skip that starts well, and then fails.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    pub(crate) lexical: usize,
    /// Where its pattern cannot go on, or where the part ends that its finisher was called for.
    pub(crate) at: usize,
    /// Whether its finisher refused it.
    pub(crate) unfinished: bool,
}

impl Scanner<'_> {
    /// The winner at `start` among the tokens that `among` takes, without skipping.
    pub fn best_of(&mut self, start: usize, among: Among<'_>) -> Option<Lexeme> {
        let mut best = self.best_literal(start, among);
        for token in 0..self.tables.tokens {
            let state = self.tables.lexical(token).start();
            if state != DEAD && self.opens(state, start) && among(token) {
                best = best.or_longer(self.probe(state, start));
            }
        }
        let best = self.finish(best, start);
        let (token, end) = (best.lexical, best.end);
        (token != 0).then_some(Lexeme { token, start, end })
    }

    /// The winner at `start` among all tokens but those that would take any text.
    pub fn any_token(&mut self, start: usize) -> Option<Lexeme> {
        let tables = self.tables;
        self.best_of(start, &mut |token| !tables.lexical(token).catch_all())
    }

    /// Where skipping from `from` on stops if no token competes.
    pub fn skip(&mut self, from: usize) -> usize {
        self.skip_by(self.tables.skip_start, from..usize::MAX)
    }

    /// The longest skip of any gap that starts `span` and stays within it: its number and its end.
    pub(crate) fn skip_at(&mut self, span: Range<usize>) -> Option<(usize, usize)> {
        let (tables, mut best) = (self.tables, Match::NONE);
        for state in [tables.skip_start].into_iter().chain(tables.gap_starts()) {
            let skip = self.probe(state, span.start);
            let skip = self.or_byte_order_mark(self.finish(skip, span.start), span.start);
            best = best.or_longer(if skip.end <= span.end { skip } else { best });
        }
        Some((best.lexical.checked_sub(tables.tokens + 1)?, best.end))
    }

    /// As [`Scanner::skip`] for the skips that start in `state`. None starts beyond `span`.
    pub(super) fn skip_by(&mut self, state: usize, mut span: Range<usize>) -> usize {
        while !span.is_empty() {
            let skip = self.probe(state, span.start);
            match self.or_byte_order_mark(self.finish(skip, span.start), span.start) {
                Match { lexical: 0, .. } => break,
                skip => span.start = skip.end,
            }
        }
        span.start
    }

    /// The furthest break from `start` among the patterns of `tokens` and the skips before them.
    /// Each reads the text once.
    pub(crate) fn furthest_break(&self, start: usize, tokens: &[usize]) -> Option<Break> {
        let (mut furthest, mut gaps): (Option<Break>, u32) = (None, 0);
        for lexical in tokens.iter().copied().chain(self.tables.skips()) {
            let gap = 1 << self.tables.lexical(lexical).gap();
            gaps |= if lexical < self.tables.tokens || tokens.is_empty() {
                gap
            } else {
                0
            };
            if gaps & gap != 0
                && let Some(found) = self.break_of(lexical, start)
                && furthest.is_none_or(|it| it.at < found.at)
            {
                furthest = Some(found);
            }
        }
        furthest
    }

    /// Where a skip such as a comment opens and is still open at the text's end, so that this
    /// scanner read its opening as a token. Only a place before `error` counts. With it comes
    /// the skip's lexical.
    pub fn unclosed_skip(&self, error: usize) -> Option<(usize, usize)> {
        let start = Some(self.unclosed).filter(|&start| start < error)?;
        let found = self.furthest_break(start, &[])?;
        (found.at == self.text.len()).then_some((start, found.lexical))
    }

    fn break_of(&self, lexical: usize, start: usize) -> Option<Break> {
        let state = self.tables.lexical(lexical).start();
        if state == DEAD || !self.opens(state, start) {
            return None;
        }
        let (best, stop) = self.pattern_afresh(state, start);
        let unfinished = best.lexical != 0;
        let at = if unfinished { best.end } else { stop };
        let found = Break {
            lexical,
            at,
            unfinished,
        };
        (at > start && self.finish(best, start).lexical == 0).then_some(found)
    }

    /// A pattern's match for a caller that may go on from anywhere, so all that is read is waste.
    fn probe(&mut self, state: usize, start: usize) -> Match {
        let (best, stop) = self.pattern(state, start);
        self.note_waste(start, stop);
        best
    }
}
