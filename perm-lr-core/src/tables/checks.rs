//! Puts a check before each move that needs one.
//!
//! `Verify` can decide any of them. Where a frame's flags lie at a known place, tests of those come
//! first, and valid input then never gets as far as `Verify`.

use perm_lr_format::Ref;
use perm_lr_format::moves::{Action, Move, Test, Verify};
use perm_lr_format::phrases::Demands;

use super::Encoder;
use super::steps::required;
use crate::collections::bits::Bits;
use crate::grammar::ids::{ElementId, StateId};
use crate::grammar::nfa::Label;
use crate::lr::cores::Link;

/// What a guard asks of some flags.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    AllSet,
    OneClear,
}

/// Conditions on the flags of one frame, which must all hold.
struct Conditions {
    /// The entries above the frame.
    distance: usize,
    needs: Vec<(Need, Bits)>,
}

impl Encoder<'_> {
    /// The move that makes `then` if one of `links` can be taken, given their premises.
    pub(super) fn checked(
        &mut self,
        state: StateId,
        links: &[Link],
        premises: &[Link],
        then: Move,
    ) -> Move {
        // Without premises, it is the lookahead that is in doubt.
        let is_piled = !premises.is_empty() && !self.paths.is_owned(state);
        let demands = is_piled
            .then(|| self.demands(state, links, false))
            .flatten();
        let tested = premises.iter().filter_map(|it| self.conditions(state, it));
        let tested: Vec<Conditions> = tested.collect();
        let links = self.links(state, links);
        let mut otherwise = Move::new(Action::Verify(self.pool.record(Verify {
            links,
            demands,
            is_refuted: !premises.is_empty() && tested.len() == premises.len(),
            then,
        })));
        let mut alternatives: Vec<Conditions> = Vec::new();
        for new in tested {
            // Elements that start alike take one test between them.
            if let Some(last) = alternatives
                .last_mut()
                .filter(|it| it.distance == new.distance)
                && let ([(Need::OneClear, ours)], [(Need::OneClear, theirs)]) =
                    (&mut last.needs[..], &new.needs[..])
            {
                ours.union_with(theirs);
            } else {
                alternatives.push(new);
            }
        }
        for Conditions { distance, needs } in alternatives {
            let mut holds = then;
            for (need, flags) in needs {
                holds = self.tests(distance, need, &flags, holds, otherwise);
            }
            otherwise = holds;
        }
        otherwise
    }

    /// What a summary must show for all `links` to be open. `are_live` tells that the items after
    /// them are all live if one is.
    pub(super) fn demands(
        &mut self,
        state: StateId,
        links: &[Link],
        are_live: bool,
    ) -> Option<Ref<Demands>> {
        let (core, items) = (self.core_id(state), self.items);
        let kernel = self.construction.cores[core.index()].kernel.len();
        let mut demands = Demands {
            enters: 0,
            full: u64::BITS as usize,
            restarts: are_live && links.iter().all(|link| link.slot >= kernel),
        };
        let bit = |id: &ElementId| self.frames.bits[id.index()];
        for link in links {
            let edge = items.edge(link.edge);
            (!edge.dead).then_some(())?;
            let mut labels: Vec<Label> = edge.labels.clone();
            labels.retain(|label| matches!(label, Label::Enter(_)));
            if !demands.restarts
                && let Some(premises) = self.guards.premises(core, &[*link])
            {
                premises.first()?;
                if premises
                    .iter()
                    .all(|it| !self.guards.of(it.edge).is_empty())
                {
                    labels.extend(premises.iter().flat_map(|it| self.guards.of(it.edge)));
                }
            }
            for label in labels {
                match label {
                    Label::Enter(id) if self.nfa.elements[id.index()].occurs.is_bounded() => {
                        demands.enters |= bit(&id)
                    }
                    Label::Separate(phrase) => {
                        let elements = self.nfa.phrases[phrase.index()].elements.iter();
                        let all = elements.fold(0, |all, id| all | bit(id));
                        demands.full = demands.full.min(all.count_ones() as usize);
                    }
                    Label::Exit(_) => return None,
                    _ => {}
                }
            }
        }
        Some(self.pool.record(demands))
    }

    /// What the frame under a kernel link must show for the link to be live and open.
    fn conditions(&self, state: StateId, link: &Link) -> Option<Conditions> {
        let path = self
            .paths
            .certain_path(state, link)
            .filter(|it| !it.opens)?;
        let (&first, later) = path.edges.split_first()?;
        // Later guards would depend on what the first edge has changed.
        if later.iter().any(|&edge| !self.guards.of(edge).is_empty()) {
            return None;
        }
        let flags = |ids: &[ElementId]| {
            ids.iter()
                .map(|id| self.frames.elements[id.index()].flag)
                .collect()
        };
        let need = |&guard: &Label| match guard {
            Label::Enter(element) => (Need::OneClear, flags(&[element])),
            Label::Separate(phrase) => (
                Need::OneClear,
                flags(&self.nfa.phrases[phrase.index()].elements),
            ),
            Label::Exit(phrase) => {
                let (mut ids, labels) =
                    (required(self.nfa, phrase), &self.items.edge(first).labels);
                ids.retain(|&id| {
                    !self.nfa.is_satisfied(id, labels) || labels.contains(&Label::Enter(id))
                });
                let minima = ids.iter().map(|id| self.frames.minima[id.index()].flag);
                (Need::AllSet, minima.collect())
            }
            _ => unreachable!("no other arc is a guard"),
        };
        Some(Conditions {
            distance: later.len(),
            needs: self.guards.of(first).iter().map(need).collect(),
        })
    }

    /// One test for each word of `flags`.
    fn tests(
        &mut self,
        distance: usize,
        need: Need,
        flags: &Bits,
        holds: Move,
        fails: Move,
    ) -> Move {
        let mut words: Vec<u64> = Vec::new();
        for flag in flags.iter() {
            words.resize(flag / 64 + 1, 0);
            words[flag / 64] |= 1 << (flag % 64);
        }
        let (mut all, not_all) = match need {
            Need::AllSet => (holds, fails),
            Need::OneClear => (fails, holds),
        };
        for (word, &flags) in words.iter().enumerate().filter(|it| *it.1 != 0) {
            let distance = distance + word;
            all = Move::new(Action::Test(self.pool.record(Test {
                distance,
                flags,
                all,
                not_all,
            })));
        }
        all
    }
}
