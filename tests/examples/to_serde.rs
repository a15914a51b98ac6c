//! The JSON example's values as serde_json's. The fuzz target for that example shares this file.

use super::{Number, Value};

pub fn number_to_serde(number: Number) -> serde_json::Value {
    match number {
        Number::Unsigned(number) => number.into(),
        Number::Negative(number) => number.into(),
        Number::Float(number) => number.into(),
    }
}

pub fn to_serde(value: &Value) -> serde_json::Value {
    match value {
        Value::Null => serde_json::Value::Null,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => number_to_serde(*number),
        Value::String(text) => text.as_ref().into(),
        Value::Array(items) => items.iter().map(to_serde).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| (key.as_ref(), to_serde(value)))
            .collect(),
    }
}
