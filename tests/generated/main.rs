//! Random grammars through the real macro, so that bindings, spans and generated code are held to
//! the same reference as the tables.
//!
//! `cases.rs` is written by `source.rs`. After a change to the generator, renew it with
//! `PERM_LR_BLESS=1 cargo test --test generated`, and then run the tests again.

mod agreement;
#[rustfmt::skip]
mod cases;
#[allow(dead_code, reason = "shared with the property tests, which use more")]
#[path = "../properties/grammars/mod.rs"]
mod grammars;
#[rustfmt::skip]
mod pairs;
#[allow(dead_code, reason = "shared with the property tests, which use more")]
#[path = "../properties/reference/mod.rs"]
mod reference;
mod shapes;
mod source;
mod twins;

use std::fmt::{self, Debug};
use std::ops::Range;
use std::sync::LazyLock;

use fastrand::Rng;
use grammars::inputs::{inputs, spaced};
use grammars::lower::lower;
use grammars::sketch::Sketch;
use perm_lr::{ErrorKind, ParseError};
use reference::brute::{Reach, survey};
use reference::tree::evaluate;

static SKETCHES: LazyLock<Vec<Sketch>> = LazyLock::new(source::sketches);

/// The value of every rule: what its action was given, as text. It is not `Clone`.
pub struct Shown(String);

impl Debug for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// The arms whose actions have run, in order, and which action is to fail.
#[derive(Default)]
pub struct Log(Vec<usize>, Option<usize>);

impl Log {
    fn arm(&mut self, arm: usize, span: Range<usize>, bindings: &[&dyn Debug]) -> Shown {
        self.0.push(arm);
        Shown(format!("#{arm}@{span:?}{bindings:?}"))
    }

    fn pass(&self, shown: Shown) -> Result<Shown, &'static str> {
        let fails = self.1 == Some(self.0.len() - 1);
        (!fails).then_some(shown).ok_or("failed")
    }
}

/// The value of a shared rule, which shows as its bindings would in the arm that shares it.
fn bindings(values: &[&dyn Debug]) -> Shown {
    let shown: Vec<String> = values.iter().map(|value| format!("{value:?}")).collect();
    Shown(shown.join(", "))
}

type Parse = fn(&str, &mut Log) -> Result<Shown, ParseError>;

#[test]
fn the_cases_are_what_the_generator_yields() {
    let fresh = source::file(&SKETCHES);
    if std::env::var_os("PERM_LR_BLESS").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generated/cases.rs");
        return std::fs::write(path, fresh).unwrap();
    }
    let current = include_str!("cases.rs").lines().eq(fresh.lines());
    assert!(current, "cases.rs is stale; see the top of main.rs");
}

#[test]
fn actions_get_the_references_bindings_and_spans_in_its_order() {
    assert_eq!(cases::PARSERS.len(), SKETCHES.len());
    let (mut parsed, mut refused) = (0, 0);
    let rng = &mut Rng::with_seed(0);
    for (sketch, entries) in SKETCHES.iter().zip(cases::PARSERS) {
        let grammar = lower(sketch);
        for (&rule, parse) in grammar.entries.iter().zip(*entries) {
            for input in inputs(&grammar, rule, 25, rng) {
                let (text, spans) = spaced(&grammar, &input, rng);
                let survey = survey(&grammar, rule, &input, Reach::OneToken);
                let mut log = Log::default();
                match (parse(&text, &mut log), &survey.trees[..]) {
                    (Ok(shown), [tree]) => {
                        let outcome = evaluate(&grammar, tree, &spans);
                        let wanted = shapes::shown(&grammar, &text, &outcome.value.unwrap());
                        assert_eq!(shown.0, wanted, "{sketch} on {text:?}");
                        let arms = outcome.actions.iter().map(|(arm, _)| arm.index());
                        let written = arms.filter(|&arm| arm < sketch.arms.len());
                        assert_eq!(log.0, Vec::from_iter(written), "{sketch} on {text:?}");
                        parsed += 1;
                    }
                    (Err(error), []) => {
                        let place = spans.get(survey.viable()).map_or(text.len(), |it| it.start);
                        // A later tag rules out arms that the reference still has open.
                        let by_tag = error.to_string().contains("(by the tag");
                        if !by_tag && !matches!(error.kind(), ErrorKind::Duplicate { .. }) {
                            assert_eq!(error.span().start, place, "{sketch} on {text:?}: {error}");
                        }
                        refused += 1;
                    }
                    (answer, trees) => panic!("{sketch} on {text:?}: {answer:?}, not {trees:?}"),
                }
            }
        }
    }
    println!("{parsed} inputs parsed, {refused} refused");
    assert!(parsed > 10 * SKETCHES.len() && refused > 10 * SKETCHES.len());
}
