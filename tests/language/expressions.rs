//! Rust in a grammar means what the same tokens mean in a plain `match`.

// The expressions are chosen to be hard to read.
#![allow(clippy::all, clippy::pedantic, unused_braces, unused_parens)]

use perm_lr::perm_grammar;

const N: i64 = 5;
const WORD: &str = "word";

type First<A, B = ()> = <(A, B) as Pair>::First;

trait Pair {
    type First;
    const SIZE: i64 = 2;
}

impl<A, B> Pair for (A, B) {
    type First = A;
}

#[derive(PartialEq)]
struct Point {
    x: i64,
}

fn constant<const C: i64>() -> i64 {
    C
}

fn double(n: i64) -> i64 {
    2 * n
}

/// Puts each piece of code into each place that takes an expression, and into a `match` beside it.
/// `$guard` is the code again, or a test of `$value` against it.
macro_rules! same {
    ($name:ident: $ty:ty, $value:ident; $($key:literal [$($code:tt)*] [$($guard:tt)*])*) => {
        mod $name {
            use super::*;

            perm_grammar! {
                grammar action;
                rule Start -> $ty {
                    $($key => $($code)*,)*
                    // Brackets pass through as they are, unless they hold a `span!`.
                    $("{" $key => { let value = $($code)*; value })*
                    $("@" $key => { let (_, value) = (span!(), $($code)*); value })*
                }
            }
            perm_grammar! {
                grammar value;
                type Token = &'static str;
                $(token $key: $ty = $key => $($code)*;)*
                rule Start -> $ty { $($key,)* }
            }
            perm_grammar! {
                grammar guard;
                type Token = (&'static str, $ty);
                $(#[allow(unused)] token $key = ($key, $value) if $($guard)*;)*
                rule Start { $($key,)* }
            }

            #[test]
            fn means_what_it_means_in_a_match() {
                for key in [$($key),*] {
                    let expected: $ty = match key {
                        $($key => $($code)*,)*
                        _ => unreachable!(),
                    };
                    for place in ["", "{", "@"] {
                        let input = format!("{place}{key}");
                        assert_eq!(action::parse(&input).unwrap(), expected, "{input}");
                    }
                    assert_eq!(value::parse([key]).unwrap(), expected, "{key}");
                    for token in [(key, expected), (key, !expected)] {
                        #[allow(unused)]
                        let matches = match token {
                            $(($key, $value) if $($guard)* => true,)*
                            _ => false,
                        };
                        assert_eq!(guard::parse([token]).is_ok(), matches, "{key}");
                    }
                }
            }
        }
    };
}

macro_rules! numbers {
    ($($key:literal [$($code:tt)*])*) => {
        same!(number: i64, n; $($key [$($code)*] [n == $($code)*])*);
        numbers!(@fragments $($key $($code)*,)*);
    };
    (@fragments $($key:literal $e:expr,)*) => {
        same!(number_alone: i64, n; $($key [$e] [n == $e])*);
        same!(right_operand: i64, n; $($key [2 * $e] [n == 2 * $e])*);
        same!(left_operand: i64, n; $($key [1 + $e * 3 - $e] [$e << 1 > n])*);
        same!(receiver: i64, n; $($key [-$e.pow(2)] [n < $e.abs()])*);
        same!(cast: i64, n; $($key [1 + $e as u8 as i64] [!$e as i8 == !n as i8])*);
        same!(scrutinee: i64, n; $($key [match &$e { n => *n }] [if let 5 = $e { n > 0 } else { false }])*);
        numbers!(@nested $($key 1 - $e,)*);
    };
    (@nested $($key:literal $e:expr,)*) => {
        same!(nested: i64, n; $($key [$e * 2] [n == $e * 2])*);
    };
}

numbers! {
    "sum" [N + 2]
    "negative" [-5_i64]
    "bits" [N << 3 >> 1 ^ 1]
    "cast to generic" [N + 1 as First<i64>]
    "cast with comma" [N as First<i64, u8> - 1]
    "qualified" [<(u8, u8) as Pair>::SIZE + N]
    "turbofish" [std::convert::identity::<First<i64, u8>>(N) % 3]
    "const argument" [constant::<{ 1 + 2 }>() + constant::<-1>()]
    "if" [if N < 1 { 0 } else if N > 9 { 1 } else { N }]
    "if let" [if let Point { x: 5 } = (Point { x: N }) { N } else { 0 }]
    "match" [match N { 0 => Point { x: 0 }, _ => Point { x: 7 } }.x]
    "struct" [Point { x: N }.x + 1]
    "label" ['found: loop { break 'found N; }]
    "block" [{ N - 1 }]
    "const block" [const { N * 3 }]
    "closure" [(|a: i64, b: i64| -> First<i64, u8> { a - b })(N, 1) + 1]
    "pointer" [(double as fn(i64) -> First<i64, u8>)(N) - 1]
    "macro" [i64::from(matches!(N, 1 | 5)) - 3]
    "index" [[N, 2][1] - ((N, 1), 2).0.1]
    "dereference" [*&N - 1]
    "keyword of a grammar" [N + match N { left => left }]
}

macro_rules! truths {
    ($($key:literal [$($code:tt)*])*) => {
        same!(truth: bool, b; $($key [$($code)*] [$($code)*])*);
        truths!(@fragments $($key $($code)*,)*);
    };
    (@fragments $($key:literal $e:expr,)*) => {
        same!(conjunction: bool, b; $($key [$e && false] [b && $e])*);
        same!(negation: bool, b; $($key [!$e] [$e ^ b])*);
        same!(condition: bool, b; $($key [if let false = $e { true } else { false }] [if $e { b } else { !b }])*);
    };
}

truths! {
    "or" [true || Some(1) == None::<i64>]
    "and" [true && false]
    "cast before at most" [WORD.len() as u32 <= 3]
    "generic before less" [N as First<u8, u8> < 3]
    "less and greater" [N < 3 || N > 4]
    "shift" [(N as u8) << 1 > 3]
    "bars" [N | 2 == 7 || false | true]
    "struct" [Point { x: N } == Point { x: 5 }]
    "pointer" [double as fn(i64) -> First<i64, u8> as usize > 0]
    "range" [(..N) == (..5)]
}

/// Each action ends where it would as an arm of `match`, whatever the next arm starts with.
#[test]
fn an_action_ends_where_an_arm_of_match_does() {
    perm_grammar! {
        grammar ends(count: &mut i64);
        rule Start {
            "a" => for _ in 0.. { *count += 1; if *count > 2 { break; } }
            "b" => while let ..5 = *count { *count += 1 }
            ("c") => for token in [1, 2] { *count += token }
            << "d" >> => if *count as u8 <= 9 { *count *= 2 }
            f:Function => *count = f(*count),
            "e" => _ = *count..,
            "f" => { *count += 1 }
            => match *count { _ => *count += 100 }
        }
        rule Function -> fn(i64) -> i64 {
            "g" => double as fn(i64) -> First<i64, u8>,
            "h" => |n: First<i64, u8>| n as First<i64, u8> | 1,
            "i" => |n| -> First<i64, u8> { -n },
        }
    }
    let mut count = 0;
    let counts = ["a", "b", "c", "d", "g", "h", "i", "e", "f", ""].map(|input| {
        ends::parse(input, &mut count).unwrap();
        count
    });
    assert_eq!(counts, [3, 5, 8, 16, 32, 33, -33, -33, -32, 68]);
}

macro_rules! other_fragments {
    ($ty:ty, $bounds:ty, $pattern:pat, $path:path, $sum:expr, $low:literal, $life:lifetime, $branch:expr) => {
        perm_grammar! {
            grammar kinds<$life, const SIZE: usize = 1>(shown: &$life $bounds);
            type Token = i64;
            token Small: i64 = n @ $pattern => n;
            token Negative = $low..=-1;
            token Large: i64 = n if n as $ty < 100 => n;
            rule Start -> i64 {
                Small,
                Large,
                Negative => constant::<$sum>() + $low.abs(),
                Small Small => if let $path(n) = $path(7) { n } else { 0 },
                Small Negative => $life: loop { break $life shown.to_string().parse()? },
                Negative Negative => $branch
                Negative row:Row[Small] => row.len() as i64,
            }
            rule Row[T] -> [T; 2 * $sum] { item:T => [item; 2 * $sum] }
        }
    };
}

other_fragments!(
    u8, dyn std::fmt::Display + Sync, 1 | 2, Some<i64>, 1 + 2, -9_i64, 'a, if N > 0 { 8 } else { 0 }
);

#[test]
fn each_kind_of_fragment_stays_whole() {
    let inputs: [&[i64]; 7] = [&[2], &[300], &[-1], &[1, 1], &[1, -1], &[-1, -1], &[-1, 1]];
    let values = inputs.map(|input| kinds::parse::<1, _>(input.to_vec(), &4).unwrap());
    assert_eq!(values, [2, 300, 12, 7, 4, 8, 6]);
}

#[test]
fn a_word_that_starts_items_ends_no_expression() {
    perm_grammar! {
        grammar words;
        type Token = [i64; 2];
        token Pair: () = [left, right] if match left { 0 => false, _ => right > 0 }
            => for token in [left, right] { assert!(token > 0) };
        rule Start { Pair }
    }
    assert!(words::parse([[1, 2]]).is_ok() && words::parse([[0, 2]]).is_err());
}
