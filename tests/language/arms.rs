//! Symbols, their values, and the shapes of bindings.

use crate::corpus::failure;

corpus! { literals [default lr0] {
    skip " ";
    rule All -> [&'input str; 4] { a:"x" b:"Select"i c:"id"q d:r#""id""# => [a, b, c, d] }
} {
    assert_eq!(parse(r#"x sELECT "id" "id""#).unwrap(), ["x", "sELECT", "\"id\"", "\"id\""]);
    assert_eq!(failure(parse("X")), "0: expected `x`");
    assert_eq!(failure(parse("x select id")), "9: expected `\"id\"`");
    assert_eq!(STATS.tokens, 3);
}}

corpus! { without_actions [default lalr] {
    skip " ";
    token Num = "[0-9]+";
    pub rule Number -> u8 { "(" Number ")", Parsed, "zero" => 0 }
    rule Parsed -> u8 { n:Num => n.parse()? }
    pub rule Text -> &'input str { "#" Num ";"?, "none", ("a" | "b") }
    pub rule Maybe -> Option<u8> { "=" Number? }
    pub rule Many -> Vec<u8> { "[" Number* % "," "]" }
    pub rule Nothing { Number Number, "x", }
    pub rule Unit -> () { Number }
} {
    assert_eq!(parse_number("((4))").unwrap(), 4);
    assert_eq!(parse_number("(zero)").unwrap(), 0);
    let texts = ["# 12 ;", "# 3", "none", "b"].map(|input| parse_text(input).unwrap());
    assert_eq!(texts, ["12", "3", "none", "b"]);
    assert_eq!([parse_maybe("=").unwrap(), parse_maybe("= 2").unwrap()], [None, Some(2)]);
    assert_eq!(parse_many("[1, (2)]").unwrap(), [1, 2]);
    assert!(parse_nothing("1 2").is_ok() && parse_unit("1").is_ok());
    assert!(failure(parse_nothing("1 999")).starts_with("2: action"));
}}

corpus! { groups_and_choices [default slr lr1] {
    skip " ";
    token Word = "[a-z]+";
    token Num = "[0-9]+";
    rule Number -> u8 { n:Num => n.parse()? }
    pub rule Group -> u8 { n:("(" Number ")") => n }
    pub rule Either -> &'input str { x:(Word | Num | "+") => x }
    pub rule Some -> (Option<&'input str>, Option<u8>) { (w:Word | n:Number | "-") => (w, n) }
    pub rule Every -> u8 { ("+" n:Number | n:Number "!") => n }
    pub rule Two -> Option<u8> { ("+" n:Number | "?" | n:Number "!") => n }
    pub rule Flag -> bool { f:("NO" "CYCLE")? => f.is_some() }
    pub rule Inner -> (u8, &'input str) { n:(k:"key" Number) => (n, k) }
    pub rule Nested -> Option<Option<u8>> { ("=" n:Number?)? => n }
    pub rule Empty -> Option<u8> { (n:Number | ) "." => n }
    pub rule Untyped -> Option<()> { m:Mark? _:Num => m }
    rule Mark { "!" }
} {
    assert_eq!(parse_group("(3)").unwrap(), 3);
    assert_eq!(["a", "1", "+"].map(|it| parse_either(it).unwrap()), ["a", "1", "+"]);
    let some = ["a", "1", "-"].map(|it| parse_some(it).unwrap());
    assert_eq!(some, [(Some("a"), None), (None, Some(1)), (None, None)]);
    assert_eq!(["+1", "2!"].map(|it| parse_every(it).unwrap()), [1, 2]);
    assert_eq!(["+1", "?", "2!"].map(|it| parse_two(it).unwrap()), [Some(1), None, Some(2)]);
    assert_eq!(["NO CYCLE", ""].map(|it| parse_flag(it).unwrap()), [true, false]);
    assert_eq!(parse_inner("key 4").unwrap(), (4, "key"));
    let nested = ["", "=", "=1"].map(|it| parse_nested(it).unwrap());
    assert_eq!(nested, [None, Some(None), Some(Some(1))]);
    assert_eq!([".", "1."].map(|it| parse_empty(it).unwrap()), [None, Some(1)]);
    assert_eq!(["!1", "1"].map(|it| parse_untyped(it).unwrap()), [Some(()), None]);
    assert!(parse("1").is_ok());
}}

// So many ways that the arm gets a frame: the shapes must come out as in a plain arm.
corpus! { shapes_in_a_frame [default lr1] {
    skip " ";
    token Num = "[0-9]+";
    rule All -> String {
        flag:("NO" "CYCLE")? ("a" (x:Number | "-"))? ("b" y:Number?)? ("c" z:Number | z:Number "d")
        list:("l" Number)* some:("s" Number)+? (p:"p" | q:"q" "q" | "r")? "e"? "f"? Number?
            => format!("{flag:?} {x:?} {y:?} {z} {list:?} {some:?} {p:?} {q:?}"),
    }
    rule Number -> u8 { n:("#" Num) => n.parse()? }
} {
    assert_eq!(parse("c #1").unwrap(), "None None None 1 [] None None None");
    assert_eq!(
        parse("NO CYCLE a #1 b #2 #3 d l #4 l #5 s #6 q q f #7").unwrap(),
        "Some(()) Some(Some(1)) Some(Some(2)) 3 [4, 5] Some([6]) Some(None) Some(Some(\"q\"))"
    );
    assert_eq!(parse("a - b c #1 r").unwrap(), "None Some(None) Some(None) 1 [] None Some(None) Some(None)");
}}

corpus! { many_optional_keywords [default] {
    skip " ";
    pub rule Row -> [bool; 3] {
        a:"a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "i"? "j"? "k"? l:"l"?
        "m"? "n"? "o"? "p"? "q"? "r"? "s"? "t"? "u"? "v"? "w"? x:"x"?
            => [a, l, x].map(|it| it.is_some()),
    }
    pub rule Any -> [bool; 3] {
        << a:"a"? || "b"? || "c"? || "d"? || "e"? || "f"? || "g"? || "h"? || "i"? || "j"? || "k"?
        || l:"l"? || "m"? || "n"? || "o"? || "p"? || "q"? || "r"? || "s"? || "t"? || "u"? || "v"?
        || "w"? || x:"x"? >> => [a, l, x].map(|it| it.is_some()),
    }
} {
    assert_eq!(parse_row("b l w x").unwrap(), [false, true, true]);
    assert!(parse_row("x l").is_err());
    assert_eq!(parse_any("x w a").unwrap(), [true, false, true]);
    assert!(std::hint::black_box(STATS.states) < 200);
}}

corpus! { mutable_bindings [default] {
    token Letter = "[a-z]";
    rule Sorted -> String { mut letters:Letter* => { letters.sort_unstable(); letters.concat() } }
} {
    assert_eq!(parse("cab").unwrap(), "abc");
}}
