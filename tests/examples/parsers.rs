//! The examples' own modules.

#![allow(dead_code, reason = "some items serve only an example's `main`")]

#[path = "../../examples/common/json_text.rs"]
pub mod json_text;
#[path = "../../examples/common/reader.rs"]
pub mod reader;

#[path = "../../examples/calculator/grammar.rs"]
pub mod calculator;
#[path = "../../examples/cargo_metadata/grammar.rs"]
pub mod cargo_metadata;
#[path = "../../examples/catalog/grammar.rs"]
pub mod catalog;
#[path = "../../examples/citm/grammar.rs"]
pub mod citm;
#[path = "../../examples/css/grammar.rs"]
pub mod css;
#[path = "../../examples/geojson/grammar.rs"]
pub mod geojson;
#[path = "../../examples/http"]
pub mod http {
    pub mod connection;
    pub mod grammar;
}
#[path = "../../examples/icalendar/grammar.rs"]
pub mod icalendar;
#[path = "../../examples/json/grammar.rs"]
pub mod json;
#[path = "../../examples/lua/grammar.rs"]
pub mod lua;
#[path = "../../examples/css/values.rs"]
pub mod values;

pub mod samples {
    pub const CALCULATOR: &str = include_str!("../../examples/calculator/sample.txt");
    pub const CARGO_METADATA: &str = include_str!("../../examples/cargo_metadata/sample.json");
    pub const CATALOG: &str = include_str!("../../examples/catalog/sample.json");
    pub const CITM: &str = include_str!("../../examples/citm/sample.json");
    pub const CSS: &str = include_str!("../../examples/css/sample.css");
    pub const GEOJSON: &str = include_str!("../../examples/geojson/sample.geojson");
    pub const HTTP: &[u8] = include_bytes!("../../examples/http/sample.http");
    pub const ICALENDAR: &str = include_str!("../../examples/icalendar/sample.ics");
    pub const JSON: &str = include_str!("../../examples/json/sample.json");
    pub const LUA: &str = include_str!("../../examples/lua/sample.lua");
}
