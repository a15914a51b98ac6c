//! The built-in lexer: the longest match among the candidates of a mode.
//!
//! Literals and patterns are matched apart, the first by tries and the second by an automaton
//! over classes of characters. One automaton for both would need a row for each letter of each
//! keyword, again for each context. That *full search* is rarely run: for most first bytes a mode
//! has a shortcut, such as "this byte is the token" or "read a word and look it up".
//!
//! [`format::lexer`](crate::format::lexer) explains the words that are used here.

mod gaps;
mod json;
mod literals;
mod open;
mod patterns;
mod queries;
pub(crate) mod runs;
mod scanner;
mod shortcuts;
mod source;

pub use crate::format::lexer::LexerTables;
use crate::format::lexer::LexicalId;
pub use json::unquote;
pub use literals::is_word_at;
pub use open::OpenSpot;
pub(crate) use queries::Break;
pub(crate) use runs::over_blank;
pub use scanner::Scanner;
pub use source::{TextKind, TextSource};

/// A token or a skip, and where it ends.
#[derive(Clone, Copy)]
struct Match {
    lexical: LexicalId,
    end: usize,
}

impl Match {
    /// No match, which every match is longer than. Unlike an `Option`, it fits in two registers.
    const NONE: Match = Match {
        lexical: LexicalId::NONE,
        end: 0,
    };

    #[inline(always)]
    fn new(lexical: impl Into<LexicalId>, end: usize) -> Match {
        let lexical = lexical.into();
        Match { lexical, end }
    }

    #[inline(always)]
    fn is_none(self) -> bool {
        self.lexical == LexicalId::NONE
    }

    /// The longer of the two, or this one in a tie.
    #[inline]
    fn or_longer(self, other: Match) -> Match {
        if other.end > self.end { other } else { self }
    }
}
