//! Which tokens the slots of a state act on, and which rule a token is sure to start.
//!
//! The slots of a state form a graph: each leads to the rules that it predicts. If every path to
//! the items that act on a token passes one rule, the parser is at the start of that rule and of
//! nothing else, and can call a function for it as recursive descent would.

use super::automaton::Automaton;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::Symbol;
use crate::grammar::ids::{RuleId, StateId, TokenId};
use crate::lr::cores::{Link, Move};

/// A rule that a state can call a function for.
pub(super) struct Callee {
    pub(super) rule: RuleId,
    pub(super) slot: usize,
    /// The slots that only it leads to, its own among them.
    pub(super) inner: Bits,
}

/// A move on a token that precedence has left to a state.
#[derive(Clone, Copy)]
pub(super) struct Shift<'a> {
    pub(super) token: usize,
    pub(super) step: &'a Move,
    pub(super) target: StateId,
}

/// A link that ends an arm, with the tokens on which it does.
pub(super) struct Reduction {
    pub(super) link: Link,
    pub(super) tokens: Bits,
}

impl<'a> Automaton<'a> {
    /// The links of a move that leave these slots and that an input can take.
    pub(super) fn links(&self, step: &Move, slots: &Bits) -> Vec<Link> {
        let mut links = Vec::new();
        for link in &step.links {
            if slots.contains(link.slot) && !self.edge(link.edge).dead {
                links.push(*link);
            }
        }
        links
    }

    /// `roots`, and all the slots that they lead to.
    pub(super) fn closure(&self, state: StateId, roots: &Bits) -> Bits {
        self.predictions(state).reach(roots)
    }

    pub(super) fn shifts(&self, state: StateId) -> Vec<Shift<'a>> {
        let (allowed, targets) = (
            &self.states.actions(state).shifts,
            &self.states.get(state).targets,
        );
        let mut shifts = Vec::new();
        for (position, step) in self.states.core(state).moves.iter().enumerate() {
            if let Symbol::Token(token) = step.symbol
                && allowed.contains(token.index())
            {
                shifts.push(Shift {
                    token: token.index(),
                    step,
                    target: targets[position],
                });
            }
        }
        shifts
    }

    /// The reductions that these slots make on any token.
    pub(super) fn reductions(&self, state: StateId, slots: &Bits) -> Vec<Reduction> {
        let mut reductions = Vec::new();
        for (position, &link) in self.states.core(state).accepts.iter().enumerate() {
            if slots.contains(link.slot) {
                let lookaheads = self.states.actions(state).reduces_on(position);
                let tokens = self.states.get(state).reduces_on(lookaheads);
                if !tokens.is_empty() {
                    reductions.push(Reduction { link, tokens });
                }
            }
        }
        reductions
    }

    fn tokens_reduced_on(&self, state: StateId, slots: &Bits) -> Bits {
        let mut tokens = Bits::new();
        for reduction in self.reductions(state, slots) {
            tokens.union_with(&reduction.tokens);
        }
        tokens
    }

    /// The tokens on which these slots have an action once they have read a rule.
    pub(super) fn tokens_after(&self, state: StateId, rule: RuleId, slots: &Bits) -> Bits {
        let (step, target) = self.states.goto(state, rule);
        let roots = Bits::mapped(&self.links(step, slots), |link| link.target_slot);
        let slots = self.closure(target, &roots);
        let mut tokens = self.tokens_reduced_on(target, &slots);
        for shift in self.shifts(target) {
            if !self.links(shift.step, &slots).is_empty() {
                tokens.insert(shift.token);
            }
        }
        tokens
    }

    /// The tokens that a state's row has an entry for.
    fn tokens_of_row(&self, state: StateId) -> Bits {
        let slots = Bits::range(0..self.states.core(state).slots());
        let mut tokens = self.tokens_reduced_on(state, &slots);
        tokens.union_with(&self.states.actions(state).shifts);
        tokens
    }

    /// Whether a token can win against one of `others`, or against a skip.
    fn hides(&self, token: usize, others: &Bits) -> bool {
        let token = TokenId::new(token);
        self.lexicon.beats_skip(token) || self.lexicon.beats(token).intersects(others)
    }

    /// A state's candidates, without those that only make a better error.
    pub(super) fn relevant(&self, state: StateId, candidates: &Bits) -> Bits {
        let row = self.tokens_of_row(state);
        candidates.filtered(&|token| row.contains(token) || self.hides(token, candidates))
    }

    /// The held tokens that a state need not read again. The machine reads again all that it has no
    /// action for, but only one that competes with a candidate could then turn out to be another.
    pub(super) fn keeps(&self, state: StateId, candidates: &Bits) -> Bits {
        // What the state shifts was a candidate where the held token was read, and has lost there.
        let mut beaten = Bits::new();
        for token in candidates
            .difference(&self.states.actions(state).shifts)
            .iter()
        {
            beaten.union_with(self.lexicon.beats(TokenId::new(token)));
        }
        let mut kept = self.tokens_of_row(state);
        for (token, declared) in self.grammar.tokens.iter().enumerate() {
            if !beaten.contains(token) && (declared.reserved || !self.hides(token, candidates)) {
                kept.insert(token);
            }
        }
        // The number after the tokens stands for text that is none.
        kept.insert(self.grammar.tokens.len());
        kept
    }

    /// The rules that can be called where `roots` lead to `live`, the outermost first.
    pub(super) fn callees(&self, state: StateId, roots: &Bits, live: &Bits) -> Vec<Callee> {
        let (core, mut callees) = (self.states.core(state), Vec::new());
        for (position, &rule) in core.predicted.iter().enumerate() {
            let slot = core.kernel.len() + position;
            let is_marker = self.grammar.is_marker(Some(Symbol::Rule(rule)));
            if live.contains(slot) && !roots.contains(slot) && !is_marker {
                let outer = self
                    .predictions(state)
                    .reach_among(roots, &live.without(slot));
                let inner = live.difference(&outer);
                if self.ends_clearly(state, rule, &inner, &outer) {
                    callees.push(Callee { rule, slot, inner });
                }
            }
        }
        sort_by_key(&mut callees, |callee| usize::MAX - callee.inner.len());
        callees
    }

    /// Whether the token after a rule tells if left recursion continues it.
    fn ends_clearly(&self, state: StateId, rule: RuleId, inner: &Bits, outer: &Bits) -> bool {
        let continuing = self.tokens_after(state, rule, inner);
        continuing.is_empty() || !continuing.intersects(&self.tokens_after(state, rule, outer))
    }

    /// Whether the rule in `slot` always starts by taking a token, or by looking for a tag. Only
    /// then does that token tell the machine where the rule starts.
    pub(super) fn starts_with_token(&self, state: StateId, slot: usize) -> bool {
        let reduced_on = self.tokens_reduced_on(state, &self.closure(state, &Bits::of(slot)));
        match self.site(state) {
            Some(site) => reduced_on.is_subset(&site.tokens),
            None => reduced_on.is_empty(),
        }
    }
}
