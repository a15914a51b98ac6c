//! The general way to move symbols into a frame.
//!
//! Mostly each symbol goes into its frame as it comes. Where several arms were open, symbols have
//! piled up, and a walk back through their states tells which element each of them was.

use core::ops::Range;

use super::call::Call;
use super::frame::{self, Frame};
use super::journal::Journal;
use super::pile;
use super::stack::Entry;
use crate::broken;
use crate::format::moves::{State, Transfer};
use crate::format::phrases::{Element, Source, Step};
use crate::format::rows::Tables;
use crate::format::{List, at};
use crate::source::Token;

/// The heights of the stack of states and of the stack of values.
#[derive(Clone, Copy)]
pub(super) struct Heights {
    pub(super) entries: usize,
    pub(super) values: usize,
}

/// What a transfer needs to know of the machine.
pub(super) struct Position {
    pub(super) heights: Heights,
    pub(super) state: State,
    pub(super) depth: u32,
    pub(super) consumed: usize,
    /// The token that has been read and not taken.
    pub(super) held: Option<Token>,
}

/// Does a transfer, and returns the new heights. `entries` has room for one more frame. `fill`
/// runs the routines, and gets one that opens a frame with the place where that belongs.
#[inline(never)]
pub(super) fn transfer(
    tables: &Tables<'_>,
    mut transfer: Transfer,
    position: &Position,
    entries: &mut [Entry],
    journal: &mut Journal,
    fill: &mut dyn FnMut(Call<'_>),
) -> Heights {
    let top = position.heights.entries;
    if let Some(item) = transfer.item {
        walk_back(
            tables,
            &mut entries[..top],
            item,
            position.held,
            &mut transfer,
        );
    }
    let Transfer { opens, size, .. } = transfer;
    let first = top - transfer.entries;
    // A run without values has no value stack, and its heights may wrap.
    let slot = (position.heights.values).wrapping_sub(transfer.values + usize::from(!opens));
    // A new frame will cover the entries that it is made from, so it is built above them.
    let (lowest, height) = if opens {
        (first, top + size)
    } else {
        (first - size, first)
    };
    let (below, depth, start) = match entries[..top].get(lowest) {
        Some(arm) if arm.is_empty() => {
            let start = pile::first_start(&entries[first..top], position.consumed);
            (arm.below, arm.depth, start)
        }
        Some(arm) => (arm.below, arm.depth, arm.start),
        None => (position.state, position.depth, position.consumed),
    };

    let mut filler = Filler {
        tables,
        frame: Frame {
            entries,
            height,
            journal: Some(journal),
        },
        pending: first..top,
        upcoming: position.held.map_or(position.consumed, |held| held.start),
        frame_slot: slot,
        value_slot: slot.wrapping_add(1),
        fill,
    };
    if opens {
        (0..transfer.words).for_each(|word| filler.frame.entry(word).flags = 0);
        filler.call(transfer.open);
    }
    while transfer.item.is_some() && !filler.pending.is_empty() {
        filler.run(filler.frame.entries[filler.pending.start].steps());
    }
    filler.run(transfer.steps);

    if opens {
        (first..first + size).for_each(|index| journal.protect(entries, index));
        entries.copy_within(top..height, first);
    }
    journal.protect(entries, lowest);
    let arm = &mut entries[lowest];
    (arm.below, arm.depth) = (below, depth);
    (arm.start, arm.end) = (start, position.consumed);
    Heights {
        entries: lowest + size,
        values: slot.wrapping_add(1),
    }
}

/// Follows `item` back to its arm's start or frame. It gives each entry on the way its steps, and
/// counts it in `transfer`.
fn walk_back(
    tables: &Tables<'_>,
    entries: &mut [Entry],
    item: usize,
    held: Option<Token>,
    transfer: &mut Transfer,
) {
    let pool = tables.pool();
    let mut source = Source::Item(item);
    for entry in entries.iter_mut().rev() {
        let Source::Item(item) = source else { break };
        let links = pool.list(pile::links_of(tables, entry).links);
        let mut links = links.starting_at(item).unwrap_or_else(|| broken());
        let mut link = links.next().unwrap_or_else(|| broken());
        // Under LALR the held token may fit no link. The parse then fails on it, whichever is taken.
        while let Some(lookaheads) = link.lookaheads
            && !held.is_some_and(|held| pool.contains(lookaheads, held.id))
            && let Some(other) = links.next().filter(|other| other.target == item)
        {
            link = other;
        }
        entry.keep_steps(link.steps);
        transfer.entries += 1;
        transfer.values += link.values;
        source = link.source;
    }
    transfer.opens = matches!(source, Source::Start(_));
}

/// A transfer under way.
struct Filler<'a> {
    tables: &'a Tables<'a>,
    frame: Frame<'a>,
    /// The entries that are still to be moved.
    pending: Range<usize>,
    /// Where the token after them starts.
    upcoming: usize,
    /// Where the frame is on the value stack, and where the next value is.
    frame_slot: usize,
    value_slot: usize,
    fill: &'a mut dyn FnMut(Call<'_>),
}

impl Filler<'_> {
    fn run(&mut self, steps: List<Step>) {
        let pool = self.tables.pool();
        for step in pool.list(steps) {
            match step {
                Step::Pass => self.pending.start += 1,
                Step::StoreSpan(routine) => {
                    self.call(routine);
                    self.pending.start += 1;
                }
                Step::StoreValue(routine) => {
                    self.call(routine);
                    self.pending.start += 1;
                    self.value_slot = self.value_slot.wrapping_add(1);
                }
                Step::Collect(routine) => self.call(routine),
                Step::Set(flag) => self.frame.set_flag(flag),
                Step::Clear(flags) => pool
                    .list(flags)
                    .for_each(|flag| self.frame.clear_flag(flag)),
                Step::Enter(element) => self.enter(pool.get(element)),
                Step::Extend(flag) => {
                    let end = at(self.frame.entries, self.pending.start - 1).end;
                    let span = self.frame.entry(flag);
                    span.end = end.max(span.start);
                }
                // Conditions have been checked before their token was taken.
                Step::Leave(_) | Step::Separate(_) | Step::Require(_) | Step::Label(_) => {}
            }
        }
    }

    /// Sets the first flag of an element that is clear. A later occurrence takes the span of the
    /// first, which is the one that an error names.
    fn enter(&mut self, element: Element) {
        let pending = at(self.frame.entries, self.pending.clone());
        let start = pile::first_token(self.tables, pending).unwrap_or(self.upcoming);
        let mut span = start..start;
        let mut flag = element.flag - element.earlier;
        while flag < element.flag && self.frame.has_flag(flag) {
            span = frame::span(at(self.frame.entries, ..self.frame.height), flag);
            flag += 1;
        }
        self.frame.enter(flag, span);
    }

    fn call(&mut self, routine: usize) {
        let next = at(self.frame.entries, self.pending.clone()).first();
        (self.fill)(Call {
            frame: self.frame_slot,
            value: self.value_slot,
            entries: at(self.frame.entries, ..self.frame.height),
            ..Call::new(routine, next.map_or(0..0, |entry| entry.start..entry.end))
        });
    }
}
