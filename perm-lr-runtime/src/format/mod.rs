//! The format of the static tables. The core writes them and the runtime reads them, both
//! through the types of this module.

mod encoding;
pub mod lexer;
pub mod moves;
pub mod phrases;
pub mod recovery;
pub mod rows;
pub mod unions;

pub(crate) use encoding::Pool;
pub use encoding::{List, Record, Ref, TokenSet, Word};

/// The little-endian 32-bit number at `index` of a table.
#[inline(always)]
pub fn word(table: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(*crate::at(table.as_chunks().0, index))
}
