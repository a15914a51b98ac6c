//! Damaged samples: each parser answers with a value, or with an error that can be shown.

use fastrand::Rng;
use perm_lr::{ErrorKind, ParseError};

use crate::parsers::{cargo_metadata, catalog, citm, css, geojson, json, lua, samples};

const ROUNDS: usize = 1_000;

const SCRAPS: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    ",",
    ":",
    ";",
    "=",
    "\"",
    "'",
    "\\",
    "\\u",
    "\\ud83c",
    "-",
    "--",
    ".",
    "e",
    "0",
    "0x",
    "99999999999999999999",
    "null",
    "[[",
    "]]",
    "#",
    " ",
    "\n",
    "\r",
    "\r\n ",
    "\0",
    "é",
    "€",
    "🌙",
    "\u{feff}",
];

fn mutate(sample: &str, rng: &mut Rng) -> String {
    let mut text: Vec<char> = sample.chars().collect();
    for _ in 0..rng.usize(1..=3) {
        let start = rng.usize(..=text.len());
        let end = text.len().min(start + rng.usize(..40));
        match rng.u8(..10) {
            0 => text.truncate(start),
            1 | 2 => drop(text.drain(start..end)),
            3 | 4 => {
                let (copy, at) = (text[start..end].to_vec(), rng.usize(..=text.len()));
                text.splice(at..at, copy);
            }
            _ => {
                let end = end.min(start + rng.usize(..2));
                text.splice(start..end, SCRAPS[rng.usize(..SCRAPS.len())].chars());
            }
        }
    }
    text.into_iter().collect()
}

fn check(sample: &str, parse: impl Fn(&str) -> Result<(), ParseError>) {
    let (mut rng, mut accepted) = (Rng::with_seed(7), 0);
    for _ in 0..ROUNDS {
        let text = mutate(sample, &mut rng);
        let Err(error) = parse(&text) else {
            accepted += 1;
            continue;
        };
        assert!(text.get(error.span()).is_some(), "{error:?} in {text:?}");
        if let ErrorKind::Duplicate { first, .. } = error.kind() {
            assert!(text.get(first.clone()).is_some(), "{error:?} in {text:?}");
        }
        let before = text[..error.span().start].replace("\r\n", "\n");
        let line = before.split(['\n', '\r']).count();
        assert_eq!(
            error.line_column().unwrap().0,
            line,
            "{error:?} in {text:?}"
        );
        let rendered = error.render(&text);
        assert_eq!(rendered.lines().next(), Some(&*error.to_string()));
        let last_mark = match error.to_string().contains("but breaks at") {
            true => "- breaks here",
            false => "^",
        };
        assert!(rendered.ends_with(last_mark), "{rendered}");
    }
    assert!(
        (10..ROUNDS - 100).contains(&accepted),
        "{accepted} accepted"
    );
}

/// Whatever a typed grammar accepts is JSON.
fn check_typed(sample: &str, parse: fn(&str) -> Result<(), ParseError>) {
    check(sample, |text| {
        parse(text)?;
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        assert!(
            serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok(),
            "{text}"
        );
        Ok(())
    });
}

#[test]
fn json() {
    check(samples::JSON, |text| {
        crate::json::agrees_with_serde(text);
        json::json::parse(text).map(drop)
    });
}

#[test]
fn catalog() {
    check_typed(samples::CATALOG, |text| {
        catalog::catalog::parse(text).map(drop)
    });
}

#[test]
fn citm() {
    check_typed(samples::CITM, |text| citm::citm::parse(text).map(drop));
}

#[test]
fn cargo_metadata() {
    check_typed(samples::CARGO_METADATA, |text| {
        cargo_metadata::metadata::parse(text).map(drop)
    });
}

#[test]
fn css() {
    check(samples::CSS, |text| css::css::parse(text).map(drop));
}

#[test]
fn geojson() {
    check_typed(samples::GEOJSON, |text| {
        geojson::geojson::parse(text).map(drop)
    });
}

#[test]
fn icalendar() {
    check(samples::ICALENDAR, |text| {
        crate::icalendar::parse(text).map(drop)
    });
}

#[test]
fn lua() {
    check(samples::LUA, |text| {
        lua::lua::parse(text.as_bytes()).map(drop)
    });
}

#[test]
fn calculator() {
    check(samples::CALCULATOR, |text| {
        crate::calculator::run(text).map(drop)
    });
}
