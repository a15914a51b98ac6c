//! What a generated `recover` function calls.
//!
//! A plain dry run comes first. If that accepts, the actions run as they do in `parse`. If not, it
//! gives the first error, and the actions run over the repaired input.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::error::Error;
use core::ops::Range;

use perm_lr_runtime::error::{ErrorKind, ParseError, internal};
use perm_lr_runtime::explain::{self, SyntaxError};
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::input::Input;
use perm_lr_runtime::lexer::TextKind;
use perm_lr_runtime::machine::{Actions, Call, Fill, Machine, Reduce, Slot, Stop, Values};
use perm_lr_runtime::parse::{TextJob, TextParser, TokenJob};
use perm_lr_runtime::source::{Decision, Ground, Route, Source, Token, UnionStart, ValueSource};
use perm_lr_runtime::token_log::{Classified, Lexed, TokenLog};

use super::builder::{self, Builder, FillCode, ReduceCode};
use super::finishers::BudgetedFinishers;
use super::input::{OwnTokens, Text, Words};
use super::reader::Reader;
use super::repairer::Repairer;
use super::routines::Routines;
use super::tape::{Origin, Player, Tape, Taped};

/// The most errors of one run. After more, nobody reads on.
const MOST_ERRORS: usize = 100;

/// What a generated `recover` function makes of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Recovered<T, E = Box<dyn Error + Send + Sync>> {
    /// The value of all that could be read. It is `None` if a mistake has broken the first rule.
    pub value: Option<T>,
    /// The error that `parse` gives, and then the others in the input's order: 100 at most.
    pub errors: Vec<ParseError<E>>,
}

/// Lets `take` move the entry rule's value out of the values that [`Recover`] has given.
#[inline]
pub fn recovered<V, T, E>(
    Recovered { value, errors }: Recovered<Values<V>, E>,
    take: impl FnOnce(&mut Values<V>) -> T,
) -> Recovered<T, E> {
    let value = value.map(|mut values| take(&mut values));
    Recovered { value, errors }
}

/// The job of `recover`.
#[derive(Clone, Copy)]
pub struct Recover {
    /// What guides the repairs.
    pub repairs: Repairs<'static>,
    /// What the grammar's routines do to the values.
    pub routines: &'static Routines,
}

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Recover {
    type Output = Recovered<Values<V>, E>;

    #[inline(always)]
    fn run(
        self,
        parser: TextParser<I>,
        input: &I,
        mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let TextParser { tables, entry, .. } = parser;
        let (mut machine, mut scanner) = (parser.machine(), parser.scanner(input));
        let Recovered { value, errors } = match machine.run_dry_inlined(tables, &mut scanner) {
            Stop::Accepted => {
                machine.start_over(entry);
                let scanner = &mut parser.scanner(input);
                self.run_valid(tables, &mut machine, scanner, &mut actions)
            }
            stop => {
                let mut scanner = scanner.copy();
                let source = &mut scanner.source(TextKind::Whole);
                let syntax = explain::of_text(tables, &mut machine, entry, source, stop.refused());
                let finishers = BudgetedFinishers::new(parser, input);
                let (bytes, scanner) = (input.as_ref(), finishers.scanner());
                let text = &mut Text { scanner };
                let repairer = Repairer::new(parser.machine(), self.repairs, bytes, MOST_ERRORS);
                let repaired = self.repair(entry, repairer, text, stop, syntax);
                let builder = Builder::of_tape(self.routines, tables, &repaired.tape, text);
                let built = repaired.build(builder, 0..bytes.len(), &mut |_| None, &mut actions);
                repaired.with(built, text)
            }
        };
        let errors = errors
            .into_iter()
            .map(|error| internal::located(error, input));
        Recovered {
            value,
            errors: errors.collect(),
        }
    }
}

impl<V: Slot, E> TokenJob<V, E> for Recover {
    type Output = Recovered<Values<V>, E>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Classified<V>, E>>,
        mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let mut machine = Machine::new(tables, entry);
        let mut log = TokenLog::with_history(tables, tokens, usize::MAX);
        let stop = machine.run_dry(&mut log, None);
        if let Stop::Accepted = stop {
            machine.start_over(entry);
            log.go_to(0);
            return self.run_valid(tables, &mut machine, &mut log, &mut actions);
        }
        let syntax = explain::of_tokens(tables, &mut machine, &mut log, stop.refused());
        let cause = syntax
            .as_ref()
            .and_then(|syntax| log.take_error_at(&syntax.span));

        let input = &mut OwnTokens::new(&mut log, tables);
        let repairer = Repairer::new(Machine::new(tables, entry), self.repairs, &[], MOST_ERRORS);
        let mut repaired = self.repair(entry, repairer, input, stop, syntax);
        let builder = Builder::of_tape(self.routines, tables, &repaired.tape, input);
        if let Some(cause) = cause {
            internal::set_kind(&mut repaired.errors[0], ErrorKind::Action(cause));
        }
        let mut count = 0;
        while let logged = log.at(count)
            && logged.token.id != TokenId::END
        {
            if let Some(cause) = logged.error.take() {
                repaired.add_lexer_error(cause, logged.token.span());
            }
            count += 1;
        }
        let whole = OwnTokens::new(&mut log, tables).span(0..count);
        let value_of = &mut |Taped { token, origin }| match origin {
            Origin::Input => log.at(token.start).value.take(),
            _ => self.routines.has_value(token.id).then(V::vacant),
        };
        let built = repaired.build(builder, whole, value_of, &mut actions);
        repaired.with(built, &mut OwnTokens::new(&mut log, tables))
    }
}

impl Recover {
    /// Runs the actions on input that has no syntax error.
    #[inline(always)]
    fn run_valid<V: Slot, E>(
        self,
        tables: &Tables<'_>,
        machine: &mut Machine<'_>,
        source: &mut impl ValueSource<V>,
        actions: &mut Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Recovered<Values<V>, E> {
        let builder = RefCell::new(Builder::new(self.routines, tables));
        let mut value = builder::run(&builder, tables, machine, source, actions);
        let builder = builder.into_inner();
        let value = value.take_if(|values| builder.is_sound(values));
        let errors = in_order(builder.failures.into_iter().map(failure).collect());
        Recovered { value, errors }
    }

    /// Repairs an input at which a plain dry run has come to `stop`, and has found the error `syntax`.
    #[inline(never)]
    fn repair<'a, E>(
        self,
        entry: usize,
        mut repairer: Repairer<'a>,
        input: &mut dyn Words,
        stop: Stop,
        mut syntax: Option<SyntaxError>,
    ) -> Repaired<'a, E> {
        let tables = repairer.anchor.fork.machine.tables;
        repairer.repair_all(input);
        let too_deep = repairer.too_deep.filter(|_| !repairer.errors.is_empty());
        let mut found = repairer.errors.into_iter();
        // The repairer has come to the first error too, but knows less of it.
        if let Some((first, same)) = syntax.as_mut().zip(found.next())
            && input.span(same.span) == first.span
        {
            first.remarks.fix = (same.remarks.fix).map(|(places, text)| (input.span(places), text));
        }
        let mut errors = vec![explain::error(tables, stop.widen(), syntax)];
        for later in found {
            let mut error = later.into_error(tables);
            internal::map_spans(&mut error, |places| input.span(places));
            errors.push(error);
        }
        if let Some(places) = too_deep {
            errors.push(explain::error(
                tables,
                Stop::TooDeep(input.span(places)),
                None,
            ));
        }
        let (tape, fallback) = (repairer.tape, self.routines.fallbacks[entry]);
        Repaired {
            tables,
            entry,
            fallback,
            tape,
            errors,
        }
    }
}

fn failure<E>((cause, span): (E, Range<usize>)) -> ParseError<E> {
    internal::new(ErrorKind::Action(cause), span)
}

/// The first error, and as many of the others as are wanted, in the input's order.
fn in_order<E>(mut errors: Vec<ParseError<E>>) -> Vec<ParseError<E>> {
    if let Some(others) = errors.get_mut(1..) {
        others.sort_by_key(|error| error.span().start);
    }
    errors.truncate(MOST_ERRORS);
    errors
}

/// An input whose repairs are known.
struct Repaired<'a, E> {
    tables: &'a Tables<'a>,
    entry: usize,
    /// The routine of the entry rule's fallback arm.
    fallback: Option<usize>,
    tape: Tape,
    /// The syntax errors, with that of `parse` first.
    errors: Vec<ParseError<E>>,
}

/// What the actions have made of a tape.
struct Built<V, E> {
    recovered: Recovered<Values<V>, E>,
    first_failure: Progress,
}

/// How far a machine has come on a tape.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The index of the last token that it has seen, and whether it has taken that.
    index: usize,
    is_taken: bool,
}

impl<E> Repaired<'_, E> {
    /// Adds an error of the user's lexer. It says better why its token was unexpected.
    fn add_lexer_error(&mut self, cause: E, span: Range<usize>) {
        let mut reported = self.errors.iter_mut().take(MOST_ERRORS).skip(1);
        let is_same = |error: &&mut ParseError<E>| {
            matches!(error.kind(), ErrorKind::Unexpected { .. }) && error.span() == span
        };
        match reported.find(is_same) {
            Some(error) => internal::set_kind(error, ErrorKind::Action(cause)),
            None => self.errors.push(failure((cause, span))),
        }
    }

    /// Runs the actions over the tape. `whole` is the input's span.
    #[inline(never)]
    fn build<V: Slot>(
        &self,
        builder: Builder<'_, E>,
        whole: Range<usize>,
        value_of: &mut dyn FnMut(Taped) -> Option<V>,
        actions: &mut Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Built<V, E> {
        let (tables, builder) = (self.tables, RefCell::new(builder));
        let mut source = Indexed {
            player: self.tape.player(0..self.tape.tokens.len()),
            tape: &self.tape,
            value_of,
            builder: &builder,
            sound_until: Progress::default(),
        };
        // Here speed matters less than another copy of the actions would.
        let reduce: ReduceCode<'_, V, E> = &mut actions.reduce;
        let fill: FillCode<'_, V> = &actions.fill;
        let mut actions = Actions { reduce, fill };
        let mut machine = Machine::new(tables, self.entry);
        machine.choose_at_all_unions();
        let accepted = builder::run(&builder, tables, &mut machine, &mut source, &mut actions);
        let first_failure = source.sound_until;
        let mut builder = builder.into_inner();
        let value = match accepted {
            Some(mut values) => builder.is_sound(&mut values).then_some(values),
            None => self.fallback.and_then(|routine| {
                let (call, mut values) = (Call::new(routine, whole), Values::new());
                Builder::act(&mut builder.failures, call, &mut values, actions.reduce)
                    .then_some(values)
            }),
        };
        let errors = builder.failures.into_iter().map(failure).collect();
        Built {
            recovered: Recovered { value, errors },
            first_failure,
        }
    }

    /// The value, with all errors.
    fn with<V>(mut self, built: Built<V, E>, input: &mut dyn Words) -> Recovered<Values<V>, E> {
        let Recovered { value, errors } = built.recovered;
        let mut failures = errors.into_iter();
        if failures.len() > 0 && self.parse_acts_at(built.first_failure, input) {
            self.errors.splice(..0, failures.next());
            internal::set_complete(&mut self.errors[1]);
        }
        self.errors.extend(failures);
        Recovered {
            value,
            errors: in_order(self.errors),
        }
    }

    /// Whether `parse` would report an action that fails at this point of the tape. It would if it
    /// takes the token that was last seen, and is not then in a record that it knows to be wrong.
    fn parse_acts_at(&self, progress: Progress, input: &mut dyn Words) -> bool {
        let mut reader = Reader::new(input);
        reader.run(&mut Machine::new(self.tables, self.entry));
        let Tape {
            tokens, choices, ..
        } = &reader.tape;
        let wrong_record = choices.iter().find(|choice| {
            matches!(
                choice.decision,
                Decision::Arm(_, Ground::Skimmed | Ground::Blamed)
            )
        });
        let end = wrong_record.map_or(usize::MAX, |record| {
            record.index + usize::from(!progress.is_taken)
        });
        let seen = self.tape.tokens.get(progress.index);
        seen.is_some_and(|seen| tokens.iter().take(end).any(|taken| taken == seen))
    }
}

/// A tape whose tokens have their indices for spans, and their values.
struct Indexed<'a, 'b, V, E> {
    player: Player<'a>,
    tape: &'a Tape,
    value_of: &'a mut dyn FnMut(Taped) -> Option<V>,
    builder: &'a RefCell<Builder<'b, E>>,
    /// How far the machine had come when an action first failed.
    sound_until: Progress,
}

impl<V, E> Indexed<'_, '_, V, E> {
    fn note_progress(&mut self, is_taken: bool) {
        if self.builder.borrow().failures.is_empty() {
            let index = self.player.indices.start;
            self.sound_until = Progress { index, is_taken };
        }
    }
}

impl<V, E> Source for Indexed<'_, '_, V, E> {
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        self.note_progress(false);
        let Token { id, .. } = self.player.next(mode, consumed, start)?;
        let start = self.player.indices.start;
        Some(Token {
            id,
            start,
            end: start + 1,
        })
    }

    fn advance(&mut self) {
        self.note_progress(true);
        self.player.advance();
    }

    fn route(&mut self, union: UnionStart<'_>) -> Route {
        self.player.route(union)
    }
}

impl<V, E> ValueSource<V> for Indexed<'_, '_, V, E> {
    fn take_value(&mut self) -> Option<V> {
        (self.value_of)(self.tape.tokens[self.player.indices.start])
    }

    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        work(self)
    }
}
