//! Direct code and the tables give the same values, run the same actions and say the same errors.
//!
//! These grammars have the shapes that test an LR construction, with precedence and reserved words.
//! Unions, and all functions but `parse`, are compared in `tests/laws`.
//!
//! `pairs.rs` has each grammar with both kinds of code. For other grammars or more, renew it with
//! `PERM_LR_SEED=1 PERM_LR_CASES=300 cargo test --test generated write_pairs -- --ignored`.

use fastrand::Rng;
use perm_lr::ErrorKind;
use perm_lr_core::direct::plan;
use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{Grammar, Matcher};

use crate::grammars::counts::with_counts;
use crate::grammars::generate::{self, Forms};
use crate::grammars::inputs::{crowded, damaged, inputs, sentence, spaced};
use crate::grammars::lower::{SKIP, lower};
use crate::grammars::notation;
use crate::grammars::sketch::Sketch;
use crate::source::{rules, spelt, with_actions};
use crate::{Log, Parse, pairs};

/// So low that short inputs pass it, and that direct code soon hands over to the machine.
const MAX_DEPTHS: [usize; 3] = [10_000, 24, 10];

/// A gap that makes the rules around it long, so that the machine jumps over them.
const LONG_GAP: usize = 600;

/// All that a parse shows, when the action with this number in its order fails.
fn outcome(
    parse: Parse,
    text: &str,
    failing: Option<usize>,
) -> (Result<String, String>, Vec<usize>) {
    let mut log = Log(Vec::new(), failing);
    let result = parse(text, &mut log).map(|shown| shown.0);
    let said = result.map_err(|it| format!("{it}; {it:?}; incomplete: {}", it.is_incomplete()));
    (said, log.0)
}

/// Says two stretches of a sentence many times each, as the pumping lemma does.
fn pumped(sentence: &[TokenId], rng: &mut Rng) -> Vec<TokenId> {
    let mut cuts = [(); 4].map(|()| rng.usize(..=sentence.len()));
    cuts.sort_unstable();
    let ([a, b, c, d], times) = (cuts, rng.usize(2..28));
    let [first, second] = [a..b, c..d].map(|it| sentence[it].repeat(times));
    [
        &sentence[..a],
        &first,
        &sentence[b..c],
        &second,
        &sentence[d..],
    ]
    .concat()
}

fn texts(grammar: &Grammar, rule: RuleId, tables: Parse, rng: &mut Rng) -> Vec<String> {
    let mut all: Vec<Vec<TokenId>> = inputs(grammar, rule, 25, rng);
    let wanted = all.len() + 30;
    for _ in 0..300 {
        let tokens = pumped(&sentence(grammar, rule, rng).unwrap_or_default(), rng);
        let error = tables(&spaced(grammar, &tokens, rng).0, &mut Log::default()).err();
        let is_sound = error.is_none_or(|it| matches!(it.kind(), ErrorKind::TooDeep { .. }));
        if is_sound && tokens.len() > 10 && all.len() < wanted {
            all.extend([damaged(grammar, tokens.clone(), rng), tokens]);
        }
    }
    let mut texts = Vec::new();
    for tokens in all {
        let mut pieces = Vec::new();
        for token in tokens.chunks(1) {
            let gap = if rng.u8(..4) == 0 { LONG_GAP } else { 1 };
            pieces.push(crowded(grammar, token, rng) + &" ".repeat(gap));
        }
        let short = crowded(grammar, &tokens, rng);
        let cut = short[..rng.usize(..=short.len())].to_owned();
        texts.extend([pieces.concat(), short, cut]);
    }
    texts
}

#[test]
fn direct_code_agrees_with_the_tables() {
    let (rng, mut counts) = (&mut Rng::with_seed(0), [0; 4]);
    for (sketch, entries) in pairs::PAIRS {
        let grammar = lower(&notation::parse(sketch));
        for (&rule, &[tables, direct]) in grammar.entries.iter().zip(*entries) {
            for text in texts(&grammar, rule, tables, rng) {
                let wanted = outcome(tables, &text, None);
                assert_eq!(outcome(direct, &text, None), wanted, "{sketch} on {text:?}");
                let is_deep = wanted.0.as_ref().is_err_and(|it| it.contains("TooDeep"));
                counts[usize::from(wanted.0.is_err()) + usize::from(is_deep)] += 1;

                let last = wanted.1.len().checked_sub(1);
                for failing in last.into_iter().chain(rng.choice(0..wanted.1.len())) {
                    let [ours, wanted] =
                        [direct, tables].map(|it| outcome(it, &text, Some(failing)));
                    assert_eq!(
                        ours, wanted,
                        "{sketch} on {text:?}, where action {failing} fails"
                    );
                    counts[3] += 1;
                }
            }
        }
    }
    println!("texts that parse, are wrong, nest too deep, and have a failing action: {counts:?}");
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
}

/// A grammar of the kind with this number that gets direct code.
fn draw(kind: usize, max_depth: usize, rng: &mut Rng) -> Sketch {
    loop {
        let sketch = with_actions(match kind % 5 {
            0 => generate::grammar(rng, Forms::All),
            1 => with_counts(rng),
            2 => generate::with_rivals(rng),
            3 => generate::with_precedence(rng),
            _ => generate::with_everything(rng),
        });
        let grammar = lower(&sketch);
        let parser = perm_lr_core::build(&grammar, &Default::default()).ok();
        let program = parser.and_then(|it| plan(&grammar, &it, max_depth, true).ok());
        let functions = program.map_or(Vec::new(), |it| it.functions);
        let recurses = functions.iter().any(|it| it.nodes[0].next.len() > 1);
        let is_fit = recurses || !functions.is_empty() && max_depth == MAX_DEPTHS[0];
        if is_fit && sketch.to_string().len() > 50 {
            return sketch;
        }
    }
}

fn declarations(sketch: &Sketch) -> String {
    let mut text = format!("skip {SKIP:?}; ");
    for token in lower(sketch).tokens {
        if let Matcher::Pattern(pattern) = token.matcher {
            text += &format!("token {} = {:?}; ", spelt(&token.name), pattern.source);
        }
    }
    let levels = sketch
        .levels
        .iter()
        .map(|(side, names)| (format!("{side:?}"), names));
    for (head, names) in levels.chain([("reserve".to_owned(), &sketch.reserved)]) {
        let names: Vec<String> = names.iter().map(|name| spelt(name)).collect();
        if !names.is_empty() {
            let head = head.to_lowercase().replace("none", "nonassoc");
            text += &format!("{head} {}; ", names.join(" "));
        }
    }
    text
}

#[test]
#[ignore = "writes pairs.rs"]
fn write_pairs() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let rng = &mut Rng::with_seed(number("PERM_LR_SEED", 0) as u64);
    let (mut text, mut list) = (include_str!("pairs.rs").to_owned(), String::new());
    text.truncate(text.find("\npair!").unwrap_or(text.len()) + 1);
    for index in 0..number("PERM_LR_CASES", 10) {
        let max_depth = MAX_DEPTHS[index % MAX_DEPTHS.len()];
        let sketch = draw(index, max_depth, rng);
        let tracking = ["", "", "", "#[tracking(states)] ", ""][index % 5];
        text += &format!(
            "pair! {{ g{index}, [{tracking}#[max_depth = {max_depth}]] (log: &mut Log); {}\n{}}}\n",
            declarations(&sketch),
            rules(&sketch, index % 2 == 0, true),
        );
        let both = |rule: &str| {
            format!("[g{index}::tables::parse_{rule}, g{index}::direct::parse_{rule}]")
        };
        let entries = Vec::from_iter(sketch.entries().iter().map(|it| both(&it.to_lowercase())));
        list += &format!(
            "    ({:?}, &[{}]),\n",
            sketch.to_string(),
            entries.join(", ")
        );
    }
    text += &format!("\npub const PAIRS: &[(&str, &[[Parse; 2]])] = &[\n{list}];\n");
    std::fs::write(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/generated/pairs.rs"),
        text,
    )
    .unwrap();
}
