//! The JSON example gives the verdict and the value that serde_json gives.

#![no_main]

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../examples/common/json_text.rs"]
mod json_text;

use grammar::Value;
use json_text::Number;
use libfuzzer_sys::fuzz_target;
use perm_lr::ErrorKind;
use perm_lr_fuzz::{check_error, read_json};

fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    match grammar::json::parse(text) {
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

fn to_serde(value: &Value) -> serde_json::Value {
    match value {
        Value::Null => serde_json::Value::Null,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(Number::Unsigned(number)) => (*number).into(),
        Value::Number(Number::Negative(number)) => (*number).into(),
        Value::Number(Number::Float(number)) => (*number).into(),
        Value::String(text) => text.as_ref().into(),
        Value::Array(items) => items.iter().map(to_serde).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| (key.as_ref(), to_serde(value)))
            .collect(),
    }
}
