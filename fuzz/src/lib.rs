//! The checks that the parsers' targets share.

use std::fmt::Debug;

use perm_lr::{ErrorKind, ParseError};
use serde::Deserialize;

/// Panics unless the error points at whole characters of `text`, on the right line, and prints.
pub fn check_error(error: &ParseError, text: &str) {
    assert!(text.get(error.span()).is_some(), "{error:?}");
    if let ErrorKind::Duplicate { first, .. } = error.kind() {
        assert!(text.get(first.clone()).is_some(), "{error:?}");
    }
    check(error, text.as_bytes(), &error.render(text));
}

/// The same for a parser of bytes.
pub fn check_error_in_bytes(error: &ParseError, bytes: &[u8]) {
    assert!(bytes.get(error.span()).is_some(), "{error:?}");
    check(error, bytes, &error.render_bytes(bytes));
}

fn check(error: &ParseError, bytes: &[u8], rendered: &str) {
    match error.kind() {
        ErrorKind::Duplicate { first, .. } => {
            assert!(first.start < error.span().start, "{error:?}");
        }
        ErrorKind::Unexpected { expected, .. } => assert!(!expected.is_empty(), "{error:?}"),
        ErrorKind::Missing { elements, .. } => assert!(!elements.is_empty(), "{error:?}"),
        _ => {}
    }
    let before = String::from_utf8_lossy(&bytes[..error.span().start]).replace("\r\n", "\n");
    let line = before.split(['\n', '\r']).count();
    assert_eq!(error.line_column().map(|(line, _)| line), Some(line));

    let message = error.to_string();
    assert!(!message.contains(char::is_control), "{message:?}");
    assert_eq!(rendered.lines().next(), Some(&*message));
    assert!(rendered.contains('^'), "{rendered}");
}

/// Panics unless direct code and the tables have given the same value, or say the same error.
pub fn check_same(one: &Result<impl Debug, ParseError>, other: &Result<impl Debug, ParseError>) {
    assert_eq!(format!("{one:?}"), format!("{other:?}"));
    let said = |error: &ParseError| (error.to_string(), error.is_incomplete());
    assert_eq!(one.as_ref().err().map(said), other.as_ref().err().map(said));
}

/// What serde_json makes of `text`, at any depth, and after a byte-order mark as the RFC allows.
pub fn read_json<'a, T: Deserialize<'a>>(text: &'a str) -> Option<T> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let value = T::deserialize(&mut reader).ok()?;
    reader.end().ok().map(|()| value)
}
