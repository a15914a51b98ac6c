//! Builds the contextual lexer.
//!
//! There are two stages, because the parser's construction stands between them. A [`Lexicon`]
//! knows which tokens compete, which decides what states may merge. Given the candidate sets of
//! the final states, it builds the [`Lexer`].
//!
//! Only patterns go into an automaton. Literals, of which there may be hundreds in as many
//! combinations, go into tries and a dictionary that all contexts share.
//!
//! A **lexical** is a token or a skip, numbered as in [`perm_lr_format::lexer`]. Of two
//! patterns, the one with the lower number wins a tie. A **mode** serves one or more candidate sets.

pub mod candidates;
pub mod code;
pub mod limits;

// From the grammar to the lexicon.
mod alphabet;
mod bytes;
mod dfa;
mod inclusion;
mod lexicon;
mod literal;
mod lookahead;
mod nfa;
mod pattern;
mod rivalry;
mod words;

// From the lexicon and the candidate sets to the lexer.
mod build;
mod byte_sets;
mod dictionary;
mod modes;
mod names;
mod rows;
mod shortcuts;
mod swallows;
mod tables;
mod trie;
mod unmatchable;

pub use lexicon::Lexicon;
pub use literal::fold_case;
pub use perm_lr_format::lexer::Effect;
pub use perm_lr_format::text::escaped;
pub use swallows::Swallow;
pub use tables::{Alone, Lexer};
