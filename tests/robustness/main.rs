//! Parsers on hostile and everyday input: no panic, no hang, no leak, no misread.

mod compressed;
mod depth;
mod drops;
#[cfg(debug_assertions)]
mod growth;
mod line_ends;
mod linear;
#[cfg(debug_assertions)]
mod meetings;
mod memory;
#[cfg(debug_assertions)]
mod nested_unions;
mod sharing;
mod streams;
mod unions;

#[cfg(debug_assertions)]
#[allow(dead_code, reason = "only its steps are counted")]
#[path = "../../examples/geojson/grammar.rs"]
mod geojson;
#[cfg(debug_assertions)]
#[path = "../../examples/common/json_text.rs"]
mod json_text;
