//! Puts a check before each move that needs one.
//!
//! `Verify` can decide any of them, but slowly. Where a frame lies at a known place, the
//! [`Condition`] on its flags is tested first, and valid input then never gets as far as `Verify`.

use perm_lr_format::Ref;
use perm_lr_format::moves::{self, Action, Move, Verify};
use perm_lr_format::phrases::Demands;

use super::Encoder;
use crate::frames::condition::{Condition, Test};
use crate::grammar::ids::{CoreId, StateId};
use crate::grammar::nfa::Label;
use crate::lr::cores::Link;

impl Encoder<'_> {
    /// The move that makes `then` if one of `links` can be taken, given their premises. Without
    /// premises it is the lookahead that is in doubt, which only `Verify` can judge.
    pub(super) fn checked(
        &mut self,
        state: StateId,
        links: &[Link],
        premises: &[Link],
        then: Move,
    ) -> Move {
        let mut demands = None;
        if !premises.is_empty() && !self.paths.is_owned(state) {
            demands = self.demands(state, links, false);
        }
        let mut condition = Condition::never();
        let mut tests_suffice = !premises.is_empty();
        for premise in premises {
            match self.condition(state, premise) {
                Some(own) => condition.or(&own),
                None => tests_suffice = false,
            }
        }
        let verify = Verify {
            links: self.links(state, links),
            demands,
            is_refuted: tests_suffice,
            then,
        };
        let otherwise = Move::new(Action::Verify(self.pool.record(verify)));
        self.branch(condition, then, otherwise)
    }

    /// What the frame under a kernel link must show for the link to be live and open. Its depth is
    /// the number of entries above it. `None` if no tests of one frame can tell.
    fn condition(&self, state: StateId, link: &Link) -> Option<Condition> {
        let path = self.paths.certain_path(state, link)?;
        let (&first, later) = path.edges.split_first()?;
        // The guards of later edges would depend on what the first has changed.
        if path.opens || later.iter().any(|&edge| !self.guards.of(edge).is_empty()) {
            return None;
        }
        let (arcs, in_doubt) = (&self.items.edge(first).labels, self.guards.of(first));
        let depth = Some(later.len());
        self.frames.condition(&[], arcs, in_doubt, depth).ok()
    }

    /// The tests that lead to `then` if a condition holds, and else to `otherwise`.
    fn branch(&mut self, condition: Condition, then: Move, mut otherwise: Move) -> Move {
        for tests in merged(condition) {
            let mut passed = then;
            for test in &tests {
                passed = self.test(test, passed, otherwise);
            }
            otherwise = passed;
        }
        otherwise
    }

    /// One move for each word of a test's flags. Each word has a stack entry of its own.
    fn test(&mut self, test: &Test, passed: Move, failed: Move) -> Move {
        let (mut all, not_all) = match test.all {
            true => (passed, failed),
            false => (failed, passed),
        };
        for (word, &flags) in test.flags.words().iter().enumerate() {
            if flags != 0 {
                all = Move::new(Action::Test(self.pool.record(moves::Test {
                    distance: test.depth + word,
                    flags,
                    all,
                    not_all,
                })));
            }
        }
        all
    }

    /// What a summary must show for all `links` to be open; `None` if no summary can show that.
    /// `are_live` tells that the items after them are all live if one is.
    pub(super) fn demands(
        &mut self,
        state: StateId,
        links: &[Link],
        are_live: bool,
    ) -> Option<Ref<Demands>> {
        let kernel = self.states.core(state).kernel.len();
        let mut demands = Demands {
            enters: 0,
            full: u64::BITS as usize,
            restarts: are_live && links.iter().all(|link| link.slot >= kernel),
        };
        for link in links {
            let edge = self.items.edge(link.edge);
            if edge.dead {
                return None;
            }
            let mut labels: Vec<Label> = edge.labels.clone();
            labels.retain(|label| matches!(label, Label::Enter(_)));
            if !demands.restarts {
                labels.append(&mut self.guards_before(self.states.core_id(state), link)?);
            }
            for label in labels {
                match label {
                    Label::Enter(element) if self.nfa.is_guarded(label) => {
                        demands.enters |= self.elements.summary_bits[element.index()];
                    }
                    Label::Separate(phrase) => {
                        let mut all: u64 = 0;
                        for element in &self.nfa.phrases[phrase.index()].elements {
                            all |= self.elements.summary_bits[element.index()];
                        }
                        demands.full = demands.full.min(all.count_ones() as usize);
                    }
                    // A summary can show that an element has not come, but not that it has.
                    Label::Exit(_) => return None,
                    _ => {}
                }
            }
        }
        Some(self.pool.record(demands))
    }

    /// The guards of all a link's premises, or none if one premise is always open. `None` if only
    /// dead edges lead to the link.
    fn guards_before(&self, core: CoreId, link: &Link) -> Option<Vec<Label>> {
        let mut guards = Vec::new();
        let Some(premises) = self.guards.premises(core, &[*link]) else {
            return Some(guards);
        };
        for premise in &premises {
            match self.guards.of(premise.edge) {
                [] => return Some(Vec::new()),
                own => guards.extend_from_slice(own),
            }
        }
        (!premises.is_empty()).then_some(guards)
    }
}

/// The alternatives of a condition, where neighbours that each ask for a clear flag of one frame
/// have become one. So elements that start alike take one test between them.
fn merged(condition: Condition) -> Vec<Vec<Test>> {
    let mut alternatives: Vec<Vec<Test>> = Vec::new();
    for tests in condition.0 {
        if let Some(last) = alternatives.last_mut()
            && let ([ours], [theirs]) = (&mut last[..], &tests[..])
            && ours.depth == theirs.depth
            && !ours.all
            && !theirs.all
        {
            ours.flags.union_with(&theirs.flags);
        } else {
            alternatives.push(tests);
        }
    }
    alternatives
}
