//! JSON lines by serde_json's `StreamDeserializer` over a buffered reader.

use std::io::BufReader;

use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub time: u64,
    pub level: String,
    pub message: String,
    pub seconds: f64,
    pub cached: bool,
    pub tags: Vec<String>,
    pub user: Option<u64>,
}

fn serde<T: DeserializeOwned>(input: &str) -> Vec<T> {
    let reader = BufReader::with_capacity(64_000, input.as_bytes());
    let items = serde_json::Deserializer::from_reader(reader).into_iter();
    items.map(Result::unwrap).collect()
}

pub fn events(input: &str) -> Vec<Event> {
    serde(input)
}

pub fn values(input: &str) -> Vec<serde_json::Value> {
    serde(input)
}
