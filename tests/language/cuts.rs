//! Direct code cuts a prefix or an item out of its text just where the tables do.

use fastrand::Rng;
use perm_lr::{ParseError, perm_grammar};

/// The items and errors of a stream in pieces of `size`, and the actions so far at each.
macro_rules! pulled {
    ($stream:expr, $input:expr, $size:expr) => {{
        let (mut stream, mut told, mut log) = ($stream, Vec::new(), Vec::new());
        for piece in $input.chunks($size).chain([&[][..]]) {
            match piece {
                [] => stream.close(),
                _ => stream.push(piece),
            }
            while let Some(item) = stream.pull(&mut log).transpose() {
                let (is_wrong, item) = (item.is_err(), said(item));
                told.push(format!("{item} {log:?} {}", stream.rest().len()));
                stream.consume(is_wrong.into());
            }
        }
        told
    }};
}

fn said(outcome: Result<impl std::fmt::Debug, ParseError>) -> String {
    format!(
        "{:?}",
        outcome.map_err(|it| (it.to_string(), it.is_incomplete(), it))
    )
}

macro_rules! both_codes {
    ($log:ident; $($items:tt)*) => {
        perm_grammar! { #[code(tables)] #[generate(prefix, stream)] #[max_depth = 100] grammar tables($log: &mut Vec<u8>); $($items)* }
        perm_grammar! { #[code(direct)] #[generate(prefix, stream)] #[max_depth = 100] grammar direct($log: &mut Vec<u8>); $($items)* }
    };
}

both_codes! {
    log;
    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    token Digits = "[0-9]+";
    token Real = r"[0-9]+(\.[0-9]+)?";
    token Pair = "[a-zé][a-zé]";

    rule Value -> usize {
        "<" => 1,
        "<=======>" => 2,
        "if" => 3,
        pair:Pair => pair.len(),
        byte:Byte => byte.into(),
        "[" all:Value* "]" => all.len(),
        "!" << a:"a"? || b:"+"? >> => usize::from(a.is_some()) + usize::from(b.is_some()),
        "{" << "type"q "a" || "n" n:Byte >> "}" => n.into(),
        "{" << "type"q "b" || "n" n:Real >> "}" => n.len(),
    }
    pub rule Sum -> usize { a:Sum "/" b:Value => a + b, Value }
    rule Byte -> u8 { digits:Digits => { log.push(digits.parse()?); log[log.len() - 1] } }
}

const WORDS: &str = r#"<|<=======>|<===|if|ifif|é|1|23|256|.5|[|]|[1 if]|!|! a|+|a|/|/*|*/|/**/| |
|{"type" a n 1}|{n 2.5 "type" b}|{n 7 "t\u0079pe" a}|{n 1"#;

#[test]
fn both_give_the_same_at_the_same_time() {
    let words: Vec<_> = WORDS.split('|').collect();
    let mut items = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let word = |_| {
            format!(
                "{}{}",
                words[rng.usize(..words.len())],
                &"  "[rng.usize(..3)..]
            )
        };
        let mut text: String = (0..12).map(word).collect();
        if seed % 20 == 0 {
            let depth = rng.usize(1..120);
            text.insert_str(0, &("[".repeat(depth) + &"]".repeat(depth)));
        }
        let logs = &mut [Vec::new(), Vec::new()];
        assert_eq!(
            said(direct::prefix(&text, &mut logs[0])),
            said(tables::prefix(&text, &mut logs[1])),
            "{text}"
        );
        assert_eq!(
            said(direct::prefix_sum(&text, &mut logs[0])),
            said(tables::prefix_sum(&text, &mut logs[1])),
            "{text}"
        );
        assert_eq!(logs[0], logs[1], "{text}");

        let mut input = text.clone().into_bytes();
        if seed % 5 == 0 {
            input.insert(rng.usize(..input.len()), 0xff);
        }
        let (size, limit) = (
            rng.usize(1..80),
            [rng.usize(..40), usize::MAX][rng.usize(..2)],
        );
        let told = pulled!(direct::stream().limit(limit), input, size);
        assert_eq!(
            told,
            pulled!(tables::stream().limit(limit), input, size),
            "seed {seed}: {text}"
        );
        let sums = pulled!(direct::stream_sum().limit(limit), input, size);
        assert_eq!(
            sums,
            pulled!(tables::stream_sum().limit(limit), input, size),
            "seed {seed}: {text}"
        );
        items += told.iter().filter(|it| it.starts_with("Ok")).count();
    }
    assert!(items > 1000, "{items}");
}

/// Else the test above would compare the tables with themselves.
#[cfg(debug_assertions)]
#[test]
fn direct_code_takes_fewer_steps() {
    use perm_lr_runtime::steps::STEPS;
    let input = "[1 [if] 2] ".repeat(100).into_bytes();
    STEPS.set(0);
    pulled!(direct::stream(), input, 500);
    let direct = STEPS.replace(0);
    pulled!(tables::stream(), input, 500);
    assert!(3 * direct < 2 * STEPS.get(), "{direct} and {}", STEPS.get());
}
