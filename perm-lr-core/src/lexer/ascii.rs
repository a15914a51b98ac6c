//! Sets of ASCII bytes. Shortcuts and direct code decide by these, and leave the rest to the search.

use perm_lr_format::text::is_plain;

/// A set with one bit for each ASCII byte. It is a plain number, so that the operators on it cost
/// no call in an unoptimised build.
pub type Ascii = u128;

/// The digits.
pub(super) const DIGITS: Ascii = 0x3ff << b'0';
/// The letters, the digits and `_`.
pub(super) const WORD: Ascii = DIGITS | (0x3ff_ffff << b'A') | (1 << b'_') | (0x3ff_ffff << b'a');

/// Whether `byte` is in `set`.
pub fn has(set: Ascii, byte: u8) -> bool {
    byte < 0x80 && set >> byte & 1 == 1
}

/// The bytes of `set`, in rising order.
pub fn members(mut set: Ascii) -> Vec<u8> {
    let mut bytes = Vec::new();
    while set != 0 {
        bytes.push(set.trailing_zeros() as u8);
        set &= set - 1;
    }
    bytes
}

/// The bytes that need no escape in a string.
pub(super) fn plain() -> Ascii {
    let mut set = 0;
    for byte in 0..0x80 {
        if is_plain(byte) {
            set |= 1 << byte;
        }
    }
    set
}
