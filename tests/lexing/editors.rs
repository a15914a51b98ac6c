//! `recover`, `complete` and `tokens` under gaps.

use perm_lr::{Lexeme, perm_grammar};

perm_grammar! {
    #[generate(recover, complete, tokens)]
    grammar script;

    skip r"\s+";
    skip "#.*";
    token Name = "[a-z]+";
    token Int = "[0-9]+";
    token Text = r#"[^"$\n]+"#;

    rule Script -> Vec<&'input str> { Line* }
    #[skip(" +")]
    rule Line -> &'input str { "let" name:Name "be" Value ("\n" | EOF) => name }
    rule Value { Name, Call, Length, Quoted }
    #[skip()]
    rule Call { Name "(" Value ")" }
    #[skip()]
    rule Length { Int "px"? }
    #[skip()]
    rule Quoted { "\"" (Text | "$" Name)* "\"" }
}

#[test]
fn a_gap_too_many_is_one_mistake_and_its_fix_deletes_it() {
    let text = "let a be f  (x)\nlet b be 1 px\nlet c be 2";
    let recovered = script::recover(text);
    assert_eq!(recovered.value.unwrap(), ["a", "b", "c"]);
    let fixes = Vec::from_iter(recovered.errors.iter().map(|error| error.fix()));
    assert_eq!(fixes, [Some((10..12, "")), Some((26..27, ""))]);
}

#[test]
fn a_repair_opens_no_string_to_hide_the_next_mistake() {
    let recovered = script::recover("let a be f (g(h(1 px)))");
    let fixes = Vec::from_iter(recovered.errors.iter().map(|error| error.fix()));
    assert_eq!(fixes, [Some((10..11, "")), Some((17..18, ""))]);
}

#[test]
fn only_what_fits_the_gap_is_offered() {
    let offered = |text| script::complete(text).literals;
    assert_eq!(offered("let a b"), ["be"]);
    assert_eq!(offered("let a be 1p"), ["px"]);
    assert_eq!(offered("let a be 1 "), ["\n"]);
}

#[test]
fn a_comment_is_highlighted_only_outside_a_string() {
    let text = "let a be \" # b\"\n# c";
    let tokens = script::tokens(text);
    let lexeme_at = |at| tokens.iter().find(|it| it.1.contains(&at)).unwrap().0;
    assert_eq!(
        [11, 16].map(lexeme_at),
        [Lexeme::Token("Text"), Lexeme::Skip("skip")]
    );
}

perm_grammar! {
    #[generate(recover, complete)]
    grammar log;

    skip r"\s+";
    token Name = "[a-z]+";

    rule Log { Line* }
    #[skip(" +")]
    rule Line { Record ("\n" | EOF) }
    rule Record {
        << Field["t", "a"] || Field["v", Name] >>,
        << Field["t", "b"] || Field["v", Name] || Field["user", Name]? >>,
    }
    #[skip()]
    rule Field[K, V] { K "=" V }
}

#[test]
fn a_key_is_completed_where_the_line_could_end() {
    assert_eq!(log::complete("t=b u").literals, ["user"]);
}

#[test]
fn a_record_does_not_take_the_tag_on_the_next_line() {
    let text = "v=x \nt=a v=y";
    assert_eq!(
        log::parse(text).unwrap_err().to_string(),
        "1:5: missing `t`"
    );
    assert_eq!(log::recover(text).errors.len(), 1);
}
