//! Each arm as a small graph of points, linear in the arm's size.
//!
//! A phrase is an entry point, a hub that every element returns to, and the points inside the
//! elements. The graph does not know which elements have been seen: its arcs say what to check,
//! and whoever walks it keeps the set.

use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::gaps::Gaps;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId, PointId, RuleId};
use crate::grammar::phases::Phases;
use crate::grammar::{Expr, ExprKind, Grammar, Occurs, Phrase, Symbol};

/// The graphs of all arms.
///
/// After the grammar's own rules and arms come one *goal* rule and arm for each entry, `S' → S`.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    /// Every point.
    pub points: Vec<Point>,
    /// Every arm, goals last.
    pub arms: Vec<ArmGraph>,
    /// The arms of each rule, goals last.
    pub arms_of: Vec<Vec<ArmId>>,
    /// The goal arm of each entry.
    pub goals: Vec<ArmId>,
    /// Every phrase, outer ones before those inside them.
    pub phrases: Vec<PhraseGraph>,
    /// Every element. Those of one phrase are neighbours, and so are those of one arm.
    pub elements: Vec<ElementGraph>,
    /// The element of each bit that a set of seen elements can have past the elements' own.
    pub counted: Vec<ElementId>,
    /// Which arcs are only for an arm's first token, and which only for later ones.
    pub phases: Phases,
}

/// A place in an arm.
#[derive(Clone, Debug)]
pub struct Point {
    /// The arm.
    pub arm: ArmId,
    /// The ways on, each with the point that it leads to.
    pub arcs: Vec<(Label, PointId)>,
}

/// What taking an arc does. Only [`Label::Read`] takes input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    /// Reads a symbol.
    Read(Symbol, NodeId),
    /// Passes over an option.
    Skip,
    /// Ends a branch of a choice or the body of an option.
    Matched(NodeId),
    /// Starts an element. Not if it has come as often as it may.
    Enter(ElementId),
    /// Ends an element, which is then seen.
    Leave(ElementId),
    /// Starts a separator. Only if an element can still come, or the separator may trail a
    /// phrase that is complete.
    Separate(PhraseId),
    /// Ends a phrase, and forgets what it has seen. Only if each required element was seen.
    Exit(PhraseId),
    /// Passes over a phrase that cannot be empty. No parse takes this arc, but the lexer and the
    /// errors want to know which tokens could come if the phrase were left out.
    Abandon(PhraseId),
    /// Ends the arm. It leads to its own point.
    Accept,
}

/// Where an arm's graph is.
#[derive(Clone, Debug)]
pub struct ArmGraph {
    /// The rule that it reduces to.
    pub rule: RuleId,
    /// Its first point, to which no arc leads.
    pub start: PointId,
}

/// What the graph knows of a phrase.
#[derive(Clone, Debug)]
pub struct PhraseGraph {
    /// The arm that holds it.
    pub arm: ArmId,
    /// The phrase in the grammar.
    pub node: NodeId,
    /// Its elements, in the grammar's order.
    pub elements: Vec<ElementId>,
    /// Whether a separator may follow the last occurrence.
    pub trailing: bool,
    /// The point that each element returns to.
    pub hub: PointId,
    /// The indices of the points inside it, from the hub on.
    pub points: std::ops::Range<usize>,
}

/// What the graph knows of an element.
#[derive(Clone, Debug)]
pub struct ElementGraph {
    /// The phrase that holds it.
    pub phrase: PhraseId,
    /// Its body in the grammar.
    pub node: NodeId,
    /// How often it occurs.
    pub occurs: Occurs,
    /// The indices of the points inside it. The first is where it starts.
    pub points: std::ops::Range<usize>,
    /// The bit that each occurrence adds to a set of seen elements, as far as they must be counted.
    /// The element's own is that of the last required occurrence, or else of the first.
    pub tally: Vec<usize>,
}

impl Label {
    /// The node of the symbol that the arc reads.
    pub fn read_node(self) -> Option<NodeId> {
        match self {
            Label::Read(_, node) => Some(node),
            _ => None,
        }
    }
}

/// The node of a goal arm's symbol, which no user wrote.
pub const GOAL_NODE: NodeId = NodeId(u32::MAX);

impl Nfa {
    /// The graphs of a grammar's arms and goals.
    pub fn new(grammar: &Grammar) -> Nfa {
        let mut nfa = Nfa {
            arms_of: vec![Vec::new(); grammar.rules.len() + grammar.entries.len()],
            ..Nfa::default()
        };
        for arm in &grammar.arms {
            nfa.add_arm(arm.rule, &arm.body, &grammar.gaps);
        }
        for (index, &entry) in grammar.entries.iter().enumerate() {
            let body = Expr {
                node: GOAL_NODE,
                kind: ExprKind::Symbol {
                    symbol: Symbol::Rule(entry),
                    captured: false,
                },
                written: None,
            };
            let goal = nfa.add_arm(
                RuleId::new(grammar.rules.len() + index),
                &body,
                &grammar.gaps,
            );
            nfa.goals.push(goal);
        }
        nfa.assign_tallies();
        nfa.phases = Phases::new(grammar, &nfa);
        nfa
    }

    /// The ways on from a point.
    pub fn arcs(&self, point: PointId) -> &[(Label, PointId)] {
        &self.points[point.index()].arcs
    }

    /// Whether the arm is one of the added `S' → S`.
    pub fn is_goal(&self, arm: ArmId) -> bool {
        arm.index() >= self.arms.len() - self.goals.len()
    }

    /// The phrase that an arc belongs to.
    pub fn phrase_of(&self, label: Label) -> Option<PhraseId> {
        match label {
            Label::Enter(element) | Label::Leave(element) => {
                Some(self.elements[element.index()].phrase)
            }
            Label::Separate(phrase) | Label::Exit(phrase) | Label::Abandon(phrase) => Some(phrase),
            Label::Read(..) | Label::Skip | Label::Matched(_) | Label::Accept => None,
        }
    }

    /// The elements without which a phrase is incomplete.
    pub fn required(&self, phrase: PhraseId) -> Bits {
        let mut required = Bits::new();
        for element in &self.phrases[phrase.index()].elements {
            if self.elements[element.index()].occurs.required() {
                required.insert(element.index());
            }
        }
        required
    }

    /// The required elements of a phrase that `arcs` alone do not have as often as they must come.
    pub fn lacking(&self, phrase: PhraseId, arcs: &[Label]) -> Vec<ElementId> {
        let mut lacking = Vec::new();
        for &element in &self.phrases[phrase.index()].elements {
            let times = usize::from(arcs.contains(&Label::Leave(element)));
            if times < self.occurs(element).count().least {
                lacking.push(element);
            }
        }
        lacking
    }

    /// How often an element occurs.
    pub fn occurs(&self, element: ElementId) -> Occurs {
        self.elements[element.index()].occurs
    }

    /// Whether a phrase can have had all that it may, so that a separator is one too many.
    pub fn can_fill_up(&self, phrase: PhraseId) -> bool {
        let phrase = &self.phrases[phrase.index()];
        !phrase.trailing
            && phrase
                .elements
                .iter()
                .all(|&element| self.occurs(element).is_bounded())
    }

    /// Whether an arc has a guard, which closes it for some sets of seen elements.
    pub fn is_guarded(&self, label: Label) -> bool {
        match label {
            Label::Enter(element) => self.occurs(element).is_bounded(),
            Label::Separate(phrase) => self.can_fill_up(phrase),
            Label::Exit(phrase) => !self.required(phrase).is_empty(),
            _ => false,
        }
    }

    /// The element that a bit in a set of seen elements is for.
    pub fn element_of(&self, bit: usize) -> &ElementGraph {
        let past = bit.checked_sub(self.elements.len());
        &self.elements[past.map_or(bit, |past| self.counted[past].index())]
    }

    fn assign_tallies(&mut self) {
        let own_bits = self.elements.len();
        for (id, element) in self.elements.iter_mut().enumerate() {
            for occurrence in 1..=element.occurs.tally() {
                if occurrence == element.occurs.count().least.max(1) {
                    element.tally.push(id);
                } else {
                    element.tally.push(own_bits + self.counted.len());
                    self.counted.push(ElementId::new(id));
                }
            }
        }
    }

    fn add_arm(&mut self, rule: RuleId, body: &Expr, gaps: &Gaps) -> ArmId {
        let arm = ArmId::new(self.arms.len());
        let start = self.add_point(arm);
        self.arms.push(ArmGraph { rule, start });
        self.arms_of[rule.index()].push(arm);
        let end = self.add_expr(body, start, gaps);
        self.add_arc(end, Label::Accept, end);
        arm
    }

    fn add_point(&mut self, arm: ArmId) -> PointId {
        let arcs = Vec::new();
        self.points.push(Point { arm, arcs });
        PointId::new(self.points.len() - 1)
    }

    fn add_arc(&mut self, from: PointId, label: Label, to: PointId) {
        self.points[from.index()].arcs.push((label, to));
    }

    /// Adds an arc to a new point, and returns that point.
    fn extend(&mut self, from: PointId, label: Label) -> PointId {
        let to = self.add_point(self.points[from.index()].arm);
        self.add_arc(from, label, to);
        to
    }

    /// Adds `expr` at `from`, and returns the point after it.
    fn add_expr(&mut self, expr: &Expr, from: PointId, gaps: &Gaps) -> PointId {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => {
                let to = self.extend(from, Label::Read(*symbol, expr.node));
                if !gaps.is_empty() {
                    for &other in &gaps.symbols(expr)[1..] {
                        self.add_arc(from, Label::Read(other, expr.node), to);
                    }
                }
                to
            }
            ExprKind::Sequence(parts) => {
                let mut end = from;
                for part in parts {
                    end = self.add_expr(part, end, gaps);
                }
                end
            }
            ExprKind::Choice(branches) => {
                let join = self.add_point(self.points[from.index()].arm);
                for branch in branches {
                    let end = self.add_expr(branch, from, gaps);
                    self.add_arc(end, Label::Matched(branch.node), join);
                }
                join
            }
            ExprKind::Optional(body) => {
                let end = self.add_expr(body, from, gaps);
                let join = self.extend(end, Label::Matched(body.node));
                self.add_arc(from, Label::Skip, join);
                join
            }
            ExprKind::Phrase(phrase) => self.add_phrase(expr.node, phrase, from, gaps),
        }
    }

    fn add_phrase(
        &mut self,
        node: NodeId,
        phrase: &Phrase,
        entry: PointId,
        gaps: &Gaps,
    ) -> PointId {
        let arm = self.points[entry.index()].arm;
        let id = PhraseId::new(self.phrases.len());
        let hub = self.add_point(arm);
        let first = self.elements.len();
        let elements = mapped(first..first + phrase.elements.len(), ElementId::new);
        for element in &phrase.elements {
            self.elements.push(ElementGraph {
                phrase: id,
                node: element.body.node,
                occurs: element.occurs,
                points: 0..0,
                tally: Vec::new(),
            });
        }
        self.phrases.push(PhraseGraph {
            arm,
            node,
            elements: elements.clone(),
            trailing: phrase.trailing,
            hub,
            points: 0..0,
        });

        // The point from which each element but the first is entered.
        let again = match &phrase.separator {
            Some(separator) => {
                let start = self.extend(hub, Label::Separate(id));
                self.add_expr(separator, start, gaps)
            }
            None => hub,
        };
        for (position, written) in phrase.elements.iter().enumerate() {
            let element = elements[position];
            let start = self.extend(entry, Label::Enter(element));
            self.add_arc(again, Label::Enter(element), start);
            let end = self.add_expr(&written.body, start, gaps);
            self.add_arc(end, Label::Leave(element), hub);
            self.elements[element.index()].points = start.index()..self.points.len();
        }
        self.phrases[id.index()].points = hub.index()..self.points.len();

        let after = self.extend(hub, Label::Exit(id));
        if phrase.trailing && again != hub {
            self.add_arc(again, Label::Exit(id), after);
        }
        let pass = if phrase.needs_an_element() {
            Label::Abandon(id)
        } else {
            Label::Exit(id)
        };
        self.add_arc(entry, pass, after);
        after
    }
}

/// The grammar's phrases, by their ids.
pub fn written_phrases(grammar: &Grammar) -> Vec<&Phrase> {
    fn collect<'a>(expr: &'a Expr, phrases: &mut Vec<&'a Phrase>) {
        let mut children = expr.children();
        if let ExprKind::Phrase(phrase) = &expr.kind {
            phrases.push(phrase);
            // The graph has the separator before the elements.
            if let Some(separator) = &phrase.separator {
                collect(separator, phrases);
                children.pop();
            }
        }
        for child in children {
            collect(child, phrases);
        }
    }
    let mut phrases = Vec::new();
    for arm in &grammar.arms {
        collect(&arm.body, &mut phrases);
    }
    phrases
}
