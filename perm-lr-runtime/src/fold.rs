//! Moves the stack entries of a framed arm into its frame, and checks its phrases on the way.
//!
//! A fold comes as soon as the state leaves no doubt which arm is being read. Mostly that is at
//! every symbol, so the arm has one entry however long it gets. Where several arms were open, the
//! entries have piled up, and a walk back through their states tells which element each was.

use crate::call::{Call, Entry};
use crate::layout::{NONE, back, fold, step};
use crate::stack::{Stack, first_start};
use crate::tables::{Tables, word};
use crate::values::{Slot, Values, broken};

/// An element came twice, or a phrase ended without one.
pub(crate) struct Mismatch;

/// The parts of the driver that a fold works on.
pub(crate) struct Folder<'a, V, A, const W: usize, const LIVE: bool> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) stack: &'a mut Stack<W>,
    pub(crate) values: &'a mut Values<V>,
    pub(crate) actions: &'a mut A,
}

/// What a fold moves.
struct Extent {
    entries: usize,
    values: usize,
    opens: bool,
}

/// How far a fold has come.
struct Cursor {
    /// The arm's entry.
    base: usize,
    entry: usize,
    frame: usize,
    value: usize,
}

impl<V: Slot, E, A, const W: usize, const LIVE: bool> Folder<'_, V, A, W, LIVE>
where
    A: FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
{
    /// Does the fold at `record`, and returns the word that says what comes next.
    #[inline(always)]
    pub(crate) fn fold(
        mut self,
        record: usize,
        consumed: usize,
        lookahead: usize,
    ) -> Result<u32, Mismatch> {
        let folds = self.tables.folds;
        let field = |at: usize| word(folds, record + at);
        let (item, open) = (field(fold::ITEM), field(fold::OPEN));
        let extent = match item {
            NONE => Extent {
                entries: field(fold::ENTRIES) as usize,
                values: field(fold::VALUES) as usize,
                opens: open != NONE,
            },
            _ => walk_back(self.tables, self.stack.entries(), item, lookahead as u32),
        };
        if extent.opens && extent.entries == 0 {
            self.stack.push(0, consumed, consumed);
        }
        let height = self.stack.entries().len();
        let base =
            height - extent.entries.max(usize::from(extent.opens)) - usize::from(!extent.opens);
        let mut cursor = Cursor {
            base,
            entry: height - extent.entries,
            frame: 0,
            value: 0,
        };
        if extent.opens {
            self.stack.entries()[base].seen = [0; W];
            self.call(open, &cursor, 0, 0);
        }
        if LIVE {
            cursor.frame = self.values.len() - extent.values - 1;
            cursor.value = cursor.frame + 1;
            if extent.opens && extent.values > 0 {
                self.values.sink(cursor.frame);
            }
        }

        while item != NONE && cursor.entry < height {
            let steps = self.stack.entries()[cursor.entry].symbol;
            self.run(steps as usize, &mut cursor)?;
        }
        self.run(record + fold::STEPS, &mut cursor)?;

        if LIVE {
            self.values.release(cursor.frame + 1);
        }
        let entries = &mut self.stack.entries()[base..];
        let (start, depth) = (
            first_start(entries, consumed),
            entries[entries.len() - 1].depth,
        );
        (entries[0].start, entries[0].end, entries[0].depth) = (start, consumed, depth);
        self.stack.pop(height - 1 - base);
        Ok(field(fold::THEN))
    }

    #[inline(always)]
    fn run(&mut self, mut at: usize, cursor: &mut Cursor) -> Result<(), Mismatch> {
        loop {
            let next = word(self.tables.folds, at);
            at += 1;
            let argument = next >> step::ARGUMENT;
            let entries = self.stack.entries();
            match next & step::KIND {
                step::STOP => return Ok(()),
                step::PASS => cursor.entry += 1,
                kind @ (step::STORE_SPAN | step::STORE_VALUE) => {
                    let Entry { start, end, .. } = entries[cursor.entry];
                    self.call(argument, cursor, start, end);
                    cursor.entry += 1;
                    cursor.value += usize::from(kind == step::STORE_VALUE);
                }
                step::COLLECT => self.call(argument, cursor, 0, 0),
                kind => {
                    let seen = &mut entries[cursor.base].seen;
                    update(seen, kind, argument as usize, self.tables.masks)?;
                }
            }
        }
    }

    #[inline(always)]
    fn call(&mut self, routine: u32, cursor: &Cursor, start: usize, end: usize) {
        let call = Call {
            routine: routine as usize,
            frame: cursor.frame,
            value: cursor.value,
            start,
            end,
            handle: &self.stack.entries()[cursor.base..],
        };
        // Only a reduction runs the user's code, so only that can fail.
        if LIVE && (self.actions)(call, self.values).is_err() {
            broken();
        }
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
        let key = [item, entries[at - 1].state, entries[at].symbol];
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
