//! Values and actions under `recover`, through the real macro.
//!
//! `cases.rs` is written by this file. Renew it with `PERM_LR_BLESS=10 cargo test --test properties
//! recovery`, and run the tests again. A greater number gives more grammars.

use std::collections::BTreeSet;
use std::fmt::{self, Debug};
use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use perm_lr::{ParseError, Recovered};
use perm_lr_core::options::Options;

use super::{cases, laws, samples};
use crate::grammars::counts::with_counts;
use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::spaced;
use crate::grammars::lower::lower;
use crate::grammars::notation::spell;
use crate::grammars::sketch::{Sketch, is_rule};
use crate::variants::is_refused;

pub type Functions = (
    fn(&str, &mut Log) -> Result<Shown, ParseError>,
    fn(&str, &mut Log) -> Recovered<Shown>,
);

/// What an action was given, as text. It holds a count of the values that are alive.
pub struct Shown(
    String,
    #[allow(dead_code, reason = "it is only counted")] Rc<()>,
);

impl Debug for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

#[derive(Default)]
pub struct Log {
    input: String,
    /// An action fails if this divides the sum of its span's ends and its number.
    failing: Option<usize>,
    calls: Vec<(usize, Range<usize>)>,
    alive: Rc<()>,
}

/// A binding's tokens.
pub trait Leaves {
    fn leaves(&self) -> Vec<String>;
}

impl Leaves for &str {
    fn leaves(&self) -> Vec<String> {
        vec![self.to_string()]
    }
}

impl<L: Leaves> Leaves for Option<L> {
    fn leaves(&self) -> Vec<String> {
        self.iter().flat_map(L::leaves).collect()
    }
}

impl<L: Leaves> Leaves for Vec<L> {
    fn leaves(&self) -> Vec<String> {
        self.iter().flat_map(L::leaves).collect()
    }
}

impl Log {
    pub fn arm(
        &mut self,
        arm: usize,
        span: Range<usize>,
        bindings: &[&dyn Debug],
    ) -> Result<Shown, &'static str> {
        assert!(self.input.get(span.clone()).is_some(), "{span:?}");
        self.calls.push((arm, span.clone()));
        match self
            .failing
            .is_some_and(|it| (arm + span.start + span.end).is_multiple_of(it))
        {
            true => Err("it fails"),
            false => Ok(Shown(format!("#{arm}{bindings:?}"), self.alive.clone())),
        }
    }

    pub fn fallback(&self) -> Shown {
        Shown("!".to_owned(), self.alive.clone())
    }
}

/// Checks that all of a binding's tokens are the literal that it stands for.
pub fn only<'a, L: Leaves>(binding: &'a L, literal: &str) -> &'a L {
    let leaves = binding.leaves();
    assert!(
        leaves.iter().all(|it| it == literal),
        "{leaves:?} for {literal}"
    );
    binding
}

/// The grammar with this seed, if it has a parser and is worth the compiler's time.
fn sketch(seed: u64) -> Option<Sketch> {
    let rng = &mut Rng::with_seed(seed);
    let mut sketch = match rng.u8(..5) {
        0 => with_counts(rng),
        _ => generate::grammar(rng, Forms::All),
    };
    let first = sketch.arms[0].rule.clone();
    sketch.more_entries.clear();
    sketch.void.retain(|it| *it != first);
    let text = sketch.to_string();
    let is_rich = sketch.rules().len() > 1 && text.contains(['*', '+', '?']) && text.len() < 200;
    (is_rich && !is_refused(&lower(&sketch), Options::default())).then_some(sketch)
}

fn source(seed: u64, sketch: &Sketch) -> String {
    let mut text = format!(
        "perm_grammar! {{\n    #[allow(unused)] #[code(tables)] #[generate(recover)] grammar g{seed}(log: &mut Log); skip \" +\";\n"
    );
    for (index, rule) in sketch.rules().into_iter().enumerate() {
        let (is_void, mut arms) = (sketch.void.iter().any(|it| it == rule), Vec::new());
        for (number, arm) in sketch
            .arms
            .iter()
            .enumerate()
            .filter(|it| it.1.rule == rule)
        {
            let mut shown = Vec::new();
            let mut symbol = |name: &str, captured: bool| {
                let (binding, spelt) = (format!("v{}", shown.len()), format!("{name:?}"));
                match (captured, is_rule(name)) {
                    (false, false) => return spelt,
                    (false, true) => return name.to_owned(),
                    (true, false) => shown.push(format!("&only(&{binding}, {spelt})")),
                    (true, true) => shown.push(format!("&{binding}")),
                }
                format!("{binding}:{}", if is_rule(name) { name } else { &spelt })
            };
            let symbols: Vec<String> = arm.parts.iter().map(|it| spell(it, &mut symbol)).collect();
            let action = format!("log.arm({number}, span!(), &[{}])?", shown.join(", "));
            let action = if is_void {
                format!("_ = {action}")
            } else {
                action
            };
            arms.push(format!("{} => {action}", symbols.join(" ")));
        }
        if (seed + index as u64).is_multiple_of(3) {
            arms.push(format!(
                "! => {}log.fallback()",
                if is_void { "_ = " } else { "" }
            ));
        }
        let ty = if is_void { "" } else { " -> Shown" };
        text += &format!("    rule {rule}{ty} {{ {} }}\n", arms.join(",\n        "));
    }
    text + "}\n"
}

fn file(count: usize) -> String {
    let mut text = "// Generated by values.rs.\n\nuse perm_lr::perm_grammar;\n\n".to_owned();
    text += "use super::values::{Functions, Log, Shown, only};\n\n";
    let mut list = String::new();
    for (seed, sketch) in (0..)
        .filter_map(|seed| Some((seed, sketch(seed)?)))
        .take(count)
    {
        text += &source(seed, &sketch);
        list += &format!("    ({seed}, (g{seed}::parse, g{seed}::recover)),\n");
    }
    format!("{text}\npub const CASES: &[(u64, Functions)] = &[\n{list}];\n")
}

#[test]
fn the_cases_are_what_the_generator_yields() {
    if let Ok(count) = std::env::var("PERM_LR_BLESS") {
        let path = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/tests/properties/recovery/cases.rs"
        );
        return std::fs::write(path, file(count.parse().unwrap())).unwrap();
    }
    let is_current = include_str!("cases.rs")
        .lines()
        .eq(file(cases::CASES.len()).lines());
    assert!(is_current, "cases.rs is stale; see the top of values.rs");
}

#[test]
fn each_action_runs_once_on_the_inputs_text_and_each_value_is_dropped() {
    let (mut partial, mut deletions, mut as_if_deleted) = (0, 0, 0);
    for &(seed, (parse, recover)) in cases::CASES {
        let (sketch, rng) = (sketch(seed).unwrap(), &mut Rng::with_seed(0));
        let grammar = lower(&sketch);
        for input in samples(&grammar, 0, 12, rng) {
            let (text, failing) = (
                spaced(&grammar, &input, rng).0,
                (rng.u8(..3) == 0).then_some(5),
            );
            let new = |text: &str| Log {
                input: text.to_owned(),
                failing,
                ..Log::default()
            };
            let (mut log, case) = (
                new(&text),
                format!("g{seed} on {text:?}, failing {failing:?}"),
            );
            let Recovered { value, errors } = recover(&text, &mut log);
            let parsed = |text: &str| parse(text, &mut new(text)).map(|it| it.0);
            laws::check_errors(&text, &errors, &|it| parsed(it).err()).expect(&case);

            let value = value.map(|it| it.0.clone());
            assert_eq!(Rc::strong_count(&log.alive), 1, "{case}");
            let calls = log.calls.iter().filter(|it| !it.1.is_empty());
            let distinct: BTreeSet<_> = calls
                .clone()
                .map(|it| (it.0, it.1.start, it.1.end))
                .collect();
            assert_eq!(calls.count(), distinct.len(), "{case}: {:?}", log.calls);
            assert!(!errors.is_empty() || value == parsed(&text).ok(), "{case}");
            partial += usize::from(!errors.is_empty() && value.is_some());

            // Unless the first run has gone astray, a deletion is as if the text had never been.
            if let ([error], None) = (&errors[..], failing)
                && let Some((span, "")) = error.fix().filter(|it| it.0.start >= error.span().start)
            {
                deletions += 1;
                as_if_deleted += usize::from(
                    value == parsed(&[&text[..span.start], &text[span.end..]].concat()).ok(),
                );
            }
        }
    }
    println!(
        "{partial} values despite errors; {as_if_deleted} of {deletions} deletions leave no trace"
    );
    assert!(partial > 5 * cases::CASES.len() && as_if_deleted * 10 > deletions * 9);
}
