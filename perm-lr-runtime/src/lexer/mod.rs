//! The built-in lexer: the longest match among the candidates of a mode.
//!
//! Literals and patterns are matched apart, the first by tries and the second by an automaton
//! over classes of characters. One automaton for both would need a row for each letter of each
//! keyword, again for each context. That full search is seldom run: for most first bytes a mode
//! has a shortcut, such as "this byte is the token" or "read a word and look it up".

mod gaps;
mod json;
mod literals;
mod open;
mod patterns;
mod queries;
mod runs;
mod scanner;
mod shortcuts;

pub use crate::format::lexer::LexerTables;
pub(crate) use crate::format::text::{is_plain, is_word_character};
pub use crate::input::Finisher;
pub use json::unquote;
pub(crate) use literals::is_word_at;
pub(crate) use runs::{other_than_digits, other_than_plain, over_blank};
pub use scanner::Scanner;

/// A token or skip, and where it ends.
#[derive(Clone, Copy)]
struct Match {
    lexical: usize,
    end: usize,
}

impl Match {
    const NONE: Match = Match { lexical: 0, end: 0 };

    #[inline(always)]
    fn new(lexical: usize, end: usize) -> Match {
        Match { lexical, end }
    }

    fn or_longer(self, other: Match) -> Match {
        if other.end > self.end { other } else { self }
    }
}
