//! Arms that each lack another option. An exact automaton would need a state for each set of them.

use fastrand::Rng;
use perm_lr::perm_grammar;
use perm_lr_core::options::Options;

use crate::support::{grammar, numbered};

const KEYS: &str = "abcdefghijkl";

perm_grammar! {
    grammar twelve;
    token Digits = "[0-9]+";
    rule Record -> (usize, [Option<u32>; 12]) {
        "{" << "type" ":" "t0"
            || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]? || f:F["f"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (0, [None, b, c, d, e, f, g, h, i, j, k, l]),
        "{" << "type" ":" "t1"
            || a:F["a"]? || c:F["c"]? || d:F["d"]? || e:F["e"]? || f:F["f"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (1, [a, None, c, d, e, f, g, h, i, j, k, l]),
        "{" << "type" ":" "t2"
            || a:F["a"]? || b:F["b"]? || d:F["d"]? || e:F["e"]? || f:F["f"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (2, [a, b, None, d, e, f, g, h, i, j, k, l]),
        "{" << "type" ":" "t3"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || e:F["e"]? || f:F["f"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (3, [a, b, c, None, e, f, g, h, i, j, k, l]),
        "{" << "type" ":" "t4"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || f:F["f"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (4, [a, b, c, d, None, f, g, h, i, j, k, l]),
        "{" << "type" ":" "t5"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (5, [a, b, c, d, e, None, g, h, i, j, k, l]),
        "{" << "type" ":" "t6"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (6, [a, b, c, d, e, f, None, h, i, j, k, l]),
        "{" << "type" ":" "t7"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || g:F["g"]? || i:F["i"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (7, [a, b, c, d, e, f, g, None, i, j, k, l]),
        "{" << "type" ":" "t8"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || g:F["g"]? || h:F["h"]? || j:F["j"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (8, [a, b, c, d, e, f, g, h, None, j, k, l]),
        "{" << "type" ":" "t9"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || g:F["g"]? || h:F["h"]? || i:F["i"]? || k:F["k"]? || l:F["l"]?
        >> % "," "}" => (9, [a, b, c, d, e, f, g, h, i, None, k, l]),
        "{" << "type" ":" "t10"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || l:F["l"]?
        >> % "," "}" => (10, [a, b, c, d, e, f, g, h, i, j, None, l]),
        "{" << "type" ":" "t11"
            || a:F["a"]? || b:F["b"]? || c:F["c"]? || d:F["d"]? || e:F["e"]?
            || f:F["f"]? || g:F["g"]? || h:F["h"]? || i:F["i"]? || j:F["j"]? || k:F["k"]?
        >> % "," "}" => (11, [a, b, c, d, e, f, g, h, i, j, k, None]),
    }
    rule F[Key] -> u32 { Key ":" digits:Digits => digits.parse()? }
}

#[test]
fn each_of_twelve_arms_takes_its_own_options_in_any_order() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let arm = rng.usize(..12);
        let values: [Option<u32>; 12] = std::array::from_fn(|_| rng.bool().then(|| rng.u32(..)));
        let given = KEYS.chars().zip(values);
        let mut members: Vec<String> = given
            .filter_map(|(key, value)| Some(format!("{key}:{}", value?)))
            .collect();
        members.push(format!("type:t{arm}"));
        rng.shuffle(&mut members);
        let text = format!("{{{}}}", members.join(","));
        let wanted = values[arm].is_none().then_some((arm, values));
        assert_eq!(twelve::parse(&text).ok(), wanted, "{text}");
    }
}

#[test]
fn an_error_is_the_one_that_the_tags_arm_gives() {
    let place = |text| twelve::parse(text).unwrap_err().span();
    assert_eq!(place("{type:t2,c:1}"), 9..10);
    assert_eq!(place("{c:1,type:t2}"), 1..2);
    assert_eq!(place("{c:1,c:1,type:t0}"), 5..6);
    assert_eq!(place("{c:1}"), 4..5);
}

/// A module with a grammar twice: `exact`, and `small` under a budget that the exact one is past.
macro_rules! both {
    ($name:ident, $budget:tt, $words:expr, $($rules:tt)*) => {
        #[test]
        fn $name() {
            perm_grammar! { grammar exact; $($rules)* }
            perm_grammar! { #[max_states = $budget] grammar small; $($rules)* }
            const { assert!(exact::STATS.states > $budget) };
            let (mut rng, mut accepted) = (Rng::with_seed(2), 0);
            for _ in 0..5000 {
                let text: String = (0..rng.usize(..6)).map(|_| rng.choice($words).unwrap()).collect();
                let wanted = exact::parse(&text).ok();
                accepted += usize::from(wanted.is_some());
                assert_eq!(small::parse(&text).ok(), wanted, "{text}");
            }
            assert!(accepted > 100, "{accepted}");
        }
    };
}

both! {
    arms_told_apart_by_their_last_token, 14, ["a", "b", "c", "d", "1", "2", "3", "4"],
    rule Flags -> (u8, [bool; 3]) {
        << b:"b"? || c:"c"? || d:"d"? >> "1" => (1, [b, c, d].map(|it| it.is_some())),
        << a:"a"? || c:"c"? || d:"d"? >> "2" => (2, [a, c, d].map(|it| it.is_some())),
        << a:"a"? || b:"b"? || d:"d"? >> "3" => (3, [a, b, d].map(|it| it.is_some())),
        << a:"a"? || b:"b"? || c:"c"? >> "4" => (4, [a, b, c].map(|it| it.is_some())),
    }
}

both! {
    elements_with_open_ends_and_nested_records, 50,
    ["a", "a7", "b", "b7", "c(1)", "c(b2)", "c(1a)", "d7", "1", "2", "3", "4"],
    token Seven = "7";
    rule Record -> String {
        << "1" || ("b" b:Seven?)? || ("c" "(" c:Record ")")? || ("d" d:Seven)* >> => format!("1{b:?}{c:?}{d:?}"),
        << "2" || ("a" a:Seven?)? || ("c" "(" c:Record ")")? || ("d" d:Seven)* >> => format!("2{a:?}{c:?}{d:?}"),
        << "3" || ("a" a:Seven?)? || ("b" b:Seven?)? || ("d" d:Seven)* >> => format!("3{a:?}{b:?}{d:?}"),
        << "4" || ("a" a:Seven?)? || ("b" b:Seven?)? || ("c" "(" c:Record ")")? >> => format!("4{a:?}{b:?}{c:?}"),
    }
}

#[test]
fn states_grow_with_the_grammar_and_not_with_the_sets_of_arms() {
    let states = |width: usize, element: &str| {
        let arm = |arm: usize| {
            let all = numbered(width, &format!("{element} || "), "");
            let own = format!("{} || ", element.replace('#', &arm.to_string()));
            format!("S -> l << {} type t{arm} >> % s r;", all.replace(&own, ""))
        };
        let text = (0..width).map(arm).collect::<String>() + "V -> n;";
        let parser = perm_lr_core::build::build_as_written(&grammar(&text), &Options::default());
        parser
            .map(|parser| parser.chosen.construction.cores.len())
            .ok()
    };
    for element in ["(k# V)?", "k# V", "(k# n?)*"] {
        // Past its tag, each of the arms has a state for each of its keys and a few more.
        let found = states(16, element);
        assert!(found.is_some_and(|it| it < 20 * 20), "{element}: {found:?}");
    }
}
