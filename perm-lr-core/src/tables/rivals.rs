//! What else wants the tokens of a union's arm: other items of the state, or the other arms.

use std::collections::HashSet;

use super::Encoder;
use crate::collections::bits::Bits;
use crate::grammar::ids::{StateId, TokenId};
use crate::grammar::nfa::Label;
use crate::grammar::{Marker, Symbol};
use crate::lexer::candidates::Next;
use crate::lr::cores::Link;
use crate::lr::items::Edge;

impl<'a> Encoder<'a> {
    /// Whether nothing else in the state can go on with the tokens that start the union's phrases.
    pub(super) fn has_to_itself(
        &self,
        state: StateId,
        markers: &[(&Marker, Link)],
        tokens: &Bits,
    ) -> bool {
        let origin = self.states[state.index()].origin;
        let core = self.construction.core(origin);
        // The union's own edges leave the items before its markers, and not by an option there.
        let before = |marker: &Marker| {
            core.move_on(Symbol::Rule(marker.rule))
                .map(|it| &core.moves[it].links)
        };
        let sources: Bits = markers
            .iter()
            .filter_map(|it| before(it.0))
            .flatten()
            .map(|it| self.items.edge(it.edge).source.index())
            .collect();
        let mut foreign: Bits = (0..core.kernel.len()).collect();
        let is_own = |edge: &Edge| {
            let goes_in = |label: &Label| match *label {
                Label::Read(symbol, _) => {
                    markers.iter().any(|it| symbol == Symbol::Rule(it.0.rule))
                }
                label => self.nfa.phrase_of(label).is_some(),
            };
            sources.contains(edge.source.index()) && edge.labels.iter().any(goes_in)
        };
        let is_foreign = |foreign: &Bits, link: &Link| {
            foreign.contains(link.slot) && !is_own(self.items.edge(link.edge))
        };
        while let Some(slot) = core.moves.iter().find_map(|step| {
            step.predicts.filter(|&it| {
                !foreign.contains(it) && step.links.iter().any(|it| is_foreign(&foreign, it))
            })
        }) {
            foreign.insert(slot);
        }
        let reduces = core
            .accepts
            .iter()
            .zip(&self.construction.decisions.rows[origin.index()].reduces);
        let mut shifts = core.moves.iter().filter(
            |it| matches!(it.symbol, Symbol::Token(token) if tokens.contains(token.index())),
        );
        !shifts.any(|step| step.links.iter().any(|link| is_foreign(&foreign, link)))
            && !reduces
                .into_iter()
                .any(|(link, it)| is_foreign(&foreign, link) && it.1.intersects(tokens))
    }

    /// Whether a token of another arm can beat one of an arm's own, if they are read side by side.
    pub(super) fn competes(&self, merged: StateId, alone: StateId) -> bool {
        let Some(lexicon) = self.tagged.lexicon else {
            return false;
        };
        let (mut pending, mut known) = (vec![(merged, alone)], HashSet::new());
        while let Some((both, own)) = pending.pop() {
            let ours = self.candidates(own);
            let rivals = self.candidates(both);
            let wins =
                |rival: TokenId| lexicon.beats_skip(rival) || lexicon.beats(rival).intersects(ours);
            // A state that needs no token leaves the next to the state after its rule.
            if !ours.is_empty()
                && (rivals.difference(ours).iter().map(TokenId::new).any(wins)
                    || !lexicon.newcomers(ours, rivals).is_empty())
            {
                return true;
            }
            let own = &self.states[own.index()];
            for (step, &target) in self
                .construction
                .core(own.origin)
                .moves
                .iter()
                .zip(&own.targets)
            {
                let pair = self.target(both, step.symbol).map(|other| (other, target));
                pending.extend(pair.filter(|&pair| pair.0 != pair.1 && known.insert(pair)));
            }
        }
        false
    }

    fn candidates(&self, state: StateId) -> &'a Bits {
        static NONE: Bits = Bits::new();
        match &self.states[state.index()].next {
            Next::Read(candidates) => candidates,
            Next::Reduce(_) => &NONE,
        }
    }
}
