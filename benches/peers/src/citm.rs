//! The concert catalog by serde's derive, into structs that mirror the `citm` example's.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

pub fn serde(input: &str) -> Catalog<'_> {
    serde_json::from_str(input).unwrap()
}

pub fn sonic(input: &str) -> Catalog<'_> {
    sonic_rs::from_str(input).unwrap()
}

/// Borrowed unless it has an escape. A bare `Cow` in an option or a map would always be copied.
#[derive(Deserialize, Eq, Ord, PartialEq, PartialOrd)]
#[serde(transparent)]
pub struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub type Map<'a, V> = BTreeMap<Text<'a>, V>;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Catalog<'a> {
    #[serde(borrow)]
    pub area_names: Map<'a, Text<'a>>,
    pub audience_sub_category_names: Map<'a, Text<'a>>,
    pub block_names: Map<'a, Text<'a>>,
    pub events: Map<'a, Event<'a>>,
    pub performances: Vec<Performance<'a>>,
    pub seat_category_names: Map<'a, Text<'a>>,
    pub sub_topic_names: Map<'a, Text<'a>>,
    pub subject_names: Map<'a, Text<'a>>,
    pub topic_names: Map<'a, Text<'a>>,
    pub topic_sub_topics: Map<'a, Vec<u64>>,
    pub venue_names: Map<'a, Text<'a>>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Event<'a> {
    #[serde(borrow)]
    pub description: Option<Text<'a>>,
    pub id: u64,
    pub logo: Option<Text<'a>>,
    pub name: Text<'a>,
    pub sub_topic_ids: Vec<u64>,
    pub subject_code: Option<Text<'a>>,
    pub subtitle: Option<Text<'a>>,
    pub topic_ids: Vec<u64>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Performance<'a> {
    pub event_id: u64,
    pub id: u64,
    #[serde(borrow)]
    pub logo: Option<Text<'a>>,
    pub name: Option<Text<'a>>,
    pub prices: Vec<Price>,
    pub seat_categories: Vec<SeatCategory>,
    pub seat_map_image: Option<Text<'a>>,
    pub start: u64,
    pub venue_code: Text<'a>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Price {
    pub amount: u64,
    pub audience_sub_category_id: u64,
    pub seat_category_id: u64,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeatCategory {
    pub areas: Vec<Area>,
    pub seat_category_id: u64,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Area {
    pub area_id: u64,
    pub block_ids: Vec<u64>,
}
