//! A slow parser that refuses exactly the first token that no valid input could have.
//!
//! The tables say when to shift and when to reduce, so precedence holds. The threads check each
//! phrase, whatever the tables know of it.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::graph::Graph;
use super::stepper::{Guide, Stepper};
use super::thread::{Gap, Thread, Threads};
use crate::chart::Chart;
use crate::source::Lexeme;
use crate::tables::{Decision, State, Tables};

/// The most reductions in a row that pop nothing from before the token. Precedence can settle a
/// grammar so that a token that never came would reduce for ever.
const IDLE_REDUCTIONS: usize = 1 << 16;

/// The most unused buffers that outlast a leap.
const SPARE_BUFFERS: usize = 16;

#[derive(Clone)]
struct Entry {
    state: State,
    threads: Threads,
}

/// The stack as one token leaves it, kept apart so that a refused token changes nothing.
#[derive(Clone, Default)]
struct Trial {
    /// How many entries of the real stack are still there.
    kept: usize,
    pushed: Vec<Entry>,
}

impl Trial {
    #[inline(always)]
    fn entry<'a>(&'a self, stack: &'a [Entry], index: usize) -> &'a Entry {
        match index < self.kept {
            true => &stack[index],
            false => &self.pushed[index - self.kept],
        }
    }
}

pub(super) struct Tracker<'a> {
    tables: &'a Tables<'a>,
    pub(super) guide: Guide,
    stepper: Stepper,
    stack: Vec<Entry>,
    trial: Trial,
    origins: Vec<usize>,
    /// The buffers of popped entries.
    spare: Vec<Threads>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(tables: &'a Tables<'a>, chart: &Chart<'_>, entry: usize) -> Tracker<'a> {
        let graph = Graph::new(chart);
        let goal = graph.arms[graph.first_goal + entry].points.start;
        let threads = Threads {
            list: vec![Thread::start(goal, 0, None)],
            ..Threads::default()
        };
        let state = tables.start(entry);
        Tracker {
            tables,
            guide: Guide::new(graph),
            stepper: Stepper::default(),
            stack: vec![Entry { state, threads }],
            trial: Trial::default(),
            origins: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The index of the top entry.
    pub(super) fn top(&self) -> usize {
        self.stack.len() - 1
    }

    pub(super) fn threads(&self, index: usize) -> &Threads {
        &self.stack[index].threads
    }

    /// Takes the token, if it can come next.
    pub(super) fn feed(&mut self, lexeme: Lexeme) -> bool {
        let allowed = self.allows(lexeme);
        if allowed {
            self.commit();
        }
        allowed
    }

    /// Takes `tokens` in one step, which the driver has reduced to the symbol `rule`, if that and
    /// then `next` can come. Its first part must not be empty.
    pub(super) fn leap(&mut self, rule: usize, tokens: &[Lexeme], next: Lexeme) -> bool {
        let (Some(&first), Some(last)) = (tokens.first(), tokens.last()) else {
            return false;
        };
        let (end, before) = (last.end, self.begin(first));
        let after = Gap {
            end,
            next: next.start,
        };
        if !self.attempt(first, before, Some((rule, after))) {
            return false;
        }
        // What is expected in place of a wrong token depends on the rule's inside.
        let landed = self.trial.clone();
        if !self.attempt(next, after, None) {
            return false;
        }
        recycle(&mut self.trial.pushed, 0, &mut self.spare);
        self.trial = landed;
        self.commit();
        // The clone has brought buffers of its own.
        self.spare.truncate(SPARE_BUFFERS);
        true
    }

    /// Whether the token can come next.
    pub(super) fn allows(&mut self, lexeme: Lexeme) -> bool {
        let gap = self.begin(lexeme);
        self.attempt(lexeme, gap, None)
    }

    fn commit(&mut self) {
        recycle(&mut self.stack, self.trial.kept, &mut self.spare);
        self.stack.append(&mut self.trial.pushed);
    }

    /// Starts a trial of the token, and returns the gap before it.
    fn begin(&mut self, lexeme: Lexeme) -> Gap {
        let top = self.top();
        self.stack[top].threads.gap.next = lexeme.start;
        self.trial.kept = top + 1;
        recycle(&mut self.trial.pushed, 0, &mut self.spare);
        self.stack[top].threads.gap
    }

    /// Carries the trial on over the token, or over a rule that starts with it and ends at a gap.
    fn attempt(&mut self, lexeme: Lexeme, gap: Gap, leap: Option<(usize, Gap)>) -> bool {
        // Where two ways through one arm end together, only the token tells them apart.
        let mut forks: Vec<(Trial, usize, usize)> = Vec::new();
        let mut tried: Option<BTreeSet<(usize, usize)>> = None;
        let (mut lowest, mut idle) = (self.trial.kept, 0);
        while idle < IDLE_REDUCTIONS {
            let top = self.trial.kept + self.trial.pushed.len() - 1;
            let entry = self.trial.entry(&self.stack, top);
            let mut reduction = None;
            match self.tables.decide(entry.state, lexeme.token) {
                Decision::Accept => return true,
                Decision::Shift(state) => {
                    if let Some((rule, after)) = leap {
                        return tried.is_none() && self.step(top, rule, None, after);
                    }
                    let (end, next) = (lexeme.end, lexeme.end);
                    if self.step(top, lexeme.token, Some(state), Gap { end, next }) {
                        return true;
                    }
                }
                Decision::Reduce(arm) => {
                    let (guide, origins) = (&self.guide, &mut self.origins);
                    (self.stepper).origins(guide, &entry.threads, top, arm, origins);
                    let symbol = guide.graph.arms[arm].symbol;
                    reduction = origins.pop().map(|origin| (origin, symbol));
                    while let Some(origin) = origins.pop() {
                        tried.get_or_insert_default();
                        forks.push((self.trial.clone(), origin, symbol));
                    }
                }
                Decision::Error => {}
            }
            loop {
                if let Some((origin, symbol)) = reduction {
                    let untried = match &mut tried {
                        Some(tried) if origin < self.trial.kept => tried.insert((origin, symbol)),
                        _ => true,
                    };
                    if untried && self.step(origin, symbol, None, gap) {
                        break;
                    }
                }
                let Some((trial, origin, symbol)) = forks.pop() else {
                    return false;
                };
                (self.trial, reduction) = (trial, Some((origin, symbol)));
            }
            idle += 1;
            if self.trial.kept < lowest {
                (lowest, idle) = (self.trial.kept, 0);
            }
        }
        false
    }

    /// Moves over `symbol` from the entry at `index`, if a live thread can. A token comes with the
    /// state that it leads to.
    fn step(&mut self, index: usize, symbol: usize, state: Option<State>, gap: Gap) -> bool {
        let from = self.trial.entry(&self.stack, index);
        let mut threads = self.spare.pop().unwrap_or_default();
        if !(self.stepper).step(&self.guide, &from.threads, index, symbol, &mut threads) {
            self.spare.push(threads);
            return false;
        }
        threads.gap = gap;
        let state = match state {
            Some(state) => state,
            None => self.tables.after(from.state, symbol - self.tables.tokens),
        };
        // No reduction returns to an entry above the highest origin, so a long arm takes no room.
        let (mut height, mut list): (usize, &[Thread]) = (0, &threads.list);
        while let [thread, rest @ ..] = list {
            list = rest;
            if thread.origin >= height {
                height = thread.origin + 1;
            }
        }
        let trial = &mut self.trial;
        trial.kept = trial.kept.min(height);
        recycle(&mut trial.pushed, height - trial.kept, &mut self.spare);
        trial.pushed.push(Entry { state, threads });
        true
    }
}

fn recycle(entries: &mut Vec<Entry>, keep: usize, spare: &mut Vec<Threads>) {
    while entries.len() > keep
        && let Some(entry) = entries.pop()
    {
        spare.push(entry.threads);
    }
}
