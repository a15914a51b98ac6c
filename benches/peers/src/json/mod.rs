//! JSON into a generic value that mirrors the `json` example's. Strings and numbers get their
//! values from that example's own functions.

mod combinators;
mod token;

use std::borrow::Cow;

use lalrpop_util::lalrpop_mod;

use crate::json_text::Number;
use crate::lexer::tokens;

pub use combinators::winnow;
pub use token::Token;

lalrpop_mod!(json_ascent);
lalrpop_mod!(json_tables);

#[derive(Debug)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(Number),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

pub fn lalrpop_tables(input: &str) -> Value<'_> {
    json_tables::ValueParser::new()
        .parse(tokens(input))
        .unwrap()
}

pub fn lalrpop_ascent(input: &str) -> Value<'_> {
    json_ascent::ValueParser::new()
        .parse(tokens(input))
        .unwrap()
}
