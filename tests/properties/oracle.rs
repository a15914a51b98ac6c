//! The references against each other. They share no algorithm, so a slip in one shows here and
//! not as a false charge against the product.

use fastrand::Rng;

use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::inputs;
use crate::grammars::lower::lower;
use crate::grammars::notation::parse;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure_eq, run};
use crate::reference::brute::{Reach, Slip, survey};
use crate::reference::expansion::expand;
use crate::reference::members;
use crate::reference::textbook::{Action, Automaton, Method, Stop};

fn references_agree(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let Some(productions) = expand(&grammar, 0) else {
        return Ok(());
    };
    let automaton = Automaton::new(&grammar, &productions, Method::Lr1);
    let Some(automaton) = automaton.filter(|it| !it.has(Action::Conflict)) else {
        return Ok(());
    };
    traits.insert("no conflict");
    let rule = grammar.entries[0];
    for input in inputs(&grammar, rule, 3, &mut Rng::with_seed(0)) {
        let survey = survey(&grammar, rule, &input, Reach::OneToken);
        match automaton.parse(0, &input) {
            Ok(tree) => {
                ensure_eq!(survey.trees, [tree], "trees of {input:?}");
            }
            Err(stop) => {
                ensure_eq!(survey.trees, [], "trees of {input:?}");
                ensure_eq!(Stop::At(survey.viable()), stop, "error in {input:?}");
            }
        }
        let prefix = &input[..survey.viable()];
        let continuing = members((1 << grammar.tokens.len()) - 1).filter(|&token| {
            let longer = [prefix, &[token]].concat();
            automaton.parse(0, &longer) != Err(Stop::At(prefix.len()))
        });
        let asked: Vec<_> = members(survey.asked(prefix.len(), Slip::None)).collect();
        ensure_eq!(asked, continuing.collect::<Vec<_>>(), "after {prefix:?}");
    }
    Ok(())
}

#[test]
fn brute_force_agrees_with_the_textbook() {
    let generate = |rng: &mut Rng| generate::grammar(rng, Forms::Finite);
    run(100, generate, references_agree).require(&[("no conflict", 25.0)]);
}

#[test]
fn brute_force_finds_both_parses() {
    for (text, length) in [
        ("S -> << a || a >>;", 2),
        ("S -> << a* >> a?;", 1),
        ("S -> S S; S -> a;", 3),
        ("S -> S; S -> a;", 1),
    ] {
        let grammar = lower(&parse(text));
        let input = vec![perm_lr_core::grammar::ids::TokenId(1); length];
        let survey = survey(&grammar, grammar.entries[0], &input, Reach::OneToken);
        assert_eq!(survey.trees.len(), 2, "{text}");
    }
}

#[test]
fn the_textbook_construction_gives_the_well_known_automata() {
    let sums = "E -> E p T; E -> T; T -> T m F; T -> F; F -> l E r; F -> i;";
    let assignments = "S -> L e R; S -> R; L -> s R; L -> i; R -> L;";
    for (text, method, states, conflict) in [
        (sums, Method::Lr0, 12, true),
        (sums, Method::Slr, 12, false),
        (sums, Method::Lr1, 22, false),
        (assignments, Method::Slr, 10, true),
        (assignments, Method::Lr1, 14, false),
    ] {
        let grammar = lower(&parse(text));
        let productions = expand(&grammar, 0).unwrap();
        let automaton = Automaton::new(&grammar, &productions, method).unwrap();
        let found = (automaton.states.len(), automaton.has(Action::Conflict));
        assert_eq!(found, (states, conflict), "{text} under {method:?}");
    }
}

#[test]
fn a_printed_grammar_reads_back_as_the_same_one() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        for sketch in [generate::with_rivals(rng), generate::with_precedence(rng)] {
            let read = parse(&sketch.to_string());
            let shape = |sketch: &Sketch| {
                let productions = expand(&lower(sketch), 1).unwrap_or_default();
                Vec::from_iter(productions.into_iter().map(|it| (it.rule, it.symbols)))
            };
            assert_eq!(shape(&read), shape(&sketch), "{sketch}");
            assert_eq!(read.levels, sketch.levels);
        }
    }
}
