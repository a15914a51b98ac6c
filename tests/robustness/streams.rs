//! A stream's time is linear however small the pieces are, and its memory is bounded.

use allocation_counter::measure;
use perm_lr::{ErrorKind, perm_grammar};

fn raw(rest: &str) -> Option<usize> {
    #[cfg(debug_assertions)]
    perm_lr_runtime::steps::STEPS.with(|steps| {
        steps.set(steps.get() + rest.len().min(rest.find('>').unwrap_or(usize::MAX)))
    });
    Some(rest.find('>')? + 1)
}

perm_grammar! {
    #[generate(stream)]
    grammar values;
    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    token Number = r"[0-9]+";
    token Fraction = r"[0-9]+(\.[0-9]+)?";
    token Text = r#""[^"]*""#;
    token Raw = "<" => raw;
    token Run = "-*>";

    rule Value {
        Number => (),
        Text => (),
        Raw => (),
        "[" Part* "]" => (),
        "{" << "type" "a" || "size" Number || ("in" Value)* >> "}" => (),
        "{" << "type" "b" || "size" Fraction || ("in" Value)* >> "}" => (),
    }
    rule Part { Value, "-", Run => () }
}

/// The steps for an input that comes a byte at a time, and the last error.
#[cfg(debug_assertions)]
fn steps(input: &[u8]) -> (usize, String) {
    use perm_lr_runtime::steps::STEPS;
    STEPS.set(0);
    let mut stream = values::stream();
    for piece in input.chunks(1).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.close(),
        }
        loop {
            match stream.pull() {
                Ok(Some(())) => {}
                Ok(None) => break,
                Err(error) => return (STEPS.get(), error.to_string()),
            }
        }
    }
    (STEPS.get(), String::new())
}

/// In a shape, each part between two `~` is repeated.
#[cfg(debug_assertions)]
#[test]
fn a_byte_at_a_time_takes_linear_time() {
    for (shape, said) in [
        ("~[1 2] ~", ""),
        ("[~1 ~]", ""),
        ("~[~~]~", ""),
        ("~1~", ""),
        ("\"~é~\"", ""),
        ("[~ ~]", ""),
        ("~ ~1~\u{a0}~", ""),
        ("[~/**/ ~]", ""),
        ("[/*~*~*/]", ""),
        ("[~-~]", ""),
        ("[~-~ ~- ~]", ""),
        ("<~aaaa~>", ""),
        ("{~in 1 ~size 1 type b}", ""),
        ("~{in ~1~ size 1 type b}~", ""),
        ("{size 1 type~ ~b}", ""),
        ("{size 1 type~/**/~b}", ""),
        ("[~1 ~?", "unexpected `?`"),
        ("[~1 ~~wwww~ ", "unexpected `www"),
        ("{\"~aaaa~\"", "unexpected `\"aaa"),
        ("{~in 1 ~type a}", "missing `size`"),
    ] {
        let [few, many] = [150, 1500].map(|rounds| {
            let parts = shape.split('~').zip([1, rounds].into_iter().cycle());
            let input: String = parts.map(|(part, times)| part.repeat(times)).collect();
            let (steps, message) = steps(input.as_bytes());
            assert!(
                message.contains(said) && message.is_empty() == said.is_empty(),
                "{shape}: {message}"
            );
            steps
        });
        assert!(
            few >= 150 && many <= 13 * few,
            "{shape}: {few} steps, then {many}"
        );
    }
}

#[test]
fn memory_does_not_grow_with_the_stream() {
    let piece = "{size 1 in [\"é\" 2] type b}\n".repeat(10);
    let [short, long] = [20, 200].map(|pieces| {
        let used = measure(|| {
            let (mut stream, mut items) = (values::stream(), 0);
            for piece in (0..pieces).flat_map(|_| piece.as_bytes().chunks(101)) {
                stream.push(piece);
                while stream.pull().unwrap().is_some() {
                    items += 1;
                }
            }
            assert_eq!(items, 10 * pieces);
        });
        used.bytes_max
    });
    assert!(long <= short, "{short} bytes, then {long}");
}

#[test]
fn an_item_that_never_ends_is_refused_at_the_limit() {
    const LIMIT: usize = 100_000;
    for (start, endless) in [
        ("\"", "a"),
        ("[", "1 "),
        ("", "1"),
        ("/*", "*"),
        ("", " "),
        ("<", "a"),
        ("{", "in 1 "),
    ] {
        let piece = endless.repeat(1000);
        let used = measure(|| {
            let mut stream = values::stream().limit(LIMIT);
            stream.push(start.as_bytes());
            let error = loop {
                stream.push(piece.as_bytes());
                match stream.pull() {
                    Ok(item) => assert!(item.is_none() && stream.rest().len() <= 2 * LIMIT),
                    Err(error) => break error,
                }
            };
            assert!(
                matches!(error.kind(), ErrorKind::TooLong { limit: LIMIT }),
                "{error}"
            );
        });
        assert!(
            used.bytes_max < 8 * LIMIT as u64,
            "{start}{endless}: {used:?}"
        );
    }
}
