//! What a generated parse function calls.
//!
//! `reduce` runs the routines that end an arm, and `fill` those that work on a frame. Apart, each
//! has one place in the driver's loop, and is inlined there.
//!
//! On success the entry rule's value, if it has one, is on top of the returned stack.

use core::ops::Range;

use crate::call::Call;
use crate::chart::Chart;
use crate::diagnose::Stop;
use crate::diagnose::abridge::abridger;
use crate::diagnose::log::Log;
use crate::diagnose::text::Failure;
use crate::driver::{Cause, Halt, drive};
use crate::error::{ErrorKind, ParseError};
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::source::{END, Lexeme, Source};
use crate::tables::Tables;
use crate::tokens::Lexed;
use crate::values::{Slot, Values, broken};

/// Parses text with the built-in lexer, from the entry rule with number `entry`.
///
/// # Errors
/// At the first token that no valid input could have, or where an action fails.
#[inline(always)]
#[expect(clippy::too_many_arguments, reason = "only generated code calls it")]
pub fn parse_text<V: Slot, E, const W: usize>(
    tables: &Tables<'_>,
    lexer: &LexerTables<'_>,
    finishers: &[Finisher],
    chart: &Chart<'_>,
    entry: usize,
    input: &str,
    reduce: impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_, W>, &mut Values<V>) + Copy,
) -> Result<Values<V>, ParseError<E>> {
    let mut values = Values::new();
    let mut text = Text(Scanner::new(lexer, finishers, input));
    let Err(halt) = drive::<V, E, W, true>(tables, entry, &mut text, &mut values, reduce, fill)
    else {
        return Ok(values);
    };
    drop((text, values));
    let failure = Failure {
        tables,
        lexer,
        finishers,
        chart,
        entry,
        input,
        consumed: halt.consumed,
        lookahead: halt.lookahead,
    };
    Err(text_error::<E, W>(&failure, halt))
}

/// Parses a user's own tokens; [`tokens`](crate::tokens) shows the call.
///
/// `classify` gives a token's number, and its value if shifting it pushes one.
///
/// # Errors
/// At the first token that no valid input could have, or where an action or the lexer fails.
#[inline(always)]
pub fn parse_tokens<Tok, V: Slot, E, const W: usize>(
    tables: &Tables<'_>,
    chart: &Chart<'_>,
    entry: usize,
    tokens: impl Iterator<Item = Lexed<Tok, E>>,
    classify: impl FnMut(Tok) -> (usize, Option<V>),
    reduce: impl FnMut(Call<'_, W>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_, W>, &mut Values<V>) + Copy,
) -> Result<Values<V>, ParseError<E>> {
    let mut values = Values::new();
    let mut stream = Stream {
        reader: Reader {
            tokens: tokens.fuse(),
            classify,
            unknown: tables.tokens,
            end: 0,
            value: None,
            error: None,
        },
        ahead: None,
        log: Log::new(tables, chart, entry, abridger::<W>),
    };
    let Err(halt) = drive::<V, E, W, true>(tables, entry, &mut stream, &mut values, reduce, fill)
    else {
        return Ok(values);
    };
    drop(values);
    Err(token_error(tables, chart, stream, halt))
}

struct Text<'a>(Scanner<'a>);

impl<V> Source<V> for Text<'_> {
    #[inline(always)]
    fn text(&self) -> Option<&[u8]> {
        Some(self.0.bytes())
    }

    #[inline(always)]
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        self.0.scan_after(mode, blanks, start)
    }

    #[inline(always)]
    fn shift(&mut self, _: Lexeme, _: &mut Values<V>) -> bool {
        true
    }
}

/// Numbers a user's tokens.
struct Reader<I, C, V, E> {
    tokens: I,
    classify: C,
    /// The number for anything that is no token of the grammar.
    unknown: usize,
    /// The end of the last token.
    end: usize,
    /// The last token's value, until it is shifted.
    value: Option<V>,
    /// What the lexer gave in place of the last token.
    error: Option<E>,
}

impl<Tok, I, C, V, E> Reader<I, C, V, E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    #[inline(always)]
    fn next(&mut self) -> Lexeme {
        let (token, Range { start, end }) = match self.tokens.next() {
            Some((Ok(token), span)) => {
                let number;
                (number, self.value) = (self.classify)(token);
                (number.min(self.unknown), span)
            }
            Some((Err(error), span)) => {
                self.error = error;
                (self.unknown, span)
            }
            None => (END, self.end..self.end),
        };
        self.end = end;
        Lexeme { token, start, end }
    }
}

struct Stream<'a, I, C, V, E> {
    reader: Reader<I, C, V, E>,
    ahead: Option<Lexeme>,
    log: Log<'a>,
}

impl<Tok, I, C, V: Slot, E> Source<V> for Stream<'_, I, C, V, E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    #[inline(always)]
    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        match self.ahead {
            Some(ahead) => ahead,
            None => *self.ahead.insert(self.reader.next()),
        }
    }

    #[inline(always)]
    fn shift(&mut self, lexeme: Lexeme, values: &mut Values<V>) -> bool {
        self.ahead = None;
        if let Some(value) = self.reader.value.take() {
            values.push(|| value);
        }
        self.log.record(lexeme)
    }
}

#[cold]
#[inline(never)]
fn text_error<E, const W: usize>(failure: &Failure<'_>, halt: Halt<E>) -> ParseError<E> {
    let (late, stop) = (may_be_late(&halt, failure.chart), stop(&halt.cause));
    let fault = match plain_error(halt.cause, failure.tables) {
        None => failure.syntax_error::<W>(),
        Some((kind, span)) => match late.then(|| failure.earlier_error::<W>(stop)).flatten() {
            Some(fault) => fault,
            None => return ParseError::in_text(kind, span, failure.input),
        },
    };
    fault.into_error(Some(failure.input))
}

#[cold]
#[inline(never)]
fn token_error<Tok, I, C, V, E>(
    tables: &Tables<'_>,
    chart: &Chart<'_>,
    stream: Stream<'_, I, C, V, E>,
    halt: Halt<E>,
) -> ParseError<E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    let (mut reader, log) = (stream.reader, stream.log);
    let (late, stop) = (may_be_late(&halt, chart), stop(&halt.cause));
    let plain = plain_error(halt.cause, tables);
    let more = &mut || reader.next();
    let refusal = (stop == Stop::Syntax || late).then(|| log.refusal(halt.lookahead, stop, more));
    let Some(refusal) = refusal.flatten() else {
        let (kind, span) = plain.unwrap_or_else(|| broken());
        return ParseError::in_tokens(kind, span);
    };
    match reader.error {
        Some(error) if refusal.token == tables.tokens => {
            ParseError::in_tokens(ErrorKind::Action(error), refusal.fault.span)
        }
        _ => refusal.fault.into_error(None),
    }
}

/// Whether the driver may have read a wrong token without noticing.
fn may_be_late<E>(halt: &Halt<E>, chart: &Chart<'_>) -> bool {
    halt.lookahead.is_some() || !chart.phrases.is_empty()
}

fn stop<E>(cause: &Cause<E>) -> Stop {
    match cause {
        Cause::Syntax => Stop::Syntax,
        Cause::TooDeep(_) => Stop::TooDeep,
        Cause::Action(_, span) => Stop::Action(span.start),
    }
}

/// The error for a cause that needs no diagnosis.
fn plain_error<E>(cause: Cause<E>, tables: &Tables<'_>) -> Option<(ErrorKind<E>, Range<usize>)> {
    let limit = tables.max_depth;
    match cause {
        Cause::Syntax => None,
        Cause::TooDeep(span) => Some((ErrorKind::TooDeep { limit }, span)),
        Cause::Action(error, span) => Some((ErrorKind::Action(error), span)),
    }
}
