//! A user's own tokens, kept so that they can be read again.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::iter::Fuse;
use core::ops::Range;

use super::input::Words;
use crate::explain::{self, SyntaxError};
use crate::generated::Lexed;
use crate::machine::Machine;
use crate::source::{END, Lexeme, Source};

/// The tokens that a user's lexer has given so far.
pub(super) struct Lexemes {
    all: Vec<Lexeme>,
    /// The index of the next one.
    next: usize,
    unknown: usize,
    /// Whether each has its index for a span. Those are in order, as a user's need not be.
    pub(super) by_index: bool,
}

impl Lexemes {
    /// The user's span for these indices.
    pub(super) fn span(&self, Range { start, end }: Range<usize>) -> Range<usize> {
        let last = self.all[..end].last().map_or(0, |it| it.end);
        self.all[start..end].first().map_or(last, |it| it.start)..last
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }
}

impl Source for Lexemes {
    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        let (start, end) = (self.next.min(self.all.len()), self.next + 1);
        match (self.all.get(start), self.by_index) {
            (Some(&Lexeme { token, .. }), true) => Lexeme { token, start, end },
            (Some(&lexeme), false) => lexeme,
            (None, true) => Lexeme::empty(END, start),
            (None, false) => Lexeme::empty(END, self.span(start..start).end),
        }
    }

    fn advance(&mut self) {
        self.next += 1;
    }

    fn mark(&self, _: usize) -> usize {
        self.next
    }

    fn seek(&mut self, mark: usize) {
        self.next = mark;
    }

    fn rewind(&mut self, offset: usize) -> Option<()> {
        self.by_index.then(|| self.seek(offset))
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        (peeked.token != self.unknown).then_some(peeked)
    }
}

impl Words for Lexemes {
    fn unknown(&self) -> usize {
        self.unknown
    }

    fn scan(&mut self, _: usize, from: usize) -> Lexeme {
        self.next = from;
        self.peek(0, 0, 0)
    }

    fn explain(&mut self, machine: &mut Machine<'_>, refused: Lexeme) -> Option<SyntaxError> {
        self.next = refused.start;
        explain::of_tokens(machine.tables, machine, self, Some(refused)).map(|it| it.1)
    }
}

/// A user's lexer, as the source of the first run.
pub(super) struct OwnTokens<I, C, V, E> {
    tokens: Fuse<I>,
    classify: C,
    pub(super) read: Lexemes,
    /// The values that have not been taken, and the lexer's errors, each with its token's index.
    pub(super) values: VecDeque<(usize, V)>,
    pub(super) errors: Vec<(usize, E)>,
}

impl<Tok, I, C, V, E> OwnTokens<I, C, V, E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    #[inline(always)]
    pub(super) fn new(tokens: I, classify: C, unknown: usize) -> Self {
        OwnTokens {
            tokens: tokens.fuse(),
            classify,
            read: Lexemes {
                all: Vec::new(),
                next: 0,
                unknown,
                by_index: false,
            },
            values: VecDeque::new(),
            errors: Vec::new(),
        }
    }

    /// The value of the next token.
    #[inline(always)]
    pub(super) fn value(&mut self) -> Option<V> {
        (self.values.front()?.0 == self.read.next).then(|| Some(self.values.pop_front()?.1))?
    }

    #[inline(always)]
    pub(super) fn read_one(&mut self) -> Option<Lexeme> {
        let ((token, Range { start, end }), index) = (self.tokens.next()?, self.read.len());
        let token = match token.map(&mut self.classify) {
            Ok((token, value)) => {
                if let Some(value) = value {
                    self.values.push_back((index, value));
                }
                token.min(self.read.unknown)
            }
            Err(error) => {
                self.errors.extend(error.map(|it| (index, it)));
                self.read.unknown
            }
        };
        let lexeme = Lexeme { token, start, end };
        self.read.all.push(lexeme);
        Some(lexeme)
    }
}

impl<Tok, I, C, V, E> Source for OwnTokens<I, C, V, E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    #[inline(always)]
    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        let new = match self.read.next < self.read.len() {
            true => None,
            false => self.read_one(),
        };
        new.unwrap_or_else(|| self.read.peek(0, 0, 0))
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.read.next += 1;
    }

    fn mark(&self, _: usize) -> usize {
        self.read.next
    }

    fn seek(&mut self, mark: usize) {
        self.read.next = mark;
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        self.read.any_token(peeked)
    }
}
