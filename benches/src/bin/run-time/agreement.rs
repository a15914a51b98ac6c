//! Compares a result of perm-lr's with a peer's where the two have different types.

use std::fmt::Debug;

use peers::geojson as peer;
use perm_lr_bench::grammars::geojson::{GeoJson, Geometry, Json, Members, Position, Shape};
use perm_lr_bench::grammars::json_text::Number;
use serde_json::{Map, Value};

/// For types that mirror one another. `Debug` prints every field, and floats exactly.
pub fn mirrored(ours: &impl Debug, theirs: &impl Debug) -> bool {
    format!("{ours:?}") == format!("{theirs:?}")
}

pub fn geojson(ours: &GeoJson, theirs: &peer::FeatureCollection) -> bool {
    let GeoJson::FeatureCollection(ours) = ours else {
        return false;
    };
    ours.bbox == theirs.bbox
        && ours.features.len() == theirs.features.len()
        && ours
            .features
            .iter()
            .zip(&theirs.features)
            .all(|(ours, theirs)| {
                ours.id.as_ref().map(value) == theirs.id
                    && ours.geometry == theirs.geometry.as_ref().map(geometry)
                    && ours.properties.as_ref().map(object) == theirs.properties
                    && ours.bbox == theirs.bbox
            })
}

fn geometry(theirs: &peer::Geometry) -> Geometry {
    use peer::Geometry::*;
    let line = |positions: &Vec<_>| positions.iter().map(position).collect();
    let lines = |lines: &Vec<_>| lines.iter().map(line).collect();
    let (shape, bbox) = match theirs {
        Point { coordinates, bbox } => (Shape::Point(Some(position(coordinates))), bbox),
        MultiPoint { coordinates, bbox } => (Shape::MultiPoint(line(coordinates)), bbox),
        LineString { coordinates, bbox } => (Shape::LineString(line(coordinates)), bbox),
        MultiLineString { coordinates, bbox } => (Shape::MultiLineString(lines(coordinates)), bbox),
        Polygon { coordinates, bbox } => (Shape::Polygon(lines(coordinates)), bbox),
        MultiPolygon { coordinates, bbox } => {
            let polygons = coordinates.iter().map(lines).collect();
            (Shape::MultiPolygon(polygons), bbox)
        }
        GeometryCollection { geometries, bbox } => {
            let parts = geometries.iter().map(geometry).collect();
            (Shape::GeometryCollection(parts), bbox)
        }
    };
    let bbox = bbox.clone();
    Geometry { shape, bbox }
}

fn position(theirs: &peer::Position) -> Position {
    Position {
        longitude: theirs.longitude,
        latitude: theirs.latitude,
        altitude: theirs.altitude,
    }
}

fn value(ours: &Json) -> Value {
    match *ours {
        Json::Null => Value::Null,
        Json::Bool(truth) => truth.into(),
        Json::Number(Number::Unsigned(number)) => number.into(),
        Json::Number(Number::Negative(number)) => number.into(),
        Json::Number(Number::Float(number)) => number.into(),
        Json::String(ref text) => text.as_ref().into(),
        Json::Array(ref items) => items.iter().map(value).collect(),
        Json::Object(ref members) => object(members).into(),
    }
}

fn object(ours: &Members) -> Map<String, Value> {
    let members = ours
        .iter()
        .map(|(key, json)| (key.to_string(), value(json)));
    members.collect()
}
