//! Log records by serde's derive. Nothing in one is allocated unless it has an escape.

use std::borrow::Cow;

use serde::Deserialize;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Debug,
    Info,
    Warning,
    Error,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Record<'a> {
    pub time: u64,
    pub level: Level,
    #[serde(borrow)]
    pub service: Cow<'a, str>,
    #[serde(borrow)]
    pub message: Cow<'a, str>,
    pub status: u64,
    pub cached: bool,
    pub user: Option<u64>,
}

pub fn serde<'a, T: Deserialize<'a>>(input: &'a str) -> T {
    serde_json::from_str(input).unwrap()
}

pub fn sonic<'a, T: Deserialize<'a>>(input: &'a str) -> T {
    sonic_rs::from_str(input).unwrap()
}
