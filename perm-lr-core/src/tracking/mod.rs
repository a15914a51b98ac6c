//! Chooses, for each phrase, between a mask and the paper's items.
//!
//! Every phrase starts relaxed. If that grammar has no conflict it is unambiguous, and each
//! derivation of the strict grammar is one of its derivations: so parsing with it and checking
//! masks accepts the same inputs with the same trees. While there is trouble, the phrase behind
//! it goes back to the paper's items.

mod blame;
mod certainty;
mod narrowing;

use std::collections::BTreeSet;
use std::rc::Rc;

use self::blame::Blame;
use crate::grammar::ids::{ElementId, NodeId, PhraseId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape::has_empty_way;
use crate::grammar::{ExprKind, Grammar, Phrase, Symbol};
use crate::limits::{FREE_ELEMENTS, TRIAL_STEPS};
use crate::lr::actions::Conflict;
use crate::lr::stepping::Stepping;
use crate::lr::{Construction, OverBudget};
use crate::options::{Options, Tracking};

/// Why a phrase keeps its seen elements in the states.
#[derive(Clone, Debug)]
pub enum Reason {
    /// `#[tracking(states)]`.
    Forced,
    /// The element with this body has a way without symbols, which a relaxed phrase would repeat.
    EmptyElement(NodeId),
    /// This element is one symbol that also comes right after the phrase, as in `<< A || B >> A`.
    /// Only the count tells which is meant, and the lexer must know.
    Follows(ElementId),
    /// With the phrase relaxed, this automaton has this conflict.
    Conflict(Rc<Construction>, Conflict),
    /// As `Conflict`, but precedence would settle it, perhaps for a side that the mask rules out.
    Precedence(Rc<Construction>, Conflict),
}

/// An automaton without conflicts.
#[derive(Clone, Debug)]
pub struct Chosen {
    /// The automaton.
    pub construction: Construction,
    /// For each phrase, why it has no mask; `None` if it has one.
    pub reasons: Vec<Option<Reason>>,
    /// Under `#[tracking(states)]`, the default's automaton. Lexing follows that one, so that the
    /// attribute cannot change the language.
    pub lexing_guide: Option<Construction>,
}

/// Why there is no automaton.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The conflicts of this automaton are conflicts of the expansion.
    Conflicts(Rc<Construction>),
    /// Too many states; with the reason why the phrase behind that has no mask, if it has none.
    OverBudget(OverBudget, Option<Reason>),
    /// `#[tracking(mask)]`, but these phrases cannot have one.
    NoMask(Vec<(PhraseId, Reason)>),
}

/// Builds the automaton that the options ask for.
pub fn choose(grammar: &Grammar, nfa: &Nfa, options: &Options) -> Result<Chosen, Failure> {
    let default = Chooser::new(grammar, nfa, options).run();
    match (options.tracking, default) {
        (_, Err(conflicts @ Failure::Conflicts(_))) => Err(conflicts),
        (Some(Tracking::States), default) if !nfa.phrases.is_empty() => {
            let construction = Construction::strict(grammar, nfa, options)
                .map_err(|over| Failure::OverBudget(over, Some(Reason::Forced)))?;
            if !construction.decisions.conflicts.is_empty() {
                return Err(Failure::Conflicts(Rc::new(construction)));
            }
            let reasons = vec![Some(Reason::Forced); nfa.phrases.len()];
            let lexing_guide = default.ok().map(|chosen| chosen.construction);
            Ok(Chosen {
                construction,
                reasons,
                lexing_guide,
            })
        }
        (Some(Tracking::Mask), Ok(chosen)) if chosen.reasons.iter().any(Option::is_some) => {
            let reasons = chosen.reasons.into_iter().enumerate();
            let refused =
                reasons.filter_map(|(phrase, reason)| Some((PhraseId::new(phrase), reason?)));
            Err(Failure::NoMask(refused.collect()))
        }
        (_, default) => default,
    }
}

struct Chooser<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    options: &'a Options,
    reasons: Vec<Option<Reason>>,
    /// The work of all constructions so far, failed ones too.
    work: usize,
}

impl<'a> Chooser<'a> {
    fn new(grammar: &'a Grammar, nfa: &'a Nfa, options: &'a Options) -> Chooser<'a> {
        let phrases = written_phrases(grammar).into_iter().enumerate();
        let reasons = phrases
            .map(|(id, phrase)| refusal(nfa, PhraseId::new(id), phrase))
            .collect();
        Chooser {
            grammar,
            nfa,
            options,
            reasons,
            work: 0,
        }
    }

    fn run(mut self) -> Result<Chosen, Failure> {
        loop {
            let construction = self.construct(self.stepping()).map_err(|over| {
                let reason = over
                    .phrase
                    .and_then(|phrase| self.reasons[phrase.index()].clone());
                Failure::OverBudget(over, reason)
            })?;
            let relaxed = self.reasons.iter().any(Option::is_none);
            let settled = construction.decisions.conflicts.is_empty();
            let troubles = match settled && relaxed {
                true => certainty::doubtful_settlements(self.nfa, &construction),
                false => construction.decisions.conflicts.clone(),
            };
            if troubles.is_empty() {
                return Ok(Chosen {
                    construction,
                    reasons: self.reasons,
                    lexing_guide: None,
                });
            }
            let construction = Rc::new(construction);
            if !relaxed {
                return Err(Failure::Conflicts(construction));
            }
            if !settled && let Some(narrowed) = self.true_conflicts(&construction) {
                return Err(Failure::Conflicts(Rc::new(narrowed)));
            }
            for (phrase, conflict) in Blame::new(&mut self, &construction, &troubles).culprits() {
                let reason = if settled {
                    Reason::Precedence
                } else {
                    Reason::Conflict
                };
                self.reasons[phrase.index()].get_or_insert(reason(construction.clone(), conflict));
            }
        }
    }

    fn stepping(&self) -> Vec<Stepping> {
        let step = |reason: &Option<Reason>| match reason {
            Some(_) => Stepping::Strict,
            None => Stepping::Relaxed,
        };
        self.reasons.iter().map(step).collect()
    }

    fn construct(&mut self, stepping: Vec<Stepping>) -> Result<Construction, OverBudget> {
        let built = Construction::new(self.grammar, self.nfa, stepping, self.options);
        self.work += built
            .as_ref()
            .map_or(TRIAL_STEPS / 2, |construction| construction.work);
        built
    }

    fn is_patient(&self) -> bool {
        self.work < TRIAL_STEPS
    }

    /// An automaton for a part of the expansion in which conflicts remain, if that finds one.
    fn true_conflicts(&mut self, relaxed: &Construction) -> Option<Construction> {
        let conflicts = &relaxed.decisions.conflicts;
        let involvement = narrowing::Involvement::new(self.grammar, self.nfa, relaxed, conflicts);
        for most_free in [FREE_ELEMENTS, 2] {
            let phrases = (0..self.nfa.phrases.len()).map(PhraseId::new);
            let stepping = phrases
                .map(|phrase| involvement.narrow(phrase, most_free))
                .collect();
            if let Ok(narrowed) = self.construct(stepping) {
                return (!narrowed.decisions.conflicts.is_empty()).then_some(narrowed);
            }
        }
        None
    }
}

/// The grammar's phrases, by their ids.
pub fn written_phrases(grammar: &Grammar) -> Vec<&Phrase> {
    fn collect<'a>(expr: &'a crate::grammar::Expr, phrases: &mut Vec<&'a Phrase>) {
        let mut children = expr.children();
        if let ExprKind::Phrase(phrase) = &expr.kind {
            phrases.push(phrase);
            // The graph has the separator before the elements.
            children.rotate_right(usize::from(phrase.separator.is_some()));
        }
        children
            .into_iter()
            .for_each(|child| collect(child, phrases));
    }
    let mut phrases = Vec::new();
    grammar
        .arms
        .iter()
        .for_each(|arm| collect(&arm.body, &mut phrases));
    phrases
}

/// What rules a mask out before any automaton is built.
fn refusal(nfa: &Nfa, id: PhraseId, phrase: &Phrase) -> Option<Reason> {
    if let Some(element) = phrase
        .elements
        .iter()
        .find(|element| has_empty_way(&element.body))
    {
        return Some(Reason::EmptyElement(element.body.node));
    }
    let graph = &nfa.phrases[id.index()];
    if phrase.separator.is_some() {
        return None;
    }
    let after = nfa
        .arcs(graph.hub)
        .iter()
        .filter(|(label, _)| *label == Label::Exit(id));
    let followers = next_symbols(nfa, after.map(|&(_, point)| point).collect());
    let follows = graph.elements.iter().find(|element| {
        let element = &nfa.elements[element.index()];
        let only = nfa.arcs(PointId::new(element.points.start));
        !element.occurs.repeats()
            && element.points.len() == 2
            && matches!(only, [(Label::Read(symbol, _), _)] if followers.contains(symbol))
    });
    follows.map(|&element| Reason::Follows(element))
}

/// The symbols that can be read next from these points, without going round an outer phrase.
fn next_symbols(nfa: &Nfa, mut pending: Vec<PointId>) -> BTreeSet<Symbol> {
    let mut symbols = BTreeSet::new();
    let mut visited = crate::collections::bits::Bits::new();
    while let Some(point) = pending.pop() {
        for &(label, to) in nfa.arcs(point) {
            match label {
                Label::Read(symbol, _) => _ = symbols.insert(symbol),
                Label::Accept | Label::Abandon(_) | Label::Leave(_) => {}
                _ => pending.extend(visited.insert(to.index()).then_some(to)),
            }
        }
    }
    symbols
}
