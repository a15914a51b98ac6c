//! Whose skips stand between the tokens of an imported rule.

use perm_lr::perm_grammar;

perm_grammar! {
    library dotted;
    skip r"\.+";
    pub rule Pair { "(" "a" ")" }
    pub rule Around[T] { "[" T "]" }
    #[skip(default, ",")]
    pub rule Loose { "<" "a" ">" }

    // `Signed` and `Part` are read under no gap from here, as they would be in a grammar.
    #[skip()]
    pub rule Tight { "$" Signed }
    pub rule Signed { "-" "1" }
    pub rule Quoted { Close[Part] }
    #[skip()]
    rule Close[T] { "'" T "'" }
    rule Part { "x" "y" }
}

perm_grammar! {
    library bare;
    pub rule Twins { "b" "b" }
}

perm_grammar! {
    library passing;
    import dotted::skip;
    import bare::Twins;
    pub rule Passed { "{" Twins "}" }
}

#[track_caller]
fn check(parse: fn(&str) -> Result<(), perm_lr::ParseError>, good: &[&str], bad: &[&str]) {
    for text in good {
        assert!(parse(text).is_ok(), "{text}");
    }
    for text in bad {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn a_librarys_skips_are_the_gaps_of_its_rules() {
    perm_grammar! {
        grammar own;
        import dotted::{Pair, Around, Loose};
        skip " +";
        rule Start { (Pair | Loose | Around[Inner] | Around[Own])+ }
        rule Inner { "i" "i" }
        #[skip(default)]
        rule Own { "o" "o" }
    }
    let good = [" (.a..) (a) ", "<.a,>", "[.i.i.]", "[.o o.]"];
    check(
        own::parse,
        &good,
        &["( a)", "(a).(a)", "< a>", "[i i]", "[o.o]"],
    );
}

#[test]
fn a_library_without_skips_takes_the_gaps_of_the_place() {
    perm_grammar! {
        grammar places;
        import {bare::Twins, passing::Passed};
        skip " +";
        rule Start { Twins, Tight, Passed }
        #[skip()]
        rule Tight { "!" Twins }
    }
    check(
        places::parse,
        &["b b", "!bb", "{.b.b}"],
        &["b.b", "!b b", "{b b}"],
    );
}

#[test]
fn importing_skip_or_all_adds_the_skips() {
    perm_grammar! {
        grammar by_name;
        import dotted::{skip, Pair};
        skip " +";
        rule Start { Pair+ }
    }
    perm_grammar! {
        grammar by_glob;
        import passing::*;
        // The same skip again is no mistake.
        skip r"\.+";
        rule Start { Passed+ }
    }
    check(by_name::parse, &[". (a). .(.a)"], &["( a)"]);
    check(by_glob::parse, &[".{b.b}.{b.b}"], &["{b.b} {b.b}"]);
}

#[test]
fn an_attribute_reaches_the_rules_of_its_own_library_only() {
    perm_grammar! {
        grammar reach;
        import dotted::{Tight, Signed, Quoted};
        rule Start { Tight, Signed, Quoted, Outer }
        #[skip()]
        rule Outer { "!" Signed }
    }
    check(
        reach::parse,
        &["$-1", "-.1", "!-.1", "'xy'"],
        &["$-.1", "!.-1", "'x.y'"],
    );
}
