//! The laws that hold for every grammar, on random grammars that mix all features.
//!
//! | module | job |
//! |---|---|
//! | `grammar`, `inputs` | Draw a grammar, and valid and damaged texts for it. |
//! | `reference` | Reads a text by brute force, and gives its value or where it is wrong. |
//! | `interpreted`, `compiled` | Give a parser's `functions`: without rustc, and by the real macro. |
//! | `table` | The laws. |
//! | `harness`, `shrink` | Check them, and print a small case for each way in which one fails. |
//!
//! A new law is a function and a row in `table`. A new feature is a form in `grammar`, with its
//! row in `features.rs`, its texts in `inputs` and its meaning in `reference`.
//!
//! | variable | meaning |
//! |---|---|
//! | `PERM_LR_CASES` | How many grammars are checked without rustc. Refused ones do not count. |
//! | `PERM_LR_SEED` | The seed of the first; 0 by default. |
//! | `PERM_LR_TEXTS` | How many texts each grammar reads. |
//! | `PERM_LR_LAW` | Only the laws whose statements hold this text are checked. |
//! | `PERM_LR_BLESS` | Writes so many grammars to `compiled/cases.rs`, for the next run. |
//!
//! Steps are counted only with debug assertions. So for a long run, use:
//!
//! ```sh
//! PERM_LR_CASES=2000 CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS=true \
//!     cargo test --release --test laws
//! ```

mod compiled;
mod functions;
mod grammar;
mod harness;
mod inputs;
mod interpreted;
mod own_lexer;
mod reference;
mod shrink;
mod table;
mod value;

// A crate of procedural macros exports nothing else, so its first stages are compiled here again.
#[allow(dead_code, unused_imports, reason = "the expansion uses more")]
#[path = "../../perm-lr-macro/src/diagnostic/mod.rs"]
mod diagnostic;
#[allow(dead_code, reason = "the expansion uses more")]
#[path = "../../perm-lr-macro/src/limits.rs"]
mod limits;
#[allow(dead_code, unused_imports, reason = "the expansion uses more")]
#[path = "../../perm-lr-macro/src/lower/mod.rs"]
mod lower;
#[allow(dead_code, unused_imports, reason = "the expansion uses more")]
#[path = "../../perm-lr-macro/src/syntax/mod.rs"]
mod syntax;

use grammar::{FEATURES, Form, Grammar};
use harness::{Harness, setting};
use table::Subject;

const GRAMMARS: u64 = 40;
const TEXTS: u64 = 14;
/// Compiling a grammar costs far more than reading a text, so each compiled one reads more.
const TEXTS_IF_COMPILED: u64 = 21;

/// The grammars that the macro accepts, from the first seed on.
fn subjects() -> impl Iterator<Item = (u64, Subject)> {
    (setting("PERM_LR_SEED").unwrap_or(0)..).filter_map(|seed| {
        let grammar = Grammar::draw(seed);
        let parser = interpreted::build(&grammar, &grammar.source())?;
        Some((seed, Subject::new(grammar, vec![parser])))
    })
}

fn texts(default: u64) -> usize {
    setting("PERM_LR_TEXTS").unwrap_or(default) as usize
}

/// Each feature is in a tenth of the grammars, and each possible pair in a fiftieth.
#[test]
fn the_accepted_grammars_mix_their_features() {
    let grammars = subjects().map(|(_, subject)| subject.grammar);
    let grammars: Vec<Grammar> = grammars.take(200).collect();
    for one in &FEATURES {
        for other in FEATURES.iter().filter(|other| !one.excludes(other)) {
            let has_both = |grammar: &&Grammar| (one.is_in)(grammar) && (other.is_in)(grammar);
            let count = grammars.iter().filter(has_both).count();
            let one_in = if one.name == other.name { 10 } else { 50 };
            let (one, other, all) = (one.name, other.name, grammars.len());
            if one == other {
                println!("{count} of {all} have {one}");
            }
            assert!(
                count * one_in >= all,
                "only {count} of {all} have {one} and {other}"
            );
        }
    }
}

#[test]
fn the_laws_hold_for_mixed_grammars() {
    let count = setting("PERM_LR_CASES").unwrap_or(GRAMMARS);
    let mut harness = Harness::default();
    for (seed, subject) in subjects().take(count as usize) {
        harness.check(seed, &subject, texts(TEXTS));
    }
    harness.finish();
    // Shares mean little in a run that repeats a few cases.
    if count >= GRAMMARS && std::env::var_os("PERM_LR_LAW").is_none() {
        harness.require_coverage();
    }
}

#[test]
fn the_laws_hold_through_the_real_macro() {
    let mut harness = Harness::default();
    for &(seed, both) in compiled::CASES {
        let grammar = Grammar::draw(seed);
        let mut subject = Subject::new(grammar.clone(), both(&grammar).into());
        // This shows that interpreting does what the expansion does.
        subject.witness = interpreted::build(&grammar, &grammar.source());
        assert!(subject.witness.is_some(), "{seed} is refused");
        harness.check(seed, &subject, texts(TEXTS_IF_COMPILED));
    }
    harness.finish();
    if std::env::var_os("PERM_LR_LAW").is_none() {
        harness.require("texts that direct code reads");
        harness.require("texts that are too deep for direct code");
    }
}

/// The features that the compiled grammars have, each in its turn.
const WISHES: [&[&str]; 8] = [
    &[
        "direct code",
        "nested unions",
        "catch-alls",
        "shared elements",
    ],
    &["gaps", "unions", "EOF", "finishers", "fallback arms"],
    &["direct code", "nested unions", "a low depth"],
    &[
        "own lexer",
        "unions",
        "catch-alls",
        "counts",
        "fallback arms",
    ],
    &["direct code", "no spans", "unions", "separators"],
    &["bytes", "gaps", "shared elements", "counts"],
    &["direct code", "operators", "finishers"],
    &["direct code", "bytes", "unions", "counts", "fallback arms"],
];

fn grants(grammar: &Grammar, wish: &str) -> bool {
    let has = |name| {
        FEATURES
            .iter()
            .any(|feature| feature.name == name && (feature.is_in)(grammar))
    };
    match wish {
        "direct code" => !has("own lexer") && !has("gaps") && !has("EOF"),
        "a low depth" => grammar.max_depth == Some(24),
        "no spans" => !grammar.has_spans && grammar.has_stream() && !has("finishers"),
        "operators" => grammar.has_rule(|rule| rule.form == Form::Operators),
        _ => has(wish),
    }
}

/// So many seeds of grammars that the macro accepts, and that are short enough to compile quickly.
fn seeds_to_compile(count: usize) -> Vec<u64> {
    let mut seeds = setting("PERM_LR_SEED").unwrap_or(0)..;
    let next = |wishes: &&[&str]| {
        seeds.find(|&seed| {
            let grammar = Grammar::draw(seed);
            wishes.iter().all(|wish| grants(&grammar, wish))
                && grammar.items().len() < 2_000
                && interpreted::build(&grammar, &grammar.source()).is_some()
        })
    };
    WISHES.iter().cycle().take(count).filter_map(next).collect()
}

#[test]
fn the_compiled_grammars_are_the_generators_and_have_every_feature() {
    if let Some(count) = setting("PERM_LR_BLESS") {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/laws/compiled/cases.rs");
        return std::fs::write(path, compiled::file(&seeds_to_compile(count as usize))).unwrap();
    }
    let seeds: Vec<u64> = compiled::CASES.iter().map(|&(seed, _)| seed).collect();
    let is_current = include_str!("compiled/cases.rs")
        .lines()
        .eq(compiled::file(&seeds).lines());
    assert!(
        is_current,
        "cases.rs is stale; see `PERM_LR_BLESS` in main.rs"
    );
    for feature in FEATURES {
        let is_there = seeds
            .iter()
            .any(|&seed| (feature.is_in)(&Grammar::draw(seed)));
        assert!(is_there, "no compiled grammar has {}", feature.name);
    }
}
