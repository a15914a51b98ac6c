//! Draws a reading: its symbols on one line, and under them a bracket for each rule.

use std::collections::HashSet;
use std::ops::Range;

use super::counterexample::{Continuation, Counterexample};
use super::derivations::{Part, Subtree};
use super::text::{self, DOT, GAP, clip, width};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{ElementId, NodeId};
use crate::grammar::nfa::Label;
use crate::limits::{BRACKET_ROWS, COLUMNS};

/// Sets a diagram off from the numbered sentence above it.
const INDENT: &str = "    ";

/// The brackets kept of a chain of rules that all cover the same symbols: two inner ones,
/// which say what the symbols are, and the outermost, which says what they are for.
const MAX_CHAIN: usize = 3;

/// The most columns of one symbol or one name, so that one fits on either side of the dot.
const MAX_WORD: usize = 36;

/// The symbols nearest the dot that may be shown; a line has room for no more.
const MAX_REACH: usize = COLUMNS / 2;

struct Bracket {
    columns: Range<usize>,
    label: String,
}

struct Diagram {
    /// The symbols and the dot. An arm that matches nothing has a blank.
    words: Vec<String>,
    dot: usize,
    /// Inner ones first.
    brackets: Vec<Bracket>,
}

/// The lines for one side of a counterexample.
pub(super) fn draw(example: &Counterexample<'_>, side: usize) -> String {
    let mut diagram = Diagram::new(example, side);
    diagram.shorten_chains();
    let mut drawn = String::new();
    for reach in (1..=MAX_REACH).rev() {
        drawn = diagram.render(reach);
        if drawn.lines().all(|line| width(line) <= COLUMNS) {
            break;
        }
    }
    drawn
}

impl Diagram {
    fn new(example: &Counterexample<'_>, side: usize) -> Diagram {
        let speller = example.speller;
        let subtrees = &example.subtrees[side];
        let (elements, nodes) = differences(example, side);
        let context = shared_context(example);
        let mut diagram = Diagram {
            words: Vec::new(),
            dot: 0,
            brackets: Vec::new(),
        };
        // For each arm and element that is open: its first column, and its labels.
        let mut open: Vec<(usize, Vec<String>)> = Vec::new();
        let mut opened = subtrees.iter();
        for (index, &part) in example.derivations.readings[side].parts.iter().enumerate() {
            let column = diagram.words.len();
            let occurrence = |node| {
                nodes
                    .contains(index)
                    .then(|| speller.occurrence(node))
                    .flatten()
            };
            match part {
                Part::Open(arm, node) => {
                    let Some(subtree) = opened.next() else {
                        continue;
                    };
                    let parent = subtree
                        .parent
                        .map(|parent| speller.rule_of(subtrees[parent].arm));
                    let rule = speller.rule_of(arm);
                    // A list gets one bracket, unless the conflict is about where its items end.
                    let in_conflict = example.arms.iter().any(|&it| speller.rule_of(it) == rule);
                    let continues_list =
                        speller.is_list(arm) && parent == Some(rule) && !in_conflict;
                    let label = occurrence(node).unwrap_or_else(|| label(example, side, subtree));
                    let is_shown = !continues_list && !context.contains(index);
                    open.push((column, Vec::from_iter(is_shown.then_some(label))));
                }
                Part::Arc(Label::Enter(element)) => {
                    let label = elements
                        .contains(index)
                        .then(|| element_label(example, element));
                    open.push((column, Vec::from_iter(label)));
                }
                Part::Close | Part::Arc(Label::Leave(_)) => {
                    let (start, labels) = open.pop().unwrap_or_default();
                    labels
                        .into_iter()
                        .for_each(|label| diagram.bracket(start, label));
                }
                Part::Leaf(symbol, node) => {
                    diagram
                        .words
                        .push(clip(speller.grammar.spelling(symbol), MAX_WORD));
                    occurrence(node)
                        .into_iter()
                        .for_each(|label| diagram.bracket(column, label));
                }
                Part::Empty(rule, node) if nodes.contains(index) => {
                    diagram.bracket(
                        column,
                        occurrence(node).unwrap_or_else(|| speller.name(rule, Some(node))),
                    );
                }
                Part::Dot => {
                    diagram.dot = column;
                    diagram.words.push(DOT.to_owned());
                    let unstarted = open.iter_mut().filter(|(start, _)| *start == column);
                    unstarted.for_each(|(start, _)| *start += 1);
                }
                Part::Empty(..) | Part::Arc(_) => {}
            }
        }
        diagram
    }

    /// Adds a bracket from `start` to the last column so far.
    fn bracket(&mut self, start: usize, label: String) {
        if start == self.words.len() {
            self.words.push(String::new());
        }
        let ends_with_dot = self.words.len() > start + 1 && self.words[self.words.len() - 1] == DOT;
        self.brackets.push(Bracket {
            columns: start..self.words.len() - usize::from(ends_with_dot),
            label: clip(&label, MAX_WORD),
        });
    }

    /// Keeps the ends of each long chain, such as a ladder of precedence levels makes.
    fn shorten_chains(&mut self) {
        let mut kept: Vec<Bracket> = Vec::new();
        let mut length = 0;
        for mut bracket in std::mem::take(&mut self.brackets) {
            let chained = kept
                .last()
                .is_some_and(|last| last.columns == bracket.columns);
            length = if chained { length + 1 } else { 1 };
            if length > MAX_CHAIN {
                kept.pop();
                bracket.label = format!("{GAP} {}", bracket.label);
            }
            kept.push(bracket);
        }
        self.brackets = kept;
    }

    /// The columns to show: those within `reach` of the dot, and then the ends of brackets.
    fn shown(&self, reach: usize) -> Bits {
        let near = self.dot.saturating_sub(reach)..self.words.len().min(self.dot + reach + 1);
        let mut shown: Bits = near.collect();
        let mut ends = vec![0, self.words.len() - 1];
        for Bracket { columns, .. } in &self.brackets {
            ends.extend([columns.start, columns.end - 1]);
        }
        ends.retain(|&column| !shown.contains(column));
        sort_by_key(&mut ends, |&column| (column.abs_diff(self.dot), column));
        ends.dedup();
        for &end in ends.iter().take(2 * reach) {
            shown.insert(end);
        }
        shown
    }

    fn render(&self, reach: usize) -> String {
        // Each cell is a word, or a gap that stands for the columns from its own to the next cell's.
        let mut cells: Vec<(usize, &str)> = Vec::new();
        let mut next = 0;
        for column in self.shown(reach).iter() {
            cells.extend((column > next).then_some((next, GAP)));
            cells.push((column, &self.words[column]));
            next = column + 1;
        }
        cells.extend((self.words.len() > next).then_some((next, GAP)));
        let cell_of = |column: usize| cells.partition_point(|cell| cell.0 <= column) - 1;

        let mut widths: Vec<usize> = cells.iter().map(|cell| width(cell.1).max(1)).collect();
        let mut heights = vec![0; cells.len()];
        let mut rows: Vec<Vec<(Range<usize>, &str)>> = Vec::new();
        for bracket in &self.brackets {
            let span = cell_of(bracket.columns.start)..cell_of(bracket.columns.end - 1) + 1;
            let row = heights[span.clone()].iter().copied().max().unwrap_or(0);
            if row == BRACKET_ROWS || span.len() == 1 && cells[span.start].1 == GAP {
                continue;
            }
            let room = widths[span.clone()].iter().sum::<usize>() + span.len() - 1;
            widths[span.end - 1] += (width(&bracket.label) + 2).saturating_sub(room);
            heights[span.clone()].fill(row + 1);
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].push((span, &bracket.label));
        }

        let offset = |cell: usize| widths[..cell].iter().sum::<usize>() + cell;
        let words = cells
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$} ", cell.1));
        let mut lines = vec![words.collect::<String>()];
        for row in rows {
            let mut line = String::new();
            for (span, label) in row {
                let inside = offset(span.end) - offset(span.start) - 3;
                let label = match inside >= width(label) + 4 {
                    true => format!("─ {label} "),
                    false => label.to_owned(),
                };
                let margin = offset(span.start).saturating_sub(width(&line));
                line += &format!("{:margin$}└{label:─<inside$}┘", "");
            }
            lines.push(line);
        }
        let lines: Vec<String> = lines
            .iter()
            .map(|line| format!("{INDENT}{}", line.trim_end()))
            .collect();
        lines.join("\n")
    }
}

/// A rule's name, with the arm's number where the choice is between its arms.
fn label(example: &Counterexample<'_>, side: usize, subtree: &Subtree) -> String {
    let (speller, name) = (example.speller, example.name(side, subtree));
    let [one, other] = example.arms;
    let are_rivals =
        one != other && speller.rule_of(one) == speller.rule_of(other) && !example.shifts(1);
    let siblings = &speller.nfa.arms_of[speller.rule_of(subtree.arm).index()];
    match siblings.iter().position(|&arm| arm == subtree.arm) {
        Some(index)
            if are_rivals && example.arms.contains(&subtree.arm) && !speller.is_list(one) =>
        {
            format!("{name}, {} arm", text::ordinal(index))
        }
        _ => name,
    }
}

fn element_label(example: &Counterexample<'_>, element: ElementId) -> String {
    format!(
        "{} element",
        text::ordinal(example.speller.written_element(element).0)
    )
}

/// The positions of a side's parts that need a bracket though they are no rule: the elements that
/// it enters and the symbols that it reads, where the other side does something else.
fn differences(example: &Counterexample<'_>, side: usize) -> (Bits, Bits) {
    let marks = |side: usize| {
        let mut leaves = 0;
        let parts = example.derivations.readings[side].parts.iter();
        parts.map(move |part| {
            let mark: Option<(usize, Result<ElementId, NodeId>)> = match *part {
                Part::Arc(Label::Enter(element)) => Some((leaves, Ok(element))),
                Part::Open(_, node) | Part::Leaf(_, node) | Part::Empty(_, node) => {
                    Some((leaves, Err(node)))
                }
                _ => None,
            };
            leaves += usize::from(matches!(part, Part::Leaf(..)));
            mark
        })
    };
    let theirs: HashSet<_> = marks(1 - side).flatten().collect();
    let (mut elements, mut nodes) = (Bits::new(), Bits::new());
    let (_, before) = example.derivations.readings[side].symbols();
    let by_symbols = match example.divergence {
        Some(continuations) => !continuations
            .iter()
            .any(|it| matches!(it, Continuation::Enters(_))),
        None => example.arms[0] == example.arms[1] && !example.shifts(1),
    };
    for (index, mark) in marks(side).enumerate() {
        match mark.filter(|mark| !theirs.contains(mark)) {
            Some((at, Ok(_))) if example.is_ambiguous() || at <= before => {
                _ = elements.insert(index)
            }
            Some((at, Err(_))) if by_symbols && (example.divergence.is_some() || at < before) => {
                _ = nodes.insert(index)
            }
            _ => {}
        }
    }
    (elements, nodes)
}

/// The positions of the arms that both readings open alike on the way to the conflict, less the
/// innermost, and of all that they end alike before it. They tell nothing about the choice.
fn shared_context(example: &Counterexample<'_>) -> Bits {
    let shared = example.derivations.shared();
    let opened = || {
        example.subtrees[0]
            .iter()
            .filter(|subtree| subtree.parts.start < shared)
    };
    let innermost = opened()
        .rfind(|subtree| subtree.parts.end > shared)
        .map(|subtree| subtree.parts.start);
    let starts = opened().map(|subtree| subtree.parts.start);
    starts
        .filter(|&start| !example.is_ambiguous() && Some(start) != innermost)
        .collect()
}
