//! What a message says beyond the error's kind.

use perm_lr::perm_grammar;

use crate::{duplicate, missing, unexpected};

fn long_bracket(rest: &str) -> Option<usize> {
    rest.find("]]").map(|at| at + 2)
}

perm_grammar! {
    grammar texts;
    skip r"\s+";
    skip r"/\*[^*]*\*/";
    skip r"--\[\[" => long_bracket;
    token Str = r#""([^"\\]|\\["n\\])*""#;
    token Long = r"\[\[" => long_bracket;
    token Num = "-?[0-9]+";
    rule List { "(" (Str | Long | Num)* ")" ("->" | "-" | "[")? => () }
}

fn hint(input: &str) -> Option<String> {
    let message = texts::parse(input).unwrap_err().to_string();
    message.split_once("; ").map(|(_, hint)| hint.to_owned())
}

#[test]
fn a_token_that_breaks_says_where() {
    let error = texts::parse(r#"("a\q")"#).unwrap_err();
    assert_eq!(error.span().start, 1);
    assert_eq!(
        unexpected(&error),
        (Some("\""), vec!["Long", "Num", "Str", "`)`"])
    );
    for (input, said) in [
        (r#"("a\q")"#, "Str starts here but breaks at 1:5, on `q`"),
        ("(\"é\n\\\t", "Str starts here but breaks at 2:2, on `\\t`"),
        (
            "(\"ab",
            "Str starts here but breaks at 1:5, where the input ends",
        ),
        (
            "(/* a",
            "text to skip starts here but breaks at 1:6, where the input ends",
        ),
        (
            "([[ a",
            "Long starts here with `[[` but is unclosed or malformed",
        ),
        (
            "(--[[ a",
            "text to skip starts here with `--[[` but is unclosed or malformed",
        ),
    ] {
        assert_eq!(hint(input).as_deref(), Some(said));
    }
}

#[test]
fn a_whole_token_or_one_that_cannot_come_is_not_called_broken() {
    for input in ["(->", "(- 1", "([ ", "(?", "(", "() \"a", "() [[ a ]]"] {
        assert_eq!(hint(input), None, "{input}");
    }
}

perm_grammar! {
    grammar quotient;
    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token Name = "[a-z]+";
    rule Quotient { Name (("/" | "*") Name)* => () }
}

#[test]
fn a_comment_whose_opening_is_read_as_tokens_is_called_unclosed() {
    let error = |input| quotient::parse(input).unwrap_err();
    assert_eq!(
        error("a /* open").to_string(),
        "1:4: unexpected `*`, expected Name; the comment at 1:3 is not closed"
    );
    let moved = error("a /* open").relocate("\na /* open", |it| it.start + 1..it.end + 1);
    assert!(moved.to_string().ends_with("at 2:3 is not closed"));
    for input in ["a / * b", "a /* shut */ b", "a b /* open", "a /"] {
        assert!(!error(input).to_string().contains("closed"), "{input}");
    }
}

#[test]
fn the_break_is_marked_and_moves_with_the_error() {
    let input = r#"("a\q")"#;
    let error = texts::parse(input).unwrap_err();
    let text = error.render(input);
    assert!(
        text.ends_with("1 | (\"a\\q\")\n  |  ^\n  |     - breaks here"),
        "{text}"
    );
    let moved = error.relocate(&format!("\n {input}"), |span| span.start + 2..span.end + 2);
    assert!(moved.to_string().ends_with("at 2:6, on `q`"), "{moved}");

    let input = "(\"a\nb\\q";
    let text = texts::parse(input).unwrap_err().render(input);
    assert!(
        text.ends_with("  |  ^\n2 | b\\q\n  |   - breaks here"),
        "{text}"
    );
}

perm_grammar! {
    grammar calls;
    skip " ";
    rule Sum {
        Atom => (),
        Sum ("A" | "B" | "C" | "D" | "E" | "F" | "G" | "H" | "I" | "J" | "K" | "L" | "M") Atom => (),
    }
    rule Atom { "x" => (), Atom "(" Sum* % "," ")" => (), "[" Sum+ % ";" "]" => () }
}

#[test]
fn a_list_that_is_cut_starts_with_closers_and_separators() {
    for (input, start) in [
        ("x(x", "expected `)`, `,`, `A`, `B`"),
        ("x([x A x", "expected `]`, `;`, `A`, `B`"),
        ("[x(x, x", "expected `)`, `,`, `A`, `B`"),
        ("x ?", "expected end of input, `A`, `B`"),
    ] {
        let message = calls::parse(input).unwrap_err().to_string();
        assert!(
            message.contains(start) && message.ends_with(" more"),
            "{message}"
        );
    }
}

both_trackings!(record {
    skip " ";
    token Num = "[0-9]+";
    rule Record { "{" << "a"q ":" Num || "b"q ":" Num >> % "," "}" => () }
});

#[test]
fn a_separator_after_a_full_phrase_says_so() {
    let lead = "1:13: unexpected `,`, expected `}`; every element has been given";
    for (rest, said) in [
        (r#" "c":3}"#, ", so there is no place for `\"c\"`"),
        ("next", ", so there is no place for `next`"),
        ("}", ""),
        ("", ""),
    ] {
        let error = record::fails(&format!(r#"{{"a":1,"b":2,{rest}"#));
        assert_eq!(unexpected(&error), (Some(","), vec!["`}`"]));
        assert_eq!(error.to_string(), format!("{lead}{said}"));
    }
    for input in [r#"{"a":1,,"#, r#"{"a":1,"b":2:"#, r#"{"a":1,"b":2},"#] {
        assert!(
            !record::fails(input).to_string().contains("every"),
            "{input}"
        );
    }
}

both_trackings!(unions {
    skip " ";
    rule Top {
        "{" << "id" || "box" || "w" >> "}" => (),
        "{" << "id" || "disc" >> "}" => (),
        "(" Body ")" => (),
        "[" << "z" || "at" Outer >> "]" => (),
        "<" << "p"? || "q"? >>! ">" => (),
        "<" "!"? << "r" || "s" || "t" >> ">" => (),
    }
    rule Outer { Body => () }
    rule Body { << "id" || "n"? || "box" || "w" >> => (), << "id" || "n"? || "disc" >> => () }
});

#[test]
fn only_what_every_open_arm_lacks_is_missing() {
    for (input, elements) in [
        ("{}", &["`id`"][..]),
        ("()", &["`id`"]),
        ("(n)", &["`id`"]),
        ("[at]", &["`z`", "`id`"]),
        ("[at n]", &["`z`", "`id`"]),
        ("(w)", &["`id`", "`box`"]),
        ("(id)", &["`disc`"]),
        ("<>", &["`p`", "`q`"]),
    ] {
        assert_eq!(missing(&unions::fails(input)).0, elements, "{input}");
    }
}

both_trackings!(bound {
    skip " ";
    rule Top { << end:("x" | "y") || "z" >> ";" => _ = end }
});

#[test]
fn a_bindings_name_is_in_the_kind_only() {
    let error = bound::fails("x y");
    assert_eq!(duplicate(&error).0, "end");
    assert_eq!(
        error.to_string(),
        "1:3: `y` conflicts with `x`, given at 1:1"
    );
    let error = bound::fails(";");
    assert_eq!(missing(&error).0, ["end", "`z`"]);
    assert_eq!(error.to_string(), "1:1: missing (`x` or `y`) and `z`");
}
