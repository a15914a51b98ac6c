//! What the tables keep of each state's items: enough to follow them from state to state.

use perm_lr_format::phrases::{self, Caller, Continuation, Item, Kernel, Links, Source, Step};
use perm_lr_format::{List, Ref};

use super::Encoder;
use crate::collections::mapped;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, CoreId, ItemId, StateId};
use crate::grammar::nfa::Label;
use crate::lr::cores::{Link, Move};

impl Encoder<'_> {
    /// To be called once all rows are known, and with them the arms that are walked back through.
    pub(super) fn kernel(&mut self, state: StateId) -> Ref<Kernel> {
        let core = self.states.core(state);
        let (mut moves, mut items) = (Vec::new(), Vec::new());
        if self.starts.are_needed || !self.walked.is_empty() {
            for step in &core.moves {
                if self.needs_links(state, step) {
                    moves.push(self.links_of_move(state, step));
                }
            }
        }
        if self.starts.are_needed {
            items = mapped(&core.kernel, |&item| self.item(item));
        }
        let (mut flags, mut size) = (0, 1);
        if self.paths.is_owned(state) {
            let frame = self.frames.of_arm(self.items.item(core.kernel[0]).arm);
            (flags, size) = (frame.flags, frame.size());
        }
        let mut optional_markers = self.states.markers(state);
        optional_markers.retain(|predicted| !predicted.marker.forced);
        let kernel = Kernel {
            items: self.pool.list(&items),
            inherits: self.inherits(self.states.core_id(state)),
            flags,
            moves: self.pool.list(&moves),
            tag: self.tag_status(state),
            starts_union: optional_markers.len() > 1,
            size,
        };
        self.pool.record(kernel)
    }

    /// Whether it takes the states below to tell a core's live items and their seen elements.
    pub(super) fn inherits(&self, core: CoreId) -> bool {
        let kernel = &self.construction.cores[core.index()].kernel;
        let is_framed = |&item: &ItemId| self.items.framed[self.items.item(item).arm.index()];
        self.guards.mixed[core.index()]
            || !self.paths.is_core_owned(core) && kernel.iter().any(is_framed)
    }

    /// Whether the machine ever has to follow single items over a move.
    fn needs_links(&self, state: StateId, step: &Move) -> bool {
        let premises = || {
            self.guards
                .premises(self.states.core_id(state), &step.links)
        };
        let is_walked = |link: &Link| self.walked.contains(self.items.arm_of(link.edge).index());
        self.inherits(step.target)
            || premises().is_some()
            || !self.paths.is_owned(state) && step.links.iter().any(is_walked)
    }

    fn links_of_move(&mut self, state: StateId, step: &Move) -> Links {
        let mut record = Links {
            symbol: self.states.column(step.symbol),
            links: self.links(state, &step.links),
            demands: None,
        };
        if self.inherits(step.target) {
            let are_live = !self.guards.mixed[step.target.index()];
            record.demands = self.demands(state, &step.links, are_live);
        }
        record
    }

    pub(super) fn links(&mut self, state: StateId, links: &[Link]) -> List<phrases::Link> {
        let mut records = Vec::new();
        for meeting in Link::by_target(links) {
            for link in meeting {
                let edge = self.items.edge(link.edge);
                if edge.dead {
                    continue;
                }
                let mut steps = self.steps(&[link.edge]);
                if edge.symbol.is_none() {
                    // As a symbol would, the arm's end stops a repeated element that has ended.
                    steps.push(Step::Pass);
                }
                let lookaheads = self.states.lookaheads(state, link.slot);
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
        if link.slot < self.states.core(state).kernel.len() {
            return match self.paths.is_owned(state) {
                true => Source::Frame,
                false => Source::Item(link.slot),
            };
        }
        let premises = self.guards.premises(self.states.core_id(state), &[*link]);
        let callers = mapped(premises.unwrap_or_default(), |premise| self.caller(premise));
        Source::Start(self.pool.list(&callers))
    }

    /// A kernel link that predicts a rule, with its steps up to that rule.
    fn caller(&mut self, premise: Link) -> Caller {
        let arm = self.items.arm_of(premise.edge);
        let labels = &self.items.edge(premise.edge).labels;
        let mut steps = Vec::new();
        if self.items.framed[arm.index()]
            && let Some(read) = labels
                .iter()
                .position(|label| matches!(label, Label::Read(..)))
        {
            self.append_steps(arm, &labels[..read], &mut steps);
        }
        steps.push(Step::Pass);
        Caller {
            item: premise.slot,
            steps: self.pool.list(&steps),
        }
    }

    fn item(&mut self, id: ItemId) -> Item {
        let item = self.items.item(id);
        let arm = item.arm;
        Item {
            rule: self
                .states
                .column(Symbol::Rule(self.nfa.arms[arm.index()].rule)),
            length: match self.items.framed[arm.index()] {
                true => self.frames.of_arm(arm).size(),
                false => self.way(item.came_by).len(),
            },
            continuations: self.continuations(id),
        }
    }

    fn continuations(&mut self, item: ItemId) -> List<Continuation> {
        let item = self.items.item(item);
        let key = 2 * item.point.index() + usize::from(item.fresh);
        if let Some(known) = self.continuations_of[key] {
            return known;
        }
        let mut records = Vec::new();
        for next in self
            .starts
            .continuations(&self.elements.minima, item.point, item.fresh)
        {
            let mut steps = self.steps_of_conditions(item.arm, &next.conditions);
            if let Some(label) = next.label {
                steps.push(Step::Label(label));
            }
            steps.push(Step::Pass);
            records.push(Continuation {
                tokens: next.tokens.map(|tokens| self.pool.set(&tokens)),
                steps: self.pool.list(&steps),
                fewest: self.pool.list(&next.omitted.fewest),
                common: self.pool.list(&next.omitted.common),
            });
        }
        *self.continuations_of[key].insert(self.pool.list(&records))
    }

    /// The steps for the arcs that a continuation takes in open phrases. They set no flag for an
    /// element that ends on the way, so they do not ask for that element either.
    fn steps_of_conditions(&mut self, arm: ArmId, conditions: &[Label]) -> Vec<Step> {
        let mut steps = Vec::new();
        for &label in conditions {
            match label {
                Label::Exit(phrase) => {
                    steps.push(self.require(&self.nfa.lacking(phrase, conditions)));
                }
                Label::Leave(element) if !self.nfa.occurs(element).counts_at_start() => {}
                _ => self.append_steps(arm, &[label], &mut steps),
            }
        }
        steps
    }
}
