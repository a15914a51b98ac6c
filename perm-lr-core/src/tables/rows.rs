//! Lays the rows out: dense where that is small, and else compressed.
//!
//! A compressed row spends two bits on most entries. They choose among an error, the row's usual
//! reduction, and the two moves that the column has most often. All other entries are listed.

use perm_lr_format::moves::{Move, State};
use perm_lr_format::rows::{Choice, Compressed, Exception, Header};
use perm_lr_format::{Column, Record, Word};

use super::pool::Pool;
use crate::collections::mapped;
use crate::collections::sort::sort_by_key;
use crate::grammar::Symbol;
use crate::grammar::ids::{RuleId, StateId};
use crate::states::States;

/// The most words of dense rows. They are the faster kind only while they stay in a processor's
/// second cache, for which 256 kB is a small size.
const MAX_DENSE_WORDS: usize = 64 * 1024;

/// The moves of one state.
pub(super) struct Row {
    /// All but the errors, in any order.
    pub(super) entries: Vec<Exception>,
    /// The reduction that it makes on the most tokens, or an error.
    pub(super) reduction: Move,
}

/// Where each row lies.
pub(super) struct Layout {
    /// The state of each row. One that reduces without a token has none.
    pub(super) states: Vec<StateId>,
    columns: usize,
    pub(super) dense: bool,
}

/// The words of two of the tables.
#[derive(Default)]
pub(super) struct Written {
    pub(super) rows: Vec<u32>,
    /// Empty if the rows are dense.
    pub(super) common_moves: Vec<u32>,
}

impl Layout {
    pub(super) fn new(all: States<'_>) -> Layout {
        let mut states = mapped(0..all.all.len(), StateId::new);
        states.retain(|&state| all.candidates(state).is_some());
        let columns = all
            .column(Symbol::Rule(RuleId::new(all.grammar.rules.len())))
            .0;
        Layout {
            dense: states.len() * columns <= MAX_DENSE_WORDS,
            states,
            columns,
        }
    }

    /// The state of a row as the machine knows it: by the row's first word.
    pub(super) fn state(&self, row: usize) -> State {
        let size = if self.dense {
            self.columns
        } else {
            Compressed::WORDS
        };
        State::from_word((row * size) as u32)
    }

    pub(super) fn write(&self, rows: &[Row], headers: &[Header], pool: &mut Pool) -> Written {
        let mut written = Written::default();
        let words = &mut written.rows;
        if self.dense {
            for (index, row) in rows.iter().enumerate() {
                let start = words.len();
                headers[index].encode(words);
                words.resize(start + self.columns, Move::ERROR.to_word());
                for &Exception { column, entry } in &row.entries {
                    words[start + column.0] = entry.to_word();
                }
            }
        } else {
            let common = common_moves(rows, self.columns);
            for (index, row) in rows.iter().enumerate() {
                compress(row, headers[index], &common, pool).encode(words);
            }
            for entry in common.as_flattened() {
                entry.encode(&mut written.common_moves);
            }
        }
        written
    }
}

/// A move, and how many rows have it in some column.
#[derive(Clone, Copy)]
struct Tally {
    entry: Move,
    rows: usize,
}

/// The two moves that each column has most often, the rows' usual reductions aside.
fn common_moves(rows: &[Row], columns: usize) -> Vec<[Move; 2]> {
    // Each column's tallies stay sorted, the highest first, so that most searches end at once.
    let mut of_column: Vec<Vec<Tally>> = vec![Vec::new(); columns];
    for row in rows {
        for &Exception { column, entry } in &row.entries {
            if entry == row.reduction {
                continue;
            }
            let (tallies, mut rank) = (&mut of_column[column.0], 0);
            while rank < tallies.len() && tallies[rank].entry != entry {
                rank += 1;
            }
            if rank == tallies.len() {
                tallies.push(Tally { entry, rows: 0 });
            }
            tallies[rank].rows += 1;
            while rank > 0 && tallies[rank].rows > tallies[rank - 1].rows {
                tallies.swap(rank, rank - 1);
                rank -= 1;
            }
        }
    }
    mapped(&of_column, |tallies| match tallies[..] {
        [] => [Move::ERROR; 2],
        [only] => [only.entry, Move::ERROR],
        [first, second, ..] => [first.entry, second.entry],
    })
}

fn compress(row: &Row, header: Header, common: &[[Move; 2]], pool: &mut Pool) -> Compressed {
    let mut entries = row.entries.clone();
    sort_by_key(&mut entries, |entry| entry.column);
    let words_up_to = |column: Column| column.0 / Choice::PER_WORD + 1;
    let mut choices = vec![0; entries.last().map_or(0, |last| words_up_to(last.column))];
    // A short row is smaller as a list than as choices that no other row may share.
    let is_short = entries.len() * Exception::WORDS <= common.len() / Choice::PER_WORD / 2;
    let (mut exceptions, mut choice, mut used) = (Vec::new(), Choice::Error, 0);
    for Exception { column, entry } in entries {
        let [commonest, second] = common[column.0];
        if is_short || entry != row.reduction && entry != commonest && entry != second {
            // Any choice will do here, and its neighbour's makes the row likeliest to be shared.
            exceptions.push(Exception { column, entry });
        } else {
            choice = if entry == row.reduction {
                Choice::Reduction
            } else if entry == commonest {
                Choice::Commonest
            } else {
                Choice::Second
            };
            used = words_up_to(column);
        }
        choice.encode(column.0, &mut choices);
    }
    Compressed {
        header,
        exceptions: pool.list(&exceptions),
        choices: pool.list(&choices[..used]),
        reduction: row.reduction,
    }
}
