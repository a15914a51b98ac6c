//! Tokens that compete are read as a canonical LR(1) parser would read them.
//!
//! The tokens that such a parser has an action for are those that can continue the input, so the
//! reference asks brute force for them before each token. A phrase widens that set, as the
//! language says, by what a path asks for when it repeats an element or leaves too soon.

use std::ops::Range;

use fastrand::Rng;
use perm_lr_core::grammar::Grammar;
use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::options::Algorithm;
use perm_lr_core::problem::Problem;
use perm_lr_runtime::error::ErrorKind;

use crate::errors::check_expected;
use crate::grammars::generate;
use crate::grammars::inputs::{crowded, inputs};
use crate::grammars::lower::lower;
use crate::grammars::sketch::Sketch;
use crate::harness::{Checked, Traits, ensure_eq, run};
use crate::interpret::readers;
use crate::reference::brute::{Reach, Slip, survey};
use crate::reference::tree::{Outcome, evaluate};
use crate::reference::{Tokens, lexer, only};
use crate::variants::{Variants, build, options};

enum Reading {
    Parsed(Outcome),
    /// Where the first wrong token starts, and what could have come.
    Failed(usize, Tokens),
    /// The winner depends on a path that slipped some tokens ago, which the language leaves open.
    Open,
}

fn read(grammar: &Grammar, rule: RuleId, text: &str, traits: &mut Traits) -> Reading {
    let (mut tokens, mut spans) = (Vec::new(), Vec::<Range<usize>>::new());
    loop {
        let (at, from) = (tokens.len(), spans.last().map_or(0, |span| span.end));
        let winner = |candidates| lexer::next(grammar, text, from, candidates);
        let near = survey(grammar, rule, &tokens, Reach::OneToken);
        let (valid, next) = (near.asked(at, Slip::None), winner(near.offered(at)));
        if next != winner(survey(grammar, rule, &tokens, Reach::Unbounded).offered(at)) {
            return Reading::Open;
        }
        traits.extend((next != winner(valid)).then_some("a phrase widens the candidates"));
        match next {
            Ok((token, span)) if valid & only(token) != 0 => {
                let decisive = winner(Tokens::MAX) != Ok((token, span.clone()));
                traits.extend(decisive.then_some("the context decides"));
                if token == TokenId::END {
                    return Reading::Parsed(evaluate(grammar, &near.trees[0], &spans));
                }
                tokens.push(token);
                spans.push(span);
            }
            Ok((_, Range { start, .. })) | Err(start) => return Reading::Failed(start, valid),
        }
    }
}

pub fn lexes_as_canonical_lr1(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let variants = Variants::new(&grammar);
    variants.check_verdicts()?;
    let Some((default, others)) = readers(&variants.built) else {
        let lexical = matches!(variants.default_problems[0], Problem::Lexer(_));
        traits.insert(if lexical {
            "a token never wins"
        } else {
            "conflict"
        });
        return Ok(());
    };
    let lalr = build(&grammar, options(Algorithm::Lalr, None));
    let split = lalr.is_ok_and(|lalr| lalr.parser.states < variants.built[0].parser.states);
    traits.extend(split.then_some("split for the lexer"));

    let rng = &mut Rng::with_seed(0);
    for (entry, &rule) in grammar.entries.iter().enumerate() {
        for input in inputs(&grammar, rule, 8, rng) {
            let text = crowded(&grammar, &input, rng);
            let answer = default.parse(entry, &text);
            for other in &others {
                ensure_eq!(
                    other.parse(entry, &text),
                    answer,
                    "{text:?}, {:?}",
                    other.options
                );
            }
            match (read(&grammar, rule, &text, traits), answer) {
                (Reading::Open, _) => drop(traits.insert("left open")),
                (Reading::Parsed(outcome), answer) => {
                    ensure_eq!(answer, Ok(outcome), "{text:?}");
                }
                (Reading::Failed(at, _), Ok(_)) => return Err(format!("{text:?} fails at {at}")),
                (Reading::Failed(at, valid), Err(error)) => {
                    if !matches!(error.kind(), ErrorKind::Duplicate { .. }) {
                        ensure_eq!(error.span().start, at, "{text:?}: {error:?}");
                    }
                    if let ErrorKind::Unexpected { expected, .. } = error.kind() {
                        let checked = check_expected(&grammar, expected, valid);
                        checked.map_err(|why| format!("{text:?}: {why}"))?;
                    }
                }
            }
        }
    }
    Ok(())
}

/// Precedence changes which tokens can come, so brute force is no guide. All variants must agree.
pub fn variants_agree(sketch: &Sketch, traits: &mut Traits) -> Checked {
    let grammar = lower(sketch);
    let variants = Variants::new(&grammar);
    variants.check_verdicts()?;
    let Some((default, others)) = readers(&variants.built) else {
        return Ok(());
    };
    let settlements = &variants.built[0]
        .parser
        .chosen
        .construction
        .decisions
        .settlements;
    traits.extend((!settlements.is_empty()).then_some("settled"));
    let rng = &mut Rng::with_seed(0);
    for input in inputs(&grammar, grammar.entries[0], 10, rng) {
        let text = crowded(&grammar, &input, rng);
        let answer = default.parse(0, &text);
        for other in &others {
            ensure_eq!(
                other.parse(0, &text),
                answer,
                "{text:?}, {:?}",
                other.options
            );
        }
    }
    Ok(())
}

#[test]
fn grammars_with_competing_tokens_and_precedence() {
    run(100, generate::with_everything, variants_agree).require(&[("settled", 5.0)]);
}

#[test]
fn grammars_with_competing_tokens() {
    run(200, generate::with_rivals, lexes_as_canonical_lr1).require(&[
        ("the context decides", 20.0),
        ("a phrase widens the candidates", 5.0),
        ("split for the lexer", 0.5),
    ]);
}
