//! A frame's entries on the state stack, and the general way to move symbols into one.
//!
//! A frame's lowest entry stands for the whole arm, as a symbol's would. Counting down from its
//! top, entry `n` holds word `n` of the flags and the span of the element with flag `n`.
//!
//! Mostly each symbol goes into its frame as it comes. Where several arms were open, symbols have
//! piled up, and a walk back through their states tells which element each was.

use core::ops::Range;

use super::call::Call;
use super::stack::{Entry, Journal};
use crate::format::moves::{Cycle, State, Transfer};
use crate::format::phrases::{Element, Links, Source, Step};
use crate::format::rows::{FIRST_TOKEN, Tables};
use crate::format::{List, Word};
use crate::source::Lexeme;
use crate::steps::count_step;
use crate::{at, at_mut};

/// Whether the frame that `entries` end in has this flag.
#[inline(always)]
pub(super) fn has_flag(entries: &[Entry], flag: usize) -> bool {
    at(entries, entries.len().wrapping_sub(flag / 64 + 1)).flags >> (flag % 64) & 1 == 1
}

/// The span of an element in the frame that `entries` end in.
pub(super) fn span(entries: &[Entry], flag: usize) -> Range<usize> {
    let entry = entries.iter().nth_back(flag);
    entry.map_or(0..0, |entry| entry.start..entry.end)
}

/// A frame that is being changed.
pub(super) struct Frame<'a> {
    pub(super) entries: &'a mut [Entry],
    /// The entries up to its top.
    pub(super) len: usize,
    pub(super) journal: Option<&'a mut Journal>,
}

impl Frame<'_> {
    #[inline(always)]
    pub(super) fn entry(&mut self, distance: usize) -> &mut Entry {
        let index = self.len.wrapping_sub(distance + 1);
        if let Some(journal) = &mut self.journal {
            journal.protect(self.entries, index);
        }
        at_mut(self.entries, index)
    }

    #[inline(always)]
    pub(super) fn has_flag(&self, flag: usize) -> bool {
        at(self.entries, self.len.wrapping_sub(flag / 64 + 1)).flags >> (flag % 64) & 1 == 1
    }

    /// Starts the element with this flag.
    #[inline(always)]
    pub(super) fn enter(&mut self, flag: usize, span: Range<usize>) {
        self.entry(flag / 64).flags |= 1 << (flag % 64);
        self.set_span(flag, span);
    }

    #[inline(always)]
    pub(super) fn set_span(&mut self, flag: usize, span: Range<usize>) {
        let entry = self.entry(flag);
        (entry.start, entry.end) = (span.start, span.end);
    }
}

fn walk(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.iter().inspect(|_| count_step())
}

/// Where the first of `entries` that matched any text starts; `otherwise` if none did.
#[cold]
#[inline(never)]
pub(super) fn first_start(entries: &[Entry], otherwise: usize) -> usize {
    let first = walk(entries).find(|entry| entry.start != entry.end);
    first.map_or(otherwise, |entry| entry.start)
}

/// Where the first of `entries` that holds a token starts. An empty rule lies at the end of the
/// token before it, so its own start would take in skipped text.
pub(super) fn first_token(tables: &Tables<'_>, entries: &[Entry]) -> Option<usize> {
    let is_token = |entry: &Entry| (entry.symbol as usize) < FIRST_TOKEN + tables.token_names.len();
    let solid = walk(entries).find(|it| it.start != it.end || is_token(it));
    solid.map(|entry| entry.start)
}

/// How the items of `state` step over a symbol; `None` if nothing depends on that.
#[inline]
pub(super) fn links(tables: &Tables<'_>, state: State, symbol: usize) -> Option<Links> {
    let moves = tables.pool().list(tables.kernel(state).moves);
    moves.starting_at(symbol)?.next()
}

/// The same for an entry that has piled up.
#[inline]
pub(super) fn links_of(tables: &Tables<'_>, entry: &Entry) -> Links {
    links(tables, entry.below, entry.symbol as usize).unwrap_or_else(|| crate::broken())
}

/// What a transfer needs to know of the machine.
pub(super) struct Position {
    pub(super) len: usize,
    pub(super) state: State,
    pub(super) depth: u32,
    pub(super) consumed: usize,
    /// The lookahead, if there is one.
    pub(super) next: Lexeme,
    /// The height of the value stack.
    pub(super) values: usize,
}

/// Does a transfer, and returns the heights of the two stacks. `entries` has room for one more
/// frame. `fill` gets the routine that opens a frame with the place where that belongs.
#[inline(never)]
pub(super) fn transfer(
    tables: &Tables<'_>,
    mut transfer: Transfer,
    at: &Position,
    entries: &mut [Entry],
    journal: &mut Journal,
    fill: &mut dyn FnMut(Call<'_>),
) -> (usize, usize) {
    if let Some(item) = transfer.item {
        walk_back(tables, &mut entries[..at.len], item, at.next, &mut transfer);
    }
    let Transfer { opens, size, .. } = transfer;
    let first = at.len - transfer.entries;
    let slot = (at.values).wrapping_sub(transfer.values + usize::from(!opens));
    // A new frame will cover the entries that it is made from, so it is built above them.
    let (lowest, len) = match opens {
        true => (first, at.len + size),
        false => (first - size, first),
    };
    let (below, depth, start) = match entries[..at.len].get(lowest) {
        Some(arm) if arm.start != arm.end => (arm.below, arm.depth, arm.start),
        Some(arm) => (
            arm.below,
            arm.depth,
            first_start(&entries[first..at.len], at.consumed),
        ),
        None => (at.state, at.depth, at.consumed),
    };
    let mut filler = Filler {
        tables,
        frame: Frame {
            entries,
            len,
            journal: Some(journal),
        },
        pending: first..at.len,
        upcoming: at.next.start,
        slot,
        value: slot.wrapping_add(1),
        fill,
    };
    if opens {
        (0..transfer.words).for_each(|word| filler.frame.entry(word).flags = 0);
        filler.call(transfer.open);
    }
    while transfer.item.is_some() && !filler.pending.is_empty() {
        let steps = filler.frame.entries[filler.pending.start].flags;
        filler.run(List::from_word(steps as u32));
    }
    filler.run(transfer.steps);

    if opens {
        (first..first + size).for_each(|index| journal.protect(entries, index));
        entries.copy_within(at.len..len, first);
    }
    journal.protect(entries, lowest);
    let entry = &mut entries[lowest];
    (entry.below, entry.depth) = (below, depth);
    (entry.start, entry.end) = (start, at.consumed);
    (lowest + size, slot.wrapping_add(1))
}

/// Follows `item` back to its arm's start or frame. Each entry on the way gets its steps in place
/// of flags, for which a symbol has no use.
fn walk_back(
    tables: &Tables<'_>,
    entries: &mut [Entry],
    item: usize,
    next: Lexeme,
    found: &mut Transfer,
) {
    let (pool, mut source) = (tables.pool(), Source::Item(item));
    for entry in entries.iter_mut().rev() {
        let Source::Item(item) = source else { break };
        let links = pool.list(links_of(tables, entry).links).starting_at(item);
        let mut links = links.unwrap_or_else(|| crate::broken());
        let mut link = links.next().unwrap_or_else(|| crate::broken());
        // Under LALR the lookahead may fit none. The parse then fails on it, whichever is taken.
        while link
            .lookaheads
            .is_some_and(|it| !pool.contains(it, next.token))
            && let Some(other) = links.next().filter(|it| it.target == item)
        {
            link = other;
        }
        (entry.flags, entry.known.summary) = (u64::from(link.steps.to_word()), false);
        (found.entries, found.values) = (found.entries + 1, found.values + link.values);
        source = link.source;
    }
    found.opens = matches!(source, Source::Start(_));
}

/// A transfer under way.
struct Filler<'a> {
    tables: &'a Tables<'a>,
    frame: Frame<'a>,
    /// The entries still to be moved.
    pending: Range<usize>,
    /// Where the token after them starts.
    upcoming: usize,
    /// Where the frame is on the value stack, and where the next value is.
    slot: usize,
    value: usize,
    fill: &'a mut dyn FnMut(Call<'_>),
}

impl Filler<'_> {
    fn run(&mut self, steps: List<Step>) {
        let pool = self.tables.pool();
        for step in pool.list(steps) {
            match step {
                Step::Pass => self.pending.start += 1,
                Step::StoreSpan(routine) | Step::StoreValue(routine) => {
                    self.call(routine);
                    self.pending.start += 1;
                    let taken = usize::from(matches!(step, Step::StoreValue(_)));
                    self.value = self.value.wrapping_add(taken);
                }
                Step::Collect(routine) => self.call(routine),
                Step::Set(flag) => self.frame.entry(flag / 64).flags |= 1 << (flag % 64),
                Step::Clear(flags) => {
                    for flag in pool.list(flags) {
                        self.frame.entry(flag / 64).flags &= !(1 << (flag % 64));
                    }
                }
                Step::Enter(element) => {
                    let rest = at(self.frame.entries, self.pending.clone());
                    let start = first_token(self.tables, rest).unwrap_or(self.upcoming);
                    let Element {
                        flag: last,
                        earlier,
                        ..
                    } = pool.get(element);
                    let mut flag = last - earlier;
                    let mut span = start..start;
                    while flag < last && self.frame.has_flag(flag) {
                        (span, flag) = (
                            self::span(at(self.frame.entries, ..self.frame.len), flag),
                            flag + 1,
                        );
                    }
                    self.frame.enter(flag, span);
                }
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

    fn call(&mut self, routine: usize) {
        let next = at(self.frame.entries, self.pending.clone()).first();
        (self.fill)(Call {
            frame: self.slot,
            value: self.value,
            handle: at(self.frame.entries, ..self.frame.len),
            ..Call::new(routine, next.map_or(0..0, |entry| entry.start..entry.end))
        });
    }
}

/// The number of a cycle's entries, if `entries` end in them.
#[inline(never)]
pub(super) fn ends_in(tables: &Tables<'_>, entries: &[Entry], cycle: Cycle) -> Option<usize> {
    let (mut stacked, mut count) = (entries.iter().rev(), 0);
    for wanted in tables.pool().list(cycle.entries) {
        let entry = stacked.next()?;
        if (entry.below, entry.symbol as usize) != (wanted.below, wanted.symbol) {
            return None;
        }
        count += 1;
    }
    Some(count)
}
