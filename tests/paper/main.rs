//! The figures of Jana Kostičová's "LR Parsing of Permutation Phrases", and those past it, in the
//! automata that the `state_counts` example builds.

#[path = "../../examples/state_counts/grammars.rs"]
mod grammars;
#[path = "../../examples/state_counts/model.rs"]
mod model;

use std::collections::BTreeSet;

use grammars::Interference;
use model::{Model, orders, phrase, symbols};
use perm_lr_core::grammar::Symbol;
use perm_lr_core::grammar::ids::{StateId, TokenId};
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::lr::Construction;
use perm_lr_core::options::{Algorithm, Options};

fn catalog_states(model: &Model) -> [usize; 2] {
    let automaton = model.automaton();
    grammars::CATALOG_PHRASES.map(|(_, arm)| automaton.states_in(arm) + 1)
}

#[test]
fn the_catalogs_phrases_take_8_and_64_states() {
    assert_eq!(catalog_states(&grammars::catalog()), [8, 64]);
}

/// The paper prints 1975, but its own sum is 1957.
#[test]
fn their_expansions_take_16_and_1957() {
    assert_eq!(catalog_states(&grammars::catalog().expansion()), [16, 1957]);
}

#[test]
fn an_independent_phrase_takes_a_state_for_each_non_empty_subset() {
    for width in 1..=10 {
        let states = grammars::independent(width).automaton().states_in(0);
        assert_eq!(states, (1 << width) - 1, "{width} elements");
    }
}

#[test]
fn its_expansion_takes_one_for_each_arrangement_of_each() {
    let states = |width| {
        grammars::independent(width)
            .expansion()
            .automaton()
            .states_in(0)
    };
    assert_eq!([1, 2, 3, 4, 5].map(states), [1, 4, 15, 64, 325]);
}

#[test]
fn earlier_phrases_multiply_the_expansion_alone() {
    let pieces = [
        phrase(["A", "B", "C"]),
        phrase(["D", "E"]),
        phrase(["F", "G"]),
    ];
    let model = Model::default().with("X", pieces);
    assert_eq!(model.automaton().states_in(0), 7 + 3 + 3);
    assert_eq!(
        model.expansion().automaton().states_in(0),
        15 + 6 * 4 + 6 * 2 * 4
    );
}

#[test]
fn all_orders_of_an_independent_phrase_meet_in_one_state() {
    let automaton = grammars::undisturbed().automaton();
    let orders = orders(&["A", "B", "C"]);
    let states: BTreeSet<_> = orders
        .iter()
        .map(|it| automaton.after(it).unwrap())
        .collect();
    assert_eq!((orders.len(), states.len()), (6, 1));
}

#[test]
fn an_interfering_arm_splits_off_the_state_of_its_own_order() {
    let automaton = grammars::disturbed().automaton();
    let shared = automaton.after(&["A", "B", "C"]).unwrap();
    let rest = automaton.after(&["C", "B", "A"]).unwrap();
    assert_eq!(automaton.arms_in(shared).len(), 2);
    assert_eq!(automaton.arms_in(rest), [0]);
    for order in orders(&["A", "B", "C"]) {
        let wanted = if order == ["A", "B", "C"] {
            shared
        } else {
            rest
        };
        assert_eq!(automaton.after(&order), Some(wanted), "{order:?}");
    }
}

#[test]
fn two_phrases_in_a_row_are_not_one_wide_phrase() {
    let two = grammars::two_phrases().automaton();
    let one = Model::default()
        .with("X", [phrase(["A", "B", "C", "D"])])
        .automaton();
    let orders = orders(&["A", "B", "C", "D"]);
    let read = |automaton: &model::Automaton| -> BTreeSet<String> {
        let viable = orders.iter().filter(|it| automaton.after(it).is_some());
        viable.map(|order| order.concat()).collect()
    };
    assert_eq!(Vec::from_iter(read(&two)), ["ABCD", "ABDC", "BACD", "BADC"]);
    assert_eq!(read(&one).len(), 24);
    assert_eq!((two.states_in(0), one.states_in(0)), (6, 15));
}

/// The paper's LALR merges across orders, which the expansion's cannot.
#[test]
fn lalr_reduces_where_the_expansions_reports_an_error() {
    let model = Model::default()
        .with("S", [symbols("p X u")])
        .with("S", [symbols("p A B z")])
        .with("S", [symbols("q X v")])
        .with("X", [phrase(["A", "B"])]);
    let acts_on_u = |model: &Model, algorithm| {
        let grammar = model.grammar();
        let options = Options {
            algorithm,
            ..Options::default()
        };
        let built = Construction::strict(&grammar, &Nfa::new(&grammar), &options).unwrap();
        let token = |name| {
            TokenId::new(
                grammar
                    .tokens
                    .iter()
                    .position(|it| it.name == name)
                    .unwrap(),
            )
        };
        let step = |state, name| built.goto(state, Symbol::Token(token(name))).unwrap();
        let state = ["q", "A", "B"].into_iter().fold(StateId(0), step);
        !built.actions(state, token("u")).is_empty()
    };
    assert!(acts_on_u(&model, Algorithm::Lalr));
    assert!(!acts_on_u(&model.expansion(), Algorithm::Lalr));
    assert!(!acts_on_u(&model, Algorithm::Lr1));
}

#[test]
fn interference_never_costs_more_than_the_expansion() {
    use Interference::{CutInTwo, Disjoint, FixedOrder, OneLess, OtherTag, SamePhrase};
    for kind in [
        Disjoint, SamePhrase, FixedOrder, CutInTwo, OneLess, OtherTag,
    ] {
        for count in 1..=3 {
            let model = kind.grammar(4, count).unwrap();
            let (paper, expansion) = (model.automaton(), model.expansion().automaton());
            assert!(paper.states() < expansion.states(), "{count} of {kind:?}");
        }
    }
    let every_order = FixedOrder.grammar(4, 24).unwrap();
    let automata = [every_order.automaton(), every_order.expansion().automaton()];
    // The orders meet again only past the phrase, in the state after its arm's last token.
    assert_eq!(automata.map(|it| it.states_in(0)), [64 + 1, 64 + 24]);
}

#[test]
fn a_record_of_200_fields_takes_at_most_5_states_for_each() {
    let states = grammars::record(200).default_states();
    assert!(states <= 5 * 200, "{states} states");
}

#[test]
fn eight_records_of_20_that_differ_by_a_tag_take_under_2000_states() {
    let states = grammars::tagged_union(8, 20).default_states();
    assert!(states < 2000, "{states} states");
}
