//! LR(0), SLR and canonical LR(1) over plain productions, as compiler textbooks give them.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::grammar::{Associativity, Grammar, Precedence, Symbol};

use super::expansion::Production;
use super::tree::{Child, Derivation};
use super::{Tokens, members, only};

const MAX_STATES: usize = 2_500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    Lr1,
}

/// Each item's production, dot and lookaheads, sorted. Only LR(1) has lookaheads.
pub type Items = Vec<(usize, usize, Tokens)>;

pub struct State {
    pub kernel: Items,
    pub transitions: BTreeMap<Symbol, usize>,
    /// The complete productions, each with the tokens that it is reduced on.
    pub reductions: Vec<(usize, Tokens)>,
}

/// An automaton, conflicts and all. State `n` is the start of entry `n`.
pub struct Automaton<'a> {
    grammar: &'a Grammar,
    pub productions: &'a [Production],
    pub states: Vec<State>,
}

/// What a state does on a token, once precedence has had its say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
    Error,
    Conflict,
    /// A shift and several reductions, all with precedence: yacc's answer depends on their order.
    Doubtful,
}

/// Why there is no tree.
#[derive(Debug, PartialEq, Eq)]
pub enum Stop {
    /// The index of the token without an action.
    At(usize),
    /// Precedence made the parser reduce for ever.
    Endless,
}

/// FIRST and nullability of each rule.
struct Firsts(Vec<(Tokens, bool)>);

impl Firsts {
    fn new(productions: &[Production], rules: usize) -> Firsts {
        let mut firsts = Firsts(vec![(0, false); rules]);
        loop {
            let before = firsts.0.clone();
            for production in productions {
                let (tokens, nullable) = firsts.of(&production.symbols);
                let known = &mut firsts.0[production.rule.index()];
                *known = (known.0 | tokens, known.1 | nullable);
            }
            if firsts.0 == before {
                return firsts;
            }
        }
    }

    fn of(&self, symbols: &[Symbol]) -> (Tokens, bool) {
        let mut all = 0;
        for symbol in symbols {
            let (tokens, nullable) = match symbol {
                Symbol::Token(token) => (only(*token), false),
                Symbol::Rule(rule) => self.0[rule.index()],
            };
            all |= tokens;
            if !nullable {
                return (all, false);
            }
        }
        (all, true)
    }

    /// What can start `symbols` and then one of `after`.
    fn before(&self, symbols: &[Symbol], after: Tokens) -> Tokens {
        let (tokens, nullable) = self.of(symbols);
        tokens | if nullable { after } else { 0 }
    }

    fn follows(&self, productions: &[Production]) -> Vec<Tokens> {
        let mut follows = vec![0; self.0.len()];
        loop {
            let before = follows.clone();
            for production in productions {
                let own = production.rule.index();
                if production.arm.is_none() {
                    follows[own] = only(TokenId::END);
                }
                for (at, symbol) in production.symbols.iter().enumerate() {
                    if let Symbol::Rule(rule) = symbol {
                        let rest = &production.symbols[at + 1..];
                        follows[rule.index()] |= self.before(rest, follows[own]);
                    }
                }
            }
            if follows == before {
                return follows;
            }
        }
    }
}

fn closure(kernel: &Items, productions: &[Production], firsts: &Firsts, method: Method) -> Items {
    // All productions of a rule are predicted with the same lookaheads.
    let mut predicted: Vec<Option<Tokens>> = vec![None; firsts.0.len()];
    let of_rule = |rule: usize, lookaheads: Tokens| {
        let own = (0..productions.len()).filter(move |&it| productions[it].rule.index() == rule);
        own.map(move |production| (production, 0, lookaheads))
    };
    let mut work = kernel.clone();
    while let Some((production, dot, after)) = work.pop() {
        let [Symbol::Rule(rule), rest @ ..] = &productions[production].symbols[dot..] else {
            continue;
        };
        let known = &mut predicted[rule.index()];
        let grown = match method {
            Method::Lr1 => known.unwrap_or(0) | firsts.before(rest, after),
            _ => 0,
        };
        if known.replace(grown) != Some(grown) {
            work.extend(of_rule(rule.index(), grown));
        }
    }
    let mut items = kernel.clone();
    for (rule, lookaheads) in predicted.into_iter().enumerate() {
        items.extend(lookaheads.into_iter().flat_map(|it| of_rule(rule, it)));
    }
    items.sort_unstable();
    items
}

impl<'a> Automaton<'a> {
    /// `None` if it grows too large.
    pub fn new(
        grammar: &'a Grammar,
        productions: &'a [Production],
        method: Method,
    ) -> Option<Self> {
        let firsts = Firsts::new(productions, grammar.rules.len() + grammar.entries.len());
        let follows = firsts.follows(productions);
        let at_end = Tokens::from(method == Method::Lr1);
        let starts = (0..grammar.entries.len()).map(|goal| vec![(goal, 0, at_end)]);
        let mut kernels: Vec<Items> = starts.collect();
        let mut numbers: BTreeMap<Items, usize> = BTreeMap::new();
        let mut states = Vec::new();
        while let Some(kernel) = kernels.get(states.len()).cloned() {
            let mut moved: BTreeMap<Symbol, Items> = BTreeMap::new();
            let mut reductions = Vec::new();
            for (index, dot, lookaheads) in closure(&kernel, productions, &firsts, method) {
                let production = &productions[index];
                if let Some(&symbol) = production.symbols.get(dot) {
                    let target = moved.entry(symbol).or_default();
                    target.push((index, dot + 1, lookaheads));
                    continue;
                }
                let on = match method {
                    Method::Lr1 => lookaheads,
                    Method::Lr0 if production.arm.is_some() => (1 << grammar.tokens.len()) - 1,
                    _ => follows[production.rule.index()],
                };
                reductions.push((index, on));
            }
            let transitions = moved.into_iter().map(|(symbol, target)| {
                let number = numbers.entry(target).or_insert_with_key(|target| {
                    kernels.push(target.clone());
                    kernels.len() - 1
                });
                (symbol, *number)
            });
            states.push(State {
                kernel,
                transitions: transitions.collect(),
                reductions,
            });
            if kernels.len() > MAX_STATES {
                return None;
            }
        }
        Some(Automaton {
            grammar,
            productions,
            states,
        })
    }

    /// The productions that `state` reduces on `token`.
    pub fn reductions(&self, state: usize, token: TokenId) -> impl Iterator<Item = usize> {
        let all = self.states[state].reductions.iter();
        all.filter(move |it| it.1 & only(token) != 0).map(|it| it.0)
    }

    pub fn action(&self, state: usize, token: TokenId) -> Action {
        let shift = self.states[state].transitions.get(&Symbol::Token(token));
        let reductions: Vec<usize> = self.reductions(state, token).collect();
        let (target, reduction) = match (shift, &reductions[..]) {
            (None, []) => return Action::Error,
            (None, [only]) => return Action::Reduce(*only),
            (None, _) => return Action::Conflict,
            (Some(target), []) => return Action::Shift(*target),
            (Some(target), [first, ..]) => (*target, *first),
        };
        let ahead = self.grammar.tokens[token.index()].precedence;
        let mut levels = reductions.iter().filter_map(|&it| self.precedence(it));
        let (Some(ahead), Some(own)) = (ahead, levels.next()) else {
            return Action::Conflict;
        };
        match (own.level.cmp(&ahead.level), ahead.associativity) {
            _ if reductions.len() > 1 => Action::Doubtful,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Action::Shift(target),
            (Ordering::Equal, Associativity::None) => Action::Error,
            _ => Action::Reduce(reduction),
        }
    }

    fn precedence(&self, production: usize) -> Option<Precedence> {
        let production = &self.productions[production];
        let mut backwards = production.symbols.iter().rev();
        let last = backwards.find_map(|symbol| match symbol {
            Symbol::Token(token) => Some(self.grammar.tokens[token.index()].precedence),
            Symbol::Rule(_) => None,
        });
        self.grammar.arms[production.arm?.index()]
            .precedence
            .or(last.flatten())
    }

    /// Every action of `state`, by token.
    pub fn row(&self, state: usize) -> impl Iterator<Item = Action> {
        let tokens = members((1 << self.grammar.tokens.len()) - 1);
        tokens.map(move |token| self.action(state, token))
    }

    /// Whether some state that can reduce has this action.
    pub fn has(&self, action: Action) -> bool {
        let mut reducing =
            (0..self.states.len()).filter(|&it| !self.states[it].reductions.is_empty());
        reducing.any(|state| self.row(state).any(|other| other == action))
    }

    /// Whether a state with a conflict remains after the shifts that precedence removes.
    pub fn reaches_conflict(&self) -> bool {
        let mut work: Vec<usize> = (0..self.grammar.entries.len()).collect();
        let mut known = BTreeSet::new();
        while let Some(state) = work.pop() {
            if !known.insert(state) {
                continue;
            }
            if self.row(state).any(|action| action == Action::Conflict) {
                return true;
            }
            for (symbol, &target) in &self.states[state].transitions {
                match *symbol {
                    Symbol::Token(it) if self.action(state, it) != Action::Shift(target) => {}
                    _ => work.push(target),
                }
            }
        }
        false
    }

    pub fn parse(&self, entry: usize, input: &[TokenId]) -> Result<Rc<Derivation>, Stop> {
        let (mut states, mut children, mut at) = (vec![entry], Vec::new(), 0);
        for _ in 0..10_000 {
            let token = input.get(at).copied().unwrap_or(TokenId::END);
            let production = match self.action(states[states.len() - 1], token) {
                Action::Shift(target) => {
                    states.push(target);
                    children.push(Child::Token);
                    at += 1;
                    continue;
                }
                Action::Reduce(production) => &self.productions[production],
                _ => return Err(Stop::At(at)),
            };
            states.truncate(states.len() - production.symbols.len());
            let handle = children.split_off(children.len() - production.symbols.len());
            let mut handle = handle.into_iter();
            let Some(arm) = production.arm else {
                let Some(Child::Rule(tree)) = handle.next() else {
                    unreachable!("a goal holds one rule")
                };
                return Ok(tree);
            };
            let steps = production.steps.iter();
            let steps = steps.map(|it| it.with(|| handle.next().unwrap())).collect();
            children.push(Child::Rule(Rc::new(Derivation { arm, steps })));
            let below = &self.states[states[states.len() - 1]];
            states.push(below.transitions[&Symbol::Rule(production.rule)]);
        }
        Err(Stop::Endless)
    }
}
