//! The LR loop.
//!
//! It only finds *that* a parse fails, and it may read a few tokens past the first wrong one:
//! a duplicate shows when its element ends. What went wrong is worked out afterwards.
//!
//! The symbol at hand stays in variables until a move needs it on the stack, which most do not.
//! All of it is inlined into the generated function, where the tables' sizes are constants.

use core::hint::black_box;
use core::ops::Range;

use crate::call::{Call, Entry};
use crate::fold::{self, Mismatch};
use crate::layout::{NONE, detour, move_word, reduction, row, short};
use crate::lexer::over_blank;
use crate::seldom;
use crate::source::{Lexeme, Source};
use crate::stack::{Stack, first_start};
use crate::tables::{Tables, payload, word};
use crate::values::{Slot, Values};

/// In place of a column: no token has been read ahead.
const UNREAD: usize = 0;

/// A token that has been read but not taken.
#[derive(Clone, Copy)]
struct Held {
    column: usize,
    start: usize,
    end: usize,
}

impl Held {
    const NOTHING: Held = Held {
        column: UNREAD,
        start: 0,
        end: 0,
    };
}

/// Why and where the driver stopped early.
pub(crate) struct Halt<E> {
    pub(crate) cause: Cause<E>,
    /// The end of the last shifted token.
    pub(crate) consumed: usize,
    /// The token that was read and not shifted, if any.
    pub(crate) lookahead: Option<Lexeme>,
}

pub(crate) enum Cause<E> {
    /// A token without an action, a mask that does not fit, or a source that said to stop.
    Syntax,
    /// The symbol at this span nests too deep.
    TooDeep(Range<usize>),
    /// The action of the arm at this span failed.
    Action(E, Range<usize>),
}

impl<E> From<Mismatch> for Cause<E> {
    #[inline(always)]
    fn from(_: Mismatch) -> Cause<E> {
        Cause::Syntax
    }
}

/// Parses from the entry rule with number `entry`. Its value, if any, is left in `values`.
///
/// `reduce` runs the routines that end an arm, and `fill` those that work on a frame. Without
/// `LIVE` the driver only recognises: it calls neither, and leaves `values` alone.
#[inline(always)]
pub(crate) fn drive<V: Slot, E, const W: usize, const LIVE: bool>(
    tables: &Tables<'_>,
    entry: usize,
    source: &mut impl Source<V>,
    values: &mut Values<V>,
    mut reduce: impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_, W>, &mut Values<V>) + Copy,
) -> Result<(), Halt<E>> {
    // Knowing these records, the optimiser would turn each test of a field into a longer bit trick.
    let (reductions, shorts) = black_box((tables.reductions, tables.shorts));
    // Few tokens are held, so this is best left in memory, and the registers to the rest.
    let mut held = Held::NOTHING;
    let mut driver: Driver<'_, V, W, LIVE> = Driver {
        tables,
        records: Tables {
            reductions,
            shorts,
            ..*tables
        },
        values,
        stack: Stack::new(),
        held: black_box(&mut held),
        state: word(tables.starts, entry) as usize,
        symbol: 0,
        start: 0,
        consumed: 0,
    };
    let Err(cause) = driver.run(source, &mut reduce, fill) else {
        return Ok(());
    };
    let Held { column, start, end } = *driver.held;
    Err(Halt {
        cause,
        consumed: driver.consumed,
        lookahead: (column != UNREAD).then(|| lexeme(column, start, end)),
    })
}

struct Driver<'a, V, const W: usize, const LIVE: bool> {
    tables: &'a Tables<'a>,
    /// The same tables, for their records.
    records: Tables<'a>,
    values: &'a mut Values<V>,
    stack: Stack<W>,
    held: &'a mut Held,
    state: usize,
    /// The symbol at hand: its column, and its span up to `consumed`.
    symbol: usize,
    start: usize,
    /// The end of the last token that was taken.
    consumed: usize,
}

impl<V: Slot, const W: usize, const LIVE: bool> Driver<'_, V, W, LIVE> {
    #[inline(always)]
    fn run<E>(
        &mut self,
        source: &mut impl Source<V>,
        reduce: &mut impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_, W>, &mut Values<V>) + Copy,
    ) -> Result<(), Cause<E>> {
        'token: loop {
            let mut action = self.next_action(source)?;
            // One move after another, until a state needs a token.
            let then = loop {
                // Tested apart, since a branch is predicted better than a jump through a table.
                let mut then = action;
                if action & (move_word::KIND & !move_word::TAKES) != move_word::REDUCE {
                    then = match action & move_word::KIND {
                        move_word::SHIFT => {
                            self.push();
                            action
                        }
                        move_word::ADVANCE => action,
                        move_word::OPEN | move_word::STORE | move_word::SHORT => {
                            self.short_fold(action, fill)?
                        }
                        move_word::SHIFT_FOLD | move_word::FOLD => self.long_fold(action, fill)?,
                        move_word::SHIFT_BACK => self.shift_back(action),
                        move_word::ACCEPT => return Ok(()),
                        _ => return Err(Cause::Syntax),
                    };
                    if then & move_word::TAKES != 0 {
                        break then;
                    }
                }
                match self.reduce(then, reduce)? {
                    NONE => continue 'token,
                    rule => {
                        self.symbol = self.tables.width() + rule as usize;
                        action = self.tables.goto_word(self.state, rule);
                    }
                }
            };
            self.state = payload(then);
            if action & move_word::NESTS != 0 {
                self.stack.depth += 1;
                if self.stack.depth > self.tables.max_depth {
                    return Err(Cause::TooDeep(self.start..self.consumed));
                }
            }
        }
    }

    /// Reads up to the first token that needs more than a push. Takes it in hand or holds it.
    #[inline(always)]
    fn next_action(&mut self, source: &mut impl Source<V>) -> Result<u32, Mismatch> {
        if self.held.column != UNREAD {
            let action = word(self.tables.action, self.state + self.held.column);
            if action & move_word::TAKES != 0 {
                let token = *self.held;
                self.held.column = UNREAD;
                return self.take(source, token).map(|()| action);
            }
            if action & move_word::KIND != move_word::ERROR {
                self.start = self.consumed;
                return Ok(action);
            }
            // It was read among the candidates of an earlier state, which may have had more.
            self.held.column = UNREAD;
        }
        loop {
            let (action, token) = self.read(source);
            if action & move_word::TAKES == 0 {
                (*self.held, self.start) = (token, self.consumed);
                return Ok(action);
            }
            self.take(source, token)?;
            if action & (move_word::KIND | move_word::NESTS) == move_word::SHIFT {
                self.push();
            } else if action & move_word::KIND != move_word::ADVANCE {
                return Ok(action);
            }
            self.state = payload(action);
        }
    }

    /// The next token, and the action on it. Tokens of one byte that only lead to another state
    /// are taken on the way.
    #[inline(always)]
    fn read(&mut self, source: &mut impl Source<V>) -> (u32, Held) {
        let mut start = self.consumed;
        if let Some(text) = source.text() {
            while let Some(&byte) = text.get(start) {
                let (column, end) = (self.tables.column(byte), start + 1);
                if self.tables.blank_everywhere != 0 && column == row::BLANK {
                    start = over_blank(text, start);
                    continue;
                }
                let action = word(self.tables.action, self.state + column);
                if action & move_word::DIRECT == 0 {
                    break;
                }
                if action & move_word::KIND == move_word::ADVANCE {
                    (self.state, self.consumed, start) = (payload(action), end, end);
                } else if self.tables.blank_everywhere == 0 && column == row::BLANK {
                    start = over_blank(text, start);
                } else {
                    return (action, Held { column, start, end });
                }
            }
        }
        let mode = word(self.tables.action, self.state + row::MODE) as usize;
        let Lexeme { token, start, end } = source.peek(mode, self.consumed, start);
        let column = row::TOKENS + token;
        (
            word(self.tables.action, self.state + column),
            Held { column, start, end },
        )
    }

    #[inline(always)]
    fn take(&mut self, source: &mut impl Source<V>, token: Held) -> Result<(), Mismatch> {
        (self.symbol, self.start, self.consumed) = (token.column, token.start, token.end);
        let goes_on = source.shift(lexeme(token.column, token.start, token.end), self.values);
        if goes_on { Ok(()) } else { Err(Mismatch) }
    }

    #[inline(always)]
    fn push(&mut self) -> &mut Entry<W> {
        self.stack
            .push(self.state, self.symbol, self.start, self.consumed)
    }

    /// Does a short fold, and returns the word that says what comes next.
    #[inline(always)]
    fn short_fold(
        &mut self,
        action: u32,
        fill: impl Fn(Call<'_, W>, &mut Values<V>),
    ) -> Result<u32, Mismatch> {
        let record = self.records.short(action);
        let mut call = Call::new(word(record, short::ROUTINE), self.start..self.consumed);
        match action & move_word::KIND {
            move_word::STORE => fold::mark(record, &mut self.stack.top().seen)?,
            move_word::SHORT => fold::short(self.tables, record, &mut self.stack, &mut call)?,
            _ => {
                let seen = &mut self.push().seen;
                *seen = [0; W];
                fold::mark(record, seen)?;
            }
        }
        if LIVE {
            let taken = word(record, short::VALUES) as usize;
            call.value = self.values.len().wrapping_sub(1);
            call.frame = call.value.wrapping_sub(taken);
            self.values.release(self.values.len() - taken);
            fill(call, self.values);
        }
        Ok(word(record, short::THEN))
    }

    /// Does any other fold, and returns the word that says what comes next.
    #[inline(always)]
    fn long_fold(
        &mut self,
        action: u32,
        fill: impl Fn(Call<'_, W>, &mut Values<V>),
    ) -> Result<u32, Mismatch> {
        seldom();
        if action & move_word::TAKES != 0 || fold::is_of_nothing(self.tables, action) {
            self.push();
        }
        let place = fold::Place {
            consumed: self.consumed,
            column: self.held.column,
        };
        let entries = self.stack.entries();
        let (then, freed) =
            fold::long::<V, W, LIVE>(self.tables, action, place, entries, self.values, fill)?;
        self.stack.pop(freed);
        Ok(then)
    }

    /// Pops a detour or else pushes the symbol, and returns the word of the next state.
    #[inline(always)]
    fn shift_back(&mut self, action: u32) -> u32 {
        seldom();
        match fold::drop_detour::<V, W, LIVE>(
            self.tables,
            action,
            self.stack.entries(),
            self.values,
        ) {
            Some(0) => {}
            Some(count) => _ = self.stack.pop_handle(count, &mut self.state),
            None => _ = self.push(),
        }
        word(self.tables.folds, payload(action) + detour::THEN)
    }

    /// Ends an arm. Returns its rule, now at hand, or `NONE` if that has stayed on the stack.
    #[inline(always)]
    fn reduce<E>(
        &mut self,
        action: u32,
        routines: &mut impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
    ) -> Result<u32, Cause<E>> {
        let record = self.records.reduction(action);
        let mut call = Call::new(word(record, reduction::ROUTINE), self.start..self.consumed);
        let length = word(record, reduction::LENGTH) as usize;
        let rule = word(record, reduction::RULE);
        if length != 0 {
            call.handle = match rule {
                NONE => self.stack.pop_all_but_first(length, &mut self.state),
                _ => self.stack.pop_handle(length, &mut self.state),
            };
            let first = &call.handle[0];
            self.start = match first.start != first.end {
                true => first.start,
                false => first_start(call.handle, self.start),
            };
            call.start = self.start;
        }
        if LIVE && let Err(error) = routines(call, self.values) {
            return Err(Cause::Action(error, self.start..self.consumed));
        }
        if rule == NONE {
            let first = self.stack.top();
            (first.start, first.end) = (self.start, self.consumed);
        }
        Ok(rule)
    }
}

#[inline(always)]
fn lexeme(column: usize, start: usize, end: usize) -> Lexeme {
    let token = column - row::TOKENS;
    Lexeme { token, start, end }
}
