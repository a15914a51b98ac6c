//! Lays the rows out: dense where that is small, and else compressed.

use perm_lr_format::moves::{Move, State};
use perm_lr_format::rows::{Choice, Compressed, Exception, Header};
use perm_lr_format::{Record, Word};

use super::pool::Pool;
use crate::collections::sort::sort_by_key;

/// The most words of dense rows. They are the faster kind only while they stay in a processor's
/// second cache, for which 256 kB is a small size.
const MAX_DENSE_WORDS: usize = 64 * 1024;

/// The moves of one state.
#[derive(Clone)]
pub(super) struct Row {
    /// All but the errors, in any order.
    pub(super) entries: Vec<Exception>,
    /// The reduction that it makes on the most tokens, or an error.
    pub(super) reduction: Move,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    width: usize,
    pub(super) dense: bool,
}

impl Layout {
    pub(super) fn new(rows: usize, width: usize) -> Layout {
        let dense = rows * width <= MAX_DENSE_WORDS;
        Layout { width, dense }
    }

    pub(super) fn state(self, row: usize) -> State {
        let size = if self.dense {
            self.width
        } else {
            Compressed::WORDS
        };
        State::from_word((row * size) as u32)
    }

    /// The words of the rows, and those of the columns' common moves.
    pub(super) fn write(self, rows: &[Row], headers: &[Header], pool: &mut Pool) -> [Vec<u32>; 2] {
        let (mut words, mut common_words) = (Vec::new(), Vec::new());
        let common = if self.dense {
            Vec::new()
        } else {
            common_moves(rows, self.width)
        };
        for (row, &header) in rows.iter().zip(headers) {
            if !self.dense {
                compress(row, header, &common, pool).encode(&mut words);
                continue;
            }
            let start = words.len();
            header.encode(&mut words);
            words.resize(start + self.width, Move::ERROR.to_word());
            for it in &row.entries {
                words[start + it.column] = it.entry.to_word();
            }
        }
        for entry in common.as_flattened() {
            entry.encode(&mut common_words);
        }
        [words, common_words]
    }
}

/// The two moves that each column has most often, the rows' usual reductions aside.
fn common_moves(rows: &[Row], width: usize) -> Vec<[Move; 2]> {
    // Each column's moves with their counts, the commonest first.
    let mut counts: Vec<Vec<(Move, usize)>> = vec![Vec::new(); width];
    for row in rows {
        for it in row.entries.iter().filter(|it| it.entry != row.reduction) {
            let (known, mut at) = (&mut counts[it.column], 0);
            while at < known.len() && known[at].0 != it.entry {
                at += 1;
            }
            if at == known.len() {
                known.push((it.entry, 0));
            }
            known[at].1 += 1;
            while at > 0 && known[at].1 > known[at - 1].1 {
                known.swap(at, at - 1);
                at -= 1;
            }
        }
    }
    let nth = |known: &[(Move, usize)], rank: usize| known.get(rank).map_or(Move::ERROR, |it| it.0);
    counts.iter().map(|it| [nth(it, 0), nth(it, 1)]).collect()
}

fn compress(row: &Row, header: Header, common: &[[Move; 2]], pool: &mut Pool) -> Compressed {
    let mut entries = row.entries.clone();
    sort_by_key(&mut entries, |it| it.column);
    let words = entries
        .last()
        .map_or(0, |last| last.column / Choice::PER_WORD + 1);
    let (mut choices, mut exceptions) = (vec![0; words], Vec::new());
    // A short row is smaller as a list than as choices that no other row may share.
    let is_short = entries.len() * Exception::WORDS <= common.len() / Choice::PER_WORD / 2;
    let (mut choice, mut used) = (Choice::Error, 0);
    for it in entries {
        if is_short || it.entry != row.reduction && !common[it.column].contains(&it.entry) {
            // Any choice will do here, and its neighbour's makes the row likeliest to be shared.
            exceptions.push(it);
        } else {
            choice = match common[it.column] {
                _ if it.entry == row.reduction => Choice::Reduction,
                [commonest, _] if it.entry == commonest => Choice::Commonest,
                _ => Choice::Second,
            };
            used = it.column / Choice::PER_WORD + 1;
        }
        choice.encode(it.column, &mut choices);
    }
    Compressed {
        header,
        exceptions: pool.list(&exceptions),
        choices: pool.list(&choices[..used]),
        reduction: row.reduction,
    }
}
