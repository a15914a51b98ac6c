use perm_lr::ParseError;

use crate::parsers::css::css;
use crate::parsers::samples::CSS;
use crate::parsers::values::Declaration;
use crate::support::{message, saved_forms};

fn lines(text: &str) -> Result<Vec<String>, ParseError> {
    Ok(css::parse(text)?
        .iter()
        .flat_map(Declaration::lines)
        .collect())
}

#[test]
fn the_sample_gives_its_parts_in_every_form() {
    for text in saved_forms(CSS) {
        assert_eq!(
            lines(&text).unwrap(),
            [
                "font: style italic; weight bold; size 1.1rem; line-height 1.5; \
                 family \"Crème Sans\", Gill Sans, sans-serif",
                "border: width 1px; style solid; color #ccc",
                "border-left: width thick; style double; color rgb(200 40 40 / 80%) (important)",
                "box-shadow: x 0; y 1px; color white; position inset",
                "box-shadow: x 0; y 2px; blur 8px; spread -1px; color rgba(0, 0, 0, .2)",
                "animation: name spin; duration 1s; easing linear; delay 250ms; count infinite",
                "animation: name fade; duration .3s; fill-mode both",
                "border: var(--line) dotted",
            ]
        );
    }
}

#[test]
fn order_does_not_matter() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (property, parts, rest) in [
        ("border", &["calc(1px + 2em)", "INSET", "lightgrey"][..], ""),
        ("box-shadow", &["1px 0 2px", "inset", "#0008"], ""),
        (
            "animation",
            &[
                "2s", "ease-in", "0", "reverse", "both", "paused", "ease-off",
            ],
            "",
        ),
        (
            "font",
            &["oblique 10deg", "normal", "600", "condensed"],
            "0/0 a",
        ),
    ] {
        let written = |parts: &[&str]| format!("{property}: {} {rest}", parts.join(" "));
        let (wanted, mut parts) = (lines(&written(parts)).unwrap(), parts.to_vec());
        for _ in 0..50 {
            rng.shuffle(&mut parts);
            assert_eq!(lines(&written(&parts)).unwrap(), wanted, "{parts:?}");
        }
    }
}

#[test]
fn a_keyword_may_stand_for_several_parts() {
    assert_eq!(
        lines("font: normal normal normal 14px/1 a").unwrap().len(),
        1
    );
    assert_eq!(
        lines("animation: none 1s none").unwrap(),
        ["animation: name none; duration 1s"]
    );
    assert!(message(lines("font: normal normal bold italic normal 1px a")).contains("no place"));
    assert!(message(lines("animation: none both spin")).contains("no place"));
}

#[test]
fn the_rest_of_a_sheet_is_passed_over() {
    let sheet = r#"@charset "a;b"; @supports (a: ''/'') {} font:hover, border { font-size: 1px; content: "}; font: x";
        background: url(data:image/png;base64,//A=); --empty:; *zoom: 1; /* a { */ font: menu }"#;
    assert_eq!(lines(sheet).unwrap(), ["font: menu"]);
}

#[test]
fn errors_speak_of_the_value() {
    for (text, error) in [
        (
            "border: solid red dotted",
            "1:19: `dotted` conflicts with `solid`, given at 1:9",
        ),
        (
            "box-shadow: 1px red 2px",
            "1:17: unexpected `red`, expected a length",
        ),
        ("box-shadow: inset red;", "1:22: missing a length"),
        (
            "animation: 1s 2s a 3s",
            "1:20: `3s` conflicts with `1s`, given at 1:12; it may come 2 times",
        ),
        (
            "font: 12px;",
            "1:11: unexpected `;`, expected a font family or `/`",
        ),
    ] {
        assert_eq!(message(lines(text)), error);
    }
    assert!(lines("border: 1pxsolid").is_err() && lines("border: 1 solid").is_err());
}
