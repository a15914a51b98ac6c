//! Tagged unions: a record means what it would mean with its tag first.

use std::cell::RefCell;

use logos::Logos;
use perm_lr::perm_grammar;

use crate::corpus::failure;

/// Every order of the comma-separated `elements`, joined by spaces.
fn orders(elements: &str) -> Vec<String> {
    let elements: Vec<_> = elements.split(", ").collect();
    if let [only] = elements[..] {
        return vec![only.to_owned()];
    }
    let starting_with = |index| {
        let mut others = elements.clone();
        let first = others.remove(index);
        let ends = orders(&others.join(", ")).into_iter();
        ends.map(move |end| format!("{first} {end}"))
    };
    (0..elements.len()).flat_map(starting_with).collect()
}

/// Checks that every order of `elements` has the value `expected`.
#[track_caller]
fn always(
    parse: impl Fn(&str) -> Result<String, perm_lr::ParseError>,
    elements: &str,
    expected: &str,
) {
    for text in orders(elements) {
        let result = parse(&text).map_err(|error| error.to_string());
        assert_eq!(result.as_deref(), Ok(expected), "{text}");
    }
}

corpus! { events [default lr1 states mask] {
    skip " +";
    token Word = "[a-z]+";
    token Number = r"[0-9]+(\.[0-9]+)?";
    rule Event -> String {
        << "event" "=" "login" || "user" "=" user:Word || Other* >> => format!("login {user}"),
        << "event" "=" "upload" || "size" "=" size:Count || Other* >> => format!("upload {size}"),
        << "event" "=" "gauge" || "size" "=" size:Fraction || Other* >> => format!("gauge {size:?}"),
        << "event" "=" kind:Word || Other* >> => format!("unknown {kind}"),
    }
    rule Count -> u32 { n:Number => n.parse()? }
    rule Fraction -> f64 { n:Number => n.parse()? }
    rule Other { Word "=" (Word | Number) }
} {
    always(parse, "event=login, user=ada, size=big, zone=3", "login ada");
    always(parse, "event=upload, size=5, user=7, was=login", "upload 5");
    always(parse, "event=gauge, size=5, user=ada", "gauge 5.0");
    always(parse, "event=gauge, size=0.5", "gauge 0.5");
    always(parse, "event=logout, user=7, size=big, size=1", "unknown logout");
    // The first tag picks the arm, and a second one is that arm's error.
    assert_eq!(failure(parse("size=1 event=gauge event=upload")), "19: duplicate `event`");
}}

corpus! { log [default] {
    skip " +";
    token Word = "[a-z]+";
    token Number = "[0-9]+";
    rule Event -> String {
        << "event" "=" "login" || user:Pair["user", Word] || Other* >> => format!("login {user}"),
        << "event" "=" "upload" || user:Pair["user", Word] || Other* || "size" "=" size:Number >>
            => format!("upload {user} {size}"),
    }
    rule Pair[Key, Value] -> Value { Key "=" value:Value => value }
    rule Other { Word "=" (Word | Number) }
} {
    always(parse, "size=5, user=ada, event=login", "login ada");
    always(parse, "size=5, user=ada, zone=west, event=upload", "upload ada 5");
}}

corpus! { overlapping_tokens [default] {
    skip " +";
    token Int = "[0-9]+";
    token Float = r"[0-9]+(\.[0-9]+)?";
    rule Value -> String {
        << "count" || "v" v:Int >> => format!("count {v}"),
        << "ratio" || "v" v:Float >> => format!("ratio {v}"),
    }
} {
    always(parse, "v 1, count", "count 1");
    always(parse, "v 1, ratio", "ratio 1");
    always(parse, "v 1.5, ratio", "ratio 1.5");
    assert!(orders("v 1.5, count").iter().all(|text| parse(text).is_err()));
}}

corpus! { optional_tag [default] {
    skip " +";
    token Number = "[0-9]+";
    rule Value -> String {
        << "as" "ratio" || "v" v:F64 || "!"? >> => format!("ratio {v:?}"),
        << ("as" "count")? || "v" v:U32 || "!"? >> => format!("count {v}"),
    }
    rule U32 -> u32 { n:Number => n.parse()? }
    rule F64 -> f64 { n:Number => n.parse()? }
} {
    always(parse, "v 1, !", "count 1");
    always(parse, "v 1, !, as count", "count 1");
    always(parse, "v 1, !, as ratio", "ratio 1.0");
    assert_eq!(failure(parse("!")), "1: missing `v`");
}}

corpus! { in_parentheses [default] {
    skip " +";
    token Number = "[0-9]+";
    rule Value -> String {
        "is" ("{" << "count" || "v" v:U32 >> "}") => format!("count {v}"),
        "is" ("{" << "ratio" || "v" v:F64 >> "}") => format!("ratio {v:?}"),
    }
    rule U32 -> u32 { n:Number => n.parse()? }
    rule F64 -> f64 { n:Number => n.parse()? }
} {
    always(|text| parse(&format!("is {{{text}}}")), "v 1, ratio", "ratio 1.0");
}}

thread_local!(static ACTIONS: RefCell<Vec<String>> = RefCell::default());

fn noted(action: String) -> String {
    ACTIONS.with_borrow_mut(|actions| actions.push(action.clone()));
    action
}

perm_grammar! {
    grammar typed;
    skip " +";
    token Number = "[0-9]+";
    token Word = "[a-z]+";
    rule Record -> String {
        "{" << "type" "=" "a" || "v" "=" v:U32 || ("in" Record)? >> "}" => noted(format!("a({v})")),
        "{" << "type" "=" "b" || "v" "=" v:F64 || ("in" Record)? >> "}" => noted(format!("b({v})")),
        "{" << "type" "=" "c" || "v" "=" v:Word >> "}" => noted(format!("c({v})")),
    }
    rule U32 -> String { n:Number => noted(format!("{n}u32")) }
    rule F64 -> String { n:Number => noted(format!("{n}f64")) }
}

#[test]
fn two_rules_may_read_one_token() {
    let parse = |text: &str| typed::parse(&format!("{{{text}}}"));
    always(parse, "type=a, v=1", "a(1u32)");
    always(parse, "type=b, v=1", "b(1f64)");
}

#[test]
fn only_the_chosen_arms_actions_run_once_each() {
    typed::parse("{v=1 in {in {v=2 type=b} v=3 type=a} type=b}").unwrap();
    assert_eq!(
        ACTIONS.take(),
        ["1f64", "2f64", "b(2f64)", "3u32", "a(3u32)", "b(1f64)"]
    );
}

#[test]
fn an_error_is_that_of_the_tags_arm_and_names_a_later_tag() {
    for (text, expected) in [
        ("{type=a v=x}", "1:11: unexpected `x`, expected Number"),
        (
            "{v=x type=a}",
            "1:4: unexpected `x`, expected Number (by the tag `type=a` at 1:6)",
        ),
        (
            "{v=1 type=c}",
            "1:4: unexpected `1`, expected Word (by the tag `type=c` at 1:6)",
        ),
        (
            "{v=1 v=2 type=b}",
            "1:6: duplicate `v`, first given at 1:2 (by the tag `type=b` at 1:10)",
        ),
        (
            "{in {v=x type=b} v=1 type=a}",
            "1:8: unexpected `x`, expected Number (by the tag `type=b` at 1:10)",
        ),
        ("{in {v=x type=c} type=a}", "1:24: missing `v`"),
    ] {
        assert_eq!(typed::parse(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn an_unknown_tag_is_told_all_tags() {
    for (text, at) in [
        ("{type=z v=1}", 6),
        ("{v=1 type=z}", 10),
        ("{v=x type=z}", 10),
    ] {
        assert_eq!(
            failure(typed::parse(text)),
            format!("{at}: expected `a` `b` `c`")
        );
    }
}

#[test]
fn a_missing_tag_is_named() {
    for text in ["{v=1}", "{v=x}"] {
        assert_eq!(failure(typed::parse(text)), "4: missing `type`");
    }
}

#[test]
fn without_a_known_tag_no_action_runs() {
    for text in ["{v=1}", "{v=1 type=z}", "{in {v=1 type=a} v=2}"] {
        assert!(typed::parse(text).is_err());
        assert_eq!(ACTIONS.take(), [""; 0], "{text}");
    }
}

corpus! { misspelt [default] {
    skip " +";
    token Word = "[a-z]+";
    token Number = "[0-9]+";
    rule Event {
        << "event" "=" "upload" || "size" "=" Number || Other* >> ";" => (),
        << "event" "=" "login" || "user" "=" Word || ("in" Event)? || Other* >> ";" => (),
    }
    rule Other { Word "=" (Word | Number) }
} {
    for text in orders("size=big, uesr=ada, event=login, in a=1 user=b event=login;") {
        let error = parse(&format!("{text};")).unwrap_err().to_string();
        let column = text.find("uesr").unwrap() + 1;
        assert!(error.ends_with(&format!("; is `uesr` at 1:{column} meant to be `user`?")), "{error}");
    }
    let error = parse("size=1 evnet=upload;").unwrap_err();
    assert_eq!(error.to_string(), "1:20: missing `event`; is `evnet` at 1:8 meant to be `event`?");
}}

corpus! { spans [default] {
    skip " +";
    token Number = "[0-9]+";
    rule Top -> [std::ops::Range<usize>; 3] { "[" value:Value "]" => [span!(value), value.0, value.1] }
    rule Value -> (std::ops::Range<usize>, std::ops::Range<usize>) {
        << "a" || "v" v:U32 >> => (span!(), span!(v)),
        << "b" || "v" v:F64 >> => (span!(), span!(v)),
    }
    rule U32 -> u32 { n:Number => n.parse()? }
    rule F64 -> f64 { n:Number => n.parse()? }
} {
    assert_eq!(parse("[  a v 12  ]").unwrap(), [3..9, 3..9, 7..9]);
    assert_eq!(parse("[  v 12 b  ]").unwrap(), [3..9, 3..9, 5..7]);
}}

// Without the attribute, this would break `deny(warnings)`.
corpus! { allowed_order_dependence [default] {
    skip " +";
    token Word = "[a-z]+";
    #[allow(order_dependent)]
    rule Record -> String {
        << "+"+ || word:Word >> => format!("word {word}"),
        << "-"+ || "all"+ >> => "all".to_owned(),
    }
} {
    assert_eq!(parse("+ all").unwrap(), "word all");
    assert!(parse("all +").is_err());
}}

/// A word owns its text, so the look-ahead can neither copy nor lose one unseen.
#[derive(Logos)]
#[logos(skip " ")]
enum Token {
    #[regex("[{};=]", |lexer| lexer.slice().chars().next())]
    Sign(char),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u32),
    #[regex("[a-z]+", |lexer| lexer.slice().to_owned())]
    Word(String),
}

perm_grammar! {
    grammar own;
    type Token = Token;
    token "{" = Token::Sign('{');
    token "}" = Token::Sign('}');
    token ";" = Token::Sign(';');
    token "=" = Token::Sign('=');
    token "type" = Token::Word(word) if word == "type";
    token "a" = Token::Word(word) if word == "a";
    token "b" = Token::Word(word) if word == "b";
    token "v" = Token::Word(word) if word == "v";
    token Number: u32 = Token::Number(number) => number;
    token Word: String = Token::Word(word) => word;

    rule Records -> String { records:Record* => records.join(" ") }
    rule Record -> String {
        "{" << "type" "=" "a" || "v" "=" v:U32 || inner:Record* >> "}" => format!("a({v}{})", inner.concat()),
        "{" << "type" "=" "b" || "v" "=" v:F64 || inner:Record* >> "}" => format!("b({v:?}{})", inner.concat()),
        "{" << "type" "=" kind:Word || "v" "=" v:Word >> "}" => format!("{kind}({v})"),
    }
    pub rule Lines -> String { lines:(Line ";")* => lines.join(" ") }
    rule Line -> String {
        << "a"? || "v" v:U32 || words:Word* >> => format!("a({v}{})", words.concat()),
        << "b" || "v" v:F64 || words:Word* >> => format!("b({v:?}{})", words.concat()),
    }
    rule U32 -> u32 { number:Number => number }
    rule F64 -> f64 { number:Number => number.into() }
}

fn records(text: &str) -> Result<String, String> {
    own::parse(Token::lexer(text).spanned()).map_err(|error| error.to_string())
}

#[test]
fn a_users_tokens_are_read_as_the_tags_arm() {
    for (elements, expected) in [
        ("type=a, v=1", "a(1)"),
        ("type=b, v=1", "b(1.0)"),
        ("type=other, v=text", "other(text)"),
        ("type=a, v=1, {{v=x type=y} v=2 type=b}", "a(1b(2.0y(x)))"),
    ] {
        for text in orders(elements) {
            assert_eq!(
                records(&format!("{{{text}}}")).as_deref(),
                Ok(expected),
                "{text}"
            );
        }
    }
}

#[test]
fn a_users_tokens_may_hold_several_records() {
    assert_eq!(
        records("{v=1 type=b} {type=a v=2} {v=x type=y} {{v=3 type=a} {v=4 type=b} v=5 type=a}")
            .unwrap(),
        "b(1.0) a(2) y(x) a(5a(3)b(4.0))"
    );
    let lines = own::parse_lines(Token::lexer("x v 1 y b; v 2 z; v 3 a; b v 4;").spanned());
    assert_eq!(lines.unwrap(), "b(1.0xy) a(2z) a(3) b(4.0)");
}

#[test]
fn an_error_in_a_users_tokens_names_a_later_tag_by_its_span() {
    let error = records("{v=x type=a}").unwrap_err();
    assert!(
        error.ends_with("expected Number (by the tag at 5..11)"),
        "{error}"
    );
    let error = records("{type=a v=x}").unwrap_err();
    assert!(error.ends_with("expected Number"), "{error}");
    assert_eq!(
        failure(own::parse(Token::lexer("{v=1}").spanned())),
        "4: missing `type`"
    );
}

#[test]
fn a_users_tokens_give_the_tags_error_also_after_one_pass() {
    perm_grammar! {
        grammar one_pass;
        type Token = Token;
        token "{" = Token::Sign('{');
        token "}" = Token::Sign('}');
        token "=" = Token::Sign('=');
        token "a" = Token::Word(word) if word == "a";
        token "b" = Token::Word(word) if word == "b";
        token "v" = Token::Word(word) if word == "v";
        token "w" = Token::Word(word) if word == "w";
        token Number = Token::Number(_);
        token Word = Token::Word(_);

        rule Records { Record* => () }
        rule Record {
            "{" << "=" "a" || "v" Number || Record* >> "}",
            "{" << "=" "b" || "v" Word || "w"? || Record* >> "}",
        }
        pub rule OnlyA { "{" << "=" "a" || "v" Number || Record* >> "}" }
    }
    let lexed = |text| Token::lexer(text).spanned();
    let mut texts = Vec::new();
    for elements in ["=a, v x", "=a, v 1, w", "=a, v 1, v x", "=a, w, {v x =b}"] {
        texts.extend(orders(elements).iter().map(|it| format!("{{{it}}}")));
    }
    for text in &texts {
        let alone = failure(one_pass::parse_only_a(lexed(text)));
        assert_eq!(failure(one_pass::parse(lexed(text))), alone, "{text}");
    }

    // Far from the input's start too, and with spans that do not tell where the record began.
    let text = "{v 1 =a}".repeat(1000) + "{v x =a}";
    assert_eq!(
        one_pass::parse(lexed(&text)).unwrap_err().span(),
        8003..8004
    );
    let unplaced = lexed("{v 1 =a} {v x =a}").map(|(token, _)| (token, 0..1));
    let error = one_pass::parse(unplaced).unwrap_err().to_string();
    assert!(error.ends_with("unexpected `a`, expected `b`"), "{error}");
}

#[test]
fn a_tag_is_quoted_without_its_line_end() {
    perm_grammar! {
        grammar lines;
        token Word = "[a-z]+";
        rule Unit { << "type=a\n" || "v=1\n" >>, << "type=b\n" || "v=" Word "\n" >> }
    }
    let error = lines::parse("v=x\ntype=a\n").unwrap_err().to_string();
    assert!(error.ends_with("(by the tag `type=a` at 2:1)"), "{error}");
}

#[test]
fn an_option_before_a_phrase_may_start_as_its_tag_does() {
    perm_grammar! {
        #[generate(recover)]
        grammar optional;
        rule Records -> Vec<u8> { (Record ";")* }
        rule Record -> u8 { << "d" >> => 1, "c"? << "c" >> => 2 }
    }
    assert_eq!(optional::parse("cc;c;d;").unwrap(), [2, 2, 1]);
    // After a mistake, every union looks ahead.
    let recovered = optional::recover("?d;cc;");
    assert_eq!(
        (recovered.value, recovered.errors.len()),
        (Some(vec![1, 2]), 1)
    );
}
