//! The LR loop: the one place that says what each kind of move does.
//!
//! The symbol at hand stays in variables until a move needs it on the stack, which most do not.
//! With actions, all of this is inlined into the generated function, where the tables' sizes are
//! constants.

use core::convert::Infallible;
use core::hint::black_box;
use core::marker::PhantomData;
use core::mem;

use super::call::Call;
use super::frame::Frame;
use super::journal::{Journal, Savepoint};
use super::pile;
use super::readings::Readings;
use super::semantics::{Semantics, Symbol};
use super::stack::Stack;
use super::stop::Stop;
use super::transfer::{self, Heights, Position};
use super::values::{Slot, Values};
use super::view::View;
use crate::format::moves::{
    Action, Cycle, Entering, Move, Probe, Reduction, State, Store, Test, Transfer, Verify,
};
use crate::format::rows::Tables;
use crate::format::unions::Site;
use crate::format::{Column, Pool, Ref, at, at_mut};
use crate::lexer::over_blank;
use crate::source::{Token, ValueSource};
use crate::{broken, cold};

/// The probes at which the loop pauses. Each level includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Probing {
    /// Where every parse picks an arm of a union.
    #[default]
    Choices,
    /// Also where `parse` would read the arms side by side.
    AllUnions,
}

/// What the machine is in the middle of, between two tokens that it takes.
#[derive(Clone, Copy, Default)]
pub(super) struct Pending {
    /// The token that has been read and not taken.
    pub(super) held: Option<Token>,
    /// Where the machine stood before the reductions that this token has caused.
    pub(super) before_reductions: Option<Savepoint>,
    /// A rule that has ended, and whose goto comes next.
    pub(super) rule: Option<Symbol>,
    /// The probe before the held token at which the loop has paused.
    pub(super) probe: Option<Ref<Probe>>,
    /// Whether that probe has been dealt with, so that the loop makes the move behind it.
    pub(super) passes_probe: bool,
}

/// The parts of a machine that few moves touch. They stay in memory.
#[derive(Default)]
pub(super) struct Aside {
    pub(super) pending: Pending,
    pub(super) probing: Probing,
    pub(super) journal: Journal,
    /// The height below which open checkpoints need every entry exactly as it was.
    pub(super) pinned: usize,
    pub(super) readings: Readings,
}

impl Aside {
    /// Makes the reductions since the last token final.
    #[inline(always)]
    pub(super) fn commit_reductions(&mut self) {
        if let Some(point) = &self.pending.before_reductions {
            self.journal.commit(point);
            self.pending.before_reductions = None;
        }
    }
}

/// Where a run stops unasked.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) max_depth: usize,
    /// It pauses once it has ended an arm that began below this height of the stack.
    pub(super) floor: usize,
    /// Whether it pauses before each tag.
    pub(super) seeks_tags: bool,
}

/// A machine while it runs. No call sees its address, so it can live in registers.
pub(super) struct Moves<'a, S: ?Sized, M, V, E> {
    pub(super) tables: &'a Tables<'a>,
    /// The tables' pool, hidden from the optimiser: it would turn tests of fields into longer tricks.
    pub(super) pool: Pool<'a>,
    pub(super) source: &'a mut S,
    pub(super) semantics: &'a mut M,
    pub(super) values: &'a mut Values<V>,
    pub(super) stack: Stack,
    pub(super) state: State,
    /// The end of the last token that was taken, and so of the symbol at hand.
    pub(super) consumed: usize,
    pub(super) bounds: Bounds,
    pub(super) aside: &'a mut Aside,
    pub(super) error: PhantomData<E>,
}

/// A move, with the symbol at hand if it takes one.
#[derive(Clone, Copy)]
struct Hand {
    next: Move,
    column: Column,
    start: usize,
}

impl<S: ValueSource<V> + ?Sized, M: Semantics<V, E>, V: Slot, E> Moves<'_, S, M, V, E> {
    /// Makes moves until there is a reason not to.
    #[inline(always)]
    pub(super) fn run(&mut self) -> Result<Infallible, Stop<E>> {
        let mut rule = self.aside.pending.rule.take();
        loop {
            let hand = match rule.take() {
                Some(rule) => self.goto(rule.column, rule.start)?,
                None => self.next_move()?,
            };
            self.step(hand)?;
        }
    }

    /// Makes one move after another, until a state needs a token.
    #[inline(always)]
    fn step(&mut self, mut hand: Hand) -> Result<(), Stop<E>> {
        let pool = self.pool;
        self.state = loop {
            // The kinds are tested in turn, since a branch is predicted better than a jump table.
            let reduction = if let Some(reduction) = hand.next.reduction() {
                reduction
            } else {
                let then = match hand.next.action() {
                    Action::Store(store) => self.store(pool.get(store), hand),
                    Action::Shift(state) => {
                        self.push(hand);
                        break state;
                    }
                    Action::Advance(state) => break state,
                    _ => self.rare_move(hand)?,
                };
                match then.reduction() {
                    Some(reduction) => reduction,
                    None => break then.state(),
                }
            };
            let reduction = pool.get(reduction);
            let first = self.stack.height.wrapping_sub(reduction.length);
            let start = self.reduce(reduction, hand.start)?;
            if first < self.bounds.floor {
                return Err(self.pause_before(reduction.goto, start));
            }
            match reduction.goto {
                Some(rule) => hand = self.goto(rule, start)?,
                None => return Ok(()),
            }
        };
        if hand.next.nests() {
            if self.stack.depth as usize >= self.bounds.max_depth {
                return Err(Stop::TooDeep(hand.start..self.consumed));
            }
            self.stack.depth += 1;
        }
        Ok(())
    }

    /// Returns the move that says what comes next.
    #[inline(always)]
    fn rare_move(&mut self, hand: Hand) -> Result<Move, Stop<E>> {
        cold();
        // The move is hidden, or the optimiser would make one jump table of all kinds.
        let (pool, next) = (self.tables.pool(), black_box(hand.next));
        Ok(match next.action() {
            Action::Transfer(transfer) | Action::ShiftTransfer(transfer) => {
                if next.takes() {
                    self.push(hand);
                }
                self.transfer(pool.get(transfer))
            }
            Action::ShiftCycle(cycle) => self.cycle(pool.get(cycle), hand),
            Action::Accept => return Err(Stop::Accepted),
            _ => broken(),
        })
    }

    /// Reads on to the first token that needs more than a glance, and takes it or holds it. Every
    /// condition is checked here, before the token changes anything.
    #[inline(always)]
    fn next_move(&mut self) -> Result<Hand, Stop<E>> {
        let pool = self.tables.pool();
        loop {
            let (entry, token) = 'token: {
                if let Some(held) = self.aside.pending.held {
                    let entry = self.tables.entry(self.state, held.id.column());
                    if let Action::Reduce(_) = entry.action() {
                        self.open_savepoint();
                        return Ok(self.without_symbol(entry));
                    }
                    self.aside.pending.held = None;
                    // Else it is read again: the state that read it may have had more candidates.
                    if !entry.is_error() {
                        break 'token (entry, held);
                    }
                }
                self.read()?
            };
            let mut next = entry;
            while !next.takes() {
                next = match next.action() {
                    Action::Test(test) => self.test(pool.get(test)),
                    Action::Verify(verify) => self.verify(verify, token),
                    Action::Probe(probe) if self.tables.has_unions => self.probe(probe, token)?,
                    _ if next.is_error() => return Err(Stop::Refused(token)),
                    _ => {
                        self.aside.pending.held = Some(token);
                        self.open_savepoint();
                        return Ok(self.without_symbol(next));
                    }
                };
            }
            if let Action::Enter(Entering { state, flag }) = next.action() {
                if self.frame(false).has_flag(flag) && !self.is_lenient() {
                    return Err(Stop::Refused(token));
                }
                self.take(entry, token)?;
                self.frame(M::IS_DRY).enter(flag, token.span());
                self.state = state;
                continue;
            }
            self.take(entry, token)?;
            let (column, start) = (token.id.column(), token.start);
            let hand = Hand {
                next,
                column,
                start,
            };
            self.state = match next.action() {
                Action::Advance(state) => state,
                _ if next.is_flat_shift() => {
                    self.push(hand);
                    next.state()
                }
                _ => return Ok(hand),
            };
        }
    }

    /// If the held token turns out to be wrong, the reductions that it causes are undone.
    #[inline(always)]
    fn open_savepoint(&mut self) {
        if self.aside.pending.before_reductions.is_none() {
            let point = self.aside.journal.open(&self.stack, self.state);
            self.aside.pending.before_reductions = Some(point);
        }
    }

    /// The hand for a move that only looks at the held token. Its column is never read.
    #[inline(always)]
    fn without_symbol(&self, next: Move) -> Hand {
        Hand {
            next,
            column: Column::BLANK,
            start: self.consumed,
        }
    }

    #[inline(always)]
    fn is_lenient(&mut self) -> bool {
        (self.semantics.observer()).is_some_and(|observer| observer.is_lenient())
    }

    #[inline(always)]
    fn test(&self, test: Test) -> Move {
        if self.stack.below_top(test.distance).flags & test.flags == test.flags {
            test.all
        } else {
            test.not_all
        }
    }

    #[inline(always)]
    fn verify(&mut self, verify: Ref<Verify>, token: Token) -> Move {
        cold();
        let lenient = self.is_lenient();
        self.view(token.start).0.verify(verify, token.id, lenient)
    }

    /// Pauses at a probe, or returns the move behind it.
    #[inline(always)]
    fn probe(&mut self, reference: Ref<Probe>, token: Token) -> Result<Move, Stop<E>> {
        let probe = self.tables.pool().get(reference);
        let pauses = match probe.site {
            Site::Choice(_) => true,
            Site::SideBySide(_) => self.aside.probing == Probing::AllUnions,
            Site::Tag(_) | Site::Plain => self.bounds.seeks_tags,
        };
        let pending = &mut self.aside.pending;
        if pauses && !mem::take(&mut pending.passes_probe) {
            (pending.held, pending.probe) = (Some(token), Some(reference));
            return Err(Stop::Paused);
        }
        Ok(probe.then)
    }

    /// The next token, and the action on it. White space, and tokens of one byte that only lead to
    /// another state, are taken on the way.
    #[inline(always)]
    fn read(&mut self) -> Result<(Move, Token), Stop<E>> {
        let (tables, text) = (self.tables, self.source.text());
        let mut start = self.consumed;
        while let Some(&byte) = text.get(start) {
            let (column, end) = (tables.byte_column(byte), start + 1);
            if column == Column::BLANK
                && (tables.blank_everywhere || tables.entry(self.state, column).is_direct())
            {
                start = over_blank(text, start);
                continue;
            }
            if !tables.is_dense() {
                break;
            }
            let entry = tables.entry(self.state, column);
            if !entry.is_direct() {
                break;
            }
            let (Action::Advance(state), None) = (entry.action(), self.semantics.observer()) else {
                let id = column.token();
                return Ok((entry, Token { id, start, end }));
            };
            self.aside.commit_reductions();
            (self.state, self.consumed, start) = (state, end, end);
        }
        match (self.source).next(tables.mode(self.state), self.consumed, start) {
            Some(token) => Ok((tables.entry(self.state, token.id.column()), token)),
            None => Err(Stop::Waiting),
        }
    }

    #[inline(always)]
    fn take(&mut self, entry: Move, token: Token) -> Result<(), Stop<E>> {
        let Token { id, start, end } = token;
        let column = id.column();
        if !self.is_allowed(entry, Symbol { column, start, end }, start) {
            self.aside.pending.held = Some(token);
            return Err(Stop::Paused);
        }
        self.aside.commit_reductions();
        self.consumed = end;
        self.push_token_value();
        self.source.advance();
        Ok(())
    }

    // Unoptimised, each inlined copy would keep room for a value on the native stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_token_value(&mut self) {
        if let Some(value) = self.source.take_value() {
            self.values.push(|| value);
        }
    }

    #[inline(always)]
    fn goto(&mut self, column: Column, start: usize) -> Result<Hand, Stop<E>> {
        let (next, end) = (self.tables.entry(self.state, column), self.consumed);
        if M::IS_DRY {
            let upcoming = match self.aside.pending.held {
                Some(held) if start == end => held.start,
                _ => start,
            };
            if !self.is_allowed(next, Symbol { column, start, end }, upcoming) {
                return Err(self.pause_before(Some(column), start));
            }
        }
        Ok(Hand {
            next,
            column,
            start,
        })
    }

    /// Leaves the goto on a rule, if it has one, to the next run.
    #[inline(always)]
    fn pause_before(&mut self, rule: Option<Column>, start: usize) -> Stop<E> {
        let end = self.consumed;
        self.aside.pending.rule = rule.map(|column| Symbol { column, start, end });
        Stop::Paused
    }

    /// Asks the observer, if there is one. The symbol's first token starts at `upcoming`.
    #[inline(always)]
    fn is_allowed(&mut self, entry: Move, symbol: Symbol, upcoming: usize) -> bool {
        if !M::IS_DRY || self.semantics.observer().is_none() {
            return true;
        }
        let (view, semantics) = self.view(upcoming);
        (semantics.observer()).is_none_or(|observer| observer.allows(view, entry, symbol))
    }

    #[inline(always)]
    fn view(&mut self, upcoming: usize) -> (View<'_>, &mut M) {
        let view = View {
            tables: self.tables,
            entries: at_mut(&mut self.stack.entries, ..self.stack.height),
            state: self.state,
            kept: &mut self.aside.readings,
            upcoming,
        };
        (view, self.semantics)
    }

    /// The frame on top. Its changes need the journal only if they `may_be_undone`.
    #[inline(always)]
    fn frame(&mut self, may_be_undone: bool) -> Frame<'_> {
        Frame {
            entries: &mut self.stack.entries,
            height: self.stack.height,
            journal: may_be_undone.then_some(&mut self.aside.journal),
        }
    }

    /// Protects an entry for the open checkpoints, which only a dry run has. To undo one token's
    /// reductions takes less: the tables say which entries matter for that.
    #[inline(always)]
    fn protect_for_checkpoints(&mut self, index: usize) {
        if M::IS_DRY && index < self.aside.pinned {
            self.aside.journal.protect(&self.stack.entries, index);
        }
    }

    #[inline(always)]
    fn push(&mut self, hand: Hand) {
        self.protect_for_checkpoints(self.stack.height);
        (self.stack).push(self.state, hand.column, hand.start..self.consumed);
    }

    /// Returns the move that says what comes next.
    #[inline(always)]
    fn store(&mut self, store: Store, hand: Hand) -> Move {
        let (pool, end) = (self.tables.pool(), self.consumed);
        let mut call = Call::new(store.routine, hand.start..end);
        if store.opens != 0 {
            self.stack.reserve(store.opens);
            self.push(hand);
            self.stack.height += store.opens - 1;
            self.frame(true).entry(0).flags = 0;
        }
        if let Some(marks) = store.marks {
            let marks = pool.get(marks);
            if marks.entries != 0 {
                self.stack.height -= marks.entries;
                let first = at(&self.stack.entries, self.stack.height);
                (call.start, call.end) = (first.start, first.end);
            }
            self.frame(true).entry(marks.word).flags |= marks.flags;
            if let Some(flag) = marks.enters {
                let start = if marks.enters_first {
                    call.start
                } else {
                    hand.start
                };
                self.frame(true).set_span(flag, start..end);
            }
            if let Some(flag) = marks.first_ends {
                self.frame(true).entry(flag).end = call.end;
            }
        }
        if let Some(flag) = store.ends {
            // If one token's reductions are undone, the element cannot end without coming here
            // again. So only a checkpoint needs the old end.
            self.protect_for_checkpoints(self.stack.height.wrapping_sub(flag + 1));
            self.frame(false).entry(flag).end = end;
        }
        if !M::IS_DRY {
            call.value = self.values.len().wrapping_sub(1);
            call.frame = call.value.wrapping_sub(store.values);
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
        let position = Position {
            heights: Heights {
                entries: self.stack.height,
                values: values.len(),
            },
            state: self.state,
            depth: self.stack.depth,
            consumed: self.consumed,
            held: self.aside.pending.held,
        };
        let fill = &mut |call: Call<'_>| {
            let before = values.len();
            fill(call, values);
            // A new frame is pushed on top, and belongs below the values that go into it.
            if values.len() > before {
                values.sink(call.frame);
            }
        };
        let (entries, journal) = (&mut self.stack.entries, &mut self.aside.journal);
        let heights = transfer::transfer(self.tables, transfer, &position, entries, journal, fill);
        self.stack.height = heights.entries;
        self.values.release(heights.values);
        transfer.then
    }

    /// Pops a cycle or else pushes the symbol, and returns the move that says what comes next.
    #[inline(always)]
    fn cycle(&mut self, cycle: Cycle, hand: Hand) -> Move {
        let Some(length) = pile::cycle_length(self.tables, self.stack.live(), cycle) else {
            self.push(hand);
            return cycle.then;
        };
        if length != 0 {
            self.stack.pop_to(self.stack.height - length);
        }
        if !M::IS_DRY {
            (0..cycle.values).for_each(|_| *self.values.pop() = Slot::vacant());
        }
        cycle.then
    }

    /// Ends an arm whose last symbol starts at `last_start`, and returns the arm's start.
    #[inline(always)]
    fn reduce(&mut self, reduction: Reduction, last_start: usize) -> Result<usize, Stop<E>> {
        let mut call = Call::new(reduction.routine, last_start..self.consumed);
        let top = self.stack.height;
        let first = top.wrapping_sub(reduction.length);
        if reduction.saves {
            self.aside.journal.protect(&self.stack.entries, first);
        } else {
            self.protect_for_checkpoints(first);
        }
        if reduction.length != 0 {
            call.entries = at(&self.stack.entries, first..top);
            // An arm that starts with its own rule leaves that entry, and the state after it.
            let stays = usize::from(reduction.goto.is_none());
            if let Some(lowest) = call.entries.get(stays) {
                (self.state, self.stack.depth) = (lowest.below, lowest.depth);
                self.stack.height = first + stays;
            }
            call.start = match at(call.entries, 0) {
                entry if !entry.is_empty() => entry.start,
                _ if reduction.framed => last_start,
                _ => pile::first_start(call.entries, last_start),
            };
        }
        let start = call.start;
        if let Err(error) = self.semantics.reduce(call, self.values) {
            return Err(Stop::Failed(error, start..self.consumed));
        }
        if reduction.goto.is_none() {
            let entry = self.stack.top();
            (entry.start, entry.end) = (start, self.consumed);
            entry.clear_caches();
        }
        Ok(start)
    }
}
