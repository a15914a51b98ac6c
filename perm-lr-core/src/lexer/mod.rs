//! Builds the contextual lexer.
//!
//! There are two stages, because the parser's construction stands between them. A [`Lexicon`]
//! knows which tokens compete, which decides what states may merge. Given the candidate sets of
//! the final states, it builds the [`Lexer`].
//!
//! Only patterns go into an automaton. Literals, of which there may be hundreds in as many
//! combinations, go into tries and a dictionary that all contexts share.
//!
//! [`perm_lr_format::lexer`] explains the words that are used here. Of two patterns, the one whose
//! lexical has the lower number wins a tie. A token *beats* another if it wins on some text that
//! both match.

pub mod ascii;
pub mod candidates;
pub mod code;
pub mod limits;

// From patterns to an automaton.
mod alphabet;
mod codes;
mod dfa;
mod lookahead;
mod nfa;
mod pattern;
mod utf8;

// From the grammar to the lexicon.
mod examples;
mod gather;
mod inclusion;
mod judge;
mod lexicon;
mod literal;
mod rivalry;

// From the lexicon and the candidate sets to the lexer.
mod build;
mod byte_sets;
mod dictionary;
mod modes;
mod rows;
mod shortcuts;
mod swallows;
mod tables;
mod trie;
mod unmatchable;
mod word_ranges;

pub use lexicon::Lexicon;
pub use literal::{fold_case, quote_key};
pub use pattern::check_pattern;
pub use perm_lr_format::text::escaped;
pub use swallows::Swallow;
pub use tables::{Alone, Lexer};
