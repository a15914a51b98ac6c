//! `pattern` items, and `(?&Name)`.

use perm_lr::perm_grammar;

perm_grammar! {
    library text;
    pattern Hidden = "[0-9a-f]";
    pub pattern Hex = "(?&Hidden){2}";
    pub token Word = "[a-z]+";
}

#[test]
fn a_name_stands_for_a_pattern_or_a_token_as_one_group() {
    perm_grammar! {
        grammar parts;
        import text::{Hex as Byte, Word};
        skip "(?&Blank)+";
        pattern Blank = " |_";
        pattern Sign = "[+-]?";
        pattern Hidden = "h";
        token Colour = "#(?&Byte){3}(?&Hidden)?";
        token Number = "(?&Sign)[0-9]+";
        token Ratio = "(?&Number):(?&Number)";
        token Mention = "@(?&Word)";
        rule Start -> Vec<&'input str> { (Colour | Ratio | Mention | Tight)* }
        #[skip("(?&Hidden)")]
        rule Tight -> &'input str { "(" Number ")" }
    }
    let found = parts::parse("#00ff10h _ -1:2 @ab (h+3)").unwrap();
    assert_eq!(found, ["#00ff10h", "-1:2", "@ab", "+3"]);
    assert!(parts::parse("#00ff1").is_err());
}

#[test]
fn an_escape_or_a_class_holds_no_reference() {
    perm_grammar! {
        grammar plain;
        pattern A = "a";
        token Escaped = r"1(\(?&A)";
        token Class = r"2[(?&A)]+";
        token Nested = r"3[][:digit:](?&A)]+(?&A)";
        token Backslash = r"4\\(?&A)";
        rule Start { Escaped, Class, Nested, Backslash }
    }
    for text in ["1(&A", "1&A", "2)A&?(", "3]7&a", r"4\a"] {
        assert!(plain::parse(text).is_ok(), "{text}");
    }
    for text in ["1a", "2a", "3aa"] {
        assert!(plain::parse(text).is_err(), "{text}");
    }
}

#[test]
fn white_space_and_comments_mean_what_they_do_in_the_part() {
    perm_grammar! {
        grammar flags;
        pattern Spaced = "a b#";
        pattern Commented = "(?x) c d # the end";
        pattern Digit = "[0-9]";
        pattern NoDigit = "(?!(?&Digit))";
        token Verbose = "(?x) 1 (?&Spaced) (?&Commented) !";
        token Caseless = "(?i)2(?&Commented) !";
        token Ahead = "3(?&NoDigit)";
        rule Start { Verbose, Caseless, Ahead ("4" | "x") }
    }
    let texts = ["1a b#cd!", "2CD !", "3x", "1ab#cd!", "2cd!", "34"];
    let verdicts = texts.map(|text| flags::parse(text).is_ok());
    assert_eq!(verdicts, [true, true, true, false, false, false]);
}
