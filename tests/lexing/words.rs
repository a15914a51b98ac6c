//! `#[word]`.

use perm_lr::perm_grammar;

perm_grammar! {
    grammar query;

    skip " +";
    #[word]
    token Id = "[a-z$-]+";

    rule Test -> (&'input str, &'input str) {
        left:Id ("in" | "not-in"i | "-" | "$") right:Id => (left, right),
        left:Id "=" right:Suffix => (left, right),
    }
    #[skip()]
    rule Suffix -> &'input str { "in" Id }
}

#[test]
fn a_literal_is_no_start_of_a_longer_name() {
    // Long enough for the lexer's shortcuts too.
    for padding in [String::new(), " ".repeat(40)] {
        for text in ["v in-stock", "v in$", "v not-in-stock", "v -x", "v $-"] {
            assert_eq!(
                query::parse(&format!("{text}{padding}"))
                    .unwrap_err()
                    .span(),
                2..text.len()
            );
        }
        for text in [
            "v in -stock",
            "v NOT-IN-stock",
            "v - -stock",
            "v = in-stock",
        ] {
            assert_eq!(
                query::parse(&format!("{text}{padding}")).unwrap(),
                ("v", "-stock")
            );
        }
    }
}

perm_grammar! {
    grammar unspaced;

    #[word]
    token Id = "[a-z]+(-+[a-z]+)*";
    token Other = "[a-z-]";

    rule Tokens -> usize { tokens:("in" Other | Other)* => tokens.len() }
}

#[test]
fn a_name_must_match_more_and_not_only_start_to() {
    assert_eq!(unspaced::parse("in--").unwrap(), 2);
    assert_eq!(unspaced::parse("in--a").unwrap(), 5);
}

#[test]
fn a_long_name_is_not_read_again_for_each_literal_in_it() {
    let steps = |count: usize| {
        let text = "in".repeat(count) + "x";
        crate::steps(|| _ = unspaced::parse(&text).unwrap())
    };
    assert!(steps(20_000) < 12 * steps(2_000));
}
