//! The report's entry for each state.

use crate::collections::bits::Bits;
use crate::explain::spelling::Speller;
use crate::explain::text::{self, quote, wrap};
use crate::grammar::gaps::{DEFAULT_GAP, NO_GAP};
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::lr::Construction;
use crate::lr::actions::Winner;
use crate::lr::items::Items;

/// The most arms that a state may predict and still list as items. More would bury its kernel,
/// and are named by their rules.
const MAX_PREDICTED: usize = 8;

/// The items that were stepped into a state. Two that read alike are given once.
pub(super) fn kernel(
    speller: &Speller<'_>,
    construction: &Construction,
    state: StateId,
) -> Vec<String> {
    let kernel = construction.core(state).kernel.iter();
    let mut items: Vec<String> = kernel
        .map(|&item| construction.items.item(item))
        .filter(|item| !item.dead)
        .map(|item| speller.item(item))
        .collect();
    items.dedup();
    items
}

/// The moves that precedence has left.
pub(super) fn moves(
    construction: &Construction,
    state: StateId,
) -> impl Iterator<Item = (Symbol, StateId)> {
    let shifts = &construction.decisions.rows[state.index()].shifts;
    let targets = &construction.automaton.states[state.index()].targets;
    let moves = construction.core(state).moves.iter().zip(targets);
    moves.filter_map(|(step, &target)| match step.symbol {
        Symbol::Token(token) if !shifts.contains(token.index()) => None,
        symbol => Some((symbol, target?)),
    })
}

/// What ending an arm by this edge does.
pub(super) fn reduction(
    speller: &Speller<'_>,
    construction: &Construction,
    edge: EdgeId,
) -> String {
    let arm = construction.items.arm_of(edge);
    match speller.nfa.is_goal(arm) {
        true => "accept".to_owned(),
        false => format!(
            "reduce to {}",
            speller.grammar.rules[speller.rule_of(arm).index()].name
        ),
    }
}

pub(super) fn tokens(speller: &Speller<'_>, tokens: &Bits, most: usize) -> String {
    let tokens = tokens.iter().map(|it| Symbol::Token(TokenId::new(it)));
    text::list(tokens.map(|it| with_gap(speller.grammar, it)), most)
}

/// A symbol's spelling, and for a token its gap unless that is the default.
fn with_gap(grammar: &Grammar, symbol: Symbol) -> String {
    let spelling = grammar.spelling(symbol);
    let Symbol::Token(token) = symbol else {
        return spelling.to_owned();
    };
    match grammar.variant(token.index()).gap {
        DEFAULT_GAP => spelling.to_owned(),
        NO_GAP => format!("{spelling} (no gap)"),
        gap => format!("{spelling} (gap {})", gap - NO_GAP),
    }
}

/// A state's items and actions.
pub(super) fn paragraph(
    speller: &Speller<'_>,
    construction: &Construction,
    state: StateId,
) -> String {
    let (grammar, core) = (speller.grammar, construction.core(state));
    let mut lines = vec![format!("state {}", state.index())];
    lines.extend(
        kernel(speller, construction, state)
            .iter()
            .map(|item| format!("  {item}")),
    );
    let arms = || {
        core.predicted
            .iter()
            .flat_map(|rule| &speller.nfa.arms_of[rule.index()])
    };
    if arms().count() <= MAX_PREDICTED {
        let starts = arms().map(|&arm| speller.item(construction.items.item(Items::start(arm))));
        lines.extend(starts.map(|item| format!("  + {item}")));
    } else {
        let names = core
            .predicted
            .iter()
            .map(|rule| quote(&grammar.rules[rule.index()].name));
        lines.push(wrap(
            "  + ",
            &format!(
                "the start of each arm of {}",
                text::list(names, core.predicted.len())
            ),
        ));
    }
    for (symbol, target) in moves(construction, state) {
        let verb = if let Symbol::Token(_) = symbol {
            "shift"
        } else {
            "go"
        };
        lines.push(format!(
            "    {verb} to state {} on {}",
            target.index(),
            with_gap(grammar, symbol)
        ));
    }
    for (edge, ahead) in &construction.decisions.rows[state.index()].reduces {
        if !ahead.is_empty() {
            let action = reduction(speller, construction, *edge);
            lines.push(wrap(
                "    ",
                &format!(
                    "{action} on {}",
                    tokens(speller, ahead, grammar.tokens.len())
                ),
            ));
        }
    }
    let settlements = &construction.decisions.settlements;
    let own = settlements[settlements.partition_point(|it| it.state < state)..].iter();
    let own = || own.clone().take_while(|it| it.state == state);
    for (winner, outcome) in [
        (Winner::Shift, "the shift"),
        (Winner::Reduce, "the reduction"),
        (Winner::Neither, "an error"),
    ] {
        let settled: Bits = own()
            .filter(|it| it.winner == winner)
            .map(|it| it.token.index())
            .collect();
        if !settled.is_empty() {
            let settled = tokens(speller, &settled, grammar.tokens.len());
            lines.push(wrap(
                "    ",
                &format!("precedence chose {outcome} on {settled}"),
            ));
        }
    }
    lines.join("\n")
}
