//! What errors and tools ask about the text, apart from any mode.

use core::iter;
use core::ops::Range;

use super::literals::Among;
use super::scanner::Scanner;
use super::{Match, patterns};
use crate::format::TokenId;
use crate::format::lexer::{DEAD, DEFAULT_GAP, GapId, GapSet, LexicalId};
use crate::input::Finish;
use crate::source::Token;

/// A token or a skip that starts well, and then fails.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    pub(crate) lexical: LexicalId,
    pub(crate) start: usize,
    /// Where its pattern cannot go on, or where the part ends that its finisher was called for.
    pub(crate) at: usize,
    /// What its finisher has said, if that has refused it.
    pub(crate) finish: Option<Finish>,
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
    pub(crate) fn furthest_break(
        &self,
        start: usize,
        tokens: impl Iterator<Item = TokenId>,
    ) -> Option<Break> {
        let (tables, mut furthest) = (self.tables, None::<Break>);
        let mut consider = |lexical| {
            if let Some(found) = self.break_of(lexical, start)
                && furthest.is_none_or(|known| known.at < found.at)
            {
                furthest = Some(found);
            }
        };
        let mut gaps = None;
        for token in tokens {
            gaps.get_or_insert(GapSet::EMPTY)
                .insert(tables.lexical(token).gap());
            consider(token.into());
        }
        for skip in tables.skips() {
            if gaps.is_none_or(|gaps| gaps.contains(tables.lexical(skip).gap())) {
                consider(skip);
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
        let found = self.furthest_break(self.unclosed, iter::empty())?;
        (found.at == self.text.len()).then_some((self.unclosed, found.lexical))
    }

    /// Where the pattern of `lexical` fails, if it takes some text from `start` on and then does.
    /// It may have matched on the way, as that of a number does in `1.x`.
    #[inline(never)]
    fn break_of(&self, lexical: LexicalId, start: usize) -> Option<Break> {
        let state = self.tables.lexical(lexical).start();
        if state == DEAD || !self.opens(state, start) {
            return None;
        }
        let walk = patterns::walk(self.tables, self.text, state, start, None);
        let walk = self.noted(start, walk);
        let finisher = self.finisher_of(walk.best);
        let finish = finisher.map(|finisher| self.finishers.finish(finisher, self.text, start));
        if finish == Some(Finish::Incomplete) {
            self.note_end(start);
        }
        let at = match finish {
            Some(Finish::Incomplete | Finish::Wrong) => walk.best.end,
            None if walk.stop > walk.best.end.max(start) => walk.stop,
            _ => return None,
        };
        Some(Break {
            lexical,
            start,
            at,
            finish,
        })
    }
}
