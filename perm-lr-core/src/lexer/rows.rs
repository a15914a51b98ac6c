//! Lets modes share their rows of shortcuts.
//!
//! Where nothing in a mode starts with a byte, any shortcut will do: what it finds is no candidate,
//! which the parser refuses just as it does no token at all.

use perm_lr_format::lexer::{MODE_ROWS, Shortcut};

use crate::collections::hash::WordMap;

/// A shortcut for each ASCII byte that something starts with.
pub(super) type Row = Vec<Option<Shortcut>>;

/// The row of a mixed mode. A byte has a shortcut if only one part starts with it, and reads a token.
pub(super) fn mix<'a>(parts: impl Iterator<Item = &'a Row>) -> Row {
    let mut mixed: Row = vec![None; 0x80];
    for (byte, theirs) in parts.flat_map(|row| row.iter().enumerate()) {
        mixed[byte] = match (mixed[byte], *theirs) {
            (known, None) => known,
            (None, Some(only)) if only != Shortcut::Blank => Some(only),
            _ => Some(Shortcut::Search),
        };
    }
    mixed
}

/// The distinct rows, and the one for each mode. Modes that find no room search in full.
pub(super) fn share(wanted: &[Row]) -> (Vec<Row>, Vec<usize>) {
    let mut rows: Vec<Row> = Vec::new();
    let mut known: WordMap<Vec<u32>, usize> = WordMap::default();
    let mut row_of = Vec::new();
    for row in wanted {
        let mut key = Vec::new();
        for (byte, shortcut) in (0..).zip(row) {
            if let Some(shortcut) = shortcut {
                key.extend_from_slice(&[byte, shortcut.encode()]);
            }
        }
        row_of.push(*known.entry(key).or_insert_with(|| place(row, &mut rows)));
    }
    (rows, row_of)
}

fn place(row: &Row, rows: &mut Vec<Row>) -> usize {
    let agrees = |other: &Row| {
        let mut pairs = row.iter().zip(other);
        pairs.all(|(ours, theirs)| ours.is_none() || theirs.is_none() || ours == theirs)
    };
    if let Some(number) = rows.iter().position(agrees) {
        for (theirs, ours) in rows[number].iter_mut().zip(row) {
            *theirs = theirs.or(*ours);
        }
        return number;
    }
    match MODE_ROWS - rows.len() {
        0 => {}
        1 => rows.push(vec![Some(Shortcut::Search); row.len()]),
        _ => rows.push(row.clone()),
    }
    rows.len() - 1
}
