//! The code that moves an arm's symbols into its frame, and the code that ends an arm.
//!
//! As in the machine, a framed arm moves into its frame as soon as no other arm is open.

use super::Refusal;
use super::ascent::Ascent;
use super::stacks::{Entry, Item, Top};
use super::step::{Change, Kind, Step};
use crate::grammar::ids::{ArmId, RuleId};
use crate::grammar::nfa::Label;
use crate::lr::cores::Link;

impl Ascent<'_, '_> {
    /// The node for a stack with one more entry.
    pub(super) fn push(&mut self, below: &[Entry], mut entry: Entry) -> usize {
        let (mut stack, mut steps) = (below.to_vec(), Vec::new());
        // The function's own rule must stay as it is, since it may be all that there is to return.
        if let [item] = &mut entry.items[..]
            && self.automaton.is_framed(item.path[0])
            && !entry.is_goal
        {
            let frame = item.origin(below.len() + 1);
            steps = self.fill(item, frame);
            stack.truncate(frame);
            item.path.clear();
            item.framed = true;
        }
        stack.push(entry);
        let next = self.node(stack);
        self.chain(steps, next)
    }

    /// The steps that give the entry at `frame` an arm's empty frame.
    pub(super) fn open(&self, frame: usize, arm: ArmId) -> Vec<Step> {
        let reset = Change::Reset(self.automaton.frames.of_arm(arm).flags);
        vec![Step::Open(frame, arm), Step::Flags(frame, reset)]
    }

    /// The steps that move an item's symbols into its frame, at the entry `frame`.
    fn fill(&self, item: &Item, frame: usize) -> Vec<Step> {
        let (automaton, frames) = (self.automaton, &self.automaton.frames);
        let arm = automaton.items.arm_of(item.path[0]);
        let (mut steps, first_symbol) = match item.framed {
            true => (Vec::new(), frame + 1),
            false => (self.open(frame, arm), frame),
        };
        for (position, &edge) in item.path.iter().enumerate() {
            for &label in &automaton.edge(edge).labels {
                match label {
                    Label::Read(_, node) if automaton.stores(edge) => steps.push(Step::Store {
                        frame,
                        arm,
                        node,
                        depth: first_symbol + position,
                    }),
                    Label::Leave(element) if frames.collects(element) => {
                        steps.push(Step::Collect(frame, arm, frames.body(element).node));
                    }
                    _ => {}
                }
                for change in frames.changes(label) {
                    steps.push(Step::Flags(frame, change));
                }
            }
        }
        steps
    }

    /// The node that ends an arm by `link`.
    pub(super) fn reduce(&mut self, top: &Top<'_>, link: Link) -> Result<usize, Refusal> {
        let automaton = self.automaton;
        let (arm, item) = (
            automaton.items.arm_of(link.edge),
            automaton.follow(top, link)?,
        );
        if automaton.nfa.is_goal(arm) {
            return Ok(self.end(Step::Return));
        }
        if item.condition.is_never() {
            return Ok(self.end(Step::Fail));
        }
        // The item's path ends with the link's own edge, which has no entry.
        let depth = item.origin(top.stack.len() + 1);
        let mut steps = Vec::new();
        if depth == top.stack.len() {
            // The arm is empty, so no symbol has started its span.
            steps.push(Step::Mark(depth));
        }
        if automaton.is_framed(link.edge) {
            steps.append(&mut self.fill(&item, depth));
            steps.push(Step::Finish(depth, arm));
        } else {
            let taken = automaton.items.taken(&item.path);
            steps.push(Step::Reduce {
                depth,
                arm,
                reads: taken.reads,
                matched: taken.matched,
            });
        }
        let next = self.after_arm(&top.stack[..depth], arm)?;
        let next = self.chain(steps, next);
        Ok(self.check(&item.condition, next))
    }

    /// The node after an arm has ended on top of `below`.
    pub(super) fn after_arm(&mut self, below: &[Entry], arm: ArmId) -> Result<usize, Refusal> {
        if below.is_empty() && self.goal.kind == Kind::Arm(arm) {
            return Ok(self.end(Step::Return));
        }
        let (automaton, rule) = (self.automaton, self.automaton.rule_of(arm));
        let state = below.last().map_or(self.goal.state, |entry| entry.state);
        let next = self.goto(below, rule)?;
        // Only recursion can make a rule long enough to be worth a note.
        if automaton.recursive.contains(arm.index())
            && let Some(slot) = automaton.states.goto(state, rule).0.predicts
            && automaton.starts_with_token(state, slot)
        {
            return Ok(self.before(
                Step::Note(below.len(), automaton.landmark(state, rule)),
                next,
            ));
        }
        Ok(next)
    }

    /// The node for `below` with a rule pushed on it.
    pub(super) fn goto(&mut self, below: &[Entry], rule: RuleId) -> Result<usize, Refusal> {
        let top = self.automaton.top(self.goal, below)?;
        let (step, state) = self.automaton.states.goto(top.state, rule);
        let entry = Entry {
            state,
            items: self.automaton.step(&top, step, &top.live)?.items,
            is_goal: below.is_empty() && self.goal.kind == Kind::Rule(rule),
        };
        Ok(self.push(below, entry))
    }
}
