//! A share of the random grammars through the real macro, as direct code and on the tables.

#[rustfmt::skip]
mod cases;

pub use self::cases::CASES;
use crate::functions::Functions;
use crate::grammar::{Grammar, Lexer};

/// A grammar's seed, and what gives its functions on both back ends.
pub type Case = (u64, fn(&Grammar) -> [Functions; 2]);

/// The [`Functions`] of a generated module, for each kind of input.
macro_rules! functions {
    ($module:ident, $grammar:ident, tokens) => {{
        let [lexer, again] = [(); 2].map(|()| OwnLexer::new($grammar));
        Functions {
            name: stringify!($module),
            parse: Box::new(move |input, log| $module::parse(lexer.lex(input), log)),
            recover: Box::new(move |input, log| $module::recover(again.lex(input), log)),
            of_text: None,
            stream: None,
        }
    }};
    ($module:ident, $grammar:ident, $view:ident) => {
        Functions {
            name: stringify!($module),
            parse: Box::new(|input, log| $module::parse($view(input), log)),
            recover: Box::new(|input, log| $module::recover($view(input), log)),
            of_text: Some(TextFunctions {
                prefix: Box::new(|input, log| $module::prefix($view(input), log)),
                complete: Box::new(|input| $module::complete($view(input))),
                tokens: Box::new(|input| $module::tokens($view(input))),
            }),
            stream: None,
        }
    };
    ($module:ident, $grammar:ident, $view:ident stream) => {{
        struct Items($module::Stream);

        impl Stream for Items {
            fn push(&mut self, piece: &[u8]) {
                self.0.push(piece);
            }

            fn close(&mut self) {
                self.0.close();
            }

            fn pull(&mut self, log: &mut Log) -> Result<Option<Value>, Error> {
                self.0.pull(log)
            }

            fn rest(&self) -> &[u8] {
                self.0.rest()
            }

            fn consume(&mut self, count: usize) {
                self.0.consume(count);
            }
        }

        Functions {
            stream: Some(Box::new(|limit| {
                Box::new(Items($module::stream().limit(limit)))
            })),
            ..functions!($module, $grammar, $view)
        }
    }};
}

/// A module with one grammar on both back ends.
macro_rules! case {
    ($name:ident, [$($input:tt)*], [$($attributes:tt)*] $($items:tt)*) => {
        #[allow(warnings, reason = "random tokens may swallow one another")]
        mod $name {
            use std::convert::identity as as_bytes;

            use super::*;
            use crate::functions::{Error, Functions, Stream, TextFunctions, as_text};
            use crate::grammar::Grammar;
            use crate::grammar::terminals::finish;
            use crate::own_lexer::{OwnLexer, Word};
            use crate::value::{Binding, Log, Value};

            perm_lr::perm_grammar! { #[code(tables)] $($attributes)* grammar tables $($items)* }
            perm_lr::perm_grammar! { #[code(direct)] $($attributes)* grammar direct $($items)* }

            pub fn both(grammar: &Grammar) -> [Functions; 2] {
                [functions!(tables, grammar, $($input)*), functions!(direct, grammar, $($input)*)]
            }
        }
    };
}

use {case, functions};

/// The text of `cases.rs` for the grammars with these seeds.
pub fn file(seeds: &[u64]) -> String {
    let mut text = "// Written by `compiled::file`; see main.rs.\n\n".to_owned();
    text += "use super::{Case, case, functions};\n\n";
    let mut list = String::new();
    for &seed in seeds {
        let grammar = Grammar::draw(seed);
        let input = match grammar.lexer {
            Lexer::Text => "as_text",
            Lexer::Bytes => "as_bytes",
            Lexer::Own => "tokens",
        };
        let stream = if grammar.has_stream() { " stream" } else { "" };
        let (attributes, items) = (grammar.attributes(), grammar.items());
        text += &format!("case! {{ g{seed}, [{input}{stream}], [{attributes}] (log: &mut Log);\n");
        text += &format!("{items}\n}}\n\n");
        list += &format!("    ({seed}, g{seed}::both),\n");
    }
    format!("{text}pub const CASES: &[Case] = &[\n{list}];\n")
}
