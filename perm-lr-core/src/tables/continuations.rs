//! FIRST for errors: how an arm could go on if its phrases could lack elements, and which those
//! would then lack. It is made from the grammar alone, whatever the automaton has.

use std::collections::BinaryHeap;

use perm_lr_format::phrases::{Element, Omissions};

use super::names::Names;
use super::steps::{can_fill_up, required};
use crate::collections::bits::Bits;
use crate::collections::hash::WordMap;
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
    /// The label that stands for the tokens, if any.
    pub(super) label: Option<usize>,
}

/// How something can start.
#[derive(Clone, Default)]
struct Start {
    /// The tokens that can come with nothing missing.
    tokens: Bits,
    /// The outermost labels that can.
    labels: Bits,
    /// Other tokens, or with `None` no token at all, and what is then missing. Sorted.
    otherwise: Vec<(Option<usize>, Omissions)>,
}

impl Start {
    /// Tells whether that is news.
    fn add(&mut self, token: Option<usize>, omitted: &Omissions) -> bool {
        if let Some(token) = token.filter(|_| omitted.fewest.is_empty()) {
            return self.tokens.insert(token);
        }
        match self.otherwise.binary_search_by(|it| it.0.cmp(&token)) {
            Ok(at) => self.otherwise[at].1.merge(omitted),
            Err(at) => {
                self.otherwise.insert(at, (token, omitted.clone()));
                true
            }
        }
    }

    /// What is missing if no token comes at all.
    fn empty(&self) -> Option<&Omissions> {
        match self.otherwise.first() {
            Some((None, omitted)) => Some(omitted),
            _ => None,
        }
    }

    /// Adds the tokens of `other`, for which `before` is missing too. Tells whether any is news.
    fn add_tokens(&mut self, before: &Omissions, other: &Start) -> bool {
        let mut news = false;
        if before.fewest.is_empty() {
            news = self.tokens.union_with(&other.tokens);
        } else {
            other
                .tokens
                .iter()
                .for_each(|token| news |= self.add(Some(token), before));
        }
        for (token, omitted) in &other.otherwise {
            news |= token.is_some() && self.add(*token, &joined(before, omitted));
        }
        news
    }
}

fn joined(first: &Omissions, second: &Omissions) -> Omissions {
    let mut both = first.clone();
    both.extend(second.fewest.iter().copied(), second.common.iter().copied());
    both
}

/// How each rule can start.
pub(super) struct Starts<'a> {
    nfa: &'a Nfa,
    names: &'a Names,
    of_rule: Vec<Start>,
    /// Whether errors have a use for them: only with phrases or labelled rules.
    pub(super) are_needed: bool,
}

/// A place that a search has come to without a token.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    point: PointId,
    fresh: bool,
    conditions: Vec<Label>,
    /// The separators begun and the elements ended, in phrases that it has not left.
    passed: Vec<Label>,
    /// How many elements it has begun and not ended.
    begun: usize,
    /// Whether one of those lacks a part.
    incomplete: bool,
}

impl<'a> Starts<'a> {
    pub(super) fn new(nfa: &'a Nfa, elements: &[Element], names: &'a Names) -> Starts<'a> {
        let of_rule = vec![Start::default(); nfa.arms_of.len()];
        let are_needed = !elements.is_empty() || !names.labelled.is_empty();
        let mut starts = Starts {
            nfa,
            names,
            of_rule,
            are_needed,
        };
        let mut users: Vec<Vec<usize>> = vec![Vec::new(); nfa.arms_of.len()];
        for point in &nfa.points {
            for (label, _) in &point.arcs {
                if let Label::Read(Symbol::Rule(rule), _) = label {
                    users[rule.index()].push(point.arm.index());
                }
            }
        }
        let arms = if are_needed { nfa.arms.len() } else { 0 };
        let (mut pending, mut queued): (BinaryHeap<usize>, _) =
            ((0..arms).collect(), vec![true; arms]);
        while let Some(arm) = pending.pop() {
            queued[arm] = false;
            let (rule, mut news) = (nfa.arms[arm].rule.index(), false);
            let fresh = nfa.phases.starts_fresh(ArmId::new(arm));
            for (_, found) in &starts.search(elements, nfa.arms[arm].start, fresh) {
                let known = &mut starts.of_rule[rule];
                news |= known.add_tokens(&Omissions::default(), found);
                news |= found.empty().is_some_and(|it| known.add(None, it));
            }
            for &user in users[rule].iter().filter(|_| news) {
                if !std::mem::replace(&mut queued[user], true) {
                    pending.push(user);
                }
            }
        }
        starts
    }

    pub(super) fn continuations(
        &self,
        elements: &[Element],
        point: PointId,
        fresh: bool,
    ) -> Vec<Continuation> {
        let mut all: Vec<Continuation> = Vec::new();
        for (conditions, start) in self.search(elements, point, fresh) {
            let mut add = |tokens: Option<Bits>, omitted: Omissions| {
                let conditions = conditions.clone();
                match (all.last_mut(), tokens) {
                    (
                        Some(Continuation {
                            tokens: Some(known),
                            conditions: same,
                            omitted: alike,
                            label: None,
                        }),
                        Some(new),
                    ) if *same == conditions && *alike == omitted => _ = known.union_with(&new),
                    (_, tokens) => all.push(Continuation {
                        conditions,
                        tokens,
                        omitted,
                        label: None,
                    }),
                }
            };
            if !start.tokens.is_empty() {
                add(Some(start.tokens), Omissions::default());
            }
            for (token, omitted) in start.otherwise {
                add(token.map(|token| Bits::from_iter([token])), omitted);
            }
            all.extend(start.labels.iter().map(|label| {
                Continuation {
                    conditions: conditions.clone(),
                    tokens: Some(
                        self.of_rule[self.names.labelled[label].index()]
                            .tokens
                            .clone(),
                    ),
                    omitted: Omissions::default(),
                    label: Some(label),
                }
            }));
        }
        all
    }

    /// What can come from a point on, under each list of conditions, sorted by those.
    fn search(&self, elements: &[Element], from: PointId, fresh: bool) -> Vec<(Vec<Label>, Start)> {
        let (nfa, arm) = (self.nfa, self.nfa.points[from.index()].arm);
        let first = Place {
            point: from,
            fresh,
            conditions: Vec::new(),
            passed: Vec::new(),
            begun: 0,
            incomplete: false,
        };
        let mut found: Vec<(Vec<Label>, Start)> = Vec::new();
        let mut known: WordMap<Place, Omissions> = WordMap::default();
        let mut pending = vec![(first, Omissions::default())];
        while let Some((place, omitted)) = pending.pop() {
            for &(label, point) in nfa.arcs(place.point) {
                if nfa.phases.after(arm, label, place.fresh).is_none() {
                    continue;
                }
                let (mut next, mut lacking) = (
                    Place {
                        point,
                        ..place.clone()
                    },
                    Omissions::default(),
                );
                if let Label::Read(..) | Label::Accept = label {
                    let at = found.binary_search_by(|it| it.0.cmp(&place.conditions));
                    let at = at.unwrap_or_else(|at| {
                        found.insert(at, (place.conditions.clone(), Start::default()));
                        at
                    });
                    let start = &mut found[at].1;
                    let token = match label {
                        Label::Read(Symbol::Rule(rule), _) => {
                            if omitted.fewest.is_empty() {
                                start
                                    .labels
                                    .union_with(&self.names.leading_labels[rule.index()]);
                            }
                            let rule = &self.of_rule[rule.index()];
                            start.add_tokens(&omitted, rule);
                            let Some(empty) = rule.empty() else {
                                continue;
                            };
                            lacking = empty.clone();
                            None
                        }
                        Label::Read(Symbol::Token(token), _) => Some(Some(token)),
                        _ => Some(nfa.is_goal(arm).then_some(TokenId::END)),
                    };
                    if let Some(token) = token {
                        start.add(token.map(TokenId::index), &omitted);
                        continue;
                    }
                } else if let Some(ids) = next.cross(nfa, from, label) {
                    ids.iter().for_each(|id| lacking.add(elements[id.index()]));
                } else {
                    continue;
                }
                next.incomplete |= next.begun > 0 && !lacking.fewest.is_empty();
                let omitted = joined(&omitted, &lacking);
                match known.get_mut(&next) {
                    Some(best) => {
                        if best.merge(&omitted) {
                            pending.push((next, best.clone()));
                        }
                    }
                    None => {
                        known.insert(next.clone(), omitted.clone());
                        pending.push((next, omitted));
                    }
                }
            }
        }
        found
    }
}

impl Place {
    /// Takes an arc that reads nothing, and returns the elements that are missing for that.
    fn cross(&mut self, nfa: &Nfa, from: PointId, label: Label) -> Option<Vec<ElementId>> {
        let is_open = |phrase: PhraseId| {
            nfa.phrases[phrase.index()].points.contains(&from.index())
                && !self.conditions.contains(&Label::Exit(phrase))
        };
        let mut lacking = Vec::new();
        match label {
            Label::Enter(id) => {
                let (element, again) =
                    (&nfa.elements[id.index()], self.conditions.contains(&label));
                let open = is_open(element.phrase);
                if again
                    || !open && self.passed.contains(&Label::Leave(id)) && !element.occurs.repeats()
                {
                    return None;
                }
                self.conditions
                    .extend((open && element.occurs.counts_at_start()).then_some(label));
                self.begun += 1;
            }
            // An element of which nothing came is missing as a whole, not part by part.
            Label::Leave(_) if self.incomplete => return None,
            Label::Leave(id) => {
                let open = is_open(nfa.elements[id.index()].phrase);
                let list = if open {
                    &mut self.conditions
                } else {
                    &mut self.passed
                };
                list.extend((!list.contains(&label)).then_some(label));
                self.begun = self.begun.saturating_sub(1);
            }
            // Going round a phrase twice without a token would find nothing new.
            Label::Separate(_) if self.passed.contains(&label) => return None,
            Label::Separate(phrase) => {
                let mut ids = nfa.phrases[phrase.index()].elements.iter();
                if can_fill_up(nfa, phrase) && is_open(phrase) {
                    self.conditions.push(label);
                } else if can_fill_up(nfa, phrase)
                    && ids.all(|&id| {
                        self.passed.contains(&Label::Leave(id))
                            && !nfa.elements[id.index()].occurs.repeats()
                    })
                {
                    return None;
                }
                self.passed.push(label);
            }
            Label::Exit(phrase) if is_open(phrase) => self.conditions.push(label),
            Label::Exit(phrase) | Label::Abandon(phrase) => {
                lacking = required(nfa, phrase);
                lacking.retain(|&id| !nfa.is_satisfied(id, &self.passed));
                if lacking.is_empty() && label == Label::Abandon(phrase) {
                    lacking.clone_from(&nfa.phrases[phrase.index()].elements);
                }
                self.passed.retain(|&it| nfa.phrase_of(it) != Some(phrase));
            }
            _ => {}
        }
        Some(lacking)
    }
}
