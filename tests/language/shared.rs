//! Shared elements: `..Name` in a phrase.

use crate::corpus::failure;

#[derive(Debug, PartialEq)]
struct Meta<'a> {
    id: u8,
    note: Option<&'a str>,
}

corpus! { elements_mix [default lr1 states mask] {
    skip " ";
    token Num = "[0-9]+";
    token Word = "[a-z]+";
    rule Disk -> (Meta<'input>, u8) { "disk" << ..meta:Meta || "size" size:Int >> => (meta, size) }
    pub rule Listed -> Meta<'input> { << "x"? || ..meta:Meta >> %% "," => meta }
    pub rule Meta -> Meta<'input> { << "id" id:Int || ("note" note:Word)? >> % ";" => Meta { id, note } }
    rule Int -> u8 { n:Num => n.parse()? }
} {
    let (id, note) = (1, Some("spare"));
    assert_eq!(parse("disk note spare size 5 id 1").unwrap(), (Meta { id, note }, 5));
    assert_eq!(parse("disk size 5 id 1").unwrap(), (Meta { id, note: None }, 5));
    assert_eq!(failure(parse("disk note a size 5")), "18: missing `id`");
    assert_eq!(failure(parse("disk id 1 size 5 id 2")), "17: duplicate `id`");
    assert_eq!(parse_listed("note spare, x, id 1,").unwrap(), Meta { id, note });
    assert!(parse_listed("note spare; id 1").is_err());
    assert_eq!(parse_meta("note spare; id 1").unwrap(), Meta { id, note });
}}

corpus! { templates_and_rules_that_share_in_turn [default states] {
    skip " ";
    token Num = "[0-9]+";
    rule All -> String {
        << ..x:Range["x"] || ..mut rest:With[Range["y"]] || ..Flags >>
            => { rest.1.push("."); format!("{x:?} {rest:?}") }
    }
    rule Range[Axis] -> (&'input str, Option<&'input str>) {
        << Axis "from" x:Num || (Axis "to" to:Num)? >> => (x, to)
    }
    rule With[Inner] -> (Inner, Vec<&'input str>) { << ..x:Inner || rest:"tag"* >> => (x, rest) }
    rule Flags { << "on"? || "off"? >>! }
} {
    assert_eq!(
        parse("y to 4 tag x from 1 off y from 3 tag").unwrap(),
        r#"("1", None) (("3", Some("4")), ["tag", "tag", "."])"#
    );
    assert!(parse("x from 1 y from 2").is_ok());
}}

fn size() -> u8 {
    7
}

corpus! { the_action_is_the_rules_own [default states] {
    skip " ";
    token Num = "[0-9]+";
    rule Bound -> (u8, &'input str) { << size:"s" || ..n:Number >> => (n + 1, size) }
    pub rule Unbound { << "s" || ..Number >> }
    rule Number -> u8 {
        << n:Num? >> => {
            let Some(n) = n else { return Ok(size()) };
            n.parse()?
        }
    }
} {
    assert_eq!(["s 1", "s"].map(|it| parse(it).unwrap()), [(2, "s"), (8, "s")]);
    let too_large = "0: action number too large to fit in target type";
    assert_eq!(failure(parse("s 300")), too_large);
    assert_eq!(failure(parse_unbound("s 300")), too_large);
}}

corpus! { spans_cover_the_shared_elements [default states] {
    skip " ";
    rule All -> String { << "x"* || ..p:Pair >> => format!("{p} {:?} {:?}", span!(p), span!()) }
    rule Pair -> String { << "a" a:"1"? || "b"? >> => format!("{:?} {:?}", span!(a), span!()) }
    pub rule Absent -> String { << "x" || ..s:Maybe >> => s }
    rule Maybe -> String { << "m"? >> => format!("{:?}", span!()) }
} {
    assert_eq!(parse("x b x a 1 x").unwrap(), "Some(8..9) 2..9 2..9 0..11");
    assert_eq!(["m x", "x"].map(|it| parse_absent(it).unwrap()), ["0..1", "1..1"]);
}}

perm_lr::perm_grammar! {
    grammar nested(log: &mut Vec<String>);
    skip " ";
    token Num = "[0-9]+";
    rule All -> String {
        ("?" << ..maybe:A >>)? ("*" << ..listed:A || "x"? >>)* ("a" << ..either:A >> | "b" << ..either:B >>)
        << ("+" << ..each:A || ..B >> ";")* >> ("c" << ..some:B >> | "d")
            => format!("{maybe:?} {listed:?} {either} {each:?} {some:?}")
    }
    rule A -> String { << n:Num >> => { log.push(format!("A{n}")); n.to_owned() } }
    rule B -> String { << "-" n:Num || "!"? >> => { log.push(format!("B{n}")); format!("-{n}") } }
}

#[test]
fn each_occurrence_of_the_phrase_runs_the_action_once() {
    let mut log = Vec::new();
    let value = nested::parse("* 1 * x 2 b ! - 3 + - 4 5 ; + 6 - 7 ; c - 8", &mut log);
    assert_eq!(
        value.unwrap(),
        r#"None ["1", "2"] -3 ["5", "6"] Some("-8")"#
    );
    log.sort();
    assert_eq!(log, ["A1", "A2", "A5", "A6", "B3", "B4", "B7", "B8"]);
    let value = nested::parse("? 0 a 1 d", &mut log);
    assert_eq!(value.unwrap(), r#"Some("0") [] 1 [] None"#);
}

corpus! { arms_of_a_union_share [default states] {
    skip " ";
    token Num = "[0-9]+";
    rule Shape -> String {
        << "box" || ..id:Id || "w" w:Num >> => format!("box {id} {w}"),
        << "disc" || ..id:Id >> => format!("disc {id}"),
    }
    rule Id -> u8 { << "id" n:Num || "shown"? >> => n.parse()? }
} {
    assert_eq!(["id 1 w 2 shown box", "shown id 3 disc"].map(|it| parse(it).unwrap()), ["box 1 2", "disc 3"]);
}}
