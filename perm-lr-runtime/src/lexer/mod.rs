//! The built-in lexer: the longest match among the candidates of a mode.
//!
//! Literals and patterns are matched apart, the first by tries and the second by an automaton
//! over classes of characters. One automaton for both would need a row for each letter of each
//! keyword, again for each context. That full search is seldom run: for most first bytes a mode
//! has a shortcut, such as "this byte is the token" or "read a word and look it up".

mod json;
mod literals;
mod matching;
mod patterns;
mod queries;
mod runs;
mod scanner;
mod shortcuts;

pub use crate::format::lexer::LexerTables;
pub use json::unquote;
pub use literals::is_word_character;
#[cfg(all(feature = "count-steps", debug_assertions))]
pub use matching::STEPS;
pub use runs::is_plain;
pub(crate) use runs::over_blank;
pub use scanner::{Finisher, Scanner};
