//! The long rules that direct code has read, so that a machine can follow it without reading them.

use alloc::vec::Vec;
use core::ops::Range;

use crate::format::Column;
use crate::machine::Symbol;

/// The length from which a rule is worth remembering. It is read in a few microseconds.
pub(super) const LONG: usize = 512;

/// The most notes. More come only of a phrase's repeated elements, and those are read again.
const MOST_NOTES: usize = 256;

/// A symbol at its place in the input.
#[derive(Clone, Copy)]
pub(super) struct Note {
    pub(super) symbol: Symbol,
    /// Whether it starts before the choice of a union's arm at its first token, if there is one.
    pub(super) at_probe: bool,
}

impl Note {
    #[inline(always)]
    pub(super) fn new(column: Column, Range { start, end }: Range<usize>, at_probe: bool) -> Note {
        let symbol = Symbol { column, start, end };
        Note { symbol, at_probe }
    }
}

pub(super) struct Notes {
    /// Rules in the order of the text, of which none is inside another.
    settled: Vec<Note>,
    /// The last one, which is empty at first. It counts once a token has been taken after it,
    /// since an error at that token depends on what the rule could have gone on with.
    latest: Note,
}

impl Default for Notes {
    #[inline(always)]
    fn default() -> Notes {
        Notes {
            settled: Vec::new(),
            latest: Note::new(Column(0), 0..0, false),
        }
    }
}

impl Notes {
    /// A list that grows item by item is noted only each time that it has grown much.
    #[inline(always)]
    pub(super) fn is_worth_noting(&self, start: usize, end: usize) -> bool {
        let latest = self.latest.symbol;
        end - start >= LONG && (end - latest.end >= LONG || start != latest.start)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn add(&mut self, note: Note) {
        self.settle(note.symbol.end);
        self.latest = note;
    }

    /// The notes that count, now that the tokens up to `consumed` have been taken.
    pub(super) fn settle(&mut self, consumed: usize) -> &[Note] {
        let Symbol { start, end, .. } = self.latest.symbol;
        if start < end && end < consumed {
            while self
                .settled
                .pop_if(|inner| inner.symbol.start >= start)
                .is_some()
            {}
            if self.settled.len() < MOST_NOTES {
                self.settled.push(self.latest);
            }
        }
        &self.settled
    }
}
