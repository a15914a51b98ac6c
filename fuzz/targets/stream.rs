//! A stream gives the same wherever its pieces end, and that is what repeated `prefix` gives.
//!
//! The first byte of the input sets the limit, and the second the size of the pieces.

#![no_main]

use libfuzzer_sys::fuzz_target;
use perm_lr::{ErrorKind, ParseError, perm_grammar};

fn raw(rest: &str) -> Option<usize> {
    Some(rest.find("]]")? + 2)
}

perm_grammar! {
    #[generate(prefix, stream)]
    #[max_depth = 20]
    grammar items;

    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    token Integer = "[0-9]+";
    token Real = r"[0-9]+(\.([0-9]+|(?![.a-z])))?";
    #[word]
    token Name = "[a-zé][a-zé-]*";
    token Raw = r"\[\[" => raw;
    token Text = "[^'$]+";

    rule Item -> String {
        a:Item op:("/" | ".." | "in"i) b:Value => format!("({a} {op} {b})"),
        value:Value => value,
    }
    rule Value -> String {
        byte:Byte => format!("{byte} at {:?}", span!()),
        text:(Name | Raw) => text.to_owned(),
        text:Quoted => text,
        "(" items:Item* % "," ")" => items.join(","),
        "{" << "type"q "a" || "size" size:Byte || ("of" of:Value)* >> "}" => format!("a {size} {of:?}"),
        "{" << "type"q "b" || ("size" size:Real)? || ("of" of:Value)? >> "}" => format!("b {size:?} {of:?}"),
    }
    rule Byte -> u8 { digits:Integer => digits.parse()? }
    #[skip()]
    rule Quoted -> String { "'" parts:Part* ("'" | "$" EOF) => parts.concat() }
    rule Part -> String { text:Text => text.to_owned(), hole:Hole => hole }
    #[skip(default)]
    rule Hole -> String { "${" item:Item "}" => item }
}

/// Past so many errors, the rest of the input is left unread.
const ERRORS: usize = 4;

/// An item and its end, or an error.
type Event = Result<(String, usize), String>;

fn told(error: &ParseError) -> String {
    format!("{error} {error:?} {}", error.is_incomplete())
}

/// After an error, it passes over one byte.
fn events(input: &[u8], limit: usize, size: usize) -> Vec<Event> {
    let (mut stream, mut events) = (items::stream().limit(limit), Vec::new());
    let (mut pushed, mut errors) = (0, 0);
    for piece in input.chunks(size).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.close(),
        }
        pushed += piece.map_or(0, <[u8]>::len);
        while errors < ERRORS {
            match stream.pull() {
                Ok(None) => break,
                Ok(Some(item)) => events.push(Ok((item, pushed - stream.rest().len()))),
                Err(error) => {
                    assert!(input[..pushed].get(error.span()).is_some(), "{error:?}");
                    events.push(Err(told(&error)));
                    stream.consume(1);
                    errors += 1;
                }
            }
        }
    }
    events
}

/// Up to the first error. A value with a span in it differs after the first item.
fn check_against_prefix(text: &str, events: Vec<Event>) {
    let (mut events, mut at) = (events.into_iter(), 0);
    loop {
        match (items::prefix(&text[at..]), events.next()) {
            (Ok((item, length)), Some(Ok((pulled, end)))) => {
                assert_eq!(at + length, end);
                assert!(item == pulled || at > 0 && item.contains(" at "));
                at = end;
            }
            (Err(error), Some(Err(pulled))) => {
                let error = error.relocate(text, |span| at + span.start..at + span.end);
                return assert_eq!(told(&error), pulled);
            }
            (Err(error), None) => {
                assert!(matches!(
                    error.kind(),
                    ErrorKind::Unexpected { found: None, .. }
                ));
                return assert!(items::parse(&format!("{} 0", &text[at..])).is_ok());
            }
            (whole, pulled) => panic!("{whole:?} and {pulled:?}"),
        }
    }
}

fuzz_target!(|bytes: &[u8]| {
    let [limit, size, input @ ..] = bytes else {
        return;
    };
    let limit = if *limit < 64 {
        usize::from(*limit)
    } else {
        usize::MAX
    };
    let whole = events(input, limit, usize::MAX);
    assert_eq!(events(input, limit, 1), whole);
    assert_eq!(events(input, limit, usize::from(size % 16) + 2), whole);
    if let (Ok(text), usize::MAX) = (str::from_utf8(input), limit) {
        check_against_prefix(text, whole);
    }
});
