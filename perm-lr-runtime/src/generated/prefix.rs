//! The job of `prefix`, and the pass with the actions that it shares with streams.

use super::job::TextJob;
use super::parse::error;
use crate::error::ParseError;
use crate::explain;
use crate::format::rows::Tables;
use crate::input::Input;
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Actions, Call, Extent, Halt, Machine, Slot, Until, Values};

/// The job of `prefix`. It gives the values, and the end of the last token.
pub struct Prefix;

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Prefix {
    type Output = Result<(Values<V>, usize), ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        lexer: &LexerTables<'_>,
        finishers: &[Finisher<I>],
        entry: usize,
        input: &I,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        let mut machine = Machine::new(tables, entry);
        let mut scanner = Scanner::new(lexer, finishers, input);
        let end = match machine.extent(tables, &mut scanner) {
            Extent::Whole(end) => Some(end),
            _ => None,
        };
        let scanner = Scanner::new(lexer, finishers, input);
        build(tables, &mut machine, entry, scanner, end, reduce, fill)
            .map_err(|error| error.located(input))
    }
}

/// Runs the actions of a rule that is known to have this `end`, or else up to its error.
#[inline(always)]
pub(crate) fn build<V: Slot, E>(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    entry: usize,
    scanner: Scanner<'_>,
    end: Option<usize>,
    reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
) -> Result<(Values<V>, usize), ParseError<E>> {
    machine.start_over(entry);
    if end.is_some() {
        machine.skim_nothing();
    }
    let (mut source, mut values) = (Until(scanner, end.unwrap_or(usize::MAX)), Values::new());
    let mut actions = Actions {
        token: |_: &mut _| None,
        reduce,
        fill,
    };
    let halt = loop {
        match machine.run(tables, &mut source, &mut actions, &mut values) {
            Halt::Probe(probe, token) if tables.looks_ahead => {
                if let Some(halt) = source.0.lend(|it| machine.choose_in_text(it, probe, token)) {
                    break halt.widen();
                }
            }
            halt => break halt,
        }
    };
    if let Halt::Accepted = halt {
        return Ok((values, machine.consumed()));
    }
    drop(values);
    // What follows a whole rule is no reason for an action to fail.
    let syntax = match end.is_none() || halt.refused().is_some() {
        true => explain::of_part(tables, machine, entry, &mut source.0.copy(), halt.refused()),
        false => None,
    };
    Err(error(halt, syntax, tables))
}
