//! The tokens that the driver has shifted, abridged and in bounded room.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::abridge::{Abridge, NewAbridger};
use super::tracker::Tracker;
use crate::chart::Chart;
use crate::source::Lexeme;
use crate::tables::Tables;

/// The tokens that are kept before the tracker catches up.
pub(super) const WINDOW: usize = 1 << 16;

pub(super) struct Trail<'a> {
    tables: &'a Tables<'a>,
    abridger: Box<dyn Abridge>,
    /// What the tracker has not taken.
    pub(super) kept: Vec<Lexeme>,
    pub(super) tracker: Tracker<'a>,
}

impl<'a> Trail<'a> {
    pub(super) fn new(
        tables: &'a Tables<'a>,
        chart: &Chart<'_>,
        entry: usize,
        abridger: NewAbridger,
    ) -> Trail<'a> {
        let tracker = Tracker::new(tables, chart, entry);
        // There a state does not tell which round of the outer repetition the inner one is in, and
        // a cut could take the first occurrence of a duplicate.
        let cuts_elements = !tracker.guide.graph.nests_repetitions();
        Trail {
            tables,
            abridger: abridger(tables, entry, cuts_elements),
            kept: Vec::new(),
            tracker,
        }
    }

    /// Adds shifted tokens. `false` means that one of them or an earlier one is wrong.
    pub(super) fn extend(&mut self, tokens: &[Lexeme]) -> bool {
        self.abridger.extend(self.tables, &mut self.kept, tokens);
        self.kept.len() < WINDOW || self.catch_up()
    }

    /// Feeds the kept tokens to the tracker. If it refuses one, those left start with that.
    pub(super) fn catch_up(&mut self) -> bool {
        let mut rules = self.abridger.hand_over().into_iter().peekable();
        let (kept, mut taken) = (&self.kept, 0);
        while let Some(&lexeme) = kept.get(taken) {
            if let Some(rule) = rules.next_if(|rule| rule.start == taken)
                && let Some(&next) = kept.get(rule.end)
                && self.tracker.leap(rule.symbol, &kept[taken..rule.end], next)
            {
                taken = rule.end;
            } else if self.tracker.feed(lexeme) {
                taken += 1;
            } else {
                break;
            }
        }
        self.kept.drain(..taken);
        self.kept.is_empty()
    }
}
