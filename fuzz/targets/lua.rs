//! The Lua example gives an error that can be shown, or statements whose spans are exact.

#![no_main]

#[path = "../../examples/lua/grammar.rs"]
#[allow(dead_code, reason = "some items serve only the example's `main`")]
mod grammar;
#[allow(
    dead_code,
    clippy::duplicate_mod,
    reason = "only its results are compared"
)]
mod twin {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use grammar::lua::parse;
use libfuzzer_sys::fuzz_target;
use perm_lr_fuzz::{check_error_in_bytes, check_same};

fuzz_target!(|text: &[u8]| {
    let result = parse(text);
    check_same(&result, &twin::lua::parse(text));
    match result {
        Ok(chunk) => {
            let mut end = 0;
            for statement in &chunk {
                assert!(end <= statement.span.start);
                end = statement.span.end;
                let source = &text[statement.span.clone()];
                let alone = parse(source).expect("a statement is a chunk");
                assert_eq!(alone.len(), 1, "{source:?}");
                assert_eq!(alone[0].span, 0..source.len(), "{source:?}");
            }
        }
        Err(error) => check_error_in_bytes(&error, text),
    }
});
