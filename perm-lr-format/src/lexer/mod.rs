//! The lexer's tables. The core writes them and the scanner reads them, both through these types.
//!
//! Tokens and skips are numbered together, as *lexicals*: first the tokens, then one number that
//! stands for "nothing matches", then the skips. No text matches token 0, the end of the input,
//! so inside the tables 0 means "none".

pub mod dictionary;
mod entries;
mod packed;
mod shortcut;
mod tables;
pub mod trie;

pub use entries::{
    ByteSet, CLASSES, ClassRange, DEAD, DEFAULT_GAP, GAPS, LONE_BYTES, Lexical, MODE_ROWS, Mode,
    Part, State,
};
pub use packed::each;
pub use shortcut::{Leaf, NAME_RANGES, QUOTE, Shortcut, Step, WINDOW, Word};
pub use tables::{BLOCK_BYTES, LexerTables};
