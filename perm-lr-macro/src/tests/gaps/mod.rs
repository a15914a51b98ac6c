//! Gaps in random grammars and texts, against a brute-force reference.
//!
//! `PERM_LR_CASES` is the number of grammars, and `PERM_LR_SEED` the seed of the first.

mod reference;
pub mod sketch;

use std::collections::BTreeSet;

use fastrand::Rng;
use perm_lr_core::build::Parser;
use perm_lr_core::lr::Construction;
use perm_lr_core::tables::routine::Routine;
use perm_lr_runtime::error::{ErrorKind, ParseError};
use perm_lr_runtime::generated::{Call, Values, parse_text};

use self::reference::{Step, Way, steps};
use self::sketch::{END, Gap, Sketch, TOKENS};
use super::tokens;
use super::unions::Frame;
use crate::diagnostic::Diagnostics;
use crate::{lower, syntax};

pub fn build(source: &str) -> Option<Parser> {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(tokens(source), &mut diagnostics).unwrap();
    let grammar = lower::lower(&file, &mut diagnostics).unwrap().grammar;
    assert!(diagnostics.is_clean(), "{}\n{source}", diagnostics.errors());
    perm_lr_core::build(&grammar, &file.header.settings.options).ok()
}

fn parse(parser: &Parser, text: &str) -> Result<(), ParseError<String>> {
    let run = |call: Call<'_>, values: &mut Values<Frame>| match parser.routines.get(call.routine) {
        Some(Routine::Open(_)) => values.push(|| Frame),
        Some(Routine::Finish(_)) => _ = values.pop(),
        _ => {}
    };
    let reduce = |call: Call<'_>, values: &mut Values<Frame>| {
        run(call, values);
        Ok(())
    };
    let (tables, lexer) = (parser.tables.view(1_000), parser.lexer.as_ref().unwrap());
    parse_text(&tables, &lexer.view(), &[], 0, text, reduce, run).map(drop)
}

/// Whether some move takes along the items of another gap.
fn has_joins(parser: &Parser) -> bool {
    let Construction { cores, items, .. } = &parser.chosen.construction;
    let mut moves = cores.iter().flat_map(|core| &core.moves);
    moves.any(|step| (step.links.iter()).any(|it| items.edge(it.edge).symbol != Some(step.symbol)))
}

/// A text that the grammar allows, or the start of one, with gaps that are mostly right.
pub fn text(sketch: &Sketch, rng: &mut Rng) -> String {
    let (mut text, mut ways) = (String::new(), vec![Way::start()]);
    for _ in 0..10 {
        let Some(step) = rng.choice(steps(sketch, &ways, false)) else {
            break;
        };
        let allowed = if rng.u8(..12) == 0 {
            " #~"
        } else {
            step.gap.characters()
        };
        text.extend(
            (0..rng.usize(..3))
                .filter_map(|_| rng.choice(allowed.as_bytes()))
                .map(|&it| char::from(it)),
        );
        if step.token == END {
            break;
        }
        text.push(if rng.u8(..30) == 0 {
            TOKENS[rng.usize(..TOKENS.len())]
        } else {
            step.token
        });
        ways = vec![step.then];
    }
    text
}

fn fits(gap: Gap, text: &str) -> bool {
    text.chars().all(|it| gap.characters().contains(it))
}

enum Verdict<'a> {
    Valid,
    /// It cannot go on from this offset, where these steps were open.
    Wrong(usize, BTreeSet<Step<'a>>),
    /// The lexer's choice of a gap hangs on a spent element, or on a union's tag; or the parser
    /// may follow rules with different gaps side by side.
    Unsure,
}

/// Reads a text. If it `commits`, each token is read after the first gap that fits, as the manual
/// says; otherwise after any.
fn read<'a>(sketch: &'a Sketch, text: &str, commits: bool) -> Verdict<'a> {
    // The lexer's candidates come from `open_ways`, in which phrases forget what they have had.
    let (mut ways, mut open_ways, mut at) = (vec![Way::start()], vec![Way::start()], 0);
    while !ways.iter().any(Way::is_over) {
        let rest = text[at..].trim_start_matches([' ', '#', '~']);
        let (gap, token) = (&text[at..text.len() - rest.len()], rest.chars().next());
        let splits = rest.chars().nth(1).is_some_and(char::is_alphabetic);
        let matching = |ways: &[Way<'a>], open| {
            let mut all = steps(sketch, ways, open);
            all.retain(|it| it.token == token.unwrap_or(END) && fits(it.gap, gap));
            // A token that rules share may split a word if the one without gaps lets it.
            let is_shared = !commits && all.iter().any(|it| it.gap == Gap::None && !it.is_whole);
            all.retain(|it| is_shared || !(it.is_whole && splits));
            all
        };
        let mut taken = matching(&ways, false);
        let Some(first) = taken.first().map(|it| it.gap) else {
            return Verdict::Wrong(at, steps(sketch, &ways, false));
        };
        if commits {
            let is_doubt = |it: &Step<'_>| {
                it.gap < first || (sketch.has_union || sketch.has_joins) && it.gap != first
            };
            let open = matching(&open_ways, true);
            if open.iter().any(is_doubt) {
                return Verdict::Unsure;
            }
            taken.retain(|it| it.gap == first);
            open_ways = Vec::from_iter(
                open.into_iter()
                    .filter(|it| it.gap == first)
                    .map(|it| it.then),
            );
        }
        ways = taken.into_iter().map(|it| it.then).collect();
        at += gap.len() + token.map_or(0, |_| 1);
    }
    Verdict::Valid
}

/// The error lies in the gap at `at` or at the token after it, and expects what can come there.
fn check_error(error: &ParseError<String>, text: &str, at: usize, steps: &BTreeSet<Step<'_>>) {
    let (ErrorKind::Unexpected { expected, .. }, start) = (error.kind(), error.span().start) else {
        return;
    };
    let gap = text
        .get(at..start)
        .filter(|gap| !gap.contains(TOKENS))
        .expect("its place");
    let name = |step: &Step<'_>| match step.token {
        END => "end of input".to_owned(),
        token => format!("`{token}`"),
    };
    let names = BTreeSet::from_iter(steps.iter().filter(|it| fits(it.gap, gap)).map(name));
    let mut expected = expected.clone();
    expected.sort_unstable();
    assert!(names.is_empty() || expected.iter().eq(&names), "{names:?}");
}

/// Says which case has failed.
pub struct Case(pub String);

impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

#[test]
fn gaps_agree_with_a_brute_force_reference() {
    let number =
        |name: &str, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, cases) = (number("PERM_LR_SEED", 0), number("PERM_LR_CASES", 120));
    let [mut valid, mut wrong, mut unsure, mut by_gaps, mut refused] = [0_u64; 5];
    for seed in first..first + cases {
        let mut rng = Rng::with_seed(seed);
        let mut sketch = Sketch::draw(&mut rng);
        let source = sketch.source();
        let mut case = Case(format!("seed {seed}\n{source}"));
        let Some(parser) = build(&source) else {
            continue;
        };
        // Two arms may also form one by chance.
        sketch.has_union |= parser.tables.view(1).has_unions;
        sketch.has_joins = has_joins(&parser);
        for _ in 0..30 {
            let text = text(&sketch, &mut rng);
            case.0 = format!("seed {seed}: {text:?}\n{source}");
            let outcome = parse(&parser, &text);
            case.0 += &outcome
                .as_ref()
                .err()
                .map(ToString::to_string)
                .unwrap_or_default();
            match (read(&sketch, &text, true), outcome) {
                (Verdict::Valid, outcome) => {
                    assert!(outcome.is_ok());
                    valid += 1;
                }
                (Verdict::Wrong(at, steps), outcome) => {
                    let error = outcome.unwrap_err();
                    if !sketch.has_union {
                        check_error(&error, &text, at, &steps);
                    }
                    wrong += 1;
                    let bare = text.replace([' ', '#', '~'], "");
                    by_gaps += u64::from(matches!(read(&sketch, &bare, true), Verdict::Valid));
                }
                (Verdict::Unsure, outcome) => {
                    let is_valid = matches!(read(&sketch, &text, false), Verdict::Valid);
                    assert!(outcome.is_err() || is_valid);
                    refused += u64::from(outcome.is_err() && is_valid);
                    unsure += 1;
                }
            }
        }
    }
    println!(
        "{valid} valid, {wrong} wrong ({by_gaps} only by their gaps), {unsure} unsure ({refused} of them refused for a gap that won)"
    );
    assert!(valid > 3 * cases && by_gaps > cases / 2 && unsure < valid / 5 && refused < valid / 50);
}
