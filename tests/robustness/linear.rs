//! Ten times the input takes at most about ten times the steps, whether it is right or wrong.
//!
//! A step is a turn of the lexer, a look at a table or at the stack, or a mark of a reading. Only an
//! unoptimised runtime counts them.
#![cfg(debug_assertions)]

use perm_lr::{ParseError, perm_grammar};
use perm_lr_runtime::steps::STEPS;

const ROUNDS: usize = 600;

/// In `shape`, each part between two `~` is repeated. `said` is in the error, or empty if the
/// input is right.
#[track_caller]
fn is_linear<T>(parse: fn(&str) -> Result<T, ParseError>, shape: &str, said: &str) {
    is_linear_from(ROUNDS, parse, shape, said);
}

#[track_caller]
fn is_linear_from<T>(
    rounds: usize,
    parse: fn(&str) -> Result<T, ParseError>,
    shape: &str,
    said: &str,
) {
    let [few, many] = [rounds, 10 * rounds].map(|rounds| {
        let parts = shape.split('~').zip([1, rounds].into_iter().cycle());
        let input: String = parts.map(|(part, times)| part.repeat(times)).collect();
        STEPS.set(0);
        let message = parse(&input).err().map(|error| error.to_string());
        let fits = |it: &String| !said.is_empty() && it.contains(said);
        assert!(
            message.as_ref().map_or(said.is_empty(), fits),
            "{shape}: {message:?}"
        );
        STEPS.get()
    });
    assert!(few >= rounds, "{shape}: only {few} steps were counted");
    assert!(many <= 11 * few, "{shape}: {few} steps, then {many}");
}

perm_grammar! {
    grammar runs;
    token Run = "a*b";
    rule Top { ("a" | Run)* => () }
}

#[test]
fn a_long_token_that_never_ends() {
    is_linear(runs::parse, "~a~", "");
    is_linear(runs::parse, "~a~?", "unexpected `?`");
}

perm_grammar! {
    grammar comments;
    skip " ";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    rule Top { ("/" | "*")* => () }
}

#[test]
fn a_comment_that_never_ends() {
    is_linear(comments::parse, "~/* ~", "");
    is_linear(comments::parse, "~/* ~?", "1:1 is not closed");
}

perm_grammar! {
    grammar spread;
    rule Top { ("<" << "k"+ || "j"? >> ">")* => () }
}

#[test]
fn a_long_phrase_and_many_phrases() {
    is_linear(spread::parse, "<j~k~>", "");
    is_linear(
        spread::parse,
        "<j~k~j>",
        "duplicate `j`, first given at 1:2",
    );
    is_linear(spread::parse, "~<kjk>~<j>", "missing `k`");
}

perm_grammar! {
    grammar union;
    rule Top {
        "{" << "a" || "n"? || items:Item* || ("p" Nothing)* >> "}" => drop(items),
        "{" << "b" || "n"? || items:Item* || ("p" Nothing)* >> "}" => drop(items),
    }
    rule Item -> u8 { "7" => 7, "(" Top ")" => 0 }
    rule Nothing { => () }
}

#[test]
fn a_long_pile_before_a_unions_tag() {
    for pile in ["7", "7p", "({7nb})"] {
        for (end, said) in [
            ("a}", ""),
            ("b7}", ""),
            ("}", "missing `a`"),
            ("na}", "duplicate `n`"),
            ("ab}", "unexpected `b"),
        ] {
            is_linear(union::parse, &format!("{{n~{pile}~{end}"), said);
        }
    }
    is_linear(union::parse, "{~7~n~7~a}", "");
}

perm_grammar! {
    #[max_depth = 100_000]
    grammar deep;
    rule Top {
        "{" << "x" || ("in" Top)? >> "}" => (),
        "{" << "y" || ("in" Top)? >> "}" => (),
        "[" << "id" || Top? >> "]" => (),
        "-" << "p"? || "q" >> "." Top => (),
    }
}

#[test]
fn deep_nesting() {
    is_linear(deep::parse, "~{in~{x}~y}~", "");
    is_linear(deep::parse, "~{in~{x}~y}~}", "unexpected `}`");
    is_linear(deep::parse, "~{in~{xx", "duplicate `x`");
    is_linear(deep::parse, "~[~[id]~id]~", "");
    is_linear(deep::parse, "~[~[id]]", "missing `id`");
    // One token ends all these levels, and each trial ends them again.
    is_linear(deep::parse, "~-q.~{x}", "");
    is_linear(deep::parse, "~-q.~{x}]", "unexpected `]`");
}

perm_grammar! {
    #[max_depth = 100_000]
    grammar tagged;
    rule Top {
        "{" << "t" "a" || "v" Count || ("in" Top)? >> % "," "}" => (),
        "{" << "t" "b" || "v" Fraction || ("in" Top)? >> % "," "}" => (),
        "[" << "x" || "v" Count || Top? >> "]" => (),
        "[" << "y" || "v" Fraction || Top? >> "]" => (),
    }
    rule Count -> u32 { "1" => 1 }
    rule Fraction -> f64 { "1" => 1.0 }
}

#[test]
fn nested_unions_that_look_ahead_for_a_last_tag() {
    let check = |shape: String, said| is_linear_from(800, tagged::parse, &shape, said);
    for tag in ["a", "b"] {
        for (innermost, said) in [
            ("{v1,tb}", ""),
            ("{v?,tb}", "unexpected `?`"),
            ("{v1,v1,tb}", "duplicate `v`"),
            ("{v1,t?}", "expected `a` or `b`"),
            ("{v1}", "missing `t`"),
        ] {
            check(format!("~{{v1,in~{innermost}~,t{tag}}}~"), said);
        }
    }
    // These tags have no key in common.
    for tag in ["x", "y"] {
        for (innermost, said) in [
            ("[v1y]", ""),
            ("[v?y]", "unexpected `?`"),
            ("[v1]", "missing"),
        ] {
            check(format!("~[v1~{innermost}~{tag}]~"), said);
        }
    }
}

perm_grammar! {
    #[max_depth = 100_000]
    grammar prefixes;
    rule Top { << Left || Right || "z"? >> ";" => () }
    rule Left { "(" Items "l" => () }
    rule Right { "(" Items "r" => () }
    rule Items { => (), Items "1" => (), Items "[" Top "]" => () }
}

#[test]
fn prefixes_that_rules_share() {
    is_linear(prefixes::parse, "(~1~l(~1~r;", "");
    is_linear(prefixes::parse, "(~1~l(~1~l;", "duplicate");
    is_linear(prefixes::parse, "(~[(l(r;]~r;", "missing");
    is_linear(prefixes::parse, "~(l([~(l(r;~]r;~", "");
    is_linear(prefixes::parse, "~(l([~(l(l", "duplicate");
}

macro_rules! union_of {
    ($name:ident: $($tag:literal)*) => {
        perm_grammar! {
            grammar $name;
            skip " ";
            rule Records { Record* => () }
            rule Record { $("{" << "x" "=" "1" || "y" "=" "2" || "is" "=" $tag >> % "," "}" => (),)* }
        }
    };
}
union_of!(two_arms: "a" "b");
union_of!(eight_arms: "a" "b" "c" "d" "e" "f" "g" "h");

#[test]
fn a_late_tag_costs_the_same_among_any_number_of_arms() {
    let [few, many] = [two_arms::parse, eight_arms::parse].map(|parse| {
        STEPS.set(0);
        parse(&"{ x = 1, y = 2, is = b }".repeat(100)).unwrap();
        STEPS.get()
    });
    assert!(many <= few + few / 10, "{few} steps, then {many}");
}

thread_local!(static FINISHED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

fn long_string(text: &str) -> Option<usize> {
    let length = text.find("]]").map(|at| at + 2);
    FINISHED.set(FINISHED.get() + length.unwrap_or(text.len()));
    length
}

perm_grammar! {
    #[generate(recover, complete, tokens)]
    grammar long_strings;
    skip " ";
    token Long = r"\[\[" => long_string;
    rule Top -> Vec<&'input str> { all:(Long ";")* => all }
}

#[test]
fn a_finisher_that_finds_no_end_again_and_again() {
    let jobs: [fn(&str); 3] = [
        |text| drop(long_strings::recover(text)),
        |text| drop(long_strings::complete(text)),
        |text| drop(long_strings::tokens(text)),
    ];
    for job in jobs {
        for part in ["[", "[[ ", "[[é; "] {
            let [few, many] = [ROUNDS, 10 * ROUNDS].map(|rounds| {
                FINISHED.set(0);
                job(&part.repeat(rounds));
                FINISHED.get()
            });
            assert!(many <= 12 * few, "{part}: {few} bytes, then {many}");
        }
    }
}
