//! What the GeoJSON example accepts is JSON, and of the kind that its `type` names.

#![no_main]

#[path = "../../examples/geojson/grammar.rs"]
mod grammar;
#[path = "../../examples/common/json_text.rs"]
mod json_text;
#[allow(dead_code, reason = "only its results are compared")]
mod twin {
    include!(concat!(env!("OUT_DIR"), "/geojson.rs"));
}

use grammar::GeoJson;
use libfuzzer_sys::fuzz_target;
use perm_lr_fuzz::{check_error, check_same, read_json};
use serde::de::IgnoredAny;

fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    let result = grammar::geojson::parse(text);
    check_same(&result, &twin::geojson::parse(text));
    match result {
        Ok(value) => check_value(&value, text),
        Err(error) => check_error(&error, text),
    }
});

fn check_value(value: &GeoJson, text: &str) {
    assert!(read_json::<IgnoredAny>(text).is_some());
    // A foreign member is dropped unread, so it may hold a number that serde_json cannot.
    let Some(json) = read_json::<serde_json::Value>(text) else {
        return;
    };
    match value {
        GeoJson::Geometry(geometry) => {
            let shape = format!("{:?}", geometry.shape);
            assert_eq!(shape.split('(').next(), json["type"].as_str());
        }
        GeoJson::Feature(feature) => {
            assert_eq!(json["type"], "Feature");
            assert_eq!(feature.geometry.is_none(), json["geometry"].is_null());
        }
        GeoJson::FeatureCollection(collection) => {
            assert_eq!(json["type"], "FeatureCollection");
            let features = json["features"].as_array().map(Vec::len);
            assert_eq!(Some(collection.features.len()), features);
        }
    }
}
