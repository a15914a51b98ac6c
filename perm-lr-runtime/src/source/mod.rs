//! Where the machine gets its tokens.
//!
//! A source is read in two ways. The parse takes one token after another, by [`Source::next`] and
//! [`Source::advance`]. A look-ahead moves nothing: it asks for the token at any later *place*.
//! In a text, a place is an offset. Among a user's own tokens, whose spans may be anything, it is
//! a token's index.

mod route;

use core::ops::Range;

pub use self::route::{Decision, Ground, Route, UnionStart};
use crate::format::TokenId;
use crate::format::lexer::Mode;

/// A token at its span in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// Which token of the grammar it is.
    pub id: TokenId,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

impl Token {
    /// A token without text.
    #[inline(always)]
    pub fn empty(id: TokenId, at: usize) -> Token {
        let (start, end) = (at, at);
        Token { id, start, end }
    }

    /// From its start to its end.
    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Text with the built-in lexer, or a user's tokens. The provided methods suit a text.
pub trait Source {
    /// The next token among the candidates of `mode`, or `None` if there is none for now.
    ///
    /// The last token ended at `consumed`, and the machine has passed white space up to `start`.
    /// It asks again if a state has no action on a token that an earlier state has read, since
    /// that one may have had more candidates.
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token>;

    /// Moves past the token that [`Source::next`] has given.
    #[inline(always)]
    fn advance(&mut self) {}

    /// The text from which the machine may take white space and tokens of one byte unasked.
    #[inline(always)]
    fn text(&self) -> &[u8] {
        &[]
    }

    /// The place after the last token, which ended at `consumed`, and the `next` token by places.
    fn places(&self, consumed: usize, next: Token) -> (usize, Token) {
        (consumed, next)
    }

    /// As [`Source::next`], but from any place on. The token's span is given in places.
    fn token_at(&mut self, mode: Mode, place: usize) -> Option<Token> {
        self.next(mode, place, place)
    }

    /// The span of the input between two places.
    fn span(&mut self, places: Range<usize>) -> Range<usize> {
        places
    }

    /// Goes back, so that the token which starts at `offset` comes next. Tells whether it could.
    fn go_back(&mut self, _offset: usize) -> bool {
        true
    }

    /// Whether more input will come where it gives no token. If not, the run only asks whether
    /// some arm could go on.
    fn expects_more(&self) -> bool {
        true
    }

    /// Whether a wrong record may be skimmed for its tag. That only improves a message, so a
    /// source that would have to wait for the text says no.
    fn may_skim(&self) -> bool {
        false
    }

    /// What a skim passes over where [`Source::token_at`] has `found` this, if it can go on.
    fn word_at(&mut self, _found: Token) -> Option<Token> {
        None
    }

    /// Says how the machine is to go on at the start of a union's phrases.
    fn route(&mut self, _: UnionStart<'_>) -> Route {
        Route::LookAhead
    }

    /// Hears how it has gone on there.
    fn decided(&mut self, _: Decision) {}
}

/// A source for a run that builds values of type `V`.
pub trait ValueSource<V>: Source {
    /// Takes the value of the next token, if it has one.
    #[inline(always)]
    fn take_value(&mut self) -> Option<V> {
        None
    }

    /// Lets code that is not generic read from it. A source that lives in the registers of a
    /// parser's loop lends a copy, so that no call sees its address.
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T;
}

impl ValueSource<()> for dyn Source + '_ {
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        work(self)
    }
}

/// A token is a source that gives nothing but itself.
impl Source for Token {
    fn next(&mut self, _: Mode, _: usize, _: usize) -> Option<Token> {
        Some(*self)
    }
}
