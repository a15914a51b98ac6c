//! Streams of JSON values. Their strings are owned, as they must be from serde_json's reader.

use peers::lines::Event;
use perm_lr::{ParseError, perm_grammar};
use serde_json::{Map, Number, Value};

use super::json_text;

/// As much as a program commonly reads at once.
pub const PIECE: usize = 64_000;

perm_grammar! {
    #[generate(stream)]
    grammar lines;

    skip r"[ \t\r\n]+";
    token Text = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Integer = r"-?(0|[1-9][0-9]*)";
    token Float = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule Event -> Event {
        "{" <<
            "time"q ":" time:Count || "level"q ":" level:Owned || "message"q ":" message:Owned
            || "seconds"q ":" seconds:Real || "cached"q ":" cached:Bool || "tags"q ":" tags:Tags
            || ("user"q ":" user:Count)?
        >> % "," "}" => Event { time, level, message, seconds, cached, tags, user },
    }
    rule Tags -> Vec<String> { "[" Owned* % "," "]" }
    rule Count -> u64 { digits:Integer => digits.parse()? }
    rule Real -> f64 { digits:Float => json_text::float(digits)? }
    rule Bool -> bool { "true" => true, "false" => false }
    rule Owned -> String { text:Text => json_text::string(text)?.into_owned() }

    pub rule Value -> Value {
        "null" => Value::Null,
        truth:Bool => truth.into(),
        digits:Integer => digits.parse::<i64>().map(Number::from).or_else(|_| digits.parse())?.into(),
        number:Real => number.into(),
        text:Owned => text.into(),
        "[" items:Value* % "," "]" => items.into(),
        "{" members:Members? "}" => members.unwrap_or_default().into(),
    }
    // Each member goes straight into the map, as serde_json's do.
    rule Members -> Map<String, Value> {
        (all:Members ",")? key:Owned ":" value:Value => {
            let mut all = all.unwrap_or_default();
            all.insert(key, value);
            all
        }
    }
}

/// Defines a function that hands on each item of a stream of these pieces.
macro_rules! each {
    ($name:ident, $stream:path, $item:ty) => {
        pub fn $name<'a>(
            pieces: impl Iterator<Item = &'a [u8]>,
            mut take: impl FnMut($item),
        ) -> Result<(), ParseError> {
            let mut stream = $stream();
            for piece in pieces.map(Some).chain([None]) {
                match piece {
                    Some(piece) => stream.push(piece),
                    None => stream.close(),
                }
                while let Some(item) = stream.pull()? {
                    take(item);
                }
            }
            Ok(())
        }
    };
}

each!(each_event, lines::stream, Event);
each!(each_value, lines::stream_value, Value);

pub fn events(input: &str) -> Vec<Event> {
    let mut all = Vec::new();
    each_event(input.as_bytes().chunks(PIECE), |it| all.push(it)).unwrap();
    all
}

pub fn values<const SIZE: usize>(input: &str) -> Vec<Value> {
    let mut all = Vec::new();
    each_value(input.as_bytes().chunks(SIZE), |it| all.push(it)).unwrap();
    all
}
