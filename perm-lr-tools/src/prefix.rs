//! The job of `prefix`, and the pass with the actions that it shares with streams.

use perm_lr_runtime::error::{ParseError, internal};
use perm_lr_runtime::explain;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::input::Input;
use perm_lr_runtime::lexer::{Scanner, TextKind};
use perm_lr_runtime::machine::{Actions, Fill, Machine, Reduce, Slot, Stop, Values};
use perm_lr_runtime::parse::{TextJob, TextParser};
use perm_lr_runtime::source::{Source, Token, ValueSource};

use crate::extent::{Extent, extent};

/// The job of `prefix`. It gives the values, and the end of the last token.
pub struct Prefix;

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Prefix {
    type Output = Result<(Values<V>, usize), ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        parser: TextParser<I>,
        input: &I,
        actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let mut machine = parser.machine();
        let end = match extent(&mut machine, &mut parser.scanner(input), false) {
            Extent::Whole(end) => Some(end),
            Extent::Wrong(_) | Extent::Open(_) => None,
        };
        build(parser, &mut machine, input, end, actions)
            .map_err(|error| internal::located(error, input))
    }
}

/// Runs the actions of a rule that is known to have this `end`, or else up to its error.
#[inline(always)]
pub(crate) fn build<V: Slot, E, I: Input + ?Sized>(
    parser: TextParser<I>,
    machine: &mut Machine<'_>,
    input: &I,
    end: Option<usize>,
    mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
) -> Result<(Values<V>, usize), ParseError<E>> {
    let TextParser { tables, entry, .. } = parser;
    let (mut scanner, mut values) = (parser.scanner(input), Values::new());
    let mut source = Until {
        scanner: &mut scanner,
        end: end.unwrap_or(usize::MAX),
    };
    machine.start_over(entry);
    let stop = machine.run(tables, &mut source, &mut actions, &mut values);
    if let Stop::Accepted = stop {
        return Ok((values, machine.consumed()));
    }
    drop(values);
    // What follows a whole rule is no reason for an action to fail.
    let mut syntax = None;
    if end.is_none() || stop.refused().is_some() {
        let mut scanner = scanner.copy();
        let source = &mut scanner.source(TextKind::Part);
        syntax = explain::of_text(tables, machine, entry, source, stop.refused());
    }
    Err(explain::error(tables, stop, syntax))
}

/// A text whose tokens stop at `end`, though patterns may look past it.
struct Until<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    end: usize,
}

impl Source for Until<'_, '_> {
    #[inline(always)]
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        Some(if consumed < self.end {
            self.scanner.scan_after(mode, consumed, start)
        } else {
            Token::empty(self.scanner.tables.end(mode), self.end)
        })
    }

    #[inline(always)]
    fn text(&self) -> &[u8] {
        let text = self.scanner.text;
        text.get(..self.end).unwrap_or(text)
    }
}

impl<V> ValueSource<V> for Until<'_, '_> {
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        let end = self.end;
        (self.scanner).lend_copy(|scanner| work(&mut Until { scanner, end }))
    }
}
