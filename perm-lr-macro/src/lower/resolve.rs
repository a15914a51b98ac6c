//! Resolves names, and makes one rule for each distinct use of a template.
//!
//! Instances wait in a queue, so a template that uses itself costs no stack.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use perm_lr_core::grammar::Symbol;
use perm_lr_core::grammar::ids::{RuleId, TokenId};
use proc_macro2::Ident;

use super::context::Context;
use super::gaps;
use super::key::Key;
use super::scope::Meaning;
use super::term::{Shared, Term, TermKind, Weight};
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::limits;
use crate::syntax::ast::{self, List, Phrase, ROOT, Separator, SymbolKind, UnitId, plain};

/// Looking up this many bytes of a literal costs about as much as lowering one symbol.
const BYTES_PER_SYMBOL: usize = 64;

/// A rule as written, or a template with its arguments.
pub struct Instance<'a> {
    /// Its name with any arguments.
    name: String,
    pub ty: Ty,
    pub rule: &'a ast::Rule,
    /// The position of the rule in the file.
    pub position: usize,
    /// Whether it takes the gap of the place that uses it, though its library may have skips.
    inherits_gap: bool,
    arguments: HashMap<String, Term<'a>>,
    /// How many instances of templates lead to this one, each of which first appears in the last.
    depth: usize,
}

pub struct Resolver<'a, 'd> {
    pub context: Context<'a, 'd>,
    /// See [`gaps::inheriting`].
    pub inheriting: HashSet<Meaning>,
    /// The instances of templates, by their names.
    of_templates: HashMap<String, Rc<Instance<'a>>>,
    /// The core's rule for each instance, by its position and its name. An instance that is only
    /// shared has none.
    ids: HashMap<(usize, String), RuleId>,
    by_id: HashMap<RuleId, Rc<Instance<'a>>>,
    /// The instances whose elements are being mixed in, the outermost first.
    sharing: Vec<Rc<Instance<'a>>>,
    /// The levels of symbols around their `..`s.
    shared_depth: usize,
    /// The rules that wait for their arms to be lowered.
    pub pending: VecDeque<(RuleId, Rc<Instance<'a>>)>,
}

impl<'a, 'd> Resolver<'a, 'd> {
    pub fn new(context: Context<'a, 'd>) -> Self {
        Resolver {
            inheriting: gaps::inheriting(&context.scope),
            context,
            of_templates: HashMap::new(),
            ids: HashMap::new(),
            by_id: HashMap::new(),

            sharing: Vec::new(),
            shared_depth: 0,
            pending: VecDeque::new(),
        }
    }

    /// The rule at `position` in the file, which is no template.
    pub fn plain_rule(&mut self, position: usize) -> RuleId {
        let instance = self.plain_instance(position, ROOT);
        self.rule(Rc::new(instance))
    }

    /// The rule at `position` as the unit `user` gets it, before it has any arguments.
    fn plain_instance(&self, position: usize, user: UnitId) -> Instance<'a> {
        let file = self.context.file;
        let rule = &file.rules[position];
        let meaning = Meaning::Rule(position);
        let mut name = self.context.scope.spelling(meaning, &rule.name);
        let library = &file.units[rule.unit];
        let inherits_gap = user == rule.unit
            && rule.gap.is_none()
            && !library.skips.is_empty()
            && self.inheriting.contains(&meaning);
        if inherits_gap && rule.is_public() {
            // This is another instance than the one that importers get.
            name = format!("{name} in {}", library.name);
        }
        Instance {
            name,
            ty: rule.ty.clone().map_or(Ty::Unit, Ty::written),
            rule,
            position,
            inherits_gap,
            arguments: HashMap::new(),
            depth: 0,
        }
    }

    /// The core's rule for an instance. A new one waits for its arms.
    fn rule(&mut self, instance: Rc<Instance<'a>>) -> RuleId {
        let key = (instance.position, instance.name.clone());
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let context = &mut self.context;
        let id = context.add_rule(
            instance.name.clone(),
            instance.rule.name.span(),
            instance.ty.clone(),
        );
        context.model.grammar.rules[id.index()].label = instance.rule.label.clone();
        context.own_gaps[id.index()] = context.gap(instance.rule, instance.inherits_gap);
        self.ids.insert(key, id);
        self.by_id.insert(id, instance.clone());
        self.pending.push_back((id, instance));
        id
    }

    /// The template at `position` in the file, with arguments of which nothing is known.
    pub fn unapplied(&mut self, position: usize) -> Result<RuleId, Error> {
        let rule = &self.context.file.rules[position];
        let mut arguments = Vec::new();
        for name in &rule.parameters {
            arguments.push(self.unknown(plain(name), name.span().into()));
        }
        let instance = self.instance(
            self.plain_instance(position, ROOT),
            arguments,
            rule.name.span().into(),
        )?;
        Ok(self.rule(instance))
    }

    /// A token that stands in for a mistake.
    pub fn unknown(&mut self, spelling: String, extent: Extent) -> Term<'a> {
        let token = self.context.unknown(spelling, extent.first);
        leaf(Symbol::Token(token), extent, Weight::Named)
    }

    /// Resolves a part of an arm of `within`. An error ends all lowering: it is a limit, or a rule
    /// that shares itself.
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
            SymbolKind::Shared(name) => return self.shared(name, within),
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
                count: list.count,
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
            self.context.grow(argument.size(), extent)?;
            let mut term = argument.clone();
            term.weight = term.weight.max(Weight::Argument);
            return Ok(term);
        }
        let symbol = match self.named_instance(&name, arguments, extent, within)? {
            Some(instance) => Symbol::Rule(self.rule(instance)),
            None if self.context.scope.is_eof(within.rule.unit, &name) => {
                self.context.model.grammar.tokens[TokenId::END.index()].spelling = name;
                return Ok(leaf(Symbol::Token(TokenId::END), extent, Weight::Literal));
            }
            None => {
                let token = match self.context.scope.get(within.rule.unit, &name) {
                    Some(Meaning::Token(position)) => {
                        self.context.tokens.get(&Key::Named(position)).copied()
                    }
                    _ => None,
                };
                Symbol::Token(token.unwrap_or_else(|| self.context.unknown(name, extent.first)))
            }
        };
        Ok(leaf(symbol, extent, Weight::Named))
    }

    /// The instance that a name stands for, if it is a rule's and has its arguments.
    fn named_instance(
        &mut self,
        name: &str,
        arguments: &'a [ast::Symbol],
        extent: Extent,
        within: &Instance<'a>,
    ) -> Result<Option<Rc<Instance<'a>>>, Error> {
        let Some(Meaning::Rule(at)) = self.context.scope.get(within.rule.unit, name) else {
            return Ok(None);
        };
        if self.context.file.rules[at].parameters.len() != arguments.len() {
            return Ok(None);
        }
        let mut instance = self.plain_instance(at, within.rule.unit);
        if arguments.is_empty() {
            return Ok(Some(Rc::new(instance)));
        }
        instance.depth = within.depth + 1;
        self.context.unsound |= arguments.iter().any(ast::Symbol::is_empty);
        let arguments = self.resolve_all(arguments, within)?;
        self.instance(instance, arguments, extent).map(Some)
    }

    /// What `..symbol` stands for.
    fn shared(
        &mut self,
        symbol: &'a ast::Symbol,
        within: &Instance<'a>,
    ) -> Result<Term<'a>, Error> {
        let extent = symbol.extent;
        let Some(instance) = self.shared_instance(symbol, within)? else {
            return Ok(self.not_shared(extent));
        };
        let (rule, name) = (instance.rule, instance.name.clone());
        let phrase = match rule.only_phrase() {
            _ if rule.arms.is_empty() || rule.arms.iter().any(|arm| arm.malformed) => {
                return Ok(self.not_shared(extent));
            }
            Ok(phrase) => phrase,
            Err(flaw) => {
                let mistake = Mistake::NotOnePhrase(name, flaw);
                self.context.diagnostics.push(mistake.at(extent));
                return Ok(self.not_shared(extent));
            }
        };
        if self.sharing.iter().any(|outer| outer.name == name) {
            return Err(Mistake::SharesItself(name).at(extent));
        }
        self.context
            .warn_of_shared_gap(rule, within.rule, extent.first);
        let arm = &rule.arms[0];
        let levels = arm.body.height();
        if self.shared_depth + levels > limits::SYMBOL_DEPTH {
            return Err(Mistake::SharedDepth.at(extent));
        }
        let size = arm.action.as_ref().map_or(0, |action| action.size);
        self.context.grow(size, extent)?;

        self.sharing.push(instance.clone());
        self.shared_depth += levels;
        let elements = self.resolve_all(&phrase.elements, &instance);
        self.shared_depth -= levels;
        self.sharing.pop();
        let shared = Shared {
            name,
            ty: instance.ty.clone(),
            rule,
            elements: elements?,
        };
        Ok(Term::compound(TermKind::Shared(Box::new(shared)), extent))
    }

    /// The rule after a `..`. If there is none, the mistake has been recorded.
    fn shared_instance(
        &mut self,
        symbol: &'a ast::Symbol,
        within: &Instance<'a>,
    ) -> Result<Option<Rc<Instance<'a>>>, Error> {
        let SymbolKind::Name(name, arguments) = &symbol.kind else {
            return Ok(None);
        };
        let name = plain(name);
        let spelling = match (
            within.arguments.get(&name),
            self.context.scope.get(within.rule.unit, &name),
        ) {
            (Some(argument), _) => match argument.kind {
                TermKind::Symbol(Symbol::Rule(id)) => return Ok(self.by_id.get(&id).cloned()),
                _ => argument.spelling(&self.context.model.grammar),
            },
            (None, Some(Meaning::Token(_))) => name,
            (None, None) if self.context.scope.is_eof(within.rule.unit, &name) => name,
            (None, _) => return self.named_instance(&name, arguments, symbol.extent, within),
        };
        let mistake = Mistake::NotOnePhrase(spelling, "is no rule");
        self.context.diagnostics.push(mistake.at(symbol.extent));
        Ok(None)
    }

    /// An element in place of those that could not be shared.
    fn not_shared(&mut self, extent: Extent) -> Term<'a> {
        self.context.unsound = true;
        self.unknown("<shared elements>".to_owned(), extent)
    }

    /// The instance of `template` for these arguments.
    fn instance(
        &mut self,
        template: Instance<'a>,
        arguments: Vec<Term<'a>>,
        extent: Extent,
    ) -> Result<Rc<Instance<'a>>, Error> {
        let rule = template.rule;
        let name = plain(&rule.name);
        let mut spelling = String::new();
        for argument in &arguments {
            spelling += if spelling.is_empty() { "" } else { ", " };
            spelling += &argument.spelling(&self.context.model.grammar);
            if spelling.len() > limits::INSTANCE_SPELLING {
                return Err(Mistake::InstanceSpelling(name).at(extent));
            }
        }
        let full_name = format!("{}[{spelling}]", template.name);
        if let Some(instance) = self.of_templates.get(&full_name) {
            return Ok(instance.clone());
        }
        if template.depth > limits::TEMPLATE_DEPTH {
            return Err(Mistake::TemplateDepth(name).at(extent));
        } else if self.of_templates.len() >= limits::TEMPLATE_INSTANCES {
            return Err(Mistake::TemplateInstances(name).at(extent));
        } else if arguments
            .iter()
            .any(|argument| argument.height() > limits::SYMBOL_DEPTH)
        {
            return Err(Mistake::SymbolDepth.at(extent));
        }

        let arguments = rule.parameters.iter().map(plain).zip(arguments).collect();
        let ty = self.instance_type(rule, &arguments);
        if ty.spelling(self.context.file.binary).len() > limits::TYPE_SIZE {
            return Err(Mistake::TypeSize(name).at(extent));
        }
        let instance = Rc::new(Instance {
            name: full_name.clone(),
            ty,
            arguments,
            ..template
        });
        self.of_templates.insert(full_name, instance.clone());
        Ok(instance)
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
