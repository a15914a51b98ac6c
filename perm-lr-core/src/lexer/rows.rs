//! Lets modes share their rows of shortcuts.
//!
//! Where nothing in a mode starts with a byte, any shortcut will do: what it finds is no candidate,
//! which the parser refuses just as it does no token at all.

use perm_lr_format::lexer::{MODE_ROWS, Shortcut};

use super::modes::Part;
use crate::collections::Interner;

/// A shortcut for each ASCII byte that something starts with.
pub(super) type Row = [Option<Shortcut>; 0x80];

/// The row of a mixed mode, given the `rows` of the modes before it. A byte has a shortcut if only
/// one part starts with it, and does not pass it as a blank.
pub(super) fn mix(parts: &[Part], rows: &[Row]) -> Row {
    let mut mixed = [None; 0x80];
    for part in parts {
        for (byte, &theirs) in rows[part.mode].iter().enumerate() {
            mixed[byte] = match (mixed[byte], theirs) {
                (known, None) => known,
                (None, Some(only)) if only != Shortcut::Blank => Some(only),
                _ => Some(Shortcut::Search),
            };
        }
    }
    mixed
}

/// The rows that the tables hold.
#[derive(Default)]
pub(super) struct SharedRows {
    pub(super) rows: Vec<Row>,
    /// Each distinct row that was asked for, as its bytes and shortcuts, and the index that it got.
    wanted: Interner<Vec<u32>>,
    indices: Vec<usize>,
}

impl SharedRows {
    /// The index of a row that serves for `wanted`.
    pub(super) fn add(&mut self, wanted: &Row) -> usize {
        let mut key = Vec::new();
        for (byte, shortcut) in wanted.iter().enumerate() {
            if let Some(shortcut) = shortcut {
                key.extend_from_slice(&[byte as u32, shortcut.encode()]);
            }
        }
        let number = self.wanted.intern(key);
        if number == self.indices.len() {
            let index = self.place(wanted);
            self.indices.push(index);
        }
        self.indices[number]
    }

    /// Merges `wanted` into the first row that agrees with it wherever both have a shortcut.
    fn place(&mut self, wanted: &Row) -> usize {
        for (index, row) in self.rows.iter_mut().enumerate() {
            let agrees = |byte: usize| {
                row[byte].is_none() || wanted[byte].is_none() || row[byte] == wanted[byte]
            };
            if (0..0x80).all(agrees) {
                for byte in 0..0x80 {
                    row[byte] = row[byte].or(wanted[byte]);
                }
                return index;
            }
        }
        // The last row that there is room for always searches, so it serves all later modes.
        match MODE_ROWS - self.rows.len() {
            0 => {}
            1 => self.rows.push([Some(Shortcut::Search); 0x80]),
            _ => self.rows.push(*wanted),
        }
        self.rows.len() - 1
    }
}
