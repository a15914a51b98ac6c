//! All of JSON (RFC 8259), into a value that borrows from the input.

use std::borrow::Cow;

use perm_lr::perm_grammar;

use super::json_text::{self, Number};

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(Number),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    /// The members in the input's order. JSON lets a key repeat.
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

perm_grammar! {
    // Parsing is safe at any depth, but dropping or printing a `Value` is not.
    #[max_depth = 512]
    pub grammar json;

    import perm_lr::json::*;

    // The library's rules for numbers each know their type. Here the text decides, so there are two
    // tokens. Both match `12`, and the one declared first wins.
    token Integer = r"-?(0|[1-9][0-9]*)";
    token Float = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule Value -> Value<'input> {
        "null" => Value::Null,
        truth:Bool => Value::Bool(truth),
        token:Integer => Value::Number(json_text::number(token)?),
        token:Float => Value::Number(Number::Float(json_text::float(token)?)),
        text:Text => Value::String(text),
        items:Array[Value] => Value::Array(items),
        members:Map[Value] => Value::Object(members),
    }
}
