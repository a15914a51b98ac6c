//! The bytes that the machine can look up in the action table itself.
//!
//! Most tokens of most inputs are one byte long. Going from the state to its mode, to the token
//! and then to the action is three loads that wait for one another; this makes it one.

use perm_lr_format::rows::{BLANK_COLUMN, FIRST_TOKEN};

use crate::collections::bits::Bits;
use crate::lexer::{Alone, Lexer};

/// Which column each byte leads to, and in which modes that column can be trusted.
pub(super) struct Direct {
    /// The column of each byte; the one that is always an error if the byte is nothing alone.
    pub(super) columns: Vec<u16>,
    /// The modes that states have, and the trusted columns of each, by its number.
    modes: Bits,
    trusted: Vec<Bits>,
}

impl Direct {
    /// Compressed rows, which are not `dense`, are quicker to reach through the lexer.
    pub(super) fn new(lexer: Option<&Lexer>, modes: &[u32], tokens: usize, dense: bool) -> Direct {
        let nothing = (FIRST_TOKEN + tokens) as u16;
        let modes: Bits = modes.iter().map(|&mode| mode as usize).collect();
        let mut direct = Direct {
            columns: vec![nothing; 256],
            trusted: vec![Bits::new(); modes.iter().last().map_or(0, |mode| mode + 1)],
            modes,
        };
        let Some(lexer) = lexer else { return direct };
        let readings: Vec<Vec<Option<u16>>> = (direct.modes.iter())
            .map(|mode| {
                (0..0x80)
                    .map(|byte| reading(lexer, mode as u32, byte))
                    .collect()
            })
            .collect();
        for (byte, column) in direct.columns[..0x80].iter_mut().enumerate() {
            *column = readings
                .iter()
                .find_map(|of_mode| of_mode[byte])
                .filter(|&column| dense || usize::from(column) == BLANK_COLUMN)
                .unwrap_or(nothing);
        }
        for (mode, of_mode) in direct.modes.iter().zip(&readings) {
            let (mut agreed, mut refuted) = (Bits::new(), Bits::new());
            for (&column, &reading) in direct.columns.iter().zip(of_mode) {
                let side = if reading == Some(column) {
                    &mut agreed
                } else {
                    &mut refuted
                };
                side.insert(usize::from(column));
            }
            direct.trusted[mode] = agreed.difference(&refuted);
        }
        direct
    }

    pub(super) fn blank_everywhere(&self) -> bool {
        self.modes
            .iter()
            .all(|mode| self.trusted[mode].contains(BLANK_COLUMN))
    }

    /// The columns whose bytes are each, in this mode, just what the column stands for.
    pub(super) fn trusted(&self, mode: u32) -> &Bits {
        &self.trusted[mode as usize]
    }
}

/// The column of what a byte is in a mode, if the bytes after it have no say.
fn reading(lexer: &Lexer, mode: u32, byte: u8) -> Option<u16> {
    let column = match lexer.alone(mode, byte)? {
        Alone::Token(token) => FIRST_TOKEN + token,
        Alone::Blank => BLANK_COLUMN,
    };
    u16::try_from(column).ok()
}
