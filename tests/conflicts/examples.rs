//! On random grammars, each example shows what its message says that it shows.

use perm_lr_core::explain::{Claim, Derivations, Finding};
use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::grammar::{Grammar, Symbol};
use perm_lr_core::options::{Algorithm, Options, Tracking};

use crate::derivations::{root, tree};
use crate::grammars::generate::{self, Forms};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure, ensure_eq, run};
use crate::support::{findings_of, unwrapped};

/// What rustc's indentation leaves of a hundred columns.
const COLUMNS: usize = 93;

/// A short search keeps the test quick, and leaves more causes to the other kind of example.
const SEARCH: usize = 5_000;

/// The claim of an example, checked against the grammar alone.
pub fn holds(grammar: &Grammar, example: &Derivations) -> Checked {
    let [one, other] = &example.sides;
    let rule = root(grammar, one)?;
    ensure_eq!(root(grammar, other)?, rule, "the roots");
    ensure!(tree(one) != tree(other), "one reading twice");
    let ((first, before), (second, other_before)) = (one.symbols(), other.symbols());
    ensure_eq!(first[..before], second[..other_before], "the prefixes");
    let next = |symbols: &[Symbol]| *symbols.get(before).unwrap_or(&Symbol::Token(TokenId::END));
    match example.claim {
        Claim::Ambiguous => {
            ensure_eq!(first, second, "the inputs");
            return Ok(());
        }
        Claim::SameLookahead(token) => {
            ensure_eq!(
                [next(&first), next(&second)],
                [Symbol::Token(token); 2],
                "what comes next"
            );
        }
        Claim::MergedLookahead(token) => {
            ensure!(
                [next(&first), next(&second)] != [Symbol::Token(token); 2],
                "a true conflict"
            );
        }
    }
    ensure!(grammar.entries.contains(&rule), "not from an entry");
    Ok(())
}

pub fn is_readable(message: &str) -> Checked {
    ensure!(
        message.lines().all(|line| line.chars().count() <= COLUMNS),
        "too wide:\n{message}"
    );
    ensure!(message.contains("\nhelp: "), "no help:\n{message}");
    Ok(())
}

fn is_sound(grammar: &Grammar, finding: &Finding, traits: &mut Traits) -> Checked {
    let message = &finding.explanation.message;
    if message.contains("not explained") {
        return Ok(());
    }
    let example = finding
        .example
        .as_ref()
        .ok_or(format!("no example:\n{message}"))?;
    holds(grammar, example).map_err(|fault| format!("{fault}\n{message}"))?;
    is_readable(message)?;
    ensure_eq!(
        message.contains("ambiguous"),
        example.claim == Claim::Ambiguous,
        "{message}"
    );
    let diagrams = message
        .split("\n\n")
        .filter(|block| block.starts_with("    "));
    let diagrams: Vec<&str> = diagrams.collect();
    ensure!(
        diagrams.len() == 2 && diagrams[0] != diagrams[1],
        "the readings look alike:\n{message}"
    );
    traits.insert(match example.claim {
        Claim::Ambiguous => "two parses",
        Claim::SameLookahead(_) => "a common prefix",
        Claim::MergedLookahead(_) => "a weak algorithm",
    });
    traits.extend(message.contains("element").then_some("an element"));
    Ok(())
}

fn under(algorithm: Algorithm, sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let options = Options {
        algorithm,
        ..Options::default()
    };
    let findings = findings_of(&grammar, &options, SEARCH).unwrap_or_default();
    findings
        .iter()
        .try_for_each(|finding| is_sound(&grammar, finding, traits))
}

fn by_default(sketch: &Sketch, traits: &mut Traits) -> Checked {
    under(Algorithm::Minimal, sketch, traits)
}

#[test]
fn examples_are_real() {
    let census = run(250, |rng| generate::grammar(rng, Forms::All), by_default);
    census.require(&[
        ("two parses", 10.0),
        ("a common prefix", 3.0),
        ("an element", 3.0),
    ]);
}

#[test]
fn conflicts_found_past_the_budget_are_real() {
    let property = |sketch: &Sketch, traits: &mut Traits| {
        let grammar = lower(sketch);
        let options = Options {
            max_states: 1,
            ..Options::default()
        };
        let findings = findings_of(&grammar, &options, SEARCH).unwrap_or_default();
        let is_conflict = |it: &&Finding| !it.explanation.message.contains("max_states");
        let mut conflicts = findings.iter().filter(is_conflict);
        conflicts.try_for_each(|finding| is_sound(&grammar, finding, traits))
    };
    let census = run(250, |rng| generate::grammar(rng, Forms::All), property);
    census.require(&[("two parses", 10.0), ("an element", 3.0)]);
}

#[test]
fn examples_are_real_beside_precedence() {
    run(100, generate::with_precedence, by_default).require(&[("two parses", 10.0)]);
}

#[test]
fn a_weak_algorithm_is_blamed_for_its_own_conflicts_only() {
    let property = |sketch: &Sketch, traits: &mut Traits| {
        let algorithms = [Algorithm::Lr0, Algorithm::Slr, Algorithm::Lalr];
        algorithms
            .into_iter()
            .try_for_each(|algorithm| under(algorithm, sketch, traits))
    };
    let census = run(100, |rng| generate::grammar(rng, Forms::Finite), property);
    census.require(&[("a weak algorithm", 15.0), ("two parses", 5.0)]);
}

#[test]
fn a_forced_mask_that_fails_is_explained() {
    let property = |sketch: &Sketch, traits: &mut Traits| {
        let options = Options {
            tracking: Some(Tracking::Mask),
            ..Options::default()
        };
        for finding in findings_of(&lower(sketch), &options, SEARCH).unwrap_or_default() {
            let message = finding.explanation.message;
            if message.starts_with("`#[tracking(mask)]`") {
                is_readable(&message)?;
                let has_cause = ["\n2. ", "right after the phrase", "can match nothing"];
                let has_cause = has_cause
                    .iter()
                    .any(|it| message.contains(it) || unwrapped(&message).contains(it));
                ensure!(has_cause, "no cause:\n{message}");
                traits.insert("no mask");
            }
        }
        Ok(())
    };
    run(200, |rng| generate::grammar(rng, Forms::All), property).require(&[("no mask", 2.0)]);
}
