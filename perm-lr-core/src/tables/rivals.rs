//! What else wants the tokens of a union's arm: other items of the state, or the other arms.

use super::Encoder;
use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::grammar::Symbol;
use crate::grammar::ids::{StateId, TokenId};
use crate::grammar::nfa::Label;
use crate::lexer::Lexicon;
use crate::lr::cores::Link;
use crate::states::PredictedMarker;

impl Encoder<'_> {
    /// Whether nothing else in the state can go on with the tokens that start the union's phrases.
    pub(super) fn has_to_itself(
        &self,
        state: StateId,
        markers: &[PredictedMarker<'_>],
        tokens: &Bits,
    ) -> bool {
        let core = self.states.core(state);
        let (mut marker_rules, mut before_markers) = (Bits::new(), Bits::new());
        for predicted in markers {
            marker_rules.insert(predicted.marker.rule.index());
            for link in core.links_on(Symbol::Rule(predicted.marker.rule)) {
                before_markers.insert(self.items.edge(link.edge).source.index());
            }
        }
        // The union's own edges leave an item before a marker, and take the marker or go into the
        // phrase. An option that stands before the marker is not the union's.
        let goes_in = |&label: &Label| match label {
            Label::Read(Symbol::Rule(rule), _) => marker_rules.contains(rule.index()),
            _ => self.nfa.phrase_of(label).is_some(),
        };
        let is_foreign = |slots: &Bits, link: &Link| {
            let edge = self.items.edge(link.edge);
            let is_own =
                before_markers.contains(edge.source.index()) && edge.labels.iter().any(goes_in);
            slots.contains(link.slot) && !is_own
        };
        let has_foreign =
            |slots: &Bits, links: &[Link]| links.iter().any(|link| is_foreign(slots, link));

        // The slots that the kernel leads to by other edges than the union's own.
        let mut slots = Bits::range(0..core.kernel.len());
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for step in &core.moves {
                if let Some(predicted) = step.predicts
                    && !slots.contains(predicted)
                    && has_foreign(&slots, &step.links)
                {
                    grew = slots.insert(predicted);
                }
            }
        }
        for token in tokens.iter() {
            if has_foreign(&slots, core.links_on(Symbol::Token(TokenId::new(token)))) {
                return false;
            }
        }
        let actions = self.states.actions(state);
        for (position, link) in core.accepts.iter().enumerate() {
            if is_foreign(&slots, link) && actions.reduces_on(position).intersects(tokens) {
                return false;
            }
        }
        true
    }

    /// Whether a token of another arm can beat one of an arm's own, if they are read side by side.
    /// The arms are together in the state `merged`, and the one is by itself in `alone`.
    pub(super) fn competes(&self, merged: StateId, alone: StateId) -> bool {
        let Some(lexicon) = self.tagged.lexicon else {
            return false;
        };
        // The pairs of states that the same symbols lead to from those two.
        let mut pairs: Interner<(StateId, StateId)> = Interner::default();
        pairs.insert((merged, alone));
        let mut done = 0;
        while let Some(&(merged, alone)) = pairs.get(done) {
            done += 1;
            // A state that needs no token leaves the next to the state after its rule.
            if let Some(ours) = self.states.candidates(alone)
                && let Some(all) = self.states.candidates(merged)
                && is_outdone(lexicon, ours, all)
            {
                return true;
            }
            for (position, step) in self.states.core(alone).moves.iter().enumerate() {
                let own_target = self.states.get(alone).targets[position];
                if let Some(target) = self.states.target(merged, step.symbol)
                    && target != own_target
                {
                    pairs.insert((target, own_target));
                }
            }
        }
        false
    }
}

/// Whether the lexer can find something else among `all` candidates than among `ours` alone.
fn is_outdone(lexicon: &Lexicon, ours: &Bits, all: &Bits) -> bool {
    let wins = |rival: usize| {
        let rival = TokenId::new(rival);
        lexicon.beats_skip(rival) || lexicon.beats(rival).intersects(ours)
    };
    !ours.is_empty()
        && (all.difference(ours).iter().any(wins) || !lexicon.newcomers(ours, all).is_empty())
}
