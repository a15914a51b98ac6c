//! What random grammars seldom have: the patterns of real formats, and long or deep input.

use fastrand::Rng;
use perm_lr::ParseError;

use crate::pairs::pair;

fn comment(text: &str) -> Option<usize> {
    Some(text[2..].find("*/")? + 4)
}

/// All that a result shows.
fn said<T: std::fmt::Debug>(result: Result<T, ParseError>) -> String {
    let error = result.as_ref().err();
    format!(
        "{result:?} {:?}",
        error.map(|it| (it.to_string(), it.is_incomplete()))
    )
}

pair! { lexing, [];
    skip r"\s+";
    skip "#[^\n]*";
    skip r"/\*" => comment;
    #[word]
    token Name = r"[\p{L}_][\p{L}0-9_$]*";
    token Text = r#""([^"\\\x00-\x1f]|\\["\\/n]|\\u[0-9a-f]{4})*""#;
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+(e[0-9]+)?|\.(?![.a-z]))?";
    token Run = "@*!";
    reserve "let";

    rule Items -> Vec<(u8, std::ops::Range<usize>)> { Item* }
    rule Item -> (u8, std::ops::Range<usize>) {
        "let" Name "in" => (0, span!()),
        ("ask"i | "asks"i) => (1, span!()),
        Name => (2, span!()),
        Number => (3, span!()),
        "{" << "id"q ":" Number || ("idle"q ":" Name)? || (Text ":" Item)* >> % "," "}" => (4, span!()),
        ("<" | "<=" | "<=>" | ".." | "/" | "-" | "@" | "é!") => (5, span!()),
        Run => (6, span!()),
    }
}

const PIECES: &str = "let|let x in|in|in$|ask|ASKS|aſK|x|é|é!|_1|0|-|-12|12345678901|.|..|e5|<|=|>|/|*|/* */|#|\n| |  \
    |          |\u{2003}|\u{feff}|@|@@@|!|{|}|,|:|\"|\\|\"id\"|\"id\":1|{\"id\":0|{\"i\\u0064\":1|,\"idle\":x\
    |,\"ide\":|,\"a long key, café\\n\":|,\"id\\/\":1}";

#[test]
fn lexers_agree() {
    let (rng, pieces) = (&mut Rng::with_seed(0), Vec::from_iter(PIECES.split('|')));
    let mut parsed = 0;
    for _ in 0..5_000 {
        let text: String = (0..rng.u8(..7))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        let wanted = said(lexing::tables::parse(&text));
        assert_eq!(said(lexing::direct::parse(&text)), wanted, "{text:?}");
        parsed += usize::from(wanted.starts_with("Ok"));
    }
    assert!((500..4_500).contains(&parsed), "{parsed}");
}

pair! { sums, [];
    skip " +";
    rule Sum { Term, Sum "+" Term }
    rule Term { "x" "!"?, "(" Sum ")" }
}

#[test]
fn an_error_after_a_long_rule_knows_what_that_could_go_on_with() {
    let text = format!("x{}+ x)", " ".repeat(600));
    let wanted = said(sums::tables::parse(&text));
    assert!(wanted.contains("`!`"), "{wanted}");
    assert_eq!(said(sums::direct::parse(&text)), wanted);
}

pair! { powers, [];
    token Digit = "[0-9]";
    left "+";
    right "^";
    left "!" "?";
    rule Power -> usize {
        digit:Digit => digit.parse()?,
        a:Power "^" b:Power => 2 * a + b,
        a:Power "+" b:Power => a + b,
        a:Power << "!" || "?"? >> ";" => a + 1,
    }
}

#[test]
fn an_operator_that_nests_to_the_right_stays_off_the_native_stack() {
    let work = || {
        for (depth, end) in [
            (9_000, "3+4^5"),
            (9_000, "3?!;^2!;+1"),
            (9_000, "3^"),
            (11_000, "3"),
        ] {
            let text = "1^2^".repeat(depth / 2) + end;
            assert_eq!(
                said(powers::direct::parse(&text)),
                said(powers::tables::parse(&text))
            );
        }
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

// `b` leads to the state that a nested `Flags` leads to.
pair! { hubs, [];
    rule Flags -> usize { << ("a" inner:Flags)? || "b"? >>! ";" => 1 + inner.unwrap_or(0) }
}

#[test]
fn a_phrase_nests_in_itself_without_a_bracket() {
    assert_eq!(hubs::direct::parse("abab;;b;").unwrap(), 3);
    for text in ["ab;;", "ab;", "abb;;", "bab;b;"] {
        assert_eq!(
            said(hubs::direct::parse(text)),
            said(hubs::tables::parse(text))
        );
    }
}

// The arms have the same keys, so they look for their tag together until `v` parts them.
pair! { records, [];
    token Digits = "[0-9]+";

    rule Records -> Vec<String> { "[" Record* % "," "]" }
    rule Record -> String {
        "{" << "t" "a" || "n" n:Digits || "v" v:Count || ("r" r:Records)? >> % "," "}" => format!("a{n}.{v}{}", r.unwrap_or_default().concat()),
        "{" << "t" "b" || "n" n:Digits || "v" v:Digits || ("r" r:Records)? >> % "," "}" => format!("b{n}.{v}{}", r.unwrap_or_default().concat()),
        "{" << "t" "c" || "n" n:Digits || "v" v:Records || ("r" r:Records)? >> % "," "}" => format!("c{n}{}{}", v.concat(), r.unwrap_or_default().concat()),
    }
    rule Count -> u8 { digits:Digits => digits.parse()? }
}

fn record(rng: &mut Rng, depth: usize) -> String {
    let (tag, inner) = (rng.char('a'..='c'), |rng: &mut Rng| {
        let all = (0..rng.usize(..=depth.min(2))).map(|_| record(rng, depth - 1));
        format!("[{}]", Vec::from_iter(all).join(","))
    });
    let value = if tag == 'c' {
        inner(rng)
    } else {
        rng.u16(..260).to_string()
    };
    let number = "7".repeat(if rng.u8(..8) == 0 { 600 } else { 1 });
    let mut elements = vec![format!("t{tag}"), format!("n{number}"), format!("v{value}")];
    elements.extend(rng.bool().then(|| format!("r{}", inner(rng))));
    match rng.u8(..60) {
        0 => elements.push(elements[rng.usize(..3)].clone()),
        1 => _ = elements.remove(rng.usize(..3)),
        2 => elements[0] = format!("t{}", rng.char('a'..='d')),
        _ => {}
    }
    rng.shuffle(&mut elements);
    format!("{{{}}}", elements.join(","))
}

#[test]
fn searches_for_tags_agree() {
    let (rng, mut parsed) = (&mut Rng::with_seed(0), 0);
    for _ in 0..600 {
        let mut text = format!("[{},{}]", record(rng, 4), record(rng, 1));
        if rng.u8(..4) == 0 {
            text.remove(rng.usize(..text.len()));
        }
        let wanted = said(records::tables::parse(&text));
        assert_eq!(said(records::direct::parse(&text)), wanted, "{text}");
        parsed += usize::from(wanted.starts_with("Ok"));
    }
    assert!((100..500).contains(&parsed), "{parsed}");
}

#[test]
fn the_machine_takes_over_in_the_depths_of_a_small_stack() {
    let work = || {
        for (open, close) in [("[{tb,n1,v1,r", "}]"), ("[{n1,v", ",tc}]")] {
            let deep = format!("{}[]{}", open.repeat(300), close.repeat(300));
            let twice = format!("[{{tc,n1,v{deep},r{deep}}}]");
            for text in [
                &twice,
                &twice[..twice.len() - 1],
                &twice.replace("[]", "[?]"),
            ] {
                let wanted = said(records::tables::parse(text));
                assert_eq!(said(records::direct::parse(text)), wanted);
            }
        }
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[cfg(debug_assertions)]
fn steps<T>(parse: fn(&str) -> T, text: &str) -> usize {
    perm_lr_runtime::steps::STEPS.set(0);
    parse(text);
    perm_lr_runtime::steps::STEPS.get()
}

#[test]
#[cfg(debug_assertions)]
fn a_late_error_takes_no_second_pass() {
    let items = "{tb,n1,v2},".repeat(3_000);
    let valid = format!("[{{tc,v[{items}{{tb,n1,v2}}],n1}}]");
    let direct = steps(records::direct::parse, &valid);
    assert!(direct < steps(records::tables::parse, &valid));
    for end in ["?", "{tb,n1,v2}?", "{tb,n1,v2}],n1,n1", "{ta,n1,v256}"] {
        let wrong = steps(records::direct::parse, &format!("[{{tc,v[{items}{end}"));
        assert!(10 * wrong < 12 * direct, "{end}: {wrong} against {direct}");
    }
}

#[test]
#[cfg(debug_assertions)]
fn nested_searches_take_linear_time() {
    let nested = |depth| format!("{}[]{}", "[{n1,v".repeat(depth), ",tc}]".repeat(depth));
    for depth in [3, 6, 12, 24, 200] {
        let [direct, tables] =
            [records::direct::parse, records::tables::parse].map(|it| steps(it, &nested(depth)));
        assert!(direct < 3 * tables, "{depth}: {direct} against {tables}");
    }
}

#[test]
fn a_short_input_takes_no_allocation() {
    perm_lr::perm_grammar! {
        grammar size;
        skip " +";
        token Digits = "[0-9]+";
        rule Size -> (&'input str, bool) { << "width" width:Digits || fixed:"fixed"? >> => (width, fixed.is_some()) }
    }
    let used = allocation_counter::measure(|| {
        assert_eq!(size::parse("fixed width 4").unwrap(), ("4", true))
    });
    assert_eq!(used.count_total, 0);
}
