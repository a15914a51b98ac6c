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
    /// The greatest weight of the symbols in it.
    pub weight: Weight,
}

#[derive(Clone)]
pub enum TermKind<'a> {
    Symbol(Symbol),
    /// A sequence never has just one part.
    Sequence(Vec<Term<'a>>),
    /// A choice. With one branch, it only keeps a suffix inside it from covering a whole element.
    Group(Vec<Term<'a>>),
    Optional(Box<Term<'a>>),
    List(Box<List<Term<'a>>>),
    Phrase(Box<Phrase<Term<'a>>>),
    Bound(&'a Binding, Box<Term<'a>>),
    /// It stands only as a whole element, perhaps with a binding.
    Shared(Box<Shared<'a>>),
}

/// The elements that `..Name` stands for.
#[derive(Clone)]
pub struct Shared<'a> {
    /// The rule's name with any arguments.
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
    let mut heaviest = Weight::Literal;
    let mut carrier = Carrier::None;
    for (at, part) in parts.iter().enumerate() {
        if part.weight > heaviest {
            heaviest = part.weight;
            carrier = Carrier::One(at);
        } else if part.weight == heaviest && heaviest > Weight::Literal {
            carrier = Carrier::Several;
        }
    }
    carrier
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
        let heaviest = term.parts().iter().map(|child| child.weight).max();
        term.weight = heaviest.unwrap_or(Weight::Literal);
        term
    }

    /// The terms directly inside it, without any separator.
    fn parts(&self) -> &[Term<'a>] {
        match &self.kind {
            TermKind::Symbol(_) => &[],
            TermKind::Sequence(parts) | TermKind::Group(parts) => parts,
            TermKind::Optional(inner) | TermKind::Bound(_, inner) => std::slice::from_ref(inner),
            TermKind::List(list) => std::slice::from_ref(&list.item),
            TermKind::Phrase(phrase) => &phrase.elements,
            TermKind::Shared(shared) => &shared.elements,
        }
    }

    fn separator(&self) -> Option<&Separator<Term<'a>>> {
        match &self.kind {
            TermKind::List(list) => list.separator.as_ref(),
            TermKind::Phrase(phrase) => phrase.separator.as_ref(),
            _ => None,
        }
    }

    fn children(&self) -> impl Iterator<Item = &Term<'a>> {
        let separator = self.separator().map(|separator| &separator.symbol);
        self.parts().iter().chain(separator)
    }

    /// How many terms it is made of.
    pub fn size(&self) -> usize {
        1 + self.children().map(Term::size).sum::<usize>()
    }

    /// The levels of nesting in it.
    pub fn height(&self) -> usize {
        let inside = self.children().map(Term::height).max().unwrap_or(0);
        match self.kind {
            TermKind::Symbol(_) | TermKind::Sequence(_) | TermKind::Bound(..) => inside,
            _ => inside + 1,
        }
    }

    pub fn first_binding(&self) -> Option<&'a Binding> {
        match self.kind {
            TermKind::Bound(binding, _) => Some(binding),
            _ => self.parts().iter().find_map(Term::first_binding),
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
        if let Some(separator) = self.separator() {
            text += if separator.trailing { " %% " } else { " % " };
            text += &separator.symbol.operand(grammar);
        }
        text
    }

    /// The spelling before a suffix. An argument may need parentheses that nobody wrote.
    pub fn operand(&self, grammar: &Grammar) -> String {
        let spelling = self.spelling(grammar);
        if matches!(self.kind, TermKind::Sequence(_)) || self.separator().is_some() {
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
