//! Moves a stack entry's threads over one symbol: an LR goto, worked out when it is needed.
//!
//! Replays run unoptimised in a user's tests, over whole files. So only the arms and elements that
//! can start with the symbol are tried, and the busy loops do without iterator adaptors.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::graph::{Arc, Graph, Label};
use super::thread::{Gap, Ghost, Marks, Thread, Threads};

/// How often one walk may take each arc, on average. Only an ambiguous grammar would come near.
const WALK_FUEL: usize = 16;
/// The most ghosts in a stack entry for each element of the grammar, which keeps a step's time
/// independent of the input.
const GHOSTS_PER_ELEMENT: usize = 4;

/// How an arm can begin.
struct Opening {
    symbols: Vec<usize>,
    empty: bool,
}

/// The arms that come into play where a rule is expected.
struct Forecast {
    /// For each symbol, whether any of them starts with it.
    starts: Vec<bool>,
    /// Each first symbol with its arm, sorted.
    arms: Vec<(usize, usize)>,
}

/// The graphs, with what has been worked out about them so far.
pub(super) struct Guide {
    pub(super) graph: Graph,
    openings: Vec<OnceCell<Opening>>,
    forecasts: Vec<OnceCell<Forecast>>,
}

impl Guide {
    pub(super) fn new(graph: Graph) -> Guide {
        Guide {
            openings: graph.arms.iter().map(|_| OnceCell::new()).collect(),
            forecasts: graph.arms_of.iter().map(|_| OnceCell::new()).collect(),
            graph,
        }
    }

    fn opening(&self, arm: usize) -> &Opening {
        self.openings[arm].get_or_init(|| {
            let mut walk = Walk::default();
            let start = Thread::start(self.graph.arms[arm].points.start, 0, None);
            walk.run(&self.graph, start, Gap::default(), &|_| true);
            let live = walk.reads.iter().filter(|read| read.1.ghost.is_none());
            Opening {
                symbols: live.map(|&(symbol, _)| symbol).collect(),
                empty: walk.accepted,
            }
        })
    }

    fn forecast(&self, rule: usize) -> &Forecast {
        self.forecasts[rule].get_or_init(|| {
            let mut starts = vec![false; self.graph.arms_of.len()];
            let (mut arms, mut pending) = (Vec::new(), vec![rule]);
            while let Some(next) = pending.pop() {
                for &arm in &self.graph.arms_of[next] {
                    for &symbol in &self.opening(arm).symbols {
                        arms.push((symbol, arm));
                        if !core::mem::replace(&mut starts[symbol], true) && symbol != rule {
                            pending.push(symbol);
                        }
                    }
                }
            }
            arms.sort();
            arms.dedup();
            Forecast { starts, arms }
        })
    }

    /// Whether expecting `expected` predicts an arm that starts with `symbol`.
    #[inline(always)]
    pub(super) fn predicts(&self, expected: usize, symbol: usize) -> bool {
        expected >= self.graph.tokens && self.forecast(expected).starts[symbol]
    }
}

/// Follows threads along the arcs that read nothing.
#[derive(Default)]
struct Walk {
    marks: Marks,
    pending: Vec<Thread>,
    /// The wanted symbols that it came to, each with the thread after it.
    reads: Vec<(usize, Thread)>,
    /// Whether a live thread came to the end of its arm.
    accepted: bool,
}

impl Walk {
    fn run(&mut self, graph: &Graph, start: Thread, gap: Gap, wanted: &dyn Fn(usize) -> bool) {
        let (mut thread, mut fuel) = (start, WALK_FUEL * graph.size());
        loop {
            let mut arcs = graph.arcs(thread.point);
            while let [arc, rest @ ..] = arcs {
                arcs = rest;
                match arc.label {
                    Label::Read(symbol) if wanted(symbol) => {
                        self.reads.push((symbol, thread.at(arc.to)));
                    }
                    Label::Read(_) => {}
                    Label::Accept(_) => self.accepted |= thread.ghost.is_none(),
                    Label::Enter(_) if !worth_entering(graph.arcs(arc.to), wanted) => {}
                    _ if fuel == 0 => {}
                    _ => {
                        fuel -= 1;
                        if let Some(next) = self.marks.cross(graph, thread, *arc, gap) {
                            self.pending.push(next);
                        }
                    }
                }
            }
            match self.pending.pop() {
                Some(next) => thread = next,
                None => return,
            }
        }
    }
}

fn worth_entering(mut arcs: &[Arc], wanted: &dyn Fn(usize) -> bool) -> bool {
    while let [arc, rest @ ..] = arcs {
        match arc.label {
            Label::Read(symbol) if !wanted(symbol) => arcs = rest,
            _ => return true,
        }
    }
    false
}

/// The buffers that steps share.
#[derive(Default)]
pub(super) struct Stepper {
    walk: Walk,
    /// The rules that ghosts expect.
    haunted: Vec<(usize, Ghost)>,
    /// The arms that live threads predict.
    predicted: Vec<usize>,
}

impl Stepper {
    /// Puts into `to` the threads after `symbol`, from those of the stack entry at `index`.
    /// Tells whether any is live.
    pub(super) fn step(
        &mut self,
        guide: &Guide,
        from: &Threads,
        index: usize,
        symbol: usize,
        to: &mut Threads,
    ) -> bool {
        let (graph, walk) = (&guide.graph, &mut self.walk);
        walk.marks.clear();
        walk.reads.clear();
        let leads_there = |next: usize| next == symbol || guide.predicts(next, symbol);
        let mut threads: &[Thread] = &from.list;
        while let [thread, rest @ ..] = threads {
            threads = rest;
            let thread = walk.marks.adopt(*thread, &from.marks);
            walk.run(graph, thread, from.gap, &leads_there);
        }
        self.predict(guide, from.gap, index, symbol);

        to.list.clear();
        to.marks.clear();
        let (mut live, mut ghosts) = (false, 0);
        let mut reads: &[(usize, Thread)] = &self.walk.reads;
        while let [(read, thread), rest @ ..] = reads {
            reads = rest;
            match thread.ghost {
                _ if *read != symbol => continue,
                None => live = true,
                Some(_) if ghosts == GHOSTS_PER_ELEMENT * graph.elements.len() => continue,
                Some(_) => ghosts += 1,
            }
            to.list.push(to.marks.adopt(*thread, &self.walk.marks));
        }
        live
    }

    /// Starts the arms that begin with `symbol`, for the rules that the walk has come to.
    fn predict(&mut self, guide: &Guide, gap: Gap, index: usize, symbol: usize) {
        let (graph, walk) = (&guide.graph, &mut self.walk);
        let arms = |rule: usize| {
            let arms: &[(usize, usize)] = &guide.forecast(rule).arms;
            let from = &arms[arms.partition_point(|first| first.0 < symbol)..];
            from.iter().take_while(|first| first.0 == symbol)
        };
        self.predicted.clear();
        self.haunted.clear();
        let (mut reads, mut callers): (&[(usize, Thread)], _) = (&walk.reads, 0);
        while let [(rule, thread), rest @ ..] = reads {
            reads = rest;
            match thread.ghost {
                _ if !guide.predicts(*rule, symbol) => {}
                Some(ghost) => self.haunted.push((*rule, ghost)),
                None => {
                    callers += 1;
                    for &(_, arm) in arms(*rule) {
                        self.predicted.push(arm);
                    }
                }
            }
        }
        if callers > 1 {
            self.predicted.sort();
            self.predicted.dedup();
        }
        let mut start = |arm: usize, caller: Option<Ghost>| {
            let thread = Thread::start(graph.arms[arm].points.start, index, caller);
            walk.run(graph, thread, gap, &|next| next == symbol);
        };
        for &arm in &self.predicted {
            start(arm, None);
        }
        // A ghost needs no copy of a live arm: all that wait for a rule move on when it ends.
        for &(rule, ghost) in &self.haunted {
            for &(_, arm) in arms(rule) {
                if self.predicted.binary_search(&arm).is_err() {
                    start(arm, Some(ghost));
                }
            }
        }
    }

    /// Puts into `origins` the stack entries where `arm` began, if it ends at the one at `index`.
    pub(super) fn origins(
        &mut self,
        guide: &Guide,
        top: &Threads,
        index: usize,
        arm: usize,
        origins: &mut Vec<usize>,
    ) {
        let (graph, walk) = (&guide.graph, &mut self.walk);
        origins.clear();
        walk.marks.clear();
        if guide.opening(arm).empty {
            origins.push(index);
        }
        let points = &graph.arms[arm].points;
        let mut threads: &[Thread] = &top.list;
        while let [thread, rest @ ..] = threads {
            threads = rest;
            if points.start <= thread.point && thread.point < points.end {
                walk.accepted = false;
                let thread = walk.marks.adopt(*thread, &top.marks);
                walk.run(graph, thread, top.gap, &|_| false);
                if walk.accepted {
                    origins.push(thread.origin);
                }
            }
        }
    }
}
