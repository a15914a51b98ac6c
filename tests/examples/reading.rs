//! The reader that the examples share.

use crate::parsers::reader::decode;

#[test]
fn utf_8_is_left_as_it_is() {
    for text in ["", "1", "\u{feff}a\r\nб\r語", "[\0]"] {
        assert_eq!(decode(text.into()).unwrap(), text);
    }
}

#[test]
fn wide_encodings_are_named_with_or_without_a_mark() {
    for text in ["\u{feff}[1]", "[1]", "\u{feff}語", "\"語\"", "1"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let error = decode(text.encode_utf16().flat_map(order).collect()).unwrap_err();
            assert_eq!(
                error, "1:1: the file is in UTF-16; save it as UTF-8",
                "{text}"
            );
        }
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let error = decode(text.chars().map(u32::from).flat_map(order).collect()).unwrap_err();
            assert_eq!(
                error, "1:1: the file is in UTF-32; save it as UTF-8",
                "{text}"
            );
        }
    }
}

#[test]
fn a_stray_byte_is_placed() {
    for (bytes, place) in [
        (&b"a\r\nb\rc\n\xc3\xa9 \xe9t"[..], "4:3"),
        (b"\xef\xbb\xbfcaf\xe9", "1:4"),
    ] {
        let error = decode(bytes.to_vec()).unwrap_err();
        assert!(
            error.starts_with(&format!("{place}: the file is not UTF-8 (byte 0xe9)")),
            "{error}"
        );
        assert!(error.contains("legacy code page"));
    }
}
