//! `complete` and `tokens`.

use perm_lr::{Lexeme, perm_grammar};

perm_grammar! {
    #[generate(complete, tokens)]
    grammar shell(_unused: u8);
    skip r" +";
    #[label = "comment"]
    skip r"#[^\n]*";
    token Word = r"[a-z]+";
    #[label = "a count"]
    token Num = r"[0-9]+";
    token Real = r"[0-9]+(\.[0-9]+)?";
    token Str = r#""[^"]*""#;
    rule Line { Command+ % ";" => () }
    pub rule Command {
        "copy" << "--force"? || "--fast"? || ("--tries" Num)? || "from" Path >> => (),
        "count" "[" Num* % "," "]" => (),
        "Order By"i Word => (),
        "log" Event => (),
        "say" Template => (),
    }
    rule Path { Word => (), Str => () }
    rule Event {
        << "is" "upload" || "size" Num || "to"? >> => (),
        << "is" "gauge" || "size" Real || "unit"? >> => (),
    }
    #[skip()]
    rule Template { "<" ("a" | "b")* ">" => () }
}

/// What is being typed, and what is offered in its place.
fn offers(input: &str) -> String {
    let mut found = shell::complete(input);
    found.literals.sort_unstable();
    found.tokens.sort_unstable();
    format!(
        "{}|{}|{}",
        &input[found.start..],
        found.literals.join(" "),
        found.tokens.join(" ")
    )
}

#[test]
fn completion_goes_by_what_was_typed() {
    assert_eq!(offers(""), "|Order By copy count log say|");
    assert_eq!(offers("co"), "co|copy count|");
    assert_eq!(offers("copy"), "copy|copy|");
    assert_eq!(offers("cx"), "cx||");
    assert_eq!(offers("order b"), "order b|Order By|");
    assert_eq!(offers("copy --f"), "--f|--fast --force|");
    assert_eq!(offers("copy -"), "-|--fast --force --tries|");
    assert_eq!(offers("copy from "), "||Str Word");
    assert_eq!(offers("copy from ab"), "ab||Word");
    assert_eq!(offers("copy from \"a b"), "\"a b||Str");
    assert_eq!(offers("count ["), "|]|a count");
    assert_eq!(shell::complete_command("count [] ").literals, [""; 0]);
}

#[test]
fn elements_that_are_used_up_are_left_out() {
    assert_eq!(offers("copy --fast "), "|--force --tries from|");
    assert_eq!(offers("copy --fast from \"a\""), "|--force --tries ;|");
    assert_eq!(offers("copy --fast --f"), "--f|--force|");
}

#[test]
fn a_tag_rules_out_the_other_arms() {
    assert_eq!(offers("log "), "|is size to unit|");
    assert_eq!(offers("log size "), "||Real a count");
    assert_eq!(offers("log size 1 "), "|is to unit|");
    assert_eq!(offers("log size 1 is "), "|gauge upload|");
    assert_eq!(offers("log size 1 is g"), "g|gauge|");
    assert_eq!(offers("log size 1.5 is "), "|gauge|");
    assert_eq!(offers("log size 1 is gauge "), "|; unit|");
}

#[test]
fn completion_gets_past_mistakes() {
    assert_eq!(
        offers("count [1 2, 3]; copy --fast --fast --f"),
        "--f|--force|"
    );
    assert_eq!(offers("copy --fast; count [1"), "1||a count");
    assert_eq!(offers("@ @ @ @ @ @ co"), "co|copy count|");
}

#[test]
fn nothing_is_offered_where_it_would_not_be_read() {
    assert_eq!(offers("copy # not "), "||");
    assert_eq!(offers("say <"), "|> a b|");
}

#[test]
fn tokens_cover_the_input() {
    use Lexeme::{Error, Literal, Skip, Token};
    let input = "ORDER BY é x; count [1 2,3]] # end";
    let parts = Vec::from_iter(
        shell::tokens(input)
            .into_iter()
            .map(|(kind, span)| (kind, &input[span])),
    );
    let space = (Skip("skip"), " ");
    let (count, literal) = (Token("a count"), |text| (Literal(text), text));
    let wanted = [
        (Literal("Order By"), "ORDER BY"),
        space,
        (Error, "é"),
        space,
        (Token("Word"), "x"),
        literal(";"),
        space,
        literal("count"),
        space,
        literal("["),
        (count, "1"),
        space,
        (count, "2"),
        literal(","),
        (count, "3"),
        literal("]"),
        (Error, "]"),
        space,
        (Skip("comment"), "# end"),
    ];
    assert_eq!(parts, wanted);
    assert_eq!(shell::tokens(""), []);
}

perm_grammar! {
    #[generate(complete, tokens)]
    grammar sequel;
    skip " +";
    rule Top { << "c" >> => (), << "a"? >> "c" "c" => () }
}

#[test]
fn what_may_follow_an_untagged_record_is_no_tag() {
    assert!(sequel::parse("c c").is_ok());
    assert_eq!(sequel::complete("c ").literals, ["c"]);
    assert_eq!(sequel::tokens("c c")[2].0, Lexeme::Literal("c"));
    assert_eq!(sequel::parse("c c c").unwrap_err().span(), 4..5);
}

perm_grammar! {
    #[generate(tokens)]
    grammar inside;
    skip " +";
    rule Top { << ("a" "b") || "c" >> => (), << "a" || "b" >> "c" "c" "c" "c" "c" => () }
}

#[test]
fn what_lies_inside_an_element_of_another_arm_is_no_tag() {
    assert!(inside::parse("a b c").is_ok());
    assert_eq!(inside::tokens("a b c")[0].0, Lexeme::Literal("a"));
    assert!(
        inside::tokens("a b c")
            .iter()
            .all(|part| part.0 != Lexeme::Error)
    );
}

perm_grammar! {
    #[generate(complete)]
    grammar numbers;
    skip " +";
    token Name = "[a-z]+";
    token Int = "[0-9]+";
    token Float = r"[0-9]+\.([0-9]+|(?![.a-z]))";
    token Label = r"'[a-z]:(?!:)";
    rule Sum { Number ("." Name | ".." Int | "+" Int)? => (), Label ("::" | ";") => () }
    rule Number { Int => (), Float => () }
}

#[test]
fn nothing_is_offered_that_would_change_the_token_before_it() {
    assert_eq!(numbers::complete("1.").literals, ["+"]);
    assert_eq!(numbers::complete("1. ").literals.len(), 3);
    assert_eq!(numbers::complete("'a:").literals, [";"]);
}
