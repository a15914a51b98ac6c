//! Minifies JSON and reorders its keys, leaving each string and number as it was written.

use std::iter::Peekable;

use fastrand::Rng;
use logos::Logos;
use peers::json::Token;

use super::SEED;

/// Shuffles the keys of each record. Maps from numeric ids are no records, and keep their order.
pub fn shuffled(json: &str) -> String {
    let mut rng = Rng::with_seed(SEED);
    rewrite(json, &mut |members| {
        let has_id = |member: &String| member.as_bytes()[1].is_ascii_digit();
        if !members.iter().any(has_id) {
            rng.shuffle(members);
        }
    })
}

pub fn type_last(json: &str) -> String {
    rewrite(json, &mut |members| {
        members.sort_by_key(|member| member.starts_with("\"type\":"));
    })
}

/// Puts the members of one object in their new order.
type Order<'a> = dyn FnMut(&mut [String]) + 'a;

fn rewrite(json: &str, order: &mut Order) -> String {
    let tokens = Token::lexer(json).spanned().map(|(_, span)| &json[span]);
    item(&mut tokens.peekable(), order)
}

/// Reads a value, or a key with its value.
fn item<'a>(tokens: &mut Peekable<impl Iterator<Item = &'a str>>, order: &mut Order) -> String {
    let first = tokens.next().expect("the JSON ends too soon");
    let close = match first {
        "{" => "}",
        "[" => "]",
        _ if tokens.next_if_eq(&":").is_some() => {
            return format!("{first}:{}", item(tokens, order));
        }
        _ => return first.to_owned(),
    };
    let mut items = Vec::new();
    while tokens.next_if_eq(&close).is_none() {
        items.push(item(tokens, order));
        tokens.next_if_eq(&",");
    }
    if first == "{" {
        order(&mut items);
    }
    format!("{first}{}{close}", items.join(","))
}
