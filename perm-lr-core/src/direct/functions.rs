//! The functions of a parser: one for each rule in each state that starts it, made on demand.

use super::ascent::Ascent;
use super::automaton::Automaton;
use super::step::{Kind, Node, Step};
use super::{Refusal, limits};
use crate::collections::bits::Bits;
use crate::collections::{Map, mapped};
use crate::grammar::ids::{EdgeId, NodeId, RuleId, StateId, TokenId};

/// Stands for every rule in dry code, so that the rules which read alike become one function.
pub(super) const NAMELESS: RuleId = RuleId(0);

/// What a function is to read, and where.
pub(super) struct Goal {
    pub(super) kind: Kind,
    pub(super) dry: bool,
    /// The state that it starts in.
    pub(super) state: StateId,
    /// The slot there of what it reads.
    pub(super) slot: usize,
    /// The slots of that state that are its own.
    pub(super) live: Bits,
    /// For a rule: the tokens on which it is called.
    pub(super) tokens: Option<Bits>,
    /// For the dry function of an arm: the tag to look for, if that has a key.
    pub(super) tag: Option<SoughtTag>,
}

/// The tag of a union's arm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SoughtTag {
    /// The body of its element.
    pub(super) node: NodeId,
    /// The token that it starts with.
    pub(super) key: TokenId,
}

/// All that a function's code depends on. Goals that differ only in other ways share a function.
#[derive(PartialEq, Eq, Hash)]
struct Signature {
    kind: Kind,
    dry: bool,
    /// `None` if the function neither reads a token nor starts a union in its first state.
    state: Option<StateId>,
    tokens: Option<Bits>,
    /// Each edge that it can take first, with the state after it.
    moves: Vec<(EdgeId, StateId)>,
    /// Each edge by which it can end an empty arm first, with the tokens on which it does.
    reductions: Vec<(EdgeId, Bits)>,
    tag: Option<SoughtTag>,
}

pub(super) struct Functions<'a> {
    pub(super) automaton: &'a Automaton<'a>,
    /// The nodes of all functions. A function goes by its first node.
    pub(super) nodes: Vec<Node<Step>>,
    /// The mode and the candidates of each lexer.
    pub(super) lexers: Vec<(u32, Bits)>,
    /// Why the machine must read some rule, or some late tag, every time that it comes.
    pub(super) left_to_machine: Option<Refusal>,
    known: Map<Signature, usize>,
    /// The functions that have only their first node so far.
    pending: Vec<(Goal, usize)>,
    /// How many more stacks may be looked at.
    budget: usize,
}

impl<'a> Functions<'a> {
    pub(super) fn new(automaton: &'a Automaton<'a>, stacks: usize) -> Functions<'a> {
        Functions {
            automaton,
            nodes: Vec::new(),
            lexers: Vec::new(),
            left_to_machine: None,
            known: Map::default(),
            pending: Vec::new(),
            budget: stacks,
        }
    }

    /// The function of each entry.
    pub(super) fn entries(&mut self, dry: bool) -> Vec<usize> {
        let automaton = self.automaton;
        // The first states are those of the entries, and their one kernel item is the goal arm.
        mapped(0..automaton.grammar.entries.len(), |index| {
            let state = StateId::new(index);
            self.function(Goal {
                kind: Kind::Entry(automaton.grammar.entries[index]),
                dry,
                state,
                slot: 0,
                live: automaton.closure(state, &Bits::of(0)),
                tokens: None,
                tag: None,
            })
        })
    }

    /// Makes the code of the functions so far, and of all that they call. One that direct code does
    /// not suit only hands its rule over to the machine.
    pub(super) fn complete(&mut self) -> Result<(), Refusal> {
        while let Some((goal, begin)) = self.pending.pop() {
            self.nodes[begin].next = match Ascent::new(self, &goal).whole() {
                Ok(ways) => ways,
                Err(refusal) => {
                    self.left_to_machine.get_or_insert(refusal);
                    // If that fails too, the first reason is the one worth knowing.
                    vec![Ascent::new(self, &goal).by_machine().or(Err(refusal))?]
                }
            };
        }
        Ok(())
    }

    pub(super) fn spend_stack(&mut self) -> Result<(), Refusal> {
        self.budget = self.budget.checked_sub(1).ok_or(Refusal::TooManyStacks)?;
        Ok(())
    }

    pub(super) fn add(&mut self, node: Node<Step>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The function for a goal. If it is new, [`Functions::complete`] makes its code.
    pub(super) fn function(&mut self, goal: Goal) -> usize {
        let (signature, fresh) = (self.signature(&goal), self.nodes.len());
        let begin = *self.known.get_or_insert(signature, fresh);
        if begin == fresh {
            let kind = match goal.kind {
                Kind::Rule(_) if goal.dry => Kind::Rule(NAMELESS),
                kind => kind,
            };
            self.add(Node::new(
                Step::Begin {
                    kind,
                    dry: goal.dry,
                },
                Vec::new(),
            ));
            self.pending.push((goal, begin));
        }
        begin
    }

    fn signature(&self, goal: &Goal) -> Signature {
        let (automaton, state) = (self.automaton, goal.state);
        let mut moves = Vec::new();
        for (position, step) in automaton.states.core(state).moves.iter().enumerate() {
            for link in automaton.links(step, &goal.live) {
                moves.push((link.edge, automaton.states.get(state).targets[position]));
            }
        }
        let reductions = automaton.reductions(state, &goal.live);
        let needs_state = goal.tokens.is_none() || automaton.site(state).is_some();
        Signature {
            kind: goal.kind,
            dry: goal.dry,
            state: needs_state.then_some(state),
            tokens: goal.tokens.clone(),
            moves,
            reductions: mapped(reductions, |reduction| {
                (reduction.link.edge, reduction.tokens)
            }),
            tag: goal.tag,
        }
    }

    /// The lexer for some candidates. A small set has its own, and the large sets of a mode share one.
    pub(super) fn lexer(&mut self, mode: u32, candidates: &Bits) -> usize {
        let is_large = |set: &Bits| set.len() > limits::OWN_LEXER;
        let is_shared = is_large(candidates);
        for (number, (its_mode, its_candidates)) in self.lexers.iter_mut().enumerate() {
            let serves = match is_shared {
                true => *its_mode == mode && is_large(its_candidates),
                false => its_candidates == candidates,
            };
            if serves {
                its_candidates.union_with(candidates);
                return number;
            }
        }
        self.lexers.push((mode, candidates.clone()));
        self.lexers.len() - 1
    }
}
