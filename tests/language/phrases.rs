//! Permutation phrases, and the bindings in them.

use crate::corpus::failure;

corpus! { optional_elements [default slr lalr lr1 states mask] {
    skip " ";
    rule Shape -> (bool, bool, &'input str) {
        << w:"w"? || h:"h"? || id:"id" >> => (w.is_some(), h.is_some(), id),
    }
} {
    assert_eq!(parse("h w id").unwrap(), (true, true, "id"));
    assert_eq!(parse("id h").unwrap(), (false, true, "id"));
    assert_eq!(parse("id").unwrap(), (false, false, "id"));
    assert_eq!(failure(parse("h w")), "3: missing `id`");
    assert_eq!(failure(parse("h id h")), "5: duplicate `h`");
}}

corpus! { repeated_elements [default lr1 states mask] {
    skip " ";
    token Num = "[0-9]+";
    rule All -> String {
        << some:Number+ || ("k" keys:Number ("=" values:Number)?)* || marks:("!" "!")*
        || "list" list:("," Number)* >> => format!("{some:?} {keys:?} {values:?} {marks:?} {list:?}"),
    }
    rule Number -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(
        parse("1 k 2 = 3 !! list , 4 , 5 k 6 7 !! k 8 = 9").unwrap(),
        "[1, 7] [2, 6, 8] [Some(3), None, Some(9)] [(), ()] [4, 5]"
    );
    assert_eq!(parse("list 1").unwrap(), "[1] [] [] [] []");
    assert_eq!(failure(parse("list")), "4: missing some");
}}

corpus! { separators [default lalr states mask] {
    skip " ";
    pub rule Between -> bool { << "a" || b:"b"? >> % "," => b.is_some() }
    pub rule After -> bool { << "a" || b:"b"? >> %% Comma => b.is_some() }
    pub rule NonEmpty -> (bool, bool) { << a:"a"? || b:"b"? >>! % "," => (a.is_some(), b.is_some()) }
    rule Comma -> String { "," => String::from("dropped") }
} {
    assert_eq!(["b, a", "a"].map(|it| parse_between(it).unwrap()), [true, false]);
    assert!(parse_between("a,").is_err() && parse_between("a b").is_err());
    assert_eq!(["b, a,", "a,", "a, b"].map(|it| parse_after(it).unwrap()), [true, false, true]);
    assert_eq!(["b", "b, a"].map(|it| parse_non_empty(it).unwrap()), [(false, true), (true, true)]);
    assert!(parse_non_empty("").is_err());
}}

corpus! { a_list_with_its_own_separator_is_one_occurrence [default states] {
    skip " ";
    token Num = "[0-9]";
    pub rule Separated -> Vec<&'input str> { << n:Num+ % "," || "x" >> => n }
    pub rule Grouped -> Vec<&'input str> { << n:("," Num)+? || "x" >> => n.unwrap_or_default() }
} {
    assert_eq!(parse_separated("x 1, 2").unwrap(), ["1", "2"]);
    assert!(parse_separated("1 x 2").is_err());
    assert_eq!(parse_grouped(",1 ,2 x").unwrap(), ["1", "2"]);
}}

corpus! { phrases_anywhere [default lr1 states mask] {
    skip " ";
    token Num = "[0-9]";
    pub rule Two -> String {
        << a:"a" || "b" >> << c:"c"? || "d" >> => format!("{a} {c:?}"),
    }
    pub rule InList -> String {
        ("(" << "x" x:Number || ("y" y:Number)? >> ")")* % "," => format!("{x:?} {y:?}"),
    }
    pub rule InGroup -> Option<u8> { ("(" << "x" x:Number || "y" >> ")")? => x }
    pub rule InPhrase -> String {
        << ("[" << ("x" x:Number)* || ("y" y:Number)? || z:("z" "z")? >> "]")* || "end" >>
            => format!("{x:?} {y:?} {z:?}"),
    }
    pub rule Recursive -> u8 { "{" << ("in" n:Recursive)? || "." >> "}" => n.unwrap_or(0) + 1 }
    rule Number -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(parse_two("b a d c").unwrap(), "a Some(\"c\")");
    assert!(parse_two("a d b").is_err());
    assert_eq!(parse_in_list("(y 1 x 2), (x 3), (x 4 y 5)").unwrap(), "[2, 3, 4] [Some(1), None, Some(5)]");
    assert_eq!(["(y x 1)", ""].map(|it| parse_in_group(it).unwrap()), [Some(1), None]);
    assert_eq!(
        parse_in_phrase("[x 1 z z y 2 x 3] end [] [x 4]").unwrap(),
        "[[1, 3], [], [4]] [Some(2), None, None] [Some(()), None, None]"
    );
    assert_eq!(parse_recursive("{ in { . in { . } } . }").unwrap(), 3);
}}

corpus! { one_element_is_a_prefix_of_another [default lr1 states] {
    skip " ";
    rule Both -> usize { << short:"a" || "a" "b" >> => span!(short).start }
} {
    assert_eq!(["a a b", "a b a"].map(|it| parse(it).unwrap()), [0, 4]);
}}

corpus! { a_phrase_before_its_own_element [default states] {
    skip " ";
    rule Three -> usize { << a:"a" || "b" >> "a" => span!(a).start }
} {
    assert_eq!(["a b a", "b a a"].map(|it| parse(it).unwrap()), [0, 2]);
}}

corpus! { tagged_union [default lr1 states mask] {
    skip " ";
    token Num = "[0-9]";
    rule Shape -> String {
        "{" << "type" "circle" || "x" x:Owned || ("r" r:Owned)? >> % "," "}" => format!("circle {x} {r:?}"),
        "{" << "type" "square" || ("r" r:Owned)* || "x" x:Owned >> % "," "}" => format!("square {x} {r:?}"),
    }
    rule Owned -> String { n:Num => n.to_owned() }
} {
    assert_eq!(parse("{ r 1, x 2, type circle }").unwrap(), "circle 2 Some(\"1\")");
    assert_eq!(parse("{ r 1, x 2, type square }").unwrap(), "square 2 [\"1\"]");
    assert_eq!(parse("{ r 1, r 3, type square, x 2 }").unwrap(), "square 2 [\"1\", \"3\"]");
    assert!(parse("{ r 1, r 3, x 2, type circle }").is_err());
}}

corpus! { a_catch_all_takes_no_known_key [default states mask] {
    skip " ";
    token Str = r#""[a-z]*""#;
    rule Object -> (&'input str, Vec<&'input str>) {
        "{" << "id"q ":" id:Str || (others:Str ":" Str)* >> % "," "}" => (id, others),
    }
} {
    assert_eq!(parse(r#"{"a": "b", "id": "id"}"#).unwrap(), ("\"id\"", vec!["\"a\""]));
    assert_eq!(failure(parse(r#"{"id": "a", "id": "b"}"#)), "12: duplicate `\"id\"`");
}}

macro_rules! wide {
    ($($key:literal)*) => {
        perm_lr::perm_grammar! {
            grammar wide;
            skip " ";
            token Num = "[0-9]+";
            rule Wide -> (Option<&'input str>, bool, &'input str) {
                << ("first" first:Num)? $(|| $key?)* || no:("no" "more")? || "last" last:Num >>
                    => (first, no.is_some(), last),
            }
        }
    };
}

wide! {
    "a0" "a1" "a2" "a3" "a4" "a5" "a6" "a7" "a8" "a9" "b0" "b1" "b2" "b3" "b4" "b5" "b6" "b7" "b8" "b9"
    "c0" "c1" "c2" "c3" "c4" "c5" "c6" "c7" "c8" "c9" "d0" "d1" "d2" "d3" "d4" "d5" "d6" "d7" "d8" "d9"
    "e0" "e1" "e2" "e3" "e4" "e5" "e6" "e7" "e8" "e9" "f0" "f1" "f2" "f3" "f4" "f5" "f6" "f7" "f8" "f9"
    "g0" "g1" "g2" "g3" "g4" "g5" "g6" "g7" "g8" "g9"
}

#[test]
fn a_phrase_may_have_more_than_64_elements() {
    let parsed = wide::parse("g9 last 2 no more a0 first 1").unwrap();
    assert_eq!(parsed, (Some("1"), true, "2"));
    assert_eq!(wide::parse("g9 last 2").unwrap(), (None, false, "2"));
    assert_eq!(failure(wide::parse("g9 a0 g9")), "6: duplicate `g9`");
}

corpus! { each_occurrence_has_its_own_choices [default states mask] {
    skip " ";
    token Num = "[0-9]";
    rule All -> String {
        << ("k" (every:Number | "-" every:Number) (some:"a" | some:"b" | "c" | ) unit:("u" "u" | ) ";")* || "." >>
            => format!("{every:?} {some:?} {} {:?}", unit.len(), span!(some)),
    }
    rule Number -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(
        parse("k - 1 b ; k 2 u u ; . k 3 c ; k - 4 a ;").unwrap(),
        r#"[1, 2, 3, 4] [Some("b"), None, None, Some("a")] 4 [Some(6..7), None, None, Some(36..37)]"#
    );
}}
