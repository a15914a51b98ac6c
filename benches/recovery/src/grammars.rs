//! The grammars of the examples and of the other benchmarks, with the functions that they lack.

#![allow(dead_code, reason = "no value is looked at")]

#[path = "../../../examples/cargo_metadata/grammar.rs"]
pub mod cargo_metadata;
#[path = "../../../examples/citm/grammar.rs"]
pub mod citm;
#[path = "../../../examples/geojson/grammar.rs"]
pub mod geojson;
#[path = "../../../examples/json/grammar.rs"]
pub mod json;
#[path = "../../../examples/common/json_text.rs"]
pub mod json_text;
#[path = "../../../examples/lua/grammar.rs"]
pub mod lua;
#[path = "../../src/grammars/script.rs"]
pub mod script;

#[path = "../../peers/src/script/ast.rs"]
pub mod ast;

/// What those files get for the macro. `recover` runs on tables, so `parse` is held to them too.
#[macro_export]
macro_rules! perm_grammar {
    ($($grammar:tt)*) => {
        product::perm_grammar! { #[generate(recover, tokens)] #[code(tables)] $($grammar)* }
    };
}
