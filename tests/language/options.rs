//! The attributes of the `grammar` item.

use perm_lr::perm_grammar;

use crate::corpus::failure;

macro_rules! five {
    ($(#[$option:meta])* $name:ident) => {
        perm_grammar! { $(#[$option])* grammar $name; rule Five { << "a" || "b" || "c" || "d" || "e" >> } }
    };
}

five!(
    #[algorithm(lr0)]
    #[tracking(states)]
    #[max_states = 100]
    in_states
);
five!(
    #[algorithm(slr)]
    #[tracking(mask)]
    #[report]
    in_mask
);

#[test]
fn tracking_decides_the_number_of_states() {
    let states = [in_states::STATS, in_mask::STATS].map(|stats| stats.states);
    // One state for each set of elements, and one after the rule.
    assert_eq!(states[0], 32 + 1);
    assert!(states[1] < 10);
    assert!(in_states::parse("badce").is_ok() && in_mask::parse("badce").is_ok());
    let bytes = [in_states::STATS, in_mask::STATS].map(|stats| stats.table_bytes);
    assert!(bytes[0] > bytes[1] && bytes[1] > 0);
}

macro_rules! assignment {
    ($(#[$option:meta])* $name:ident) => {
        perm_grammar! {
            $(#[$option])* grammar $name;
            rule S { L "=" R, R }
            rule L { "*" R, "x" }
            rule R { L }
        }
    };
}

assignment!(
    #[algorithm(lalr)]
    merged
);
assignment!(
    #[algorithm(lr1)]
    canonical
);

#[test]
fn the_algorithm_decides_the_number_of_states() {
    assert_eq!([merged::STATS.states, canonical::STATS.states], [10, 14]);
}

#[test]
fn a_report_comes_on_request() {
    assert!(in_mask::REPORT.contains("Five"));
    assert!(in_mask::DOT.starts_with("digraph"));
}

perm_grammar! { #[max_depth = 1_0] grammar shallow; rule A { "(" A* ")" } }
perm_grammar! { grammar deep; rule A { "(" A* ")" } }

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth: usize| "(".repeat(depth) + &")".repeat(depth);
    assert!(shallow::parse(&nested(10)).is_ok());
    assert!(failure(shallow::parse(&nested(12))).ends_with("deeper than 10"));
    assert!(shallow::parse(&format!("({})", "()".repeat(1000))).is_ok());
    assert!(deep::parse(&nested(10_000)).is_ok());
    assert!(failure(deep::parse(&nested(10_002))).ends_with("deeper than 10000"));
}
