//! Where the machine gets its tokens.

pub use perm_lr_format::END;

/// A token at its place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// Which token. Where nothing matches it is the number of tokens, on which no state acts.
    pub token: usize,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

impl Lexeme {
    /// A token without text.
    #[inline(always)]
    pub(crate) fn empty(token: usize, at: usize) -> Lexeme {
        let (start, end) = (at, at);
        Lexeme { token, start, end }
    }

    /// What stands for a token that needs more text. Like an `unknown` one, it is refused.
    pub(crate) fn starved(unknown: usize, start: usize) -> Lexeme {
        let (token, end) = (unknown, usize::MAX);
        Lexeme { token, start, end }
    }

    #[inline(always)]
    pub(crate) fn is_starved(self) -> bool {
        self.end == usize::MAX
    }
}

/// Text with the built-in lexer, or a user's tokens.
pub(crate) trait Source {
    /// The text from which the machine may take white space and tokens of one byte unasked.
    #[inline(always)]
    fn text(&self) -> &[u8] {
        &[]
    }

    /// Whether the machine is to pause, and not ask for another token.
    #[inline(always)]
    fn pauses(&self) -> bool {
        false
    }

    /// The next token from `start` on, among the candidates of `mode`. From `blanks` to `start`
    /// the machine has passed white space.
    ///
    /// If a state has no action for a token that an earlier state read, it asks again: that one
    /// may have had more candidates. A source that cannot read again returns the same token.
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme;

    /// Moves past the token that was last peeked at.
    #[inline(always)]
    fn advance(&mut self) {}

    /// Starts or stops keeping the tokens from the next one on, so that it can go back to them.
    #[inline(always)]
    fn keep(&mut self, _: bool) {}

    /// A number for its place, which is at `offset`. A later place has a greater one.
    #[inline(always)]
    fn mark(&self, offset: usize) -> usize {
        offset
    }

    /// Goes back or forth to a mark that it has given since it began to keep tokens.
    #[inline(always)]
    fn seek(&mut self, _mark: usize) {}

    /// Goes back to the first token from `offset` on, if it can.
    fn rewind(&mut self, _offset: usize) -> Option<()> {
        Some(())
    }

    /// Something to pass over in the place of the token that was last peeked at.
    fn any_token(&mut self, _peeked: Lexeme) -> Option<Lexeme> {
        None
    }
}
