//! Any tokens get code or errors from the macro, and the same each time.

#![no_main]

#[path = "../../perm-lr-macro/src/diagnostic/mod.rs"]
mod diagnostic;
#[path = "../../perm-lr-macro/src/expand/mod.rs"]
mod expand;
#[path = "../../perm-lr-macro/src/limits.rs"]
mod limits;
#[path = "../../perm-lr-macro/src/lower/mod.rs"]
mod lower;
#[path = "../../perm-lr-macro/src/pipeline.rs"]
mod pipeline;
#[path = "../../perm-lr-macro/src/syntax/mod.rs"]
mod syntax;

use libfuzzer_sys::{Corpus, fuzz_target};
use proc_macro2::TokenStream;

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // rustc never calls a macro on text that does not lex.
    let Some(Ok(input)) = str::from_utf8(bytes).ok().map(str::parse::<TokenStream>) else {
        return Corpus::Reject;
    };
    let output = pipeline::compile(input.clone()).to_string();
    // It gives errors, a parser, a library, or the call that asks for a library.
    let marks = ["compile_error", "fn parse", "mod __library", ":: source !"];
    assert!(marks.iter().any(|mark| output.contains(mark)), "{output}");
    assert!(output.parse::<TokenStream>().is_ok(), "{output}");
    assert_eq!(pipeline::compile(input).to_string(), output);
    Corpus::Keep
});
