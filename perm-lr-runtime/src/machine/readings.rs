//! What a phrase means: which of a state's items the input so far really allows.
//!
//! A state does not know which elements have come, so some of its items may be out of the
//! question. A *reading* is an item that is not, with the elements that it has seen. In most states
//! each item has one, or the frame on top of the stack says it all. The readings of any other state
//! follow from those of the state below. They are worked out on demand, and kept.

use alloc::vec::Vec;
use core::ops::Range;

use super::frame;
use super::stack::Entry;
use crate::format::moves::{Move, State, Verify};
use crate::format::phrases::{Caller, Demands, Element, Kernel, Link, Omissions, Source, Step};
use crate::format::rows::Tables;
use crate::format::{List, Pool, Ref, TokenSet, Word};
use crate::steps::count_step;

/// One way to understand the input so far within an arm.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// Its kernel item.
    pub(crate) item: usize,
    /// The stack entry where its arm began.
    pub(crate) origin: usize,
    /// Why no valid input has it. Such a reading is kept a while, to name a duplicate.
    pub(crate) fault: Option<Fault>,
    /// The number of its latest mark, from 1.
    marks: usize,
    /// A bit for each mark's flag, modulo 64, which spares most searches.
    summary: u64,
    /// The tokens that may follow its arm, where only those tell it from another reading.
    lookaheads: Option<TokenSet>,
}

/// How a reading breaks the rules of a phrase.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    /// It has a separator after which nothing may come.
    Separator,
    /// It repeats an element.
    Repeat(Repeat, Progress),
    /// It is in a rule that readings with different faults wait for.
    Several,
}

/// An element that is coming again.
#[derive(Clone, Copy)]
pub(crate) struct Repeat {
    pub(crate) element: Ref<Element>,
    /// The span of its first occurrence.
    pub(crate) first: (usize, usize),
    pub(crate) start: usize,
}

/// How far a repeated element has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// It is in another arm, which waits for the reading's rule.
    Outside,
    Partial,
    /// It may end here.
    Whole,
    Ended,
}

/// A flag that a reading has set, with its element's span. Readings share their earlier marks.
#[derive(Clone, Copy)]
struct Mark {
    flag: usize,
    span: (usize, usize),
    earlier: usize,
}

/// Where the readings at one height of the stack lie, and where their marks end.
struct Level {
    height: usize,
    readings: Range<usize>,
    marks: usize,
}

/// The readings at some heights of the stack, rising.
#[derive(Default)]
pub(crate) struct Readings {
    levels: Vec<Level>,
    readings: Vec<Reading>,
    marks: Vec<Mark>,
}

/// A configuration's stack, to ask for its readings.
pub(crate) struct View<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(super) entries: &'a mut [Entry],
    pub(crate) state: State,
    pub(super) kept: &'a mut Readings,
    /// Where the next token starts.
    pub(crate) upcoming: usize,
}

impl View<'_> {
    /// The readings of the current state, as indices for [`View::reading`].
    pub(crate) fn readings(&mut self) -> Range<usize> {
        let top = self.entries.len();
        let mut height = top;
        while !self.recall(height) {
            height -= 1;
        }
        for index in height..top {
            let entry = self.entries[index];
            let start = frame::first_token(self.tables, &self.entries[index..]);
            let start = start.filter(|&start| start >= entry.start);
            let links = frame::links_of(self.tables, &entry).links;
            let span = start.unwrap_or(self.upcoming)..entry.end;
            let readings = self.kept.step(self.tables.pool(), links, span);
            self.kept.keep(index + 1, readings);
            self.entries[index].known.readings = true;
        }
        self.kept.top().readings.clone()
    }

    /// Whether the next symbol belongs to an arm that begins at this entry, or to its first rule.
    pub(crate) fn is_directly_in(&mut self, origin: usize) -> bool {
        self.entries.len() == origin || self.readings().any(|it| self.reading(it).origin == origin)
    }

    pub(crate) fn reading(&self, index: usize) -> Reading {
        self.kept.readings[index]
    }

    /// The readings after a symbol that ends at `end`, or `None` if the move is always allowed.
    pub(crate) fn after(&mut self, symbol: usize, end: usize) -> Option<&[Reading]> {
        let links = frame::links(self.tables, self.state, symbol)?;
        Some(self.follow(links.links, end))
    }

    /// The move that a check comes to, on this token.
    #[inline(never)]
    pub(super) fn verify(&mut self, verify: Ref<Verify>, token: usize, lenient: bool) -> Move {
        let pool = self.tables.pool();
        let Verify {
            links,
            demands,
            is_refuted,
            then,
        } = pool.get(verify);
        if is_refuted && !lenient {
            return Move::ERROR;
        }
        let holds = demands.is_some_and(|it| pool.get(it).are_met(self.summary()))
            || self.allows(links, (!then.takes()).then_some(token), lenient);
        if holds { then } else { Move::ERROR }
    }

    /// The elements that any reading has seen, as [`Demands`] count them. Valid input seldom needs
    /// more, and this takes a few instructions for each entry however many arms are open.
    fn summary(&mut self) -> u64 {
        let (pool, mut height) = (self.tables.pool(), self.entries.len());
        let mut seen = loop {
            let (kernel, entry) = (self.kernel_at(height), &self.entries[height - 1]);
            match (kernel.inherits, kernel.flags) {
                (false, 0) => break 0,
                (false, _) => break Demands::DOUBT,
                _ if entry.known.summary => break entry.flags,
                _ => height -= 1,
            }
        };
        for entry in &mut self.entries[height..] {
            let demands = frame::links_of(self.tables, entry).demands;
            seen = demands.map_or(Demands::DOUBT, |it| pool.get(it).after(seen));
            (entry.flags, entry.known.summary) = (seen, true);
        }
        seen
    }

    fn kernel_at(&self, height: usize) -> Kernel {
        count_step();
        (self.tables).kernel(self.entries.get(height).map_or(self.state, |it| it.below))
    }

    /// Whether a reading can take one of the links. One that ends an arm needs its `lookahead`.
    pub(super) fn allows(
        &mut self,
        links: List<Link>,
        lookahead: Option<usize>,
        lenient: bool,
    ) -> bool {
        let pool = self.tables.pool();
        self.follow(links, self.upcoming).iter().any(|reading| {
            let wanted = reading.lookaheads.zip(lookahead);
            (lenient || reading.fault.is_none())
                && wanted.is_none_or(|(tokens, token)| pool.contains(tokens, token))
        })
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

    fn follow(&mut self, links: List<Link>, end: usize) -> &[Reading] {
        self.readings();
        let after = self
            .kept
            .step(self.tables.pool(), links, self.upcoming..end);
        &self.kept.readings[after]
    }

    /// Makes the readings at `height` the top level, if they are kept or need none from below.
    fn recall(&mut self, height: usize) -> bool {
        let (kernel, kept) = (self.kernel_at(height), &mut *self.kept);
        let valid = kernel.inherits && self.entries[height - 1].known.readings;
        kept.forget_from(height + usize::from(valid));
        if kernel.inherits {
            return kept.levels.last().is_some_and(|top| top.height == height);
        }
        let (mut reading, entries) = (Reading::default(), &self.entries[..height]);
        for flag in (0..kernel.flags).filter(|&flag| frame::has_flag(entries, flag)) {
            let Range { start, end } = frame::span(entries, flag);
            kept.mark(&mut reading, flag, (start, end));
        }
        let first = kept.readings.len();
        for (index, item) in self.tables.pool().list(kernel.items).enumerate() {
            (reading.item, reading.origin) = (index, height - item.length);
            kept.readings.push(reading);
        }
        kept.keep(height, first..kept.readings.len());
        true
    }
}

impl Readings {
    fn top(&self) -> &Level {
        self.levels.last().unwrap_or_else(|| crate::broken())
    }

    fn keep(&mut self, height: usize, readings: Range<usize>) {
        let marks = self.marks.len();
        self.levels.push(Level {
            height,
            readings,
            marks,
        });
    }

    fn forget_from(&mut self, height: usize) {
        while self.levels.pop_if(|top| top.height >= height).is_some() {}
        let top = self.levels.last();
        self.readings
            .truncate(top.map_or(0, |top| top.readings.end));
        self.marks.truncate(top.map_or(0, |top| top.marks));
    }

    /// Appends the readings that the top level's become by `links`.
    fn step(&mut self, pool: Pool<'_>, links: List<Link>, span: Range<usize>) -> Range<usize> {
        let first = self.readings.len();
        for link in pool.list(links) {
            let sources = match link.source {
                Source::Item(item) => self.of_item(item),
                Source::Frame => self.of_item(0),
                Source::Start(callers) => {
                    if let Some(start) = self.start(pool, callers, &span) {
                        self.take(pool, start, link, &span);
                    }
                    continue;
                }
            };
            sources.for_each(|index| self.take(pool, self.readings[index], link, &span));
        }
        first..self.readings.len()
    }

    fn take(&mut self, pool: Pool<'_>, source: Reading, link: Link, span: &Range<usize>) {
        if let Some(mut reading) = self.apply(pool, source, link.steps, span, None) {
            reading.item = link.target;
            // Lookaheads only grow along an arm, so the earliest set is the tightest.
            reading.lookaheads = reading.lookaheads.or(link.lookaheads);
            self.readings.push(reading);
        }
    }

    fn of_item(&self, item: usize) -> Range<usize> {
        let Range { start, end } = self.top().readings;
        let level = &self.readings[start..end];
        let before = |bound: usize| start + level.partition_point(|it| it.item < bound);
        before(item)..before(item + 1)
    }

    /// The reading at the start of an arm, if one of the top level predicts it.
    fn start(
        &mut self,
        pool: Pool<'_>,
        callers: List<Caller>,
        span: &Range<usize>,
    ) -> Option<Reading> {
        let mut start = Reading {
            origin: self.top().height,
            ..Reading::default()
        };
        if pool.list(callers).is_empty() {
            return Some(start);
        }
        let mut faults = None;
        for caller in pool.list(callers) {
            for index in self.of_item(caller.item) {
                match self.apply(pool, self.readings[index], caller.steps, span, None) {
                    Some(Reading { fault: None, .. }) => return Some(start),
                    Some(Reading { fault, .. }) => faults = inherit(faults, fault?),
                    None => {}
                }
            }
        }
        start.fault = Some(faults?);
        Some(start)
    }

    /// Takes a reading through some steps. One that repeats an element or starts a separator too
    /// many goes on with that fault, to the end of the element.
    fn apply(
        &mut self,
        pool: Pool<'_>,
        mut reading: Reading,
        steps: List<Step>,
        span: &Range<usize>,
        mut omitted: Option<&mut Omissions>,
    ) -> Option<Reading> {
        for step in pool.list(steps) {
            if let Some(Fault::Repeat(repeat, progress)) = &mut reading.fault
                && *progress != Progress::Outside
            {
                let element = pool.get(repeat.element);
                let is_own = |flag: usize| flag + element.earlier == element.flag;
                *progress = match (step, *progress) {
                    (Step::Pass | Step::StoreSpan(_) | Step::StoreValue(_), so_far) => {
                        (so_far != Progress::Ended).then_some(Progress::Partial)?
                    }
                    (Step::Extend(flag), Progress::Partial) if is_own(flag) => Progress::Whole,
                    (Step::Leave(flag), _) if is_own(flag) => Progress::Ended,
                    (_, so_far) => so_far,
                };
            }
            match step {
                Step::Set(flag) if self.find(&reading, flag).is_none() => {
                    self.mark(&mut reading, flag, (0, 0));
                }
                Step::Clear(flags) => self.clear(&mut reading, pool, flags),
                Step::Enter(element) => {
                    let (record, start) = (pool.get(element), span.start);
                    let (mut flag, mut first) = (record.flag - record.earlier, (start, start));
                    while let Some(span) = self.find(&reading, flag).filter(|_| flag < record.flag)
                    {
                        (flag, first) = (flag + 1, span);
                    }
                    match (self.find(&reading, flag), reading.fault) {
                        (None, _) => self.mark(&mut reading, flag, first),
                        _ if record.endless => {}
                        (Some(first), None | Some(Fault::Separator)) => {
                            let repeat = Repeat {
                                element,
                                first,
                                start,
                            };
                            reading.fault = Some(Fault::Repeat(repeat, Progress::Partial));
                            // The phrases inside the element start anew.
                            (reading.marks, reading.summary) = (0, 0);
                        }
                        (Some(_), Some(_)) => return None,
                    }
                }
                Step::Extend(flag) => {
                    if let Some((start, _)) = self.find(&reading, flag) {
                        self.mark(&mut reading, flag, (start, span.end.max(start)));
                    }
                }
                Step::Separate(elements) if self.unseen(pool, &reading, elements).count() == 0 => {
                    reading.fault = Some(reading.fault.is_none().then_some(Fault::Separator)?);
                }
                Step::Require(elements) => {
                    for element in self.unseen(pool, &reading, elements) {
                        omitted.as_mut()?.add(element);
                    }
                }
                _ => {}
            }
        }
        Some(reading)
    }

    fn unseen(
        &self,
        pool: Pool<'_>,
        reading: &Reading,
        elements: List<Element>,
    ) -> impl Iterator<Item = Element> {
        let elements = pool.list(elements);
        elements.filter(|element| self.find(reading, element.flag).is_none())
    }

    /// The span of the element with this flag, if the reading has seen it.
    fn find(&self, reading: &Reading, flag: usize) -> Option<(usize, usize)> {
        let mut number = reading.marks * (reading.summary >> (flag % 64) & 1) as usize;
        loop {
            count_step();
            let mark = self.marks.get(number.checked_sub(1)?)?;
            if mark.flag == flag {
                return Some(mark.span);
            }
            number = mark.earlier;
        }
    }

    fn mark(&mut self, reading: &mut Reading, flag: usize, span: (usize, usize)) {
        count_step();
        let earlier = reading.marks;
        self.marks.push(Mark {
            flag,
            span,
            earlier,
        });
        reading.marks = self.marks.len();
        reading.summary |= 1 << (flag % 64);
    }

    fn clear(&mut self, reading: &mut Reading, pool: Pool<'_>, flags: List<usize>) {
        let mut number = reading.marks;
        (reading.marks, reading.summary) = (0, 0);
        while let Some(index) = number.checked_sub(1) {
            let Mark {
                flag,
                span,
                earlier,
            } = self.marks[index];
            // The latest mark of a flag comes first, and is the one that counts.
            if self.find(reading, flag).is_none() && pool.list(flags).all(|it| it != flag) {
                self.mark(reading, flag, span);
            }
            number = earlier;
        }
    }
}

/// The fault of a rule, given that from its callers so far and that of one more.
fn inherit(so_far: Option<Fault>, caller: Fault) -> Option<Fault> {
    Some(match (so_far, caller) {
        (None, Fault::Repeat(repeat, _)) => Fault::Repeat(repeat, Progress::Outside),
        (None, fault) | (Some(Fault::Separator), fault @ Fault::Separator) => fault,
        (Some(fault @ Fault::Repeat(one, _)), Fault::Repeat(other, _)) if one.is_like(&other) => {
            fault
        }
        _ => Fault::Several,
    })
}

impl Repeat {
    /// One element in several arms, or at several depths, is one suspect.
    pub(crate) fn is_like(&self, other: &Repeat) -> bool {
        self.first.0 == other.first.0 || self.element.to_word() == other.element.to_word()
    }
}
