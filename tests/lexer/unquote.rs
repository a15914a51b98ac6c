//! `unquote` against serde_json.

use std::borrow::Cow;

use fastrand::Rng;
use perm_lr::unquote;

const PIECES: &[&str] = &[
    "a",
    "plain text",
    "é",
    "😀",
    "\"",
    "\\",
    "\n",
    "\u{7f}",
    "/",
    "u",
    "+",
    r"\n",
    r"\b",
    r"\f",
    r"\r",
    r"\t",
    r"\/",
    r"\\",
    r#"\""#,
    r"\u00",
    "e9",
    r"\u00E9",
    r"\ud834",
    r"\uDD1E",
];

#[test]
fn unquote_agrees_with_serde_json_and_borrows_what_it_can() {
    let (mut rng, mut valid) = (Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let body: String = (0..rng.usize(..6))
            .map(|_| PIECES[rng.usize(..PIECES.len())])
            .collect();
        let text = format!("\"{body}\"");
        let (found, expected) = (unquote(&text), serde_json::from_str::<String>(&text).ok());
        assert_eq!(found.as_deref(), expected.as_deref(), "{text}");
        if let Some(found) = found {
            assert_eq!(matches!(found, Cow::Owned(_)), body.contains('\\'));
            valid += 1;
        }
    }
    assert!(valid > 5_000);
    for text in ["", "\"", "a", "\"a", "a\"", " \"a\"", "\"a\" "] {
        assert_eq!(unquote(text), None, "{text}");
    }
}
