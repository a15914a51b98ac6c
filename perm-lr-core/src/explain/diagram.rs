//! Draws a derivation: its symbols on one line, and under them a bracket for each rule.

use std::ops::Range;

use super::counterexample::{Counterexample, Departure};
use super::derivations::{Part, Subtree};
use super::text::{self, DOT, GAP, clip, width};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::collections::{Interner, mapped};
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
    /// The positions of its words.
    columns: Range<usize>,
    label: String,
}

struct Diagram {
    /// The symbols and the dot. An arm that matches nothing has a blank.
    words: Vec<String>,
    /// The column of the dot.
    dot: usize,
    /// Inner brackets come before those around them.
    brackets: Vec<Bracket>,
}

/// An arm or an element whose end the drawing has not come to yet.
struct Unclosed {
    /// Its first column.
    start: usize,
    /// `None` if it gets no bracket.
    label: Option<String>,
}

/// A word as it is drawn, or a gap that stands for the columns from its own to the next cell's.
struct Cell<'a> {
    column: usize,
    text: &'a str,
    /// The characters that it takes, which must also leave room for the labels under it.
    width: usize,
    /// The rows of brackets under it so far.
    height: usize,
}

/// The lines for one side of a counterexample.
pub(super) fn draw(example: &Counterexample<'_>, side: usize) -> String {
    let mut diagram = Diagram::new(example, side);
    diagram.shorten_chains();
    let mut drawn = String::new();
    // Show less and less around the dot, until the lines fit.
    for reach in (1..MAX_REACH + 1).rev() {
        drawn = diagram.render(reach);
        if drawn.lines().all(|line| width(line) <= COLUMNS) {
            break;
        }
    }
    drawn
}

impl Diagram {
    fn new(example: &Counterexample<'_>, side: usize) -> Diagram {
        let (speller, telling) = (example.speller, telling_parts(example, side));
        let context = shared_context(example);
        let mut diagram = Diagram {
            words: Vec::new(),
            dot: 0,
            brackets: Vec::new(),
        };
        let mut unclosed: Vec<Unclosed> = Vec::new();
        let mut subtrees = example.subtrees[side].iter();
        for (index, &part) in example.derivations.sides[side].parts.iter().enumerate() {
            let (start, is_telling) = (diagram.words.len(), telling.contains(index));
            let occurrence = |node| {
                if is_telling {
                    speller.occurrence(node)
                } else {
                    None
                }
            };
            match part {
                Part::Open(_, node) => {
                    let subtree = subtrees.next().expect("each arm that opens is a subtree");
                    let mut label = None;
                    if !context.contains(index) && !continues_list(example, side, subtree) {
                        label =
                            occurrence(node).or_else(|| Some(arm_label(example, side, subtree)));
                    }
                    unclosed.push(Unclosed { start, label });
                }
                Part::Arc(Label::Enter(element)) => {
                    let label = is_telling.then(|| element_label(example, element));
                    unclosed.push(Unclosed { start, label });
                }
                Part::Close | Part::Arc(Label::Leave(_)) => {
                    if let Some(Unclosed {
                        start,
                        label: Some(label),
                    }) = unclosed.pop()
                    {
                        diagram.bracket(start, label);
                    }
                }
                Part::Leaf(symbol, node) => {
                    diagram
                        .words
                        .push(clip(speller.grammar.spelling(symbol), MAX_WORD));
                    if let Some(label) = occurrence(node) {
                        diagram.bracket(start, label);
                    }
                }
                Part::Empty(rule, node) if is_telling => {
                    let label = occurrence(node).unwrap_or_else(|| speller.name(rule, Some(node)));
                    diagram.bracket(start, label);
                }
                Part::Dot => {
                    diagram.dot = start;
                    diagram.words.push(DOT.to_owned());
                    // A bracket that has no word yet starts after the dot.
                    for open in &mut unclosed {
                        open.start += usize::from(open.start == start);
                    }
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
        let mut shown: Bits = Bits::range(near);
        let mut ends = vec![0, self.words.len() - 1];
        for Bracket { columns, .. } in &self.brackets {
            ends.extend_from_slice(&[columns.start, columns.end - 1]);
        }
        ends.retain(|&column| !shown.contains(column));
        sort_by_key(&mut ends, |&column| (column.abs_diff(self.dot), column));
        ends.dedup();
        ends.truncate(2 * reach);
        for end in ends {
            shown.insert(end);
        }
        shown
    }

    fn cells(&self, reach: usize) -> Vec<Cell<'_>> {
        let (shown, mut cells) = (self.shown(reach), Vec::new());
        for (column, word) in self.words.iter().enumerate() {
            let text = match shown.contains(column) {
                true => word,
                false if column == 0 || shown.contains(column - 1) => GAP,
                false => continue,
            };
            cells.push(Cell {
                column,
                text,
                width: width(text).max(1),
                height: 0,
            });
        }
        cells
    }

    fn render(&self, reach: usize) -> String {
        let mut cells = self.cells(reach);
        // The brackets of each row, with cells in the place of columns.
        let mut rows: Vec<Vec<Bracket>> = Vec::new();
        for Bracket { columns, label } in &self.brackets {
            let cell_of = |column: usize| cells.partition_point(|cell| cell.column <= column) - 1;
            let columns = cell_of(columns.start)..cell_of(columns.end - 1) + 1;
            let covered = &mut cells[columns.clone()];
            let mut row = 0;
            for cell in &*covered {
                row = cell.height.max(row);
            }
            if row == BRACKET_ROWS || matches!(covered, [only] if only.text == GAP) {
                continue;
            }
            let lacking = (width(label) + 2).saturating_sub(characters(covered) - 1);
            covered[covered.len() - 1].width += lacking;
            for cell in covered {
                cell.height = row + 1;
            }
            if row == rows.len() {
                rows.push(Vec::new());
            }
            rows[row].push(Bracket {
                columns,
                label: label.clone(),
            });
        }

        let words = mapped(&cells, |cell| format!("{:1$}", cell.text, cell.width));
        let mut lines = vec![words.join(" ")];
        for row in rows {
            let mut line = String::new();
            for Bracket { columns, mut label } in row {
                let margin = characters(&cells[..columns.start]).saturating_sub(width(&line));
                // The last space and the two corners are not inside.
                let inside = characters(&cells[columns]) - 3;
                if inside >= width(&label) + 4 {
                    label = format!("─ {label} ");
                }
                line += &format!("{:margin$}└{label:─<inside$}┘", "");
            }
            lines.push(line);
        }
        mapped(&lines, |line| format!("{INDENT}{}", line.trim_end())).join("\n")
    }
}

/// The characters that some cells take, each with the space after it.
fn characters(cells: &[Cell<'_>]) -> usize {
    let mut count = 0;
    for cell in cells {
        count += cell.width + 1;
    }
    count
}

/// Whether a subtree is the list so far inside a longer list. A list gets just one bracket, unless
/// the conflict is about where its items end.
fn continues_list(example: &Counterexample<'_>, side: usize, subtree: &Subtree) -> bool {
    let (speller, rule) = (example.speller, example.speller.rule_of(subtree.arm));
    let parent = example.parent(side, subtree);
    speller.is_list(subtree.arm)
        && parent.is_some_and(|parent| speller.rule_of(parent.arm) == rule)
        && example.arms.iter().all(|&arm| speller.rule_of(arm) != rule)
}

/// A rule's name, with the arm's number where the choice is between its arms.
fn arm_label(example: &Counterexample<'_>, side: usize, subtree: &Subtree) -> String {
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

/// What a part of a derivation begins.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Begun {
    Element(ElementId),
    Symbol(NodeId),
}

/// Visits the parts that begin something, each with its position and the symbols before it.
fn beginnings(parts: &[Part], visit: &mut dyn FnMut(usize, usize, Begun)) {
    let mut symbols = 0;
    for (index, part) in parts.iter().enumerate() {
        match *part {
            Part::Arc(Label::Enter(element)) => visit(index, symbols, Begun::Element(element)),
            Part::Open(_, node) | Part::Leaf(_, node) | Part::Empty(_, node) => {
                visit(index, symbols, Begun::Symbol(node));
            }
            _ => {}
        }
        symbols += usize::from(matches!(part, Part::Leaf(..)));
    }
}

/// The positions of a side's parts that need a bracket though they are no rule: the elements that
/// it enters and the symbols that it reads, where the other side does something else.
fn telling_parts(example: &Counterexample<'_>, side: usize) -> Bits {
    let sides = &example.derivations.sides;
    let mut theirs: Interner<(usize, Begun)> = Interner::default();
    beginnings(&sides[1 - side].parts, &mut |_, symbols, begun| {
        theirs.insert((symbols, begun));
    });
    // Symbols are marked only where nothing else tells two ways through one arm apart.
    let by_symbols = match example.divergence {
        Some([Departure::Enters(_), _] | [_, Departure::Enters(_)]) => false,
        Some(_) => true,
        None => example.arms[0] == example.arms[1] && !example.shifts(1),
    };
    let ((_, before_dot), mut telling) = (sides[side].symbols(), Bits::new());
    beginnings(&sides[side].parts, &mut |index, symbols, begun| {
        let matters = match begun {
            Begun::Element(_) => example.is_ambiguous() || symbols <= before_dot,
            Begun::Symbol(_) => {
                by_symbols && (example.divergence.is_some() || symbols < before_dot)
            }
        };
        if matters && theirs.number(&(symbols, begun)).is_none() {
            telling.insert(index);
        }
    });
    telling
}

/// The positions of the arms that both sides open alike on the way to the conflict, but for the
/// innermost that is still open there. They tell nothing about the choice. An ambiguous example
/// is as small as it can be, and has none.
fn shared_context(example: &Counterexample<'_>) -> Bits {
    if example.is_ambiguous() {
        return Bits::new();
    }
    let shared = example.derivations.shared();
    let (mut context, mut innermost) = (Bits::new(), None);
    for Subtree { parts, .. } in &example.subtrees[0] {
        if parts.start < shared {
            context.insert(parts.start);
            if parts.end > shared {
                innermost = Some(parts.start);
            }
        }
    }
    if let Some(innermost) = innermost {
        context.remove(innermost);
    }
    context
}
