//! The symbols of an arm once names are resolved and parameters replaced, and their values.

use perm_lr_core::grammar::{Grammar, Symbol};

use super::model::Model;
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::syntax::ast::{Binding, List, Phrase, Rule, Separator};

#[derive(Clone)]
pub struct Term<'a> {
    pub kind: TermKind<'a>,
    pub extent: Extent,
    /// The highest of all symbols in it.
    pub weight: Weight,
}

#[derive(Clone)]
pub enum TermKind<'a> {
    Symbol(Symbol),
    /// Never of one part.
    Sequence(Vec<Term<'a>>),
    /// Of one branch, it only keeps a suffix inside it from covering an element.
    Group(Vec<Term<'a>>),
    Optional(Box<Term<'a>>),
    List(Box<List<Term<'a>>>),
    Phrase(Box<Phrase<Term<'a>>>),
    Bound(&'a Binding, Box<Term<'a>>),
    /// Only as a whole element, perhaps bound.
    Shared(Box<Shared<'a>>),
}

/// The elements that `..Name` stands for.
#[derive(Clone)]
pub struct Shared<'a> {
    /// With any arguments.
    pub name: String,
    pub ty: Ty,
    pub rule: &'a Rule,
    pub elements: Vec<Term<'a>>,
}

/// How strong a symbol's claim is to be the value of its sequence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Literal,
    /// A literal that a template got for a parameter.
    Argument,
    /// A token or a rule.
    Named,
}

/// Which parts of a sequence could give it its value.
pub enum Carrier {
    None,
    One(usize),
    Several,
}

pub fn carrier(parts: &[Term<'_>]) -> Carrier {
    let most = parts.iter().map(|part| part.weight).max();
    let most = most.filter(|weight| *weight > Weight::Literal);
    let mut heaviest = (0..parts.len()).filter(|at| Some(parts[*at].weight) == most);
    match (heaviest.next(), heaviest.next()) {
        (None, _) => Carrier::None,
        (Some(only), None) => Carrier::One(only),
        _ => Carrier::Several,
    }
}

impl<'a> Term<'a> {
    /// A term of other terms.
    pub fn compound(kind: TermKind<'a>, extent: Extent) -> Term<'a> {
        let mut term = Term {
            kind,
            extent,
            weight: Weight::Literal,
        };
        // A separator has no part in the value.
        let heaviest = term.children().0.iter().map(|child| child.weight).max();
        term.weight = heaviest.unwrap_or(Weight::Literal);
        term
    }

    fn children(&self) -> (&[Term<'a>], Option<&Separator<Term<'a>>>) {
        match &self.kind {
            TermKind::Symbol(_) => (&[], None),
            TermKind::Sequence(parts) | TermKind::Group(parts) => (parts, None),
            TermKind::Optional(inner) | TermKind::Bound(_, inner) => {
                (std::slice::from_ref(inner), None)
            }
            TermKind::List(list) => (std::slice::from_ref(&list.item), list.separator.as_ref()),
            TermKind::Phrase(phrase) => (&phrase.elements, phrase.separator.as_ref()),
            TermKind::Shared(shared) => (&shared.elements, None),
        }
    }

    /// How many terms it is made of, and how deep they nest.
    pub fn measure(&self) -> (usize, usize) {
        let (parts, separator) = self.children();
        let (mut size, mut height) = (1, 0);
        for part in parts.iter().chain(separator.map(|it| &it.symbol)) {
            let inside = part.measure();
            (size, height) = (size + inside.0, height.max(inside.1));
        }
        let nests = !matches!(
            self.kind,
            TermKind::Symbol(_) | TermKind::Sequence(_) | TermKind::Bound(..)
        );
        (size, height + usize::from(nests))
    }

    pub fn first_binding(&self) -> Option<&'a Binding> {
        match self.kind {
            TermKind::Bound(binding, _) => Some(binding),
            _ => self.children().0.iter().find_map(Term::first_binding),
        }
    }

    /// The type of its value, if it has one.
    pub fn ty(&self, model: &Model<'_>) -> Result<Ty, Error> {
        Ok(match &self.kind {
            TermKind::Symbol(symbol) => model.ty(*symbol).clone(),
            TermKind::Sequence(parts) => match carrier(parts) {
                Carrier::None => Ty::Unit,
                Carrier::One(at) => parts[at].ty(model)?,
                Carrier::Several => return Err(Mistake::SeveralValues.at(self.extent)),
            },
            TermKind::Group(branches) => {
                let first = branches[0].ty(model)?;
                for branch in &branches[1..] {
                    agree(model, &first, &branch.ty(model)?, branch.extent)?;
                }
                first
            }
            TermKind::Optional(inner) => Ty::Option(Box::new(inner.ty(model)?)),
            TermKind::List(list) => Ty::Vec(Box::new(list.item.ty(model)?)),
            TermKind::Phrase(_) => return Err(Mistake::PhraseValue.at(self.extent)),
            TermKind::Bound(_, inner) => inner.ty(model)?,
            TermKind::Shared(shared) => shared.ty.clone(),
        })
    }

    /// Whether no suffix on the way to its value makes that an `Option` or a `Vec`.
    pub fn is_scalar(&self) -> bool {
        match &self.kind {
            TermKind::Symbol(_) | TermKind::Phrase(_) | TermKind::Shared(_) => true,
            TermKind::Sequence(parts) => match carrier(parts) {
                Carrier::One(at) => parts[at].is_scalar(),
                _ => true,
            },
            TermKind::Group(branches) => branches.iter().any(Term::is_scalar),
            TermKind::Optional(_) | TermKind::List(_) => false,
            TermKind::Bound(_, inner) => inner.is_scalar(),
        }
    }

    /// As a grammar spells it, without bindings.
    pub fn spelling(&self, grammar: &Grammar) -> String {
        let joined = |parts: &[Term<'_>], between: &str| {
            let spelt: Vec<String> = parts.iter().map(|part| part.spelling(grammar)).collect();
            spelt.join(between)
        };
        let mut text = match &self.kind {
            TermKind::Symbol(symbol) => grammar.spelling(*symbol).to_owned(),
            TermKind::Sequence(parts) => joined(parts, " "),
            TermKind::Group(branches) => format!("({})", joined(branches, " | ")),
            TermKind::Optional(inner) => inner.operand(grammar) + "?",
            TermKind::List(list) => format!("{}{}", list.item.operand(grammar), list.count),
            TermKind::Phrase(phrase) => {
                let bang = if phrase.non_empty { "!" } else { "" };
                format!("<< {} >>{bang}", joined(&phrase.elements, " || "))
            }
            TermKind::Bound(_, inner) => inner.spelling(grammar),
            TermKind::Shared(shared) => format!("..{}", shared.name),
        };
        if let Some(separator) = self.children().1 {
            text += if separator.trailing { " %% " } else { " % " };
            text += &separator.symbol.operand(grammar);
        }
        text
    }

    /// The spelling before a suffix. An argument may need parentheses that nobody wrote.
    pub fn operand(&self, grammar: &Grammar) -> String {
        let spelling = self.spelling(grammar);
        if matches!(self.kind, TermKind::Sequence(_)) || self.children().1.is_some() {
            return format!("({spelling})");
        }
        spelling
    }
}

/// Checks that a later branch of a choice can have the type of the first.
pub fn agree(model: &Model<'_>, first: &Ty, later: &Ty, extent: Extent) -> Result<(), Error> {
    if first.may_equal(later) {
        return Ok(());
    }
    let [first, later] = [first, later].map(|ty| ty.spelling(model.grammar.binary));
    Err(Mistake::BranchTypes(first, later).at(extent))
}
