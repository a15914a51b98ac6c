//! A place in a list of token trees.
//!
//! A user's `macro_rules!` wraps each `$fragment` in an invisible group. Peeking opens those, so
//! the grammar's own syntax never sees them. Rust code is taken unopened, and keeps its grouping.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::trees::{contents, is_group, is_joint, is_mark, is_word};
use crate::diagnostic::{Error, Extent, Mistake};

pub struct Cursor {
    rest: VecDeque<TokenTree>,
    /// The token last taken, or the opening bracket.
    last: Span,
}

impl Cursor {
    pub fn new(tokens: TokenStream, before: Span) -> Cursor {
        Cursor {
            rest: tokens.into_iter().collect(),
            last: before,
        }
    }

    pub fn inside(group: &Group) -> Cursor {
        Cursor::new(group.stream(), group.span())
    }

    /// The token `ahead` places on.
    pub fn peek(&mut self, ahead: usize) -> Option<&TokenTree> {
        let mut at = 0;
        while at <= ahead {
            match self.rest.get(at)? {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    let inner = contents(group);
                    self.rest.remove(at);
                    for token in inner.into_iter().rev() {
                        self.rest.insert(at, token);
                    }
                }
                _ => at += 1,
            }
        }
        self.rest.get(ahead)
    }

    /// What is left, with invisible groups unopened.
    pub fn raw(&mut self) -> &[TokenTree] {
        self.rest.make_contiguous()
    }

    /// The span of the first token of [`Cursor::raw`], or at the end that of the last token.
    pub fn raw_span(&self) -> Span {
        self.rest.front().map_or(self.last, TokenTree::span)
    }

    /// Takes `count` tokens of [`Cursor::raw`].
    pub fn take(&mut self, count: usize) -> Vec<TokenTree> {
        let mut taken = Vec::with_capacity(count);
        while taken.len() < count
            && let Some(token) = self.rest.pop_front()
        {
            self.last = token.span();
            taken.push(token);
        }
        taken
    }

    pub fn bump(&mut self) -> Option<TokenTree> {
        self.peek(0)?;
        let token = self.rest.pop_front()?;
        self.last = token.span();
        Some(token)
    }

    pub fn is_empty(&mut self) -> bool {
        self.peek(0).is_none()
    }

    /// The span of the next token, or at the end that of the last.
    pub fn span(&mut self) -> Span {
        self.peek(0);
        self.raw_span()
    }

    pub fn last(&self) -> Span {
        self.last
    }

    /// From `first` to the token last taken.
    pub fn since(&self, first: Span) -> Extent {
        let last = self.last;
        Extent { first, last }
    }

    /// Whether these punctuation marks come next.
    pub fn at(&mut self, marks: &str) -> bool {
        let mut marks = marks.chars().enumerate();
        marks.all(|(ahead, mark)| is_mark(self.peek(ahead), mark))
    }

    /// Whether `||` comes next, and not two bars with a space between.
    pub fn at_double_bar(&mut self) -> bool {
        self.at("||") && is_joint(self.peek(0))
    }

    pub fn eat(&mut self, marks: &str) -> bool {
        let found = self.at(marks);
        if found {
            for _ in 0..marks.len() {
                self.bump();
            }
        }
        found
    }

    pub fn at_word(&mut self, word: &str) -> bool {
        is_word(self.peek(0), word)
    }

    pub fn eat_word(&mut self, word: &str) -> Option<Ident> {
        if self.at_word(word) {
            self.eat_ident()
        } else {
            None
        }
    }

    pub fn eat_ident(&mut self) -> Option<Ident> {
        let TokenTree::Ident(ident) = self.peek(0)? else {
            return None;
        };
        let ident = ident.clone();
        self.bump();
        Some(ident)
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        if !is_group(self.peek(0), delimiter) {
            return None;
        }
        match self.bump()? {
            TokenTree::Group(group) => Some(group),
            _ => None,
        }
    }

    /// An error at the next token.
    pub fn expected(&mut self, what: &'static str) -> Error {
        Mistake::Expected(what).at(self.span())
    }

    pub fn expect(&mut self, marks: &str, what: &'static str) -> Result<(), Error> {
        if self.eat(marks) {
            return Ok(());
        }
        Err(self.expected(what))
    }

    pub fn expect_ident(&mut self, what: &'static str) -> Result<Ident, Error> {
        self.eat_ident().ok_or_else(|| self.expected(what))
    }

    pub fn expect_end(&mut self, what: &'static str) -> Result<(), Error> {
        if self.is_empty() {
            return Ok(());
        }
        Err(self.expected(what))
    }

    /// Reads all that is left as items, with commas between them and perhaps after them.
    pub fn comma_separated(
        &mut self,
        item: &mut dyn FnMut(&mut Cursor) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while !self.is_empty() {
            item(self)?;
            if !self.eat(",") {
                self.expect_end("`,`")?;
            }
        }
        Ok(())
    }
}
