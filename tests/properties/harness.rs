//! Runs a property over seeded grammars, shrinks what fails, and counts what was covered.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use crate::grammars::notation::parse;
use crate::grammars::shrink::shrink;
use crate::grammars::sketch::Sketch;

/// `Err` says how a property failed.
pub type Checked = Result<(), String>;

/// What a grammar turned out to exercise.
pub type Traits = BTreeSet<&'static str>;

pub type Property = fn(&Sketch, &mut Traits) -> Checked;

/// Fails a property unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err(format!($($message)+));
        }
    };
}

/// Fails a property unless the product's answer, on the left, is the wanted one.
macro_rules! ensure_eq {
    ($got:expr, $wanted:expr, $($message:tt)+) => {
        let (got, wanted) = (&$got, &$wanted);
        if got != wanted {
            return Err(format!("{}\n   got: {got:?}\nwanted: {wanted:?}", format!($($message)+)));
        }
    };
}

pub(crate) use {ensure, ensure_eq};

/// How many grammars had each trait.
pub struct Census {
    grammars: u64,
    counts: BTreeMap<&'static str, u64>,
}

impl Census {
    /// Asserts that each trait was met in at least the given percentage of the grammars.
    pub fn require(&self, shares: &[(&str, f64)]) {
        for &(name, percent) in shares {
            let count = self.counts.get(name).copied().unwrap_or(0);
            let enough = count as f64 >= self.grammars as f64 * percent / 100.0;
            assert!(enough, "only {count} of {} with {name}", self.grammars);
        }
    }
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is no number")),
    )
}

fn attempt(property: Property, sketch: &Sketch, traits: &mut Traits) -> Checked {
    let outcome = catch_unwind(AssertUnwindSafe(|| property(sketch, traits)));
    outcome.unwrap_or_else(|_| Err("a panic, whose message is above".to_owned()))
}

/// Checks `property` on as many grammars as the environment says, or else on `cases`.
pub fn run(cases: u64, generate: impl Fn(&mut Rng) -> Sketch, property: Property) -> Census {
    let grammars = setting("PERM_LR_CASES").unwrap_or(cases);
    let first = setting("PERM_LR_SEED").unwrap_or(0);
    let mut counts = BTreeMap::new();
    for seed in first..first + grammars {
        let sketch = generate(&mut Rng::with_seed(seed));
        let mut traits = Traits::new();
        if attempt(property, &sketch, &mut traits).is_err() {
            let failure = |sketch: &Sketch| attempt(property, sketch, &mut Traits::new()).err();
            let small = shrink(sketch, |sketch| failure(sketch).is_some());
            panic!("seed {seed}: {small}\n{}", failure(&small).unwrap());
        }
        for name in traits {
            *counts.entry(name).or_default() += 1;
        }
    }
    println!("{grammars} grammars: {counts:?}");
    Census { grammars, counts }
}

/// Checks `property` on one grammar in the notation, and asserts that it has the given traits.
#[track_caller]
pub fn check(property: Property, text: &str, wanted: &[&str]) {
    let mut traits = Traits::new();
    if let Err(message) = property(&parse(text), &mut traits) {
        panic!("{text}\n{message}");
    }
    for name in wanted {
        assert!(traits.contains(name), "{text}\nno {name} in {traits:?}");
    }
}
