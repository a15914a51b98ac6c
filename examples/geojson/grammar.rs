//! GeoJSON (RFC 7946): a tagged union whose tag, `type`, may come anywhere in its object.
//!
//! Nothing is buffered. The parser keeps every arm that fits what it has read, and builds the
//! coordinates as they come: how deep they nest tells their type, and the tag must agree.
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
    // The parser never recurses, but dropping or printing a `Json` or a `Geometry` does.
    #[max_depth = 512]
    pub grammar geojson;

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule GeoJson -> GeoJson<'input> {
        geometry:Geometry => GeoJson::Geometry(geometry),
        feature:Feature => GeoJson::Feature(feature),
        collection:FeatureCollection => GeoJson::FeatureCollection(collection),
    }

    rule FeatureCollection -> FeatureCollection<'input> {
        object:Tagged["FeatureCollection"q, "features"q, Feature]
            => FeatureCollection { features: object.0, bbox: object.1 },
    }

    rule Feature -> Feature<'input> {
        "{" <<
            "type"q ":" "Feature"q
            || ("id"q ":" id:Json)?
            || "geometry"q ":" ("null" | geometry:Geometry)
            || "properties"q ":" ("null" | properties:Object)
            || ("bbox"q ":" bbox:List[Float])?
            || Foreign*
        >> % "," "}" => match id {
            None | Some(Json::String(_) | Json::Number(_)) => {
                Feature { id, geometry, properties, bbox }
            }
            Some(_) => return Err("a feature's `id` must be a string or a number".into()),
        },
    }

    rule Geometry -> Geometry {
        object:Tagged["Point"q, "coordinates"q, Float] => point(object)?,
        object:Tagged["MultiPoint"q, "coordinates"q, Position]
            => geometry(Shape::MultiPoint, object),
        object:Tagged["LineString"q, "coordinates"q, Position]
            => geometry(Shape::LineString, object),
        object:Tagged["MultiLineString"q, "coordinates"q, List[Position]]
            => geometry(Shape::MultiLineString, object),
        object:Tagged["Polygon"q, "coordinates"q, List[Position]]
            => geometry(Shape::Polygon, object),
        object:Tagged["MultiPolygon"q, "coordinates"q, List[List[Position]]]
            => geometry(Shape::MultiPolygon, object),
        object:Tagged["GeometryCollection"q, "geometries"q, Geometry]
            => geometry(Shape::GeometryCollection, object),
    }

    // Every object but a feature: a tag, and one array under `Key`. The array is written in place
    // because a rule for it would have to give `[]` a type before the tag is known. `id` is
    // foreign here, but until the tag comes it is read as a feature's key.
    rule Tagged[Tag, Key, Item] -> (Vec<Item>, Option<Vec<f64>>) {
        "{" <<
            "type"q ":" Tag
            || Key ":" "[" items:Item* % "," "]"
            || ("bbox"q ":" bbox:List[Float])?
            || ("id"q ":" Json)?
            || Foreign*
        >> % "," "}" => (items, bbox),
    }

    rule Position -> Position {
        "[" longitude:Float "," latitude:Float ("," altitude:Float ("," Float)*)? "]"
            => Position { longitude, latitude, altitude },
    }

    // Never empty: before the tag, `[[]]` could be a polygon's ring or a multipolygon's polygon.
    rule List[T] -> Vec<T> { "[" items:T+ % "," "]" => items }

    rule Foreign { ForeignKey ":" Json }
    rule ForeignKey { key:Text => check_foreign(&key)? }

    rule Json -> Json<'input> {
        "null" => Json::Null,
        "true" => Json::Bool(true),
        "false" => Json::Bool(false),
        token:Number => Json::Number(json_text::number(token)?),
        text:Text => Json::String(text),
        "[" items:Json* % "," "]" => Json::Array(items),
        members:Object => Json::Object(members),
    }

    rule Object -> Members<'input> { "{" members:Member* % "," "}" => members }
    rule Member -> (Cow<'input, str>, Json<'input>) { key:Text ":" value:Json => (key, value) }
    rule Text -> Cow<'input, str> { token:String => json_text::string(token)? }
    rule Float -> f64 { token:Number => json_text::float(token)? }
}

fn geometry<T>(shape: fn(T) -> Shape, (parts, bbox): (T, Option<Vec<f64>>)) -> Geometry {
    Geometry {
        shape: shape(parts),
        bbox,
    }
}

fn point((numbers, bbox): (Vec<f64>, Option<Vec<f64>>)) -> Result<Geometry, &'static str> {
    let position = match numbers[..] {
        [] => None,
        [_] => return Err("a point needs a longitude and a latitude"),
        [longitude, latitude, ..] => Some(Position {
            longitude,
            latitude,
            altitude: numbers.get(2).copied(),
        }),
    };
    Ok(geometry(Shape::Point, (position, bbox)))
}

/// Refuses a key of GeoJSON's that the phrase did not take: the RFC reserves them.
fn check_foreign(key: &str) -> Result<(), String> {
    match key {
        "type" | "id" | "bbox" | "coordinates" | "geometries" | "geometry" | "properties"
        | "features" => Err(format!("`{key}` belongs to another type of object")),
        _ => Ok(()),
    }
}
