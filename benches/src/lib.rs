//! What the timing and the memory programs share: perm-lr's grammars and the texts to parse.

pub mod by_hand;
pub mod grammars;
pub mod inputs;
mod keys;

/// The last cell of a table's row.
pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}
