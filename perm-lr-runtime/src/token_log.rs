//! The tokens of a user's own lexer, kept for as long as they may be read again.
//!
//! A token's *place* is its index among all that the lexer gives.

use alloc::collections::VecDeque;
use core::iter::Fuse;
use core::ops::Range;

use crate::format::TokenId;
use crate::format::lexer::Mode;
use crate::format::rows::Tables;
use crate::limits::KEPT_TOKENS;
use crate::source::{Source, Token, ValueSource};

/// A token or the lexer's error, with its span. An error that says nothing is `None`.
pub type Lexed<Tok, E> = (Result<Tok, Option<E>>, Range<usize>);

/// What the grammar makes of an item of the lexer.
pub struct Logged<V, E> {
    /// The token, with the user's span.
    pub token: Token,
    /// Its value, if it has one and that has not been taken.
    pub value: Option<V>,
    /// The error that the lexer gave in its place.
    pub error: Option<E>,
}

/// A user's lexer as a source. `L` gives the items of the lexer, with their tokens numbered.
pub struct TokenLog<L, V, E> {
    lexer: Fuse<L>,
    unknown: TokenId,
    /// The end of the last item that the lexer gave, and so the span of the input's end.
    end: usize,
    /// The place of the next token, and that token once it has been read. It has a field of its
    /// own so that a parse which never looks ahead allocates nothing.
    place: usize,
    next: Option<Logged<V, E>>,
    /// The tokens after that which have been read, and the latest that have been taken.
    ahead: VecDeque<Logged<V, E>>,
    behind: VecDeque<Logged<V, E>>,
    /// How many it keeps of those.
    history: usize,
}

/// A token's number, and its value if the grammar uses one.
pub type Classified<V> = (usize, Option<V>);

impl<L: Iterator<Item = Lexed<Classified<V>, E>>, V, E> TokenLog<L, V, E> {
    /// A log that keeps what `parse` may need: a wrong record of a union is read again.
    #[inline(always)]
    pub fn new(tables: &Tables<'_>, lexer: L) -> Self {
        let history = if tables.has_unions { KEPT_TOKENS } else { 0 };
        TokenLog::with_history(tables, lexer, history)
    }

    /// A log that keeps so many of the tokens that have been taken.
    #[inline(always)]
    pub fn with_history(tables: &Tables<'_>, lexer: L, history: usize) -> Self {
        TokenLog {
            lexer: lexer.fuse(),
            unknown: tables.unknown(),
            end: 0,
            place: 0,
            next: None,
            ahead: VecDeque::new(),
            behind: VecDeque::new(),
            history,
        }
    }

    /// The item that comes next.
    #[inline(always)]
    pub fn upcoming(&mut self) -> &mut Logged<V, E> {
        let next = match self.next.take() {
            Some(next) => next,
            None => self.ahead.pop_front().unwrap_or_else(|| self.read()),
        };
        self.next.insert(next)
    }

    /// Takes the lexer's own error for the upcoming token, if that token has this span.
    pub fn take_error_at(&mut self, span: &Range<usize>) -> Option<E> {
        let wrong = self.upcoming();
        wrong.error.take_if(|_| wrong.token.span() == *span)
    }

    /// The item at `place`, which must not have been forgotten. After the last come ends for ever.
    pub fn at(&mut self, place: usize) -> &mut Logged<V, E> {
        self.upcoming();
        while place > self.place + self.ahead.len() {
            let logged = self.read();
            self.ahead.push_back(logged);
        }
        match place.checked_sub(self.place) {
            None => {
                let index = self.behind.len() - (self.place - place);
                &mut self.behind[index]
            }
            Some(0) => self.upcoming(),
            Some(distance) => &mut self.ahead[distance - 1],
        }
    }

    /// Goes back, so that the token at `place` comes next. It must not have been forgotten.
    pub fn go_to(&mut self, place: usize) {
        while self.place > place {
            if let Some(next) = core::mem::replace(&mut self.next, self.behind.pop_back()) {
                self.ahead.push_front(next);
            }
            self.place -= 1;
        }
    }

    #[inline(always)]
    fn read(&mut self) -> Logged<V, E> {
        let (id, span, value, error) = match self.lexer.next() {
            Some((Ok((number, value)), span)) => {
                (TokenId(number).min(self.unknown), span, value, None)
            }
            Some((Err(error), span)) => (self.unknown, span, None, error),
            None => (TokenId::END, self.end..self.end, None, None),
        };
        let Range { start, end } = span;
        self.end = end;
        Logged {
            token: Token { id, start, end },
            value,
            error,
        }
    }
}

/// A token with its place for a span. The end is empty, as in a text.
#[inline]
fn placed(id: TokenId, place: usize) -> Token {
    let (start, end) = (place, place + usize::from(id != TokenId::END));
    Token { id, start, end }
}

impl<L: Iterator<Item = Lexed<Classified<V>, E>>, V, E> Source for TokenLog<L, V, E> {
    #[inline(always)]
    fn next(&mut self, _: Mode, _: usize, _: usize) -> Option<Token> {
        Some(self.upcoming().token)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.place += 1;
        if let Some(taken) = self.next.take()
            && self.history > 0
        {
            if self.behind.len() == self.history {
                self.behind.pop_front();
            }
            self.behind.push_back(taken);
        }
    }

    fn places(&self, _: usize, next: Token) -> (usize, Token) {
        (self.place, placed(next.id, self.place))
    }

    fn token_at(&mut self, _: Mode, place: usize) -> Option<Token> {
        Some(placed(self.at(place).token.id, place))
    }

    fn span(&mut self, places: Range<usize>) -> Range<usize> {
        let last = places.end.saturating_sub(1).max(places.start);
        self.at(places.start).token.start..self.at(last).token.end
    }

    fn go_back(&mut self, offset: usize) -> bool {
        // However much it keeps, it goes back no further than `parse` can.
        let oldest = self.place - self.behind.len().min(KEPT_TOKENS);
        let Some(place) = (oldest..=self.place).find(|&place| self.at(place).token.start >= offset)
        else {
            return false;
        };
        // A user's spans may be empty or overlap, and then an offset does not tell the token.
        let Token { start, end, .. } = self.at(place).token;
        let is_sure = start < end
            && (place > oldest || place == 0)
            && (place + 1..=self.place).all(|later| self.at(later).token.start >= end);
        if is_sure {
            self.go_to(place);
        }
        is_sure
    }

    fn may_skim(&self) -> bool {
        true
    }

    fn word_at(&mut self, found: Token) -> Option<Token> {
        Some(found)
    }
}

impl<L: Iterator<Item = Lexed<Classified<V>, E>>, V, E> ValueSource<V> for TokenLog<L, V, E> {
    #[inline(always)]
    fn take_value(&mut self) -> Option<V> {
        self.next.as_mut()?.value.take()
    }

    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        work(self)
    }
}
