//! Finds where a rule ends in a text that goes on, by direct code without values.
//!
//! That much of the text is then a whole input, for the code that `parse` has. The machine decides
//! whatever this leaves in doubt.

use super::Cursor;
use crate::format::rows::Tables;
use crate::input::{Input, floor};
use crate::lexer::{LexerTables, Scanner, is_word_at};

/// The means to do so for one entry, in a grammar whose patterns do not look past their matches.
pub struct Finder {
    /// Reads the rule, and stops where only the end could come.
    pub dry: fn(&mut Cursor<'_>) -> Option<()>,
    /// The entry's number, and the room for recursion.
    pub entry: (usize, isize),
    /// How far direct code may look past a token, without telling that the text ends there.
    pub margin: usize,
}

impl Finder {
    /// The end of the rule, if it is valid. If the text `goes_on`, more of it could change nothing.
    #[inline(always)]
    pub(crate) fn end(
        &self,
        (tables, lexer): (&Tables<'_>, &LexerTables<'_>),
        text: &[u8],
        goes_on: bool,
    ) -> Option<usize> {
        let scanner = Scanner::new(lexer, &[], text);
        let cursor = &mut Cursor::new(tables, scanner, self.entry.0, self.entry.1);
        (self.dry)(cursor)?;
        let is_open = cursor.scanner.first_open().is_some()
            || text.len() - cursor.at.max(cursor.held.end) < self.margin;
        (!goes_on || !is_open).then_some(cursor.at)
    }

    /// The start of `input` that `prefix` reads, and its length.
    #[inline(always)]
    pub fn prefix<'i, I: Input + ?Sized>(
        &self,
        tables: (&Tables<'_>, &LexerTables<'_>),
        input: &'i I,
    ) -> Option<(&'i I, usize)> {
        let end = self.end(tables, input.as_ref(), false)?;
        Some((cut(input, end)?, end))
    }
}

/// The text up to `end`, unless that splits a word: a keyword might then match which did not.
#[inline(always)]
pub(crate) fn cut<I: Input + ?Sized>(input: &I, end: usize) -> Option<&I> {
    let text = input.as_ref();
    let splits = is_word_at(text, end) && is_word_at(text, floor(text, end.saturating_sub(1)));
    input.part(0..end).filter(|_| !splits)
}
