//! Numbers a user's tokens. In a grammar with unions it keeps the latest, to read them again.

use alloc::collections::VecDeque;
use core::iter::Fuse;
use core::ops::Range;

use super::tokens::Lexed;
use crate::format::rows::Tables;
use crate::format::unions::KEPT_TOKENS;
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
    /// There is none in a grammar without unions.
    queue: Option<Queue<V>>,
}

struct Queue<V> {
    /// Only those that have been read ahead hold their values.
    tokens: VecDeque<(Lexeme, Option<V>)>,
    /// The number of the first of them, and of the next token.
    first: usize,
    next: usize,
    keeps: bool,
}

impl<I: Iterator, C, V, E> Tokens<I, C, V, E> {
    #[inline(always)]
    pub(super) fn new(tables: &Tables<'_>, tokens: I, classify: C) -> Self {
        let queue = || Queue {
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
            queue: tables.has_unions.then(queue),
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
        if let Some(queue) = &mut self.queue
            && let Some((lexeme, value)) = queue.tokens.get_mut(queue.next - queue.first)
        {
            self.value = value.take_if(|_| !queue.keeps);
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
        if let Some(queue) = &mut self.queue {
            while !queue.keeps && queue.tokens.len() >= KEPT_TOKENS {
                queue.tokens.pop_front();
                queue.first += 1;
            }
            let value = self.value.take_if(|_| queue.keeps);
            queue.tokens.push_back((lexeme, value));
        }
        self.end = end;
        *self.next.insert(lexeme)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.seek(self.mark(0) + 1);
    }

    fn keep(&mut self, keeps: bool) {
        let Some(queue) = &mut self.queue else { return };
        if keeps && self.next.is_some() {
            queue.tokens[queue.next - queue.first].1 = self.value.take();
        }
        (queue.keeps, self.next) = (keeps, None);
        self.peek(0, 0, 0);
    }

    fn rewind(&mut self, offset: usize) -> Option<()> {
        let queue = self.queue.as_ref()?;
        let index = queue.tokens.iter().position(|it| it.0.start >= offset)?;
        let Lexeme { start, end, .. } = queue.tokens[index].0;
        // A user's spans may be empty or overlap, and then an offset does not tell the token.
        let mut later = queue.tokens.range(index + 1..);
        let is_told = start < end && later.all(|it| it.0.start >= end);
        let mark = queue.first + index;
        (is_told && (index > 0 || mark == 0)).then(|| self.seek(mark))
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        (peeked.token != self.unknown).then_some(peeked)
    }

    #[inline(always)]
    fn mark(&self, _: usize) -> usize {
        self.queue.as_ref().map_or(0, |queue| queue.next)
    }

    #[inline(always)]
    fn seek(&mut self, mark: usize) {
        self.next = None;
        if let Some(queue) = &mut self.queue {
            queue.next = mark;
        }
    }
}
