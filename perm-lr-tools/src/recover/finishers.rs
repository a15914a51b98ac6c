//! Bounds what finishers read in vain.
//!
//! One that finds no end has often read all that follows. That ends a parse, but a recovery goes on
//! to the next opening, and comes to each one many times.

use core::cell::{Cell, RefCell};

use perm_lr_runtime::format::text::floor;
use perm_lr_runtime::input::{Budgeted, Finishers, Input};
use perm_lr_runtime::lexer::{LexerTables, Scanner};
use perm_lr_runtime::memo::{Key, Memo};
use perm_lr_runtime::parse::TextParser;

/// How often finishers may be shown the whole text in vain, before they see less than all the rest.
/// A text with a few strings left open stays below this.
const PASSES: usize = 16;

/// What a finisher sees at least. A bound for each place keeps the time linear.
const LEAST_SHOWN: usize = 64;

/// The finishers of one text.
pub(super) struct BudgetedFinishers<'a> {
    lexer: &'a LexerTables<'a>,
    finishers: Finishers<'a>,
    text: &'a [u8],
    /// Their answers, so that the text always reads the same.
    ends: RefCell<Memo<Option<usize>>>,
    /// How many bytes were shown in vain.
    waste: Cell<usize>,
}

impl<'a> BudgetedFinishers<'a> {
    pub(super) fn new<I: Input + ?Sized>(parser: TextParser<I>, input: &'a I) -> Self {
        BudgetedFinishers {
            lexer: parser.lexer,
            finishers: input.bind(parser.finishers),
            text: input.as_ref(),
            ends: RefCell::default(),
            waste: Cell::new(0),
        }
    }

    /// A scanner of the text that calls them.
    #[inline]
    pub(super) fn scanner(&self) -> Scanner<'_> {
        let finishers = if self.finishers.is_empty() {
            self.finishers
        } else {
            Finishers::Budgeted(self)
        };
        Scanner::bound(self.lexer, finishers, self.text)
    }
}

impl Budgeted for BudgetedFinishers<'_> {
    #[inline]
    fn end(&self, number: usize, start: usize) -> Option<usize> {
        let key = Key {
            reader: number,
            place: start,
        };
        if let Some(end) = self.ends.borrow().get(key) {
            return end;
        }
        // Getting on in the text earns more, and half is kept for the next opening.
        let earned = (self.text.len().saturating_add(start)).saturating_mul(PASSES + 1);
        let shown = (earned.saturating_sub(self.waste.get()) / 2).max(LEAST_SHOWN);
        let cut = floor(self.text, start.saturating_add(shown));
        let end = self.finishers.end(number, &self.text[..cut], start);
        let end = end.filter(|&end| end < cut || cut == self.text.len());
        if end.is_none() {
            self.waste.update(|waste| waste.saturating_add(cut - start));
        }
        // The waste only grows, so one that has seen the least will never see more here.
        if shown > LEAST_SHOWN {
            self.ends.borrow_mut().insert(key, end);
        }
        end
    }

    #[inline]
    fn unbounded(&self) -> Finishers<'_> {
        self.finishers
    }
}
