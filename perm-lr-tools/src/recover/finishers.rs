//! Bounds what finishers read in vain.
//!
//! One that finds no end has often read all that follows. That ends a parse, but a recovery goes on
//! to the next opening, and comes to each one many times.

use alloc::collections::BTreeMap;
use core::cell::{Cell, RefCell};

use crate::input::{Finisher, Finishers, Input, Rationed, floor};

/// How often finishers may be shown the whole text in vain, before they see less than all the rest.
/// A text with a few strings left open stays below this.
const PASSES: usize = 16;

/// What a finisher sees at least. A bound for each place keeps the time linear.
const LEAST_SHOWN: usize = 64;

/// The finishers of one text.
pub(super) struct Ration<'a> {
    finishers: Finishers<'a>,
    pub(super) text: &'a [u8],
    /// By a token's start and its finisher. Each is asked once, so the text always reads the same.
    ends: RefCell<BTreeMap<(usize, usize), Option<usize>>>,
    /// How many bytes were shown in vain.
    waste: Cell<usize>,
}

impl<'a> Ration<'a> {
    pub(super) fn new<I: Input + ?Sized>(finishers: &'a [Finisher<I>], input: &'a I) -> Self {
        Ration {
            finishers: input.bind(finishers),
            text: input.as_ref(),
            ends: RefCell::default(),
            waste: Cell::new(0),
        }
    }

    pub(super) fn finishers(&self) -> Finishers<'_> {
        match self.finishers.is_empty() {
            true => self.finishers,
            false => Finishers::Rationed(self),
        }
    }

    fn ask(&self, number: usize, start: usize) -> Option<usize> {
        // Getting on in the text earns more, and half is kept for the next opening.
        let earned = (self.text.len().saturating_add(start)).saturating_mul(PASSES + 1);
        let shown = (earned.saturating_sub(self.waste.get()) / 2).max(LEAST_SHOWN);
        let cut = floor(self.text, start.saturating_add(shown));
        let end = self.finishers.end(number, &self.text[..cut], start);
        let end = end.filter(|&end| end < cut || cut == self.text.len());
        if end.is_none() {
            self.waste.set(self.waste.get().saturating_add(cut - start));
        }
        end
    }
}

impl Rationed for Ration<'_> {
    fn end(&self, number: usize, start: usize) -> Option<usize> {
        let mut ends = self.ends.borrow_mut();
        *(ends.entry((start, number))).or_insert_with(|| self.ask(number, start))
    }

    fn unbounded(&self) -> Finishers<'_> {
        self.finishers
    }
}
