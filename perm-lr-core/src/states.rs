//! The states of a finished parser, as both the tables and direct code are made from them.
//!
//! A [`ParserState`] is a copy of a state of the LR construction, split off for the lexer's sake.
//! It has its own targets and candidates, and shares the items and actions of its origin.

use perm_lr_format::{self as format, Column};

use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{CoreId, RuleId, StateId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Marker, Symbol};
use crate::lexer::candidates::{Next, ParserState};
use crate::lr::Construction;
use crate::lr::actions::Row;
use crate::lr::cores::{Core, Link, Move};

/// The states, with all that their ids refer to.
#[derive(Clone, Copy)]
pub(crate) struct States<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) nfa: &'a Nfa,
    pub(crate) construction: &'a Construction,
    pub(crate) all: &'a [ParserState],
    /// The lexer's mode for each state.
    pub(crate) modes: &'a [u32],
}

/// A marker that a state predicts.
#[derive(Clone, Copy)]
pub(crate) struct PredictedMarker<'a> {
    pub(crate) marker: &'a Marker,
    /// The link that ends the marker's empty rule.
    pub(crate) end: Link,
}

impl<'a> States<'a> {
    pub(crate) fn get(&self, state: StateId) -> &'a ParserState {
        &self.all[state.index()]
    }

    pub(crate) fn core_id(&self, state: StateId) -> CoreId {
        self.construction.automaton.states[self.get(state).origin.index()].core
    }

    pub(crate) fn core(&self, state: StateId) -> &'a Core {
        &self.construction.cores[self.core_id(state).index()]
    }

    /// The shifts and reductions that precedence has left to a state.
    pub(crate) fn actions(&self, state: StateId) -> &'a Row {
        &self.construction.decisions.rows[self.get(state).origin.index()]
    }

    pub(crate) fn lookaheads(&self, state: StateId, slot: usize) -> &'a Bits {
        &self.construction.lookaheads[self.get(state).origin.index()][slot]
    }

    /// The tokens that the lexer considers in a state; `None` if it reduces without a token.
    pub(crate) fn candidates(&self, state: StateId) -> Option<&'a Bits> {
        match &self.get(state).next {
            Next::Read(candidates) => Some(candidates),
            Next::Reduce(_) => None,
        }
    }

    /// The state after a symbol, whatever precedence says.
    pub(crate) fn target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        Some(self.get(state).targets[self.core(state).move_on(symbol)?])
    }

    /// The move of a state on a rule that it predicts, and the state after that move.
    pub(crate) fn goto(&self, state: StateId, rule: RuleId) -> (&'a Move, StateId) {
        let core = self.core(state);
        let position = core.move_on(Symbol::Rule(rule));
        let position = position.expect("the state predicts the rule");
        (&core.moves[position], self.get(state).targets[position])
    }

    /// The markers that a state predicts, in the order of their unions' arms.
    pub(crate) fn markers(&self, state: StateId) -> Vec<PredictedMarker<'a>> {
        let mut markers = Vec::new();
        for &end in &self.core(state).accepts {
            if let Some(marker) = self
                .grammar
                .marker(self.construction.items.arm_of(end.edge))
            {
                markers.push(PredictedMarker { marker, end });
            }
        }
        sort_by_key(&mut markers, |predicted| predicted.marker.arm);
        markers
    }

    /// The column of a symbol in the tables. Between those of the tokens and those of the rules
    /// lies one for text that is no token.
    pub(crate) fn column(&self, symbol: Symbol) -> Column {
        match symbol {
            Symbol::Token(token) => format::TokenId(token.index()).column(),
            Symbol::Rule(rule) => {
                Column(Column::FIRST_TOKEN.0 + self.grammar.tokens.len() + 1 + rule.index())
            }
        }
    }
}
