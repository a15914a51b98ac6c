//! The LR loop.
//!
//! It only finds *that* a parse fails, and it may read a few tokens past the first wrong one:
//! a duplicate shows when its element ends. What went wrong is worked out afterwards.

use core::ops::Range;

use crate::call::Call;
use crate::fold::{Folder, Mismatch};
use crate::layout::{NONE, move_word, reduction, row};
use crate::source::{Lexeme, Source};
use crate::stack::Stack;
use crate::tables::{Tables, payload, word};
use crate::values::{Slot, Values};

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
/// Without `LIVE` it only recognises: it neither calls `actions` nor touches `values`.
#[inline(always)]
pub(crate) fn drive<V: Slot, E, const W: usize, const LIVE: bool>(
    tables: &Tables<'_>,
    entry: usize,
    source: &mut impl Source<V>,
    values: &mut Values<V>,
    actions: &mut impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
) -> Result<(), Halt<E>> {
    let mut state = word(tables.starts, entry) as usize;
    let mut stack: Stack<W> = Stack::new(state);
    let mut consumed: usize = 0;
    let mut lookahead: Option<Lexeme> = None;

    let cause = 'parse: loop {
        let mode = word(tables.action, state + row::MODE) as usize;
        let ahead = match lookahead {
            Some(ahead) => ahead,
            None => *lookahead.insert(source.peek(mode, consumed)),
        };
        let mut action = word(tables.action, state + row::TOKENS + ahead.token);
        let (mut symbol, mut start) = (ahead.token as u32, ahead.start);
        match action & move_word::KIND {
            move_word::ERROR => {
                let again = source.peek(mode, ahead.start);
                if again.token == ahead.token {
                    break Cause::Syntax;
                }
                lookahead = Some(again);
                continue;
            }
            move_word::ACCEPT => return Ok(()),
            move_word::REDUCE | move_word::FOLD => {}
            _ => {
                (consumed, lookahead) = (ahead.end, None);
                if !source.shift(ahead, values) {
                    break Cause::Syntax;
                }
            }
        }

        // One move after another, until a state needs a token.
        state = loop {
            let kind = action & move_word::KIND;
            if kind < move_word::REDUCE {
                if kind != move_word::ADVANCE {
                    stack.push(symbol, start, consumed);
                }
                if action & move_word::NESTS != 0 && stack.nest() > tables.max_depth {
                    break 'parse Cause::TooDeep(start..consumed);
                }
            }
            let record = match kind {
                move_word::SHIFT | move_word::ADVANCE => break payload(action),
                move_word::SHIFT_REDUCE | move_word::REDUCE => payload(action),
                _ => {
                    let folder: Folder<'_, V, _, W, LIVE> = Folder {
                        tables,
                        stack: &mut stack,
                        values,
                        actions,
                    };
                    match folder.fold(payload(action), consumed, ahead.token) {
                        Ok(then) if then & move_word::KIND == move_word::SHIFT => {
                            break payload(then);
                        }
                        Ok(then) => payload(then),
                        Err(Mismatch) => break 'parse Cause::Syntax,
                    }
                }
            };

            let field = |at: usize| word(tables.reductions, record + at);
            let length = field(reduction::LENGTH) as usize;
            let handle = stack.handle(length);
            start = match field(reduction::MAY_START_EMPTY) {
                0 => handle[0].start,
                _ => crate::stack::first_start(handle, consumed),
            };
            let routine = field(reduction::ROUTINE);
            if LIVE && routine != NONE {
                let call = Call {
                    routine: routine as usize,
                    frame: 0,
                    value: 0,
                    start,
                    end: consumed,
                    handle,
                };
                if let Err(error) = actions(call, values) {
                    break 'parse Cause::Action(error, start..consumed);
                }
            }
            let rule = field(reduction::RULE);
            symbol = tables.tokens as u32 + rule;
            action = tables.goto_word(stack.pop(length), rule);
        };
        stack.set_state(state);
    };
    Err(Halt {
        cause,
        consumed,
        lookahead,
    })
}
