//! Where the driver gets its tokens.

use crate::values::Values;

/// The token at the end of the input.
pub const END: usize = 0;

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

/// Text with the built-in lexer, or a user's tokens.
pub(crate) trait Source<V> {
    /// The next token, among the candidates of `mode`.
    ///
    /// `from` is the end of the last shifted token, or else the start of a lookahead that a state
    /// had no action for: it may have been read among more candidates than this context has.
    /// Asked twice without a shift, a source that cannot read again returns the same token.
    fn peek(&mut self, mode: usize, from: usize) -> Lexeme;

    /// Takes the token that was last peeked at, and pushes its value if it has one.
    /// `false` stops the parse.
    fn shift(&mut self, lexeme: Lexeme, values: &mut Values<V>) -> bool;
}
