//! `span!()` and `span!(name)`.

use std::ops::Range;

type Span = Range<usize>;

corpus! { of_arms [default lr1] {
    skip " ";
    token Num = "[0-9]+";
    pub rule Boxed -> [Span; 3] { "[" size:Size "]" => [span!(), size.0, size.1] }
    rule Size -> (Span, Span) { Num unit:Unit => (span!(), unit) }
    rule Unit -> Span { "px" => span!(), => span!() }
    pub rule Optional -> Span { "[" Inner "]" }
    rule Inner -> Span { Unit Num "em"? => span!() }
} {
    assert_eq!(parse_boxed(" [ 12 px ] ").unwrap(), [1..10, 3..8, 6..8]);
    assert_eq!(parse_boxed("[ 12   ]").unwrap(), [0..8, 2..4, 4..4]);
    assert_eq!(parse_optional("[  12   ]").unwrap(), 3..5);
}}

corpus! { of_bindings [default lr1] {
    skip " ";
    token Num = "[0-9]+";
    pub rule Shapes -> (Span, Option<Span>, Vec<Span>) {
        one:Number ("?" maybe:Num)? ("*" many:Number)* => (span!(one), span!(maybe), span!(many)),
    }
    pub rule Groups -> (Span, Option<Span>, Vec<Span>) {
        a:(Nothing "(" ")") b:("NO" "CYCLE")? c:("=" Number+) => (span!(a), span!(b), span!(c)),
    }
    pub rule Choice -> Span { (x:Number | "-" x:Number) => span!(x) }
    pub rule Empty -> Span { "a" e:Nothing "b" => span!(e) }
    pub rule Twice -> usize { n:Num => span!(n).len() + span![n].chain(span!()).count() + n.len() }
    rule Number -> u8 { n:Num => n.parse()? }
    rule Nothing { , }
} {
    assert_eq!(parse_shapes("1 ? 22 * 3 * 44").unwrap(), (0..1, Some(4..6), vec![9..10, 13..15]));
    assert_eq!(parse_shapes(" 1 ").unwrap(), (1..2, None, vec![]));
    assert_eq!(parse_groups(" ( ) NO CYCLE = 1 2").unwrap(), (1..4, Some(5..13), vec![16..17, 18..19]));
    assert_eq!(["1", "- 1"].map(|it| parse_choice(it).unwrap()), [0..1, 2..3]);
    assert_eq!(parse_empty("a   b").unwrap(), 1..1);
    assert_eq!(parse_twice("12").unwrap(), 8);
}}

corpus! { in_phrases [default states mask] {
    skip " ";
    token Num = "[0-9]+";
    rule All -> (Span, Span, Option<Span>, Vec<Span>) {
        << "a" a:Number || b:("NO" "CYCLE")? || c:("c" Number)* >>
            => (span!(), span!(a), span!(b), span!(c)),
    }
    rule Number -> String { n:Num => n.to_owned() }
} {
    assert_eq!(parse(" c 1 NO CYCLE a 22 c 3 ").unwrap(), (1..22, 16..18, Some(5..13), vec![1..4, 19..22]));
    assert_eq!(parse("a 1").unwrap(), (0..3, 2..3, None, vec![]));
}}
