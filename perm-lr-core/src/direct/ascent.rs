//! Makes the code of one function, by running the automaton at compile time.
//!
//! Each stack that a function can come to is a node of its code. A function starts with an empty
//! stack, and calls another wherever a token is sure to start one rule, so its stacks are few.
//!
//! The code is made backwards: a method returns the first node of its part, given what follows.

use super::automaton::Automaton;
use super::functions::{Functions, Goal, NAMELESS};
use super::slots::{Callee, Shift};
use super::stacks::{Entry, Item, Top};
use super::step::{Condition, Kind, Node, Step};
use super::{Refusal, limits};
use crate::collections::Map;
use crate::collections::bits::Bits;
use crate::lr::cores::Link;

/// One function while it is being made.
pub(super) struct Ascent<'f, 'a> {
    pub(super) automaton: &'a Automaton<'a>,
    pub(super) functions: &'f mut Functions<'a>,
    pub(super) goal: &'f Goal,
    /// The node of each stack so far.
    nodes: Map<Vec<Entry>, usize>,
    /// The stacks whose nodes have no code yet.
    pending: Vec<Vec<Entry>>,
}

/// What a state does on some tokens.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// Makes the shift at this position among the state's.
    Shift(usize),
    Reduce(Link),
    /// Calls the function for the callee at this position among the state's.
    Call(usize),
    Union,
}

/// One way on from a switch.
struct Case {
    tokens: Bits,
    outcome: Outcome,
    /// Whether the token starts the tag that the function is looking for.
    is_at_tag: bool,
}

impl<'f, 'a> Ascent<'f, 'a> {
    pub(super) fn new(functions: &'f mut Functions<'a>, goal: &'f Goal) -> Ascent<'f, 'a> {
        Ascent {
            automaton: functions.automaton,
            functions,
            goal,
            nodes: Map::default(),
            pending: Vec::new(),
        }
    }

    /// Makes the whole function, and returns the ways on from its start: its own code, and then the
    /// machine's if that can take over.
    pub(super) fn whole(mut self) -> Result<Vec<usize>, Refusal> {
        let own = match self.goal.kind {
            Kind::Arm(arm) => {
                let mut item = Item::new(self.goal.slot, Condition::always());
                item.framed = true;
                let next = self.node(vec![Entry::new(self.goal.state, vec![item])]);
                self.chain(self.open(0, arm), next)
            }
            _ => self.node(Vec::new()),
        };
        let ways = match self.hand_over() {
            Ok(machine) => vec![own, machine],
            Err(_) => vec![own],
        };
        self.complete()?;
        Ok(ways)
    }

    /// Makes a function that leaves all to the machine, and returns the one way on from its start.
    pub(super) fn by_machine(mut self) -> Result<usize, Refusal> {
        let way = self.hand_over()?;
        self.complete()?;
        Ok(way)
    }

    /// The node that leaves the function's rule to the machine.
    pub(super) fn hand_over(&mut self) -> Result<usize, Refusal> {
        let (automaton, goal) = (self.automaton, self.goal);
        let rule = match goal.kind {
            _ if goal.dry => return Ok(self.end(Step::GiveUp)),
            Kind::Rule(rule) if automaton.starts_with_token(goal.state, goal.slot) => rule,
            _ => return Err(Refusal::NoHandOver),
        };
        let continuing = automaton.tokens_after(goal.state, rule, &goal.live);
        let step = Step::HandOver(rule, automaton.landmark(goal.state, rule), continuing);
        let next = self.goto(&[], rule)?;
        Ok(self.functions.add(Node::new(step, vec![next])))
    }

    /// The node for a stack. [`Ascent::complete`] gives it its code.
    pub(super) fn node(&mut self, stack: Vec<Entry>) -> usize {
        if let Some(&known) = self.nodes.get(&stack) {
            return known;
        }
        let node = self.end(Step::Pass);
        self.nodes.insert(stack.clone(), node);
        self.pending.push(stack);
        node
    }

    fn complete(&mut self) -> Result<(), Refusal> {
        let mut expanded = 0;
        while let Some(stack) = self.pending.pop() {
            self.functions.spend_stack()?;
            expanded += 1;
            if expanded > limits::FUNCTION_STACKS {
                return Err(Refusal::TooManyStacks);
            }
            if stack.len() > limits::HEIGHT {
                return Err(Refusal::TallStack);
            }
            let next = self.expand(&self.automaton.top(self.goal, &stack)?)?;
            self.functions.nodes[self.nodes[&stack]].next = vec![next];
        }
        Ok(())
    }

    /// A node with no way on.
    pub(super) fn end(&mut self, step: Step) -> usize {
        self.functions.add(Node::new(step, Vec::new()))
    }

    /// The node for a step that leads to `next`. A dry function drops the steps that make values.
    pub(super) fn before(&mut self, mut step: Step, next: usize) -> usize {
        if self.goal.dry {
            match &mut step {
                Step::Take { spanned, .. } => *spanned = false,
                Step::Check(_) | Step::Flags(..) | Step::AtTag => {}
                _ => return next,
            }
        }
        self.functions.add(Node::new(step, vec![next]))
    }

    /// As [`Ascent::before`], for several steps in turn.
    pub(super) fn chain(&mut self, mut steps: Vec<Step>, mut next: usize) -> usize {
        while let Some(step) = steps.pop() {
            next = self.before(step, next);
        }
        next
    }

    /// The node that checks a condition, which must not be impossible, and then leads to `next`.
    pub(super) fn check(&mut self, condition: &Condition, next: usize) -> usize {
        if condition.is_always() {
            return next;
        }
        self.before(Step::Check(condition.clone()), next)
    }

    /// The code for a stack: it reads a token if it needs one, and goes by that.
    fn expand(&mut self, top: &Top<'_>) -> Result<usize, Refusal> {
        let (automaton, state) = (self.automaton, top.state);
        let mut may_return = matches!(top.stack, [only] if only.is_goal);
        if may_return && top.roots.is_empty() {
            return Ok(self.end(Step::Return));
        }
        let Some(candidates) = automaton.states.candidates(state) else {
            return self.reduce(top, automaton.states.core(state).accepts[0]);
        };
        let shifts = automaton.shifts(state);
        let callees = automaton.callees(state, &top.roots, &top.live);
        let (mut sets, mut ways) = (Vec::new(), Vec::new());
        for case in self.cases(top, &shifts, &callees) {
            let mut way = match case.outcome {
                // A dry entry ends before whatever cannot continue it, be that the end or not.
                Outcome::Reduce(link)
                    if self.goal.dry
                        && automaton.nfa.is_goal(automaton.items.arm_of(link.edge)) =>
                {
                    may_return = true;
                    continue;
                }
                Outcome::Shift(shift) => self.shift(top, shifts[shift])?,
                Outcome::Reduce(link) => self.reduce(top, link)?,
                Outcome::Call(callee) => self.call(top, &callees[callee], &case.tokens)?,
                Outcome::Union => self.union(top)?,
            };
            if case.is_at_tag {
                way = self.before(Step::AtTag, way);
            }
            sets.push(case.tokens);
            ways.push(way);
        }
        if may_return {
            ways.push(self.end(Step::Return));
        } else if sets.is_empty() {
            ways.push(self.end(Step::Fail));
        }

        // A rule's function is called with one of its first tokens held.
        let is_held = top.stack.is_empty() && self.goal.tokens.is_some();
        if sets.is_empty() || is_held && ways.len() == 1 {
            return Ok(ways[0]);
        }
        let switch = self.functions.add(Node::new(Step::Switch(sets), ways));
        if is_held {
            return Ok(switch);
        }
        let mode = automaton.states.modes[state.index()];
        let read = Step::Read {
            lexer: self
                .functions
                .lexer(mode, &automaton.relevant(state, candidates)),
            keeps: automaton
                .follows_rule(state)
                .then(|| automaton.keeps(state, candidates)),
        };
        Ok(self.functions.add(Node::new(read, vec![switch])))
    }

    /// Groups the tokens that the top's live slots act on by what the function does with them.
    fn cases(&self, top: &Top<'_>, shifts: &[Shift<'_>], callees: &[Callee]) -> Vec<Case> {
        let (automaton, key) = (self.automaton, self.key(top.stack));
        let site = automaton.site(top.state);
        let mut cases: Vec<Case> = Vec::new();
        // `slots` are those that act on the token.
        let mut add = |token: usize, mut outcome: Outcome, mut slots: Bits| {
            if let (Some(called_on), []) = (&self.goal.tokens, top.stack)
                && !called_on.contains(token)
            {
                return;
            }
            if site.is_some_and(|site| site.tokens.contains(token)) {
                let markers = automaton.states.markers(top.state);
                slots = Bits::mapped(&markers, |predicted| predicted.end.slot);
                outcome = Outcome::Union;
            }
            if let Some(callee) = callees
                .iter()
                .position(|callee| slots.is_subset(&callee.inner))
            {
                outcome = Outcome::Call(callee);
            }
            let is_at_tag = key == Some(token);
            for case in &mut cases {
                if case.outcome == outcome && case.is_at_tag == is_at_tag {
                    case.tokens.insert(token);
                    return;
                }
            }
            cases.push(Case {
                tokens: Bits::of(token),
                outcome,
                is_at_tag,
            });
        };
        for (position, shift) in shifts.iter().enumerate() {
            let slots = Bits::mapped(&automaton.links(shift.step, &top.live), |link| link.slot);
            if !slots.is_empty() {
                add(shift.token, Outcome::Shift(position), slots);
            }
        }
        for reduction in automaton.reductions(top.state, &top.live) {
            for token in reduction.tokens.iter() {
                add(
                    token,
                    Outcome::Reduce(reduction.link),
                    Bits::of(reduction.link.slot),
                );
            }
        }
        cases
    }

    fn shift(&mut self, top: &Top<'_>, shift: Shift<'_>) -> Result<usize, Refusal> {
        let moved = self.automaton.step(top, shift.step, &top.live)?;
        if moved.condition.is_never() {
            return Ok(self.end(Step::Fail));
        }
        let take = Step::Take {
            depth: top.stack.len(),
            spanned: self.needs_span(&moved.items),
        };
        let next = self.push(top.stack, Entry::new(shift.target, moved.items));
        let next = self.before(take, next);
        Ok(self.check(&moved.condition, next))
    }

    /// Calls the function for a rule that `tokens` are sure to start.
    fn call(&mut self, top: &Top<'_>, callee: &Callee, tokens: &Bits) -> Result<usize, Refusal> {
        let (depth, dry) = (top.stack.len(), self.goal.dry);
        let (step, target) = self.automaton.states.goto(top.state, callee.rule);
        let moved = self
            .automaton
            .step(top, step, &top.live.difference(&callee.inner))?;
        let condition = &top.items[callee.slot].condition;
        if condition.is_never() {
            return Ok(self.end(Step::Fail));
        }
        let function = self.functions.function(Goal {
            kind: Kind::Rule(callee.rule),
            dry,
            state: top.state,
            slot: callee.slot,
            live: callee.inner.clone(),
            tokens: Some(tokens.clone()),
            tag: None,
        });
        let spanned = self.needs_span(&moved.items);
        let mut next = self.push(top.stack, Entry::new(target, moved.items));
        if spanned {
            next = self.before(Step::Close(depth), next);
        }
        next = self.functions.add(Node {
            step: Step::Call(depth, if dry { NAMELESS } else { callee.rule }),
            next: vec![next],
            calls: vec![function],
        });
        if spanned {
            next = self.before(Step::Mark(depth), next);
        }
        Ok(self.check(condition, next))
    }

    /// Whether the symbol that these items have just read starts an arm, or is captured.
    fn needs_span(&self, items: &[Item]) -> bool {
        items.iter().any(|item| {
            let starts_arm = item.path.len() == 1 && !item.framed;
            starts_arm || self.automaton.captures(item.path[item.path.len() - 1])
        })
    }
}
