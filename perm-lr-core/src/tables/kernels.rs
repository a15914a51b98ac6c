//! What the tables keep of each state's items: enough to follow them from state to state.

use perm_lr_format::phrases::{self, Caller, Continuation, Item, Kernel, Links, Source, Step};
use perm_lr_format::{List, Ref};

use super::Encoder;
use super::steps::required;
use crate::grammar::Symbol;
use crate::grammar::ids::{CoreId, ItemId, StateId};
use crate::grammar::nfa::Label;
use crate::lr::cores::{Link, Move};

impl Encoder<'_> {
    /// To be called once all rows are known, and so the arms that are walked back through.
    pub(super) fn kernel(&mut self, id: StateId) -> Ref<Kernel> {
        let (core_id, mut moves, mut items) = (self.core_id(id), Vec::new(), Vec::new());
        let core = &self.construction.cores[core_id.index()];
        if self.starts.are_needed || !self.walked.is_empty() {
            for step in &core.moves {
                if self.needs_links(id, step) {
                    let (symbol, links) = (self.column(step.symbol), self.links(id, &step.links));
                    let are_live = !self.guards.mixed[step.target.index()];
                    let demands = self
                        .inherits(step.target)
                        .then(|| self.demands(id, &step.links, are_live))
                        .flatten();
                    moves.push(Links {
                        symbol,
                        links,
                        demands,
                    });
                }
            }
        }
        if self.starts.are_needed {
            items.extend(core.kernel.iter().map(|&item| self.item(item)));
        }
        let frame = self.frames.of_arm[self.items.item(core.kernel[0]).arm.index()];
        let kernel = Kernel {
            items: self.pool.list(&items),
            inherits: self.inherits(core_id),
            flags: if self.paths.is_owned(id) {
                frame.flags
            } else {
                0
            },
            moves: self.pool.list(&moves),
            undecided: self.undecided(id),
            starts_union: self.markers(id).iter().filter(|it| !it.0.forced).count() > 1,
            size: if self.paths.is_owned(id) {
                frame.size()
            } else {
                1
            },
        };
        self.pool.record(kernel)
    }

    /// Whether it takes the states below to tell a core's live items and their seen elements.
    pub(super) fn inherits(&self, core: CoreId) -> bool {
        let is_framed = |&item: &ItemId| self.items.framed[self.items.item(item).arm.index()];
        self.guards.mixed[core.index()]
            || !self.paths.owns(core)
                && self.construction.cores[core.index()]
                    .kernel
                    .iter()
                    .any(is_framed)
    }

    fn needs_links(&self, state: StateId, step: &Move) -> bool {
        let is_walked = |link: &Link| self.walked.contains(self.items.arm_of(link.edge).index());
        self.inherits(step.target)
            || self
                .guards
                .premises(self.core_id(state), &step.links)
                .is_some()
            || !self.paths.is_owned(state) && step.links.iter().any(is_walked)
    }

    pub(super) fn links(&mut self, state: StateId, links: &[Link]) -> List<phrases::Link> {
        let (origin, items) = (self.states[state.index()].origin, self.items);
        let mut records = Vec::new();
        for meeting in links.chunk_by(|a, b| a.target_slot == b.target_slot) {
            for link in meeting.iter().filter(|it| !items.edge(it.edge).dead) {
                let (edge, mut steps) = (items.edge(link.edge), self.steps(&[link.edge]));
                // As a symbol would, the arm's end stops a repeated element that has ended.
                steps.extend(edge.symbol.is_none().then_some(Step::Pass));
                let lookaheads = &self.construction.lookaheads[origin.index()][link.slot];
                records.push(phrases::Link {
                    target: link.target_slot,
                    source: self.source(state, link),
                    steps: self.pool.list(&steps),
                    values: self.values(&[link.edge]),
                    lookaheads: (meeting.len() > 1).then(|| self.pool.set(lookaheads)),
                });
            }
        }
        self.pool.list(&records)
    }

    fn source(&mut self, state: StateId, link: &Link) -> Source {
        let (core, items) = (self.core_id(state), self.items);
        if link.slot < self.construction.cores[core.index()].kernel.len() {
            return if self.paths.is_owned(state) {
                Source::Frame
            } else {
                Source::Item(link.slot)
            };
        }
        let mut callers = Vec::new();
        for premise in self.guards.premises(core, &[*link]).unwrap_or_default() {
            let (arm, labels) = (items.arm_of(premise.edge), &items.edge(premise.edge).labels);
            let mut steps = Vec::new();
            if items.framed[arm.index()] {
                let read = labels
                    .iter()
                    .position(|label| matches!(label, Label::Read(..)));
                self.append_steps(arm, &labels[..read.unwrap_or(0)], &mut steps);
            }
            steps.push(Step::Pass);
            let (item, steps) = (premise.slot, self.pool.list(&steps));
            callers.push(Caller { item, steps });
        }
        Source::Start(self.pool.list(&callers))
    }

    fn item(&mut self, id: ItemId) -> Item {
        let item = self.items.item(id);
        let (arm, point) = (
            item.arm.index(),
            2 * item.point.index() + usize::from(item.fresh),
        );
        if self.continuations_of[point].is_none() {
            self.continuations_of[point] = Some(self.continuations(id));
        }
        Item {
            rule: self.column(Symbol::Rule(self.nfa.arms[arm].rule)),
            length: match self.items.framed[arm] {
                true => self.frames.of_arm[arm].size(),
                false => self.way(item.came_by).len(),
            },
            continuations: self.continuations_of[point].expect("it has just been set"),
        }
    }

    fn continuations(&mut self, item: ItemId) -> List<Continuation> {
        let (item, mut records) = (self.items.item(item), Vec::new());
        for next in self
            .starts
            .continuations(&self.frames.minima, item.point, item.fresh)
        {
            let mut steps = Vec::new();
            for &label in &next.conditions {
                match label {
                    Label::Exit(phrase) => {
                        let mut ids = required(self.nfa, phrase);
                        ids.retain(|&id| !self.nfa.is_satisfied(id, &next.conditions));
                        steps.push(self.require(&ids));
                    }
                    Label::Leave(id) if !self.nfa.elements[id.index()].occurs.counts_at_start() => {
                    }
                    _ => self.append_steps(item.arm, &[label], &mut steps),
                }
            }
            steps.extend(next.label.map(Step::Label));
            steps.push(Step::Pass);
            records.push(Continuation {
                tokens: next.tokens.map(|tokens| self.pool.set(&tokens)),
                steps: self.pool.list(&steps),
                fewest: self.pool.list(&next.omitted.fewest),
                common: self.pool.list(&next.omitted.common),
            });
        }
        self.pool.list(&records)
    }
}
