//! `type Input = [u8];`.

use perm_lr::{ErrorKind, perm_grammar};

/// A byte that says how many more follow.
fn counted(rest: &[u8]) -> Option<usize> {
    Some(2 + usize::from(*rest.get(1)?))
}

perm_grammar! {
    grammar image;
    type Input = [u8];

    token Chunk = r"(?-u:[\x80-\xfe])" => counted;
    token Pixel = r"(?s-u:.{3})";

    rule Image -> (&'input [u8], Vec<&'input [u8]>, &'input [u8]) {
        magic:b"\x89PNG" chunks:Chunk* b"\xff" pixel:Pixel => (magic, chunks, pixel)
    }
}

#[test]
fn tokens_literals_and_finishers_are_bytes() {
    let (magic, chunks, pixel) =
        image::parse(b"\x89PNG\x80\x02\xff\n\xc3\x00\xff\xc3\xa9\xc3").unwrap();
    assert_eq!(magic, b"\x89PNG");
    assert_eq!(chunks, [&b"\x80\x02\xff\n"[..], b"\xc3\x00"]);
    assert_eq!(pixel, b"\xc3\xa9\xc3");
}

#[test]
fn a_finisher_cannot_pass_the_end() {
    let error = image::parse(b"\x89PNG\x80\x09").unwrap_err();
    assert_eq!(
        error.to_string(),
        r"1:5: unexpected `\x80`, expected Chunk or `\xff`; Chunk starts here with `\x80` but is unclosed or malformed"
    );
}

perm_grammar! {
    grammar settings;
    type Input = [u8];

    skip r"\s+";
    token Name = r"\p{Greek}+(?![é])|[a-z]+";
    token Text = r#"(?-u)"[^"\n]*""#;

    rule Settings -> (&'input [u8], Option<&'input [u8]>) {
        << "größe"i "=" size:Name || "é"q ":" text:Text? || b"on"? >> % ";" => (size, text)
    }
}

#[test]
fn unicode_classes_and_literals_match_utf8() {
    let input = [
        "\"\\u00e9\":\u{a0}\"".as_bytes(),
        b"caf\xe9\"; ",
        "GRÖßE = αβ".as_bytes(),
    ]
    .concat();
    assert_eq!(
        settings::parse(&input).unwrap(),
        ("αβ".as_bytes(), Some(&b"\"caf\xe9\""[..]))
    );
}

#[test]
fn a_look_ahead_tests_a_whole_character() {
    let found = |input: &str| settings::parse(input.as_bytes()).unwrap_err().span().start;
    // `é` and `è` have the same first byte.
    assert_eq!(found("größe=αé"), "größe=".len());
    assert_eq!(found("größe=αè"), "größe=α".len());
}

#[test]
fn columns_count_bytes_and_messages_escape() {
    let error = settings::parse(b"on;\n\"\xc3\xa9\": \xe9\xff").unwrap_err();
    assert_eq!((error.span(), error.line_column()), (10..11, Some((2, 7))));
    let ErrorKind::Unexpected { found, .. } = error.kind() else {
        panic!("{error}");
    };
    assert_eq!(found.as_deref(), Some(r"\xe9"));
}

#[test]
fn a_duplicate_has_both_places_in_bytes() {
    let error = settings::parse("größe=a;on;größe=b".as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "1:14: duplicate `größe`, first given at 1:1"
    );
}

perm_grammar! {
    grammar text;
    type Input = str;
    rule Word -> &'input str { word:b"ok" => word }
}

#[test]
fn the_default_can_be_written_out() {
    assert_eq!(text::parse("ok").unwrap(), "ok");
}

#[test]
fn the_rendering_escapes_the_line_and_marks_the_escapes() {
    let input = b"on;\n\"\xc3\xa9\": \"\xe9\" \xff;";
    let lines = [
        r"2:11: unexpected `\xff`, expected `;`",
        r"  |",
        r#"2 | "é": "\xe9" \xff;"#,
        r"  |             ^^^^",
    ];
    let error = settings::parse(input).unwrap_err();
    assert_eq!(error.render_bytes(input), lines.join("\n"));
    assert_eq!(error.render_bytes(b"on"), lines[0]);
}
