//! Brings a machine to where direct code is, without values and without reading it all again.
//!
//! Direct code notes the long rules that it has read, and the machine takes each by its goto.

use core::cell::Cell;
use core::convert::Infallible;
use core::marker::PhantomData;

use super::run::Symbol;
use super::semantics::Semantics;
use super::stack::Stack;
use super::{Call, Halt, Machine, Slot, Values};
use crate::format::Ref;
use crate::format::moves::Action;
use crate::format::rows::Tables;
use crate::format::unions::Probe;
use crate::lexer::Scanner;
use crate::source::{Lexeme, Source};

/// [`Machine::choose_in_text`]. A grammar that never looks ahead has none, and so not its code.
pub(crate) type Chooser =
    fn(&mut Machine<'_>, &mut Scanner<'_>, Ref<Probe>, Lexeme) -> Option<Halt<Infallible>>;

/// A rule at its place in the input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Note {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) column: usize,
    /// Whether it starts before the look for a tag at its first token, if there is one.
    pub(crate) at_probe: bool,
}

/// A machine that trails direct code.
pub(crate) struct Follower<'a> {
    pub(crate) machine: Machine<'a>,
    choose: Option<Chooser>,
    /// The column and the start of the rule that it has still to take.
    rule: Option<(usize, usize)>,
}

/// A scanner whose shortcuts are not compiled into the loop again.
struct Text<'s, 'a>(&'s mut Scanner<'a>);

impl Source for Text<'_, '_> {
    #[inline(always)]
    fn text(&self) -> &[u8] {
        self.0.text
    }

    #[inline(always)]
    fn peek(&mut self, mode: usize, blanks: usize, _: usize) -> Lexeme {
        self.0.scan(mode, blanks)
    }
}

/// Pauses before the first token that ends after this offset.
struct UpTo(usize);

impl<S> Semantics<S> for UpTo {
    type Value = ();
    type Error = Infallible;

    #[inline(always)]
    fn pauses_before_token(&self, end: usize) -> bool {
        end > self.0
    }
}

impl<'a> Follower<'a> {
    #[inline(always)]
    pub(crate) fn new(tables: &'a Tables<'a>, entry: usize, choose: Option<Chooser>) -> Self {
        let (machine, rule) = (Machine::new(tables, entry), None);
        Follower {
            machine,
            choose,
            rule,
        }
    }

    /// Reads on to the start of `goal`, where it pauses, or to the first error.
    pub(crate) fn follow(
        &mut self,
        scanner: &mut Scanner<'_>,
        notes: &[Note],
        goal: Note,
    ) -> Halt<Infallible> {
        let passed = notes.partition_point(|note| note.start < self.machine.consumed);
        for note in notes.iter().skip(passed) {
            match self.up_to(scanner, note) {
                Halt::Paused => self.rule = Some((note.column, note.start)),
                halt => return halt,
            }
            let Machine { aside, .. } = &mut self.machine;
            (aside.held, aside.journal.len) = (Symbol::default(), 0);
            self.machine.consumed = note.end;
        }
        self.up_to(scanner, &goal)
    }

    #[inline(never)]
    fn up_to(&mut self, scanner: &mut Scanner<'_>, goal: &Note) -> Halt<Infallible> {
        let (machine, values) = (&mut self.machine, &mut Values::new());
        let (tables, semantics) = (machine.tables, &mut UpTo(goal.start));
        loop {
            let rule = self.rule.take();
            let halt = machine.run_from(
                tables,
                &mut Text(scanner),
                semantics,
                values,
                tables.max_depth,
                rule,
            );
            let (&Halt::Probe(probe, token), Some(choose)) = (&halt, self.choose) else {
                return halt;
            };
            if goal.at_probe && token.end > goal.start && machine.acts_on(goal.column) {
                return Halt::Paused;
            } else if let Some(halt) = choose(machine, scanner, probe, token) {
                return halt;
            }
        }
    }

    /// Reads the rule that it has paused before, with its actions, for as long as the next token is
    /// one that `continues` it. It then gives the token that it holds.
    #[inline(always)]
    pub(crate) fn take_over<V: Slot, E>(
        &mut self,
        scanner: &mut Scanner<'_>,
        (rule, continues): (Note, &[u64]),
        values: &mut Values<V>,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Result<Option<Lexeme>, Halt<E>> {
        let machine = &mut self.machine;
        let end = (rule.column, machine.stack.len);
        let mut semantics = OneRule {
            reduce,
            fill,
            end,
            passes: Cell::new(false),
            values: PhantomData,
        };
        let tables = machine.tables;
        loop {
            let (goto, text) = (self.rule.take(), &mut Text(scanner));
            semantics.passes.set(goto.is_some());
            let halt =
                machine.run_from(tables, text, &mut semantics, values, tables.max_depth, goto);
            match (halt, self.choose) {
                (Halt::Paused, _) => {
                    self.rule = (machine.stack.len == end.1).then_some((rule.column, rule.start));
                    if continues.is_empty() || !machine.next_is_in(scanner, self.rule, continues) {
                        break;
                    }
                }
                (Halt::Probe(probe, token), Some(choose)) => {
                    choose(machine, scanner, probe, token).map_or(Ok(()), |it| Err(it.widen()))?;
                }
                (halt, _) => return Err(halt),
            }
        }
        let held = Some(machine.aside.held).filter(|it| it.0 != 0);
        Ok(held.map(Symbol::lexeme))
    }
}

impl Machine<'_> {
    /// Whether the token that it would read after a `goto` is one of these.
    fn next_is_in(
        &self,
        scanner: &mut Scanner<'_>,
        goto: Option<(usize, usize)>,
        tokens: &[u64],
    ) -> bool {
        let (tables, held) = (self.tables, self.aside.held);
        let state = match goto.map(|it| tables.entry(self.state, it.0).action()) {
            None => self.state,
            Some(Action::Shift(state)) => state,
            Some(Action::ShiftCycle(cycle)) => tables.pool().get(cycle).then.state(),
            Some(_) => return false,
        };
        match held.0 != 0 && !tables.entry(state, held.0).is_error() {
            true => held.lexeme().is_in(tokens),
            false => scanner
                .scan(tables.mode(state), self.consumed)
                .is_in(tokens),
        }
    }
}

/// Builds values until the rule with one column is complete at one height of the stack.
struct OneRule<V, R, F> {
    reduce: R,
    fill: F,
    end: (usize, usize),
    /// Whether it has paused before the next goto already.
    passes: Cell<bool>,
    values: PhantomData<V>,
}

impl<S, V: Slot, E, R, F> Semantics<S> for OneRule<V, R, F>
where
    R: FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
    F: Fn(Call<'_>, &mut Values<V>) + Copy,
{
    type Value = V;
    type Error = E;
    const VALUES: bool = true;

    #[inline(always)]
    fn reduce(&mut self, call: Call<'_>, values: &mut Values<V>) -> Result<(), E> {
        (self.reduce)(call, values)
    }

    #[inline(always)]
    fn filler(&self) -> impl Fn(Call<'_>, &mut Values<V>) + use<S, V, E, R, F> {
        self.fill
    }

    #[inline(always)]
    fn pauses_before_rule(&self, column: usize, height: usize) -> bool {
        (column, height) == self.end && !self.passes.take()
    }

    #[inline(always)]
    fn pauses_after_rule(&self, stack: &Stack) -> bool {
        (stack.below_top(0).symbol as usize, stack.len - 1) == self.end
    }
}
