//! Which rule a token is sure to start.
//!
//! The slots of a state form a graph: each leads to the rules that it predicts. If every path to
//! the items that act on a token passes one rule, the parser is at the start of that rule and of
//! nothing else, and can call a function for it as recursive descent would.

use super::Automaton;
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

impl Automaton<'_> {
    /// The links of a move that leave these slots and that an input can take.
    pub(super) fn links<'m>(
        &'m self,
        step: &'m Move,
        slots: &'m Bits,
    ) -> impl Iterator<Item = &'m Link> {
        let is_live = |it: &&Link| slots.contains(it.slot) && !self.edge(it.edge).dead;
        step.links.iter().filter(is_live)
    }

    /// `roots`, and the slots among `allowed` that they lead to.
    pub(super) fn reach(&self, state: StateId, roots: &Bits, allowed: &Bits) -> Bits {
        let (mut reached, predictions) = (roots.clone(), &self.predictions[self.core_id(state)]);
        let mut pending: Vec<usize> = roots.iter().collect();
        while let Some(slot) = pending.pop() {
            for &next in predictions.successors(slot) {
                if allowed.contains(next) && reached.insert(next) {
                    pending.push(next);
                }
            }
        }
        reached
    }

    /// `roots`, and all slots that they lead to.
    pub(super) fn closure(&self, state: StateId, roots: &Bits) -> Bits {
        self.reach(state, roots, &(0..self.core(state).slots()).collect())
    }

    /// The moves on tokens that precedence has left, each with its token and its target.
    pub(super) fn shifts(&self, state: StateId) -> impl Iterator<Item = (usize, &Move, StateId)> {
        let state = &self.parts.states[state.index()];
        let allowed = &self.construction.decisions.rows[state.origin.index()].shifts;
        let moves = self.construction.core(state.origin).moves.iter();
        let moves = moves.zip(&state.targets);
        moves.filter_map(|(step, &target)| match step.symbol {
            Symbol::Token(it) if allowed.contains(it.index()) => Some((it.index(), step, target)),
            _ => None,
        })
    }

    /// The links by which these slots end an arm, each with its tokens.
    pub(super) fn reductions(&self, state: StateId, slots: &Bits) -> Vec<(Link, Bits)> {
        let parsed = &self.parts.states[state.index()];
        let decided = &self.construction.decisions.rows[parsed.origin.index()];
        let all = self.core(state).accepts.iter().zip(&decided.reduces);
        let live = all.filter(|(link, _)| slots.contains(link.slot));
        let live = live.map(|(link, (_, tokens))| (*link, parsed.reduces_on(tokens)));
        live.filter(|(_, tokens)| !tokens.is_empty()).collect()
    }

    /// The tokens on which these slots have an action.
    pub(super) fn acted(&self, state: StateId, slots: &Bits) -> Bits {
        let shifts = self.shifts(state);
        let shifts = shifts.filter(|(_, step, _)| self.links(step, slots).next().is_some());
        let mut tokens: Bits = shifts.map(|(token, ..)| token).collect();
        for (_, lookaheads) in self.reductions(state, slots) {
            tokens.union_with(&lookaheads);
        }
        tokens
    }

    /// The tokens that a state's row has an entry for.
    fn row(&self, state: StateId) -> Bits {
        let mut tokens = self.acted(state, &(0..self.core(state).slots()).collect());
        tokens.union_with(&self.shifts(state).map(|it| it.0).collect());
        tokens
    }

    /// Whether a token can win against one of these, or against a skip.
    fn hides(&self, token: usize, others: &Bits) -> bool {
        let token = TokenId::new(token);
        self.lexicon.beats_skip(token) || self.lexicon.beats(token).intersects(others)
    }

    /// A state's candidates, but for those that only make a better error.
    pub(super) fn relevant(&self, state: StateId, candidates: &Bits) -> Bits {
        let row = self.row(state);
        let matters = |&token: &usize| row.contains(token) || self.hides(token, candidates);
        candidates.iter().filter(matters).collect()
    }

    /// The held tokens that a state does not read again. The machine does so with all that it has
    /// no action for, but only one that competes with a candidate could then turn out another.
    pub(super) fn keeps(&self, state: StateId, candidates: &Bits) -> Bits {
        let shifted: Bits = self.shifts(state).map(|it| it.0).collect();
        let mut kept = self.row(state);
        // What it shifts was a candidate where the held token was read, and has lost there.
        let mut hidden = Bits::new();
        for token in candidates.difference(&shifted).iter() {
            hidden.union_with(self.lexicon.beats(TokenId::new(token)));
        }
        for (token, declared) in self.grammar.tokens.iter().enumerate() {
            if !hidden.contains(token) && (declared.reserved || !self.hides(token, candidates)) {
                kept.insert(token);
            }
        }
        kept.insert(self.grammar.tokens.len());
        kept
    }

    /// The rules that can be called where `roots` lead to `live`, the outermost first.
    pub(super) fn callees(&self, state: StateId, roots: &Bits, live: &Bits) -> Vec<Callee> {
        let (core, mut callees) = (self.core(state), Vec::new());
        for (slot, &rule) in (core.kernel.len()..).zip(&core.predicted) {
            let is_marker = self.grammar.is_marker(Some(Symbol::Rule(rule)));
            if live.contains(slot) && !roots.contains(slot) && !is_marker {
                let outer = self.reach(state, roots, &live.difference(&Bits::of(slot)));
                let inner = live.difference(&outer);
                if self.ends_clearly(state, rule, &inner, &outer) {
                    callees.push(Callee { rule, slot, inner });
                }
            }
        }
        sort_by_key(&mut callees, |it| usize::MAX - it.inner.len());
        callees
    }

    /// Whether the token after a rule tells if left recursion continues it.
    fn ends_clearly(&self, state: StateId, rule: RuleId, inner: &Bits, outer: &Bits) -> bool {
        let inner = self.acted_after(state, rule, inner);
        inner.is_empty() || !inner.intersects(&self.acted_after(state, rule, outer))
    }

    /// The tokens on which these slots have an action once they have read a rule.
    pub(super) fn acted_after(&self, state: StateId, rule: RuleId, slots: &Bits) -> Bits {
        let (step, target) = self.goto(state, rule);
        let roots = self.links(step, slots).map(|it| it.target_slot);
        self.acted(target, &self.closure(target, &roots.collect()))
    }

    /// Whether the rule in `slot` always starts by taking a token, or by looking for a tag. Only
    /// then does that token tell the machine where the rule starts.
    pub(super) fn starts_with_token(&self, state: StateId, slot: usize) -> bool {
        let reductions = self.reductions(state, &self.closure(state, &Bits::of(slot)));
        let probed = self.probe(state).map(|it| &it.tokens);
        (reductions.iter()).all(|(_, tokens)| probed.is_some_and(|it| tokens.is_subset(it)))
    }
}
