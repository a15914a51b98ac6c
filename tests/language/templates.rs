//! Rules with parameters.

use crate::corpus::failure;

corpus! { instances [default lr1 mask] {
    skip " ";
    token Num = "[0-9]+";
    token Word = "[a-z]+";
    pub rule Record -> (u8, Option<Vec<&'input str>>) {
        "{" << id:Field["id"q, Number] || tags:Field["tags"q, List[Word]]? >> % "," "}" => (id, tags),
    }
    pub rule Nested -> Vec<Vec<u8>> { List[List[Number]] }
    pub rule Compound -> (Vec<u8>, Option<&'input str>) { Both[Number+, (Word | "-")?] }
    pub rule Literal -> &'input str { Round["x"i] }
    pub rule Unit { Round[Nothing] }
    pub rule Chain -> usize { Count[Word "!"] }
    pub rule Path -> u8 { Sum[List[Number]] }

    rule Field[K, V] -> V { K ":" v:V => v }
    rule List[Word] -> Vec<Word> { "[" Word* % "," "]" }
    rule Both[A, B] -> (A, B) { a:A ";" b:B => (a, b) }
    rule Round[X] -> X { "(" X ")" }
    rule Count[X] -> usize { => 0, n:Count[X] X => n + 1 }
    rule Sum[X] -> <X as IntoIterator>::Item { x:X => x.iter().sum() }
    rule Number -> u8 { n:Num => n.parse()? }
    rule Nothing { "." }
} {
    assert_eq!(parse_record(r#"{"tags": [a, b], "id": 1}"#).unwrap(), (1, Some(vec!["a", "b"])));
    assert_eq!(failure(parse_record(r#"{"tags": []}"#)), "11: missing `\"id\"`");
    assert_eq!(parse_nested("[[1], []]").unwrap(), [vec![1], vec![]]);
    assert_eq!(parse_compound("1 2; -").unwrap(), (vec![1, 2], Some("-")));
    assert_eq!(parse_literal("(X)").unwrap(), "X");
    assert!(parse_unit("(.)").is_ok());
    assert_eq!(parse_chain("a! b!").unwrap(), 2);
    assert_eq!(parse_path("[1, 2]").unwrap(), 3);
}}

corpus! { equal_uses_are_one_rule [default] {
    rule Start -> u8 { Round["a"q] "!" => 1, Round["a"q] "?" => 2, Round["\"a\""] "." => 3 }
    rule Round[X] { "(" X ")" }
} {
    assert_eq!([r#"("a")!"#, r#"("a")?"#, r#"("a")."#].map(|it| parse(it).unwrap()), [1, 2, 3]);
    assert_eq!(STATS.rules, 2);
}}

corpus! { an_argument_brings_its_suffix_into_a_phrase [default states] {
    skip " ";
    rule Start -> (Option<&'input str>, Vec<&'input str>) { Any["a"?, "b"+] }
    rule Any[A, B] -> (A, B) { << a:A || b:B >> => (a, b) }
} {
    assert_eq!(parse("b a b").unwrap(), (Some("a"), vec!["b", "b"]));
    assert_eq!(parse("b").unwrap(), (None, vec!["b"]));
}}
