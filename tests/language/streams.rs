//! `#[generate(stream)]`.

use std::ops::Range;

use perm_lr::{ErrorKind, perm_grammar};

perm_grammar! {
    #[generate(stream)]
    grammar log;
    skip r"\s+";
    skip "#.*";
    token Word = r"\w+";

    rule Entry -> (&'input str, Range<usize>) {
        << "user" "=" user:Word || ("size" "=" Byte)? >> ";" => (user, span!(user))
    }
    rule Byte -> u8 { word:Word => word.parse()? }
    pub rule Name -> &'input str { Word }
}

/// Each item or error, with how many bytes had been pushed when it came. A line with an error is
/// passed over.
fn events(mut stream: log::Stream, input: &[u8], size: usize) -> Vec<(String, usize)> {
    let (mut events, mut pushed, mut is_wrong) = (Vec::new(), 0, false);
    for piece in input.chunks(size).chain([&[][..]]) {
        pushed += piece.len();
        stream.push(piece);
        if piece.is_empty() {
            stream.close();
        }
        loop {
            if is_wrong {
                let end = stream.rest().iter().position(|&byte| byte == b';');
                stream.consume(end.map_or(usize::MAX, |end| end + 1));
                is_wrong = end.is_none();
            }
            let event = match stream.pull() {
                Ok(None) => break,
                Ok(Some((user, span))) => format!("{user} at {span:?}"),
                Err(error) => {
                    is_wrong = true;
                    format!("{error} at {:?}", error.span())
                }
            };
            events.push((event, pushed));
        }
    }
    events
}

/// The events, which must be the same for pieces of every size.
#[track_caller]
fn told(limit: usize, input: &[u8]) -> Vec<String> {
    let told = |size| {
        let events = events(log::stream().limit(limit), input, size);
        events.into_iter().map(|it| it.0).collect::<Vec<_>>()
    };
    for size in 2..=input.len() {
        assert_eq!(told(size), told(1), "in pieces of {size}");
    }
    told(1)
}

#[test]
fn places_count_from_the_start_of_the_stream() {
    let input = "user=zoë; # é\r\nsize=1 user=b;\r\nuser=é user=d; size=256 user=e;\nuser=";
    assert_eq!(
        told(99, input.as_bytes()),
        [
            "zoë at 5..9",
            "b at 29..30",
            "3:8: duplicate `user`, first given at 3:1 at 41..45",
            "3:21: number too large to fit in target type at 54..57",
            "4:6: unexpected end of input, expected Word at 71..71",
        ]
    );
}

#[test]
fn an_item_comes_as_soon_as_nothing_could_change_it() {
    let events = events(log::stream(), b"user=a; user=b; = ", 1);
    let times: Vec<usize> = events.iter().map(|it| it.1).collect();
    assert_eq!(times, [7, 15, 17]);

    let mut names = log::stream_name();
    names.push(b"ab");
    assert_eq!(names.pull().unwrap(), None);
    names.push(b"c d");
    assert_eq!(names.pull().unwrap(), Some("abc"));
    assert_eq!(names.pull().unwrap(), None);
    names.close();
    assert_eq!(names.pull().unwrap(), Some("d"));
    assert_eq!(names.pull().unwrap(), None);
}

#[test]
fn what_is_only_skipped_is_no_item() {
    assert_eq!(told(99, b"user=a; \n# the end"), ["a at 5..6"]);
    assert_eq!(told(99, b" "), [""; 0]);
}

#[test]
fn a_failed_item_stays_unread() {
    let mut stream = log::stream();
    stream.push(b"user=a; size=1; user=b;");
    assert!(stream.pull().is_ok());
    for _ in 0..2 {
        assert!(matches!(
            stream.pull().unwrap_err().kind(),
            ErrorKind::Missing { .. }
        ));
        assert_eq!(stream.rest(), b" size=1; user=b;");
    }
    stream.consume(8);
    assert_eq!(stream.pull().unwrap(), Some(("b", 21..22)));
}

#[test]
fn bytes_that_are_not_utf8_are_unexpected() {
    assert_eq!(
        told(99, b"user=a;\xff; user=b; user=\xc3"),
        [
            "a at 5..6",
            r"1:8: unexpected `\xff`, expected `user` or `size` at 7..8",
            "b at 15..16",
            r"1:24: unexpected `\xc3`, expected Word at 23..24",
        ]
    );
}

#[test]
fn an_item_past_the_limit_is_too_long() {
    assert_eq!(
        told(8, b"user=ab;  user=abc; user=a;"),
        [
            "ab at 5..7",
            "1:11: this item is longer than 8 bytes, the stream's limit at 10..18",
            "a at 25..26"
        ]
    );
    let mut stream = log::stream().limit(8);
    stream.push(b"user=abcd");
    let error = stream.pull().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooLong { limit: 8 }));
    assert!(!error.is_incomplete());
}

/// The name of the generated type, which an action still means by it.
struct Stream(usize);

perm_grammar! {
    #[generate(stream, prefix)]
    grammar frames<T: From<u8>>(runs: &mut usize);
    type Input = [u8];
    token Byte = r"(?s-u:.)";
    rule Head -> (T, usize) {
        b"\xff" kind:Byte length:Byte => {
            *runs += 1;
            (kind[0].into(), Stream(length[0].into()).0)
        }
    }
}

#[test]
fn a_body_is_taken_from_the_rest() {
    let (mut stream, mut runs): (frames::Stream, _) = (frames::stream(), 0);
    for &byte in b"\xff\x01" {
        stream.push(&[byte]);
        assert_eq!(stream.pull::<u32>(&mut runs).unwrap(), None);
    }
    stream.push(b"\x02\xff\xfe\xff\x07\x00");
    assert_eq!(stream.pull(&mut runs).unwrap(), Some((1_u32, 2)));
    assert_eq!(&stream.rest()[..2], b"\xff\xfe");
    stream.consume(2);
    assert_eq!(stream.pull(&mut runs).unwrap(), Some((7_u64, 0)));
    assert_eq!(runs, 2);
}

#[test]
fn a_stream_can_go_to_another_thread() {
    let mut stream = log::stream();
    stream.push(b"user=a;");
    let pulled = std::thread::spawn(move || stream.pull().unwrap().is_some());
    assert!(pulled.join().unwrap());
}

perm_grammar! {
    #[generate(stream)]
    grammar paths;
    skip r"\s+";
    #[skip()]
    rule Path -> usize { parts:("/" | "a")+ => parts.len() }
}

#[test]
fn an_item_does_not_wait_once_the_gap_after_it_rules_out_more() {
    let mut stream = paths::stream();
    stream.push(b"/a");
    assert_eq!(stream.pull().unwrap(), None);
    stream.push(b"\n");
    assert_eq!(stream.pull().unwrap(), Some(2));
}
