//! Moves the stack entries of a framed arm into its frame, and checks its phrases on the way.
//!
//! A fold comes as soon as the state leaves no doubt which arm is being read. Mostly that is at
//! every symbol, so the arm has one entry however long it gets. Where several arms were open, the
//! entries have piled up, and a walk back through their states tells which element each was.

use crate::call::{Call, Entry};
use crate::layout::{NONE, back, detour, fold, short, step};
use crate::stack::{Stack, first_start};
use crate::tables::{Tables, payload, word};
use crate::values::{Slot, Values};

/// The input does not fit: an element came twice, or a phrase ended without one.
pub(crate) struct Mismatch;

/// Where in the input a fold happens.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) consumed: usize,
    /// The lookahead's column.
    pub(crate) column: usize,
}

/// Sets the flags of a short fold.
#[inline(always)]
pub(crate) fn mark<const W: usize>(
    record: &[u8; short::SIZE * 4],
    seen: &mut [u64; W],
) -> Result<(), Mismatch> {
    let flags_at = |field: usize| u64::from_le_bytes(record.as_chunks().0[field / 2]);
    if let Some(flags) = seen.get_mut(if W == 1 {
        0
    } else {
        word(record, short::WORD) as usize
    }) {
        if *flags & flags_at(short::ONCE) != 0 {
            return Err(Mismatch);
        }
        *flags |= flags_at(short::SET);
    }
    Ok(())
}

/// Does any short fold but for its routine, whose span it puts into `call`.
#[inline(always)]
pub(crate) fn short<const W: usize>(
    tables: &Tables<'_>,
    record: &[u8; short::SIZE * 4],
    stack: &mut Stack<W>,
    call: &mut Call<'_, W>,
) -> Result<(), Mismatch> {
    if let [first, ..] = stack.pop(word(record, short::ENTRIES) as usize) {
        (call.start, call.end) = (first.start, first.end);
    }
    let seen = &mut stack.top().seen;
    mark(record, seen)?;
    match word(record, short::REQUIRE) {
        NONE => Ok(()),
        required => update(seen, step::REQUIRE, required as usize, tables.masks),
    }
}

/// Whether the fold ends an arm that matched nothing, which has no entry yet.
#[inline(always)]
pub(crate) fn is_of_nothing(tables: &Tables<'_>, action: u32) -> bool {
    let field = |at: usize| word(tables.folds, payload(action) + at);
    field(fold::ITEM) == NONE && field(fold::ENTRIES) == 0 && field(fold::OPEN) != NONE
}

/// Does any fold. Returns the word that says what comes next, and how many entries are now free.
#[inline(never)]
pub(crate) fn long<V: Slot, const W: usize, const LIVE: bool>(
    tables: &Tables<'_>,
    action: u32,
    place: Place,
    entries: &mut [Entry<W>],
    values: &mut Values<V>,
    fill: impl Fn(Call<'_, W>, &mut Values<V>),
) -> Result<(u32, usize), Mismatch> {
    let field = |at: usize| word(tables.folds, payload(action) + at);
    let (item, open) = (field(fold::ITEM), field(fold::OPEN));
    let extent = match item {
        NONE => Extent {
            entries: field(fold::ENTRIES) as usize,
            values: field(fold::VALUES) as usize,
            opens: open != NONE,
        },
        _ => walk_back(tables, entries, item, place.column as u32),
    };
    // A frame that is open has its entry below those to move. A new one takes over the first.
    let own = usize::from(!extent.opens || extent.entries == 0);
    let base = entries.len() - extent.entries - own;
    let mut folder = Folder {
        tables,
        entries: &mut entries[base..],
        next: own,
        frame: 0,
        value: 0,
        values,
        fill: |call: Call<'_, W>, values: &mut Values<V>| {
            if LIVE {
                fill(call, values);
            }
        },
    };
    if extent.opens {
        folder.entries[0].seen = [0; W];
        folder.call(open);
    }
    if LIVE {
        folder.frame = folder.values.len() - extent.values - 1;
        folder.value = folder.frame + 1;
        if extent.opens && extent.values > 0 {
            folder.values.sink(folder.frame);
        }
    }
    while item != NONE && folder.next < folder.entries.len() {
        folder.run(folder.entries[folder.next].symbol as usize)?;
    }
    folder.run(payload(action) + fold::STEPS)?;

    if LIVE {
        folder.values.release(folder.frame + 1);
    }
    let entries = folder.entries;
    if entries[0].start == entries[0].end {
        entries[0].start = first_start(entries, place.consumed);
    }
    entries[0].end = place.consumed;
    Ok((field(fold::THEN), entries.len() - 1))
}

/// If the stack ends in the detour of `action`, drops its values and returns its entries' number.
#[inline(never)]
pub(crate) fn drop_detour<V: Slot, const W: usize, const LIVE: bool>(
    tables: &Tables<'_>,
    action: u32,
    entries: &[Entry<W>],
    values: &mut Values<V>,
) -> Option<usize> {
    let field = |at: usize| word(tables.folds, payload(action) + at);
    let count = field(detour::ENTRIES) as usize;
    let fits =
        |(entry, at): (&Entry<W>, usize)| (entry.below, entry.symbol) == (field(at), field(at + 1));
    let last = entries[entries.len().checked_sub(count)?..].iter();
    if !last.zip((detour::PATH..).step_by(2)).all(fits) {
        return None;
    }
    for _ in 0..if LIVE { field(detour::VALUES) } else { 0 } {
        *values.pop() = V::vacant();
    }
    Some(count)
}

/// What a fold moves.
struct Extent {
    entries: usize,
    values: usize,
    opens: bool,
}

/// A fold under way.
struct Folder<'a, V, F, const W: usize> {
    tables: &'a Tables<'a>,
    /// The arm's entries. The first has its mask.
    entries: &'a mut [Entry<W>],
    next: usize,
    /// Where the frame is on the value stack, and where the next value is.
    frame: usize,
    value: usize,
    values: &'a mut Values<V>,
    fill: F,
}

impl<V, F: Fn(Call<'_, W>, &mut Values<V>), const W: usize> Folder<'_, V, F, W> {
    fn run(&mut self, mut at: usize) -> Result<(), Mismatch> {
        loop {
            let next = word(self.tables.folds, at);
            at += 1;
            let argument = next >> step::ARGUMENT;
            match next & step::KIND {
                step::STOP => return Ok(()),
                step::PASS => self.next += 1,
                kind @ (step::STORE_SPAN | step::STORE_VALUE) => {
                    self.call(argument);
                    self.next += 1;
                    self.value += usize::from(kind == step::STORE_VALUE);
                }
                step::COLLECT => self.call(argument),
                kind => update(
                    &mut self.entries[0].seen,
                    kind,
                    argument as usize,
                    self.tables.masks,
                )?,
            }
        }
    }

    #[inline(never)]
    fn call(&mut self, routine: u32) {
        let span = self
            .entries
            .get(self.next)
            .map_or(0..0, |entry| entry.start..entry.end);
        let call = Call {
            frame: self.frame,
            value: self.value,
            handle: self.entries,
            ..Call::new(routine, span)
        };
        (self.fill)(call, self.values);
    }
}

/// Does a step that concerns only the mask.
#[inline(always)]
fn update<const W: usize>(
    seen: &mut [u64; W],
    kind: u32,
    argument: usize,
    masks: &[u8],
) -> Result<(), Mismatch> {
    if let step::MARK | step::SET = kind {
        let (flags, bit) = (&mut seen[argument / 64], 1 << (argument % 64));
        if kind == step::MARK && *flags & bit != 0 {
            return Err(Mismatch);
        }
        *flags |= bit;
        return Ok(());
    }
    let mask = &masks.as_chunks::<8>().0[argument * W..][..W];
    for (flags, bytes) in seen.iter_mut().zip(mask) {
        let mask = u64::from_le_bytes(*bytes);
        match kind {
            step::CLEAR => *flags &= !mask,
            _ if *flags & mask != mask => return Err(Mismatch),
            _ => {}
        }
    }
    Ok(())
}

/// Follows `item` back from the top of the stack to its arm's start or frame. Each entry on the
/// way gets its steps in place of its symbol, which nothing needs any more.
#[inline(never)]
fn walk_back<const W: usize>(
    tables: &Tables<'_>,
    entries: &mut [Entry<W>],
    mut item: u32,
    lookahead: u32,
) -> Extent {
    let records = tables.backs.as_chunks::<{ back::SIZE * 4 }>().0;
    let key_of = |record: &[u8; back::SIZE * 4]| {
        [back::ITEM, back::BELOW, back::SYMBOL].map(|field| word(record, field))
    };
    let (mut at, mut values) = (entries.len(), 0);
    while item != back::AT_START && item != back::AT_FRAME {
        at -= 1;
        let key = [item, entries[at].below, entries[at].symbol];
        let first = records.partition_point(|record| key_of(record) < key);
        let fitting = records[first..]
            .iter()
            .take_while(|record| key_of(record) == key);
        // Under LALR the lookahead may fit none. The parse then fails on it, whichever is taken.
        let chosen = fitting
            .into_iter()
            .find(|record| word(*record, back::LOOKAHEAD) == lookahead);
        let record = chosen.unwrap_or(&records[first]);
        entries[at].symbol = word(record, back::STEPS);
        values += word(record, back::VALUES) as usize;
        item = word(record, back::SOURCE);
    }
    Extent {
        entries: entries.len() - at,
        values,
        opens: item == back::AT_START,
    }
}
