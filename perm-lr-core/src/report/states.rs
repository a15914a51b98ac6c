//! The report's entry for each state.

use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::explain::spelling::Speller;
use crate::explain::text::{self, quote, wrap};
use crate::grammar::gaps::{DEFAULT_GAP, NO_GAP};
use crate::grammar::ids::{StateId, TokenId};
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
    let mut items = Vec::new();
    for &item in &construction.core(state).kernel {
        let item = construction.items.item(item);
        if !item.dead {
            items.push(speller.item(item));
        }
    }
    items.dedup();
    items
}

/// The moves that precedence has left.
pub(super) fn moves(construction: &Construction, state: StateId) -> Vec<(Symbol, StateId)> {
    let shifts = &construction.decisions.rows[state.index()].shifts;
    let targets = &construction.automaton.states[state.index()].targets;
    let mut moves = Vec::new();
    for (position, step) in construction.core(state).moves.iter().enumerate() {
        let has_lost =
            matches!(step.symbol, Symbol::Token(token) if !shifts.contains(token.index()));
        if !has_lost && let Some(target) = targets[position] {
            moves.push((step.symbol, target));
        }
    }
    moves
}

/// The reductions of a state in words, each with at `most` so many of its lookaheads.
pub(super) fn reductions(
    speller: &Speller<'_>,
    construction: &Construction,
    state: StateId,
    most: usize,
) -> Vec<String> {
    let mut lines = Vec::new();
    for (edge, lookaheads) in &construction.decisions.rows[state.index()].reduces {
        if lookaheads.is_empty() {
            continue;
        }
        let (arm, tokens) = (
            construction.items.arm_of(*edge),
            tokens(speller, lookaheads, most),
        );
        lines.push(
            match speller.grammar.rules.get(speller.rule_of(arm).index()) {
                Some(rule) => format!("reduce to {} on {tokens}", rule.name),
                None => format!("accept on {tokens}"),
            },
        );
    }
    lines
}

fn tokens(speller: &Speller<'_>, tokens: &Bits, most: usize) -> String {
    let spell = |token: usize| with_gap(speller.grammar, Symbol::Token(TokenId::new(token)));
    text::list(mapped(tokens.iter(), spell), most)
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
    let grammar = speller.grammar;
    let mut lines = vec![format!("state {}", state.index())];
    for item in kernel(speller, construction, state) {
        lines.push(format!("  {item}"));
    }
    lines.append(&mut predictions(speller, construction, state));
    for (symbol, target) in moves(construction, state) {
        let verb = if let Symbol::Token(_) = symbol {
            "shift"
        } else {
            "go"
        };
        let (target, symbol) = (target.index(), with_gap(grammar, symbol));
        lines.push(format!("    {verb} to state {target} on {symbol}"));
    }
    for action in reductions(speller, construction, state, grammar.tokens.len()) {
        lines.push(wrap("    ", &action));
    }
    for (winner, outcome) in [
        (Winner::Shift, "the shift"),
        (Winner::Reduce, "the reduction"),
        (Winner::Neither, "an error"),
    ] {
        let settled = settled_for(construction, state, winner);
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

/// The lines for the arms that may begin in a state.
fn predictions(speller: &Speller<'_>, construction: &Construction, state: StateId) -> Vec<String> {
    let (rules, mut arms) = (&construction.core(state).predicted, Vec::new());
    for rule in rules {
        arms.extend_from_slice(&speller.nfa.arms_of[rule.index()]);
    }
    if arms.len() <= MAX_PREDICTED {
        let start = |arm| speller.item(construction.items.item(Items::start(arm)));
        return mapped(arms, |arm| format!("  + {}", start(arm)));
    }
    let names = mapped(rules, |rule| {
        quote(&speller.grammar.rules[rule.index()].name)
    });
    let names = text::list(names, rules.len());
    vec![wrap("  + ", &format!("the start of each arm of {names}"))]
}

/// The tokens on which precedence has settled a state's conflict in this way.
fn settled_for(construction: &Construction, state: StateId, winner: Winner) -> Bits {
    // The settlements are in the order of their states.
    let all = &construction.decisions.settlements;
    let mut tokens = Bits::new();
    for settled in &all[all.partition_point(|settled| settled.state < state)..] {
        if settled.state != state {
            break;
        }
        if settled.winner == winner {
            tokens.insert(settled.token.index());
        }
    }
    tokens
}
