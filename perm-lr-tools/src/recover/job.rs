//! What a generated `recover` function calls.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::error::Error;
use core::ops::Range;

use super::first_run::{Calls, FirstRun, History};
use super::input::{Text, Words};
use super::own_lexer::OwnTokens;
use super::ration::Ration;
use super::reading::Reading;
use super::tape::{Origin, Reader};
use super::values::{Builder, Code};
use crate::error::{ErrorKind, ParseError};
use crate::explain::{self, Unhurried};
use crate::format::moves::{Action, Move};
use crate::format::recovery::{Repairs, Routines};
use crate::format::rows::Tables;
use crate::generated::{Lexed, TextJob, TokenJob, error};
use crate::input::Input;
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Actions, Call, Halt, Machine, Semantics, Slot, Values};
use crate::source::Source;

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
pub struct Recover(pub Repairs<'static>, pub &'static Routines);

/// The semantics of the first run: those of `parse`, but that it counts its calls, and makes sure
/// of a token before that ends a list or a phrase. Else a stray bracket could cost all before it.
struct Wary<'a, A> {
    actions: A,
    calls: &'a Cell<usize>,
    closes: &'static [u8],
    /// The start of the token that it has last made sure of.
    sure_of: Option<usize>,
}

impl<'a, S, A: Semantics<S>> Semantics<S> for Wary<'a, A> {
    type Value = A::Value;
    type Error = A::Error;
    const VALUES: bool = true;

    #[inline(always)]
    fn shift(&mut self, source: &mut S, values: &mut Values<A::Value>) {
        let before = values.len();
        self.actions.shift(source, values);
        self.calls.set(self.calls.get() + (values.len() - before));
    }

    #[inline(always)]
    fn reduce(&mut self, call: Call<'_>, values: &mut Values<A::Value>) -> Result<(), A::Error> {
        self.calls.set(self.calls.get() + 1);
        self.actions.reduce(call, values)
    }

    #[inline(always)]
    fn filler(&self) -> impl Fn(Call<'_>, &mut Values<A::Value>) + use<'a, S, A> {
        let (fill, calls) = (self.actions.filler(), self.calls);
        #[cfg_attr(not(debug_assertions), inline(always))]
        move |call, values| {
            calls.set(calls.get() + 1);
            fill(call, values);
        }
    }

    #[inline(always)]
    fn doubts(&self, tables: &Tables<'_>, next: Move, start: usize) -> bool {
        let closes = match next.action() {
            Action::Reduce(it) => self.closes.get(tables.pool().get(it).routine) == Some(&1),
            action => matches!(action, Action::Transfer(_)),
        };
        closes && self.sure_of != Some(start)
    }
}

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Recover {
    type Output = Recovered<Values<V>, E>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        lexer: &LexerTables<'_>,
        finishers: &[Finisher<I>],
        entry: usize,
        input: &I,
        mut reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        let (mut machine, mut values) = (Machine::new(tables, entry), Values::new());
        let (mut scanner, calls) = (Scanner::new(lexer, finishers, input), Cell::new(0));
        let token = |_: &mut _| None;
        let mut wary = self.wary(
            Actions {
                token,
                reduce,
                fill,
            },
            &calls,
        );
        let halt = loop {
            match machine.run(tables, &mut scanner, &mut wary, &mut values) {
                Halt::Probe(probe, token) if tables.looks_ahead => {
                    if let Some(halt) = scanner.lend(|it| machine.choose_in_text(it, probe, token))
                    {
                        break halt.widen();
                    }
                }
                Halt::Paused => {
                    match scanner.lend(|it| machine.foresee_refusal(&mut Unhurried(it))) {
                        Some(token) => break Halt::Refused(token),
                        None => wary.sure_of = Some(machine.held().start),
                    }
                }
                halt => break halt,
            }
        };
        if let Halt::Accepted = halt {
            return Recovered::whole(values);
        }
        reduce = wary.actions.reduce;
        let syntax = explain::of_text(
            tables,
            &mut machine,
            entry,
            &mut scanner.copy(),
            halt.refused(),
        );
        let ration = Ration::new(finishers, input);
        let text = &mut Text::new(lexer, &ration);
        let (mut rest, is_syntax) = (Rest::new(&self, tables, entry, text), syntax.is_some());
        if let Some(mut syntax) = syntax {
            let errors = &mut rest.reading.errors;
            syntax.remarks.fix = (errors.first_mut().filter(|it| it.span == syntax.span))
                .and_then(|it| it.remarks.fix.take());
            errors.splice(..errors.len().min(1), [syntax]);
        }
        rest.take_errors(halt, is_syntax);
        let first_run = rest.first_run(&mut Reader::new(text), calls.get(), values);
        let code = Code {
            reduce: &mut reduce,
            fill: &fill,
            token: &mut |_| None,
        };
        let Recovered { value, errors } = rest.build(first_run, code, 0..input.as_ref().len());
        let errors = errors.into_iter().map(|it| it.located(input)).collect();
        Recovered { value, errors }
    }
}

impl<V: Slot, E> TokenJob<V, E> for Recover {
    type Output = Recovered<Values<V>, E>;

    #[inline(always)]
    fn run<Tok>(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Tok, E>>,
        classify: impl FnMut(Tok) -> (usize, Option<V>),
        mut reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        let (mut machine, mut values) = (Machine::new(tables, entry), Values::new());
        let mut source = OwnTokens::new(tokens, classify, tables.token_names.len());
        let (token, calls) = (OwnTokens::value, Cell::new(0));
        let mut wary = self.wary(
            Actions {
                token,
                reduce,
                fill,
            },
            &calls,
        );
        let halt = loop {
            match machine.run(tables, &mut source, &mut wary, &mut values) {
                Halt::Probe(probe, token) if tables.looks_ahead => {
                    if let Some(halt) = machine.choose_in_tokens(&mut source, probe, token) {
                        break halt.widen();
                    }
                }
                Halt::Paused => match machine.foresee_refusal(&mut machine.held()) {
                    Some(token) => break Halt::Refused(token),
                    None => wary.sure_of = Some(machine.held().start),
                },
                halt => break halt,
            }
        };
        if let Halt::Accepted = halt {
            return Recovered::whole(values);
        }
        reduce = wary.actions.reduce;
        // Moved, so that the loop's own copy has no address and can live in registers.
        let mut source = { source };
        while source.read_one().is_some() {}
        let (mut lexemes, lexer_errors) = (source.read, source.errors);
        let syntax = explain::of_tokens(tables, &mut machine, &mut lexemes, halt.refused());
        lexemes.by_index = true;
        let mut rest = Rest::new(&self, tables, entry, &mut lexemes);
        lexemes.by_index = false;
        // The dry run has found the same error, but by indices.
        if let Some(((_, syntax), first)) = syntax.as_ref().zip(rest.reading.errors.first_mut()) {
            first.remarks.is_incomplete = syntax.remarks.is_incomplete;
        }
        rest.take_errors(halt, syntax.is_some());
        rest.take_spans(&|indices| lexemes.span(indices), lexer_errors);

        let tape = &mut rest.reading.tape.tokens;
        let indices = tape
            .iter()
            .map(|it| (it.origin == Origin::Input).then_some(it.start));
        let indices: Vec<Option<usize>> = indices.collect();
        for token in tape {
            Range {
                start: token.start,
                end: token.end,
            } = lexemes.span(token.start..token.end);
        }
        lexemes.seek(0);
        let first_run = rest.first_run(&mut lexemes, calls.get(), values);
        let mut left = source.values.into_iter().peekable();
        let code = Code {
            reduce: &mut reduce,
            fill: &fill,
            token: &mut |at| {
                let index = indices[at]?;
                while left.next_if(|it| it.0 < index).is_some() {}
                left.next_if(|it| it.0 == index).map(|it| it.1)
            },
        };
        rest.build(first_run, code, lexemes.span(0..lexemes.len()))
    }
}

impl Recover {
    #[inline(always)]
    fn wary<'a, A>(&self, actions: A, calls: &'a Cell<usize>) -> Wary<'a, A> {
        Wary {
            actions,
            calls,
            closes: self.1.closes,
            sure_of: None,
        }
    }
}

impl<T, E> Recovered<T, E> {
    fn whole(value: T) -> Self {
        let (value, errors) = (Some(value), Vec::new());
        Recovered { value, errors }
    }
}

/// A recovery after its dry run.
struct Rest<'a, E> {
    routines: &'static Routines,
    reading: Reading<'a>,
    entry: usize,
    /// The error of `parse`, if that is an action's.
    first: Option<ParseError<E>>,
    /// That of an action which has failed before a wrong token.
    early_failure: Option<E>,
    /// The syntax errors.
    errors: Vec<ParseError<E>>,
}

impl<'a, E> Rest<'a, E> {
    #[inline(never)]
    fn new(job: &Recover, tables: &'a Tables<'a>, entry: usize, input: &mut dyn Words) -> Self {
        let mut reading = Reading::new(tables, job.0, entry, MOST_ERRORS);
        while reading.repair_next(input).is_some() {}
        Rest {
            routines: job.1,
            reading,
            entry,
            first: None,
            early_failure: None,
            errors: Vec::new(),
        }
    }

    /// Takes those of the dry run, and that of the first run unless it `is_syntax`.
    fn take_errors(&mut self, halt: Halt<E>, is_syntax: bool) {
        let tables = self.reading.follower.tables;
        match halt {
            Halt::Failed(cause, _) if is_syntax => self.early_failure = Some(cause),
            Halt::Failed(..) => self.first = Some(error(halt, None, tables)),
            _ => {}
        }
        let errors = self.reading.errors.drain(..);
        (self.errors).extend(errors.map(|it| error(Halt::Paused, Some(it), tables)));
    }

    /// Gives the errors of a user's tokens their spans, and adds those of the lexer.
    fn take_spans(
        &mut self,
        span: &dyn Fn(Range<usize>) -> Range<usize>,
        failures: Vec<(usize, E)>,
    ) {
        let tables = self.reading.follower.tables;
        let (mut failures, mut all) = (
            failures.into_iter().take(MOST_ERRORS).peekable(),
            Vec::new(),
        );
        let failure = |(index, cause)| error(Halt::Failed(cause, index..index + 1), None, tables);
        for mut error in self.errors.drain(..) {
            let start = error.span().start;
            while let Some(earlier) = failures.next_if(|it| it.0 < start && !all.is_empty()) {
                all.push(failure(earlier));
            }
            let is_unexpected = matches!(error.kind(), ErrorKind::Unexpected { .. });
            if let Some((_, cause)) = failures.next_if(|it| it.0 == start && is_unexpected) {
                error.set_kind(ErrorKind::Action(cause));
            }
            all.push(error);
        }
        all.extend(failures.map(failure));
        all.iter_mut().for_each(|it| it.map_spans(span));
        self.errors = all;
    }

    /// The first run, which has made `calls` on reading `source`.
    fn first_run<V: Slot>(
        &self,
        source: &mut dyn Source,
        calls: usize,
        values: Values<V>,
    ) -> FirstRun<V> {
        let (start, calls) = (
            Machine::new(self.reading.follower.tables, self.entry),
            (calls, self.first.is_some() || self.early_failure.is_some()),
        );
        FirstRun::new(
            History::new(self.routines, start, source, calls, self.reading.untouched),
            values,
        )
    }

    /// Runs the actions. `whole` is the input's span.
    #[inline(never)]
    fn build<V: Slot>(
        mut self,
        first_run: FirstRun<V>,
        code: Code<'_, V, E>,
        whole: Range<usize>,
    ) -> Recovered<Values<V>, E> {
        let (tables, tape, routines) = (
            self.reading.follower.tables,
            &self.reading.tape,
            self.routines,
        );
        let builder = RefCell::new(Builder::new(
            routines,
            tables.largest_frame,
            &tape.tokens,
            code,
            first_run,
        ));
        let call = |call: Call<'_>, values: &mut Values<V>| builder.borrow_mut().call(call, values);
        let (mut machine, mut values) = (Machine::new(tables, self.entry), Values::new());
        let halt = tape.play(
            &mut machine,
            0..tape.tokens.len(),
            true,
            &mut |machine, source| {
                machine.run_any(source, &mut Calls(routines, &call), &mut values)
            },
        );
        let (mut builder, fallback) = (builder.into_inner(), routines.fallbacks[self.entry]);
        let fallback = fallback.map(|it| Call::new(it, whole));
        let value = builder.result(values, matches!(halt, Halt::Accepted), fallback);

        let mut errors: Vec<ParseError<E>> = self.first.into_iter().chain(self.errors).collect();
        for (cause, span) in builder.failures {
            let cause = cause.or_else(|| self.early_failure.take());
            errors.extend(cause.map(|it| error(Halt::Failed(it, span), None, tables)));
        }
        if let Some(rest) = errors.get_mut(1..) {
            rest.sort_by_key(|it| it.span().start);
        }
        errors.truncate(MOST_ERRORS);
        Recovered { value, errors }
    }
}
