//! A look at the machine's stack, to ask what its open phrases allow.

use core::ops::Range;

use super::frame;
use super::pile;
use super::readings::{Reading, Readings};
use super::stack::Entry;
use crate::format::moves::{Move, State, Verify};
use crate::format::phrases::{Demands, Kernel, Link, Omissions, Step};
use crate::format::rows::Tables;
use crate::format::{Column, List, Ref, TokenId};
use crate::steps::count_step;

/// The machine's configuration before a symbol.
pub struct View<'a> {
    /// The machine's tables.
    pub tables: &'a Tables<'a>,
    /// Its current state.
    pub state: State,
    /// Where the next token starts.
    pub upcoming: usize,
    pub(super) entries: &'a mut [Entry],
    pub(super) kept: &'a mut Readings,
}

impl View<'_> {
    /// The number of entries on the stack.
    #[inline]
    pub fn height(&self) -> usize {
        self.entries.len()
    }

    /// The readings of the current state, as indices for [`View::reading`].
    pub(crate) fn readings(&mut self) -> Range<usize> {
        let top = self.entries.len();
        let mut height = top;
        while !self.recall(height) {
            height -= 1;
        }
        for index in height..top {
            let entry = self.entries[index];
            let start = pile::first_token(self.tables, &self.entries[index..]);
            let start = start.filter(|&start| start >= entry.start);
            let span = start.unwrap_or(self.upcoming)..entry.end;
            let links = pile::links_of(self.tables, &entry).links;
            let readings = self.kept.step(self.tables.pool(), links, span);
            self.kept.keep(index + 1, readings);
            self.entries[index].has_readings = true;
        }
        self.kept.top_readings()
    }

    pub(crate) fn reading(&self, index: usize) -> Reading {
        self.kept.all()[index]
    }

    /// Whether the next symbol belongs to an arm that begins at this entry, or to its first rule.
    pub(crate) fn is_directly_in(&mut self, origin: usize) -> bool {
        self.entries.len() == origin
            || (self.readings()).any(|index| self.reading(index).origin == origin)
    }

    /// The readings after a symbol that ends at `end`, unless the move is always allowed.
    pub(crate) fn after(&mut self, symbol: Column, end: usize) -> Option<&[Reading]> {
        let links = pile::links(self.tables, self.state, symbol)?;
        Some(self.follow(links.links, end))
    }

    /// A reading after some steps, whose phrases may end early: `omitted` gets what they lack.
    pub(crate) fn suppose(
        &mut self,
        reading: Reading,
        steps: List<Step>,
        omitted: &mut Omissions,
    ) -> Option<Reading> {
        let span = self.upcoming..self.upcoming;
        (self.kept).apply(self.tables.pool(), reading, steps, &span, Some(omitted))
    }

    /// The move that a check comes to, on this token.
    #[inline(never)]
    pub(super) fn verify(&mut self, verify: Ref<Verify>, token: TokenId, lenient: bool) -> Move {
        let pool = self.tables.pool();
        let verify = pool.get(verify);
        if verify.is_refuted && !lenient {
            return Move::ERROR;
        }
        let lookahead = (!verify.then.takes()).then_some(token);
        let is_plainly_met = |demands| pool.get::<Demands>(demands).are_met(self.summary());
        if verify.demands.is_some_and(is_plainly_met)
            || self.allows(verify.links, lookahead, lenient)
        {
            verify.then
        } else {
            Move::ERROR
        }
    }

    /// Whether a reading can take one of the links. One that ends an arm needs its `lookahead`.
    pub(super) fn allows(
        &mut self,
        links: List<Link>,
        lookahead: Option<TokenId>,
        lenient: bool,
    ) -> bool {
        let pool = self.tables.pool();
        self.follow(links, self.upcoming).iter().any(|reading| {
            let wanted = reading.lookaheads.zip(lookahead);
            (lenient || reading.fault.is_none())
                && wanted.is_none_or(|(tokens, token)| pool.contains(tokens, token))
        })
    }

    /// The elements that any reading has seen, as [`Demands`] count them. Valid input rarely needs
    /// more, and this takes a few instructions for each entry, however many arms are open.
    fn summary(&mut self) -> u64 {
        let (pool, mut height) = (self.tables.pool(), self.entries.len());
        let mut seen = loop {
            let kernel = self.kernel_at(height);
            if !kernel.inherits {
                break if kernel.flags == 0 { 0 } else { Demands::DOUBT };
            }
            match self.entries[height - 1].summary() {
                Some(summary) => break summary,
                None => height -= 1,
            }
        };
        for entry in &mut self.entries[height..] {
            let demands = pile::links_of(self.tables, entry).demands;
            seen = demands.map_or(Demands::DOUBT, |demands| pool.get(demands).after(seen));
            entry.keep_summary(seen);
        }
        seen
    }

    /// The items of the state that the stack had at this height.
    fn kernel_at(&self, height: usize) -> Kernel {
        count_step();
        let above = self.entries.get(height);
        (self.tables).kernel(above.map_or(self.state, |entry| entry.below))
    }

    fn follow(&mut self, links: List<Link>, end: usize) -> &[Reading] {
        self.readings();
        let after = (self.kept).step(self.tables.pool(), links, self.upcoming..end);
        &self.kept.all()[after]
    }

    /// Makes the readings at `height` the top level, if they are kept or need none from below.
    fn recall(&mut self, height: usize) -> bool {
        let kernel = self.kernel_at(height);
        if kernel.inherits {
            let is_valid = self.entries[height - 1].has_readings;
            self.kept
                .forget_from(if is_valid { height + 1 } else { height });
            return self.kept.top_height() == Some(height);
        }
        self.kept.forget_from(height);
        let (mut reading, entries) = (Reading::default(), &self.entries[..height]);
        for flag in (0..kernel.flags).filter(|&flag| frame::has_flag(entries, flag)) {
            (self.kept).mark(&mut reading, flag, frame::span(entries, flag).into());
        }
        let first = self.kept.all().len();
        for (index, item) in self.tables.pool().list(kernel.items).enumerate() {
            (reading.item, reading.origin) = (index, height - item.length);
            self.kept.push(reading);
        }
        self.kept.keep(height, first..self.kept.all().len());
        true
    }
}
