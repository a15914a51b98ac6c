//! Questions about the symbols that have piled up on the stack, outside any frame.

use super::stack::Entry;
use crate::format::Column;
use crate::format::moves::{Cycle, State};
use crate::format::phrases::Links;
use crate::format::rows::Tables;
use crate::steps::count_step;

fn walk(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().inspect(|_| count_step())
}

/// Where the first of `entries` that has matched any text starts, or `otherwise` if none has.
#[cold]
#[inline(never)]
pub(super) fn first_start(entries: &[Entry], otherwise: usize) -> usize {
    let first = walk(entries).find(|entry| !entry.is_empty());
    first.map_or(otherwise, |entry| entry.start)
}

/// Where the first of `entries` that holds a token starts. An empty rule lies at the end of the
/// token before it, so its own start would take in skipped text.
pub(super) fn first_token(tables: &Tables<'_>, entries: &[Entry]) -> Option<usize> {
    let first = walk(entries).find(|entry| !entry.is_empty() || tables.is_token(entry.column()));
    first.map(|entry| entry.start)
}

/// How the items of `state` step over a symbol. There is nothing if no check depends on that.
#[inline]
pub(super) fn links(tables: &Tables<'_>, state: State, symbol: Column) -> Option<Links> {
    let moves = tables.pool().list(tables.kernel(state).moves);
    moves.starting_at(symbol)?.next()
}

/// The same for a symbol that has piled up, which always has links.
#[inline]
pub(super) fn links_of(tables: &Tables<'_>, entry: &Entry) -> Links {
    links(tables, entry.below, entry.column()).unwrap_or_else(|| crate::broken())
}

/// The number of a cycle's entries, if `entries` end in them.
#[inline(never)]
pub(super) fn cycle_length(tables: &Tables<'_>, entries: &[Entry], cycle: Cycle) -> Option<usize> {
    let mut length = 0;
    for wanted in tables.pool().list(cycle.entries) {
        let entry = entries.iter().nth_back(length)?;
        if entry.below != wanted.below || entry.column() != wanted.symbol {
            return None;
        }
        length += 1;
    }
    Some(length)
}
