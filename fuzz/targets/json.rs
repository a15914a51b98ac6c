//! The JSON example gives the verdict and the value that serde_json gives.

#![no_main]

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../examples/common/json_text.rs"]
mod json_text;
#[path = "../../tests/examples/to_serde.rs"]
mod to_serde;
#[allow(dead_code, reason = "only its results are compared")]
mod twin {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

use grammar::Value;
use json_text::Number;
use libfuzzer_sys::fuzz_target;
use perm_lr::ErrorKind;
use perm_lr_fuzz::{check_error, check_same, read_json};
use to_serde::to_serde;

fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    let result = grammar::json::parse(text);
    check_same(&result, &twin::json::parse(text));
    match result {
        Ok(value) => assert_eq!(Some(to_serde(&value)), read_json(text)),
        Err(error) => {
            check_error(&error, text);
            match error.kind() {
                ErrorKind::TooDeep { limit, .. } => {
                    assert!(text.matches(['[', '{']).count() > *limit);
                }
                _ => assert_eq!(None, read_json::<serde_json::Value>(text), "{error}"),
            }
        }
    }
});
