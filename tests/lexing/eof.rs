//! `EOF`.

use perm_lr::perm_grammar;

perm_grammar! {
    grammar lines;

    skip " +";
    token Word = "[a-z]+";

    rule File -> Vec<Vec<&'input str>> { lines:(Word+ ("\n" | EOF))* EOF => lines }
    pub rule End -> ((), std::ops::Range<usize>) { Word end:EOF => (end, span!(end)) }
}

#[test]
fn the_last_line_may_go_without_its_newline() {
    for text in ["a b\nc", "a b\nc ", "a b\nc\n"] {
        assert_eq!(lines::parse(text).unwrap(), [vec!["a", "b"], vec!["c"]]);
    }
    assert!(lines::parse("").unwrap().is_empty());
    assert_eq!(
        lines::parse("a 1").unwrap_err().to_string(),
        "1:3: unexpected `1`, expected Word, `\\n` or end of input"
    );
}

#[test]
fn it_has_no_value_and_an_empty_span() {
    assert_eq!(lines::parse_end("ab ").unwrap(), ((), 3..3));
}

perm_grammar! {
    grammar own_meaning;
    token EOF = r"\x1a";
    rule File -> &'input str { "a" EOF }
}

#[test]
fn a_grammar_may_define_the_name() {
    assert_eq!(own_meaning::parse("a\x1a").unwrap(), "\x1a");
    assert!(own_meaning::parse("a").is_err());
}

perm_grammar! {
    grammar own_lexer;
    type Token = char;
    token "x" = 'x';
    token ";" = ';';
    rule Statements -> usize { all:("x" (";" | EOF))* => all.len() }
}

#[test]
fn it_ends_the_tokens_of_a_users_lexer() {
    let parse = |text: &str| own_lexer::parse(text.char_indices().map(|(at, it)| (it, at..at + 1)));
    assert_eq!((parse("x;x").unwrap(), parse("x;x;").unwrap()), (2, 2));
    assert!(parse("xx").is_err());
}

perm_grammar! {
    grammar strict;
    skip " +";
    rule File { Line }
    #[skip()]
    rule Line { "a" ("\n" | EOF) }
}

#[test]
fn the_gap_before_it_is_its_rules() {
    assert!(strict::parse(" a").is_ok() && strict::parse("a\n ").is_ok());
    assert_eq!(
        strict::parse("a ").unwrap_err().to_string(),
        "1:2: unexpected ` `, expected `\\n` or end of input"
    );
}

perm_grammar! {
    #[generate(prefix, stream)]
    grammar command;
    skip r"\s+";
    token Word = "[a-z]+";
    #[skip(" +")]
    rule Line -> usize { words:Word+ ("\n" | EOF) => words.len() }
}

#[test]
fn a_prefix_and_an_item_end_as_the_input_would() {
    for (text, end) in [("a b", 3), ("a b\n\nc", 4), ("a b;", 3), ("a b\tc", 3)] {
        assert_eq!(command::prefix(text).unwrap(), (2, end), "{text:?}");
    }
    let mut stream = command::stream();
    stream.push(b"a\n\n b c\td");
    assert_eq!(
        [(); 3].map(|()| stream.pull().unwrap()),
        [Some(1), Some(2), None]
    );
    stream.close();
    assert_eq!([(); 2].map(|()| stream.pull().unwrap()), [Some(1), None]);
}
