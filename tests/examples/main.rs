//! The examples' parsers on their samples, on everyday variants of those, and on damaged input.
//!
//! The ignored tests need files that are not ours to ship. `PERM_LR_DATA` names a folder with
//! `citm_catalog.json` and `canada.json` from `serde-rs/json-benchmark`, and `json-test-suite/`,
//! the `test_parsing` folder of `nst/JSONTestSuite`. `PERM_LR_LUA` names a folder of Lua files,
//! and is by default where Debian's `lua-penlight` puts them.

mod calculator;
mod cargo_metadata;
mod catalog;
mod citm;
mod css;
mod geojson;
mod http;
mod icalendar;
mod json;
mod lua;
mod mutations;
mod parsers;
mod programs;
mod reading;
mod shell;
mod support;
