//! What a phrase means: which of a state's items the input so far really allows.
//!
//! A state does not know which elements have come, so some of its items may be out of the
//! question. A *reading* is an item that is not, with the elements that it has seen. In most states
//! each item has one, or the frame on top of the stack says it all. The readings of any other state
//! follow from those of the state below. They are worked out on demand, and kept.

use alloc::vec::Vec;
use core::ops::Range;

use crate::format::phrases::{Caller, Element, Link, Omissions, Source, Step};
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
    /// The tokens that may follow its arm, where only those tell it from another reading.
    pub(super) lookaheads: Option<TokenSet>,
    marks: Marks,
}

/// The flags that a reading has set.
#[derive(Clone, Copy, Default)]
struct Marks {
    /// The index of the latest [`Mark`].
    latest: Option<usize>,
    /// A bit for each flag, modulo 64, which spares most searches.
    filter: u64,
}

/// A flag that a reading has set, with its element's span. Readings share their earlier marks.
#[derive(Clone, Copy)]
struct Mark {
    flag: usize,
    span: Span,
    earlier: Option<usize>,
}

/// A range of the input that is `Copy`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Span {
        Span { start, end }
    }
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

impl Fault {
    /// The fault of a rule's reading, given that from its callers so far and that of one more.
    fn inherited(so_far: Option<Fault>, caller: Fault) -> Fault {
        match (so_far, caller) {
            (None, Fault::Repeat(repeat, _)) => Fault::Repeat(repeat, Progress::Outside),
            (None, fault) | (Some(Fault::Separator), fault @ Fault::Separator) => fault,
            (Some(known @ Fault::Repeat(one, _)), Fault::Repeat(other, _))
                if one.is_like(&other) =>
            {
                known
            }
            _ => Fault::Several,
        }
    }
}

/// An element that is coming again.
#[derive(Clone, Copy)]
pub(crate) struct Repeat {
    pub(crate) element: Ref<Element>,
    /// The span of its first occurrence.
    pub(crate) first: Span,
    /// Where this occurrence starts.
    pub(crate) start: usize,
}

impl Repeat {
    /// One element in several arms, or at several depths, counts as the same repeat.
    pub(crate) fn is_like(&self, other: &Repeat) -> bool {
        self.first.start == other.first.start || self.element.to_word() == other.element.to_word()
    }
}

/// How far a repeated element has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// It is in another arm, which waits for the reading's rule.
    Outside,
    /// It cannot end yet.
    Partial,
    /// It may end here.
    Whole,
    /// It has ended.
    Ended,
}

impl Progress {
    /// The progress of `element` after a step. There is none for a symbol after its end.
    fn after(self, step: Step, element: Element) -> Option<Progress> {
        let is_own = |flag: usize| flag + element.earlier == element.flag;
        Some(match (step, self) {
            (_, Progress::Outside) => self,
            (Step::Pass | Step::StoreSpan(_) | Step::StoreValue(_), Progress::Ended) => {
                return None;
            }
            (Step::Pass | Step::StoreSpan(_) | Step::StoreValue(_), _) => Progress::Partial,
            (Step::Extend(flag), Progress::Partial) if is_own(flag) => Progress::Whole,
            (Step::Leave(flag), _) if is_own(flag) => Progress::Ended,
            _ => self,
        })
    }
}

/// Where the readings at one height of the stack lie, and where their marks end.
struct Level {
    height: usize,
    readings: Range<usize>,
    marks_end: usize,
}

/// The readings at some heights of the stack, rising.
#[derive(Default)]
pub(super) struct Readings {
    levels: Vec<Level>,
    readings: Vec<Reading>,
    marks: Vec<Mark>,
}

impl Readings {
    pub(super) fn all(&self) -> &[Reading] {
        &self.readings
    }

    pub(super) fn push(&mut self, reading: Reading) {
        self.readings.push(reading);
    }

    pub(super) fn top_height(&self) -> Option<usize> {
        self.levels.last().map(|top| top.height)
    }

    pub(super) fn top_readings(&self) -> Range<usize> {
        self.top().readings.clone()
    }

    fn top(&self) -> &Level {
        self.levels.last().unwrap_or_else(|| crate::broken())
    }

    /// Makes these readings the top level.
    pub(super) fn keep(&mut self, height: usize, readings: Range<usize>) {
        self.levels.push(Level {
            height,
            readings,
            marks_end: self.marks.len(),
        });
    }

    pub(super) fn forget_from(&mut self, height: usize) {
        while self.levels.pop_if(|top| top.height >= height).is_some() {}
        let top = self.levels.last();
        (self.readings).truncate(top.map_or(0, |top| top.readings.end));
        self.marks.truncate(top.map_or(0, |top| top.marks_end));
    }

    /// Appends the readings that those of the top level become by `links`, over a symbol at `span`.
    pub(super) fn step(
        &mut self,
        pool: Pool<'_>,
        links: List<Link>,
        span: Range<usize>,
    ) -> Range<usize> {
        let first = self.readings.len();
        for link in pool.list(links) {
            let sources = match link.source {
                Source::Item(item) => self.of_item(item),
                Source::Frame => self.of_item(0),
                Source::Start(callers) => {
                    if let Some(start) = self.start(pool, callers, &span) {
                        self.take_link(pool, start, link, &span);
                    }
                    continue;
                }
            };
            for index in sources {
                self.take_link(pool, self.readings[index], link, &span);
            }
        }
        first..self.readings.len()
    }

    fn take_link(&mut self, pool: Pool<'_>, source: Reading, link: Link, span: &Range<usize>) {
        if let Some(mut reading) = self.apply(pool, source, link.steps, span, None) {
            reading.item = link.target;
            // Lookaheads only grow along an arm, so the earliest set is the tightest.
            reading.lookaheads = reading.lookaheads.or(link.lookaheads);
            self.readings.push(reading);
        }
    }

    /// The readings of the top level that have this kernel item.
    fn of_item(&self, item: usize) -> Range<usize> {
        let Range { start, end } = self.top_readings();
        let level = &self.readings[start..end];
        let before = |bound: usize| start + level.partition_point(|reading| reading.item < bound);
        before(item)..before(item + 1)
    }

    /// The reading at the start of an arm, if one of the top level predicts it.
    fn start(
        &mut self,
        pool: Pool<'_>,
        callers: List<Caller>,
        span: &Range<usize>,
    ) -> Option<Reading> {
        let start = Reading {
            origin: self.top().height,
            ..Reading::default()
        };
        if pool.list(callers).is_empty() {
            return Some(start);
        }
        let mut fault = None;
        for caller in pool.list(callers) {
            for index in self.of_item(caller.item) {
                let after = self.apply(pool, self.readings[index], caller.steps, span, None);
                match after.map(|reading| reading.fault) {
                    Some(None) => return Some(start),
                    Some(Some(own)) => fault = Some(Fault::inherited(fault, own)),
                    None => {}
                }
            }
        }
        fault.is_some().then_some(Reading { fault, ..start })
    }

    /// Takes a reading through some steps. One that repeats an element, or starts a separator too
    /// many, goes on with that fault to the end of the element. One that lacks an element goes on
    /// only if there is a list of the `omitted`.
    pub(super) fn apply(
        &mut self,
        pool: Pool<'_>,
        mut reading: Reading,
        steps: List<Step>,
        span: &Range<usize>,
        mut omitted: Option<&mut Omissions>,
    ) -> Option<Reading> {
        for step in pool.list(steps) {
            if let Some(Fault::Repeat(repeat, progress)) = &mut reading.fault {
                *progress = progress.after(step, pool.get(repeat.element))?;
            }
            match step {
                Step::Set(flag) if self.find(&reading, flag).is_none() => {
                    self.mark(&mut reading, flag, Span::default());
                }
                Step::Clear(flags) => self.clear(pool, &mut reading, flags),
                Step::Enter(element) => reading = self.enter(pool, reading, element, span.start)?,
                Step::Extend(flag) => {
                    if let Some(Span { start, .. }) = self.find(&reading, flag) {
                        self.mark(&mut reading, flag, (start..span.end.max(start)).into());
                    }
                }
                Step::Separate(elements) if self.unseen(pool, &reading, elements).count() == 0 => {
                    let earlier = reading.fault.replace(Fault::Separator);
                    if earlier.is_some() {
                        return None;
                    }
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

    /// The reading after an element has started at `start`, unless that is its second fault.
    fn enter(
        &mut self,
        pool: Pool<'_>,
        mut reading: Reading,
        reference: Ref<Element>,
        start: usize,
    ) -> Option<Reading> {
        let element = pool.get(reference);
        let (mut flag, mut first) = (element.flag - element.earlier, Span::from(start..start));
        while flag < element.flag
            && let Some(span) = self.find(&reading, flag)
        {
            (flag, first) = (flag + 1, span);
        }
        match (self.find(&reading, flag), reading.fault) {
            (None, _) => self.mark(&mut reading, flag, first),
            _ if element.endless => {}
            (Some(first), None | Some(Fault::Separator)) => {
                let repeat = Repeat {
                    element: reference,
                    first,
                    start,
                };
                reading.fault = Some(Fault::Repeat(repeat, Progress::Partial));
                // The phrases inside the element start anew.
                reading.marks = Marks::default();
            }
            (Some(_), Some(_)) => return None,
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
    fn find(&self, reading: &Reading, flag: usize) -> Option<Span> {
        if reading.marks.filter & 1 << (flag % 64) == 0 {
            return None;
        }
        let mut mark = self.marks.get(reading.marks.latest?)?;
        while mark.flag != flag {
            count_step();
            mark = self.marks.get(mark.earlier?)?;
        }
        Some(mark.span)
    }

    pub(super) fn mark(&mut self, reading: &mut Reading, flag: usize, span: Span) {
        count_step();
        let earlier = reading.marks.latest.replace(self.marks.len());
        reading.marks.filter |= 1 << (flag % 64);
        self.marks.push(Mark {
            flag,
            span,
            earlier,
        });
    }

    fn clear(&mut self, pool: Pool<'_>, reading: &mut Reading, flags: List<usize>) {
        let mut next = reading.marks.latest;
        reading.marks = Marks::default();
        while let Some(index) = next {
            let mark = self.marks[index];
            // The latest mark of a flag comes first, and is the one that counts.
            let is_latest = self.find(reading, mark.flag).is_none();
            if is_latest && pool.list(flags).all(|cleared| cleared != mark.flag) {
                self.mark(reading, mark.flag, mark.span);
            }
            next = mark.earlier;
        }
    }
}
