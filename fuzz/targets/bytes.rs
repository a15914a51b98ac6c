//! A grammar of bytes with each kind of gap and pattern, against the same grammar of text.

#![no_main]

use std::ops::Range;

use libfuzzer_sys::fuzz_target;
use perm_lr::{ErrorKind, ParseError, perm_grammar};
use perm_lr_fuzz::{check_error, check_error_in_bytes};

type Spans = Vec<Range<usize>>;

macro_rules! settings {
    ($name:ident, $input:ty, $text:literal, $comment:literal) => {
        perm_grammar! {
            #[max_depth = 100]
            grammar $name;
            type Input = $input;

            skip r"\s+";
            skip $comment;
            reserve "null";
            #[word]
            token Name = r"\p{Ll}[\p{Ll}-]*";
            token Float = r"[0-9]+\.([0-9]+|(?![.\p{Ll}]))";
            token Int = "[0-9]+";
            token Text = $text;

            #[skip(r"[ \t]+", r"\\\r?\n")]
            rule File -> Spans { lines:(Line ("\n"+ | EOF))* => lines.concat() }
            rule Line -> Spans {
                << Field["kind", "a"] || v:Field["größe"i, Value] || "on"? >> => v,
                << Field["kind", "b"] || v:Field["größe"i, Int]? || Field[Name, Value]* >>
                    => Vec::from_iter(v.map(|_| span!())),
            }
            #[skip()]
            rule Field[K, V] -> V { K "=" value:V => value }
            rule Value -> Spans {
                (Float | Int ".." Int | Int | Name | "null") => vec![span!()],
                Quoted,
                Call,
                List,
            }
            #[skip()]
            rule Call -> Spans { Name list:List => list }
            #[skip(default)]
            rule List -> Spans { "(" values:Value* ")" => values.concat() }
            #[skip()]
            rule Quoted -> Spans { "\"" parts:Part* "\"" => parts.concat() }
            rule Part -> Spans { Text => vec![span!()], "$" List }
        }
    };
}

settings!(of_bytes, [u8], r#"(?-u)[^"$]+"#, r"(?s-u)/\*.*?\*/");
settings!(of_text, str, r#"[^"$]+"#, r"(?s)/\*.*?\*/");

/// All of an outcome that does not count columns.
fn gist(outcome: Result<Spans, ParseError>) -> Result<Spans, (Range<usize>, String)> {
    outcome.map_err(|error| {
        let kind: &ErrorKind<_> = error.kind();
        (error.span(), format!("{kind:?}"))
    })
}

fuzz_target!(|bytes: &[u8]| {
    let outcome = of_bytes::parse(bytes);
    match &outcome {
        Ok(spans) => assert!(spans.is_sorted_by(|a, b| a.end <= b.start), "{spans:?}"),
        Err(error) => check_error_in_bytes(error, bytes),
    }
    if let Ok(text) = str::from_utf8(bytes) {
        let in_text = of_text::parse(text).inspect_err(|error| check_error(error, text));
        assert_eq!(gist(outcome), gist(in_text));
    }
});
