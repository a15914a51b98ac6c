//! `perm_lr::json`, against serde_json.

use std::borrow::Cow;
use std::fmt::Debug;
use std::path::PathBuf;

use fastrand::Rng;
use perm_lr::{ErrorKind, ParseError, perm_grammar};
use serde::de::DeserializeOwned;
use serde_json::Value;

macro_rules! for_each_code {
    ($($items:tt)*) => {
        perm_grammar! { #[code(tables)] grammar tables; $($items)* }
        perm_grammar! { #[code(direct)] grammar direct; $($items)* }
    };
}

type Record<'a> = (Cow<'a, str>, Option<u16>, Vec<&'a str>);

for_each_code! {
    import perm_lr::json::*;

    pub rule Any -> &'input str { Raw }
    pub rule Tree -> Value {
        value:Nullable[Present] => value.unwrap_or(Value::Null),
    }
    rule Present -> Value {
        truth:Bool => truth.into(),
        number:F64 => number.into(),
        text:Text => text.into(),
        items:Array[Tree] => items.into(),
        members:Map[Tree] => members.into_iter().collect(),
    }
    pub rule Record -> Record<'input> {
        "{" << host:Member["host"q, Text] || port:Member["port"q, U16]?
            || extras:Member["extras"q, Array[Raw]] || Other* >> % "," "}" => (host, port, extras),
    }
    pub rule Shape -> String {
        "{" << Member["type"q, "dot"q] || at:Member["at"q, U8] || Other* >> % "," "}" => format!("dot {at}"),
        "{" << Member["type"q, "any"q] || at:Member["at"q, Raw] || Other* >> % "," "}" => format!("any {at}"),
    }
}

#[test]
fn a_record_takes_its_keys_in_any_order_and_spelling() {
    let text = r#" {"extras": [ 1e3 , {"a" : [ ]},"\ud800", null], "x": {"port": []}, "\u0068ost": "a\tb"} "#;
    let extras = vec!["1e3", r#"{"a" : [ ]}"#, r#""\ud800""#, "null"];
    for parse in [tables::parse_record, direct::parse_record] {
        assert_eq!(parse(text).unwrap(), ("a\tb".into(), None, extras.clone()));
        let (host, port, _) = parse(r#"{"port":80,"host":"a","extras":[]}"#).unwrap();
        assert!(matches!(host, Cow::Borrowed("a")) && port == Some(80));
    }
}

#[test]
fn a_member_can_be_a_tag() {
    for parse in [tables::parse_shape, direct::parse_shape] {
        assert_eq!(
            parse(r#"{"at": 1, "x": 2, "type": "dot"}"#).unwrap(),
            "dot 1"
        );
        assert_eq!(
            parse(r#"{"at": [1 ] , "type": "any"}"#).unwrap(),
            "any [1 ]"
        );
    }
}

#[test]
fn errors_have_their_place_and_cause() {
    let cases = [
        (
            r#"{"port": 65536}"#,
            "1:10: the number is out of the range of `u16`",
        ),
        (
            r#"{"port": 1.0}"#,
            "1:10: the number is no integer, which `u16` needs",
        ),
        (
            r#"{"host": "\udc00"}"#,
            "1:10: the string has half of a surrogate pair",
        ),
        (r#"{"port": "80"}"#, "expected a number"),
        (r#"{"extras": []}"#, r#"missing `"host"`"#),
        (r#"{"port": 1, "port": 2}"#, r#"`"port"`"#),
    ];
    for (text, expected) in cases {
        let message = direct::parse_record(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_grammar_can_have_the_error_type_and_every_function() {
    perm_grammar! {
        #[generate(prefix, stream, recover)]
        grammar typed;
        import perm_lr::json::*;
        type Error = perm_lr::json::Error;
        rule Entries -> Vec<(u8, &'input str)> { Array[Entry] }
        rule Entry -> (u8, &'input str) { "[" byte:U8 "," raw:Raw "]" => (byte, raw) }
    }
    let error = typed::parse("[[256, 0]]").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Action(_)) && error.span() == (2..5));

    let mut stream = typed::stream();
    stream.push(b"[] [[1, [tr");
    assert_eq!(stream.pull().unwrap(), Some(vec![]));
    stream.push(b"ue ]]]");
    assert_eq!(stream.pull().unwrap(), Some(vec![(1, "[true ]")]));

    // Under repairs, the text is still that of the input.
    let recovered = typed::recover("[[1, [2 3]], [4, 5]]");
    assert_eq!(recovered.value, Some(vec![(1, "[2 3]"), (4, "5")]));
    for end in 0.."[[1, {\"a\": [".len() {
        assert!(!typed::recover(&"[[1, {\"a\": ["[..end]).errors.is_empty());
    }
}

/// Numbers at and beside the bounds of each type, odd forms, and random ones.
fn numbers() -> Vec<String> {
    let odd = "0 -0 -0.0 0e0 1.0 1E2 1e-400 1e308 1e309 -1e309 3.4028235e38 3.4028236e38 4.9e-324 \
        340282366920938463463374607431768211455 340282366920938463463374607431768211456 \
        2.2250738585072011e-308 9007199254740993 01 +1 1. .5 1e - 0x1 1_0 NaN inf";
    let mut numbers: Vec<String> = odd.split_whitespace().map(str::to_owned).collect();
    for bits in [7, 8, 15, 16, 31, 32, 63, 64, 127] {
        for near in [(1_u128 << bits) - 1, 1 << bits, (1 << bits) + 1] {
            numbers.extend([format!("{near}"), format!("-{near}")]);
        }
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let integer = rng.i128(..) >> rng.u32(..128);
        numbers.push(integer.to_string());
        numbers.push(format!("{integer}.{}e{}", rng.u64(..), rng.i32(-350..320)));
        numbers.push(format!("{}.{}", integer % 1000, rng.u32(..)));
    }
    numbers
}

#[track_caller]
fn agrees<T: DeserializeOwned + Debug>(
    parse: fn(&str) -> Result<T, ParseError>,
    numbers: &[String],
) {
    for number in numbers {
        // As text, two floats are equal only if their bits are.
        let theirs = format!("{:?}", serde_json::from_str::<T>(number).ok());
        assert_eq!(format!("{:?}", parse(number).ok()), theirs, "{number}");
    }
}

#[test]
fn numbers_agree_with_serde_json() {
    macro_rules! each {
        ($($rule:ident: $ty:ident),*) => {
            let numbers = numbers();
            $({
                perm_grammar! {
                    #[code(tables)]
                    grammar number;
                    import perm_lr::json::$rule;
                    rule Number -> $ty { $rule }
                }
                agrees(number::parse, &numbers);
            })*
        };
    }
    each!(F32: f32, F64: f64, U8: u8, U16: u16, U32: u32, U64: u64, U128: u128, Usize: usize,
        I8: i8, I16: i16, I32: i32, I64: i64, I128: i128);
}

/// The value with each number as a float, which is how `Tree` reads them.
fn with_floats(value: Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::Array(items) => items.into_iter().map(with_floats).collect(),
        Value::Object(members) => members
            .into_iter()
            .map(|(key, value)| (key, with_floats(value)))
            .collect(),
        other => other,
    }
}

/// Checks both rules for any value on both back ends, and says whether `text` is JSON.
#[track_caller]
fn is_json(text: &str) -> bool {
    let is_valid = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    for parse in [tables::parse_any, direct::parse_any] {
        assert_eq!(
            parse(text).ok(),
            is_valid.then(|| text.trim_ascii()),
            "{text}"
        );
    }
    let expected = serde_json::from_str(text).ok().map(with_floats);
    for parse in [tables::parse_tree, direct::parse_tree] {
        assert_eq!(parse(text).ok(), expected, "{text}");
    }
    is_valid
}

#[test]
fn damaged_documents_get_the_verdicts_of_serde_json() {
    let sample =
        "{\"a\\n\": [-1.5e+3, 0, true, null, {}, []],\r\n\t\"\\ud83d\\ude00é\": {\"b\": false}} ";
    let sample: Vec<char> = sample.chars().collect();
    let mut valid = 0;
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let mut letters = sample.clone();
        let (at, spare) = (rng.usize(..sample.len()), sample[rng.usize(..sample.len())]);
        match rng.u8(..3) {
            0 => letters[at] = spare,
            1 => letters.insert(at, spare),
            _ => drop(letters.remove(at)),
        }
        valid += usize::from(is_json(&String::from_iter(letters)));
    }
    assert!((300..2700).contains(&valid), "{valid}");
}

#[test]
#[ignore = "needs JSONTestSuite's `test_parsing` as `json-test-suite` in the folder PERM_LR_DATA"]
fn it_passes_json_test_suite() {
    let data = PathBuf::from(std::env::var_os("PERM_LR_DATA").unwrap());
    let mut counts = [0, 0];
    for entry in data.join("json-test-suite").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.starts_with("y_") || name.starts_with("n_") {
            // A file that is not UTF-8 is refused before any parser sees it.
            let is_accepted = std::fs::read_to_string(&path).is_ok_and(|text| is_json(&text));
            assert_eq!(is_accepted, name.starts_with("y_"), "{name}");
            counts[usize::from(is_accepted)] += 1;
        }
    }
    println!("refused and accepted: {counts:?}");
    assert!(counts[0] > 0 && counts[1] > 0);
}
