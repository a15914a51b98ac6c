//! Runs the automaton at compile time, on a stack of states without values.
//!
//! Each stack that a function can come to is a node of its code. A function starts with an empty
//! one, and calls another wherever a token is sure to start one rule, so its stacks are few. As in
//! the machine, an arm with many ways moves into its frame as soon as no other arm is open.

use std::collections::HashMap;

use super::functions::{Functions, Goal, NAMELESS};
use super::slots::Callee;
use super::step::{Condition, Kind, Node, Step};
use super::{Automaton, limits};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, RuleId, StateId};
use crate::grammar::nfa::Label;
use crate::lexer::candidates::Next;
use crate::lr::cores::{Link, Move};

/// A kernel item that the input so far may be in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) slot: usize,
    /// The edges since its arm's start or frame, one for each entry.
    pub(super) path: Vec<EdgeId>,
    pub(super) framed: bool,
    /// What the flags must show for it to be right, where other items are open too.
    pub(super) condition: Condition,
}

/// A symbol or a frame, with the state after it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub(super) state: StateId,
    pub(super) items: Vec<Item>,
    /// Whether it is the function's own rule. The state cannot tell: all elements lead to one hub.
    is_goal: bool,
}

pub(super) type Stack = Vec<Entry>;

/// The top of a stack, with all that its items predict.
pub(super) struct Top {
    pub(super) state: StateId,
    roots: Bits,
    pub(super) live: Bits,
    /// For each slot, the item that a link from there continues.
    items: Vec<Item>,
}

/// What a state does on some tokens.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Shift(usize),
    Reduce(Link),
    Call(usize),
    Union,
}

/// One function while it is being made. A method gives `None` if direct code does not suit it.
pub(super) struct Ascent<'f, 'a> {
    pub(super) automaton: &'a Automaton<'a>,
    pub(super) functions: &'f mut Functions<'a>,
    pub(super) goal: &'f Goal,
    known: HashMap<Stack, usize>,
    pending: Vec<(Stack, usize)>,
}

impl Entry {
    pub(super) fn new(state: StateId, items: Vec<Item>) -> Entry {
        let is_goal = false;
        Entry {
            state,
            items,
            is_goal,
        }
    }
}

impl Item {
    /// The entry at which its arm starts, on a stack of this height.
    pub(super) fn origin(&self, height: usize) -> usize {
        height - self.path.len() - usize::from(self.framed)
    }
}

impl<'f, 'a> Ascent<'f, 'a> {
    pub(super) fn new(functions: &'f mut Functions<'a>, goal: &'f Goal) -> Ascent<'f, 'a> {
        Ascent {
            automaton: functions.automaton,
            functions,
            goal,
            known: HashMap::new(),
            pending: Vec::new(),
        }
    }

    /// The node for a stack. [`Ascent::complete`] fills it in.
    pub(super) fn node(&mut self, stack: Stack) -> usize {
        *self.known.entry(stack).or_insert_with_key(|stack| {
            let node = self.functions.add(Node::new(Step::Pass, Vec::new()));
            self.pending.push((stack.clone(), node));
            node
        })
    }

    pub(super) fn complete(&mut self) -> Option<()> {
        while let Some((stack, node)) = self.pending.pop() {
            self.functions.spend()?;
            (stack.len() <= limits::HEIGHT).then_some(())?;
            let next = self.expand(&stack)?;
            self.functions.nodes[node].next = vec![next];
        }
        Some(())
    }

    /// Nodes for `steps` that lead to `next`. A dry function keeps those that read or check.
    pub(super) fn chain(&mut self, steps: Vec<Step>, mut next: usize) -> usize {
        for mut step in steps.into_iter().rev() {
            match &mut step {
                _ if !self.goal.dry => {}
                Step::Take { spanned, .. } => *spanned = false,
                Step::Check(_) | Step::Flags(..) | Step::AtTag => {}
                _ => continue,
            }
            next = self.functions.add(Node::new(step, vec![next]));
        }
        next
    }

    pub(super) fn top(&self, stack: &[Entry]) -> Option<Top> {
        let (automaton, goal) = (self.automaton, self.goal);
        let state = stack.last().map_or(goal.state, |it| it.state);
        let start = |slot, condition| Item {
            slot,
            path: Vec::new(),
            framed: false,
            condition,
        };
        let slots = 0..automaton.core(state).slots();
        let Some(entry) = stack.last() else {
            return Some(Top {
                state,
                roots: Bits::of(goal.slot),
                live: goal.live.clone(),
                items: slots.map(|it| start(it, Condition::always())).collect(),
            });
        };
        let roots: Bits = entry.items.iter().map(|it| it.slot).collect();
        let mut top = Top {
            state,
            live: automaton.closure(state, &roots),
            items: slots.map(|it| start(it, Condition::default())).collect(),
            roots,
        };
        for item in &entry.items {
            top.items[item.slot] = item.clone();
        }
        for step in &automaton.core(state).moves {
            let Some(predicted) = step.predicts else {
                continue;
            };
            for link in automaton.links(step, &top.roots) {
                let condition = self.follow(&top, stack.len(), link)?.condition;
                for slot in automaton.closure(state, &Bits::of(predicted)).iter() {
                    top.items[slot].condition.or(&condition);
                }
            }
        }
        Some(top)
    }

    /// The item after a link.
    pub(super) fn follow(&self, top: &Top, height: usize, link: &Link) -> Option<Item> {
        let (automaton, mut item) = (self.automaton, top.items[link.slot].clone());
        if automaton.is_framed(link.edge) {
            (item.path.len() < limits::UNDECIDED).then_some(())?;
            let earlier = item.path.iter().flat_map(|&it| &automaton.edge(it).labels);
            let (arcs, frame) = (&automaton.edge(link.edge).labels, item.origin(height));
            let frame = item.framed.then_some(frame);
            item.condition = match automaton.flags.tests(earlier.copied(), arcs, frame)? {
                Some(tests) => item.condition.and(&tests),
                None => Condition::default(),
            };
        }
        item.slot = link.target_slot;
        item.path.push(link.edge);
        Some(item)
    }

    fn expand(&mut self, stack: &Stack) -> Option<usize> {
        let (automaton, top) = (self.automaton, self.top(stack)?);
        let may_return = matches!(&stack[..], [only] if only.is_goal);
        let candidates = match &automaton.parts.states[top.state.index()].next {
            _ if may_return && top.roots.is_empty() => return Some(self.end(Step::Return)),
            Next::Reduce(_) => {
                return self.reduce(stack, &top, &automaton.core(top.state).accepts[0]);
            }
            Next::Read(candidates) => candidates,
        };
        let callees = automaton.callees(top.state, &top.roots, &top.live);
        let (mut cases, mut next) = (Vec::new(), Vec::new());
        let mut outcomes = self.outcomes(stack, &top, &callees);
        // A dry entry ends before whatever cannot continue it.
        let accepts = |it: &mut (Outcome, bool, Bits)| matches!(it.0, Outcome::Reduce(link) if automaton.nfa.is_goal(automaton.arm_of(link.edge)));
        let stops = self.goal.dry && outcomes.extract_if(.., accepts).count() > 0;
        let may_return = may_return || stops;
        for (outcome, is_tag, tokens) in outcomes {
            let node = match outcome {
                Outcome::Shift(token) => self.shift(stack, &top, token)?,
                Outcome::Reduce(link) => self.reduce(stack, &top, &link)?,
                Outcome::Call(callee) => self.call(stack, &top, &callees[callee], &tokens)?,
                Outcome::Union => self.union(stack, &top)?,
            };
            next.push(self.chain(Vec::from_iter(is_tag.then_some(Step::AtTag)), node));
            cases.push(tokens);
        }
        if may_return || cases.is_empty() {
            next.push(self.end(if may_return { Step::Return } else { Step::Fail }));
        }
        let is_held = stack.is_empty() && self.goal.tokens.is_some();
        if is_held && next.len() == 1 || cases.is_empty() {
            return Some(next[0]);
        }
        let switch = self.functions.add(Node::new(Step::Switch(cases), next));
        if is_held {
            return Some(switch);
        }
        let mode = automaton.parts.modes[top.state.index()];
        let read = Step::Read {
            lexer: self
                .functions
                .lexer(mode, &automaton.relevant(top.state, candidates)),
            keeps: (automaton.follows_rule(top.state))
                .then(|| automaton.keeps(top.state, candidates)),
        };
        Some(self.functions.add(Node::new(read, vec![switch])))
    }

    /// What the top state does, whether that is at the tag that is sought, and on which tokens.
    fn outcomes(&self, stack: &Stack, top: &Top, callees: &[Callee]) -> Vec<(Outcome, bool, Bits)> {
        let (automaton, key) = (self.automaton, self.key(stack));
        let wanted = self.goal.tokens.as_ref().filter(|_| stack.is_empty());
        let probe = automaton.probe(top.state);
        let mut outcomes: Vec<(Outcome, bool, Bits)> = Vec::new();
        let mut add = |token: usize, mut outcome: Outcome, mut sources: Bits| {
            if sources.is_empty() || wanted.is_some_and(|it| !it.contains(token)) {
                return;
            }
            if probe.is_some_and(|it| it.tokens.contains(token)) {
                (outcome, sources) = (Outcome::Union, automaton.marker_slots(top.state));
            }
            if let Some(callee) = callees.iter().position(|it| sources.is_subset(&it.inner)) {
                outcome = Outcome::Call(callee);
            }
            let is_tag = key == Some(token);
            let is_same = |it: &&mut (Outcome, bool, Bits)| (it.0, it.1) == (outcome, is_tag);
            match outcomes.iter_mut().find(is_same) {
                Some(known) => _ = known.2.insert(token),
                None => outcomes.push((outcome, is_tag, Bits::of(token))),
            }
        };
        for (token, step, _) in automaton.shifts(top.state) {
            let sources = automaton.links(step, &top.live).map(|it| it.slot);
            add(token, Outcome::Shift(token), sources.collect());
        }
        for (link, tokens) in automaton.reductions(top.state, &top.live) {
            for token in tokens.iter() {
                add(token, Outcome::Reduce(link), Bits::of(link.slot));
            }
        }
        outcomes
    }

    pub(super) fn end(&mut self, step: Step) -> usize {
        self.functions.add(Node::new(step, Vec::new()))
    }

    /// The items after a move from the slots in `live`, and the condition that one of them is right.
    fn items(
        &self,
        top: &Top,
        height: usize,
        step: &Move,
        live: &Bits,
    ) -> Option<(Vec<Item>, Condition)> {
        let (mut items, mut any) = (Vec::<Item>::new(), Condition::default());
        for link in self.automaton.links(step, live) {
            let item = self.follow(top, height, link)?;
            if !item.condition.is_never() {
                // Links that meet are told apart only at the end of their arm.
                (items.last().is_none_or(|it| it.slot != item.slot)).then_some(())?;
                any.or(&item.condition);
                items.push(item);
            }
        }
        for item in items.iter_mut().filter(|it| it.condition == any) {
            item.condition = Condition::always();
        }
        Some((items, any))
    }

    /// Checks a condition, and goes on as `then` does.
    fn checked(
        &mut self,
        condition: &Condition,
        then: impl FnOnce(&mut Self) -> Option<usize>,
    ) -> Option<usize> {
        if condition.is_never() {
            return Some(self.end(Step::Fail));
        }
        let check = (!condition.is_always()).then(|| Step::Check(condition.clone()));
        let next = then(self)?;
        Some(self.chain(Vec::from_iter(check), next))
    }

    fn shift(&mut self, stack: &Stack, top: &Top, token: usize) -> Option<usize> {
        let (automaton, depth) = (self.automaton, stack.len());
        let (_, step, state) = automaton.shifts(top.state).find(|it| it.0 == token)?;
        let (items, condition) = self.items(top, depth, step, &top.live)?;
        self.checked(&condition, |this| {
            let spanned = this.needs_span(&items);
            let next = this.push(stack, Entry::new(state, items));
            Some(this.chain(vec![Step::Take { depth, spanned }], next))
        })
    }

    fn call(&mut self, stack: &Stack, top: &Top, callee: &Callee, tokens: &Bits) -> Option<usize> {
        let (depth, outer) = (stack.len(), top.live.difference(&callee.inner));
        let (step, state) = self.automaton.goto(top.state, callee.rule);
        let (items, _) = self.items(top, depth, step, &outer)?;
        self.checked(&top.items[callee.slot].condition, |this| {
            let function = this.rule_function(top.state, callee, tokens);
            let spanned = this.needs_span(&items);
            let next = this.push(stack, Entry::new(state, items));
            let next = this.chain(Vec::from_iter(spanned.then_some(Step::Close(depth))), next);
            let rule = if this.goal.dry { NAMELESS } else { callee.rule };
            let call = this.functions.add(Node {
                calls: vec![function],
                ..Node::new(Step::Call(depth, rule), vec![next])
            });
            Some(this.chain(Vec::from_iter(spanned.then_some(Step::Mark(depth))), call))
        })
    }

    /// Whether the symbol that these items have read starts an arm, or is captured.
    fn needs_span(&self, items: &[Item]) -> bool {
        items.iter().any(|item| {
            let starts = item.path.len() == 1 && !item.framed;
            starts || self.automaton.captures(item.path[item.path.len() - 1])
        })
    }

    /// The node for a stack with one more entry.
    fn push(&mut self, stack: &[Entry], mut entry: Entry) -> usize {
        let (mut stack, mut steps) = (stack.to_vec(), Vec::new());
        // The function's own rule must stay as it is, since it may be all there is.
        if let [item] = &mut entry.items[..]
            && self.automaton.is_framed(item.path[0])
            && !entry.is_goal
        {
            let origin = item.origin(stack.len() + 1);
            steps = self.fill(item, origin);
            stack.truncate(origin);
            (item.path, item.framed) = (Vec::new(), true);
        }
        stack.push(entry);
        let next = self.node(stack);
        self.chain(steps, next)
    }

    /// The steps that move an item's symbols into its frame at `frame`.
    fn fill(&self, item: &Item, frame: usize) -> Vec<Step> {
        let (automaton, mut depth) = (self.automaton, frame + usize::from(item.framed));
        let (arm, flags) = (automaton.arm_of(item.path[0]), &automaton.flags);
        let mut steps = match item.framed {
            true => Vec::new(),
            false => self.open(frame, arm),
        };
        for &edge in &item.path {
            for &label in &automaton.edge(edge).labels {
                match label {
                    Label::Read(symbol, node) => {
                        if automaton.captures(edge) || automaton.grammar.valued(symbol) {
                            steps.push(Step::Store {
                                frame,
                                arm,
                                node,
                                depth,
                            });
                        }
                        depth += 1;
                    }
                    Label::Leave(id) if automaton.nfa.elements[id.index()].occurs.repeats() => {
                        let body = Some(flags.body(id)).filter(|it| it.captures());
                        steps.extend(body.map(|it| Step::Collect(frame, arm, it.node)));
                    }
                    _ => {}
                }
                let changes = flags.changes(label).into_iter();
                steps.extend(changes.map(|it| Step::Flags(frame, it)));
            }
        }
        steps
    }

    pub(super) fn open(&self, frame: usize, arm: ArmId) -> Vec<Step> {
        let reset = self.automaton.flags.reset(arm);
        vec![Step::Open(frame, arm), Step::Flags(frame, reset)]
    }

    fn reduce(&mut self, stack: &Stack, top: &Top, link: &Link) -> Option<usize> {
        let (automaton, item) = (self.automaton, self.follow(top, stack.len(), link)?);
        let (arm, depth) = (automaton.arm_of(link.edge), item.origin(stack.len() + 1));
        if automaton.nfa.is_goal(arm) {
            return Some(self.end(Step::Return));
        }
        let mut steps = Vec::from_iter((depth == stack.len()).then_some(Step::Mark(depth)));
        if automaton.is_framed(link.edge) {
            steps.extend(self.fill(&item, depth));
            steps.push(Step::Finish(depth, arm));
        } else {
            let labels = item.path.iter().flat_map(|&it| &automaton.edge(it).labels);
            let matched = labels.clone().filter_map(|label| match label {
                Label::Matched(node) => Some(*node),
                _ => None,
            });
            steps.push(Step::Reduce {
                depth,
                arm,
                reads: labels.filter_map(|it| it.read_node()).collect(),
                matched: matched.collect(),
            });
        }
        self.checked(&item.condition, |this| {
            let next = this.after(&stack[..depth], arm)?;
            Some(this.chain(steps, next))
        })
    }

    /// The node after an arm has ended on top of `below`.
    pub(super) fn after(&mut self, below: &[Entry], arm: ArmId) -> Option<usize> {
        if below.is_empty() && self.goal.arm() == Some(arm) {
            return Some(self.end(Step::Return));
        }
        let (automaton, rule) = (
            self.automaton,
            self.automaton.grammar.arms[arm.index()].rule,
        );
        let state = below.last().map_or(self.goal.state, |it| it.state);
        let is_noted = automaton.recursive.contains(arm.index())
            && automaton.starts_with_token(state, automaton.goto(state, rule).0.predicts?);
        let next = self.goto(below, rule)?;
        let note = is_noted.then_some(Step::Note(below.len(), automaton.landmark(state, rule)));
        Some(self.chain(Vec::from_iter(note), next))
    }

    pub(super) fn goto(&mut self, below: &[Entry], rule: RuleId) -> Option<usize> {
        let top = self.top(below)?;
        let (step, state) = self.automaton.goto(top.state, rule);
        let (items, _) = self.items(&top, below.len(), step, &top.live)?;
        let is_goal = below.is_empty() && self.goal.kind == Kind::Rule(rule);
        Some(self.push(
            below,
            Entry {
                state,
                items,
                is_goal,
            },
        ))
    }
}
