//! Finds the arms that can only be reached after a gap, though they allow there to be none.
//!
//! Beside `#[skip()] rule Url { Word ":" "/" "/" Word }`, take `rule Pair { Id ":" Word }`. After the
//! `a` of `a:b` the lexer picks the `:` with no gap, so the parser goes on with `Url` alone, and
//! refuses the `b`. That variant of `:` *shadows* the other.
//!
//! It is no fault where both readings can take the same text, as with `f(x)` and `f (x)`: there
//! the gap is meant to decide. So the two readings are run side by side, and only if the winner
//! fails on all that the loser could go on with is there a warning. The runs keep no stack, so
//! they allow more than the parser does. That, like every other doubt, only costs a warning.

use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::grammar::gaps::DEFAULT_GAP;
use crate::grammar::ids::{ArmId, EdgeId, RuleId, StateId, TokenId};
use crate::grammar::{Matcher, Symbol};
use crate::lexer::Lexicon;
use crate::lexer::candidates::Next;
use crate::states::States;

/// The most states that all searches of one grammar visit, which keeps a large one quick.
const VISITS: usize = 100_000;
/// The most rules inside one another that are opened to find the token before a state.
const OPENED_RULES: usize = 8;

/// An arm that loses a token to another rule wherever no gap comes before that token.
pub struct Shadow {
    /// The arm.
    pub arm: ArmId,
    /// The token, as the arm reads it.
    pub token: TokenId,
    /// The rule that gets the token.
    pub winner: RuleId,
    /// A piece of input that the arm would take, and that is refused.
    pub input: String,
}

/// The shadowed arms of a parser, each once.
pub(crate) fn find(states: States<'_>, lexicon: &Lexicon) -> Vec<Shadow> {
    let mut found: Vec<Shadow> = Vec::new();
    if states.grammar.gaps.is_empty() {
        return found;
    }
    let mut finder = Finder::new(states, lexicon);
    for state in (0..states.all.len()).map(StateId::new) {
        let candidates = states
            .candidates(state)
            .map(Bits::to_vec)
            .unwrap_or_default();
        let base = |&token: &usize| states.grammar.variant(token).base;
        for variants in candidates.chunk_by(|one, next| base(one) == base(next)) {
            let gap = |token| states.grammar.variant(token).gap;
            // The default gap loses every tie, and among the others the first wins.
            let rank = |&&token: &&usize| (gap(token) == DEFAULT_GAP, gap(token));
            let winner = *variants.iter().min_by_key(rank).unwrap_or(&variants[0]);
            for &loser in variants {
                if gap(loser) != gap(winner)
                    && let Some(shadow) = finder.shadow(state, winner, loser)
                    && found.iter().all(|known| known.arm != shadow.arm)
                {
                    found.push(shadow);
                }
            }
        }
    }
    found
}

struct Finder<'a> {
    states: States<'a>,
    lexicon: &'a Lexicon,
    /// The symbol that leads to each state, unless it is an entry.
    entered_by: Vec<Option<Symbol>>,
    /// The states that each rule leads to, from anywhere.
    after_rule: Vec<Bits>,
    visits_left: usize,
}

impl<'a> Finder<'a> {
    fn new(states: States<'a>, lexicon: &'a Lexicon) -> Finder<'a> {
        let mut entered_by = vec![None; states.all.len()];
        let mut after_rule = Bits::several(states.grammar.rules.len());
        for (index, state) in states.all.iter().enumerate() {
            for (step, target) in states
                .core(StateId::new(index))
                .moves
                .iter()
                .zip(&state.targets)
            {
                entered_by[target.index()] = Some(step.symbol);
                if let Symbol::Rule(rule) = step.symbol {
                    after_rule[rule.index()].insert(target.index());
                }
            }
        }
        Finder {
            states,
            lexicon,
            entered_by,
            after_rule,
            visits_left: VISITS,
        }
    }

    /// What is lost where `state` gets the variant `winner` in the place of `loser`.
    fn shadow(&mut self, state: StateId, winner: usize, loser: usize) -> Option<Shadow> {
        let mut pairs = Pairs::default();
        let after_winner = self.shifts(state, winner)?;
        pairs.add(&after_winner, &self.shifts(state, loser)?, &[], loser);
        let &(first_winning, first_losing) = pairs.states.first()?;
        let (mut refused, mut done) = (None, 0);
        while let Some(&(winning, losing)) = pairs.states.get(done) {
            let (path, offered) = (pairs.paths[done].clone(), self.next_tokens(winning)?);
            for token in self.next_tokens(losing)?.iter() {
                let after_losing = self.shifts(losing, token)?;
                if after_losing.is_empty() && !self.is_end(token) {
                    continue;
                }
                let after_winning = self.same_text(winning, &offered, token)?;
                pairs.add(&after_winning, &after_losing, &path, token);
                if after_winning.is_empty() && refused.is_none() {
                    refused = Some([&path[..], &[token]].concat());
                }
            }
            done += 1;
        }
        let mut tokens = Vec::from_iter(self.token_before(state));
        tokens.append(&mut refused?);
        Some(Shadow {
            arm: self.arm_at(first_losing),
            token: TokenId::new(loser),
            winner: self.states.grammar.arms[self.arm_at(first_winning).index()].rule,
            input: self.lexicon.example(&tokens),
        })
    }

    /// The states that the text of `token` leads to from `state`, which has the candidates
    /// `offered`. `None` if the input may end for both, or the text may be read as something else.
    fn same_text(&mut self, state: StateId, offered: &Bits, token: usize) -> Option<Bits> {
        let base = |token| self.states.grammar.variant(token).base;
        let variants = offered.filtered(&|other| base(other) == base(token));
        let is_in_doubt = |other| match self.is_end(token) {
            true => self.is_end(other),
            false => !variants.contains(other) && self.lexicon.overlap(token, other),
        };
        if self.lexicon.beats_skip(TokenId::new(token)) || offered.iter().any(is_in_doubt) {
            return None;
        }
        let mut after = Bits::new();
        for variant in variants.iter() {
            after.union_with(&self.shifts(state, variant)?);
        }
        Some(after)
    }

    /// The candidates once `state` has made the reductions that need no token.
    fn next_tokens(&mut self, state: StateId) -> Option<Bits> {
        let mut tokens = Bits::new();
        for reached in self.reduce(state, None)?.iter() {
            if let Some(candidates) = self.states.candidates(StateId::new(reached)) {
                tokens.union_with(candidates);
            }
        }
        Some(tokens)
    }

    /// The states that `token` is shifted into from `state`, after the reductions that it causes.
    fn shifts(&mut self, state: StateId, token: usize) -> Option<Bits> {
        let mut targets = Bits::new();
        for reached in self.reduce(state, Some(token))?.iter().map(StateId::new) {
            if self.states.actions(reached).shifts.contains(token) {
                let target = self
                    .states
                    .target(reached, Symbol::Token(TokenId::new(token)))?;
                targets.insert(target.index());
            }
        }
        Some(targets)
    }

    /// The states that reductions lead to from `start` before `token`, or without looking at one.
    /// `None` once the visits are used up.
    fn reduce(&mut self, start: StateId, token: Option<usize>) -> Option<Bits> {
        let (mut reached, mut pending) = (Bits::of(start.index()), vec![start]);
        while let Some(id) = pending.pop() {
            self.visits_left = self.visits_left.checked_sub(1)?;
            let state = self.states.get(id);
            for (edge, lookaheads) in &self.states.actions(id).reduces {
                let is_made = match state.next {
                    Next::Reduce(_) => true,
                    Next::Read(_) => {
                        token.is_some_and(|token| state.reduces_on(lookaheads).contains(token))
                    }
                };
                if is_made && let Some(rule) = self.rule_of(*edge) {
                    for target in self.after_rule[rule.index()].iter() {
                        if reached.insert(target) {
                            pending.push(StateId::new(target));
                        }
                    }
                }
            }
        }
        Some(reached)
    }

    /// A token that can come last before `state`, if one is found soon.
    fn token_before(&self, mut state: StateId) -> Option<usize> {
        for _ in 0..OPENED_RULES {
            let rule = match self.entered_by[state.index()]? {
                Symbol::Token(token) => return Some(token.index()),
                Symbol::Rule(rule) => rule,
            };
            state = (0..self.states.all.len())
                .map(StateId::new)
                .find(|&other| {
                    let core = self.states.core(other);
                    let mut ends = core.accepts.iter();
                    ends.any(|end| {
                        end.slot < core.kernel.len() && self.rule_of(end.edge) == Some(rule)
                    })
                })?;
        }
        None
    }

    fn is_end(&self, token: usize) -> bool {
        self.states.grammar.tokens[token].matcher == Matcher::End
    }

    /// The rule whose arm an edge ends. The arm for the whole input has none.
    fn rule_of(&self, edge: EdgeId) -> Option<RuleId> {
        let arm = self.states.construction.items.arm_of(edge);
        Some(self.states.grammar.arms.get(arm.index())?.rule)
    }

    /// The first arm that has read the token before `state`.
    fn arm_at(&self, state: StateId) -> ArmId {
        let item = self.states.core(state).kernel[0];
        self.states.construction.items.item(item).arm
    }
}

/// Where the winning and the losing reading can be after the same tokens.
#[derive(Default)]
struct Pairs {
    states: Interner<(StateId, StateId)>,
    /// The tokens that first led to each pair.
    paths: Vec<Vec<usize>>,
}

impl Pairs {
    /// Adds each pair of `winning` and `losing` states, which `path` and then `token` lead to.
    fn add(&mut self, winning: &Bits, losing: &Bits, path: &[usize], token: usize) {
        for one in winning.iter() {
            for other in losing.iter() {
                if self.states.insert((StateId::new(one), StateId::new(other))) {
                    self.paths.push([path, &[token]].concat());
                }
            }
        }
    }
}
