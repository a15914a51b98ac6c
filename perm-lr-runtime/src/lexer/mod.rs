//! The built-in lexer: the longest match among the candidates of a mode.
//!
//! Literals and patterns are matched apart, the first by tries and the second by an automaton
//! over classes of characters. One automaton for both would need a row for each letter of each
//! keyword, again for each context. That full search is seldom run: for most first bytes a mode
//! has a shortcut, such as "this byte is the token" or "read a word and look it up".

mod breaks;
pub mod dictionary;

mod literals;
mod patterns;
mod runs;
mod search;
mod shortcuts;
mod sieve;
mod tables;

pub use runs::is_plain;
pub use tables::LexerTables;

use crate::format::lexer::lexical;
use crate::seldom;
use crate::source::Lexeme;
use search::Search;

/// A user's function that gets the input from a token's start, and returns the token's length.
pub type Finisher = fn(&str) -> Option<usize>;

/// Whether a literal that ends in such a character must not be followed by another.
#[inline]
pub fn is_word_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// Passes the blank at `at`, and any spaces after it.
#[inline(always)]
pub(crate) fn over_blank(bytes: &[u8], at: usize) -> usize {
    match bytes.get(at + 1) {
        Some(b' ') => runs::over_spaces(bytes, at + 2),
        _ => at + 1,
    }
}

/// A token or skip, and where it ends.
#[derive(Clone, Copy)]
struct Match {
    lexical: usize,
    end: usize,
}

impl Match {
    #[inline(always)]
    fn none(end: usize) -> Match {
        Match { lexical: 0, end }
    }

    #[inline(always)]
    fn is_some(self) -> bool {
        self.lexical != 0
    }
}

/// Reads tokens from one text. Every offset that it takes or gives is between two characters.
pub struct Scanner<'a> {
    search: Search<'a>,
}

impl<'a> Scanner<'a> {
    /// A scanner of `text`. It allocates nothing.
    #[inline(always)]
    pub fn new(tables: &'a LexerTables<'a>, finishers: &'a [Finisher], text: &'a str) -> Self {
        let search = Search {
            tables,
            finishers,
            text,
            overrun: 0,
            memo: None,
        };
        Scanner { search }
    }

    /// Skips from `from` on, and returns the winner among the candidates of `mode`.
    ///
    /// At the end of the text that is [`END`](crate::source::END). Where nothing matches it is the number of tokens,
    /// with an empty span where skipping stopped.
    #[inline(always)]
    pub fn scan(&mut self, mode: usize, from: usize) -> Lexeme {
        self.scan_after(mode, from, from)
    }

    /// As [`Scanner::scan`] from `blanks`, where the caller has passed the blanks up to `start`.
    #[inline(always)]
    pub(crate) fn scan_after(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        let found = self.search.shortcut(mode, start);
        if found.is_some() && found.lexical < self.search.tables.tokens {
            let (token, end) = (found.lexical, found.end);
            return Lexeme { token, start, end };
        }
        seldom();
        // With a copy: if no call ever sees the scanner's address, the optimiser keeps it in
        // registers and knows the tables to be constants.
        let mut copy = Search {
            memo: self.search.memo.take(),
            ..self.search
        };
        let lexeme = copy.scan_on(mode, blanks, start, found);
        (self.search.overrun, self.search.memo) = (copy.overrun, copy.memo);
        lexeme
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.search.text.as_bytes()
    }

    /// The winner at `at` among the tokens that `among` takes, without skipping. For errors only.
    pub fn best_of(&mut self, at: usize, among: &mut dyn FnMut(usize) -> bool) -> Option<Lexeme> {
        let found = self.search.best_of(at, among);
        found.is_some().then_some(Lexeme {
            token: found.lexical,
            start: at,
            end: found.end,
        })
    }

    /// The winner at `at` among all tokens but those that would take any text. For errors only.
    pub fn any_token(&mut self, at: usize) -> Option<Lexeme> {
        let tables = self.search.tables;
        let flags = |token| tables.lexical(token, lexical::FLAGS);
        self.best_of(at, &mut |token| flags(token) & lexical::CATCH_ALL == 0)
    }

    /// Where skipping from `from` on stops if no token competes. For errors only.
    pub fn skip(&mut self, mut from: usize) -> usize {
        loop {
            let skip = self.search.skip(from);
            if !skip.is_some() {
                return from;
            }
            from = skip.end;
        }
    }

    /// Whether the token is a candidate everywhere.
    pub fn is_reserved(&self, token: usize) -> bool {
        let tables = self.search.tables;
        token < tables.tokens && tables.lexical(token, lexical::FLAGS) & lexical::RESERVED != 0
    }
}
