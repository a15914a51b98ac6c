//! GeoJSON (RFC 7946): a tagged union whose tag, `type`, may come anywhere in its object.
//!
//! Each geometry has an arm, with `coordinates` of its own type. Where the tag is not first, the
//! parser looks ahead for it, and then reads the object as that arm alone.
//!
//! Foreign members are checked and dropped. How many positions a line has, and whether a ring
//! closes, is left to the caller.

use std::borrow::Cow;

use perm_lr::perm_grammar;

use super::json_text::{self, Number};

#[derive(Debug, PartialEq)]
pub enum GeoJson<'a> {
    Geometry(Geometry),
    Feature(Feature<'a>),
    FeatureCollection(FeatureCollection<'a>),
}

#[derive(Debug, PartialEq)]
pub struct FeatureCollection<'a> {
    pub features: Vec<Feature<'a>>,
    pub bbox: Option<Vec<f64>>,
}

#[derive(Debug, PartialEq)]
pub struct Feature<'a> {
    /// A string or a number.
    pub id: Option<Json<'a>>,
    pub geometry: Option<Geometry>,
    pub properties: Option<Members<'a>>,
    pub bbox: Option<Vec<f64>>,
}

#[derive(Debug, PartialEq)]
pub struct Geometry {
    pub shape: Shape,
    pub bbox: Option<Vec<f64>>,
}

#[derive(Debug, PartialEq)]
pub enum Shape {
    /// `None` if its coordinates are `[]`.
    Point(Option<Position>),
    MultiPoint(Vec<Position>),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
    Polygon(Vec<Vec<Position>>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
    GeometryCollection(Vec<Geometry>),
}

/// Numbers after the third are dropped, as the RFC allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub longitude: f64,
    pub latitude: f64,
    pub altitude: Option<f64>,
}

#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(Number),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Members<'a>),
}

pub type Members<'a> = Vec<(Cow<'a, str>, Json<'a>)>;

perm_grammar! {
    // Parsing is safe at any depth, but dropping or printing a `Json` or a `Geometry` is not.
    #[max_depth = 512]
    pub grammar geojson;

    import perm_lr::json::*;

    // A number in `properties` is kept exact if it is an integer, which `F64` would not do.
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule GeoJson -> GeoJson<'input> {
        geometry:Geometry => GeoJson::Geometry(geometry),
        feature:Feature => GeoJson::Feature(feature),
        collection:FeatureCollection => GeoJson::FeatureCollection(collection),
    }

    rule FeatureCollection -> FeatureCollection<'input> {
        "{" <<
            Member["type"q, "FeatureCollection"q]
            || features:Member["features"q, Array[Feature]]
            || ..bbox:Common
        >> % "," "}" => FeatureCollection { features, bbox },
    }

    rule Feature -> Feature<'input> {
        "{" <<
            Member["type"q, "Feature"q]
            || id:Member["id"q, Json]?
            || geometry:Member["geometry"q, Nullable[Geometry]]
            || properties:Member["properties"q, Nullable[Map[Json]]]
            || ..bbox:Common
        >> % "," "}" => match id {
            None | Some(Json::String(_) | Json::Number(_)) => {
                Feature { id, geometry, properties, bbox }
            }
            Some(_) => return Err("a feature's `id` must be a string or a number".into()),
        },
    }

    rule Geometry -> Geometry {
        "{" << Member["type"q, "Point"q] || ..bbox:Common
            || at:Member["coordinates"q, MaybePosition] >> % "," "}"
            => Geometry { shape: Shape::Point(at), bbox },
        "{" << Member["type"q, "MultiPoint"q] || ..bbox:Common
            || points:Member["coordinates"q, Array[Position]] >> % "," "}"
            => Geometry { shape: Shape::MultiPoint(points), bbox },
        "{" << Member["type"q, "LineString"q] || ..bbox:Common
            || line:Member["coordinates"q, Array[Position]] >> % "," "}"
            => Geometry { shape: Shape::LineString(line), bbox },
        "{" << Member["type"q, "MultiLineString"q] || ..bbox:Common
            || lines:Member["coordinates"q, Array[Array[Position]]] >> % "," "}"
            => Geometry { shape: Shape::MultiLineString(lines), bbox },
        "{" << Member["type"q, "Polygon"q] || ..bbox:Common
            || rings:Member["coordinates"q, Array[Array[Position]]] >> % "," "}"
            => Geometry { shape: Shape::Polygon(rings), bbox },
        "{" << Member["type"q, "MultiPolygon"q] || ..bbox:Common
            || polygons:Member["coordinates"q, Array[Array[Array[Position]]]] >> % "," "}"
            => Geometry { shape: Shape::MultiPolygon(polygons), bbox },
        "{" << Member["type"q, "GeometryCollection"q] || ..bbox:Common
            || parts:Member["geometries"q, Array[Geometry]] >> % "," "}"
            => Geometry { shape: Shape::GeometryCollection(parts), bbox },
    }

    // The members that any object may have. Its value is the bounding box. Foreign keys are checked
    // once the object is complete, so that one without a `type` is told so first.
    rule Common -> Option<Vec<f64>> {
        << bbox:Member["bbox"q, Array[F64]]? || keys:Foreign* >> => {
            keys.iter().try_for_each(|key| check_foreign(key))?;
            bbox
        },
    }
    rule Foreign -> Cow<'input, str> { key:Text ":" Json => key }

    rule Position -> Position {
        "[" longitude:F64 "," latitude:F64 ("," altitude:F64 ("," F64)*)? "]"
            => Position { longitude, latitude, altitude },
    }
    rule MaybePosition -> Option<Position> { at:Position => Some(at), "[" "]" => None }

    rule Json -> Json<'input> {
        "null" => Json::Null,
        truth:Bool => Json::Bool(truth),
        token:Number => Json::Number(json_text::number(token)?),
        text:Text => Json::String(text),
        items:Array[Json] => Json::Array(items),
        members:Map[Json] => Json::Object(members),
    }
}

/// Refuses a key of GeoJSON's that the phrase did not take: the RFC reserves them.
fn check_foreign(key: &str) -> Result<(), String> {
    match key {
        "coordinates" | "geometries" | "geometry" | "properties" | "features" => {
            Err(format!("`{key}` belongs to another type of object"))
        }
        _ => Ok(()),
    }
}
