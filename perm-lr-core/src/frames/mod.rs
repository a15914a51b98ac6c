//! The flags in which a framed arm keeps what it has matched, and how each arc changes them.
//!
//! An element has a flag for each occurrence that must be counted, and they are set in order. A
//! branch of a choice, or the body of an option, has a flag if an action needs to know of it.
//! [`condition`] says what the arcs ask of those flags.

pub mod condition;

use crate::collections::Map;
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Expr, ExprKind, Grammar, Phrase};

/// A change to a frame's flags.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    /// Makes room for this many flags, all clear.
    Reset(usize),
    /// Sets this flag.
    Set(usize),
    /// Sets the first clear flag in this range, which includes both its ends.
    Count(usize, usize),
    /// Clears these flags.
    Clear(Bits),
}

/// The extent of an arm's frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub(crate) flags: usize,
    /// How many of the flags count occurrences. These come first, and each comes with a span.
    spans: usize,
}

impl Frame {
    /// The words that its flags take.
    pub(crate) fn words(self) -> usize {
        self.flags.div_ceil(64)
    }

    /// The machine's stack entries for it. Each holds a span and a word of flags, and the lowest
    /// span is that of the arm itself.
    pub(crate) fn size(self) -> usize {
        self.words().max(1 + self.spans)
    }
}

/// The frames of a grammar's arms.
pub(crate) struct Frames<'a> {
    nfa: &'a Nfa,
    phrases: Vec<&'a Phrase>,
    /// Empty for a plain arm.
    of_arm: Vec<Frame>,
    /// The first flag of each element, branch and option, counted from 0 in each arm.
    pub(crate) first_flags: Map<NodeId, usize>,
    /// The nodes of the symbols that actions need, in all arms.
    captured: Bits,
}

impl<'a> Frames<'a> {
    /// Gives out the flags of each arm that is `framed`.
    pub(crate) fn new(grammar: &'a Grammar, nfa: &'a Nfa, framed: &[bool]) -> Frames<'a> {
        let mut frames = Frames {
            nfa,
            phrases: written_phrases(grammar),
            of_arm: vec![Frame::default(); nfa.arms.len()],
            first_flags: Map::default(),
            captured: Bits::new(),
        };
        for (index, arm) in grammar.arms.iter().enumerate() {
            arm.body.walk(&mut |expr| {
                if let ExprKind::Symbol { captured: true, .. } = expr.kind {
                    frames.captured.insert(expr.node.index());
                }
            });
            if framed[index] {
                frames.of_arm[index] = frames.assign_flags(&arm.body);
            }
        }
        frames
    }

    fn assign_flags(&mut self, body: &Expr) -> Frame {
        // Each list names the owner of one flag after another.
        let mut owners: Vec<NodeId> = Vec::new();
        let mut without_span: Vec<NodeId> = Vec::new();
        body.walk(&mut |expr| match &expr.kind {
            ExprKind::Phrase(phrase) => {
                for element in &phrase.elements {
                    if element.occurs.counts_at_start() {
                        owners.resize(owners.len() + element.occurs.tally(), element.body.node);
                    } else {
                        without_span.push(element.body.node);
                    }
                }
            }
            ExprKind::Choice(_) | ExprKind::Optional(_) if expr.captures() => {
                for part in expr.children() {
                    without_span.push(part.node);
                }
            }
            _ => {}
        });
        let spans = owners.len();
        owners.append(&mut without_span);
        for (flag, &owner) in owners.iter().enumerate() {
            self.first_flags.get_or_insert(owner, flag);
        }
        let flags = owners.len();
        Frame { flags, spans }
    }

    pub(crate) fn of_arm(&self, arm: ArmId) -> Frame {
        self.of_arm[arm.index()]
    }

    /// The most stack entries that any frame takes.
    pub(crate) fn largest(&self) -> usize {
        let mut largest = 0;
        for frame in &self.of_arm {
            largest = frame.size().max(largest);
        }
        largest
    }

    /// What one occurrence of an element matches.
    pub(crate) fn body(&self, element: ElementId) -> &'a Expr {
        let phrase = self.nfa.elements[element.index()].phrase.index();
        let first = self.nfa.phrases[phrase].elements[0];
        &self.phrases[phrase].elements[element.index() - first.index()].body
    }

    /// The flag that is set once an element has come so many times, counted from 1.
    pub(crate) fn flag(&self, element: ElementId, times: usize) -> usize {
        self.first_flags[&self.nfa.elements[element.index()].node] + times - 1
    }

    /// Whether an action can tell that this arc was taken.
    pub(crate) fn is_captured(&self, label: Label) -> bool {
        match label {
            Label::Read(_, node) => self.captured.contains(node.index()),
            Label::Matched(node) => self.first_flags.get(&node).is_some(),
            Label::Enter(element) | Label::Leave(element) => self.body(element).captures(),
            _ => false,
        }
    }

    /// Whether an action needs a list of an element's occurrences.
    pub(crate) fn collects(&self, element: ElementId) -> bool {
        self.nfa.occurs(element).repeats() && self.body(element).captures()
    }

    /// What an arc does to the flags.
    pub(crate) fn changes(&self, label: Label) -> Vec<Change> {
        let mut changes = Vec::new();
        let cleared = self.cleared(label);
        if !cleared.is_empty() {
            changes.push(Change::Clear(cleared));
        }
        match label {
            Label::Matched(node) => {
                if let Some(&flag) = self.first_flags.get(&node) {
                    changes.push(Change::Set(flag));
                }
            }
            Label::Enter(element) if self.nfa.occurs(element).counts_at_start() => {
                let first = self.flag(element, 1);
                changes.push(match self.nfa.occurs(element).tally() {
                    1 => Change::Set(first),
                    tally => Change::Count(first, self.flag(element, tally)),
                });
            }
            Label::Leave(element) if !self.nfa.occurs(element).counts_at_start() => {
                changes.push(Change::Set(self.flag(element, 1)));
            }
            _ => {}
        }
        changes
    }

    /// The flags that an arc clears, to ready a repeated element or a separator for its next round.
    pub(crate) fn cleared(&self, label: Label) -> Bits {
        match label {
            Label::Leave(element) if self.nfa.occurs(element).repeats() => {
                self.flags_inside(self.body(element))
            }
            Label::Separate(phrase) => match self.separator(phrase) {
                Some(separator) => self.flags_inside(separator),
                None => Bits::new(),
            },
            _ => Bits::new(),
        }
    }

    fn separator(&self, phrase: PhraseId) -> Option<&'a Expr> {
        self.phrases[phrase.index()].separator.as_ref()
    }

    /// The flags of all that is inside a part, without the part's own.
    fn flags_inside(&self, part: &Expr) -> Bits {
        let mut flags = Bits::new();
        part.walk(&mut |expr| {
            if expr.node != part.node
                && let Some(&flag) = self.first_flags.get(&expr.node)
            {
                flags.insert(flag);
            }
            if let ExprKind::Phrase(phrase) = &expr.kind {
                for element in &phrase.elements {
                    let first = self.first_flags[&element.body.node];
                    flags.union_with(&Bits::range(first..first + element.occurs.tally()));
                }
            }
        });
        flags
    }
}
