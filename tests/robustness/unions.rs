//! A union whose tag comes after a much-repeated element: until then, no arm owns the occurrences.

use perm_lr::{ErrorKind, perm_grammar};

perm_grammar! {
    #[max_depth = 4]
    grammar late;
    token Digit = "[0-9]";
    rule Union -> (char, usize) {
        "{" << "a" || "n"? || items:Item* >> "}" => ('a', items.len()),
        "{" << "b" || "n"? || items:Item* >> "}" => ('b', items.len()),
    }
    rule Item -> u8 { digit:Digit => digit.as_bytes()[0] }
}

fn parses_and_fails_exactly(count: usize) {
    let parse = |end| late::parse(&format!("{{n{}{end}", "7".repeat(count)));
    assert_eq!(parse("a}").unwrap(), ('a', count));
    assert_eq!(parse("b7}").unwrap(), ('b', count + 1));

    let [missing, duplicate, both_tags] = ["}", "na}", "ab}"].map(|end| parse(end).unwrap_err());
    assert!(matches!(missing.kind(), ErrorKind::Missing { elements, .. } if *elements == ["`a`"]));
    assert_eq!(missing.span().start, count + 2);
    assert!(matches!(duplicate.kind(), ErrorKind::Duplicate { first, .. } if *first == (1..2)));
    assert_eq!(duplicate.span().start, count + 2);
    assert!(matches!(both_tags.kind(), ErrorKind::Unexpected { .. }));
    assert_eq!(both_tags.span().start, count + 3);
}

#[test]
fn occurrences_before_the_tag_are_not_nesting() {
    parses_and_fails_exactly(20_000);
}

#[test]
#[ignore = "slow when unoptimised; run it with --release"]
fn nor_are_a_million() {
    parses_and_fails_exactly(1_000_000);
}
