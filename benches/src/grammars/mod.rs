//! perm-lr's contestants. The JSON ones are the examples themselves, so that what is measured is
//! what users copy. The entry points here panic on bad input.

#[path = "../../../examples/citm/grammar.rs"]
pub mod citm;
#[path = "../../../examples/geojson/grammar.rs"]
pub mod geojson;
#[path = "../../../examples/json/grammar.rs"]
pub mod json;
#[path = "../../../examples/common/json_text.rs"]
pub mod json_text;
pub mod lines;
pub mod logs;
pub mod options;
pub mod requests;
pub mod script;
pub mod sensor;
pub mod tally;
pub mod unions;
pub mod widths;

pub fn citm(input: &str) -> citm::Catalog<'_> {
    citm::citm::parse(input).unwrap()
}

pub fn geojson(input: &str) -> geojson::GeoJson<'_> {
    geojson::geojson::parse(input).unwrap()
}

pub fn json(input: &str) -> json::Value<'_> {
    json::json::parse(input).unwrap()
}
