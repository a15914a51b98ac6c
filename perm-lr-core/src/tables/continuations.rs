//! FIRST for errors: how an arm could go on if its phrases could lack elements, and which elements
//! they would then lack. It is made from the grammar alone, whatever the automaton has.
//!
//! After `{ w 1` in `"{" << "w" Num || "h" Num >> "}"`, one continuation starts with `h`. Another
//! starts with `}`, on the condition that the phrase is complete. So the machine can say that `h`
//! is missing, and not just that `}` is unexpected.

use std::collections::BinaryHeap;

use perm_lr_format::phrases::{Element, Omissions};

use super::names::Names;
use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, ElementId, PhraseId, PointId, TokenId};
use crate::grammar::nfa::{Label, Nfa};

/// One way on from a point.
pub(super) struct Continuation {
    /// The arcs that it takes in the phrases that are open at the point.
    pub(super) conditions: Vec<Label>,
    /// The tokens that it starts with; `None` if it ends the arm.
    pub(super) tokens: Option<Bits>,
    /// What the phrases that it starts lack.
    pub(super) omitted: Omissions,
    /// The rule's label that stands for the tokens, if any.
    pub(super) label: Option<usize>,
}

/// How something can start.
#[derive(Clone, Default)]
struct Start {
    /// The tokens that can come with nothing missing.
    tokens: Bits,
    /// The outermost labels that can come with nothing missing.
    labels: Bits,
    /// The tokens that can come if some elements are left out, in their order.
    after_omissions: Vec<(usize, Omissions)>,
    /// If it can do without any token: what is then missing.
    empty: Option<Omissions>,
}

/// Each method that adds something tells whether that changed anything.
impl Start {
    fn add_token(&mut self, token: usize, omitted: &Omissions) -> bool {
        if omitted.fewest.is_empty() {
            return self.tokens.insert(token);
        }
        match self
            .after_omissions
            .binary_search_by(|(other, _)| other.cmp(&token))
        {
            Ok(position) => self.after_omissions[position].1.merge(omitted),
            Err(position) => {
                self.after_omissions
                    .insert(position, (token, omitted.clone()));
                true
            }
        }
    }

    fn add_empty(&mut self, omitted: &Omissions) -> bool {
        match &mut self.empty {
            Some(known) => known.merge(omitted),
            None => {
                self.empty = Some(omitted.clone());
                true
            }
        }
    }

    /// Adds the tokens of `other`, for which `before` is missing too.
    fn add_tokens(&mut self, before: &Omissions, other: &Start) -> bool {
        let mut changed = false;
        if before.fewest.is_empty() {
            changed = self.tokens.union_with(&other.tokens);
        } else {
            for token in other.tokens.iter() {
                changed |= self.add_token(token, before);
            }
        }
        for (token, omitted) in &other.after_omissions {
            changed |= self.add_token(*token, &joined(before, omitted));
        }
        changed
    }
}

fn joined(first: &Omissions, second: &Omissions) -> Omissions {
    let mut both = first.clone();
    both.extend(second.fewest.iter().copied(), second.common.iter().copied());
    both
}

/// How an arm can go on under one list of conditions.
struct ConditionalStart {
    conditions: Vec<Label>,
    start: Start,
}

/// The start for these conditions in a list that is sorted by them. It is added if it is new.
fn start_under<'s>(starts: &'s mut Vec<ConditionalStart>, conditions: &[Label]) -> &'s mut Start {
    let position = match starts.binary_search_by(|known| known.conditions[..].cmp(conditions)) {
        Ok(position) => position,
        Err(position) => {
            let (conditions, start) = (conditions.to_vec(), Start::default());
            starts.insert(position, ConditionalStart { conditions, start });
            position
        }
    };
    &mut starts[position].start
}

/// How each rule can start.
pub(super) struct Starts<'a> {
    nfa: &'a Nfa,
    names: &'a Names,
    of_rule: Vec<Start>,
    /// Whether errors have a use for them: only with phrases or labelled rules.
    pub(super) are_needed: bool,
}

impl<'a> Starts<'a> {
    /// `elements` has the record by which each element is reported as missing.
    pub(super) fn new(nfa: &'a Nfa, elements: &[Element], names: &'a Names) -> Starts<'a> {
        let mut starts = Starts {
            nfa,
            names,
            of_rule: vec![Start::default(); nfa.arms_of.len()],
            are_needed: !elements.is_empty() || !names.labelled.is_empty(),
        };
        if starts.are_needed {
            starts.find_all(elements);
        }
        starts
    }

    /// Searches each arm, and again whenever the start of a rule in it has changed.
    fn find_all(&mut self, elements: &[Element]) {
        let nfa = self.nfa;
        let mut arms_using: Vec<Vec<usize>> = vec![Vec::new(); nfa.arms_of.len()];
        for point in &nfa.points {
            for (label, _) in &point.arcs {
                if let Label::Read(Symbol::Rule(rule), _) = label {
                    arms_using[rule.index()].push(point.arm.index());
                }
            }
        }
        // Later arms mostly feed earlier ones, so the latest goes first.
        let mut queued = Bits::range(0..nfa.arms.len());
        let mut pending = BinaryHeap::from(queued.to_vec());
        while let Some(arm) = pending.pop() {
            queued.remove(arm);
            let (rule, mut changed) = (nfa.arms[arm].rule.index(), false);
            let fresh = nfa.phases.starts_fresh(ArmId::new(arm));
            for found in self.search(elements, nfa.arms[arm].start, fresh) {
                changed |= self.of_rule[rule].add_tokens(&Omissions::default(), &found.start);
                if let Some(omitted) = &found.start.empty {
                    changed |= self.of_rule[rule].add_empty(omitted);
                }
            }
            if changed {
                for &user in &arms_using[rule] {
                    if queued.insert(user) {
                        pending.push(user);
                    }
                }
            }
        }
    }

    /// The ways on from a point, in an arm that is `fresh` or has had a token.
    pub(super) fn continuations(
        &self,
        elements: &[Element],
        point: PointId,
        fresh: bool,
    ) -> Vec<Continuation> {
        let mut all: Vec<Continuation> = Vec::new();
        for ConditionalStart { conditions, start } in self.search(elements, point, fresh) {
            let continuation = |tokens, omitted, label| Continuation {
                conditions: conditions.clone(),
                tokens,
                omitted,
                label,
            };
            if !start.tokens.is_empty() {
                all.push(continuation(Some(start.tokens), Omissions::default(), None));
            }
            if let Some(omitted) = start.empty {
                all.push(continuation(None, omitted, None));
            }
            for (token, omitted) in start.after_omissions {
                // Neighbours that lack the same elements share one continuation.
                if let Some(last) = all.last_mut()
                    && let Some(tokens) = &mut last.tokens
                    && last.conditions == conditions
                    && last.omitted == omitted
                {
                    tokens.insert(token);
                } else {
                    all.push(continuation(Some(Bits::of(token)), omitted, None));
                }
            }
            for label in start.labels.iter() {
                let tokens = self.of_rule[self.names.labelled[label].index()]
                    .tokens
                    .clone();
                all.push(continuation(
                    Some(tokens),
                    Omissions::default(),
                    Some(label),
                ));
            }
        }
        all
    }

    /// What can come from a point on, under each list of conditions, sorted by those.
    fn search(&self, elements: &[Element], from: PointId, fresh: bool) -> Vec<ConditionalStart> {
        let (nfa, arm) = (self.nfa, self.nfa.points[from.index()].arm);
        let mut found: Vec<ConditionalStart> = Vec::new();
        // The places reached, and the least that is missing on the way to each.
        let mut places: Interner<Place> = Interner::default();
        let mut least_omitted: Vec<Omissions> = Vec::new();
        let mut pending = vec![(Place::new(from), Omissions::default())];
        while let Some((place, omitted)) = pending.pop() {
            for &(label, to) in nfa.arcs(place.point) {
                if nfa.phases.after(arm, label, fresh).is_none() {
                    continue;
                }
                let mut next = place.clone();
                next.point = to;
                let lacking = if let Label::Read(..) | Label::Accept = label {
                    let start = start_under(&mut found, &place.conditions);
                    self.read(arm, label, &omitted, start)
                } else {
                    next.cross(nfa, from, label)
                        .map(|missing| omissions(elements, &missing))
                };
                let Some(lacking) = lacking else {
                    continue;
                };
                next.incomplete |= next.begun > 0 && !lacking.fewest.is_empty();
                let omitted = joined(&omitted, &lacking);
                let number = places.intern(next.clone());
                if number == least_omitted.len() {
                    least_omitted.push(omitted);
                } else if !least_omitted[number].merge(&omitted) {
                    continue;
                }
                pending.push((next, least_omitted[number].clone()));
            }
        }
        found
    }

    /// Adds to `start` an arc that reads a symbol or ends the arm. If that is a rule which can be
    /// passed without a token, returns what is missing then.
    fn read(
        &self,
        arm: ArmId,
        label: Label,
        omitted: &Omissions,
        start: &mut Start,
    ) -> Option<Omissions> {
        match label {
            Label::Read(Symbol::Rule(rule), _) => {
                if omitted.fewest.is_empty() {
                    start
                        .labels
                        .union_with(&self.names.leading_labels[rule.index()]);
                }
                start.add_tokens(omitted, &self.of_rule[rule.index()]);
                return self.of_rule[rule.index()].empty.clone();
            }
            Label::Read(Symbol::Token(token), _) => start.add_token(token.index(), omitted),
            _ if self.nfa.is_goal(arm) => start.add_token(TokenId::END.index(), omitted),
            _ => start.add_empty(omitted),
        };
        None
    }
}

fn omissions(elements: &[Element], missing: &[ElementId]) -> Omissions {
    let mut omitted = Omissions::default();
    for element in missing {
        omitted.add(elements[element.index()]);
    }
    omitted
}

/// A place that a search has come to without a token.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    point: PointId,
    /// The arcs taken in the phrases that were open where the search began.
    conditions: Vec<Label>,
    /// The separators begun and the elements ended, in phrases that it has not left.
    passed: Vec<Label>,
    /// How many elements it has begun and not ended.
    begun: usize,
    /// Whether one of those lacks a part.
    incomplete: bool,
}

impl Place {
    fn new(point: PointId) -> Place {
        Place {
            point,
            conditions: Vec::new(),
            passed: Vec::new(),
            begun: 0,
            incomplete: false,
        }
    }

    /// Takes an arc that reads nothing, in a search that began at `from`. Returns the elements that
    /// are missing for that, or `None` if the arc is closed whatever is left out.
    fn cross(&mut self, nfa: &Nfa, from: PointId, label: Label) -> Option<Vec<ElementId>> {
        let Some(phrase) = nfa.phrase_of(label) else {
            return Some(Vec::new());
        };
        // What an open phrase has seen is known only to the machine, so its arcs become conditions.
        let is_open = nfa.phrases[phrase.index()].points.contains(&from.index())
            && !self.conditions.contains(&Label::Exit(phrase));
        let is_spent = |element: &ElementId| {
            !nfa.occurs(*element).repeats() && self.passed.contains(&Label::Leave(*element))
        };
        match label {
            Label::Enter(element) => {
                if self.conditions.contains(&label) || !is_open && is_spent(&element) {
                    return None;
                }
                if is_open && nfa.occurs(element).counts_at_start() {
                    self.conditions.push(label);
                }
                self.begun += 1;
            }
            // An element of which nothing came is missing as a whole, not part by part.
            Label::Leave(_) if self.incomplete => return None,
            Label::Leave(_) => {
                let arcs = if is_open {
                    &mut self.conditions
                } else {
                    &mut self.passed
                };
                if !arcs.contains(&label) {
                    arcs.push(label);
                }
                self.begun = self.begun.saturating_sub(1);
            }
            // Going round a phrase twice without a token would find nothing new.
            Label::Separate(_) if self.passed.contains(&label) => return None,
            Label::Separate(_) => {
                if nfa.can_fill_up(phrase) {
                    if is_open {
                        self.conditions.push(label);
                    } else if nfa.phrases[phrase.index()].elements.iter().all(is_spent) {
                        return None;
                    }
                }
                self.passed.push(label);
            }
            Label::Exit(_) if is_open => self.conditions.push(label),
            _ => return Some(self.leave_phrase(nfa, phrase, label == Label::Abandon(phrase))),
        }
        Some(Vec::new())
    }

    /// Leaves a phrase that the search has started itself, and returns what that lacks.
    fn leave_phrase(&mut self, nfa: &Nfa, phrase: PhraseId, abandoned: bool) -> Vec<ElementId> {
        let mut lacking = nfa.lacking(phrase, &self.passed);
        if lacking.is_empty() && abandoned {
            // The phrase has a `!`, and any of its elements would do.
            lacking = nfa.phrases[phrase.index()].elements.clone();
        }
        self.passed
            .retain(|&label| nfa.phrase_of(label) != Some(phrase));
        lacking
    }
}
