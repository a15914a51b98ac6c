//! The LR loop.
//!
//! It only finds *that* a parse fails, and it may read a few tokens past the first wrong one:
//! a duplicate shows when its element ends. What went wrong is worked out afterwards.
//!
//! The symbol at hand stays in variables until a move needs it on the stack, which most do not.
//! All of it is inlined into the generated function, where the tables' sizes are constants.

use core::ops::Range;

use crate::call::Call;
use crate::fold::{self, Mismatch};
use crate::layout::{NONE, move_word, reduction, row, short};
use crate::lexer::over_blank;
use crate::source::{Lexeme, Source};
use crate::stack::{Stack, first_start};
use crate::tables::{Tables, payload, word};
use crate::values::{Slot, Values};

/// In place of a column: no token has been read ahead.
const UNREAD: usize = 0;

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
    let mut state = word(tables.starts, entry) as usize;
    let mut stack: Stack<W> = Stack::new();
    let mut consumed: usize = 0;
    // The lookahead: its column in the action table, and its span.
    let (mut column, mut ahead): (usize, Range<usize>) = (UNREAD, 0..0);

    let cause = 'parse: loop {
        let mut action: u32;
        'read: {
            let (mut blanks, mut at) = (consumed, consumed);
            if column != UNREAD {
                action = word(tables.action, state + column);
                if action & move_word::KIND != move_word::ERROR {
                    break 'read;
                }
                // It was read among the candidates of an earlier state, which may have had more.
                (blanks, at) = (ahead.start, ahead.start);
            } else if let Some(text) = source.text() {
                while let Some(&byte) = text.get(at) {
                    column = tables.column(byte);
                    action = word(tables.action, state + column);
                    if action & move_word::DIRECT == 0 {
                        break;
                    }
                    match action & move_word::KIND {
                        move_word::ADVANCE => {
                            (state, consumed, at) = (payload(action), at + 1, at + 1)
                        }
                        move_word::BLANK => at = over_blank(text, at),
                        _ => {
                            ahead = at..at + 1;
                            break 'read;
                        }
                    }
                }
                blanks = consumed;
            }
            let mode = word(tables.action, state + row::MODE) as usize;
            let lexeme = source.peek(mode, blanks, at);
            (column, ahead) = (row::TOKENS + lexeme.token, lexeme.start..lexeme.end);
            action = word(tables.action, state + column);
        }

        // The symbol at hand. It ends at `consumed`.
        let (mut symbol, mut start) = (column, consumed);
        if action & move_word::TAKES != 0 {
            (start, consumed, column) = (ahead.start, ahead.end, UNREAD);
            if !source.shift(lexeme(symbol, &ahead), values) {
                break Cause::Syntax;
            }
        }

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
                kind @ (move_word::OPEN | move_word::STORE) => {
                    let record = tables.short(action);
                    let mut call = Call::new(word(record, short::ROUTINE), start..consumed);
                    if kind == move_word::OPEN {
                        stack.push(state, symbol, start, consumed).seen = [0; W];
                    }
                    let valued = fold::short(tables, record, &mut stack, &mut call);
                    let Ok(valued) = valued else {
                        break 'parse Cause::Syntax;
                    };
                    if LIVE && call.routine != NONE as usize {
                        call.value = values.len().wrapping_sub(1);
                        call.frame = call.value.wrapping_sub(valued);
                        fill(call, values);
                        values.release(values.len() - valued);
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
                    let place = fold::Place { consumed, column };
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
                move_word::ACCEPT => return Ok(()),
                _ => break 'parse Cause::Syntax,
            };

            let record = tables.reduction(then);
            let mut call = Call::new(word(record, reduction::ROUTINE), start..consumed);
            let length = word(record, reduction::LENGTH) as usize;
            if length != 0 {
                call.handle = stack.pop_handle(length);
                let first = &call.handle[0];
                state = first.below as usize;
                start = if first.start != first.end {
                    first.start
                } else {
                    first_start(call.handle, start)
                };
                call.start = start;
            }
            if LIVE
                && call.routine != NONE as usize
                && let Err(error) = reduce(call, values)
            {
                break 'parse Cause::Action(error, start..consumed);
            }
            let rule = word(record, reduction::RULE);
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
        lookahead: (column != UNREAD).then(|| lexeme(column, &ahead)),
    })
}

#[inline(always)]
fn lexeme(column: usize, span: &Range<usize>) -> Lexeme {
    Lexeme {
        token: column - row::TOKENS,
        start: span.start,
        end: span.end,
    }
}
