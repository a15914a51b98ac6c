//! Chooses, for each phrase, between a mask and the paper's items.
//!
//! Every phrase starts relaxed. If that grammar has no conflict it is unambiguous, and each
//! derivation of the strict grammar is one of its derivations: so parsing with it and checking
//! masks accepts the same inputs with the same trees. While there is a conflict, the phrase behind
//! it goes back to the paper's items.

mod blame;
mod joining;
mod narrowing;
mod settlements;
mod trials;

use std::rc::Rc;

use self::blame::Blame;
use self::joining::with_joins;
use self::trials::Trials;
use crate::collections::bits::Bits;
use crate::collections::mapped;

use crate::grammar::ids::{ElementId, NodeId, PhraseId, PointId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};

use crate::grammar::{Grammar, Phrase, Symbol};
use crate::lr::actions::Conflict;
use crate::lr::closure::Extent;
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

impl Chosen {
    /// The automaton that the parser's states are made from.
    pub fn parsing(&self) -> &Construction {
        self.lexing_guide.as_ref().unwrap_or(&self.construction)
    }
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
    let apart = as_asked(grammar, nfa, options)?;
    let cores = &apart.parsing().cores;
    let joined = with_joins(grammar, cores, |joined| as_asked(joined, nfa, options).ok());
    Ok(joined.unwrap_or(apart))
}

fn as_asked(grammar: &Grammar, nfa: &Nfa, options: &Options) -> Result<Chosen, Failure> {
    let default = by_default(grammar, nfa, options);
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
        (Some(Tracking::Mask), Ok(chosen)) => {
            let mut refused = Vec::new();
            for (phrase, reason) in chosen.reasons.iter().enumerate() {
                if let Some(reason) = reason {
                    refused.push((PhraseId::new(phrase), reason.clone()));
                }
            }
            if refused.is_empty() {
                Ok(chosen)
            } else {
                Err(Failure::NoMask(refused))
            }
        }
        (_, default) => default,
    }
}

/// The automaton that a grammar gets without `#[tracking]`.
fn by_default(grammar: &Grammar, nfa: &Nfa, options: &Options) -> Result<Chosen, Failure> {
    let phrases = written_phrases(grammar);
    let refusals = mapped(0..phrases.len(), |id| {
        refusal(nfa, PhraseId::new(id), phrases[id])
    });
    let trials = |extent| Trials::new(grammar, nfa, options, extent);
    let too_large = match prefer_masks(trials(Extent::Whole), refusals.clone()) {
        Err(too_large @ Failure::OverBudget(..)) => too_large,
        outcome => return outcome,
    };
    // Dead arms cost a parser time, so only a grammar that needs them has any.
    if refusals.iter().filter(|reason| reason.is_none()).count() > 1 {
        match prefer_masks(trials(Extent::WithDeadArms), refusals.clone()) {
            Err(Failure::OverBudget(..)) => {}
            outcome => return outcome,
        }
    }
    // An ambiguity can be what makes the automaton large, and no budget would mend that.
    let cannot_relax = |reason: &Option<Reason>| matches!(reason, Some(Reason::EmptyElement(_)));
    // A weaker algorithm would merge states that differ only in what a part leaves out.
    let strongest = Options::default();
    let part = Trials::new(grammar, nfa, &strongest, Extent::Partial)
        .find_true_conflicts(strict_where(&refusals, &cannot_relax));
    Err(part.map_or(too_large, |part| Failure::Conflicts(Rc::new(part))))
}

/// Gives each phrase a mask, unless there is a reason against it or one turns up.
fn prefer_masks(
    mut trials: Trials<'_>,
    mut reasons: Vec<Option<Reason>>,
) -> Result<Chosen, Failure> {
    loop {
        let stepping = strict_where(&reasons, &Option::is_some);
        let construction = trials.construct(stepping.clone()).map_err(|over| {
            let reason = over
                .phrase
                .and_then(|phrase| reasons[phrase.index()].clone());
            Failure::OverBudget(over, reason)
        })?;
        let relaxed = stepping.contains(&Stepping::Relaxed);
        let settled = construction.decisions.conflicts.is_empty();
        let conflicts = match settled && relaxed {
            true => settlements::doubtful_settlements(trials.nfa, &construction),
            false => construction.decisions.conflicts.clone(),
        };
        if conflicts.is_empty() {
            return Ok(Chosen {
                construction,
                reasons,
                lexing_guide: None,
            });
        }
        let construction = Rc::new(construction);
        if !relaxed {
            return Err(Failure::Conflicts(construction));
        }
        if !settled && let Some(narrowed) = trials.true_conflicts(&construction) {
            return Err(Failure::Conflicts(Rc::new(narrowed)));
        }
        let reason = if settled {
            Reason::Precedence
        } else {
            Reason::Conflict
        };
        for (phrase, conflict) in Blame::new(&mut trials, &construction, &conflicts).culprits() {
            reasons[phrase.index()].get_or_insert(reason(construction.clone(), conflict));
        }
    }
}

fn strict_where(
    reasons: &[Option<Reason>],
    is_strict: &dyn Fn(&Option<Reason>) -> bool,
) -> Vec<Stepping> {
    mapped(reasons, |reason| match is_strict(reason) {
        true => Stepping::Strict,
        false => Stepping::Relaxed,
    })
}

/// What rules a mask out before any automaton is built.
fn refusal(nfa: &Nfa, id: PhraseId, phrase: &Phrase) -> Option<Reason> {
    if let Some(element) = phrase.element_with_empty_way() {
        return Some(Reason::EmptyElement(element.body.node));
    }
    if phrase.separator.is_some() {
        return None;
    }
    let graph = &nfa.phrases[id.index()];
    let mut followers = Vec::new();
    for &(label, after) in nfa.arcs(graph.hub) {
        if label == Label::Exit(id) {
            followers = next_symbols(nfa, after);
        }
    }
    for &id in &graph.elements {
        // An element of one symbol has a point before it and a point after it.
        let element = &nfa.elements[id.index()];
        if element.occurs.is_bounded()
            && element.points.len() == 2
            && let [(Label::Read(symbol, _), _)] = nfa.arcs(PointId::new(element.points.start))
            && followers.contains(symbol)
        {
            return Some(Reason::Follows(id));
        }
    }
    None
}

/// The symbols that can be read next from a point, without going round an outer phrase.
fn next_symbols(nfa: &Nfa, from: PointId) -> Vec<Symbol> {
    let mut pending = vec![from];
    let mut symbols = Vec::new();
    let mut visited = Bits::new();
    while let Some(point) = pending.pop() {
        for &(label, to) in nfa.arcs(point) {
            match label {
                Label::Read(symbol, _) => symbols.push(symbol),
                Label::Accept | Label::Abandon(_) | Label::Leave(_) => {}
                _ if visited.insert(to.index()) => pending.push(to),
                _ => {}
            }
        }
    }
    symbols
}
