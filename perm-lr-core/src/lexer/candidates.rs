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
    let built = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
    let open = (!nfa.phrases.is_empty()).then(|| First::ignoring_seen(nfa, &built.items));
    let first = open.as_ref().unwrap_or(&built.first);
    let flow = Flow::new(&built.items, &built.cores, first);
    let strict = chosen.lexing_guide.as_ref().map(|_| &chosen.construction);
    let (mut automaton, origins) = side_by_side(built, strict, budget)?;
    let view = View {
        nfa,
        built,
        strict,
        origins,
        first,
        flow: &flow,
        converging: built.converging_arms(),
    };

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

/// A state of the default's automaton, and that of the paper's after the same symbols.
type Origin = (StateId, Option<StateId>);

/// Under `#[tracking(states)]`, splits the default's states by the paper's. Input that the paper's
/// automaton refuses leads to unsplit states, in which an error can be read on to name it.
fn side_by_side(
    built: &Construction,
    strict: Option<&Construction>,
    budget: &Budget,
) -> Result<(Automaton, Vec<Origin>), Exhausted> {
    let (entries, mut states) = (built.automaton.entries, Vec::new());
    let Some(strict) = strict else {
        for (origin, state) in built.automaton.ids().zip(&built.automaton.states) {
            states.push(State {
                origin,
                ..state.clone()
            });
        }
        let origins = built.automaton.ids().map(|id| (id, None)).collect();
        return Ok((Automaton { states, entries }, origins));
    };
    let mut origins: Vec<Origin> = built
        .automaton
        .ids()
        .take(entries)
        .map(|id| (id, Some(id)))
        .collect();
    let mut known: HashMap<Origin, StateId> = HashMap::new();
    while let Some(&(ours, theirs)) = origins.get(states.len()) {
        budget.admit(origins.len())?;
        let targets = built.core(ours).moves.iter().map(|step| {
            let theirs = theirs.and_then(|state| strict.goto(state, step.symbol));
            let origin = (built.goto(ours, step.symbol)?, theirs);
            Some(*known.entry(origin).or_insert_with(|| {
                origins.push(origin);
                StateId::new(origins.len() - 1)
            }))
        });
        states.push(State {
            targets: targets.collect(),
            core: built.automaton.states[ours.index()].core,
            origin: StateId::new(states.len()),
        });
    }
    Ok((Automaton { states, entries }, origins))
}

struct View<'a> {
    nfa: &'a Nfa,
    built: &'a Construction,
    strict: Option<&'a Construction>,
    origins: Vec<Origin>,
    first: &'a First,
    flow: &'a Flow<'a>,
    converging: Bits,
}

impl View<'_> {
    fn core(&self, state: &State) -> &Core {
        &self.built.cores[state.core.index()]
    }

    fn reduces(&self, state: &State) -> &[(EdgeId, Bits)] {
        &self.built.decisions.rows[self.origins[state.origin.index()].0.index()].reduces
    }

    fn needs_no_token(&self, state: &State) -> bool {
        let &[only] = &self.core(state).kernel[..] else {
            return false;
        };
        let item = self.built.items.item(only);
        matches!(self.nfa.arcs(item.point), [(Label::Accept, _)])
            && !self.nfa.is_goal(item.arm)
            && !self.converging.contains(item.arm.index())
    }

    /// The candidates that a state has in every context, and all that it has.
    fn candidates(&self, state: &State, ahead: &[Bits]) -> (Bits, Bits) {
        let (mut own, mut all) = (Bits::new(), self.inherited(state, ahead));
        for item in &self.core(state).kernel {
            own.union_with(&self.first.tokens[item.index()]);
        }
        all.union_with(&own);
        (own, all)
    }

    /// The candidates that come after the state's arms.
    fn inherited(&self, state: &State, ahead: &[Bits]) -> Bits {
        let mut tokens = Bits::new();
        for (item, ahead) in self.core(state).kernel.iter().zip(ahead) {
            if self.first.nullable[item.index()] {
                tokens.union_with(ahead);
            }
        }
        tokens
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
            let newcomers = lexicon.newcomers(&own, &self.inherited(state, &lookaheads[index]));
            let mut doubtful = Bits::new();
            for (slots, tokens) in self.possible_strays(state, &own, &lookaheads[index]) {
                let competes = |&token: &usize| {
                    let id = TokenId::new(token);
                    newcomers.contains(token)
                        || lexicon.beats_skip(id)
                        || lexicon.beats(id).intersects(&all)
                };
                let competing = tokens.iter().filter(competes).collect();
                for slot in slots {
                    any |= flow.mark(state.core, slot, &competing, &mut matter[index]);
                }
                doubtful.union_with(&tokens);
            }
            let is_rival = |&token: &usize| {
                let (id, beaten) = (TokenId::new(token), lexicon.beats(TokenId::new(token)));
                // Without gaps, a reserved literal is a candidate in every context.
                !(grammar.tokens[token].reserved && grammar.gaps.is_empty())
                    && (newcomers.contains(token)
                        || lexicon.beats_skip(id)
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

    /// For each reduction, the slots that do it, and those of its tokens that may be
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
        let core = self.core(state);
        let reduces = self.reduces(state);
        let of_reduction = |(edge, tokens): &(EdgeId, Bits)| {
            let arm = self.built.items.arm_of(*edge);
            let links = core.accepts.iter();
            let links = links.filter(|link| self.built.items.arm_of(link.edge) == arm);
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
            let unshifted = |&t: &usize| core.move_on(Symbol::Token(TokenId::new(t))).is_none();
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
        let reduces = self.reduces(state);
        let same = reduces.iter().find(|(edge, tokens)| {
            tokens.contains(token)
                && !self
                    .converging
                    .contains(self.built.items.arm_of(*edge).index())
        });
        same.map(|(_, tokens)| tokens.difference(doubtful))
            .unwrap_or_default()
    }

    fn finish(&self, state: &State, ahead: &[Bits]) -> ParserState {
        let (own, candidates) = self.candidates(state, ahead);
        let mut strays = Bits::new();
        for (slots, tokens) in self.possible_strays(state, &own, ahead) {
            let unclaimed = |tokens: Bits, &slot: &usize| tokens.difference(&ahead[slot]);
            strays.union_with(&slots.iter().fold(tokens, unclaimed));
        }
        let (origin, strict) = self.origins[state.origin.index()];
        let row = self
            .strict
            .zip(strict)
            .map(|(it, state)| &it.decisions.rows[state.index()]);
        ParserState {
            origin,
            targets: state.targets.iter().flatten().copied().collect(),
            next: match self.needs_no_token(state) {
                true => Next::Reduce(self.core(state).accepts[0].edge),
                false => Next::Read(candidates),
            },
            strays,
            exact: row.map(|row| row.shifts.clone()).unwrap_or_default(),
            only_for_errors: self.strict.is_some() && strict.is_none(),
        }
    }
}
