//! Grammars of every form: which compile, and what their parsers answer.

use fastrand::Rng;
use perm_lr_core::grammar::Grammar;
use perm_lr_core::grammar::check::check;
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::lr::Construction;
use perm_lr_core::options::{Algorithm, Tracking};

use crate::errors::check_error;
use crate::grammars::counts::with_counts;
use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::{inputs, spaced};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure, ensure_eq, run};
use crate::interpret::{Reader, readers};
use crate::reference::brute::{Reach, survey};
use crate::reference::expansion::{expand, is_finite};
use crate::reference::textbook::{Action, Automaton, Method};
use crate::reference::tree::evaluate;
use crate::traits;
use crate::variants::{Built, Variants, build, options};

/// How many repeats a conflict may need before it shows in a part of an infinite expansion.
const MAX_REPEATS: usize = 4;

/// The grammar compiles exactly when its expansion is LR(1). Then every algorithm and tracking
/// gives the one tree that brute force finds, or the error that it finds.
pub fn parses_as_its_expansion(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let mut variants = Variants::new(&grammar);
    let compiles = variants.default_problems.is_empty();
    let verdict = is_lr1(&grammar, compiles, traits).or_else(|| {
        traits.insert("too large to expand");
        is_lr1_by_the_paper(&grammar)
    });
    let Some(deterministic) = verdict else {
        traits.insert("no verdict");
        return answers_agree(&grammar, &variants.built, traits);
    };
    let problems = &variants.default_problems;
    ensure_eq!(compiles, deterministic, "whether it compiles: {problems:?}");
    variants.check_verdicts()?;
    if !compiles {
        traits.insert("conflict");
        return Ok(());
    }
    traits.insert("no conflict");
    traits::of_forms(sketch, traits);
    traits::of_parsers(&variants, traits);
    // The weaker algorithms take turns, since building is most of the time.
    let algorithm = [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr][sketch.names().len() % 3];
    let [states, chosen] = [Some(Tracking::States), None].map(|it| variants.add(algorithm, it));
    ensure_eq!(chosen, states, "whether it compiles under {algorithm:?}");
    answers_agree(&grammar, &variants.built, traits)
}

/// The same for a grammar that only masks can cope with.
pub fn default_parses_as_brute_force(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let built = build(&grammar, options(Algorithm::Minimal, None));
    answers_agree(&grammar, &[built.map_err(|it| format!("{it:?}"))?], traits)
}

/// `None` if the expansion is too large to tell. An infinite one is tried in growing parts: a
/// conflict in a part is one in the whole. The search goes further where the core has found one.
fn is_lr1(grammar: &Grammar, compiles: bool, traits: &mut Traits) -> Option<bool> {
    let parts = match (is_finite(grammar), compiles) {
        (true, _) => 0..=0,
        (false, true) => 1..=1,
        (false, false) => 0..=MAX_REPEATS,
    };
    for repeats in parts {
        let productions = expand(grammar, repeats)?;
        let automaton = Automaton::new(grammar, &productions, Method::Lr1)?;
        if automaton.has(Action::Conflict) {
            return Some(false);
        }
        if compiles {
            traits::of_automaton(grammar, &automaton, traits);
        }
    }
    Some(true)
}

/// The verdict of the paper's construction alone, which `automata` holds to the textbook's.
/// It leaves out all that chooses a tracking.
fn is_lr1_by_the_paper(grammar: &Grammar) -> Option<bool> {
    if !check(grammar).is_empty() {
        return Some(false);
    }
    let built = Construction::strict(grammar, &Nfa::new(grammar), &options(Algorithm::Lr1, None));
    Some(built.ok()?.decisions.conflicts.is_empty())
}

fn answers_agree(grammar: &Grammar, parsers: &[Built<'_>], traits: &mut Traits) -> Checked {
    let Some((first, others)) = readers(parsers) else {
        return Ok(());
    };
    let rng = &mut Rng::with_seed(0);
    for (entry, &rule) in grammar.entries.iter().enumerate() {
        for input in inputs(grammar, rule, 8, rng) {
            let (text, spans) = spaced(grammar, &input, rng);
            let case = |it: &Reader<'_>| format!("{text:?}, entry {entry}, {:?}", it.options);
            let survey = survey(grammar, rule, &input, Reach::OneToken);
            ensure!(survey.trees.len() < 2, "two parses of {}", case(&first));

            let answer = first.parse(entry, &text);
            match (&answer, survey.trees.first()) {
                (Ok(outcome), Some(tree)) => {
                    ensure_eq!(
                        *outcome,
                        evaluate(grammar, tree, &spans),
                        "{}",
                        case(&first)
                    );
                }
                (Err(error), None) => {
                    let checked = check_error(grammar, rule, &input, &spans, text.len(), error);
                    let kind =
                        checked.map_err(|why| format!("{}: {error:?}\n{why}", case(&first)))?;
                    traits.insert(kind);
                }
                (_, tree) => return Err(format!("{}: {answer:?}, not {tree:?}", case(&first))),
            }
            for other in &others {
                match (other.parse(entry, &text), &answer) {
                    // A weaker algorithm may leave a phrase without a mask that else has one.
                    (Err(error), Err(_)) if other.falls_back && other.is_weak() => {
                        let checked =
                            check_error(grammar, rule, &input, &spans, text.len(), &error);
                        checked.map_err(|why| format!("{}: {error:?}\n{why}", case(other)))?;
                    }
                    (theirs, _) => {
                        ensure_eq!(theirs, answer, "{}", case(other));
                    }
                }
            }
        }
    }
    Ok(())
}

const EVERY_FORM: [(&str, f64); 19] = [
    ("conflict", 20.0),
    ("no conflict", 25.0),
    ("empty rule", 3.0),
    ("several entries", 2.0),
    ("recursion through a phrase", 0.5),
    ("longer element", 5.0),
    ("optional element", 5.0),
    ("nested phrase", 1.0),
    ("shared prefix", 1.0),
    ("non-empty phrase", 3.0),
    ("separator", 3.0),
    ("trailing separator", 1.0),
    ("interference", 2.0),
    ("tagged union", 1.0),
    ("convergence", 0.5),
    ("mask", 10.0),
    ("fallback to states", 1.0),
    ("Duplicate", 5.0),
    ("Missing, with its elements", 5.0),
];

#[test]
fn grammars_with_a_finite_expansion() {
    let generate = |rng: &mut Rng| generate::grammar(rng, Forms::Finite);
    run(400, generate, parses_as_its_expansion).require(&EVERY_FORM);
}

#[test]
fn grammars_with_repeated_elements() {
    let generate = |rng: &mut Rng| loop {
        let sketch = generate::grammar(rng, Forms::All);
        if !is_finite(&lower(&sketch)) {
            break sketch;
        }
    };
    run(150, generate, parses_as_its_expansion).require(&[
        ("conflict", 20.0),
        ("no conflict", 10.0),
        ("mask", 10.0),
        ("fallback to states", 0.5),
    ]);
}

#[test]
fn grammars_with_counts() {
    run(100, with_counts, parses_as_its_expansion).require(&[
        ("conflict", 20.0),
        ("counted element", 10.0),
        ("mask", 10.0),
        ("fallback to states", 1.0),
        ("Duplicate", 5.0),
        ("Missing, with its elements", 5.0),
    ]);
}

#[test]
fn grammars_with_runs_of_options() {
    let generate = |rng: &mut Rng| loop {
        let sketch = generate::grammar(rng, Forms::Finite);
        if !sketch.has_phrase() && sketch.ways() > 16.0 {
            break sketch;
        }
    };
    run(40, generate, parses_as_its_expansion).require(&[("framed options", 10.0)]);
}

#[test]
fn the_papers_grammars() {
    let generate = |rng: &mut Rng| generate::grammar(rng, Forms::Paper);
    run(80, generate, parses_as_its_expansion).require(&[
        ("no conflict", 25.0),
        ("interference", 3.0),
        ("fallback to states", 1.0),
    ]);
}

#[test]
fn grammars_with_wide_phrases() {
    run(15, generate::with_wide_phrases, parses_as_its_expansion)
        .require(&[("conflict", 20.0), ("mask", 10.0)]);
}
