//! Contextual lexing the naive way: try each candidate in turn and keep the best.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{LazyLock, Mutex};

use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::grammar::{Grammar, Matcher};
use regex::Regex;

use super::{Tokens, only};

/// The winning token after `from` with its span, or else the place where nothing matches.
pub fn next(
    grammar: &Grammar,
    text: &str,
    mut from: usize,
    candidates: Tokens,
) -> Result<(TokenId, Range<usize>), usize> {
    while from < text.len() {
        let rest = &text[from..];
        let tokens = grammar.tokens.iter().zip((0..).map(TokenId));
        let allowed = tokens.filter(|(token, id)| token.reserved || candidates & only(*id) != 0);
        let matches = allowed.filter_map(|(token, id)| {
            let (length, rank) = match &token.matcher {
                Matcher::Literal(it) => (literal(rest, it, str::eq)?, 0),
                Matcher::Caseless(it) => (literal(rest, it, str::eq_ignore_ascii_case)?, 1),
                Matcher::Pattern(it) => (pattern(rest, &it.source)?, 2),
                Matcher::Bytes(_) | Matcher::End | Matcher::External(_) => return None,
            };
            Some((Reverse(length), rank, Some(id)))
        });
        let skips = grammar.skips.iter();
        let skips = skips.filter_map(|it| Some((Reverse(pattern(rest, &it.source)?), 3, None)));
        match matches.chain(skips).min() {
            Some((Reverse(length), _, Some(token))) => return Ok((token, from..from + length)),
            Some((Reverse(length), _, None)) => from += length,
            None => return Err(from),
        }
    }
    Ok((TokenId::END, from..from))
}

fn literal(rest: &str, literal: &str, equal: fn(&str, &str) -> bool) -> Option<usize> {
    let (head, tail) = rest.split_at_checked(literal.len())?;
    let cuts_word =
        head.ends_with(char::is_alphanumeric) && tail.starts_with(char::is_alphanumeric);
    (equal(head, literal) && !cuts_word).then_some(literal.len())
}

/// The patterns under test are greedy and their branches start apart, so the first match that
/// `regex` finds is the longest.
fn pattern(rest: &str, source: &str) -> Option<usize> {
    static COMPILED: LazyLock<Mutex<BTreeMap<String, Regex>>> = LazyLock::new(Mutex::default);
    let mut compiled = COMPILED.lock().unwrap();
    let regex = compiled.entry(source.to_owned());
    let regex = regex.or_insert_with(|| Regex::new(&format!("^(?:{source})")).unwrap());
    regex.find(rest).map(|found| found.end())
}
