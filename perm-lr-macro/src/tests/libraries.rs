//! Imports and named patterns at their limits, with the test in the place of rustc.

use proc_macro2::TokenStream;
use quote::quote;

use super::{expansion, is_refusal, tokens};
use crate::limits::LIBRARIES;
use crate::pipeline::compile;

/// The expansion of a grammar with `count` answers, each of which `library` gives for its number.
fn with_answers(count: usize, library: fn(usize) -> String, items: &str) -> String {
    let mut input = TokenStream::new();
    for number in (0..count).rev() {
        let answer = tokens(&library(number));
        input.extend(quote!(@{#answer}));
    }
    input.extend(tokens(&format!("grammar g; {items}")));
    compile(input).to_string()
}

/// A library that imports the next.
fn link(number: usize) -> String {
    let next = number + 1;
    format!(r#""{number}" "" ["{next}"] library l; import l::R as Next; pub rule R {{ "a" Next }}"#)
}

#[test]
fn a_chain_of_libraries_ends_at_the_limit() {
    let items = "import l::R; rule A { R }";
    let ending = |number| match number + 1 {
        LIBRARIES => r#""last" "" [] library l; pub rule R { "b" }"#.to_owned(),
        _ => link(number),
    };
    let output = with_answers(LIBRARIES, ending, items);
    assert!(
        output.contains("fn parse") && !is_refusal(&output),
        "{output:.400}"
    );

    let output = with_answers(5_000, link, items);
    assert!(
        output.contains(&format!("limit of {LIBRARIES}")),
        "{output:.400}"
    );
}

#[test]
fn each_library_is_asked_for_once() {
    // Each imports the next by two paths, so asking for each path would take 2ⁿ answers.
    let diamond = |number| match number {
        30 => r#""30" "" [] library l; pub rule R { "b" }"#.to_owned(),
        _ => link(number)
            .replace("import l::R", "import m::R as Again; import l::R")
            .replace("\"] library", &format!("\" \"{}\"] library", number + 1)),
    };
    let items = "import l::R; rule A { R }";
    assert!(with_answers(31, diamond, items).contains("fn parse"));
    assert!(with_answers(30, diamond, items).contains(":: source !"));
}

#[test]
fn patterns_that_double_or_nest_end_at_a_limit() {
    let chain = |part: &str, length: usize| {
        let link = |n: usize| {
            let source = part.replace('#', &format!("(?&P{})", n + 1));
            format!(r#"pattern P{n} = "{source}";"#)
        };
        let links: String = (0..length).map(link).collect();
        expansion(&format!(
            r#"{links} pattern P{length} = "a"; token T = "(?&P0)"; rule A {{ T }}"#
        ))
    };
    assert!(!is_refusal(&chain("##", 6)) && !is_refusal(&chain("#", 20)));
    for output in [chain("##", 40), chain("#", 1_000)] {
        assert!(
            output.contains("with its parts written out"),
            "{output:.400}"
        );
    }
}
