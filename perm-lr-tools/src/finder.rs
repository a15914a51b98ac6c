//! Finds where a rule ends in a text that goes on, by the dry functions of direct code.
//!
//! That much of the text is then a whole input, for the code that `parse` has. The machine decides
//! whatever this leaves in doubt.

use perm_lr_runtime::direct::Cursor;
use perm_lr_runtime::format::text::floor;
use perm_lr_runtime::input::Input;
use perm_lr_runtime::lexer::{LexerTables, Scanner, is_word_at};

/// The means to do so for one entry, in a grammar whose patterns do not look past their matches.
pub struct Finder {
    /// Reads the rule, and stops where only the end could come.
    pub dry: fn(&mut Cursor<'_>) -> Option<()>,
    /// The lexer's tables.
    pub lexer: &'static LexerTables<'static>,
    /// The levels of recursion that there is room for.
    pub room: isize,
    /// How far direct code may look past a token, without telling that the text ends there.
    pub margin: usize,
}

impl Finder {
    /// The end of the rule, if it is valid. If the text `may_grow`, more of it could change nothing.
    #[inline(always)]
    pub(crate) fn end(&self, text: &[u8], may_grow: bool) -> Option<usize> {
        let cursor = &mut Cursor::new(Scanner::new(self.lexer, &[], text), self.room);
        (self.dry)(cursor)?;
        let is_open = cursor.scanner.first_open().is_some()
            || text.len() - cursor.at.max(cursor.held.end) < self.margin;
        (!may_grow || !is_open).then_some(cursor.at)
    }

    /// The start of `input` that `prefix` reads, and its length.
    #[inline(always)]
    pub fn prefix<'i, I: Input + ?Sized>(&self, input: &'i I) -> Option<(&'i I, usize)> {
        let end = self.end(input.as_ref(), false)?;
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
