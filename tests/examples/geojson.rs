use serde_json::{Value, json};

use crate::json::to_serde::number_to_serde;
use crate::parsers::geojson::geojson::parse;
use crate::parsers::geojson::{Feature, GeoJson, Geometry, Json, Members, Position, Shape};
use crate::parsers::samples::GEOJSON;
use crate::support::{data, deepest, message, rewrite, saved_forms, shuffled};

fn each<T>(items: &[T], convert: impl Fn(&T) -> Value) -> Value {
    items.iter().map(convert).collect()
}

fn position(at: &Position) -> Value {
    [at.longitude, at.latitude]
        .into_iter()
        .chain(at.altitude)
        .collect()
}

fn geometry(it: &Geometry) -> Value {
    let lines = |lines: &Vec<Vec<Position>>| each(lines, |line| each(line, position));
    let (tag, coordinates) = match &it.shape {
        Shape::Point(at) => ("Point", at.as_ref().map_or(json!([]), position)),
        Shape::MultiPoint(points) => ("MultiPoint", each(points, position)),
        Shape::LineString(line) => ("LineString", each(line, position)),
        Shape::MultiLineString(parts) => ("MultiLineString", lines(parts)),
        Shape::Polygon(rings) => ("Polygon", lines(rings)),
        Shape::MultiPolygon(polygons) => ("MultiPolygon", each(polygons, lines)),
        Shape::GeometryCollection(parts) => {
            let parts = each(parts, geometry);
            return json!({ "type": "GeometryCollection", "geometries": parts, "bbox": it.bbox });
        }
    };
    json!({ "type": tag, "coordinates": coordinates, "bbox": it.bbox })
}

fn object(members: &Members) -> Value {
    members
        .iter()
        .map(|(key, value)| (key.as_ref(), any(value)))
        .collect()
}

fn any(value: &Json) -> Value {
    match value {
        Json::Null => Value::Null,
        Json::Bool(truth) => json!(truth),
        Json::Number(number) => number_to_serde(*number),
        Json::String(text) => json!(text),
        Json::Array(items) => each(items, any),
        Json::Object(members) => object(members),
    }
}

fn feature(it: &Feature) -> Value {
    json!({
        "type": "Feature", "id": it.id.as_ref().map(any), "bbox": it.bbox,
        "geometry": it.geometry.as_ref().map(geometry),
        "properties": it.properties.as_ref().map(object),
    })
}

fn ours(text: &str) -> Value {
    match parse(text).unwrap_or_else(|error| panic!("{}", error.render(text))) {
        GeoJson::Geometry(it) => geometry(&it),
        GeoJson::Feature(it) => feature(&it),
        GeoJson::FeatureCollection(it) => {
            let features = each(&it.features, feature);
            json!({ "type": "FeatureCollection", "features": features, "bbox": it.bbox })
        }
    }
}

/// What the example keeps of serde_json's value: no foreign members, and coordinates as floats.
fn kept(value: &Value) -> Value {
    let keys: &[&str] = match value {
        Value::Array(items) => return each(items, kept),
        Value::Number(number) => return json!(number.as_f64()),
        Value::Object(members) => match members["type"].as_str().unwrap() {
            "FeatureCollection" => &["type", "bbox", "features"],
            "Feature" => &["type", "bbox", "geometry", "id", "properties"],
            "GeometryCollection" => &["type", "bbox", "geometries"],
            _ => &["type", "bbox", "coordinates"],
        },
        _ => return value.clone(),
    };
    let member = |key| match key {
        "id" | "properties" => value[key].clone(),
        _ => kept(&value[key]),
    };
    keys.iter().map(|&key| (key, member(key))).collect()
}

fn type_last(value: &Value) -> String {
    rewrite(value, &mut |keys| keys.sort_by_key(|key| *key == "type"))
}

fn check_against_serde(text: &str, shuffles: u64) {
    let value = serde_json::from_str(text).unwrap();
    let expected = kept(&value);
    let orders = [text.to_owned(), type_last(&value)].into_iter();
    for text in orders.chain((0..shuffles).map(|seed| shuffled(text, seed))) {
        assert!(ours(&text) == expected, "{text:.500}");
    }
}

#[test]
fn the_sample_equals_serde_json_in_any_order() {
    check_against_serde(GEOJSON, 50);
    for text in saved_forms(GEOJSON) {
        assert_eq!(parse(&text).unwrap(), parse(GEOJSON).unwrap());
    }
}

#[test]
fn each_geometry_takes_only_coordinates_of_its_depth() {
    let tags = [
        ("Point", 0),
        ("MultiPoint", 1),
        ("LineString", 1),
        ("MultiLineString", 2),
        ("Polygon", 2),
        ("MultiPolygon", 3),
    ];
    for (tag, depth) in tags {
        let object = |coordinates: &Value| {
            json!({
                "type": tag, "coordinates": coordinates, "bbox": [0, 0, 1, 1], "id": [true],
                "crs": { "type": "name", "properties": {} },
            })
        };
        check_against_serde(&object(&json!([])).to_string(), 10);
        let mut coordinates = json!([1.5, -2, 3e-7]);
        for nesting in 0..5 {
            let value = object(&coordinates);
            if nesting == depth {
                check_against_serde(&value.to_string(), 10);
            } else {
                assert!(parse(&type_last(&value)).is_err(), "{value}");
            }
            coordinates = json!([coordinates, coordinates]);
        }
    }
}

#[test]
fn an_empty_list_has_the_type_that_the_tag_says() {
    for (tag, coordinates) in [
        ("MultiLineString", "[[]]"),
        ("Polygon", "[[], [[1, 2]]]"),
        ("MultiPolygon", "[[]]"),
        ("MultiPolygon", "[[[]], []]"),
    ] {
        check_against_serde(
            &format!(r#"{{"type": "{tag}", "coordinates": {coordinates}}}"#),
            0,
        );
    }
    assert!(parse(r#"{"coordinates": [[]], "type": "LineString"}"#).is_err());
}

#[test]
fn a_fourth_number_is_dropped() {
    let line = ours(r#"{"type": "LineString", "coordinates": [[1, 2, 3, 4], [5, 6]]}"#);
    assert_eq!(line["coordinates"], json!([[1.0, 2.0, 3.0], [5.0, 6.0]]));
}

#[test]
fn a_member_of_another_type_is_refused_in_any_order() {
    for member in ["properties", "geometry", "features", "geometries"] {
        for value in ["null", "[]", "{}"] {
            let text = format!(r#"{{"type": "Point", "coordinates": [], "{member}": {value}}}"#);
            assert!(
                (0..20).all(|seed| parse(&shuffled(&text, seed)).is_err()),
                "{text}"
            );
        }
    }
}

#[test]
fn errors_name_their_cause() {
    for (text, expected) in [
        ("{}", "1:2: missing `\"type\"`"),
        (r#"{"coordinates":[1,2]}"#, "1:21: missing `\"type\"`"),
        (r#"{"features":[]}"#, "1:15: missing `\"type\"`"),
        (
            r#"{"type":"Feature"}"#,
            "1:18: missing `\"geometry\"` and `\"properties\"`",
        ),
        (
            r#"{"type":"Point","type":"Point"}"#,
            "1:17: duplicate `\"type\"`",
        ),
        (
            r#"{"coordinates":[1,2],"type":"Polygon"}"#,
            "1:17: unexpected `1`, expected `[` or `]` (by the tag",
        ),
        (
            r#"{"type":"Point","coordinates":[1]}"#,
            "1:33: unexpected `]`, expected `,`",
        ),
        (
            r#"{"type":"Point","f\u0065atures":[],"coordinates":[]}"#,
            "1:1: `features` belongs to another type of object",
        ),
        (
            r#"{"type":"Feature","id":[],"geometry":null,"properties":null}"#,
            "1:1: a feature's `id`",
        ),
    ] {
        let message = message(parse(text));
        assert!(message.starts_with(expected), "{text}: {message}");
    }
}

#[test]
fn the_deepest_collection_can_be_printed_and_dropped() {
    let open = r#"{"type":"GeometryCollection","geometries":["#;
    let text = |depth| open.repeat(depth) + &"]}".repeat(depth);
    assert!(deepest(text, |text| Ok(format!("{:?}", parse(text)?))) >= 128);
}

#[test]
#[ignore = "needs PERM_LR_DATA"]
fn canada_equals_serde_json_with_type_first_and_last() {
    check_against_serde(&data("canada.json"), 1);
}
