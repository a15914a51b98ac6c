//! A text as the source of the machine's tokens.

use super::scanner::Scanner;
use crate::format::lexer::Mode;
use crate::format::text::after;
use crate::source::{Source, Token, ValueSource};

/// What a text is to the rule that is read from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    /// The rule must match all of it.
    Whole,
    /// The rule may end anywhere, and the text may still be arriving. An error then looks no
    /// further than it has to.
    Part,
}

/// A scanner as a source, in one copy of the code for all grammars.
pub struct TextSource<'s, 'a> {
    /// The scanner.
    pub scanner: &'s mut Scanner<'a>,
    /// What its text is.
    pub kind: TextKind,
}

impl<'a> Scanner<'a> {
    /// A source that reads from this scanner.
    #[inline(always)]
    pub fn source(&mut self, kind: TextKind) -> TextSource<'_, 'a> {
        TextSource {
            scanner: self,
            kind,
        }
    }
}

impl Source for TextSource<'_, '_> {
    #[inline]
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        Some(self.scanner.scan_from(mode, consumed, start))
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.scanner.text
    }

    fn may_skim(&self) -> bool {
        self.kind == TextKind::Whole
    }

    fn word_at(&mut self, found: Token) -> Option<Token> {
        let text = self.scanner.text;
        text.get(found.start)?;
        let end = after(text, found.start).max(found.end);
        (self.scanner.any_token(found.start)).or(Some(Token { end, ..found }))
    }
}

impl<V> ValueSource<V> for TextSource<'_, '_> {
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        work(self)
    }
}

/// A scanner is itself the source of `parse`, whose loop has its shortcuts inlined.
impl Source for Scanner<'_> {
    #[inline(always)]
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        Some(self.scan_after(mode, consumed, start))
    }

    #[inline(always)]
    fn text(&self) -> &[u8] {
        self.text
    }
}

impl<V> ValueSource<V> for Scanner<'_> {
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut dyn Source) -> T) -> T {
        self.lend_copy(|copy| work(&mut copy.source(TextKind::Whole)))
    }
}
