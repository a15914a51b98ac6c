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

fn factorial(n: usize) -> usize {
    (1..=n).product()
}

/// The sum of P(n, k) for k = 1..n.
fn arrangements(n: usize) -> usize {
    (1..=n).map(|k| factorial(n) / factorial(n - k)).sum()
}

/// The states that `count` arms add beside a phrase of `n`, in the paper's automaton and in the
/// expansion's.
fn added_states(kind: Interference, n: usize, count: usize) -> [usize; 2] {
    let states = |count| {
        let model = kind.grammar(n, count).unwrap();
        [model.automaton(), model.expansion().automaton()].map(|it| it.states())
    };
    let (alone, with) = (states(0), states(count));
    // Beside those of the phrase: the first state, the accepting one, and those after its last token.
    assert_eq!(
        alone,
        [(1 << n) - 1 + 3, arrangements(n) + 2 + factorial(n)]
    );
    [with[0] - alone[0], with[1] - alone[1]]
}

#[test]
fn each_arm_that_fixes_no_order_adds_a_constant() {
    use Interference::{Disjoint, OneLess, OtherTag, SamePhrase};
    for n in 3..=5 {
        let (orders, prefixes) = (factorial(n), arrangements(n));
        let with_tag = prefixes - arrangements(n - 1);
        for (kind, each) in [
            (Disjoint, [1 << n, prefixes + orders]),
            (SamePhrase, [1, orders]),
            (OneLess, [1, factorial(n - 1)]),
            (OtherTag, [(1 << (n - 1)) + 1, with_tag + orders]),
        ] {
            for count in 1..=3 {
                let wanted = each.map(|states| states * count);
                assert_eq!(
                    added_states(kind, n, count),
                    wanted,
                    "{count} of {kind:?} beside {n}"
                );
            }
        }
    }
}

#[test]
fn an_arm_that_fixes_an_order_splits_the_sets_on_its_way() {
    for n in 3..=5 {
        // Each splits the sets of two or more elements that it can reach, and has a last state.
        assert_eq!(added_states(Interference::FixedOrder, n, 1), [n, 1]);
        let cut = added_states(Interference::CutInTwo, n, 1);
        assert_eq!(cut, [1 << (n - 1), factorial(n - 1)]);
    }
}

#[test]
fn every_order_written_out_costs_the_whole_expansion() {
    use Interference::FixedOrder;
    let every_order = FixedOrder.grammar(4, 24).unwrap();
    let automata = [every_order.automaton(), every_order.expansion().automaton()];
    // The orders meet again only past the phrase, in the state after its arm's last token.
    assert_eq!(automata.map(|it| it.states_in(0)), [64 + 1, 64 + 24]);
}

/// As `docs/limits.md` says.
#[test]
fn the_default_budget_holds_the_sets_of_14_elements_and_no_more() {
    let fits = |width| {
        let grammar = grammars::independent(width).grammar();
        Construction::strict(&grammar, &Nfa::new(&grammar), &Options::default()).is_ok()
    };
    assert_eq!([14, 15].map(fits), [true, false]);
}

#[test]
fn with_a_mask_a_record_takes_two_states_for_each_field() {
    for width in [2, 20, 200] {
        // One after the key and one after the colon.
        assert_eq!(grammars::record(width).default_states(), 2 * width + 7);
    }
}

#[test]
fn records_that_differ_by_a_tag_take_those_once_together_and_once_each() {
    for (arms, width) in [(2, 5), (4, 20), (8, 20)] {
        let states = grammars::tagged_union(arms, width).default_states();
        assert_eq!(
            states,
            (arms + 1) * (2 * width + 2) + 4,
            "{arms} of {width}"
        );
    }
}
