//! JSON by winnow, in the `dispatch!` style that its documentation advises for speed.

use std::borrow::Cow;

use winnow::Result;
use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, fail, opt, peek, repeat, separated, separated_pair, terminated,
};
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

use super::Value;
use crate::json_text::{self, Number};

pub fn winnow(input: &str) -> Value<'_> {
    delimited(multispace0, value, multispace0)
        .parse(input)
        .unwrap()
}

fn value<'a>(input: &mut &'a str) -> Result<Value<'a>> {
    dispatch!(peek(any);
        'n' => "null".map(|_| Value::Null),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        '-' | '0'..='9' => number.map(Value::Number),
        '"' => string.map(Value::String),
        '[' => array.map(Value::Array),
        '{' => object.map(Value::Object),
        _ => fail,
    )
    .parse_next(input)
}

fn array<'a>(input: &mut &'a str) -> Result<Vec<Value<'a>>> {
    let items = separated(0.., terminated(value, multispace0), (',', multispace0));
    delimited(('[', multispace0), items, ']').parse_next(input)
}

fn object<'a>(input: &mut &'a str) -> Result<Vec<(Cow<'a, str>, Value<'a>)>> {
    let member = separated_pair(string, (multispace0, ':', multispace0), value);
    let members = separated(0.., terminated(member, multispace0), (',', multispace0));
    delimited(('{', multispace0), members, '}').parse_next(input)
}

fn number(input: &mut &str) -> Result<Number> {
    let whole = alt(('0'.void(), (one_of('1'..='9'), digit0).void()));
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (opt('-'), whole, opt(('.', digit1)), opt(exponent))
        .with_taken()
        .verify_map(|(parts, token)| match parts {
            (_, (), None, None) => json_text::number(token).ok(),
            _ => json_text::float(token).ok().map(Number::Float),
        })
        .parse_next(input)
}

fn string<'a>(input: &mut &'a str) -> Result<Cow<'a, str>> {
    let escapes = repeat(0.., ('\\', escape, plain)).map(|()| ());
    ('"', plain, escapes, '"')
        .take()
        .verify_map(|token| json_text::string(token).ok())
        .parse_next(input)
}

fn plain<'a>(input: &mut &'a str) -> Result<&'a str> {
    take_till(0.., ('"', '\\', '\0'..='\x1f')).parse_next(input)
}

fn escape(input: &mut &str) -> Result<()> {
    alt((
        one_of(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']).void(),
        ('u', take_while(4, |digit: char| digit.is_ascii_hexdigit())).void(),
    ))
    .parse_next(input)
}
