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

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule GeoJson -> GeoJson<'input> {
        geometry:Geometry => GeoJson::Geometry(geometry),
        feature:Feature => GeoJson::Feature(feature),
        collection:FeatureCollection => GeoJson::FeatureCollection(collection),
    }

    rule FeatureCollection -> FeatureCollection<'input> {
        "{" <<
            "type"q ":" "FeatureCollection"q
            || "features"q ":" features:List[Feature]
            || ..bbox:Common
        >> % "," "}" => FeatureCollection { features, bbox },
    }

    rule Feature -> Feature<'input> {
        "{" <<
            "type"q ":" "Feature"q
            || ("id"q ":" id:Json)?
            || "geometry"q ":" ("null" | geometry:Geometry)
            || "properties"q ":" ("null" | properties:Object)
            || ..bbox:Common
        >> % "," "}" => match id {
            None | Some(Json::String(_) | Json::Number(_)) => {
                Feature { id, geometry, properties, bbox }
            }
            Some(_) => return Err("a feature's `id` must be a string or a number".into()),
        },
    }

    rule Geometry -> Geometry {
        "{" << "type"q ":" "Point"q || ..bbox:Common
            || "coordinates"q ":" at:MaybePosition >> % "," "}"
            => Geometry { shape: Shape::Point(at), bbox },
        "{" << "type"q ":" "MultiPoint"q || ..bbox:Common
            || "coordinates"q ":" points:List[Position] >> % "," "}"
            => Geometry { shape: Shape::MultiPoint(points), bbox },
        "{" << "type"q ":" "LineString"q || ..bbox:Common
            || "coordinates"q ":" line:List[Position] >> % "," "}"
            => Geometry { shape: Shape::LineString(line), bbox },
        "{" << "type"q ":" "MultiLineString"q || ..bbox:Common
            || "coordinates"q ":" lines:List[List[Position]] >> % "," "}"
            => Geometry { shape: Shape::MultiLineString(lines), bbox },
        "{" << "type"q ":" "Polygon"q || ..bbox:Common
            || "coordinates"q ":" rings:List[List[Position]] >> % "," "}"
            => Geometry { shape: Shape::Polygon(rings), bbox },
        "{" << "type"q ":" "MultiPolygon"q || ..bbox:Common
            || "coordinates"q ":" polygons:List[List[List[Position]]] >> % "," "}"
            => Geometry { shape: Shape::MultiPolygon(polygons), bbox },
        "{" << "type"q ":" "GeometryCollection"q || ..bbox:Common
            || "geometries"q ":" parts:List[Geometry] >> % "," "}"
            => Geometry { shape: Shape::GeometryCollection(parts), bbox },
    }

    // The members that any object may have. Its value is the bounding box. Foreign keys are checked
    // once the object is complete, so that one without a `type` is told so first.
    rule Common -> Option<Vec<f64>> {
        << ("bbox"q ":" bbox:List[Float])? || keys:Foreign* >> => {
            keys.iter().try_for_each(|key| check_foreign(key))?;
            bbox
        },
    }
    rule Foreign -> Cow<'input, str> { key:Text ":" Json => key }

    rule Position -> Position {
        "[" longitude:Float "," latitude:Float ("," altitude:Float ("," Float)*)? "]"
            => Position { longitude, latitude, altitude },
    }
    rule MaybePosition -> Option<Position> { at:Position => Some(at), "[" "]" => None }
    rule List[T] -> Vec<T> { "[" items:T* % "," "]" => items }

    rule Json -> Json<'input> {
        "null" => Json::Null,
        "true" => Json::Bool(true),
        "false" => Json::Bool(false),
        token:Number => Json::Number(json_text::number(token)?),
        text:Text => Json::String(text),
        items:List[Json] => Json::Array(items),
        members:Object => Json::Object(members),
    }

    rule Object -> Members<'input> { "{" members:Member* % "," "}" => members }
    rule Member -> (Cow<'input, str>, Json<'input>) { key:Text ":" value:Json => (key, value) }
    rule Text -> Cow<'input, str> { token:String => json_text::string(token)? }
    rule Float -> f64 { token:Number => json_text::float(token)? }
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
