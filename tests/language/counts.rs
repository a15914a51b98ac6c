//! Counts: `X{3}`, `X{2,4}` and `X{2,}`, as lists and on whole elements.

use perm_lr::ErrorKind;

use crate::corpus::failure;

corpus! { lists [default lalr lr1] {
    skip " ";
    token Num = "[0-9]+";
    rule Exact -> Vec<u8> { Int{3} }
    pub rule Range -> Vec<&'input str> { Num{2,4} }
    pub rule Open -> Vec<u8> { Int{2,} % "," }
    pub rule Trailing -> Vec<u8> { "[" Int{0,2} %% "," "]" }
    pub rule Framed -> String { (k:Num ("=" v:Int)?){1,4} => format!("{k:?} {v:?} {:?}", span!(k)) }
    pub rule Nested -> Vec<Vec<u8>> { (Int{1,2} ";"){2}? => Vec::new(), "!" (Int{1} ";"){1,} }
    rule Int -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(parse("1 2 3").unwrap(), [1, 2, 3]);
    assert_eq!(failure(parse("1 2")), "3: expected Num");
    assert_eq!(failure(parse("1 2 3 4")), "6: expected end of input");
    assert_eq!(parse_range("1 2").unwrap(), ["1", "2"]);
    assert_eq!(parse_range("1 2 3 4").unwrap(), ["1", "2", "3", "4"]);
    assert!(parse_range("1").is_err() && parse_range("1 2 3 4 5").is_err());
    assert_eq!(parse_open("1, 2, 3, 4").unwrap(), [1, 2, 3, 4]);
    assert_eq!(failure(parse_open("1")), "1: expected `,`");
    let lists = ["[]", "[1,]", "[1, 2]", "[1, 2,]"].map(|it| parse_trailing(it).unwrap());
    assert_eq!(lists, [vec![], vec![1], vec![1, 2], vec![1, 2]]);
    assert!(parse_trailing("[,]").is_err() && parse_trailing("[1, 2, 3]").is_err());
    assert_eq!(parse_framed("1 2 = 3 4").unwrap(), r#"["1", "2", "4"] [None, Some(3), None] [0..1, 2..3, 8..9]"#);
    assert_eq!(parse_nested("! 1; 2;").unwrap(), [[1], [2]]);
    assert!(parse_nested("1 2; 3;").is_ok() && parse_nested("1 2 3; 4;").is_err());
}}

corpus! { a_count_brings_no_conflict [default] {
    skip " ";
    rule Which -> u8 { "a"{2} "x" => 1, "a"{1,3} "y" => 2, "a" "a" "z" => 3, "b"{2} "b" => 4 }
} {
    assert_eq!(["a a x", "a a y", "a a z", "b b b"].map(|it| parse(it).unwrap()), [1, 2, 3, 4]);
}}

corpus! { elements [default lalr lr1 states mask] {
    skip " ";
    token Time = "[0-9]+s";
    token Name = "[a-z]+";
    rule Motion -> (Vec<&'input str>, Option<&'input str>) { << times:Time{0,2} || name:Name? >> => (times, name) }
    pub rule Path -> String {
        << ("to" to:Time){2,3} || ("by" by:Time){2,} || one:"one"{1} || few:"few"{0,1} >> ";"
            => format!("{to:?} {by:?} {one:?} {few:?}"),
    }
    pub rule Pair { << "a"{2} || "b"? >> % "," }
} {
    assert_eq!(parse("1s spin 2s").unwrap(), (vec!["1s", "2s"], Some("spin")));
    assert_eq!(parse("").unwrap(), (vec![], None));
    assert_eq!(failure(parse("1s spin 2s 3s")), "11: duplicate times");
    assert_eq!(
        parse_path("by 1s to 2s one by 3s to 4s by 5s;").unwrap(),
        r#"["2s", "4s"] ["1s", "3s", "5s"] ["one"] []"#
    );
    assert_eq!(failure(parse_path("to 1s by 2s one;")), "15: missing `to` `by`");
    let error = parse_path("one to 1s to 20s to 300s to 4s").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Duplicate { first, .. } if *first == (4..9)));
    assert_eq!(error.span(), 25..27);
    assert!(parse_pair("a, b, a").is_ok());
    assert_eq!(failure(parse_pair("a, a, a")), "6: duplicate `a`");
    assert_eq!(failure(parse_pair("a, b, a,")), "7: expected end of input");
    assert_eq!(failure(parse_pair("a, b")), "4: missing `a`");
}}

corpus! { parentheses_keep_a_list_together [default states] {
    skip " ";
    token Length = "[0-9]+px";
    rule Shadow -> Vec<&'input str> { << "inset"? || (all:Length{2,4}) || "red"? >> => all }
} {
    assert_eq!(parse("inset 1px 2px red").unwrap(), ["1px", "2px"]);
    assert_eq!(failure(parse("1px red 2px")), "4: expected Length");
    assert_eq!(failure(parse("1px 2px 3px 4px 5px")), "16: duplicate all");
}}

corpus! { counts_start_anew_and_pass_a_word_of_flags [default states] {
    skip " ";
    rule Rounds -> Vec<Vec<&'input str>> { << ("(" << a:"a"{2} || "b"{0,2} >> ")"){0,2} >> => a }
    pub rule Wide -> usize { << a:"a"{70,130} || "b" >> => a.len() }
    pub rule Shared -> Vec<u8> { ("(" << ..n:Size || "b"? >> ")"){1,3} => n }
    rule Size -> u8 { << a:"a"{1,2} >> => u8::try_from(a.len())? }
} {
    assert_eq!(parse("(a b a b) (b a b a)").unwrap(), [["a", "a"], ["a", "a"]]);
    assert_eq!(failure(parse("(a a) (a)")), "8: missing `a`");
    let wide = |count: usize| parse_wide(&format!("a b{}", " a".repeat(count - 1)));
    assert_eq!([70, 130].map(|count| wide(count).unwrap()), [70, 130]);
    assert_eq!(failure(wide(69)), "139: missing `a`");
    assert_eq!(failure(wide(131)), "262: duplicate `a`");
    assert_eq!(parse_shared("(a b a) (a)").unwrap(), [2, 1]);
}}
