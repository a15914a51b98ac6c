//! Lists the features and geometries of a GeoJSON file.
//!
//! `cargo run --example geojson [FILE]`

mod grammar;
#[path = "../common/json_text.rs"]
mod json_text;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use grammar::{Feature, GeoJson, Geometry, Json, Position, Shape};
use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run(include_str!("sample.geojson"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    Ok(match grammar::geojson::parse(text)? {
        GeoJson::Geometry(geometry) => vec![describe(&geometry)],
        GeoJson::Feature(feature) => vec![label(&feature)],
        GeoJson::FeatureCollection(collection) => collection.features.iter().map(label).collect(),
    })
}

fn label(feature: &Feature) -> String {
    let name = match feature
        .properties
        .iter()
        .flatten()
        .find(|(key, _)| key == "name")
    {
        Some((_, Json::String(name))) => name,
        _ => "(no name)",
    };
    match &feature.geometry {
        Some(geometry) => format!("{name}: {}", describe(geometry)),
        None => format!("{name}: nowhere"),
    }
}

fn describe(geometry: &Geometry) -> String {
    let (kind, positions) = match &geometry.shape {
        Shape::Point(position) => ("Point", Vec::from_iter(*position)),
        Shape::MultiPoint(positions) => ("MultiPoint", positions.clone()),
        Shape::LineString(positions) => ("LineString", positions.clone()),
        Shape::MultiLineString(lines) => ("MultiLineString", lines.concat()),
        Shape::Polygon(rings) => ("Polygon", rings.concat()),
        Shape::MultiPolygon(polygons) => ("MultiPolygon", polygons.concat().concat()),
        Shape::GeometryCollection(parts) => {
            let parts: Vec<_> = parts.iter().map(describe).collect();
            return format!("GeometryCollection [{}]", parts.join("; "));
        }
    };
    let corner = |pick: fn(f64, f64) -> f64| {
        let along = |axis: fn(&Position) -> f64| positions.iter().map(axis).fold(f64::NAN, pick);
        format!(
            "({}, {})",
            along(|at| at.longitude),
            along(|at| at.latitude)
        )
    };
    match positions.len() {
        0 => format!("empty {kind}"),
        1 => format!("{kind} at {}", corner(f64::min)),
        count => {
            let (from, to) = (corner(f64::min), corner(f64::max));
            format!("{kind} of {count} positions, from {from} to {to}")
        }
    }
}
