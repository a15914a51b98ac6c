//! Messages that point at what the writer got wrong, and not at what came of it.

use perm_lr::{Finish, perm_grammar};

/// Compiles a grammar for each back end. Its `said` gives the message, on which both and a stream
/// that gets one byte at a time must agree.
macro_rules! both_back_ends {
    ($name:ident { $($items:tt)* }) => {
        mod $name {
            perm_lr::perm_grammar! { #[code(tables)] #[generate(stream)] pub grammar tables; $($items)* }
            perm_lr::perm_grammar! { #[code(direct)] pub grammar direct; $($items)* }

            #[track_caller]
            pub fn said(input: &str) -> String {
                let mut stream = tables::stream();
                let early = input.bytes().find_map(|byte| {
                    stream.push(&[byte]);
                    stream.pull().err()
                });
                stream.close();
                let streamed = early.or_else(|| stream.pull().err());
                crate::agreed([tables::parse(input).err(), direct::parse(input).err(), streamed]).to_string()
            }
        }
    };
}

both_back_ends!(options {
    skip " ";
    token Int = "-?[0-9]+";
    token Word = "[a-z]+";
    rule Line { Option* ";" => () }
    rule Option { "--verbose", "dry-run", "@note" Word => (), "--level=" Int => (), Int => () }
});

#[test]
fn a_misspelt_keyword_with_punctuation_is_quoted_whole() {
    for (input, found, meant) in [
        ("--verbos ;", "--verbos", "--verbose"),
        ("dry-rnu;", "dry-rnu", "dry-run"),
        ("@noet a;", "@noet", "@note"),
        ("--levle=3;", "--levle=", "--level="),
    ] {
        let said = options::said(input);
        assert!(
            said.starts_with(&format!("1:1: unexpected `{found}`,")),
            "{said}"
        );
        assert!(
            said.ends_with(&format!("; did you mean `{meant}`?")),
            "{said}"
        );
    }
    let said = options::said("--quiet;");
    assert!(
        said.starts_with("1:1: unexpected `--quiet`,") && said.ends_with("or `--level=`"),
        "{said}"
    );
    assert!(options::said("a-b;").starts_with("1:1: unexpected `a`,"));
}

both_back_ends!(values {
    skip r"\s+";
    token Int = r"[0-9]+(\.[0-9]+)?";
    token Date = "[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]";
    token Str = r#""[^"\n]*""#;
    token Text = r#""""([^"\\]|\\n)*""""#;
    rule File { Setting* ";" => () }
    rule Setting { "v" "=" (Int | Date | Str | Text) => (), "n" "=" Int => () }
});

#[test]
fn a_longer_token_that_a_shorter_one_hides_says_where_it_breaks() {
    for (input, hint) in [
        (
            "v = 1 v = 2006-13-01;",
            "; Date starts at 1:11 but breaks at 1:17, on `3`",
        ),
        (
            "v = 2006-12",
            "; Date starts at 1:5 but breaks at 1:12, where the input ends",
        ),
        (
            "v = \"\"\"\na\nb\\q\"\"\";",
            "; Text starts at 1:5 but breaks at 3:3, on `q`",
        ),
        ("n = 1.x;", "; Int starts at 1:5 but breaks at 1:7, on `x`"),
        // No date could come here.
        ("n = 2006-13-01;", "`v` or `n`"),
    ] {
        let said = values::said(input);
        assert!(said.ends_with(hint), "{said}");
    }
}

both_trackings!(modes {
    skip " ";
    token Num = "[0-9]+";
    rule Mode {
        << "on" "error" || Num >> % "," => (),
        << "error" || "x" >> % "," => (),
        << "if" "not" "found" || "y" >> % "," => (),
    }
});

#[test]
fn a_tag_that_breaks_off_is_not_outvoted_by_a_later_one() {
    let said = |input| modes::fails(input).to_string();
    assert_eq!(said("on , error"), "1:4: unexpected `,`, expected `error`");
    assert_eq!(
        said("if not , error"),
        "1:8: unexpected `,`, expected `found`"
    );
    assert!(said("1 , error").ends_with("(by the tag `error` at 1:5)"));
}

both_trackings!(sequence {
    skip " ";
    token Int = "[0-9]+";
    token Size = "[A-Z]+";
    rule Options {
        << ("lowest" Int | "no" "lowest")? || ("keep" | "on" "commit" "drop" Int)? || Size >> => ()
    }
});

#[test]
fn a_conflict_quotes_all_keywords_of_the_first_occurrence() {
    let said = |input| sequence::fails(input).message();
    assert_eq!(
        said("no lowest lowest 3"),
        "`lowest` conflicts with `no lowest`, given at 1:1"
    );
    assert_eq!(
        said("on commit drop 1 keep"),
        "`keep` conflicts with `on commit drop`, given at 1:1"
    );
}

perm_grammar! {
    grammar labelled;
    type Token = char;
    #[label = "an integer"]
    token Int = '0'..='9';
    #[label = "the end of a line"]
    token Newline = '\n';
    #[label = "white space"]
    token Blank = ' ';
    token Word = 'a'..='z';
    rule Line { "(" << Word || Sign >> Int Blank Newline => () }
    token "(" = '(';
    token Plus = '+';
    token Minus = '-';
    rule Sign { Plus => (), Minus => () }
}

fn of_characters(input: &str) -> String {
    labelled::parse(input.chars()).unwrap_err().message()
}

#[test]
fn only_literals_are_in_backquotes() {
    assert_eq!(sequence::fails("keep").message(), "missing Size");
    assert_eq!(of_characters("(1"), "missing Word and Sign");
    assert_eq!(of_characters("(aa"), "duplicate Word, first given at 1..2");
}

#[test]
fn an_unexpected_label_loses_its_article() {
    assert_eq!(of_characters("1"), "unexpected integer, expected `(`");
    assert_eq!(
        of_characters("\n"),
        "unexpected end of a line, expected `(`"
    );
    assert_eq!(of_characters(" "), "unexpected white space, expected `(`");
}

both_back_ends!(statements {
    skip " ";
    rule Statement { Body ";" => () }
    rule Body { Pair, "if" Expr Block => (), "while" Sum Block => () }
    rule Expr { "x", Binary }
    rule Binary { Expr Operator "x" => () }
    rule Sum { "x" (Operator "x")* => () }
    rule Operator { "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N" }
    rule Pair { Expr "=>" Expr => () }
    rule Block { ":" Body => () }
});

#[test]
fn a_list_that_is_cut_starts_with_the_way_out() {
    for (input, start) in [
        ("if x", "`:`, `A`"),
        ("while x A x", "`:`, `A`"),
        ("x B x", "`=>`, `A`"),
    ] {
        let said = statements::said(input);
        assert!(
            said.contains(&format!("expected {start}")) && said.ends_with(" more"),
            "{said}"
        );
    }
}

/// A count, a colon and so many bytes, as in `3:abc`.
fn counted(text: &str) -> Finish {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    match (text[..digits].parse::<usize>(), text.as_bytes().get(digits)) {
        (_, None) => Finish::Incomplete,
        (Ok(count @ ..100), Some(b':')) => Finish::Length(digits + 1 + count),
        _ => Finish::Wrong,
    }
}

/// A comment in braces, which must not have a line end.
fn comment(text: &str) -> Finish {
    match text.find(['}', '\n']) {
        Some(end) if text[end..].starts_with('}') => Finish::Length(end + 1),
        Some(_) => Finish::Wrong,
        None => Finish::Incomplete,
    }
}

fn quotation(text: &str) -> Option<usize> {
    Some(text[1..].find('\'')? + 2)
}

both_back_ends!(finished {
    skip r"\{" => super::super::comment;
    token Counted = "[0-9]" => super::super::counted;
    token Quoted = "'" => super::super::quotation;
    rule Item { (Counted | Quoted)+ ";" => () }
});

#[test]
fn a_finisher_tells_wrong_text_from_too_little() {
    for parse in [finished::tables::parse, finished::direct::parse] {
        assert!(parse("3:a;c{ ; }'b';").is_ok());
        for input in ["3", "3:a", "1:a{ b", "'a"] {
            assert!(parse(input).unwrap_err().is_incomplete(), "{input}");
        }
        for input in ["3;", "300:", "1:a{ b\n"] {
            assert!(!parse(input).unwrap_err().is_incomplete(), "{input}");
        }
    }
    assert!(finished::said("3;").ends_with("; Counted starts here with `3` but is malformed"));
    assert!(finished::said("3:a").ends_with("with `3` but is unclosed or malformed"));
}

#[test]
fn a_stream_does_not_wait_for_what_a_finisher_calls_wrong() {
    for (open, last, start) in [("1:a3", ";", 3), ("1:a{ b", "\n", 3)] {
        let mut stream = finished::tables::stream();
        stream.push(open.as_bytes());
        assert_eq!(stream.pull().unwrap(), None);
        stream.push(last.as_bytes());
        assert_eq!(stream.pull().unwrap_err().span().start, start);
    }
}
