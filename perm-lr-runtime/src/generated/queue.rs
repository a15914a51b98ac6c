//! Numbers a user's tokens, and keeps those that the search for a tag has read ahead.

use alloc::collections::VecDeque;
use core::iter::Fuse;
use core::ops::Range;

use super::tokens::Lexed;
use crate::format::rows::Tables;
use crate::source::{END, Lexeme, Source};

pub(super) struct Tokens<I, C, V, E> {
    tokens: Fuse<I>,
    classify: C,
    /// The number for anything that is no token of the grammar.
    unknown: usize,
    /// The token that has been peeked at and not taken.
    next: Option<Lexeme>,
    /// That token's value.
    pub(super) value: Option<V>,
    /// The end of the last token that was read.
    end: usize,
    /// What the lexer gave in its place.
    pub(super) error: Option<E>,
    /// There is none if no union looks ahead.
    ahead: Option<Ahead<V>>,
}

struct Ahead<V> {
    tokens: VecDeque<(Lexeme, Option<V>)>,
    /// The number of the first of them, and of the next token.
    first: usize,
    next: usize,
    keeps: bool,
}

impl<I: Iterator, C, V, E> Tokens<I, C, V, E> {
    #[inline(always)]
    pub(super) fn new(tables: &Tables<'_>, tokens: I, classify: C) -> Self {
        let ahead = || Ahead {
            tokens: VecDeque::new(),
            first: 0,
            next: 0,
            keeps: false,
        };
        Tokens {
            tokens: tokens.fuse(),
            classify,
            unknown: tables.token_names.len(),
            next: None,
            value: None,
            end: 0,
            error: None,
            ahead: tables.looks_ahead.then(ahead),
        }
    }
}

impl<Tok, I, C, V, E> Source for Tokens<I, C, V, E>
where
    I: Iterator<Item = Lexed<Tok, E>>,
    C: FnMut(Tok) -> (usize, Option<V>),
{
    #[inline(always)]
    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        if let Some(next) = self.next {
            return next;
        }
        if let Some(ahead) = &mut self.ahead
            && let Some((lexeme, value)) = ahead.tokens.get_mut(ahead.next - ahead.first)
        {
            self.value = value.take_if(|_| !ahead.keeps);
            return *self.next.insert(*lexeme);
        }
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
        let lexeme = Lexeme { token, start, end };
        if let Some(ahead) = self.ahead.as_mut().filter(|it| it.keeps) {
            ahead.tokens.push_back((lexeme, self.value.take()));
        }
        self.end = end;
        *self.next.insert(lexeme)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.seek(self.mark(0) + 1);
    }

    fn keep(&mut self, keeps: bool) {
        let Some(ahead) = &mut self.ahead else { return };
        if keeps {
            ahead
                .tokens
                .drain(..ahead.tokens.len().min(ahead.next - ahead.first));
            ahead.tokens.pop_front();
            if let Some(lexeme) = self.next {
                ahead.tokens.push_front((lexeme, self.value.take()));
            }
            ahead.first = ahead.next;
        }
        (ahead.keeps, self.next) = (keeps, None);
        self.peek(0, 0, 0);
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        (peeked.token != self.unknown).then_some(peeked)
    }

    #[inline(always)]
    fn mark(&self, _: usize) -> usize {
        self.ahead.as_ref().map_or(0, |ahead| ahead.next)
    }

    #[inline(always)]
    fn seek(&mut self, mark: usize) {
        self.next = None;
        if let Some(ahead) = &mut self.ahead {
            ahead.next = mark;
        }
    }
}
