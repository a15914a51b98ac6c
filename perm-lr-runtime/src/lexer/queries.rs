//! What errors and tools ask about the text, apart from any mode.

use core::ops::Range;

use super::literals::Among;
use super::scanner::Scanner;
use super::{Match, patterns};
use crate::format::TokenId;
use crate::format::lexer::{DEAD, DEFAULT_GAP, GapId, GapSet, LexicalId};
use crate::source::Token;

/// A token or a skip that starts well, and then fails.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    pub(crate) lexical: LexicalId,
    /// Where its pattern cannot go on, or where the part ends that its finisher was called for.
    pub(crate) at: usize,
    /// Whether its finisher refused it.
    pub(crate) unfinished: bool,
}

impl Scanner<'_> {
    /// The winner at `start` among the tokens that `among` takes, without skipping.
    pub fn best_of(&mut self, start: usize, among: Among<'_>) -> Option<Token> {
        let mut best = self.best_literal(start, among);
        for token in self.tables.all_tokens() {
            let state = self.tables.lexical(token).start();
            if state != DEAD && self.opens(state, start) && among(token) {
                best = best.or_longer(self.probe(state, start).best);
            }
        }
        let Match { lexical, end } = self.finish(best, start);
        let id = self.tables.token(lexical)?;
        Some(Token { id, start, end })
    }

    /// The winner at `start` among all tokens but those that would take any text.
    pub fn any_token(&mut self, start: usize) -> Option<Token> {
        let tables = self.tables;
        self.best_of(start, &mut |token| !tables.lexical(token).catch_all())
    }

    /// Where the grammar's `skip` items stop, from `from` on, if no token competes.
    pub fn skip(&mut self, from: usize) -> usize {
        self.skip_by(GapId(DEFAULT_GAP), from..usize::MAX)
    }

    /// The longest skip of any gap that starts `span` and stays within it, and its end.
    pub fn skip_at(&mut self, span: Range<usize>) -> Option<(LexicalId, usize)> {
        let mut best = Match::NONE;
        for gap in self.tables.gaps() {
            let skip = self.one_skip(gap, span.start);
            if skip.end <= span.end {
                best = best.or_longer(skip);
            }
        }
        (!best.is_none()).then_some((best.lexical, best.end))
    }

    /// As [`Scanner::skip`] for the skips of `gap`. The last one starts within `span`.
    pub(super) fn skip_by(&mut self, gap: GapId, mut span: Range<usize>) -> usize {
        while !span.is_empty() {
            let skip = self.one_skip(gap, span.start);
            if skip.is_none() {
                break;
            }
            span.start = skip.end;
        }
        span.start
    }

    /// The longest skip of `gap` at `start`.
    fn one_skip(&mut self, gap: GapId, start: usize) -> Match {
        let skip = self.probe(self.tables.gap_start(gap), start).best;
        self.or_byte_order_mark(self.finish(skip, start), start)
    }

    /// The furthest break from `start` among the patterns of `tokens` and the skips that may come
    /// before them. Without tokens, all skips count. Each pattern reads the text once.
    pub(crate) fn furthest_break(&self, start: usize, tokens: &[TokenId]) -> Option<Break> {
        let tables = self.tables;
        let mut gaps = match tokens {
            [] => GapSet::ALL,
            _ => GapSet::EMPTY,
        };
        for &token in tokens {
            gaps.insert(tables.lexical(token).gap());
        }
        let mut furthest: Option<Break> = None;
        for lexical in tokens
            .iter()
            .map(|&token| token.into())
            .chain(tables.skips())
        {
            if gaps.contains(tables.lexical(lexical).gap())
                && let Some(found) = self.break_of(lexical, start)
                && furthest.is_none_or(|known| known.at < found.at)
            {
                furthest = Some(found);
            }
        }
        furthest
    }

    /// A skip such as a comment that opens before `error` and is still open at the text's end, so
    /// that this scanner read its opening as a token. Returns its start and its lexical.
    pub fn unclosed_skip(&self, error: usize) -> Option<(usize, LexicalId)> {
        if self.unclosed >= error {
            return None;
        }
        let found = self.furthest_break(self.unclosed, &[])?;
        (found.at == self.text.len()).then_some((self.unclosed, found.lexical))
    }

    /// Where the pattern of `lexical` fails, if it takes some text from `start` on and then does.
    fn break_of(&self, lexical: LexicalId, start: usize) -> Option<Break> {
        let state = self.tables.lexical(lexical).start();
        if state == DEAD || !self.opens(state, start) {
            return None;
        }
        let walk = patterns::walk(self.tables, self.text, state, start, None);
        let walk = self.noted(start, walk);
        let unfinished = !walk.best.is_none();
        let at = if unfinished { walk.best.end } else { walk.stop };
        let is_broken = at > start && self.finish(walk.best, start).is_none();
        is_broken.then_some(Break {
            lexical,
            at,
            unfinished,
        })
    }
}
