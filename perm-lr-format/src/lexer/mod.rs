//! The lexer's tables. The core writes them and the scanner reads them, both through these types.
//!
//! | word | meaning |
//! |---|---|
//! | lexical | A token or a skip; see [`LexicalId`]. |
//! | candidate | A token that the parser can take next. Only candidates compete for the text. |
//! | mode | The number by which a parser's state tells the scanner its candidates. |
//! | gap | A set of skips that may come before a token. `#[skip]` gives a rule one of its own. |
//! | mixed mode | A mode whose candidates have different gaps. It has a [`Part`] for each. |
//! | variant | A copy of a token for another gap, or with another rule for what may follow it. |
//! | name | What the `#[word]` tokens match. A keyword does not match the start of a longer name. |
//! | class | A set of characters that no pattern tells apart. |
//! | run | A stretch of bytes that all belong to one [`ByteSet`]. |

mod byte_set;
pub mod dictionary;
mod entries;
mod ids;
mod packed;
mod shortcut;
mod tables;
pub mod trie;

pub use byte_set::{ByteSet, Effect};
pub use entries::{CLASSES, ClassRange, LONE_BYTES, Lexical, MODE_ROWS, Mode, Part, StateHead};
pub use ids::{ByteSetId, DEAD, DEFAULT_GAP, GAPS, GapId, GapSet, LexicalId, StateId};
pub use packed::each;
pub use shortcut::{QUOTE, Shortcut, WORD_RANGES, Word};
pub use tables::{BLOCK_BYTES, Character, LexerTables};
