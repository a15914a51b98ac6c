//! Generated code among the user's names, macros and lints.

use perm_lr::perm_grammar;

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct Error;
    struct Range;
    struct Value;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct usize;
    struct str;
    trait Send {}
    trait Clone {}
    mod core {}
    mod std {}
    mod perm_lr {}
    const values: u8 = 0;
    const ACTION: u8 = 7;
    macro_rules! vec {
        () => {};
    }

    ::perm_lr::perm_grammar! {
        pub grammar names;
        skip " ";
        token Word = "[a-z]+";
        pub rule Match -> String {
            input:Word state:Word? ";" << stack:Word* || "=" r#type:r#fn || call:"!"? >>
                => format!("{input} {state:?} {stack:?} {} {call:?} {:?} {ACTION}", r#type, span!(r#type)),
        }
        pub rule r#fn -> u8 { __value:"1" __input:"2" __call:"3" => u8::from(__value < __input && __input < __call) }
    }
}

#[test]
fn the_users_names_shadow_nothing_of_ours() {
    let parsed = shadowed::names::parse_match("a b; c = 1 2 3 d").unwrap();
    assert_eq!(parsed, r#"a Some("b") ["c", "d"] 1 None 9..14 7"#);
    assert_eq!(shadowed::names::parse_fn("1 2 3").unwrap(), 1);
}

#[test]
fn arguments_may_have_any_name() {
    perm_grammar! {
        grammar arguments(input: u8, r#in: u8, _spare: u8);
        rule Sum -> u8 { "a" => input + r#in }
    }
    assert_eq!(arguments::parse("a", 1, 2, 0).unwrap(), 3);
}

macro_rules! keywords {
    (
        $(#[$doc:meta])* $visibility:vis $name:ident($argument:ident: $kind:ty) -> $ty:ty, skip $skip:expr;
        $($word:literal => $value:expr),*; $block:block
    ) => {
        perm_grammar! {
            $(#[$doc])* $visibility grammar $name($argument: $kind);
            skip $skip;
            rule Start -> Vec<$ty> { words:Word* => words }
            rule Word -> $ty { "block" => $block $($word => 2 * $value),* }
        }
    };
}

keywords!(
    /// From a macro.
    pub(crate) doubled(base: u8) -> u8, skip " "; "one" => base + 1, "two" => base + 2; { 9 }
);
keywords!(private(base: i64) -> i64, skip ","; "x" => base; { 0 });

#[test]
fn a_macro_may_write_a_grammar() {
    assert_eq!(doubled::parse("two block one", 10).unwrap(), [24, 9, 22]);
    assert_eq!(private::parse("x,x", -1).unwrap(), [-2, -2]);
}

macro_rules! fragments {
    ($sum:expr, $test:expr, $closure:expr, $pattern:pat, $path:path, $ty:ty, $statement:stmt, $small:literal) => {
        perm_grammar! {
            grammar fragments;
            rule Values -> [i32; 8] {
                "a" => {
                    $statement;
                    let list: &$ty = &<$ty>::from([$sum]);
                    let $path(inner) = Some(list[0]) else { return Err("none".into()) };
                    [
                        10 - $sum,
                        -$sum * 2,
                        $sum.pow(2),
                        i32::from(!$test),
                        $closure(4),
                        i32::from(matches!(&2, &$pattern)),
                        i32::from(matches!(inner, $small..=3)),
                        $small.abs(),
                    ]
                }
            }
        }
    };
}

fragments!(1_i32 + 2, 1 == 2, |x| x + 1, 1..=2, Some::<i32>, Vec<i32>, let _ = 1 + 1, -5_i32);

#[test]
fn a_macros_fragments_stay_whole() {
    assert_eq!(fragments::parse("a").unwrap(), [7, -6, 9, 1, 5, 1, 1, 5]);
}

/// A public grammar and a private type, under more lints.
#[deny(
    missing_docs,
    unreachable_pub,
    unused_qualifications,
    unused_results,
    rust_2018_idioms
)]
#[deny(single_use_lifetimes, clippy::nursery)]
mod strict {
    struct Private(u8);

    perm_lr::perm_grammar! {
        #[report]
        pub(super) grammar quiet;
        token Num = "[0-9]+";
        pub rule Start -> u8 { p:Hidden => p.0 }
        pub rule Hidden -> Private {
            "bare" => Private(0),
            n:Num => Private(n.parse()?),
            "?" p:Tried => p?,
            "!" => return Err("no".into()),
            "todo" => unimplemented!(),
        }
        rule Tried -> Result<Private, std::fmt::Error> { "." => Ok(Private(1)) }
    }
}

#[test]
fn a_result_type_may_be_private() {
    assert_eq!(
        ["bare", "?.", "2"].map(|it| strict::quiet::parse(it).unwrap()),
        [0, 1, 2]
    );
}

#[test]
fn another_span_macro_is_reached_by_its_path() {
    perm_grammar! { grammar other; rule A -> u8 { "a" => crate::hygiene::span!(1, 2) } }
    assert_eq!(other::parse("a").unwrap(), 3);
}

macro_rules! span {
    ($a:expr, $b:expr) => {
        $a + $b
    };
}
use span;
