//! `*`, `+` and their separators.

use crate::corpus::failure;

corpus! { suffixes [default slr lalr lr1] {
    skip " ";
    token Word = "[a-z]+";
    pub rule Star -> Vec<&'input str> { Word* }
    pub rule Plus -> Vec<&'input str> { Word+ }
    pub rule Between -> Vec<&'input str> { Word* % "," }
    pub rule After -> Vec<&'input str> { Word* %% "," }
    pub rule AtLeastOne -> Vec<&'input str> { Word+ %% (";" | ",") }
} {
    assert_eq!(parse_star("").unwrap(), [""; 0]);
    assert_eq!(parse_star("a b c").unwrap(), ["a", "b", "c"]);
    assert_eq!(parse_plus("a").unwrap(), ["a"]);
    assert_eq!(failure(parse_plus("")), "0: expected Word");
    assert_eq!(parse_between("a, b").unwrap(), ["a", "b"]);
    assert_eq!(failure(parse_between("a,")), "2: expected Word");
    assert_eq!(["a,b", "a,b,"].map(|it| parse_after(it).unwrap()), [["a", "b"]; 2]);
    assert_eq!(parse_after("").unwrap(), [""; 0]);
    assert_eq!(failure(parse_after(",")), "0: expected Word end of input");
    assert_eq!(parse_at_least_one("a; b, c;").unwrap(), ["a", "b", "c"]);
}}

corpus! { bindings_inside [default lr1] {
    skip " ";
    token Word = "[a-z]+";
    token Num = "[0-9]+";
    pub rule Pairs -> String { (k:Word ("=" v:Number)?)* % "," => format!("{k:?} {v:?}") }
    pub rule Mixed -> String { (w:Word | n:Number)+ => format!("{w:?} {n:?}") }
    pub rule Rows -> Vec<Vec<u8>> { ("[" cells:Number* "]")* => cells }
    pub rule Count -> usize { marks:("+" "+")* => marks.len() }
    pub rule ValuedSeparator -> Vec<&'input str> { Word+ %% Number }
    rule Number -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(parse_pairs("a = 1, b").unwrap(), r#"["a", "b"] [Some(1), None]"#);
    assert_eq!(parse_mixed("a 1").unwrap(), r#"[Some("a"), None] [None, Some(1)]"#);
    assert_eq!(parse_rows("[1 2] [] [3]").unwrap(), [vec![1, 2], vec![], vec![3]]);
    assert_eq!(parse_count("++ ++ ++").unwrap(), 3);
    assert_eq!(parse_valued_separator("a 1 b 2").unwrap(), ["a", "b"]);
}}

// Each arm would be in conflict with the others if its list were a rule of its own.
corpus! { uses_share_one_rule [default slr] {
    skip " ";
    token Word = "[a-z]+";
    token Num = "[0-9]+";
    rule Start -> String {
        (k:Word Number)+ % "," "!" => format!("{k:?}"),
        (Word v:Number)* % "," "?" => format!("{v:?}"),
        (key:Word value:Number)+ %% "," "." => format!("{key:?} {value:?} {:?}", span!(value)),
        (Word Number)+ % "," ";" => String::new(),
    }
    rule Number -> u8 { n:Num => n.parse()? }
} {
    assert_eq!(parse("a 1, b 2 !").unwrap(), r#"["a", "b"]"#);
    assert_eq!(parse("a 1, b 2 ?").unwrap(), "[1, 2]");
    assert_eq!(parse("a 1, b 2, .").unwrap(), r#"["a", "b"] [1, 2] [2..3, 7..8]"#);
    assert_eq!(parse("a 1, b 2 ;").unwrap(), "");
}}

corpus! { one_value_in_two_shapes [default] {
    skip " ";
    token Num = "[0-9]+";
    rule Start -> String {
        "all" all:(Even | Odd)+ => format!("{all:?}"),
        "even" (even:Even | Odd)+ => format!("{even:?}"),
    }
    rule Even -> String { "e" n:Num => n.to_owned() }
    rule Odd -> String { "o" n:Num => n.to_owned() }
} {
    assert_eq!(parse("all e 2 o 1").unwrap(), r#"["2", "1"]"#);
    assert_eq!(parse("even e 2 o 1").unwrap(), r#"[Some("2"), None]"#);
}}
