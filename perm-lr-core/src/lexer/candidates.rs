//! The tokens that the lexer considers in each state.
//!
//! They are those of the canonical LR(1) state, with every phrase open. A merged state has more,
//! and one of those may beat the true winner. Often that is harmless: if both lead to the same
//! reduction, the driver reduces, finds no action for the wrong token, and reads again with fewer
//! candidates. So states are split only where the wrong token would lead to *another* action.
//!
//! Reading again must not lose a true winner, though. An open phrase offers tokens that have no
//! action, such as a repeated key. If a merged state reduced on one for another context's sake, the
//! next state would no longer offer it, and would read the text as something else. States are
//! split for such a *stray* too, and where the reduction is not its own it stays an error.

use std::collections::HashMap;

use crate::collections::bits::Bits;
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Symbol};
use crate::lexer::Lexicon;
use crate::lr::Construction;
use crate::lr::automaton::{Automaton, State};
use crate::lr::budget::{Budget, Exhausted};
use crate::lr::cores::Core;
use crate::lr::first::First;
use crate::lr::lookahead::{Flow, Lookaheads};
use crate::tracking::Chosen;

/// A state of the finished parser.
#[derive(Clone, Debug)]
pub struct ParserState {
    /// The state of the construction whose items and actions it has.
    pub origin: StateId,
    /// Where each move of that state leads.
    pub targets: Vec<StateId>,
    /// What it does next.
    pub next: Next,
    /// The candidates on which it must not reduce, though its origin does.
    pub strays: Bits,
}

/// Whether a state needs a token.
#[derive(Clone, Debug)]
pub enum Next {
    /// No: its one item is at its arm's very end, and leaves by this edge.
    Reduce(EdgeId),
    /// Yes, one of these.
    Read(Bits),
}

/// The parser's states. Without a lexicon the tokens are the user's, and none competes.
pub fn parser_states(
    grammar: &Grammar,
    nfa: &Nfa,
    chosen: &Chosen,
    lexicon: Option<&Lexicon>,
    budget: &mut Budget,
) -> Result<Vec<ParserState>, Exhausted> {
    let actual = &chosen.construction;
    let guide = chosen.lexing_guide.as_ref().unwrap_or(actual);
    let open = (!nfa.phrases.is_empty()).then(|| First::ignoring_seen(nfa, &guide.items));
    let first = open.as_ref().unwrap_or(&guide.first);
    let flow = Flow::new(&guide.items, &guide.cores, first);
    let view = View {
        nfa,
        actual,
        guide,
        first,
        flow: &flow,
        converging: converging(chosen),
    };

    let mut automaton = side_by_side(actual, guide, budget)?;
    let mut lookaheads = flow.lookaheads(&automaton);
    if let Some(matter) =
        lexicon.and_then(|lexicon| view.rivals(grammar, lexicon, &automaton, &lookaheads))
    {
        automaton = flow.split(&automaton, Some(&matter), budget)?;
        lookaheads = flow.lookaheads(&automaton);
    }
    let states = automaton.states.iter().zip(&lookaheads);
    Ok(states
        .map(|(state, ahead)| view.finish(state, ahead))
        .collect())
}

fn converging(chosen: &Chosen) -> Bits {
    let mut arms = chosen.construction.converging_arms();
    if let Some(guide) = &chosen.lexing_guide {
        arms.union_with(&guide.converging_arms());
    }
    arms
}

/// Runs both automata on the same symbols. Each state has the guide's core and the other's origin.
fn side_by_side(
    actual: &Construction,
    guide: &Construction,
    budget: &Budget,
) -> Result<Automaton, Exhausted> {
    let entries = actual.automaton.entries;
    if std::ptr::eq(actual, guide) {
        let states = actual.automaton.ids().zip(&actual.automaton.states);
        let states = states
            .map(|(origin, state)| State {
                origin,
                ..state.clone()
            })
            .collect();
        return Ok(Automaton { states, entries });
    }
    let mut pairs: Vec<(StateId, StateId)> = actual
        .automaton
        .ids()
        .take(entries)
        .map(|id| (id, id))
        .collect();
    let mut known: HashMap<(StateId, StateId), StateId> = Default::default();
    let mut states: Vec<State> = Vec::new();
    while let Some(&(origin, guiding)) = pairs.get(states.len()) {
        budget.admit(pairs.len())?;
        let moves = guide.core(guiding).moves.iter();
        let targets = moves.map(|step| {
            let pair = actual
                .goto(origin, step.symbol)
                .zip(guide.goto(guiding, step.symbol))?;
            Some(*known.entry(pair).or_insert_with(|| {
                pairs.push(pair);
                StateId::new(pairs.len() - 1)
            }))
        });
        let core = guide.automaton.states[guiding.index()].core;
        states.push(State {
            core,
            origin,
            targets: targets.collect(),
        });
    }
    Ok(Automaton { states, entries })
}

struct View<'a> {
    nfa: &'a Nfa,
    actual: &'a Construction,
    guide: &'a Construction,
    first: &'a First,
    flow: &'a Flow<'a>,
    converging: Bits,
}

impl View<'_> {
    fn core(&self, state: &State) -> &Core {
        &self.guide.cores[state.core.index()]
    }

    fn needs_no_token(&self, state: &State) -> bool {
        let &[only] = &self.core(state).kernel[..] else {
            return false;
        };
        let item = self.guide.items.item(only);
        matches!(self.nfa.arcs(item.point), [(Label::Accept, _)])
            && !self.nfa.is_goal(item.arm)
            && !self.converging.contains(item.arm.index())
            && self.actual.core(state.origin).kernel.len() == 1
    }

    /// The candidates that a state has in every context, and all that it has.
    fn candidates(&self, state: &State, ahead: &[Bits]) -> (Bits, Bits) {
        let (mut own, mut all) = (Bits::new(), Bits::new());
        for (item, ahead) in self.core(state).kernel.iter().zip(ahead) {
            own.union_with(&self.first.tokens[item.index()]);
            if self.first.nullable[item.index()] {
                all.union_with(ahead);
            }
        }
        all.union_with(&own);
        (own, all)
    }

    /// The lookaheads that can beat a candidate with another action; `None` if there are none.
    fn rivals(
        &self,
        grammar: &Grammar,
        lexicon: &Lexicon,
        automaton: &Automaton,
        lookaheads: &Lookaheads,
    ) -> Option<Lookaheads> {
        let flow = self.flow;
        let mut matter = flow.blank(automaton);
        let mut any = false;
        for (index, state) in automaton.states.iter().enumerate() {
            if self.needs_no_token(state) {
                continue;
            }
            let (own, all) = self.candidates(state, &lookaheads[index]);
            let mut doubtful = Bits::new();
            for (slots, tokens) in self.possible_strays(state, &own, &lookaheads[index]) {
                let competes = |&token: &usize| {
                    let token = TokenId::new(token);
                    lexicon.beats_skip(token) || lexicon.beats(token).intersects(&all)
                };
                let competing = tokens.iter().filter(competes).collect();
                for slot in slots {
                    any |= flow.mark(state.core, slot, &competing, &mut matter[index]);
                }
                doubtful.union_with(&tokens);
            }
            let is_rival = |&token: &usize| {
                let (id, beaten) = (TokenId::new(token), lexicon.beats(TokenId::new(token)));
                // A reserved literal is a candidate in every context.
                !grammar.tokens[token].reserved
                    && (lexicon.beats_skip(id)
                        || beaten.intersects(&all)
                            && !beaten
                                .intersection(&all)
                                .is_subset(&self.treated_alike(state, token, &doubtful)))
            };
            let rivals: Bits = all.difference(&own).iter().filter(is_rival).collect();
            for (slot, item) in self.core(state).kernel.iter().enumerate() {
                if self.first.nullable[item.index()] {
                    any |= flow.mark(state.core, slot, &rivals, &mut matter[index]);
                }
            }
        }
        any.then(|| {
            flow.trace_back(automaton, &mut matter);
            matter
        })
    }

    /// For each reduction, the guide's slots that do it, and those of its tokens that may be
    /// candidates for another reason.
    fn possible_strays(
        &self,
        state: &State,
        own: &Bits,
        ahead: &[Bits],
    ) -> Vec<(Vec<usize>, Bits)> {
        if self.nfa.phrases.is_empty() {
            return Vec::new();
        }
        let (core, actual) = (self.core(state), self.actual.core(state.origin));
        let reduces = &self.actual.decisions.rows[state.origin.index()].reduces;
        let of_reduction = |(edge, tokens): &(EdgeId, Bits)| {
            let arm = self.actual.items.arm_of(*edge);
            let links = core.accepts.iter();
            let links = links.filter(|link| self.guide.items.arm_of(link.edge) == arm);
            let slots: Vec<usize> = links.map(|link| link.slot).collect();
            let mut others = own.clone();
            for (kernel, item) in core.kernel.iter().enumerate() {
                let feeds = |&slot: &usize| self.flow.inherits(state.core, slot, kernel);
                if self.first.nullable[item.index()] && !slots.iter().any(feeds) {
                    others.union_with(&ahead[kernel]);
                }
            }
            for &slot in &slots {
                others = others.difference(self.flow.own(state.core, slot));
            }
            // Where precedence has chosen between a shift and this, the states are split already.
            let unshifted = |&t: &usize| actual.move_on(Symbol::Token(TokenId::new(t))).is_none();
            let strays = others
                .intersection(tokens)
                .iter()
                .filter(unshifted)
                .collect();
            (slots, strays)
        };
        reduces.iter().map(of_reduction).collect()
    }

    /// The tokens on which a state surely does the very reduction that it does on `token`.
    fn treated_alike(&self, state: &State, token: usize, doubtful: &Bits) -> Bits {
        if doubtful.contains(token) {
            return Bits::new();
        }
        let reduces = &self.actual.decisions.rows[state.origin.index()].reduces;
        let same = reduces.iter().find(|(edge, tokens)| {
            tokens.contains(token)
                && !self
                    .converging
                    .contains(self.actual.items.arm_of(*edge).index())
        });
        same.map(|(_, tokens)| tokens.difference(doubtful))
            .unwrap_or_default()
    }

    fn finish(&self, state: &State, ahead: &[Bits]) -> ParserState {
        let (guiding, actual) = (self.core(state), self.actual.core(state.origin));
        let target = |symbol: Symbol| state.targets[guiding.move_on(symbol)?];
        let (own, candidates) = self.candidates(state, ahead);
        let mut strays = Bits::new();
        for (slots, tokens) in self.possible_strays(state, &own, ahead) {
            let unclaimed = |tokens: Bits, &slot: &usize| tokens.difference(&ahead[slot]);
            strays.union_with(&slots.iter().fold(tokens, unclaimed));
        }
        ParserState {
            strays,
            origin: state.origin,
            targets: match std::ptr::eq(guiding, actual) {
                true => state.targets.iter().flatten().copied().collect(),
                false => actual
                    .moves
                    .iter()
                    .filter_map(|step| target(step.symbol))
                    .collect(),
            },
            next: match self.needs_no_token(state) {
                true => Next::Reduce(actual.accepts[0].edge),
                false => Next::Read(candidates),
            },
        }
    }
}
