//! `recover`, `complete` and `tokens` on random grammars: their errors and offers through the real
//! tables, and in `values` their values through the real macro.

#[rustfmt::skip]
mod cases;
mod laws;
mod values;

use fastrand::Rng;
use perm_lr_core::grammar::Grammar;
use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::options::{Algorithm, Tracking};
use perm_lr_core::tables::routine::Routine as Core;
use perm_lr_runtime::format::recovery::{Arm, Repairs, Routine, Routines, Scope, Symbol};
use perm_lr_runtime::generated::{Call, Parse, TextJob, Values};
use perm_lr_runtime::recover::{Lexeme, Recover, complete, tokens};

use crate::grammars::counts::with_counts;
use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::{crowded, inputs, spaced};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure, ensure_eq, run};
use crate::reference::brute::{Reach, Slip, survey};
use crate::reference::members;
use crate::variants::{is_refused, options};

const WHOLE: Scope = Scope {
    first: 0,
    outer: 0,
    flag: None,
    has_span: false,
    least: 1,
    repeats: false,
    clear: 0,
};
const ARM: Arm = Arm {
    has_value: false,
    has_action: false,
    is_list: false,
    fallback: None,
    list: None,
    scopes: &[WHOLE],
};

/// The description of routines that have no values but their frames.
fn without_values(routines: &[Core]) -> &'static Routines {
    let all = routines.iter().map(|routine| match routine {
        Core::Reduce { .. } => Routine::Reduce(0, &[], &[]),
        Core::Open(_) => Routine::Open(0),
        Core::Store(..) => Routine::Store(0, Symbol::Unseen, 0),
        Core::Collect(..) => Routine::Collect(0, 0),
        Core::Finish(_) => Routine::Finish(0),
    });
    Box::leak(Box::new(Routines {
        all: Vec::leak(all.collect()),
        closes: vec![1; routines.len()].leak(),
        arms: &[ARM],
        valued_tokens: &[],
        fallbacks: &[None; 8],
    }))
}

/// Inputs with one mistake or none, and some of them joined, which makes many.
fn samples(grammar: &Grammar, entry: usize, tries: usize, rng: &mut Rng) -> Vec<Vec<TokenId>> {
    let mut all = inputs(grammar, grammar.entries[entry], tries, rng);
    for _ in 0..tries {
        let parts = [(); 3].map(|()| all[rng.usize(..all.len())].clone());
        all.push(parts.concat().into_iter().take(40).collect());
    }
    all
}

/// `is_plain` tells that each token reads as itself, so that brute force knows what may come.
fn check(sketch: &Sketch, traits: &mut Traits, is_plain: bool) -> Checked {
    let mut grammar = lower(sketch);
    grammar.rules.iter_mut().for_each(|it| it.valued = false);
    let tracking = (sketch.arms.len().is_multiple_of(4)).then_some(Tracking::States);
    let options = options(Algorithm::Minimal, tracking);
    if is_refused(&grammar, options) {
        return Ok(());
    }
    let Ok(parser) = perm_lr_core::build(&grammar, &options) else {
        return Ok(());
    };
    traits.extend(parser.marked.is_some().then_some("union"));
    let (tables, lexer) = (
        &parser.tables.view(1000),
        &parser.lexer.as_ref().unwrap().view(),
    );
    let literals = grammar
        .tokens
        .iter()
        .map(|it| &*it.literal().to_owned().leak());
    let repairs = Repairs {
        literals: Vec::leak(literals.collect()),
        distances: parser.distances(&grammar).leak(),
    };
    let routines = without_values(&parser.routines);
    let frames = |call: Call<'_>, values: &mut Values<()>| match parser.routines.get(call.routine) {
        Some(Core::Open(_)) => values.push(|| ()),
        Some(Core::Finish(_)) => _ = values.pop(),
        _ => {}
    };
    let reduce = |call: Call<'_>, values: &mut Values<()>| {
        frames(call, values);
        Ok::<(), String>(())
    };
    let rng = &mut Rng::with_seed(0);
    for (entry, &rule) in grammar.entries.iter().enumerate() {
        let parse =
            |text: &str| TextJob::run(Parse, tables, lexer, &[], entry, text, reduce, frames).err();
        for input in samples(&grammar, entry, 4, rng) {
            let (mut text, spans) = spaced(&grammar, &input, rng);
            if !is_plain {
                text = crowded(&grammar, &input, rng);
            }
            let job = Recover(repairs, routines);
            let errors =
                TextJob::run(job, tables, lexer, &[], entry, &*text, reduce, frames).errors;
            laws::check_errors(&text, &errors, &parse)?;
            traits.extend(errors.get(1).map(|_| "several errors"));
            traits.extend(errors.first().and_then(|it| it.fix()).map(|_| "fix"));

            let parts = tokens(tables, lexer, &[], repairs, entry, &*text);
            laws::check_parts(&text, &parts, errors.is_empty())?;
            let offers = |text: &str| complete(tables, lexer, &[], repairs, entry, text);
            ensure!(offers(&text).start <= text.len(), "the start of {text:?}");
            if !is_plain || input.len() > 12 {
                continue;
            }
            let read = parts.iter().filter(|it| !matches!(it.0, Lexeme::Skip(_)));
            ensure!(
                !errors.is_empty() || read.map(|it| &it.1).eq(&spans),
                "the parts of {text:?}"
            );
            let survey = survey(&grammar, rule, &input, Reach::OneToken);
            for at in 0..=survey.viable().min(input.len()) {
                let before = &text[..spans.get(at).map_or(text.len(), |it| it.start)];
                let asked = members(survey.asked(at, Slip::None)).filter(|&it| it != TokenId::END);
                let wanted: Vec<&str> = asked.map(|it| repairs.literals[it.index()]).collect();
                ensure_eq!(
                    offers(before).literals,
                    wanted,
                    "the offers after {before:?}"
                );
                traits.insert("offers");
            }
        }
    }
    Ok(())
}

#[test]
fn grammars_of_every_form() {
    let generate = |rng: &mut Rng| match rng.u8(..4) {
        0 => with_counts(rng),
        _ => generate::grammar(rng, Forms::All),
    };
    run(120, generate, |sketch, traits| check(sketch, traits, true)).require(&[
        ("several errors", 10.0),
        ("fix", 20.0),
        ("offers", 20.0),
        ("union", 1.0),
    ]);
}

#[test]
fn grammars_with_competing_tokens_and_precedence() {
    run(60, generate::with_everything, |sketch, traits| {
        check(sketch, traits, false)
    })
    .require(&[("fix", 20.0)]);
}
