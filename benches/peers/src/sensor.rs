//! A small JSON record by serde's derive, for the cost of errors.

use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Sensor<'a> {
    pub id: u64,
    pub name: &'a str,
    pub active: bool,
}

pub fn one(input: &str) -> serde_json::Result<Sensor<'_>> {
    serde_json::from_str(input)
}

pub fn many(input: &str) -> serde_json::Result<Vec<Sensor<'_>>> {
    serde_json::from_str(input)
}
