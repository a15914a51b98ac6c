//! How each rule can begin: with which token, and whether with nothing at all.
//!
//! The first names the elements of phrases. The second lets an error say what an empty `{}` lacks
//! when the phrase is in a rule of its own.

use std::collections::{BTreeMap, BinaryHeap};

use crate::grammar::ids::{ElementId, NodeId, RuleId, TokenId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Matcher, Phrase, Symbol};

/// The tokens that something can start with, as far as naming cares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum First {
    Nothing,
    Only(TokenId),
    Several,
}

impl First {
    fn or(self, other: First) -> First {
        match (self, other) {
            (First::Nothing, any) | (any, First::Nothing) => any,
            _ if self == other => self,
            _ => First::Several,
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
struct Opening {
    first: First,
    /// The fewest elements that its phrases lack where it matches nothing, in order.
    /// `None` if it needs a token outside any phrase.
    vacancy: Option<Vec<ElementId>>,
}

impl Opening {
    const NEVER: Opening = Opening {
        first: First::Nothing,
        vacancy: None,
    };
    const EMPTY: Opening = Opening {
        first: First::Nothing,
        vacancy: Some(Vec::new()),
    };

    fn nullable(&self) -> bool {
        matches!(&self.vacancy, Some(lacking) if lacking.is_empty())
    }

    fn or(self, other: Opening) -> Opening {
        let vacancy = match (self.vacancy, other.vacancy) {
            (Some(a), Some(b)) if (b.len(), &b) < (a.len(), &a) => Some(b),
            (a, b) => a.or(b),
        };
        let first = self.first.or(other.first);
        Opening { first, vacancy }
    }

    fn then(self, next: Opening) -> Opening {
        let first = match self.nullable() {
            true => self.first.or(next.first),
            false => self.first,
        };
        let vacancy = self.vacancy.zip(next.vacancy).map(|(mut both, more)| {
            both.extend(more);
            both.sort();
            both.dedup();
            both
        });
        Opening { first, vacancy }
    }
}

/// The opening of every rule.
pub(super) struct Openings<'a> {
    grammar: &'a Grammar,
    /// Each element's id, by its body.
    ids: BTreeMap<NodeId, ElementId>,
    rules: Vec<Opening>,
}

impl<'a> Openings<'a> {
    pub(super) fn new(grammar: &'a Grammar, nfa: &Nfa) -> Openings<'a> {
        let numbered = nfa.elements.iter().enumerate();
        let mut openings = Openings {
            grammar,
            ids: numbered.map(|(i, e)| (e.node, ElementId::new(i))).collect(),
            rules: vec![Opening::NEVER; grammar.rules.len()],
        };
        let mut users = vec![Vec::new(); grammar.rules.len()];
        for point in &nfa.points {
            for (label, _) in &point.arcs {
                if let Label::Read(Symbol::Rule(rule), _) = label
                    && !nfa.is_goal(point.arm)
                {
                    users[rule.index()].push(point.arm.index());
                }
            }
        }
        let mut pending: BinaryHeap<usize> = (0..grammar.arms.len()).collect();
        let mut queued = vec![true; grammar.arms.len()];
        while let Some(arm) = pending.pop() {
            queued[arm] = false;
            let (rule, body) = (grammar.arms[arm].rule.index(), &grammar.arms[arm].body);
            let widened = openings.rules[rule].clone().or(openings.of(body));
            if widened != openings.rules[rule] {
                openings.rules[rule] = widened;
                for &user in &users[rule] {
                    if !std::mem::replace(&mut queued[user], true) {
                        pending.push(user);
                    }
                }
            }
        }
        openings
    }

    /// The rules that can match nothing, each with the elements that it then lacks.
    pub(super) fn vacancies(&self) -> impl Iterator<Item = (RuleId, &[ElementId])> {
        let numbered = self.rules.iter().enumerate();
        numbered.filter_map(|(i, rule)| Some((RuleId::new(i), rule.vacancy.as_deref()?)))
    }

    /// What errors call each element.
    pub(super) fn element_names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.ids.len()];
        for arm in &self.grammar.arms {
            arm.body.walk(&mut |expr| {
                if let ExprKind::Phrase(phrase) = &expr.kind {
                    for element in &phrase.elements {
                        names[self.ids[&element.body.node].index()] = self.name(element);
                    }
                }
            });
        }
        names
    }

    fn name(&self, element: &Element) -> String {
        let opening = self.of(&element.body);
        if let (First::Only(token), false) = (opening.first, opening.nullable()) {
            let token = &self.grammar.tokens[token.index()];
            if let Matcher::Literal(_) | Matcher::Caseless(_) | Matcher::External(Some(_)) =
                token.matcher
            {
                return token.name.clone();
            }
        }
        if let Some(binding) = &element.binding {
            return binding.trim_start_matches("r#").to_owned();
        }
        match first_symbol(&element.body) {
            Some(Symbol::Token(token)) => self.grammar.tokens[token.index()].name.clone(),
            Some(Symbol::Rule(rule)) => self.grammar.rules[rule.index()].name.clone(),
            None => "()".to_owned(),
        }
    }

    fn of(&self, expr: &Expr) -> Opening {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => match *symbol {
                Symbol::Token(token) => Opening {
                    first: First::Only(token),
                    vacancy: None,
                },
                Symbol::Rule(rule) => self.rules[rule.index()].clone(),
            },
            ExprKind::Sequence(parts) => {
                let mut opening = Opening::EMPTY;
                for part in parts {
                    if opening.vacancy.is_none() {
                        break;
                    }
                    opening = opening.then(self.of(part));
                }
                opening
            }
            ExprKind::Choice(branches) => {
                let openings = branches.iter().map(|branch| self.of(branch));
                openings.fold(Opening::NEVER, Opening::or)
            }
            ExprKind::Optional(body) => Opening::EMPTY.or(self.of(body)),
            ExprKind::Phrase(phrase) => self.of_phrase(phrase),
        }
    }

    fn of_phrase(&self, phrase: &Phrase) -> Opening {
        let id = |element: &Element| self.ids[&element.body.node];
        let required = phrase.elements.iter().filter(|e| e.occurs.required());
        let required: Vec<ElementId> = required.map(id).collect();
        let (mut first, mut nullable) = (First::Nothing, false);
        for element in &phrase.elements {
            let opening = self.of(&element.body);
            first = first.or(opening.first);
            if opening.nullable() {
                nullable |= required.is_empty() || required == [id(element)];
                if let Some(separator) = &phrase.separator {
                    first = first.or(self.of(separator).first);
                }
            }
        }
        let vacancy = Some(if nullable {
            Vec::new()
        } else if required.is_empty() && phrase.non_empty {
            phrase.elements.iter().map(id).collect()
        } else {
            required
        });
        Opening { first, vacancy }
    }
}

fn first_symbol(expr: &Expr) -> Option<Symbol> {
    match expr.kind {
        ExprKind::Symbol { symbol, .. } => Some(symbol),
        _ => expr.children().into_iter().find_map(first_symbol),
    }
}
