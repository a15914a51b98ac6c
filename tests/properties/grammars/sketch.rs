//! A grammar as a user would write it, with names for symbols and with lists in place.
//!
//! The core's own grammar is all indices, which makes it awkward to generate, shrink and read.

use std::collections::BTreeSet;

use perm_lr_core::grammar::{Associativity, Count, Occurs};

/// A grammar. The rule of its first arm is its first entry.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sketch {
    pub arms: Vec<Arm>,
    pub more_entries: Vec<String>,
    /// The rules without a value.
    pub void: Vec<String>,
    pub reserved: Vec<String>,
    /// The precedence declarations, loosest first.
    pub levels: Vec<(Associativity, Vec<String>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub rule: String,
    pub parts: Vec<Part>,
    /// The token whose precedence the arm takes.
    pub prec: Option<String>,
    /// Whether it has no action, provided that its values allow that.
    pub bare: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A rule if the name starts with a capital, else a token.
    Symbol {
        name: String,
        captured: bool,
    },
    Group(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Box<Part>),
    List {
        item: Box<Part>,
        count: Count,
        separator: Option<Separator>,
    },
    Phrase {
        elements: Vec<(Part, Occurs)>,
        non_empty: bool,
        separator: Option<Separator>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Separator {
    pub name: String,
    pub trailing: bool,
}

pub fn is_rule(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
}

impl Arm {
    pub fn new(rule: &str, parts: Vec<Part>) -> Arm {
        Arm {
            rule: rule.to_owned(),
            parts,
            prec: None,
            bare: false,
        }
    }
}

impl Part {
    pub fn symbol(name: &str) -> Part {
        Part::Symbol {
            name: name.to_owned(),
            captured: true,
        }
    }

    pub fn children(&self) -> Vec<&Part> {
        match self {
            Part::Symbol { .. } => Vec::new(),
            Part::Group(parts) | Part::Choice(parts) => parts.iter().collect(),
            Part::Optional(item) | Part::List { item, .. } => vec![item],
            Part::Phrase { elements, .. } => elements.iter().map(|(body, _)| body).collect(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Part> {
        match self {
            Part::Symbol { .. } => Vec::new(),
            Part::Group(parts) | Part::Choice(parts) => parts.iter_mut().collect(),
            Part::Optional(item) | Part::List { item, .. } => vec![item],
            Part::Phrase { elements, .. } => elements.iter_mut().map(|(body, _)| body).collect(),
        }
    }

    pub fn separator(&self) -> Option<&Separator> {
        match self {
            Part::List { separator, .. } | Part::Phrase { separator, .. } => separator.as_ref(),
            _ => None,
        }
    }

    /// This part and all inside it, outer ones first.
    pub fn all(&self) -> Vec<&Part> {
        let inner = self.children().into_iter().flat_map(Part::all);
        std::iter::once(self).chain(inner).collect()
    }

    /// The names of its symbols and separators.
    pub fn names(&self) -> Vec<&str> {
        let names = self.all().into_iter().filter_map(|part| match part {
            Part::Symbol { name, .. } => Some(name.as_str()),
            _ => part.separator().map(|separator| separator.name.as_str()),
        });
        names.collect()
    }

    /// About how many ways lead through it, if nothing repeats.
    fn ways(&self) -> f64 {
        let each = self.children().into_iter().map(Part::ways);
        match self {
            Part::Symbol { .. } | Part::Group(_) => each.product(),
            Part::Choice(_) => each.sum(),
            Part::Optional(_) | Part::List { .. } => 1.0 + each.sum::<f64>(),
            Part::Phrase { elements, .. } => {
                let orders = (1..).zip(elements).map(|(place, (body, occurs))| {
                    f64::from(place) * body.ways() + f64::from(*occurs != Occurs::Once)
                });
                orders.product()
            }
        }
    }

    fn derives_something(&self, productive: &BTreeSet<&str>) -> bool {
        let fine = |name: &str| !is_rule(name) || productive.contains(name);
        let fine_part = |part: &Part| part.derives_something(productive);
        match self {
            Part::Symbol { name, .. } => fine(name),
            Part::Group(parts) => parts.iter().all(fine_part),
            Part::Choice(parts) => parts.iter().any(fine_part),
            Part::Optional(_) => true,
            Part::List {
                item,
                count,
                separator,
            } => {
                count.least == 0
                    || fine_part(item)
                        && (count.least < 2 || separator.iter().all(|it| fine(&it.name)))
            }
            Part::Phrase {
                elements,
                non_empty,
                separator,
            } => {
                let required = || elements.iter().filter(|(_, occurs)| occurs.required());
                required().all(|(body, _)| fine_part(body))
                    && (!non_empty || elements.iter().any(|(body, _)| fine_part(body)))
                    && (required().map(|it| it.1.count().least).sum::<usize>() < 2
                        || separator.iter().all(|it| fine(&it.name)))
            }
        }
    }
}

impl Sketch {
    /// Every part of every arm.
    pub fn parts(&self) -> Vec<&Part> {
        let outer = self.arms.iter().flat_map(|arm| &arm.parts);
        outer.flat_map(Part::all).collect()
    }

    /// The names that the arms mention, in order and with repeats.
    pub fn names(&self) -> Vec<&str> {
        let outer = self.arms.iter().flat_map(|arm| &arm.parts);
        outer.flat_map(Part::names).collect()
    }

    /// The rules, in the order of their first arms.
    pub fn rules(&self) -> Vec<&str> {
        distinct(self.arms.iter().map(|arm| arm.rule.as_str()))
    }

    /// The tokens, in the order of their first uses.
    pub fn tokens(&self) -> Vec<&str> {
        distinct(self.names().into_iter().filter(|name| !is_rule(name)))
    }

    pub fn entries(&self) -> Vec<&str> {
        let names = std::iter::once(&self.arms[0].rule).chain(&self.more_entries);
        distinct(names.map(String::as_str))
    }

    /// About how many productions its expansion has, if nothing repeats.
    pub fn ways(&self) -> f64 {
        let of_arm = |arm: &Arm| arm.parts.iter().map(Part::ways).product::<f64>();
        self.arms.iter().map(of_arm).sum()
    }

    pub fn has_phrase(&self) -> bool {
        let parts = self.parts();
        parts.iter().any(|part| matches!(part, Part::Phrase { .. }))
    }

    /// Without what no entry reaches. `None` if a rule is unknown or derives nothing, since LR
    /// theory assumes that there are no such rules.
    pub fn trimmed(mut self) -> Option<Sketch> {
        self.arms.first()?;
        let mut reached: Vec<String> = self.entries().into_iter().map(str::to_owned).collect();
        let mut next = 0;
        while let Some(rule) = reached.get(next).cloned() {
            next += 1;
            let arms = self.arms.iter().filter(|arm| arm.rule == rule);
            for name in arms.flat_map(|arm| &arm.parts).flat_map(Part::names) {
                if is_rule(name) && !reached.iter().any(|known| known == name) {
                    reached.push(name.to_owned());
                }
            }
        }
        self.arms.retain(|arm| reached.contains(&arm.rule));
        self.void.retain(|rule| reached.contains(rule));

        let mut productive = BTreeSet::new();
        for _ in &reached {
            for arm in &self.arms {
                if arm.parts.iter().all(|it| it.derives_something(&productive)) {
                    productive.insert(arm.rule.as_str());
                }
            }
        }
        (productive.len() == reached.len()).then_some(self)
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut known = BTreeSet::new();
    names.filter(|name| known.insert(*name)).collect()
}
