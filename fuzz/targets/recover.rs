//! `recover`, `complete` and `tokens` keep their promises, on the examples' grammars and on one
//! with gaps and late tags. The first byte picks the grammar.

#![no_main]

// The examples look for the macro under this name, and get one that adds the three functions.
extern crate perm_lr as product;
extern crate self as perm_lr;

#[allow(dead_code, reason = "no value is looked at")]
#[path = "../../examples/geojson/grammar.rs"]
mod geojson;
#[allow(dead_code, reason = "no value is looked at")]
#[path = "../../examples/json/grammar.rs"]
mod json_example;
#[path = "../../examples/common/json_text.rs"]
mod json_text;
#[path = "../../tests/laws/table/invariants.rs"]
mod laws;

use libfuzzer_sys::fuzz_target;
use perm_lr_fuzz::check_error;
pub use product::{ErrorKind, Lexeme, ParseError, json, unquote};

#[macro_export]
macro_rules! perm_grammar {
    ($($grammar:tt)*) => {
        product::perm_grammar! { #[generate(recover, complete, tokens)] $($grammar)* }
    };
}

perm_grammar! {
    #[max_depth = 100]
    grammar settings;

    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    reserve "null";
    #[word]
    token Name = r"\p{Ll}[\p{Ll}-]*";
    token Float = r"[0-9]+\.([0-9]+|(?![.\p{Ll}]))";
    token Int = "[0-9]+";
    token Text = r#"[^"$]+"#;
    left "+";

    #[skip(r"[ \t]+", r"\\\r?\n")]
    rule File -> Vec<String> { lines:(Line ("\n"+ | EOF))* => lines }
    rule Line -> String {
        << Field["kind", "a"] || v:Field["größe"i, Value] || ("on" a:Byte b:Value)* >> => format!("{v}{a:?}{b:?}"),
        << Field["kind", "b"] || v:Field["größe"i, Byte]? || Field[Name, Value]* >> => format!("{v:?}"),
        ! => format!("{:?}", span!()),
    }
    #[skip()]
    rule Field[K, V] -> V { K "=" value:V => value }
    rule Value -> String {
        text:(Float | Name | "null") => text.to_owned(),
        a:Value "+" b:Value => a + &b,
        byte:Byte => byte.to_string(),
        Quoted,
        List,
        "{" lines:Line+ % ";" "}" => lines.concat(),
        "<" (<< x:Byte || ("y" y:Value)? >>)+ % "," ">" => format!("{x:?}{y:?}"),
    }
    rule Byte -> u8 { digits:Int => digits.parse()? }
    #[skip(default)]
    rule List -> String { "(" values:Value* ")" => values.concat() }
    #[skip()]
    rule Quoted -> String { "\"" parts:Part* "\"" => parts.concat() }
    rule Part -> String { text:Text => text.to_owned(), "$" List }
}

macro_rules! check {
    ($($module:ident)::+, $text:ident) => {{
        use $($module)::+ as grammar;
        let recovered = grammar::recover($text);
        let is_valid = recovered.errors.is_empty();
        laws::check_errors($text, &recovered.errors, &|it| grammar::parse(it).err()).unwrap();
        recovered.errors.iter().take(1).for_each(|it| check_error(it, $text));
        recovered.errors.iter().for_each(|it| drop(it.render($text)));
        assert!(!is_valid || recovered.value == grammar::parse($text).ok());
        laws::check_parts($text, &grammar::tokens($text), is_valid).unwrap();
        assert!($text.is_char_boundary(grammar::complete($text).start));
    }};
}

fuzz_target!(|bytes: &[u8]| {
    let Some((pick, rest)) = bytes.split_first() else {
        return;
    };
    let text = &*String::from_utf8_lossy(rest);
    match pick % 3 {
        0 => check!(json_example::json, text),
        1 => check!(geojson::geojson, text),
        _ => check!(settings, text),
    }
});
