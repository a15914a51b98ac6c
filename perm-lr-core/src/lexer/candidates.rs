//! The tokens that the lexer considers in each state.
//!
//! They are those of the canonical LR(1) state, with every phrase open. A merged state has more,
//! and one of those may beat the true winner. Often that is harmless: if both lead to the same
//! reduction, the machine reduces, finds no action for the wrong token, and reads again with fewer
//! candidates. So states are split only where the wrong token would lead to *another* action.
//!
//! Reading again must not lose a true winner, though. An open phrase offers tokens that have no
//! action, such as a repeated key. If a merged state reduced on one for another context's sake, the
//! next state would no longer offer it, and would read the text as something else. States are
//! split for such a *stray* too, and where the reduction is not its own it stays an error.

use super::lexicon::Lexicon;
use crate::collections::bits::Bits;
use crate::collections::{Interner, mapped};
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Symbol};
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
    strays: Bits,
    /// The tokens that the paper's automaton shifts here, so that no mask need be checked.
    pub exact: Bits,
    /// Whether the paper's automaton has no such state, under `#[tracking(states)]`.
    pub only_for_errors: bool,
}

impl ParserState {
    /// Those of a reduction's lookaheads on which this state makes it.
    pub fn reduces_on(&self, lookaheads: &Bits) -> Bits {
        match &self.next {
            Next::Read(candidates) => lookaheads.intersection(candidates).difference(&self.strays),
            Next::Reduce(_) => Bits::new(),
        }
    }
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
    let guide = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
    let strict = chosen.lexing_guide.as_ref().map(|_| &chosen.construction);
    let open = (!nfa.phrases.is_empty()).then(|| First::ignoring_seen(nfa, &guide.items));
    let first = open.as_ref().unwrap_or(&guide.first);
    let flow = Flow::new(&guide.items, &guide.cores, first);
    let (mut automaton, origins) = side_by_side(guide, strict, budget)?;
    let context = Context {
        grammar,
        nfa,
        guide,
        strict,
        origins,
        first,
        flow: &flow,
        converging: guide.converging_arms(),
    };

    let mut lookaheads = flow.lookaheads(&automaton);
    if let Some(lexicon) = lexicon
        && let Some(decisive) = context.decisive(lexicon, &automaton, &lookaheads)
    {
        automaton = flow.split(&automaton, Some(&decisive), budget)?;
        lookaheads = flow.lookaheads(&automaton);
    }
    Ok(mapped(0..automaton.states.len(), |index| {
        context.finish(&automaton.states[index], &lookaheads[index])
    }))
}

/// The states that the same symbols lead to in the two automata.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    /// In the one that guides the lexer, where every phrase is tracked as by default.
    guide: StateId,
    /// In the paper's, under `#[tracking(states)]`, unless that refuses the symbols.
    strict: Option<StateId>,
}

/// Splits the states of `guide` by those of `strict`, if there is one. Input that `strict` refuses
/// leads to unsplit states, in which an error can be read on to name it.
fn side_by_side(
    guide: &Construction,
    strict: Option<&Construction>,
    budget: &Budget,
) -> Result<(Automaton, Vec<Origin>), Exhausted> {
    let (entries, mut states) = (guide.automaton.entries, Vec::new());
    let mut origins = Interner::default();
    // Without `strict` nothing is split, and each state keeps its number.
    let known = if strict.is_some() {
        entries
    } else {
        guide.automaton.states.len()
    };
    for index in 0..known {
        let id = StateId::new(index);
        origins.intern(Origin {
            guide: id,
            strict: strict.map(|_| id),
        });
    }
    while let Some(&origin) = origins.get(states.len()) {
        let mut state = guide.automaton.states[origin.guide.index()].clone();
        state.origin = StateId::new(states.len());
        if let Some(strict) = strict {
            budget.admit(origins.len())?;
            state.targets = mapped(&guide.core(origin.guide).moves, |step| {
                let target = Origin {
                    guide: guide.goto(origin.guide, step.symbol)?,
                    strict: origin
                        .strict
                        .and_then(|state| strict.goto(state, step.symbol)),
                };
                Some(StateId::new(origins.intern(target)))
            });
        }
        states.push(state);
    }
    Ok((Automaton { states, entries }, origins.into_vec()))
}

/// Tokens on which a state makes one reduction, but which may be candidates for another reason.
struct Strays {
    /// The slots of the items that make the reduction.
    slots: Vec<usize>,
    tokens: Bits,
}

/// All that a state's candidates depend on. In the methods, `ahead` has the lookaheads of each of
/// the state's slots.
struct Context<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    guide: &'a Construction,
    strict: Option<&'a Construction>,
    origins: Vec<Origin>,
    /// What each item can start with, if all phrases are open.
    first: &'a First,
    flow: &'a Flow<'a>,
    /// The arms in which two ways meet, so that only the next token tells how they ended.
    converging: Bits,
}

impl Context<'_> {
    fn core(&self, state: &State) -> &Core {
        &self.guide.cores[state.core.index()]
    }

    /// The edge of each reduction that a state makes, and the tokens on which it does.
    fn reductions(&self, state: &State) -> &[(EdgeId, Bits)] {
        let origin = self.origins[state.origin.index()];
        &self.guide.decisions.rows[origin.guide.index()].reduces
    }

    fn needs_no_token(&self, state: &State) -> bool {
        let &[only] = &self.core(state).kernel[..] else {
            return false;
        };
        let item = self.guide.items.item(only);
        matches!(self.nfa.arcs(item.point), [(Label::Accept, _)])
            && !self.nfa.is_goal(item.arm)
            && !self.converging.contains(item.arm.index())
    }

    /// The candidates that a state has in every context.
    fn own(&self, state: &State) -> Bits {
        let mut tokens = Bits::new();
        for item in &self.core(state).kernel {
            tokens.union_with(&self.first.tokens[item.index()]);
        }
        tokens
    }

    /// The slots of the kernel items whose arms may end without another token.
    fn nullable_slots(&self, state: &State) -> Vec<usize> {
        let kernel = &self.core(state).kernel;
        Bits::those(kernel.len(), &|slot| {
            self.first.nullable[kernel[slot].index()]
        })
        .to_vec()
    }

    /// The candidates that come after the state's arms.
    fn inherited(&self, state: &State, ahead: &[Bits]) -> Bits {
        let mut tokens = Bits::new();
        for slot in self.nullable_slots(state) {
            tokens.union_with(&ahead[slot]);
        }
        tokens
    }

    /// The lookaheads by which states must be split, if there are any.
    fn decisive(
        &self,
        lexicon: &Lexicon,
        automaton: &Automaton,
        lookaheads: &Lookaheads,
    ) -> Option<Lookaheads> {
        let mut decisive = self.flow.blank(automaton);
        let mut any = false;
        for (index, state) in automaton.states.iter().enumerate() {
            if !self.needs_no_token(state) {
                any |= self.mark_decisive(lexicon, state, &lookaheads[index], &mut decisive[index]);
            }
        }
        if !any {
            return None;
        }
        self.flow.trace_back(automaton, &mut decisive);
        Some(decisive)
    }

    /// Marks the lookaheads of a state that can beat a candidate with another action, and the
    /// strays that can beat any. Tells whether there are any.
    fn mark_decisive(
        &self,
        lexicon: &Lexicon,
        state: &State,
        ahead: &[Bits],
        marks: &mut [Bits],
    ) -> bool {
        let (own, inherited) = (self.own(state), self.inherited(state, ahead));
        let all = own.union(&inherited);
        let newcomers = lexicon.newcomers(&own, &inherited);
        let disturbs_all = |token| newcomers.contains(token) || lexicon.beat_skip.contains(token);
        let competes = |token| disturbs_all(token) || lexicon.beats[token].intersects(&all);
        let (mut any, mut doubtful) = (false, Bits::new());
        for strays in self.possible_strays(state, &own, ahead) {
            let competing = strays.tokens.filtered(&competes);
            for slot in strays.slots {
                any |= self.flow.mark(state.core, slot, &competing, marks);
            }
            doubtful.union_with(&strays.tokens);
        }
        let rivals = inherited.difference(&own).filtered(&|token| {
            // Without gaps, a reserved literal is a candidate in every context.
            if !competes(token) || lexicon.reserved.contains(token) && self.grammar.gaps.is_empty()
            {
                return false;
            }
            let beaten = lexicon.beats[token].intersection(&all);
            disturbs_all(token) || !beaten.is_subset(&self.treated_alike(state, token, &doubtful))
        });
        for slot in self.nullable_slots(state) {
            any |= self.flow.mark(state.core, slot, &rivals, marks);
        }
        any
    }

    /// The tokens on which a state surely does the very reduction that it does on `token`.
    fn treated_alike(&self, state: &State, token: usize, doubtful: &Bits) -> Bits {
        for (edge, tokens) in self.reductions(state) {
            let converges = self
                .converging
                .contains(self.guide.items.arm_of(*edge).index());
            if tokens.contains(token) && !doubtful.contains(token) && !converges {
                return tokens.difference(doubtful);
            }
        }
        Bits::new()
    }

    /// The possible strays of each reduction of a state. Only phrases bring any.
    fn possible_strays(&self, state: &State, own: &Bits, ahead: &[Bits]) -> Vec<Strays> {
        if self.nfa.phrases.is_empty() {
            return Vec::new();
        }
        let (core, items) = (self.core(state), &self.guide.items);
        mapped(self.reductions(state), |(edge, tokens)| {
            let mut slots = Vec::new();
            for link in &core.accepts {
                if items.arm_of(link.edge) == items.arm_of(*edge) {
                    slots.push(link.slot);
                }
            }
            let mut others = own.clone();
            for source in self.nullable_slots(state) {
                if !slots
                    .iter()
                    .any(|&slot| self.flow.inherits(state.core, slot, source))
                {
                    others.union_with(&ahead[source]);
                }
            }
            for &slot in &slots {
                others = others.difference(self.flow.own(state.core, slot));
            }
            // Where precedence has chosen between a shift and this, the states are split already.
            let is_unshifted = |token| core.move_on(Symbol::Token(TokenId::new(token))).is_none();
            let tokens = others.intersection(tokens).filtered(&is_unshifted);
            Strays { slots, tokens }
        })
    }

    fn finish(&self, state: &State, ahead: &[Bits]) -> ParserState {
        let own = self.own(state);
        let mut strays = Bits::new();
        for Strays { slots, mut tokens } in self.possible_strays(state, &own, ahead) {
            for slot in slots {
                tokens = tokens.difference(&ahead[slot]);
            }
            strays.union_with(&tokens);
        }
        let origin = self.origins[state.origin.index()];
        ParserState {
            origin: origin.guide,
            targets: state.targets.iter().flatten().copied().collect(),
            next: match self.needs_no_token(state) {
                true => Next::Reduce(self.core(state).accepts[0].edge),
                false => Next::Read(own.union(&self.inherited(state, ahead))),
            },
            strays,
            exact: match (self.strict, origin.strict) {
                (Some(strict), Some(state)) => strict.decisions.rows[state.index()].shifts.clone(),
                _ => Bits::new(),
            },
            only_for_errors: self.strict.is_some() && origin.strict.is_none(),
        }
    }
}
