//! The one parser. It runs with values or without, pauses between tokens, and tries tokens out.
//!
//! It refuses exactly the first token that no valid input could have, and is then as it was after
//! the token before. So errors need no second parser: they ask this one what else it would take.

mod call;
mod follow;
mod fork;
mod frame;
mod halt;
mod partial;
mod prefix;
mod readings;
mod run;
mod search;
mod semantics;
mod stack;
mod tags;
mod values;

use core::convert::Infallible;
use core::hint::black_box;
use core::mem;

pub use self::call::Call;
pub(crate) use self::follow::{Chooser, Follower, Note};
pub(crate) use self::fork::{Handle, mix};
pub(crate) use self::halt::Halt;
pub(crate) use self::prefix::{Extent, Until, Wait};
pub(crate) use self::readings::{Fault, Progress, Repeat, View};
pub(crate) use self::semantics::{Actions, Semantics};
pub(crate) use self::tags::Choice;
pub use self::values::{Kept, Slot, Values};

use self::run::{Aside, Run};
use self::stack::Stack;
use self::tags::Tags;
use crate::format::Ref;
use crate::format::moves::{Move, State};
use crate::format::rows::Tables;
use crate::format::unions::Probe;
use crate::lexer::Scanner;
use crate::source::{Lexeme, Source};

/// A configuration of the parser, between two tokens.
pub(crate) struct Machine<'a> {
    pub(crate) tables: &'a Tables<'a>,
    stack: Stack,
    state: State,
    /// The end of the last token that was taken.
    consumed: usize,
    aside: Aside,
    tags: Tags,
}

impl<'a> Machine<'a> {
    /// A machine before the first token of the entry rule with this number.
    #[inline(always)]
    pub(crate) fn new(tables: &'a Tables<'a>, entry: usize) -> Machine<'a> {
        Machine {
            tables,
            stack: Stack::new(tables.largest_frame),
            state: tables.start(entry),
            consumed: 0,
            aside: Aside::default(),
            tags: Tags::default(),
        }
    }

    /// Takes tokens until it halts. `tables` are its own; as a constant, they fold into the loop.
    #[inline(always)]
    pub(crate) fn run<S: Source, M: Semantics<S>>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut S,
        semantics: &mut M,
        values: &mut Values<M::Value>,
    ) -> Halt<M::Error> {
        self.run_from(tables, source, semantics, values, tables.max_depth, None)
    }

    /// `rule` is the column and the start of a rule to take first.
    #[inline(always)]
    fn run_from<S: Source + ?Sized, M: Semantics<S>>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut S,
        semantics: &mut M,
        values: &mut Values<M::Value>,
        max_depth: usize,
        rule: Option<(usize, usize)>,
    ) -> Halt<M::Error> {
        let mut run = Run {
            tables,
            pool: black_box(tables.pool()),
            source,
            semantics,
            values,
            stack: mem::take(&mut self.stack),
            state: self.state,
            max_depth,
            consumed: self.consumed,
            aside: &mut self.aside,
        };
        let Err(halt) = run.run(rule);
        (self.stack, self.state, self.consumed) = (run.stack, run.state, run.consumed);
        halt
    }

    /// Undoes the reductions since the last token was taken, and tells whether there were any.
    pub(crate) fn take_back(&mut self) -> bool {
        let reduced = self.aside.journal.len != 0;
        if reduced {
            self.state = self.aside.journal.undo(&mut self.stack);
        }
        self.aside.held = Default::default();
        reduced
    }

    /// Lets `work` move the machine without values, and then puts it back as it was. That costs
    /// only what the moves touch.
    #[inline]
    pub(crate) fn trial<T>(&mut self, work: impl FnOnce(&mut Trial<'_, 'a>) -> T) -> T {
        let consumed = self.consumed;
        self.aside.journal.begin(&self.stack, self.state);
        let outcome = work(&mut Trial(self));
        self.take_back();
        self.consumed = consumed;
        outcome
    }

    /// A copy as it was before the entry at `origin`, to read that text again.
    pub(crate) fn before(&self, origin: usize) -> Machine<'a> {
        let mut copy = Machine::new(self.tables, 0);
        copy.stack.entries = self.stack.entries[..=origin].to_vec();
        copy.state = copy.stack.pop_to(origin);
        copy.consumed = self.stack.entries[origin].start;
        copy
    }

    /// The configuration before a token that starts at `upcoming`.
    fn view(&mut self, upcoming: usize) -> View<'_> {
        View {
            tables: self.tables,
            entries: &mut self.stack.entries[..self.stack.len],
            state: self.state,
            kept: &mut self.aside.readings,
            upcoming,
        }
    }

    /// Whether the current state has any action on a token. It may still refuse it.
    pub(crate) fn acts_on(&self, column: usize) -> bool {
        !self.tables.entry(self.state, column).is_error()
    }
}

/// What a trial shows of its moves.
pub(crate) trait Observer {
    /// Whether an element may come again, and a separator after the last.
    fn is_lenient(&self) -> bool {
        false
    }

    /// Whether the trial halts at each union, and does not take just any arm.
    fn picks_arms(&self) -> bool {
        false
    }

    /// Sees a move over a symbol that ends at `end`, before it is made. `false` refuses it.
    fn admits(&mut self, _: View<'_>, _: Move, _symbol: usize, _end: usize) -> bool {
        true
    }
}

impl Observer for () {}

/// A machine whose moves will be undone.
pub(crate) struct Trial<'m, 'a>(&'m mut Machine<'a>);

impl Trial<'_, '_> {
    /// Takes one token from `source`. It pauses if it has, and accepts if that was the end.
    pub(crate) fn feed(
        &mut self,
        source: &mut dyn Source,
        observer: &mut dyn Observer,
    ) -> Halt<Infallible> {
        self.run(Some(source), observer, None)
    }

    /// Reduces the entries from `origin` on to a rule, whatever they hold.
    pub(crate) fn reduce(&mut self, origin: usize, rule: usize) {
        let machine = &mut *self.0;
        let start = machine.stack.entries[origin].start;
        machine.state = machine.stack.pop_to(origin);
        self.run(None, &mut (), Some((rule, start)));
    }

    /// Looks ahead for a tag, which cannot be undone: the machine must be a [copy](Machine::before).
    pub(crate) fn choose(
        &mut self,
        scanner: &mut Scanner<'_>,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> bool {
        self.0.choose(scanner, probe, first) != Choice::Refused
    }

    /// The configuration before a token that starts at `upcoming`.
    pub(crate) fn view(&mut self, upcoming: usize) -> View<'_> {
        self.0.view(upcoming)
    }

    /// All trials share this one copy of the loop, which no grammar compiles again.
    #[inline(never)]
    fn run(
        &mut self,
        source: Option<&mut dyn Source>,
        observer: &mut dyn Observer,
        mut rule: Option<(usize, usize)>,
    ) -> Halt<Infallible> {
        let tables = self.0.tables;
        // Precedence can make a wrong token reduce for ever. It then nests in some state twice.
        let max_depth = (self.0.stack.depth as usize).saturating_add(tables.states);
        let max_depth = max_depth.min(u32::MAX as usize);
        let (mut source, mut dry, mut values) = (One(source), Dry(observer), Values::new());
        loop {
            let machine = &mut *self.0;
            match machine.run_from(
                tables,
                &mut source,
                &mut dry,
                &mut values,
                max_depth,
                rule.take(),
            ) {
                halt if dry.0.picks_arms() => return halt,
                Halt::Probe(probe, token) if machine.choose_any(probe, token) => {}
                Halt::Probe(_, token) => return Halt::Refused(token),
                halt => return halt,
            }
        }
    }
}

/// A source until one token has been taken from it.
struct One<'a, 'b>(Option<&'a mut (dyn Source + 'b)>);

impl Source for One<'_, '_> {
    fn pauses(&self) -> bool {
        self.0.is_none()
    }

    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        let source = self.0.as_mut().unwrap_or_else(|| crate::broken());
        source.peek(mode, blanks, start)
    }

    fn advance(&mut self) {
        if let Some(source) = self.0.take() {
            source.advance();
        }
    }
}

/// The semantics of a trial: no values.
struct Dry<'a>(&'a mut dyn Observer);

impl<S> Semantics<S> for Dry<'_> {
    type Value = ();
    type Error = Infallible;
    const TRIAL: bool = true;

    fn stops_at(&self, _: &Tables<'_>, probe: Probe) -> bool {
        probe.then.is_error() || probe.union.is_some() && self.0.picks_arms()
    }

    fn is_lenient(&self) -> bool {
        self.0.is_lenient()
    }

    fn admits(&mut self, view: View<'_>, next: Move, symbol: usize, end: usize) -> bool {
        self.0.admits(view, next, symbol, end)
    }
}
