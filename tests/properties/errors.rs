//! A parse error against what brute force finds.

use std::ops::Range;

use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{Arm, Expr, ExprKind, Grammar, Symbol};
use perm_lr_runtime::error::{ErrorKind, ParseError};

use crate::harness::{ensure, ensure_eq};
use crate::reference::brute::{Reach, Slip, Survey, elements, phrases, survey};
use crate::reference::{Tokens, members, only};

/// Checks the error for `input`, whose tokens stand at `spans` in a text that ends at `end`.
/// Returns the name of its kind.
pub fn check_error(
    grammar: &Grammar,
    rule: RuleId,
    input: &[TokenId],
    spans: &[Range<usize>],
    end: usize,
    error: &ParseError<String>,
) -> Result<&'static str, String> {
    let near = survey(grammar, rule, input, Reach::OneToken);
    let at = near.viable();
    let wrong = only(input.get(at).copied().unwrap_or(TokenId::END));
    let place = spans.get(at).cloned().unwrap_or(end..end);
    let slips = |slip| near.asked(at, slip) & wrong != 0;
    let omissions = near.omissions(at, wrong);
    // A phrase may also have ended some tokens ago, while another reading was still open.
    let excused = || survey(grammar, rule, input, Reach::Unbounded).offered(at) & wrong != 0;

    match error.kind() {
        ErrorKind::Unexpected {
            expected, found, ..
        } => {
            ensure_eq!(error.span(), place, "the place");
            ensure_eq!(
                found.is_some(),
                at < input.len(),
                "whether a token is found"
            );
            ensure!(omissions.is_empty(), "the token ends a phrase too soon");
            check_expected(grammar, expected, near.asked(at, Slip::None))?;
            let repeats = slips(Slip::Duplicate) && lies_in_just_one_element(grammar, input, at);
            ensure!(!repeats, "the token starts an element again");
            Ok("Unexpected")
        }
        ErrorKind::Missing {
            elements: listed, ..
        } => {
            ensure_eq!(error.span(), place, "the place");
            ensure!(!listed.is_empty(), "nothing is missing");
            ensure!(!omissions.is_empty() || excused(), "no phrase ends here");
            // The reference does not say what an empty `!` phrase lacks, nor a very wide one.
            let is_narrow = elements(grammar).len() <= u128::BITS as usize;
            if !omissions.is_empty() && !slips(Slip::Other) && is_narrow {
                check_missing(grammar, listed, &omissions)?;
                return Ok("Missing, with its elements");
            }
            Ok("Missing")
        }
        ErrorKind::Duplicate { first, .. } => {
            let index = |offset| spans.iter().position(|span| span.start == offset);
            let earlier = match first.is_empty() {
                true => Some(spans.partition_point(|span| span.start < first.start)),
                false => index(first.start),
            };
            let (Some(earlier), Some(again)) = (earlier, index(error.span().start)) else {
                return Err("a span starts at no token".to_owned());
            };
            ensure!(slips(Slip::Duplicate) || excused(), "no element repeats");
            let repeated = repeats(grammar, input, [earlier, again, at]);
            ensure!(repeated, "no element stands at both places");
            Ok("Duplicate")
        }
        other => Err(format!("no syntax error: {other:?}")),
    }
}

pub fn check_expected(grammar: &Grammar, expected: &[&str], wanted: Tokens) -> Result<(), String> {
    let names = members(wanted).map(|token| grammar.tokens[token.index()].name.as_str());
    let (mut expected, mut wanted) = (expected.to_vec(), names.collect::<Vec<_>>());
    expected.sort_unstable();
    wanted.sort_unstable();
    ensure_eq!(expected, wanted, "the expected tokens");
    Ok(())
}

/// What all ways lack, or if that is nothing, what one of the nearest does.
fn check_missing(grammar: &Grammar, listed: &[&str], omissions: &[u128]) -> Result<(), String> {
    let names = |lacks: &u128| -> Vec<String> {
        let all = elements(grammar).into_iter().zip(0..u128::BITS);
        let lacking = all.filter(|it| lacks >> it.1 & 1 == 1);
        lacking.map(|it| name(grammar, &it.0.body)).collect()
    };
    let ways: Vec<Vec<String>> = omissions.iter().map(names).collect();
    let fewest = ways.iter().map(Vec::len).min();
    let is_common = |name: &&String| ways.iter().all(|way| way.contains(name));
    let is_listed = |way: &Vec<String>| match way.iter().any(|it| is_common(&it)) {
        true => way.iter().filter(is_common).eq(listed),
        false => way == listed,
    };
    let mut nearest = ways.iter().filter(|way| Some(way.len()) == fewest);
    ensure!(nearest.any(is_listed), "what is missing is among {ways:?}");
    Ok(())
}

/// The literal that an element always starts with, or else its first symbol.
fn name(grammar: &Grammar, body: &Expr) -> String {
    let start = as_part(grammar, body, &[]).asked(0, Slip::None);
    let mut symbols = Vec::new();
    if start.is_power_of_two() && start != only(TokenId::END) {
        symbols.extend(members(start).map(Symbol::Token));
    }
    body.walk(&mut |expr| {
        if let ExprKind::Symbol { symbol, .. } = expr.kind {
            symbols.push(symbol);
        }
    });
    match symbols.first() {
        Some(Symbol::Token(token)) => grammar.tokens[token.index()].name.clone(),
        Some(Symbol::Rule(rule)) => grammar.rules[rule.index()].name.clone(),
        None => "()".to_owned(),
    }
}

/// The survey of `input` as a match of `part`.
fn as_part(grammar: &Grammar, part: &Expr, input: &[TokenId]) -> Survey {
    let mut grammar = grammar.clone();
    let rule = RuleId::new(grammar.rules.len());
    grammar.arms.push(Arm {
        rule,
        body: part.clone(),
        precedence: None,
        inert: false,
    });
    survey(&grammar, rule, input, Reach::OneToken)
}

/// Where several elements could hold the token, or a separator too, the rest of the input may fit
/// none, and then none is to blame. An element that can be empty repeats without any token.
fn lies_in_just_one_element(grammar: &Grammar, input: &[TokenId], at: usize) -> bool {
    let bodies = || elements(grammar).into_iter().map(|element| &element.body);
    let holds = |part: &Expr| {
        (0..=at).any(|from| from + as_part(grammar, part, &input[from..]).viable() > at)
    };
    let mut separators = phrases(grammar).into_iter().flat_map(|it| &it.separator);
    bodies().filter(|body| holds(body)).count() == 1
        && !separators.any(holds)
        && bodies().all(|body| as_part(grammar, body, &[]).trees.is_empty())
}

/// Whether one element with an upper bound matches from `earlier`, and starts at `again` too.
/// The `wrong` token lies in that later occurrence, or in the separator before it.
fn repeats(grammar: &Grammar, input: &[TokenId], [earlier, again, wrong]: [usize; 3]) -> bool {
    let matches = |part, tokens| !as_part(grammar, part, tokens).trees.is_empty();
    phrases(grammar).into_iter().any(|phrase| {
        let separates = |it| (earlier..=wrong).any(|from| matches(it, &input[from..again]));
        let single = phrase
            .elements
            .iter()
            .filter(|it| it.occurs.count().most.is_some());
        (again <= wrong || phrase.separator.iter().any(separates))
            && single.map(|element| &element.body).any(|body| {
                // The token may both cut the first occurrence short and start the second.
                let cut_short =
                    earlier + as_part(grammar, body, &input[earlier..]).viable() == wrong;
                (cut_short || (earlier..=again).any(|end| matches(body, &input[earlier..end])))
                    && again + as_part(grammar, body, &input[again..]).viable() > wrong.max(again)
            })
    })
}
