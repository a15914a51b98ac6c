//! The functions of a parser: one for each rule in each state that starts it, made on demand.

use std::collections::HashMap;

use super::ascent::{Ascent, Entry, Item};
use super::slots::Callee;
use super::step::{Condition, Kind, Node, Step};
use super::{Automaton, limits};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, NodeId, RuleId, StateId};

/// In the place of any rule without values, so that those which read alike become one function.
pub(super) const NAMELESS: RuleId = RuleId(0);

/// What a function is to read, and where.
pub(super) struct Goal {
    pub(super) kind: Kind,
    pub(super) dry: bool,
    /// The state that it starts in, and the slot there of what it reads.
    pub(super) state: StateId,
    pub(super) slot: usize,
    /// The slots of that state that are its own.
    pub(super) live: Bits,
    /// For a rule: the tokens on which it is called.
    pub(super) tokens: Option<Bits>,
    /// For an arm that can be searched: its tag, and the token that starts it.
    pub(super) tag: Option<(NodeId, usize)>,
}

/// All that a function depends on. States that differ only in other ways share one.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    kind: Kind,
    dry: bool,
    state: Option<StateId>,
    tokens: Option<Bits>,
    moves: Vec<(StateId, Vec<EdgeId>)>,
    reductions: Vec<(EdgeId, Bits)>,
    tag: Option<(NodeId, usize)>,
}

pub(super) struct Functions<'a> {
    pub(super) automaton: &'a Automaton<'a>,
    /// The nodes of all functions. A function goes by its first.
    pub(super) nodes: Vec<Node<Step>>,
    /// The mode and the candidates of each lexer.
    pub(super) lexers: Vec<(u32, Bits)>,
    /// Whether the machine must read some rule or some late tag every time.
    pub(super) is_partial: bool,
    known: HashMap<Key, usize>,
    pending: Vec<(Goal, usize)>,
    /// How many more stacks may be looked at, in all and in the present function.
    budget: [usize; 2],
}

impl Goal {
    pub(super) fn new(kind: Kind, dry: bool, state: StateId, slot: usize, live: Bits) -> Goal {
        Goal {
            kind,
            dry,
            state,
            slot,
            live,
            tokens: None,
            tag: None,
        }
    }

    pub(super) fn arm(&self) -> Option<ArmId> {
        match self.kind {
            Kind::Arm(arm) => Some(arm),
            _ => None,
        }
    }
}

impl<'a> Functions<'a> {
    pub(super) fn new(automaton: &'a Automaton<'a>, stacks: usize) -> Functions<'a> {
        Functions {
            automaton,
            nodes: Vec::new(),
            lexers: Vec::new(),
            is_partial: false,
            known: HashMap::new(),
            pending: Vec::new(),
            budget: [stacks, 0],
        }
    }

    /// Makes the function of each entry, then a dry one if it `finds` ends, and all that they call.
    pub(super) fn entries(&mut self, finds: bool) -> Option<Vec<usize>> {
        let (automaton, mut entries) = (self.automaton, Vec::new());
        let rules = automaton.grammar.entries.iter().enumerate();
        let kinds = [false].into_iter().chain(finds.then_some(true));
        for (dry, (index, &rule)) in kinds.flat_map(|dry| rules.clone().map(move |it| (dry, it))) {
            let state = StateId::new(index);
            let live = automaton.closure(state, &Bits::of(0));
            entries.push(self.function(Goal::new(Kind::Entry(rule), dry, state, 0, live)));
        }
        while let Some((goal, begin)) = self.pending.pop() {
            let whole = self.attempt(&goal, |ascent| ascent.body());
            self.is_partial |= whole.is_none();
            self.nodes[begin].next = match whole {
                Some(ways) => ways,
                None => self.attempt(&goal, |ascent| Some(vec![ascent.hand_over()?]))?,
            };
        }
        Some(entries)
    }

    fn attempt(
        &mut self,
        goal: &Goal,
        start: fn(&mut Ascent<'_, 'a>) -> Option<Vec<usize>>,
    ) -> Option<Vec<usize>> {
        self.budget[1] = limits::FUNCTION_STACKS;
        let mut ascent = Ascent::new(self, goal);
        let ways = start(&mut ascent)?;
        ascent.complete().map(|()| ways)
    }

    pub(super) fn spend(&mut self) -> Option<()> {
        for budget in &mut self.budget {
            *budget = budget.checked_sub(1)?;
        }
        Some(())
    }

    pub(super) fn add(&mut self, node: Node<Step>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn function(&mut self, goal: Goal) -> usize {
        let (automaton, Goal { kind, dry, .. }) = (self.automaton, &goal);
        let state = &automaton.parts.states[goal.state.index()];
        let moves = automaton.core(goal.state).moves.iter().zip(&state.targets);
        let moves = moves.filter_map(|(step, &target)| {
            let edges = Vec::from_iter(automaton.links(step, &goal.live).map(|it| it.edge));
            (!edges.is_empty()).then_some((target, edges))
        });
        let reductions = automaton.reductions(goal.state, &goal.live).into_iter();
        let is_plain = goal.tokens.is_some() && automaton.probe(goal.state).is_none();
        let key = Key {
            kind: *kind,
            dry: *dry,
            state: (!is_plain).then_some(goal.state),
            tokens: goal.tokens.clone(),
            moves: moves.collect(),
            reductions: reductions
                .map(|(link, tokens)| (link.edge, tokens))
                .collect(),
            tag: goal.tag,
        };
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let (kind, dry) = match (*kind, *dry) {
            (Kind::Rule(_), true) => (Kind::Rule(NAMELESS), true),
            others => others,
        };
        let begin = self.add(Node::new(Step::Begin { kind, dry }, Vec::new()));
        self.known.insert(key, begin);
        self.pending.push((goal, begin));
        begin
    }

    /// The lexer for some candidates. The large sets of one mode share theirs.
    pub(super) fn lexer(&mut self, mode: u32, candidates: &Bits) -> usize {
        let is_large = |set: &Bits| set.len() > limits::OWN_LEXER;
        let serves = |(other, set): &(u32, Bits)| match is_large(candidates) {
            true => *other == mode && is_large(set),
            false => set == candidates,
        };
        let number = self.lexers.iter().position(serves).unwrap_or_else(|| {
            self.lexers.push((mode, Bits::new()));
            self.lexers.len() - 1
        });
        self.lexers[number].1.union_with(candidates);
        number
    }
}

impl Ascent<'_, '_> {
    /// The ways on from the function's start: its own code, and the machine's if that can take over.
    fn body(&mut self) -> Option<Vec<usize>> {
        let own = match self.goal.kind {
            Kind::Arm(arm) => {
                let items = vec![Item {
                    slot: self.goal.slot,
                    path: Vec::new(),
                    framed: true,
                    condition: Condition::always(),
                }];
                let state = self.goal.state;
                let next = self.node(vec![Entry::new(state, items)]);
                self.chain(self.open(0, arm), next)
            }
            _ => self.node(Vec::new()),
        };
        Some([own].into_iter().chain(self.hand_over()).collect())
    }

    /// The node that leaves the function's rule to the machine.
    pub(super) fn hand_over(&mut self) -> Option<usize> {
        let (automaton, goal) = (self.automaton, self.goal);
        let rule: RuleId = match goal.kind {
            _ if goal.dry => return Some(self.end(Step::GiveUp)),
            Kind::Rule(rule) if automaton.starts_with_token(goal.state, goal.slot) => rule,
            _ => return None,
        };
        let continues = automaton.acted_after(goal.state, rule, &goal.live);
        let step = Step::HandOver(rule, automaton.landmark(goal.state, rule), continues);
        let next = self.goto(&[], rule)?;
        Some(self.functions.add(Node::new(step, vec![next])))
    }

    pub(super) fn rule_function(
        &mut self,
        state: StateId,
        callee: &Callee,
        tokens: &Bits,
    ) -> usize {
        let (kind, live) = (Kind::Rule(callee.rule), callee.inner.clone());
        self.functions.function(Goal {
            tokens: Some(tokens.clone()),
            ..Goal::new(kind, self.goal.dry, state, callee.slot, live)
        })
    }
}
