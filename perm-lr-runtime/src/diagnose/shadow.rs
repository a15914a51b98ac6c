//! The driver's moves without its values, one token at a time, so that a log can be taken in parts.

use alloc::vec::Vec;

use crate::call::{Call, Entry};
use crate::fold;
use crate::layout::{NONE, detour, move_word, reduction, row, short};
use crate::stack::Stack;
use crate::tables::{Tables, payload, word};
use crate::values::Values;

/// The most reductions before one token, and how many more for each stack entry. Precedence can
/// make them endless for a token that the driver read as another at first.
const REDUCTIONS: (usize, usize) = (1 << 16, 64);

/// The fewest tokens in a rule that are worth a leap.
const LEAP: usize = 16;
/// The start of a symbol whose first part is empty. The tracker could not tell where to leap from.
const VAGUE: usize = usize::MAX - 1;
/// The end of every entry. Being no start, it keeps folds from moving a frame's start.
const OPEN_END: usize = usize::MAX;

/// A finished rule, with the numbers of its first token and of the one after its last.
pub(crate) struct Finished {
    pub(super) symbol: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// Where the driver was at some earlier token.
pub(super) struct Shadow<const W: usize> {
    pub(super) state: usize,
    stack: Stack<W>,
    /// Whether the last move left a finished rule on top, as an entry of its own.
    pub(super) after_rule: bool,
    /// The lowest entry that was popped or changed, times two, plus one unless its arm ended.
    pub(super) disturbed: usize,
    /// The number of the next token.
    pub(super) position: usize,
    /// The first token that a finished rule may start with.
    pub(super) horizon: usize,
    /// The long rules that lie in no other, in order.
    pub(super) finished: Vec<Finished>,
}

impl<const W: usize> Shadow<W> {
    pub(super) fn new(tables: &Tables<'_>, entry: usize) -> Shadow<W> {
        let mut shadow = Shadow {
            state: word(tables.starts, entry) as usize,
            stack: Stack::new(),
            after_rule: false,
            disturbed: usize::MAX,
            position: 0,
            horizon: 0,
            finished: Vec::new(),
        };
        // So that there always is a top.
        shadow.push(0, VAGUE);
        shadow
    }

    /// The top entry, with its index.
    #[inline(always)]
    pub(super) fn top(&mut self) -> (usize, &Entry<W>) {
        (self.height() - 1, self.stack.top())
    }

    /// Makes the reductions that `token` calls for. Returns the move that takes it, if one does.
    #[inline(always)]
    pub(super) fn approach(&mut self, tables: &Tables<'_>, token: usize) -> Option<u32> {
        let column = row::TOKENS + token;
        for _ in 0..REDUCTIONS.0 + REDUCTIONS.1 * self.height() {
            let action = word(tables.action, self.state + column);
            if action & move_word::TAKES != 0 {
                return Some(action);
            }
            self.run(tables, action, (column, VAGUE), column)?;
        }
        None
    }

    /// Takes `token` by the move that [`Shadow::approach`] gave.
    #[inline(always)]
    pub(super) fn take(&mut self, tables: &Tables<'_>, action: u32, token: usize) -> Option<()> {
        self.position += 1;
        self.run(tables, action, (row::TOKENS + token, self.position - 1), 0)
    }

    /// One move after another, until a state needs a token. `column` is the lookahead's, or 0.
    #[inline(always)]
    fn run(
        &mut self,
        tables: &Tables<'_>,
        mut action: u32,
        (mut symbol, mut start): (usize, usize),
        column: usize,
    ) -> Option<()> {
        loop {
            let kind = action & move_word::KIND;
            self.after_rule = kind == move_word::SHIFT && symbol >= tables.width();
            let then = match kind {
                move_word::SHIFT => {
                    self.push(symbol, start);
                    action
                }
                move_word::ADVANCE => {
                    self.change_top();
                    action
                }
                move_word::SHIFT_REDUCE | move_word::REDUCE => {
                    action & !move_word::KIND | move_word::REDUCE
                }
                move_word::OPEN | move_word::STORE | move_word::SHORT => {
                    let record = tables.short(action);
                    if kind == move_word::OPEN {
                        self.push(symbol, start);
                    }
                    if kind == move_word::SHORT {
                        let call = &mut Call::new(NONE, 0..0);
                        fold::short(tables, record, &mut self.stack, call).ok()?;
                    } else {
                        fold::mark(record, &mut self.stack.top().seen).ok()?;
                    }
                    self.change_top();
                    word(record, short::THEN)
                }
                move_word::SHIFT_FOLD | move_word::FOLD | move_word::SHIFT_BACK => {
                    self.fold(tables, action, (symbol, start), column)?
                }
                _ => return None,
            };
            if then & move_word::TAKES != 0 {
                self.state = payload(then);
                return Some(());
            }

            let record = tables.reduction(then);
            let length = word(record, reduction::LENGTH) as usize;
            let rule = word(record, reduction::RULE);
            if length != 0 {
                self.disturbed = self.disturbed.min((self.height() - length) * 2);
                let handle = match rule {
                    NONE => self.stack.pop_all_but_first(length, &mut self.state),
                    _ => self.stack.pop_handle(length, &mut self.state),
                };
                start = handle[0].start;
            }
            if rule == NONE {
                self.after_rule = true;
                return Some(());
            }
            if (self.horizon..VAGUE).contains(&start) && self.position >= start + LEAP {
                self.finish(tables.tokens + rule as usize, start);
            }
            symbol = tables.width() + rule as usize;
            action = tables.goto_word(self.state, rule);
        }
    }

    fn finish(&mut self, symbol: usize, start: usize) {
        while self.finished.pop_if(|inner| inner.start >= start).is_some() {}
        let end = self.position;
        self.finished.push(Finished { symbol, start, end });
    }

    /// Does a long fold or drops a detour, and returns the word that says what comes next.
    #[inline(never)]
    fn fold(
        &mut self,
        tables: &Tables<'_>,
        action: u32,
        (symbol, start): (usize, usize),
        column: usize,
    ) -> Option<u32> {
        let (kind, values) = (action & move_word::KIND, &mut Values::<()>::new());
        if kind == move_word::SHIFT_BACK {
            match fold::drop_detour::<(), W, false>(tables, action, self.stack.entries(), values) {
                Some(0) => {}
                Some(count) => _ = self.stack.pop(count),
                None => self.push(symbol, start),
            }
            self.change_top();
            return Some(word(tables.folds, payload(action) + detour::THEN));
        }
        if kind == move_word::SHIFT_FOLD || fold::is_of_nothing(tables, action) {
            self.push(symbol, start);
        }
        let (consumed, entries) = (OPEN_END, self.stack.entries());
        let place = fold::Place { consumed, column };
        let (then, freed) =
            fold::long::<(), W, false>(tables, action, place, entries, values, |_, _| {}).ok()?;
        self.stack.pop(freed);
        self.change_top();
        Some(then)
    }

    #[inline(always)]
    fn height(&mut self) -> usize {
        self.stack.entries().len()
    }

    #[inline(always)]
    fn push(&mut self, symbol: usize, start: usize) {
        self.stack.push(self.state, symbol, start, OPEN_END).seen = [0; W];
    }

    #[inline(always)]
    fn change_top(&mut self) {
        self.disturbed = self.disturbed.min(self.height() * 2 - 1);
    }
}
