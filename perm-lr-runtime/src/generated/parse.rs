//! What a generated parse function calls.
//!
//! `reduce` runs the routines that end an arm, and `fill` those that work on a frame. On success
//! the entry rule's value, if it has one, is on top of the returned stack.

use super::queue::Tokens;
use super::tokens::Lexed;
use crate::broken;
use crate::error::{ErrorKind, Lowercase, ParseError};
use crate::explain::{self, SyntaxError};
use crate::format::rows::Tables;
use crate::input::{Input, after};
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Actions, Call, Halt, Machine, Slot, Values};
use crate::source::{Lexeme, Source};

/// Parses text with the built-in lexer, from the entry rule with number `entry`.
///
/// # Errors
/// At the first token that no valid input could have, or where an action fails.
#[inline(always)]
pub fn parse_text<I: Input + ?Sized, V: Slot, E>(
    tables: &Tables<'_>,
    lexer: &LexerTables<'_>,
    finishers: &[Finisher<I>],
    entry: usize,
    input: &I,
    reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
) -> Result<Values<V>, ParseError<E>> {
    let (mut machine, mut values) = (Machine::new(tables, entry), Values::new());
    let mut actions = Actions {
        token: |_: &mut _| None,
        reduce,
        fill,
    };
    let mut scanner = Scanner::new(lexer, finishers, input);
    let halt = loop {
        match machine.run(tables, &mut scanner, &mut actions, &mut values) {
            Halt::Probe(probe, token) if tables.looks_ahead => {
                if let Some(halt) = scanner.lend(|it| machine.choose_in_text(it, probe, token)) {
                    break halt.widen();
                }
            }
            halt => break halt,
        }
    };
    if let Halt::Accepted = halt {
        return Ok(values);
    }
    drop(values);
    let scanner = &mut scanner.copy();
    let syntax = explain::of_text(tables, &mut machine, entry, scanner, halt.refused());
    Err(error(halt, syntax, tables).located(input))
}

/// Parses a user's own tokens.
///
/// `classify` gives a token's number, and its value if shifting it pushes one.
///
/// # Errors
/// At the first token that no valid input could have, or where an action or the lexer fails.
#[inline(always)]
pub fn parse_tokens<Tok, V: Slot, E>(
    tables: &Tables<'_>,
    entry: usize,
    tokens: impl Iterator<Item = Lexed<Tok, E>>,
    classify: impl FnMut(Tok) -> (usize, Option<V>),
    reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
    fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
) -> Result<Values<V>, ParseError<E>> {
    let (mut machine, mut values) = (Machine::new(tables, entry), Values::new());
    let unknown = tables.token_names.len();
    let mut source = Tokens::new(tables, tokens, classify);
    let mut actions = Actions {
        token: |source: &mut Tokens<_, _, V, E>| source.value.take(),
        reduce,
        fill,
    };
    let halt = loop {
        match machine.run(tables, &mut source, &mut actions, &mut values) {
            Halt::Probe(probe, token) if tables.looks_ahead => {
                if let Some(halt) = machine.choose_in_tokens(&mut source, probe, token) {
                    break halt.widen();
                }
            }
            halt => break halt,
        }
    };
    if let Halt::Accepted = halt {
        return Ok(values);
    }
    drop(values);
    // Moved, so that the loop's own copy has no address and can live in registers.
    let mut source = { source };
    let syntax = explain::of_tokens(tables, &mut machine, &mut source, halt.refused());
    Err(match (syntax, source.error) {
        (Some((token, syntax)), Some(error)) if token == unknown => ParseError::new(
            ErrorKind::Action(error),
            syntax.span,
            syntax.remarks,
            Lowercase::ASCII,
        ),
        (syntax, _) => error(halt, syntax.map(|(_, syntax)| syntax), tables),
    })
}

/// A syntax error goes first: what else has stopped the machine came of a wrong lookahead.
#[inline(always)]
pub(crate) fn error<E>(
    halt: Halt<E>,
    syntax: Option<SyntaxError>,
    tables: &Tables<'_>,
) -> ParseError<E> {
    let limit = tables.max_depth;
    let (kind, span, remarks) = match (syntax, halt) {
        (Some(it), _) => (it.kind.widen(), it.span, it.remarks),
        (_, Halt::TooDeep(span)) => (ErrorKind::TooDeep { limit }, span, Default::default()),
        (_, Halt::Failed(error, span)) => (ErrorKind::Action(error), span, Default::default()),
        _ => broken(),
    };
    let case = match tables.ascii_names {
        true => Lowercase::ASCII,
        false => Lowercase::UNICODE,
    };
    ParseError::new(kind, span, remarks, case)
}

impl Source for Scanner<'_> {
    #[inline(always)]
    fn text(&self) -> &[u8] {
        self.text
    }

    #[inline(always)]
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        self.scan_after(mode, blanks, start)
    }

    #[inline(always)]
    fn seek(&mut self, mark: usize) {
        self.revoke_pass(mark);
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        self.text.get(peeked.start)?;
        let end = after(self.text, peeked.start).max(peeked.end);
        Scanner::any_token(self, peeked.start).or(Some(Lexeme { end, ..peeked }))
    }
}
