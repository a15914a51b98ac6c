//! The format of the static tables. The core writes them and the runtime reads them, both
//! through the types of this module.

pub mod lexer;

/// The little-endian 32-bit number at `index` of a table.
#[inline(always)]
pub fn word(table: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(table.as_chunks::<4>().0[index])
}
