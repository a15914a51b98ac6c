//! GeoJSON by serde's derive, with `#[serde(tag = "type")]`.
//!
//! Only the geometry is a tagged enum. serde buffers an object once for each tagged enum around
//! it, so this is its best case: the `geojson` example also reads the outer objects as a union.

use serde::Deserialize;
use serde_json::{Map, Value};

pub fn serde(input: &str) -> FeatureCollection {
    serde_json::from_str(input).unwrap()
}

#[derive(Deserialize)]
pub struct FeatureCollection {
    pub features: Vec<Feature>,
    pub bbox: Option<Vec<f64>>,
}

#[derive(Deserialize)]
pub struct Feature {
    pub id: Option<Value>,
    pub geometry: Option<Geometry>,
    pub properties: Option<Map<String, Value>>,
    pub bbox: Option<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
pub enum Geometry {
    Point {
        coordinates: Position,
        bbox: Option<Vec<f64>>,
    },
    MultiPoint {
        coordinates: Vec<Position>,
        bbox: Option<Vec<f64>>,
    },
    LineString {
        coordinates: Vec<Position>,
        bbox: Option<Vec<f64>>,
    },
    MultiLineString {
        coordinates: Vec<Vec<Position>>,
        bbox: Option<Vec<f64>>,
    },
    Polygon {
        coordinates: Vec<Vec<Position>>,
        bbox: Option<Vec<f64>>,
    },
    MultiPolygon {
        coordinates: Vec<Vec<Vec<Position>>>,
        bbox: Option<Vec<f64>>,
    },
    GeometryCollection {
        geometries: Vec<Geometry>,
        bbox: Option<Vec<f64>>,
    },
}

/// Read from an array of two or three numbers.
#[derive(Deserialize)]
pub struct Position {
    pub longitude: f64,
    pub latitude: f64,
    #[serde(default)]
    pub altitude: Option<f64>,
}
