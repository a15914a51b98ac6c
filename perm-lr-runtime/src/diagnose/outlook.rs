//! What could come next if phrases were lenient: if they could end early, or repeat an element.
//!
//! The tables may have no state for such input, so this is an Earley parser. Its sets carry on
//! from the tracker's stack, which it leaves as it is.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem;

use super::graph::{Arc, Label};
use super::stepper::Stepper;
use super::thread::{Gap, Marks, Repeat, Thread, Threads};
use super::tracker::Tracker;
use crate::source::{END, Lexeme};

/// A thread, with the leniency that it has needed since the last token.
#[derive(Clone)]
pub(super) struct Item {
    pub(super) thread: Thread,
    /// The elements that phrases ended without, sorted.
    pub(super) missing: Vec<usize>,
    /// How many of the elements that it is in have read nothing yet.
    hollow: usize,
    /// Whether it repeats an element only if that lacks a part, which is too far-fetched to report.
    pub(super) maimed: bool,
    /// The last of the [`Outlook::shortfalls`] that it came by.
    via: Option<usize>,
}

impl Item {
    fn new(thread: Thread, missing: Vec<usize>) -> Item {
        Item {
            thread,
            missing,
            hollow: 0,
            maimed: false,
            via: None,
        }
    }

    /// Goes on in another arm.
    fn handed_to(&self, thread: Thread) -> Item {
        Item {
            hollow: 0,
            ..self.moved(thread, &[])
        }
    }

    fn moved(&self, thread: Thread, lacking: &[usize]) -> Item {
        let mut missing = [&self.missing[..], lacking].concat();
        missing.sort();
        missing.dedup();
        Item {
            thread,
            missing,
            hollow: self.hollow,
            maimed: self.maimed || thread.ghost.is_some() && !lacking.is_empty(),
            via: self.via,
        }
    }
}

/// A rule that has ended without some elements. Only its least lenient arm goes on.
struct Shortfall {
    /// Its origin and its symbol.
    rule: (usize, usize),
    missing: Vec<usize>,
    /// The shortfall before it.
    via: Option<usize>,
}

/// Items that wait their turn: those with the fewest missing elements first, then the first arm's.
#[derive(Default)]
struct Agenda {
    items: BTreeMap<(usize, Vec<usize>), Vec<Item>>,
    visited: BTreeSet<Vec<usize>>,
    /// The rules that have ended here, with their origins.
    completed: BTreeSet<(usize, usize)>,
}

impl Agenda {
    fn add(&mut self, item: Item) {
        let rank = (item.missing.len(), item.missing.clone());
        self.items.entry(rank).or_default().push(item);
    }

    fn next(&mut self, marks: &Marks) -> Option<Item> {
        loop {
            let mut best = self.items.first_entry()?;
            let Some(item) = best.get_mut().pop() else {
                best.remove();
                continue;
            };
            let thread = &item.thread;
            let ghost = thread.ghost.map_or(0, |ghost| 1 + usize::from(ghost.own));
            let repeat = thread.ghost.and_then(|ghost| ghost.repeat);
            let repeated = repeat.map_or(usize::MAX, |repeat| repeat.first.element);
            let mut key = Vec::from([thread.point, thread.origin, item.hollow, ghost, repeated]);
            key.push(usize::from(item.maimed));
            key.extend(marks.of(thread).iter().map(|mark| mark.element));
            if self.visited.insert(key) {
                return Some(item);
            }
        }
    }
}

pub(super) struct Outlook {
    marks: Marks,
    stepper: Stepper,
    /// For each set, from the tracker's top entry on: the expected rules, with the threads after.
    waiting: Vec<Vec<(usize, Thread)>>,
    /// The tokens that the last set can read, each with the item after it, the least lenient first.
    reads: Vec<(usize, Item)>,
    /// The repeated elements that can end at the last set.
    pub(super) repeated: Vec<Repeat>,
    /// The highest origin of an arm in which a phrase can end.
    pub(super) last_exit: Option<usize>,
    shortfalls: Vec<Shortfall>,
    /// For an origin and a rule, the live items that ended it without some elements.
    endings: BTreeMap<(usize, usize), Vec<Item>>,
}

impl Outlook {
    /// The outlook after the tracker's last token, for a token that starts at `next`.
    pub(super) fn new(tracker: &Tracker<'_>, next: usize) -> Outlook {
        let mut outlook = Outlook {
            marks: Marks::default(),
            stepper: Stepper::default(),
            waiting: Vec::new(),
            reads: Vec::new(),
            repeated: Vec::new(),
            last_exit: None,
            shortfalls: Vec::new(),
            endings: BTreeMap::new(),
        };
        let (top, mut agenda) = (tracker.threads(tracker.top()), Agenda::default());
        for &thread in &top.list {
            let thread = outlook.marks.adopt(thread, &top.marks);
            agenda.add(Item::new(thread, Vec::new()));
        }
        outlook.close(tracker, agenda, Gap { next, ..top.gap });
        outlook
    }

    /// The items after `token`, the least lenient first.
    pub(super) fn readers(&self, token: usize) -> impl Iterator<Item = &Item> {
        let reads = self.reads.iter().filter(move |read| read.0 == token);
        reads.map(|(_, item)| item)
    }

    /// The tokens that can be read, with leniency.
    pub(super) fn tokens(&self) -> BTreeSet<usize> {
        self.reads.iter().map(|&(token, _)| token).collect()
    }

    /// The tokens that can be read without leniency, each with the item after it.
    pub(super) fn valid_reads(&self) -> impl Iterator<Item = (usize, &Item)> {
        let reads = self.reads.iter().map(|(token, item)| (*token, item));
        reads.filter(|(_, item)| item.missing.is_empty() && item.thread.ghost.is_none())
    }

    /// Those of the missing elements of `item` for which every other way to read `token` lacks
    /// one that is `alike`.
    pub(super) fn missing_from_all(
        &self,
        token: usize,
        item: &Item,
        alike: &dyn Fn(usize, usize) -> bool,
    ) -> Vec<usize> {
        let lacks = |rival: &Item, element| rival.missing.iter().any(|&e| alike(element, e));
        let mut common = item.missing.clone();
        let mut pending = Vec::new();
        for rival in self.readers(token).filter(|i| i.thread.ghost.is_none()) {
            common.retain(|&element| lacks(rival, element));
            pending.extend(rival.via);
        }
        let mut visited = BTreeSet::new();
        while let Some(index) = pending.pop() {
            let Shortfall { rule, missing, via } = &self.shortfalls[index];
            if visited.insert(index) {
                pending.extend(*via);
                for rival in self.endings.get(rule).into_iter().flatten() {
                    let at_stake = |element| missing.iter().any(|&e| alike(element, e));
                    common.retain(|&element| !at_stake(element) || lacks(rival, element));
                    pending.extend(rival.via);
                }
            }
        }
        common
    }

    /// Moves on over a token. The one after it starts at `next`.
    pub(super) fn read(&mut self, tracker: &Tracker<'_>, lexeme: Lexeme, next: usize) {
        let mut agenda = Agenda::default();
        for (token, item) in mem::take(&mut self.reads) {
            if token == lexeme.token && !item.maimed {
                agenda.add(Item::new(item.thread, Vec::new()));
            }
        }
        self.repeated.clear();
        let end = lexeme.end;
        self.close(tracker, agenda, Gap { end, next });
    }

    /// Builds a set from its first items.
    fn close(&mut self, tracker: &Tracker<'_>, mut agenda: Agenda, gap: Gap) {
        let graph = &tracker.guide.graph;
        let here = tracker.top() + self.waiting.len();
        let mut waiting = Vec::new();
        while let Some(item) = agenda.next(&self.marks) {
            for &arc in graph.arcs(item.thread.point) {
                let after = item.thread.at(arc.to);
                match arc.label {
                    Label::Read(token) if token < graph.tokens => {
                        self.reads.push((token, item.moved(after, &[])));
                    }
                    Label::Read(rule) => {
                        waiting.push((rule, after));
                        for &arm in &graph.arms_of[rule] {
                            let start = graph.arms[arm].points.start;
                            let thread = Thread::start(start, here, after.ghost);
                            agenda.add(item.handed_to(thread));
                        }
                        if let Some(lacking) = graph.vacancies.get(&rule) {
                            let via = self.note_shortfall((here, rule), lacking, item.via);
                            agenda.add(Item {
                                via,
                                ..item.moved(after, lacking)
                            });
                        }
                    }
                    Label::Accept(arm) if arm >= graph.first_goal => {
                        self.reads.push((END, item.clone()));
                    }
                    Label::Accept(arm) => {
                        let rule = graph.arms[arm].symbol;
                        let ended = (after.origin, rule);
                        if after.ghost.is_none() && !item.missing.is_empty() {
                            self.endings.entry(ended).or_default().push(item.clone());
                        }
                        // The vacancies have seen to a rule that matches nothing.
                        if after.origin != here && agenda.completed.insert(ended) {
                            let via = self.note_shortfall(ended, &item.missing, item.via);
                            for thread in self.callers(tracker, after.origin, rule) {
                                let mut caller = Item {
                                    via,
                                    ..item.handed_to(thread)
                                };
                                caller.maimed |= thread.ghost.is_some() && !item.missing.is_empty();
                                agenda.add(caller);
                            }
                        }
                    }
                    _ => {
                        if let Some(next) = self.cross(tracker, &item, arc, gap) {
                            agenda.add(next);
                        }
                    }
                }
            }
        }
        self.waiting.push(waiting);
    }

    /// Returns the `via` for the items that go on after `rule`.
    fn note_shortfall(
        &mut self,
        rule: (usize, usize),
        missing: &[usize],
        via: Option<usize>,
    ) -> Option<usize> {
        if missing.is_empty() {
            return via;
        }
        let missing = missing.to_vec();
        self.shortfalls.push(Shortfall { rule, missing, via });
        Some(self.shortfalls.len() - 1)
    }

    /// The threads after a rule that began at `origin`.
    fn callers(&mut self, tracker: &Tracker<'_>, origin: usize, rule: usize) -> Vec<Thread> {
        if let Some(set) = origin.checked_sub(tracker.top()) {
            let callers = self.waiting[set].iter().filter(|caller| caller.0 == rule);
            return callers.map(|&(_, thread)| thread).collect();
        }
        let (from, mut after) = (tracker.threads(origin), Threads::default());
        (self.stepper).step(&tracker.guide, from, origin, rule, &mut after);
        let adopt = |&thread| self.marks.adopt(thread, &after.marks);
        after.list.iter().map(adopt).collect()
    }

    /// Takes an arc that reads nothing, leniently.
    fn cross(&mut self, tracker: &Tracker<'_>, item: &Item, arc: Arc, gap: Gap) -> Option<Item> {
        let graph = &tracker.guide.graph;
        let mut hollow = item.hollow;
        match arc.label {
            Label::Exit(phrase) | Label::Abandon(phrase) => {
                let mut thread = item.thread.at(arc.to);
                if thread.origin < tracker.top() {
                    self.last_exit = self.last_exit.max(Some(thread.origin));
                }
                let mut lacking: Vec<usize> = self.marks.lacking(graph, &thread, phrase).collect();
                if lacking.is_empty() && matches!(arc.label, Label::Abandon(_)) {
                    lacking.extend(graph.phrases[phrase].elements.clone());
                }
                self.marks.forget(graph, &mut thread, phrase);
                return Some(item.moved(thread, &lacking));
            }
            Label::Enter(_) => hollow += 1,
            // An element of which nothing came is missing as a whole, not part by part.
            Label::Leave(_) if hollow > 0 && !item.missing.is_empty() => return None,
            Label::Leave(_) if hollow > 0 => hollow -= 1,
            Label::Leave(element) => self.repeated.extend(item.thread.repeat_of(element)),
            _ => {}
        }
        Some(Item {
            thread: self.marks.cross(graph, item.thread, arc, gap)?,
            hollow,
            ..item.clone()
        })
    }
}
