//! Names what a grammar exercises, so that tests can assert that the generator covers its ground.

use std::collections::BTreeSet;

use perm_lr_core::grammar::ids::ArmId;
use perm_lr_core::grammar::{ExprKind, Grammar, Occurs};
use perm_lr_core::options::{Algorithm, Tracking};
use perm_lr_core::tables::routine::Routine;

use crate::grammars::sketch::{Part, Sketch};
use crate::harness::Traits;
use crate::reference::textbook::Automaton;
use crate::variants::Variants;

fn note(traits: &mut Traits, name: &'static str, holds: bool) {
    traits.extend(holds.then_some(name));
}

pub fn of_forms(sketch: &Sketch, traits: &mut Traits) {
    note(traits, "several entries", sketch.entries().len() > 1);
    let mut phrases = Vec::new();
    for arm in &sketch.arms {
        note(traits, "empty rule", arm.parts.is_empty());
        for part in arm.parts.iter().flat_map(Part::all) {
            let Part::Phrase {
                elements,
                non_empty,
                separator,
            } = part
            else {
                continue;
            };
            let bodies: BTreeSet<String> = elements.iter().map(|it| it.0.to_string()).collect();
            phrases.push((&arm.rule, bodies));
            let recursive = part.names().contains(&arm.rule.as_str());
            note(traits, "recursion through a phrase", recursive);
            let nested = part.all()[1..]
                .iter()
                .any(|it| matches!(it, Part::Phrase { .. }));
            note(traits, "nested phrase", nested);
            note(traits, "non-empty phrase", *non_empty);
            note(traits, "separator", separator.is_some());
            note(
                traits,
                "trailing separator",
                separator.iter().any(|it| it.trailing),
            );
            let mut firsts = BTreeSet::new();
            for (body, occurs) in elements {
                note(traits, "longer element", body.names().len() > 1);
                note(traits, "optional element", *occurs == Occurs::AtMostOnce);
                note(traits, "repeated element", occurs.repeats());
                note(
                    traits,
                    "counted element",
                    matches!(occurs, Occurs::Counted(_)),
                );
                note(
                    traits,
                    "shared prefix",
                    !firsts.insert(body.names().first().copied()),
                );
            }
        }
    }
    for (rule, ours) in &phrases {
        let tagged = phrases.iter().any(|(other, theirs)| {
            let common = ours.intersection(theirs).count();
            other == rule && common > 0 && [ours.len(), theirs.len()] == [common + 1; 2]
        });
        note(traits, "tagged union", tagged);
    }
}

fn has_phrase(grammar: &Grammar, arm: ArmId) -> bool {
    let mut found = false;
    let body = &grammar.arms[arm.index()].body;
    body.walk(&mut |expr| found |= matches!(expr.kind, ExprKind::Phrase(_)));
    found
}

pub fn of_automaton(grammar: &Grammar, automaton: &Automaton<'_>, traits: &mut Traits) {
    let productions = automaton.productions;
    for state in &automaton.states {
        let arms = state
            .kernel
            .iter()
            .filter_map(|item| productions[item.0].arm);
        let arms: BTreeSet<ArmId> = arms.collect();
        let interferes = arms.len() > 1 && arms.iter().any(|&arm| has_phrase(grammar, arm));
        note(traits, "interference", interferes);
        // Two ways through one arm end here, and only the lookahead tells which was read.
        let ended = state.reductions.iter().map(|it| productions[it.0].arm);
        let converges = ended.collect::<BTreeSet<_>>().len() < state.reductions.len();
        note(traits, "convergence", converges);
    }
}

pub fn of_parsers(variants: &Variants<'_>, traits: &mut Traits) {
    let default = &variants.built[0];
    let size = |algorithm, tracking| variants.get(algorithm, tracking).map(|it| it.parser.states);
    let with_states = size(Algorithm::Minimal, Some(Tracking::States));
    note(traits, "mask", Some(default.parser.states) < with_states);
    let refused = size(Algorithm::Minimal, Some(Tracking::Mask)).is_none();
    note(traits, "fallback to states", refused);
    for routine in &default.parser.routines {
        if let Routine::Open(arm) = routine {
            note(traits, "framed options", !has_phrase(default.grammar, *arm));
        }
    }
}
