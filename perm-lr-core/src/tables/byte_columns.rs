//! The bytes that the machine can look up in the action table itself.
//!
//! Most tokens of most inputs are one byte long. Going from the state to its mode, to the token
//! and then to the action is three loads that wait for one another; this makes it one.

use perm_lr_format::{Column, TokenId};

use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::lexer::{Alone, Lexer};

/// Only these bytes can be a whole character.
const ASCII: usize = 0x80;

/// Which column each byte leads to, and in which modes that column can be trusted.
pub(super) struct ByteColumns {
    /// The column of each byte. A byte that is nothing by itself has that of text which is no token.
    columns: Vec<u16>,
    /// The modes that states have.
    modes: Bits,
    /// The trusted columns of each of those modes, by its number.
    trusted: Vec<Bits>,
}

impl ByteColumns {
    /// Compressed rows, which are not `dense`, are quicker to reach through the lexer. With those,
    /// only white space gets a column.
    pub(super) fn new(lexer: Option<&Lexer>, modes: &[u32], tokens: usize, dense: bool) -> Self {
        let mut columns = vec![TokenId(tokens).column().0 as u16; 256];
        let modes = Bits::mapped(modes, |&mode| mode as usize);
        let mut trusted = Bits::several(modes.end());
        if let Some(lexer) = lexer {
            let of_modes = mapped(modes.iter(), |mode| {
                mapped(0..ASCII, |byte| column_of(lexer, mode as u32, byte as u8))
            });
            // All modes share one table, so the first mode that knows a byte decides its column.
            for byte in 0..ASCII {
                if let Some(column) = of_modes.iter().find_map(|of_mode| of_mode[byte])
                    && (dense || usize::from(column) == Column::BLANK.0)
                {
                    columns[byte] = column;
                }
            }
            for (position, mode) in modes.iter().enumerate() {
                trusted[mode] = agreeing_columns(&columns, &of_modes[position]);
            }
        }
        ByteColumns {
            columns,
            modes,
            trusted,
        }
    }

    /// The column of each byte, as the tables hold it.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for column in &self.columns {
            bytes.extend_from_slice(&column.to_le_bytes());
        }
        bytes
    }

    pub(super) fn blank_everywhere(&self) -> bool {
        (self.modes.iter()).all(|mode| self.trusted[mode].contains(Column::BLANK.0))
    }

    /// The columns whose bytes are each, in this mode, just what the column stands for.
    pub(super) fn trusted(&self, mode: u32) -> &Bits {
        &self.trusted[mode as usize]
    }
}

/// The column of what a byte is in a mode, if the bytes after it have no say.
fn column_of(lexer: &Lexer, mode: u32, byte: u8) -> Option<u16> {
    let column = match lexer.alone(mode, byte)? {
        Alone::Token(token) => TokenId(token).column().0,
        Alone::Blank => Column::BLANK.0,
    };
    u16::try_from(column).ok()
}

/// The columns for all of whose bytes a mode agrees with the shared table.
fn agreeing_columns(shared: &[u16], of_mode: &[Option<u16>]) -> Bits {
    let (mut agreed, mut refuted) = (Bits::new(), Bits::new());
    for byte in 0..ASCII {
        let column = shared[byte];
        if of_mode[byte] == Some(column) {
            agreed.insert(usize::from(column));
        } else {
            refuted.insert(usize::from(column));
        }
    }
    agreed.difference(&refuted)
}
