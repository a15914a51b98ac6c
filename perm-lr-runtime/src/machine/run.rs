//! The LR loop: the one place that says what each kind of move does.
//!
//! The symbol at hand stays in variables until a move needs it on the stack, which most do not.
//! All of it is inlined into the generated function, where the tables' sizes are constants.

use core::convert::Infallible;
use core::hint::black_box;
use core::mem;

use super::call::Call;
use super::frame::{self, Frame, Position};
use super::halt::Halt;
use super::readings::{Readings, View};
use super::semantics::Semantics;
use super::stack::{Journal, Known, Stack};
use super::values::{Slot, Values};
use crate::format::Pool;
use crate::format::Ref;
use crate::format::moves::{
    Action, Cycle, Entering, Move, Reduction, State, Store, Test, Transfer, Verify,
};
use crate::format::rows::{BLANK_COLUMN, FIRST_TOKEN, Tables};
use crate::format::unions::Probe;
use crate::lexer::over_blank;
use crate::source::{Lexeme, Source};
use crate::{at, at_mut, broken, seldom};

/// A token or a rule, by its column and its span. A column of 0 is no symbol.
#[derive(Clone, Copy, Default)]
pub(super) struct Symbol(pub(super) usize, pub(super) usize, pub(super) usize);

impl Symbol {
    #[inline(always)]
    pub(super) fn lexeme(self) -> Lexeme {
        let (token, start, end) = (self.0.wrapping_sub(FIRST_TOKEN), self.1, self.2);
        Lexeme { token, start, end }
    }
}

impl From<Lexeme> for Symbol {
    fn from(Lexeme { token, start, end }: Lexeme) -> Symbol {
        Symbol(FIRST_TOKEN + token, start, end)
    }
}

/// The parts of a machine that few moves touch. They stay in memory.
#[derive(Default)]
pub(super) struct Aside {
    /// The token that has been read but not taken.
    pub(super) held: Symbol,
    pub(super) journal: Journal,
    pub(super) readings: Readings,
    /// Whether the probe on the held token has been dealt with.
    pub(super) passes_probe: bool,
}

/// A machine while it runs. No call sees its address, so it can live in registers.
pub(super) struct Run<'a, S: ?Sized, M: Semantics<S>> {
    pub(super) tables: &'a Tables<'a>,
    /// The tables' pool, hidden from the optimiser: it would turn tests of fields into longer tricks.
    pub(super) pool: Pool<'a>,
    pub(super) source: &'a mut S,
    pub(super) semantics: &'a mut M,
    pub(super) values: &'a mut Values<M::Value>,
    pub(super) stack: Stack,
    pub(super) state: State,
    pub(super) max_depth: usize,
    /// The end of the last token that was taken, and so of the symbol at hand.
    pub(super) consumed: usize,
    pub(super) aside: &'a mut Aside,
}

/// A move with the column and the start of its symbol.
type Hand = (Move, usize, usize);

impl<S: Source + ?Sized, M: Semantics<S>> Run<'_, S, M> {
    /// Makes moves until there is a reason not to, from the goto on `rule` if there is one.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        mut rule: Option<(usize, usize)>,
    ) -> Result<Infallible, Halt<M::Error>> {
        loop {
            let hand = match rule.take() {
                Some((column, start)) => self.goto(column, start)?,
                None => self.next_move()?,
            };
            self.step(hand)?;
        }
    }

    /// Makes one move after another, until a state needs a token.
    #[inline(always)]
    fn step(&mut self, (mut next, mut column, mut start): Hand) -> Result<(), Halt<M::Error>> {
        let pool = self.pool;
        self.state = loop {
            // Tested in turn, since a branch is predicted better than a jump through a table.
            let reduction = if let Some(reduction) = next.reduction() {
                reduction
            } else {
                let then = match next.action() {
                    Action::Store(store) => self.store(pool.get(store), column, start),
                    Action::Shift(state) => break self.push(column, start, state),
                    Action::Advance(state) => break state,
                    // Hidden, or the optimiser would make one table of all the moves.
                    _ => self.rare_move(black_box(next), column, start)?,
                };
                match then.reduction() {
                    Some(reduction) => reduction,
                    None => break then.state(),
                }
            };
            let Some(rule) = self.reduce(pool.get(reduction), &mut start)? else {
                let pauses = self.semantics.pauses_after_rule(&self.stack);
                return if pauses { Err(Halt::Paused) } else { Ok(()) };
            };
            (next, column, start) = self.goto(rule, start)?;
        };
        if next.nests() {
            if self.stack.depth as usize >= self.max_depth {
                return Err(Halt::TooDeep(start..self.consumed));
            }
            self.stack.depth += 1;
        }
        Ok(())
    }

    /// Returns the move that says what comes next.
    #[inline(always)]
    fn rare_move(
        &mut self,
        next: Move,
        column: usize,
        start: usize,
    ) -> Result<Move, Halt<M::Error>> {
        seldom();
        let pool = self.tables.pool();
        Ok(match next.action() {
            Action::Transfer(transfer) | Action::ShiftTransfer(transfer) => {
                if next.takes() {
                    self.push(column, start, ());
                }
                self.transfer(pool.get(transfer))
            }
            Action::ShiftCycle(cycle) => self.cycle(pool.get(cycle), column, start),
            Action::Accept => return Err(Halt::Accepted),
            _ => broken(),
        })
    }

    /// Reads on to the first token that needs more than a glance, and takes it or holds it.
    /// Every condition is checked here, before the token changes anything.
    #[inline(always)]
    fn next_move(&mut self) -> Result<Hand, Halt<M::Error>> {
        let (pool, lenient) = (self.tables.pool(), self.semantics.is_lenient());
        loop {
            let (entry, token) = 'token: {
                if self.aside.held.0 != 0 {
                    let entry = self.tables.entry(self.state, self.aside.held.0);
                    if let Action::Reduce(_) = entry.action()
                        && !self.semantics.doubts(self.tables, entry, self.aside.held.1)
                    {
                        return Ok((entry, 0, self.consumed));
                    }
                    let token = self.aside.held;
                    self.aside.held.0 = 0;
                    // Else it is read again: the state that read it may have had more candidates.
                    if !entry.is_error() {
                        break 'token (entry, token);
                    }
                }
                self.read()?
            };
            let (mut next, Symbol(column, start, end)) = (entry, token);
            while !next.takes() {
                next = match next.action() {
                    Action::Test(test) => self.test(pool.get(test)),
                    Action::Verify(verify) => self.verify(verify, token),
                    Action::Probe(probe) if self.tables.has_unions => self.probe(probe, token)?,
                    _ if next.is_error() => return Err(Halt::Refused(token.lexeme())),
                    _ => {
                        // If the token turns out wrong, the reductions that it causes are undone.
                        self.aside.held = token;
                        if self.aside.journal.len == 0 {
                            self.aside.journal.begin(&self.stack, self.state);
                        }
                        if self.semantics.doubts(self.tables, next, start) {
                            return Err(Halt::Paused);
                        }
                        return Ok((next, 0, self.consumed));
                    }
                };
            }
            if let Action::Enter(Entering { state, flag }) = next.action() {
                if self.frame(false).has_flag(flag) && !lenient {
                    return Err(Halt::Refused(token.lexeme()));
                }
                self.take(entry, token)?;
                self.frame(M::TRIAL).enter(flag, start..end);
                self.state = state;
                continue;
            }
            self.take(entry, token)?;
            self.state = match next.action() {
                Action::Advance(state) => state,
                _ if next.is_flat_shift() => self.push(column, start, next.state()),
                _ => return Ok((next, column, start)),
            };
        }
    }

    #[inline(always)]
    fn test(&self, test: Test) -> Move {
        match self.stack.below_top(test.distance).flags & test.flags == test.flags {
            true => test.all,
            false => test.not_all,
        }
    }

    #[inline(always)]
    fn verify(&mut self, verify: Ref<Verify>, token: Symbol) -> Move {
        seldom();
        let (mut view, semantics) = self.view(token.1);
        view.verify(verify, token.lexeme().token, semantics.is_lenient())
    }

    #[inline(always)]
    fn probe(&mut self, at: Ref<Probe>, token: Symbol) -> Result<Move, Halt<M::Error>> {
        let probe = self.tables.pool().get(at);
        if self.semantics.stops_at(self.tables, probe) && !mem::take(&mut self.aside.passes_probe) {
            self.aside.held = token;
            return Err(Halt::Probe(at, token.lexeme()));
        }
        Ok(probe.then)
    }

    /// The next token, and the action on it. Tokens of one byte that only lead to another state
    /// are taken on the way.
    #[inline(always)]
    fn read(&mut self) -> Result<(Move, Symbol), Halt<M::Error>> {
        if self.source.pauses() {
            return Err(Halt::Paused);
        }
        let (tables, mut start) = (self.tables, self.consumed);
        while let Some(&byte) = self.source.text().get(start) {
            let (column, end) = (tables.byte_column(byte), start + 1);
            if column == BLANK_COLUMN
                && (tables.blank_everywhere || tables.entry(self.state, column).is_direct())
            {
                start = over_blank(self.source.text(), start);
                continue;
            }
            let entry = if tables.is_dense() {
                tables.entry(self.state, column)
            } else {
                break;
            };
            if !entry.is_direct() || self.semantics.pauses_before_token(end) {
                break;
            }
            let Action::Advance(state) = entry.action() else {
                return Ok((entry, Symbol(column, start, end)));
            };
            (self.state, self.consumed, start, self.aside.journal.len) = (state, end, end, 0);
        }
        if (self.semantics).pauses_before(tables, self.state, self.consumed) {
            return Err(Halt::Paused);
        }
        let mode = tables.mode(self.state);
        let Lexeme { token, start, end } = self.source.peek(mode, self.consumed, start);
        let column = FIRST_TOKEN + token;
        Ok((tables.entry(self.state, column), Symbol(column, start, end)))
    }

    #[inline(always)]
    fn take(&mut self, entry: Move, token: Symbol) -> Result<(), Halt<M::Error>> {
        if self.semantics.pauses_before_token(token.2) {
            self.aside.held = token;
            return Err(Halt::Paused);
        }
        if M::TRIAL {
            self.show(entry, token)?;
        } else {
            self.aside.journal.len = 0;
        }
        self.consumed = token.2;
        self.semantics.shift(self.source, self.values);
        self.source.advance();
        Ok(())
    }

    #[inline(always)]
    fn goto(&mut self, rule: usize, start: usize) -> Result<Hand, Halt<M::Error>> {
        if self.semantics.pauses_before_rule(rule, self.stack.len) {
            return Err(Halt::Paused);
        }
        let entry = self.tables.entry(self.state, rule);
        if M::TRIAL {
            let first_token = if start == self.consumed {
                self.aside.held.1
            } else {
                start
            };
            self.show(entry, Symbol(rule, first_token, self.consumed))?;
        }
        Ok((entry, rule, start))
    }

    fn show(&mut self, entry: Move, symbol: Symbol) -> Result<(), Halt<M::Error>> {
        let (view, semantics) = self.view(symbol.1);
        let admitted = semantics.admits(view, entry, symbol.0, symbol.2);
        admitted.then_some(()).ok_or(Halt::Refused(symbol.lexeme()))
    }

    #[inline(always)]
    fn view(&mut self, upcoming: usize) -> (View<'_>, &mut M) {
        let view = View {
            tables: self.tables,
            entries: at_mut(&mut self.stack.entries, ..self.stack.len),
            state: self.state,
            kept: &mut self.aside.readings,
            upcoming,
        };
        (view, self.semantics)
    }

    /// The frame on top. Its changes need the journal only in a trial or while a token is held.
    #[inline(always)]
    fn frame(&mut self, journalled: bool) -> Frame<'_> {
        Frame {
            entries: &mut self.stack.entries,
            len: self.stack.len,
            journal: journalled.then_some(&mut self.aside.journal),
        }
    }

    #[inline(always)]
    fn push<T>(&mut self, column: usize, start: usize, then: T) -> T {
        if M::TRIAL {
            self.aside
                .journal
                .protect(&self.stack.entries, self.stack.len);
        }
        self.stack.push(self.state, column, start, self.consumed);
        then
    }

    /// Returns the move that says what comes next.
    #[inline(always)]
    fn store(&mut self, store: Store, column: usize, start: usize) -> Move {
        let (pool, end) = (self.tables.pool(), self.consumed);
        let mut call = Call::new(store.routine, start..end);
        if store.opens != 0 {
            self.stack.reserve(store.opens);
            self.push(column, start, ());
            self.stack.len += store.opens - 1;
            self.frame(true).entry(0).flags = 0;
        }
        if let Some(marks) = store.marks {
            let marks = pool.get(marks);
            if marks.entries != 0 {
                self.stack.len -= marks.entries;
                let first = at(&self.stack.entries, self.stack.len);
                (call.start, call.end) = (first.start, first.end);
            }
            self.frame(true).entry(marks.word).flags |= marks.flags;
            if let Some(flag) = marks.enters {
                let start = if marks.enters_first {
                    call.start
                } else {
                    start
                };
                self.frame(true).set_span(flag, start..end);
            }
            if let Some(flag) = marks.first_ends {
                self.frame(true).entry(flag).end = call.end;
            }
        }
        if let Some(flag) = store.ends {
            // If this is undone, the element cannot end without coming here again.
            self.frame(M::TRIAL).entry(flag).end = end;
        }
        call.value = self.values.len().wrapping_sub(1);
        call.frame = call.value.wrapping_sub(store.values);
        if M::VALUES {
            self.values.release(self.values.len() - store.values);
            self.semantics.filler()(call, self.values);
        }
        store.then
    }

    /// Returns the move that says what comes next.
    #[inline(always)]
    fn transfer(&mut self, transfer: Transfer) -> Move {
        self.stack.reserve(transfer.size);
        let (fill, values) = (self.semantics.filler(), &mut *self.values);
        let at = Position {
            len: self.stack.len,
            state: self.state,
            depth: self.stack.depth,
            consumed: self.consumed,
            next: self.aside.held.lexeme(),
            values: values.len(),
        };
        let mut fill = |call: Call<'_>| {
            let before = values.len();
            fill(call, values);
            if values.len() > before {
                values.sink(call.frame);
            }
        };
        let (entries, journal) = (&mut self.stack.entries, &mut self.aside.journal);
        let (len, left) = frame::transfer(self.tables, transfer, &at, entries, journal, &mut fill);
        self.stack.len = len;
        self.values.release(left);
        transfer.then
    }

    /// Pops a cycle or else pushes the symbol, and returns the move that says what comes next.
    #[inline(always)]
    fn cycle(&mut self, cycle: Cycle, column: usize, start: usize) -> Move {
        match frame::ends_in(
            self.tables,
            at(&self.stack.entries, ..self.stack.len),
            cycle,
        ) {
            None => return self.push(column, start, cycle.then),
            Some(0) => {}
            Some(count) => _ = self.stack.pop_to(self.stack.len - count),
        }
        if M::VALUES {
            (0..cycle.values).for_each(|_| *self.values.pop() = Slot::vacant());
        }
        cycle.then
    }

    /// Ends an arm, whose start it leaves in `start`. Returns the column of its rule, unless that
    /// has stayed on the stack.
    #[inline(always)]
    fn reduce(
        &mut self,
        reduction: Reduction,
        start: &mut usize,
    ) -> Result<Option<usize>, Halt<M::Error>> {
        let mut call = Call::new(reduction.routine, *start..self.consumed);
        let (top, first) = (
            self.stack.len,
            self.stack.len.wrapping_sub(reduction.length),
        );
        if self.semantics.pauses_at(first) && reduction.framed {
            return Err(Halt::Paused);
        }
        if M::TRIAL || reduction.saves {
            self.aside.journal.protect(&self.stack.entries, first);
        }
        if reduction.length != 0 {
            call.handle = at(&self.stack.entries, first..top);
            let stays = usize::from(reduction.goto.is_none());
            if let Some(lowest) = call.handle.get(stays) {
                (self.state, self.stack.depth) = (lowest.below, lowest.depth);
                self.stack.len = first + stays;
            }
            *start = match at(call.handle, 0) {
                entry if entry.start != entry.end => entry.start,
                _ => frame::first_start(if reduction.framed { &[] } else { call.handle }, *start),
            };
            call.start = *start;
        }
        if let Err(error) = self.semantics.reduce(call, self.values) {
            return Err(Halt::Failed(error, *start..self.consumed));
        }
        if reduction.goto.is_none() {
            let entry = self.stack.top();
            (entry.start, entry.end, entry.known) = (*start, self.consumed, Known::default());
        }
        Ok(reduction.goto)
    }
}
