//! A union by serde's `#[serde(tag)]`, in which `value` has another type in each variant.

use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
pub enum Metric<'a> {
    Counter {
        name: &'a str,
        time: u64,
        value: u64,
    },
    Gauge {
        name: &'a str,
        time: u64,
        value: f64,
    },
    State {
        name: &'a str,
        time: u64,
        value: &'a str,
    },
    Histogram {
        name: &'a str,
        time: u64,
        value: Vec<u64>,
    },
}

pub fn serde(input: &str) -> Vec<Metric<'_>> {
    serde_json::from_str(input).unwrap()
}
