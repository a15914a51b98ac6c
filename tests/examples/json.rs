#[path = "to_serde.rs"]
pub mod to_serde;

use std::borrow::Cow;
use std::fs;

use self::to_serde::to_serde;
use crate::parsers::json::{Value, json::parse};
use crate::parsers::json_text::Number;
use crate::parsers::{reader, samples::JSON};
use crate::support::{data, data_path, deepest, message, saved_forms};

/// Checks the verdict and the value against serde_json's, and returns the verdict.
#[track_caller]
pub fn agrees_with_serde(text: &str) -> bool {
    // The RFC lets a parser skip a byte-order mark, and serde_json does not.
    let theirs = serde_json::from_str(text.strip_prefix('\u{feff}').unwrap_or(text)).ok();
    let ours = parse(text).ok().map(|value| to_serde(&value));
    assert!(ours == theirs, "{text:.500}");
    ours.is_some()
}

#[test]
fn valid_texts_give_the_values_of_serde_json() {
    let texts = [
        "0",
        " -0 ",
        "1E+2",
        "1e-999",
        "0.1",
        "2.2250738585072011e-308",
        "9007199254740993",
        "-9223372036854775808",
        "-9223372036854775809",
        "18446744073709551616",
        "[[],{}]",
        r#""\"\\\/\b\f\n\r\t\u0000\uFFFF""#,
        r#""\uD834\udd1e𝄞""#,
        r#""\\u0041""#,
        "\"\u{7f}\u{2028}\"",
        r#"{"":1,"a":2,"a":3}"#,
    ];
    for text in texts.map(String::from).into_iter().chain(saved_forms(JSON)) {
        assert!(agrees_with_serde(&text), "{text}");
    }
}

#[test]
fn invalid_texts_are_rejected() {
    for text in [
        "",
        " ",
        "01",
        "1.",
        ".5",
        "+1",
        "-",
        "1e",
        "1e999",
        "NaN",
        "True",
        "nullx",
        "[1,]",
        "[,]",
        "[1 2]",
        "{\"a\"}",
        "{a:1}",
        "{\"a\":1,}",
        "[]]",
        "'a'",
        "\"\n\"",
        r#""\x41""#,
        r#""\u12""#,
        r#""\ud834""#,
        r#""\udd1e""#,
        r#""\ud834\u0041""#,
        r#""\ud834\n""#,
        "[\u{c}]",
        "[\u{a0}]",
        "1 // note",
        " \u{feff}1",
    ] {
        assert!(!agrees_with_serde(text), "{text}");
    }
    assert_eq!(
        message(parse("[\n\"\\ud834\"]")),
        "2:1: the string has half of a surrogate pair"
    );
}

#[test]
fn a_string_is_borrowed_unless_it_has_an_escape() {
    assert!(matches!(
        parse(r#""né""#),
        Ok(Value::String(Cow::Borrowed("né")))
    ));
    assert!(matches!(parse(r#""n\u00e9""#), Ok(Value::String(Cow::Owned(text))) if text == "né"));
}

#[test]
fn minus_zero_keeps_its_sign() {
    assert_eq!(format!("{:?}", parse("-0").unwrap()), "Number(Float(-0.0))");
}

#[test]
fn the_deepest_value_can_be_printed_and_dropped() {
    for (open, close) in [("[", "]"), ("{\"a\":", "}")] {
        let text = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(deepest(text, |text| Ok(format!("{:?}", parse(text)?))), 512);
    }
}

#[test]
#[ignore = "needs PERM_LR_DATA"]
fn the_conformance_suite_gets_the_right_verdicts() {
    let (mut accepted, mut rejected) = (0, 0);
    for entry in fs::read_dir(data_path("json-test-suite")).unwrap() {
        let path = entry.unwrap().path();
        let text = reader::decode(fs::read(&path).unwrap());
        match path.file_name().unwrap().as_encoded_bytes() {
            [b'y', b'_', ..] => accepted += usize::from(agrees_with_serde(&text.unwrap())),
            [b'n', b'_', ..] => {
                assert!(!text.is_ok_and(|text| parse(&text).is_ok()), "{path:?}");
                rejected += 1;
            }
            _ => {}
        }
    }
    assert_eq!((accepted, rejected), (95, 186));
}

#[test]
#[ignore = "needs PERM_LR_DATA"]
fn the_benchmark_files_give_the_values_of_serde_json() {
    assert!(agrees_with_serde(&data("citm_catalog.json")));
    assert!(agrees_with_serde(&data("canada.json")));
}
