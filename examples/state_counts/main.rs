//! How many states a permutation phrase takes: written out, by the method of Jana Kostičová's
//! "LR Parsing of Permutation Phrases", and with a run-time mask.
//!
//! Run it with `cargo run --example state_counts`. It prints Markdown. Each number is counted in
//! an automaton that it builds, except those marked `*`, which are too large and come from a
//! formula. It uses the internal `perm-lr-core`, since a macro would refuse some of the grammars.

mod grammars;
mod model;

use std::collections::BTreeMap;

use grammars::Interference;
use model::orders;

/// The widest phrase whose expansion is built.
const WIDEST_EXPANSION: usize = 7;
/// The widest phrase for which the paper's automaton is built.
const WIDEST_SUBSETS: usize = 12;
/// The states of a one-arm grammar that are not its arm's: the first and the accepting one.
const OUTSIDE: usize = 2;

fn main() {
    paper_figures();
    interfering_order();
    widths();
    records();
    interference();
}

fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

fn paper_figures() {
    let columns = ["rule", "expansion", "paper"];
    table("The paper's rules, first state included", &columns);
    let catalog = grammars::catalog();
    let automata = [catalog.expansion().automaton(), catalog.automaton()];
    for (name, arm) in grammars::CATALOG_PHRASES {
        let [expansion, paper] = automata.each_ref().map(|it| it.states_in(arm) + 1);
        println!("| `{name}` | {expansion} | {paper} |");
    }
    for (name, model) in [
        ("`<<A B C>> D`", grammars::undisturbed()),
        ("`<<A B C>> D` beside `A B C D`", grammars::disturbed()),
        ("`<<A B>> <<C D>>`", grammars::two_phrases()),
        ("`<<A B C D>>`", grammars::independent(4)),
    ] {
        let [expansion, paper] =
            [model.expansion(), model].map(|it| it.automaton().states_in(0) + 1);
        println!("| {name} | {expansion} | {paper} |");
    }
}

fn interfering_order() {
    let columns = ["orders that reach one state", "arms in it"];
    table("`<<A B C>> D` beside `A B C D`, before the `D`", &columns);
    let automaton = grammars::disturbed().automaton();
    let mut reached: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for order in orders(&["A", "B", "C"]) {
        let state = automaton.after(&order).expect("each order is viable");
        reached.entry(state).or_default().push(order.concat());
    }
    for (state, orders) in reached {
        println!(
            "| {} | {} |",
            orders.join(", "),
            automaton.arms_in(state).len()
        );
    }
}

fn widths() {
    let columns = ["n", "expansion", "paper", "mask"];
    table(
        "An independent phrase of n tokens, first state not included",
        &columns,
    );
    for width in (2..=10).chain([12, 16, 24, 32, 64, 100, 200]) {
        let model = grammars::independent(width);
        let expansion = match width <= WIDEST_EXPANSION {
            true => (model.expansion().automaton().states() - OUTSIDE).to_string(),
            false => computed(width, |size| size as f64, 1.0),
        };
        let paper = match width <= WIDEST_SUBSETS {
            true => (model.automaton().states() - OUTSIDE).to_string(),
            false => computed(width, |_| 2.0, 0.5),
        };
        let mask = model.default_states() - OUTSIDE;
        println!("| {width} | {expansion} | {paper} | {mask} |");
    }
    println!("\n`*` Computed, not built: the sum of P(n, k) for k = 1..n, and 2^n - 1.");
}

/// The count for `width` elements, where one more takes it from `c` to `factor(n) * (c + offset)`.
/// It is kept as digits and a power of ten, since 200! is beyond `f64`.
fn computed(width: usize, factor: fn(usize) -> f64, offset: f64) -> String {
    let (mut count, mut tens) = (0.0, 0);
    for size in 1..=width {
        count = factor(size) * (count + offset / 10f64.powi(tens));
        if count > 1e100 {
            (count, tens) = (count / 1e50, tens + 50);
        }
    }
    if count < 1e10 {
        return format!("{count}*");
    }
    let power = count.log10().floor() as i32;
    format!("{:.1}e{}*", count / 10f64.powi(power), power + tens)
}

fn records() {
    let columns = ["grammar", "states"];
    table(
        "Fields `\"key\" \":\" Value`, half of them optional",
        &columns,
    );
    for width in [20, 200] {
        let states = grammars::record(width).default_states();
        println!("| a record of {width} | {states} |");
    }
    for arms in [2, 4, 8] {
        let states = grammars::tagged_union(arms, 20).default_states();
        println!("| {arms} records of 20 that differ by a tag | {states} |");
    }
}

fn interference() {
    const WIDTH: usize = 5;
    let title = format!("A phrase of {WIDTH} tokens beside k other arms, whole automaton");
    table(
        &title,
        &["each other arm is", "k", "expansion", "paper", "default"],
    );
    for (name, kind, counts) in [
        ("absent", Interference::Disjoint, &[0][..]),
        (
            "a phrase of other elements",
            Interference::Disjoint,
            &[1, 2, 4, 8],
        ),
        ("the same phrase", Interference::SamePhrase, &[1, 2, 4, 8]),
        (
            "the phrase with another tag",
            Interference::OtherTag,
            &[1, 2, 4, 8],
        ),
        (
            "the phrase less one element",
            Interference::OneLess,
            &[1, 2, 4, 5],
        ),
        (
            "the phrase cut in two",
            Interference::CutInTwo,
            &[1, 2, 3, 4],
        ),
        (
            "one order, written out",
            Interference::FixedOrder,
            &[1, 2, 4, 8, 30, 120],
        ),
    ] {
        for &count in counts {
            let model = kind.grammar(WIDTH, count).expect("there are that many");
            let expansion = model.expansion().automaton().states();
            let (paper, default) = (model.automaton().states(), model.default_states());
            println!("| {name} | {count} | {expansion} | {paper} | {default} |");
        }
    }
}
