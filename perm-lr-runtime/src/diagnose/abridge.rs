//! Cuts the middle out of long repetitions, so that the slow tracker need not read it.
//!
//! If the driver meets one token twice with the same state and stack, it accepts the same input
//! after both. The tokens between then hold no first error, and without them every error is the
//! same. Only the spans that an error quotes must stay. So a repetition counts only while the arms
//! around it stay open, and it keeps its first rounds and its last.
//!
//! An input may also be long without repeating, as a tree is. So the long rules in what is kept
//! are noted too, and the tracker takes each as one symbol.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::READ_ON;
use super::shadow::{Finished, Shadow};
use crate::source::Lexeme;
use crate::tables::Tables;

/// The fewest tokens kept at a repetition's start: an error before it may read on into it.
const HEAD: usize = READ_ON + 2;
/// The fewest tokens that are worth a cut.
const CUT: usize = 128;
const BUCKETS: usize = 509;
const NO_VISIT: usize = usize::MAX;

/// An abridger for any width of mask, so that its users have no type parameter.
pub(crate) trait Abridge {
    /// Appends `tokens` to `kept`, and cuts what it can.
    fn extend(&mut self, tables: &Tables<'_>, kept: &mut Vec<Lexeme>, tokens: &[Lexeme]);

    /// Returns the long rules in `kept`, by their indices there. It must then be emptied.
    fn hand_over(&mut self) -> Vec<Finished>;
}

/// Makes an abridger for an entry rule. The flag tells whether it may cut repeated elements, or
/// only lists.
pub(crate) type NewAbridger = fn(&Tables<'_>, usize, bool) -> Box<dyn Abridge>;

/// The [`NewAbridger`] for masks of `W` words.
pub(crate) fn abridger<const W: usize>(
    tables: &Tables<'_>,
    entry: usize,
    cuts_elements: bool,
) -> Box<dyn Abridge> {
    Box::new(Abridger::<W> {
        shadow: Shadow::new(tables, entry),
        stuck: false,
        cuts_elements,
        visits: Vec::new(),
        buckets: [NO_VISIT; BUCKETS],
    })
}

/// A situation that the driver was in, and may come to again.
struct Visit<const W: usize> {
    /// The state plus the token, which is one cell of the action table.
    cell: usize,
    /// The top entry's index, times two, plus one unless it is a finished rule. A list's entry is
    /// made anew in each round, but a frame must stay. The visit ends with a lower disturbance.
    level: usize,
    /// What the top entry holds.
    top: (u32, u32, [u64; W]),
    /// The visit before it in its bucket.
    earlier: usize,
    /// Where it came in the kept tokens: first, at the end of the head, and last.
    first: usize,
    head: usize,
    last: usize,
}

struct Abridger<const W: usize> {
    shadow: Shadow<W>,
    /// Whether the shadow has met an error.
    stuck: bool,
    cuts_elements: bool,
    /// The visits that can still come again, the oldest first.
    visits: Vec<Visit<W>>,
    /// The latest visit for each hash of a cell.
    buckets: [usize; BUCKETS],
}

impl<const W: usize> Abridge for Abridger<W> {
    fn extend(&mut self, tables: &Tables<'_>, kept: &mut Vec<Lexeme>, tokens: &[Lexeme]) {
        for lexeme in tokens {
            self.stuck = self.stuck || self.follow(tables, kept, lexeme.token).is_none();
            kept.push(*lexeme);
        }
    }

    fn hand_over(&mut self) -> Vec<Finished> {
        self.visits.clear();
        self.buckets = [NO_VISIT; BUCKETS];
        let horizon = mem::replace(&mut self.shadow.horizon, self.shadow.position);
        let mut finished = mem::take(&mut self.shadow.finished);
        for rule in &mut finished {
            (rule.start, rule.end) = (rule.start - horizon, rule.end - horizon);
        }
        finished
    }
}

impl<const W: usize> Abridger<W> {
    #[inline(always)]
    fn follow(&mut self, tables: &Tables<'_>, kept: &mut Vec<Lexeme>, token: usize) -> Option<()> {
        let action = self.shadow.approach(tables, token)?;
        if self.shadow.after_rule || self.cuts_elements {
            self.visit(kept, token);
        }
        self.shadow.take(tables, action, token)
    }

    #[inline(always)]
    fn visit(&mut self, kept: &mut Vec<Lexeme>, token: usize) {
        let disturbed = mem::replace(&mut self.shadow.disturbed, usize::MAX);
        while matches!(self.visits.last(), Some(visit) if visit.level > disturbed) {
            self.drop_visit();
        }
        let (cell, after_rule) = (self.shadow.state + token, self.shadow.after_rule);
        let (index, entry) = self.shadow.top();
        let level = index * 2 + usize::from(!after_rule);
        let top = (entry.below, entry.symbol, entry.seen);

        let earlier = self.buckets[cell % BUCKETS];
        let mut at = earlier;
        while let Some(visit) = self.visits.get(at)
            && visit.level == level
        {
            if visit.cell != cell {
                at = visit.earlier;
            } else if visit.top == top {
                return self.come_again(at, kept);
            } else {
                break;
            }
        }
        self.buckets[cell % BUCKETS] = self.visits.len();
        self.visits.push(Visit {
            cell,
            level,
            top,
            earlier,
            first: kept.len(),
            head: kept.len(),
            last: kept.len(),
        });
    }

    #[inline(always)]
    fn come_again(&mut self, at: usize, kept: &mut Vec<Lexeme>) {
        while self.visits.len() > at + 1 {
            self.drop_visit();
        }
        let visit = &mut self.visits[at];
        if visit.head - visit.first < HEAD {
            visit.head = kept.len();
        } else if visit.last - visit.head >= CUT {
            Self::cut(&mut self.shadow, kept, visit.head..visit.last);
        }
        visit.last = kept.len();
    }

    /// Takes `range` out of `kept`, and numbers the later tokens anew. No stack entry starts there.
    fn cut(shadow: &mut Shadow<W>, kept: &mut Vec<Lexeme>, range: Range<usize>) {
        let (from, to) = (shadow.horizon + range.start, shadow.horizon + range.end);
        let finished = &mut shadow.finished;
        let before = finished.partition_point(|rule| rule.end <= from);
        finished.drain(before..finished.partition_point(|rule| rule.start < to));
        for rule in &mut finished[before..] {
            (rule.start, rule.end) = (rule.start - range.len(), rule.end - range.len());
        }
        shadow.position -= range.len();
        kept.drain(range);
    }

    #[inline(always)]
    fn drop_visit(&mut self) {
        if let Some(visit) = self.visits.pop() {
            self.buckets[visit.cell % BUCKETS] = visit.earlier;
        }
    }
}
