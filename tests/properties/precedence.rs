//! Precedence settles conflicts as yacc would in the expansion's canonical automaton.

use fastrand::Rng;
use perm_lr_core::grammar::Grammar;
use perm_lr_core::problem::Problem;
use perm_lr_runtime::error::ErrorKind;

use crate::grammars::generate;
use crate::grammars::inputs::{inputs, spaced};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure, ensure_eq, run};
use crate::interpret::readers;
use crate::reference::expansion::expand;
use crate::reference::textbook::{Action, Automaton, Method, Stop};
use crate::reference::tree::evaluate;
use crate::variants::Variants;

pub fn resolves_as_yacc(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let productions = expand(&grammar, 0).unwrap_or_default();
    let automaton = (!productions.is_empty())
        .then(|| Automaton::new(&grammar, &productions, Method::Lr1))
        .flatten();
    let Some(automaton) = automaton else {
        traits.insert("too large to expand");
        return Ok(());
    };
    let variants = Variants::new(&grammar);
    variants.check_verdicts()?;
    let problems = &variants.default_problems;
    let (conflict, doubtful) = (
        automaton.has(Action::Conflict),
        automaton.has(Action::Doubtful),
    );
    if !problems.is_empty() {
        traits.insert("conflict");
        // A cycle or an item that can be empty is refused whatever the declarations say.
        let endless = problems
            .iter()
            .any(|it| !matches!(it, Problem::Explained(_)));
        ensure!(conflict || doubtful || endless, "refused: {problems:?}");
        return Ok(());
    }
    ensure!(!automaton.reaches_conflict(), "a conflict was let through");
    if has_conflict_without_precedence(sketch) {
        traits.insert("settled");
        traits.extend(sketch.has_phrase().then_some("settled beside a phrase"));
    }
    answers_agree(
        &grammar,
        &variants,
        Some(&automaton).filter(|_| !doubtful),
        traits,
    )
}

fn has_conflict_without_precedence(sketch: &Sketch) -> bool {
    let grammar = lower(&Sketch {
        levels: Vec::new(),
        ..sketch.clone()
    });
    let productions = expand(&grammar, 0).unwrap();
    let automaton = Automaton::new(&grammar, &productions, Method::Lr1).unwrap();
    automaton.has(Action::Conflict)
}

fn answers_agree(
    grammar: &Grammar,
    variants: &Variants<'_>,
    reference: Option<&Automaton<'_>>,
    traits: &mut Traits,
) -> Checked {
    let (default, others) = readers(&variants.built).unwrap();
    let rng = &mut Rng::with_seed(0);
    for (entry, &rule) in grammar.entries.iter().enumerate() {
        for input in inputs(grammar, rule, 10, rng) {
            let (text, spans) = spaced(grammar, &input, rng);
            let answer = default.parse(entry, &text);
            for other in &others {
                ensure_eq!(
                    other.parse(entry, &text),
                    answer,
                    "{text:?}, {:?}",
                    other.options
                );
            }
            match (reference.map(|it| it.parse(entry, &input)), answer) {
                (None, _) => {}
                (Some(Ok(tree)), answer) => {
                    ensure_eq!(answer, Ok(evaluate(grammar, &tree, &spans)), "{text:?}");
                }
                (Some(Err(Stop::At(at))), Err(error)) => {
                    let place = spans.get(at).map_or(text.len(), |span| span.start);
                    if !matches!(error.kind(), ErrorKind::Duplicate { .. }) {
                        ensure_eq!(error.span().start, place, "{text:?}: {error:?}");
                    }
                }
                (Some(Err(Stop::Endless)), Err(_)) => drop(traits.insert("endless")),
                (Some(Err(stop)), Ok(_)) => return Err(format!("{text:?} parses, not {stop:?}")),
            }
        }
    }
    Ok(())
}

#[test]
fn grammars_with_precedence() {
    run(200, generate::with_precedence, resolves_as_yacc).require(&[
        ("conflict", 10.0),
        ("settled", 15.0),
        ("settled beside a phrase", 5.0),
    ]);
}
