//! The LR loop.
//!
//! It only finds *that* a parse fails, and it may read a few tokens past the first wrong one:
//! a duplicate shows when its element ends. What went wrong is worked out afterwards.
//!
//! The symbol at hand stays in variables until a move needs it on the stack, which most do not.
//! All of it is inlined into the generated function, where the tables' sizes are constants.

use core::hint::black_box;
use core::ops::Range;

use crate::call::Call;
use crate::fold::{self, Mismatch};
use crate::layout::{NONE, detour, move_word, reduction, row, short};
use crate::lexer::over_blank;
use crate::source::{Lexeme, Source};
use crate::stack::{Stack, first_start};
use crate::tables::{Tables, payload, word};
use crate::values::{Slot, Values};

/// In place of a column: no token has been read ahead.
const UNREAD: usize = 0;

/// A token that has been read, and looked at for a reduction, but not taken.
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
    let records = Tables {
        reductions,
        shorts,
        ..*tables
    };
    let mut state = word(tables.starts, entry) as usize;
    let mut stack: Stack<W> = Stack::new();
    let mut consumed: usize = 0;
    // Few tokens are held, so this is best left in memory, and the registers to the rest.
    let mut held = Held::NOTHING;
    let held: &mut Held = black_box(&mut held);

    let cause = 'parse: loop {
        // The next action, and the symbol at hand, which ends at `consumed`.
        let (mut action, mut symbol, mut start): (u32, usize, usize) = 'read: {
            if held.column != UNREAD {
                let (column, action) = (held.column, word(tables.action, state + held.column));
                if action & move_word::TAKES != 0 {
                    (consumed, held.column) = (held.end, UNREAD);
                    if !source.shift(lexeme(column, held.start, consumed), values) {
                        break 'parse Cause::Syntax;
                    }
                    break 'read (action, column, held.start);
                }
                if action & move_word::KIND != move_word::ERROR {
                    break 'read (action, column, consumed);
                }
                // It was read among the candidates of an earlier state, which may have had more.
                held.column = UNREAD;
            }
            loop {
                let (action, column, start, end) = read(tables, source, &mut state, &mut consumed);
                if action & move_word::TAKES == 0 {
                    *held = Held { column, start, end };
                    break 'read (action, column, consumed);
                }
                consumed = end;
                if !source.shift(lexeme(column, start, end), values) {
                    break 'parse Cause::Syntax;
                }
                // The two commonest moves need no more than this.
                if action & (move_word::KIND | move_word::NESTS) == move_word::SHIFT {
                    stack.push(state, column, start, end);
                } else if action & move_word::KIND != move_word::ADVANCE {
                    break 'read (action, column, start);
                }
                state = payload(action);
            }
        };

        // One move after another, until a state needs a token.
        let nests = loop {
            let then = match action & move_word::KIND {
                move_word::SHIFT => {
                    stack.push(state, symbol, start, consumed);
                    state = payload(action);
                    break action;
                }
                move_word::ADVANCE => {
                    state = payload(action);
                    continue 'parse;
                }
                move_word::SHIFT_REDUCE | move_word::REDUCE => action,
                kind @ (move_word::OPEN | move_word::STORE | move_word::SHORT) => {
                    let record = records.short(action);
                    let mut call = Call::new(word(record, short::ROUTINE), start..consumed);
                    let fits = match kind {
                        move_word::STORE => fold::mark(record, &mut stack.top().seen),
                        move_word::SHORT => fold::short(tables, record, &mut stack, &mut call),
                        _ => {
                            let seen = &mut stack.push(state, symbol, start, consumed).seen;
                            *seen = [0; W];
                            fold::mark(record, seen)
                        }
                    };
                    if fits.is_err() {
                        break 'parse Cause::Syntax;
                    }
                    if LIVE {
                        let taken = word(record, short::VALUES) as usize;
                        call.value = values.len().wrapping_sub(1);
                        call.frame = call.value.wrapping_sub(taken);
                        values.release(values.len() - taken);
                        fill(call, values);
                    }
                    let then = word(record, short::THEN);
                    if then & move_word::TAKES != 0 {
                        state = payload(then);
                        break action;
                    }
                    then
                }
                kind @ (move_word::SHIFT_FOLD | move_word::FOLD) => {
                    if kind == move_word::SHIFT_FOLD || fold::is_of_nothing(tables, action) {
                        stack.push(state, symbol, start, consumed);
                    }
                    let place = fold::Place {
                        consumed,
                        column: held.column,
                    };
                    let folded = fold::long::<V, W, LIVE>(
                        tables,
                        action,
                        place,
                        stack.entries(),
                        values,
                        fill,
                    );
                    let (then, freed) = match folded {
                        Ok(folded) => folded,
                        Err(Mismatch) => break 'parse Cause::Syntax,
                    };
                    stack.pop(freed);
                    if then & move_word::TAKES != 0 {
                        state = payload(then);
                        break action;
                    }
                    then
                }
                move_word::SHIFT_BACK => {
                    match fold::drop_detour::<V, W, LIVE>(tables, action, stack.entries(), values) {
                        Some(0) => {}
                        Some(count) => _ = stack.pop_handle(count, &mut state),
                        None => _ = stack.push(state, symbol, start, consumed),
                    }
                    state = payload(word(tables.folds, payload(action) + detour::THEN));
                    continue 'parse;
                }
                move_word::ACCEPT => return Ok(()),
                _ => break 'parse Cause::Syntax,
            };

            let record = records.reduction(then);
            let mut call = Call::new(word(record, reduction::ROUTINE), start..consumed);
            let (length, rule) = (
                word(record, reduction::LENGTH) as usize,
                word(record, reduction::RULE),
            );
            if length != 0 {
                let handle = if rule == NONE {
                    stack.pop_all_but_first(length, &mut state)
                } else {
                    stack.pop_handle(length, &mut state)
                };
                let first = &handle[0];
                start = if first.start != first.end {
                    first.start
                } else {
                    first_start(handle, start)
                };
                (call.start, call.handle) = (start, handle);
            }
            if LIVE && let Err(error) = reduce(call, values) {
                break 'parse Cause::Action(error, start..consumed);
            }
            if rule == NONE {
                let first = stack.top();
                (first.start, first.end) = (start, consumed);
                continue 'parse;
            }
            symbol = tables.width() + rule as usize;
            action = tables.goto_word(state, rule);
        };
        if nests & move_word::NESTS != 0 {
            stack.depth += 1;
            if stack.depth > tables.max_depth {
                break Cause::TooDeep(start..consumed);
            }
        }
    };
    Err(Halt {
        cause,
        consumed,
        lookahead: (held.column != UNREAD).then(|| lexeme(held.column, held.start, held.end)),
    })
}

/// The next token: the state's action on it, its column, its start and its end. Tokens of one byte
/// that only lead to another state are taken on the way.
#[inline(always)]
fn read<V>(
    tables: &Tables<'_>,
    source: &mut impl Source<V>,
    state: &mut usize,
    consumed: &mut usize,
) -> (u32, usize, usize, usize) {
    let mut at = *consumed;
    if let Some(text) = source.text() {
        while let Some(&byte) = text.get(at) {
            let column = tables.column(byte);
            let action = word(tables.action, *state + column);
            if action & move_word::DIRECT == 0 {
                break;
            }
            if action & move_word::KIND == move_word::ADVANCE {
                at += 1;
                (*state, *consumed) = (payload(action), at);
            } else if column == row::BLANK {
                at = over_blank(text, at);
            } else {
                return (action, column, at, at + 1);
            }
        }
    }
    let mode = word(tables.action, *state + row::MODE) as usize;
    let Lexeme { token, start, end } = source.peek(mode, *consumed, at);
    let column = row::TOKENS + token;
    (word(tables.action, *state + column), column, start, end)
}

#[inline(always)]
fn lexeme(column: usize, start: usize, end: usize) -> Lexeme {
    let token = column - row::TOKENS;
    Lexeme { token, start, end }
}
