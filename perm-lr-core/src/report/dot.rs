//! The automaton for Graphviz: a box of items for each state, numbered as in the report.

use super::states;
use crate::collections::sort::sort_by_key;
use crate::explain::spelling::Speller;
use crate::explain::text::{self, GAP};
use crate::grammar::Symbol;
use crate::grammar::ids::StateId;
use crate::limits::{COLUMNS, LISTED_STATES};
use crate::lr::Construction;

/// The lines of items in one box, or of symbols on one arrow. More would make it hard to lay out.
const MAX_LINES: usize = 6;

/// The lookaheads named in a box, which keeps its actions narrower than its items.
const MAX_LOOKAHEADS: usize = 3;

const HEADER: &str = r##"digraph parser {
  graph [bgcolor=white, fontname="Helvetica", nodesep=0.3, ranksep=0.35];
  node [shape=box, style="rounded,filled", fillcolor="#f6f6f6", color="#777777", fontname="Courier", fontsize=11, margin="0.12,0.06"];
  edge [color="#555555", fontname="Courier", fontsize=11, arrowsize=0.7];
"##;

pub(super) fn draw(speller: &Speller<'_>, construction: &Construction) -> String {
    let automaton = &construction.automaton;
    let mut dot = HEADER.to_owned();
    for state in automaton.ids().take(LISTED_STATES) {
        dot += &node(speller, construction, state);
        // Tokens and rules that lead to one state share an arrow.
        let arrow = |&(symbol, target): &(Symbol, StateId)| {
            (target.index(), matches!(symbol, Symbol::Rule(_)))
        };
        let mut moves: Vec<(Symbol, StateId)> = states::moves(construction, state).collect();
        sort_by_key(&mut moves, arrow);
        for shared in moves.chunk_by(|one, other| arrow(one) == arrow(other)) {
            let (target, by_rule) = arrow(&shared[0]);
            if target >= LISTED_STATES {
                break;
            }
            let symbols = shared
                .iter()
                .map(|it| format!(" {}", speller.grammar.spelling(it.0)));
            let style = if by_rule { ", style=dashed" } else { "" };
            dot += &format!(
                "  {} -> {target} [label=\"{}\"{style}];\n",
                state.index(),
                label(&some(symbols.collect()))
            );
        }
    }
    if automaton.states.len() > LISTED_STATES {
        let total = automaton.states.len();
        dot += &format!("  label=\"the first {LISTED_STATES} of {total} states\";\n");
    }
    dot + "}\n"
}

fn node(speller: &Speller<'_>, construction: &Construction, state: StateId) -> String {
    let reduces = &construction.decisions.rows[state.index()].reduces;
    let reduces = reduces.iter().filter(|(_, ahead)| !ahead.is_empty());
    let actions: Vec<String> = reduces
        .map(|(edge, ahead)| {
            let ahead = states::tokens(speller, ahead, MAX_LOOKAHEADS);
            format!(
                "→ {} on {ahead}",
                states::reduction(speller, construction, *edge)
            )
        })
        .collect();
    let fill = match (
        state.index() < construction.automaton.entries,
        actions.is_empty(),
    ) {
        (true, _) => ", fillcolor=\"#dcebfa\"",
        (false, false) => ", fillcolor=\"#e3f3df\"",
        (false, true) => "",
    };
    let items = some(states::kernel(speller, construction, state));
    let lines = [
        vec![format!("state {}", state.index())],
        items,
        some(actions),
    ]
    .concat();
    format!("  {} [label=\"{}\"{fill}];\n", state.index(), label(&lines))
}

fn some(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MAX_LINES {
        let more = format!("{GAP} {} more", lines.len() - (MAX_LINES - 1));
        lines.truncate(MAX_LINES - 1);
        lines.push(more);
    }
    lines
}

/// Lines flush left, escaped for a quoted label. Graphviz reads entities there too.
fn label(lines: &[String]) -> String {
    let escaped = lines.iter().map(|line| {
        let line = text::clip(line, COLUMNS);
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            + "\\l"
    });
    escaped.collect()
}
