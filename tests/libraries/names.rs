//! The forms of `import`, and whose names a grammar sees.

use perm_lr::perm_grammar;

mod parts {
    perm_lr::perm_grammar! {
        pub library numbers;
        pattern Digits = "[0-9](_?[0-9])*";
        pub token Integer = "-?(?&Digits)";
        pub rule Int -> i64 { n:Integer => n.replace('_', "").parse()? }
        pub rule Pair[A, B] -> (A, B) { "(" a:A "," b:B ")" => (a, b) }
    }

    perm_lr::perm_grammar! {
        pub library ranges;
        import numbers::Int;
        pub rule Range -> std::ops::Range<i64> { start:Int ".." end:Item => start..end }
        rule Item -> i64 { Wrapped[Int], Int }
        rule Wrapped[T] -> T { "<" T ">" }
    }

    pub mod inner {
        perm_lr::perm_grammar! {
            pub library words;
            import super::numbers::Int;
            token Integer = "[a-z]+";
            pub rule Word -> &'input str { Item }
            rule Item -> &'input str { Integer }
            pub rule Pair -> i64 { "#" Int }
        }
    }
}

#[test]
fn items_come_by_name_and_under_an_alias() {
    perm_grammar! {
        grammar points;
        import crate::names::parts::numbers::{Int, Pair as Point};
        skip " +";
        rule Line -> Vec<(i64, i64)> { Point[Int, Int]* }
    }
    assert_eq!(
        points::parse("(1, -2) (3_000,4)").unwrap(),
        [(1, -2), (3000, 4)]
    );
}

#[test]
fn a_library_that_is_reached_twice_counts_once() {
    perm_grammar! {
        grammar diamond;
        import self::parts::{ranges::*, inner::words::Pair, numbers::Int,};
        import super::names::parts::numbers::{Int, Int as Again, Integer as _};
        // Two copies of `Int` would be in conflict here.
        rule Start -> i64 { Int, range:Range => range.sum(), Pair, "!" Again }
    }
    let values = ["7", "1..<4>", "#5", "!6"].map(|text| diamond::parse(text).unwrap());
    assert_eq!(values, [7, 6, 5, 6]);
}

#[test]
fn private_names_never_clash() {
    perm_grammar! {
        grammar clashing;
        import parts::{ranges::Range, inner::words::Word};
        token Integer = "[A-Z]+";
        rule Start -> String {
            a:Wrapped[Range] b:Wrapped[Word] c:Wrapped[Item] d:Wrapped[Int] => format!("{a:?} {b} {c} {d}"),
        }
        rule Item -> usize { word:Integer => word.len() }
        rule Int -> char { "i" => 'i' }
        rule Wrapped[T] -> T { "[" T "]" }
    }
    assert_eq!(
        clashing::parse("[1..<2>][ab][XYZ][i]").unwrap(),
        "1..2 ab 3 i"
    );
    // A parse error calls a token what its library does.
    let error = clashing::parse("[1..2][]").unwrap_err().to_string();
    assert!(error.ends_with("expected Integer"), "{error}");
}

#[test]
fn a_name_of_its_own_hides_one_from_a_glob() {
    perm_grammar! {
        grammar hiding;
        // Both have a `Pair`, which is no mistake while one is chosen.
        import parts::{numbers::*, inner::words::*, inner::words::Pair};
        rule Start -> (i64, &'input str) { a:Pair b:Int => (a, b) }
        rule Int -> &'input str { "=" Word }
    }
    assert_eq!(hiding::parse("#1=a").unwrap(), (1, "a"));
}

#[test]
fn a_parameter_hides_an_imported_name_but_not_what_it_stands_for() {
    perm_grammar! {
        grammar parameters;
        import parts::numbers::{Int as Number, Pair};
        rule Start -> (i64, bool) { With["x"] }
        rule With[Int] -> (i64, bool) { n:Number x:Int? Pair["a", "b"]? => (n, x.is_some()) }
    }
    assert_eq!(parameters::parse("4x(a,b)").unwrap(), (4, true));
}

#[test]
fn the_new_keywords_are_good_names() {
    perm_grammar! {
        grammar library;
        token pattern = "p";
        token import = "i";
        left pattern import "+";
        left "*" library "/";
        rule library_ -> usize {
            pattern:pattern import:import library:library => pattern.len() + import.len() + library.len(),
            #[prec(library)] "*" => 0,
        }
        token library = "l";
    }
    assert_eq!(library::parse("pil").unwrap(), 3);
}

macro_rules! constant {
    ($module:ident, $value:expr) => {
        mod $module {
            pub const VALUE: u8 = $value;
            perm_lr::perm_grammar! { pub library same; pub rule Value -> u8 { "v" => VALUE } }
        }
    };
}
constant!(one, 1);
constant!(two, 2);

#[test]
fn two_libraries_with_one_text_are_two() {
    perm_grammar! {
        grammar both;
        import {one::same::Value as One, two::same::Value as Two};
        rule Start -> [u8; 2] { a:One b:Two => [a, b] }
    }
    assert_eq!(both::parse("vv").unwrap(), [1, 2]);
}

macro_rules! with_fragments {
    ($visibility:vis $name:ident, $sum:expr, $ty:ty, $path:path) => {
        perm_grammar! { $visibility library $name; pub rule Double -> $ty { "d" => 2 * $sum } }
        perm_grammar! {
            grammar fragments;
            import $path::{Double};
            rule Start -> $ty { double:Double => double * $sum }
        }
    };
}
with_fragments!(pub(crate) doubles, 1 + 2, u8, crate::names::doubles);

#[test]
fn a_macros_fragments_stay_whole_on_the_way() {
    assert_eq!(fragments::parse("d").unwrap(), 18);
}
