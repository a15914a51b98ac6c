//! The automaton for Graphviz: a box of items for each state, numbered as in the report.

use super::states;
use crate::collections::mapped;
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
    let total = construction.automaton.states.len();
    let mut dot = HEADER.to_owned();
    for state in 0..total.min(LISTED_STATES) {
        dot += &node(speller, construction, StateId::new(state));
        dot += &arrows(speller, construction, StateId::new(state));
    }
    if total > LISTED_STATES {
        dot += &format!("  label=\"the first {LISTED_STATES} of {total} states\";\n");
    }
    dot + "}\n"
}

/// The arrows out of a state. The tokens that lead to one state share one, and so do the rules.
fn arrows(speller: &Speller<'_>, construction: &Construction, state: StateId) -> String {
    let arrow =
        |&(symbol, target): &(Symbol, StateId)| (target.index(), matches!(symbol, Symbol::Rule(_)));
    let mut moves = states::moves(construction, state);
    sort_by_key(&mut moves, arrow);
    let mut dot = String::new();
    for shared in moves.chunk_by(|one, other| arrow(one) == arrow(other)) {
        let (target, by_rule) = arrow(&shared[0]);
        if target < LISTED_STATES {
            let symbols = mapped(shared, |&(symbol, _)| {
                format!(" {}", speller.grammar.spelling(symbol))
            });
            let (from, label) = (state.index(), label(&shortened(symbols)));
            let style = if by_rule { ", style=dashed" } else { "" };
            dot += &format!("  {from} -> {target} [label=\"{label}\"{style}];\n");
        }
    }
    dot
}

/// A state's box. That of an entry is blue, and one that ends an arm is green.
fn node(speller: &Speller<'_>, construction: &Construction, state: StateId) -> String {
    let actions = states::reductions(speller, construction, state, MAX_LOOKAHEADS);
    let fill = if state.index() < construction.automaton.entries {
        ", fillcolor=\"#dcebfa\""
    } else if !actions.is_empty() {
        ", fillcolor=\"#e3f3df\""
    } else {
        ""
    };
    let mut lines = vec![format!("state {}", state.index())];
    lines.append(&mut shortened(states::kernel(speller, construction, state)));
    lines.append(&mut shortened(mapped(actions, |action| {
        format!("→ {action}")
    })));
    format!("  {} [label=\"{}\"{fill}];\n", state.index(), label(&lines))
}

fn shortened(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MAX_LINES {
        let more = format!("{GAP} {} more", lines.len() - (MAX_LINES - 1));
        lines.truncate(MAX_LINES - 1);
        lines.push(more);
    }
    lines
}

/// Lines flush left, escaped for a quoted label. Graphviz reads entities there too.
fn label(lines: &[String]) -> String {
    let mut label = String::new();
    for line in lines {
        for character in text::clip(line, COLUMNS).chars() {
            match character {
                '\\' => label += "\\\\",
                '"' => label += "\\\"",
                '&' => label += "&amp;",
                _ => label.push(character),
            }
        }
        label += "\\l";
    }
    label
}
