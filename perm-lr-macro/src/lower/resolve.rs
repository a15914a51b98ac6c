//! Resolves names, and makes one rule for each distinct use of a template.
//!
//! Instances wait in a queue, so a template that uses itself costs no stack.

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use perm_lr_core::grammar::Symbol;
use perm_lr_core::grammar::ids::RuleId;
use proc_macro2::Ident;

use super::context::Context;
use super::key::Key;
use super::scope::Meaning;
use super::term::{Term, TermKind, Weight};
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::limits;
use crate::syntax::ast::{self, List, Phrase, Separator, SymbolKind, plain};

/// Looking up this many bytes of a literal costs about as much as lowering one symbol.
const BYTES_PER_SYMBOL: usize = 64;

/// A rule as written, or a template with its arguments.
pub struct Instance<'a> {
    pub id: RuleId,
    pub rule: &'a ast::Rule,
    /// That of the rule in the file.
    pub position: usize,
    arguments: HashMap<String, Term<'a>>,
    /// The instances that it took to come upon this one.
    depth: usize,
}

pub struct Resolver<'a, 'd> {
    pub context: Context<'a, 'd>,
    /// By the rule's position in the file, and the spelling of the arguments.
    ids: HashMap<(usize, Rc<str>), RuleId>,
    of_templates: usize,
    pub pending: VecDeque<Instance<'a>>,
}

impl<'a, 'd> Resolver<'a, 'd> {
    pub fn new(context: Context<'a, 'd>) -> Self {
        Resolver {
            context,
            ids: HashMap::new(),
            of_templates: 0,
            pending: VecDeque::new(),
        }
    }

    /// The rule at `position` in the file, which is no template.
    pub fn plain_rule(&mut self, position: usize) -> RuleId {
        let key = (position, Rc::from(""));
        if let Some(id) = self.ids.get(&key) {
            return *id;
        }
        let rule = &self.context.file.rules[position];
        let ty = rule.ty.clone().map_or(Ty::Unit, Ty::written);
        let id = self
            .context
            .add_rule(plain(&rule.name), rule.name.span(), ty);
        self.ids.insert(key, id);
        self.pending.push_back(Instance {
            id,
            rule,
            position,
            arguments: HashMap::new(),
            depth: 0,
        });
        id
    }

    /// The template at `position` in the file, with arguments of which nothing is known.
    pub fn unapplied(&mut self, position: usize) -> Result<RuleId, Error> {
        let rule = &self.context.file.rules[position];
        let arguments = rule.parameters.iter();
        let arguments = arguments.map(|name| self.unknown(plain(name), name.span().into()));
        let arguments = arguments.collect();
        self.instance(position, arguments, rule.name.span().into(), 0)
    }

    /// A token like no other.
    pub fn unknown(&mut self, spelling: String, extent: Extent) -> Term<'a> {
        let token = self.context.unknown(spelling, extent.first);
        leaf(Symbol::Token(token), extent, Weight::Named)
    }

    /// A part of an arm of `within`. An error is a limit, which ends all lowering.
    pub fn resolve(
        &mut self,
        symbol: &'a ast::Symbol,
        within: &Instance<'a>,
    ) -> Result<Term<'a>, Error> {
        let extent = symbol.extent;
        self.context.grow(1, extent)?;
        let kind = match &symbol.kind {
            SymbolKind::Literal(literal) => {
                // Each instance of a template looks its literals up again.
                self.context
                    .grow(literal.text.len() / BYTES_PER_SYMBOL, extent)?;
                let token = Symbol::Token(self.context.literal(literal));
                return Ok(leaf(token, extent, Weight::Literal));
            }
            SymbolKind::Name(name, arguments) => return self.name(name, arguments, extent, within),
            SymbolKind::Sequence(parts) if parts.len() == 1 => {
                return self.resolve(&parts[0], within);
            }
            SymbolKind::Sequence(parts) => TermKind::Sequence(self.resolve_all(parts, within)?),
            SymbolKind::Group(branches) => TermKind::Group(self.resolve_all(branches, within)?),
            SymbolKind::Optional(inner) => {
                TermKind::Optional(Box::new(self.resolve(inner, within)?))
            }
            SymbolKind::List(list) => TermKind::List(Box::new(List {
                item: self.resolve(&list.item, within)?,
                non_empty: list.non_empty,
                separator: self.resolve_separator(list.separator.as_ref(), within)?,
            })),
            SymbolKind::Phrase(phrase) => TermKind::Phrase(Box::new(Phrase {
                elements: self.resolve_all(&phrase.elements, within)?,
                non_empty: phrase.non_empty,
                separator: self.resolve_separator(phrase.separator.as_ref(), within)?,
            })),
            SymbolKind::Bound(binding, inner) => {
                TermKind::Bound(binding, Box::new(self.resolve(inner, within)?))
            }
        };
        Ok(Term::compound(kind, extent))
    }

    fn resolve_all(
        &mut self,
        symbols: &'a [ast::Symbol],
        within: &Instance<'a>,
    ) -> Result<Vec<Term<'a>>, Error> {
        let mut terms = Vec::with_capacity(symbols.len());
        for symbol in symbols {
            terms.push(self.resolve(symbol, within)?);
        }
        Ok(terms)
    }

    fn resolve_separator(
        &mut self,
        separator: Option<&'a Separator<ast::Symbol>>,
        within: &Instance<'a>,
    ) -> Result<Option<Separator<Term<'a>>>, Error> {
        let Some(Separator { symbol, trailing }) = separator else {
            return Ok(None);
        };
        Ok(Some(Separator {
            symbol: self.resolve(symbol, within)?,
            trailing: *trailing,
        }))
    }

    fn name(
        &mut self,
        name: &Ident,
        arguments: &'a [ast::Symbol],
        extent: Extent,
        within: &Instance<'a>,
    ) -> Result<Term<'a>, Error> {
        let name = plain(name);
        if let Some(argument) = within.arguments.get(&name) {
            self.context.grow(argument.measure().0, extent)?;
            let mut term = argument.clone();
            term.weight = term.weight.max(Weight::Argument);
            return Ok(term);
        }
        let symbol = match self.context.scope.get(&name) {
            Some(Meaning::Rule(at))
                if self.context.file.rules[at].parameters.len() == arguments.len() =>
            {
                Symbol::Rule(match arguments {
                    [] => self.plain_rule(at),
                    _ => {
                        let arguments = self.resolve_all(arguments, within)?;
                        self.instance(at, arguments, extent, within.depth + 1)?
                    }
                })
            }
            _ => {
                let token = self.context.tokens.get(&Key::Name(name.clone())).copied();
                Symbol::Token(token.unwrap_or_else(|| self.context.unknown(name, extent.first)))
            }
        };
        Ok(leaf(symbol, extent, Weight::Named))
    }

    fn instance(
        &mut self,
        position: usize,
        arguments: Vec<Term<'a>>,
        extent: Extent,
        depth: usize,
    ) -> Result<RuleId, Error> {
        let rule = &self.context.file.rules[position];
        let name = plain(&rule.name);
        let mut spelling = String::new();
        for argument in &arguments {
            spelling += if spelling.is_empty() { "" } else { ", " };
            spelling += &argument.spelling(&self.context.model.grammar);
            if spelling.len() > limits::INSTANCE_SPELLING {
                return Err(Mistake::InstanceSpelling(name).at(extent));
            }
        }
        let key = (position, Rc::from(spelling));
        if let Some(id) = self.ids.get(&key) {
            return Ok(*id);
        }
        self.of_templates += 1;
        if depth > limits::TEMPLATE_DEPTH {
            return Err(Mistake::TemplateDepth(name).at(extent));
        } else if self.of_templates > limits::TEMPLATE_INSTANCES {
            return Err(Mistake::TemplateInstances(name).at(extent));
        } else if arguments
            .iter()
            .any(|it| it.measure().1 > limits::SYMBOL_DEPTH)
        {
            return Err(Mistake::SymbolDepth.at(extent));
        }

        let arguments = rule.parameters.iter().map(plain).zip(arguments).collect();
        let ty = self.instance_type(rule, &arguments);
        if ty.to_string().len() > limits::TYPE_SIZE {
            return Err(Mistake::TypeSize(name).at(extent));
        }
        let id = self
            .context
            .add_rule(format!("{name}[{}]", key.1), rule.name.span(), ty);
        self.ids.insert(key, id);
        self.pending.push_back(Instance {
            id,
            rule,
            position,
            arguments,
            depth,
        });
        Ok(id)
    }

    fn instance_type(&mut self, rule: &ast::Rule, arguments: &HashMap<String, Term<'a>>) -> Ty {
        let Some(written) = &rule.ty else {
            return Ty::Unit;
        };
        Ty::substituted(written, &mut |name| {
            let ty = arguments.get(name)?.ty(&self.context.model);
            self.context.diagnostics.keep(ty)
        })
    }
}

fn leaf<'a>(symbol: Symbol, extent: Extent, weight: Weight) -> Term<'a> {
    Term {
        kind: TermKind::Symbol(symbol),
        extent,
        weight,
    }
}
