//! The built-in lexer: the longest match among the candidates of a mode.
//!
//! Literals and patterns are matched apart, the first by tries and the second by an automaton
//! over classes of characters. One automaton for both would need a row for each letter of each
//! keyword, again for each context. That full search is seldom run: for most first bytes a mode
//! has a shortcut, such as "this byte is the token" or "read a word and look it up".

pub mod dictionary;
pub mod layout;
mod literals;
mod patterns;
mod runs;
mod search;
mod shortcuts;
mod tables;

pub use runs::is_plain;
pub use tables::LexerTables;

use crate::source::{END, Lexeme};
use crate::tables::word;
use layout::{lexical, mode, shortcut};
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
        Some(b' ') => runs::over_spaces(bytes, at + 1),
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
    /// At the end of the text that is [`END`]. Where nothing matches it is the number of tokens,
    /// with an empty span where skipping stopped.
    #[inline(always)]
    pub fn scan(&mut self, mode: usize, from: usize) -> Lexeme {
        self.scan_after(mode, from, from)
    }

    /// As [`Scanner::scan`] from `blanks`, where the caller has passed the blanks up to `start`.
    #[inline(always)]
    pub(crate) fn scan_after(
        &mut self,
        mode: usize,
        mut blanks: usize,
        mut start: usize,
    ) -> Lexeme {
        let Search { tables, text, .. } = self.search;
        let bytes = text.as_bytes();
        loop {
            let lexeme = move |token, end| Lexeme { token, start, end };
            let entry = match bytes.get(start) {
                None => return lexeme(END, start),
                Some(&byte @ ..0x80) => word(tables.modes, mode + mode::SHORTCUTS + byte as usize),
                Some(_) => shortcut::SEARCH,
            };
            let kind = entry & shortcut::KIND;
            if kind == shortcut::SINGLE {
                return lexeme(shortcuts::token(entry), start + 1);
            }
            if kind == shortcut::BLANK {
                start = over_blank(bytes, start);
                continue;
            }
            let mut found = match kind {
                shortcut::QUOTED => shortcuts::quoted(tables, mode, entry, bytes, start),
                shortcut::WORD | shortcut::NAME => {
                    shortcuts::word(tables, mode, entry, bytes, start)
                }
                shortcut::PEEK => shortcuts::peek(tables, entry, bytes, start),
                shortcut::PATTERN if start >= self.search.overrun => {
                    shortcuts::pattern(tables, entry, text, start)
                }
                _ => Match::none(start),
            };
            if !found.is_some() {
                found = self.search_apart(mode, blanks, start);
                if !found.is_some() {
                    return lexeme(tables.tokens, start);
                }
            }
            if found.lexical < tables.tokens {
                return lexeme(found.lexical, found.end);
            }
            (blanks, start) = (found.end, found.end);
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.search.text.as_bytes()
    }

    /// Searches with a copy of `self`. If no call ever sees the scanner's address, the optimiser
    /// keeps it in registers and knows the tables to be constants.
    #[inline(always)]
    fn search_apart(&mut self, mode: usize, blanks: usize, start: usize) -> Match {
        let mut copy = Search {
            memo: self.search.memo.take(),
            ..self.search
        };
        let found = copy.winner(mode, blanks, start);
        (self.search.overrun, self.search.memo) = (copy.overrun, copy.memo);
        found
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
