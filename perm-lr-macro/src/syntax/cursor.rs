//! A place in a list of token trees.
//!
//! A user's `macro_rules!` wraps each `$fragment` in an invisible group. Peeking opens those, so
//! the grammar's own syntax never sees them. Rust code is taken unopened, and keeps its grouping.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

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
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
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

    /// Takes `count` tokens of [`Cursor::raw`].
    pub fn take(&mut self, count: usize) -> TokenStream {
        if count > 0 {
            self.last = self.rest[count - 1].span();
        }
        self.rest.drain(..count).collect()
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
        let last = self.last;
        self.peek(0).map_or(last, TokenTree::span)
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
        self.at_word(word).then(|| self.eat_ident())?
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

    /// Takes `count` tokens of [`Cursor::raw`], which must be some.
    pub fn expect_code(&mut self, count: usize, what: &'static str) -> Result<TokenStream, Error> {
        match count {
            0 => Err(self.expected(what)),
            _ => Ok(self.take(count)),
        }
    }

    pub fn expect_end(&mut self, what: &'static str) -> Result<(), Error> {
        if self.is_empty() {
            return Ok(());
        }
        Err(self.expected(what))
    }

    /// All that is left, as items with commas between them and perhaps after them.
    pub fn comma_separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Cursor) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(self)?);
            if !self.eat(",") {
                self.expect_end("`,`")?;
            }
        }
        Ok(items)
    }
}

pub fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

pub fn is_joint(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

pub fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

/// Whether `tokens` start with these two marks, with no space between them.
pub fn starts_with_pair(tokens: &[TokenTree], [first, second]: [char; 2]) -> bool {
    is_mark(tokens.first(), first) && is_joint(tokens.first()) && is_mark(tokens.get(1), second)
}
