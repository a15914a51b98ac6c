//! The grammar's tokens and their precedence.

use std::collections::HashSet;

use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::grammar::{self, Matcher, Precedence};
use proc_macro2::Span;

use super::context::Context;
use super::key::Key;
use super::model::{Declared, DeclaredSkip};
use super::scope::Meaning;
use super::ty::Ty;
use super::{levels, patterns};
use crate::diagnostic::{Lint, Mistake};
use crate::syntax::ast::{
    self, Annotations, Definition, Literal, ROOT, Terminal, UnitId, is_allowed,
};

/// A literal as a parse error names it, on one line.
fn in_backticks(text: &str) -> String {
    let mut name = String::from("`");
    for letter in text.chars() {
        if letter.is_control() {
            name.extend(letter.escape_debug());
        } else {
            name.push(letter);
        }
    }
    name + "`"
}

impl<'a> Context<'a, '_> {
    /// Adds all that the items other than rules declare. Of a library's named tokens, a grammar gets
    /// only those that are `reachable` or bear on its literals.
    pub fn declare_tokens(&mut self, reachable: &HashSet<Meaning>) {
        let file = self.file;
        self.model.grammar.binary = file.binary;
        self.levels = levels::precedences(&self.scope, self.diagnostics);
        self.model.grammar.tokens.push(grammar::Token::end());
        self.model.tokens.push(Declared {
            span: file.header.name.span(),
            ty: Ty::Unit,
        });
        for (position, token) in file.tokens.iter().enumerate() {
            let is_named = matches!(token.name, Terminal::Name(_));
            if token.unit == ROOT
                || token.word
                || !is_named
                || reachable.contains(&Meaning::Token(position))
            {
                self.declare(position, token);
            }
        }
        self.declare_default_gap();
        for literal in &file.reserved {
            let token = self.literal(literal);
            self.model.grammar.tokens[token.index()].reserved = true;
        }
    }

    pub fn add_skip(
        &mut self,
        unit: UnitId,
        written: &'a ast::Pattern,
        label: Option<String>,
        annotations: &Annotations,
        gap: usize,
    ) {
        let pattern = self.pattern(unit, written);
        self.model.skips.push(DeclaredSkip {
            span: written.span,
            may_swallow: is_allowed(
                Lint::Swallows,
                &[annotations, &self.file.header.annotations],
            ),
        });
        let grammar = &mut self.model.grammar;
        grammar.skips.push(pattern);
        grammar.skip_labels.push(label);
        grammar.gaps.of_skip.push(gap);
    }

    /// The level that a `#[prec]` names.
    pub fn level(&mut self, terminal: &Terminal, unit: UnitId) -> Option<Precedence> {
        let found = self
            .levels
            .get(&Key::of(terminal, unit, &self.scope))
            .copied();
        self.unsound |= found.is_none();
        if found.is_none() && !self.file.incomplete && !self.diagnostics.is_full() {
            let name = terminal.spelling();
            let lines = self.file.levels.iter().filter(|line| line.unit == unit);
            let members = lines.flat_map(|level| &level.members);
            let known = members.filter(|member| matches!(member, Terminal::Name(_)));
            let known: Vec<String> = known.map(Terminal::spelling).collect();
            let suggestion = self
                .diagnostics
                .suggest(&name, &mut known.iter().map(String::as_str));
            let mistake = Mistake::NoPrecedence(name, suggestion);
            self.diagnostics.push(mistake.at(terminal.span()));
        }
        found
    }

    fn declare(&mut self, position: usize, token: &'a ast::Token) {
        let key = Key::of(&token.name, token.unit, &self.scope);
        let (spelling, text) = match &token.name {
            Terminal::Name(name) => (self.scope.spelling(Meaning::Token(position), name), None),
            Terminal::Literal(literal) => (literal.spelling.clone(), Some(literal.text.clone())),
        };
        if let Some(&id) = self.tokens.get(&key) {
            // The scope has reported a repeated name.
            if text.is_some() {
                self.declare_again(id, token);
            }
            return;
        }
        let name = text.as_deref().map_or(token.name.spelling(), in_backticks);
        let (matcher, span, ty) = match &token.definition {
            Definition::Pattern(pattern) => {
                let matcher = Matcher::Pattern(self.pattern(token.unit, pattern));
                (matcher, pattern.span, Ty::Text)
            }
            Definition::External { value, .. } => {
                let id = TokenId::new(self.model.tokens.len());
                self.model.external.push((id, token));
                let ty = value
                    .as_ref()
                    .map_or(Ty::Unit, |value| Ty::written(value.ty.clone()));
                (Matcher::External(text), token.name.span(), ty)
            }
        };
        let name = token.label.clone().unwrap_or(name);
        let id = self.add_token(key, spelling, name, matcher, Declared { span, ty });
        self.model.grammar.tokens[id.index()].labelled = token.label.is_some();
        if token.word {
            self.model.grammar.words.push(id);
        }
    }

    /// Each unit can say which token of the user's lexer a literal stands for, but only once.
    fn declare_again(&mut self, id: TokenId, token: &'a ast::Token) {
        let mut declared = self.model.external.iter();
        if declared.any(|(other, earlier)| *other == id && earlier.unit == token.unit) {
            let mistake = Mistake::DefinedTwice(token.name.spelling());
            self.diagnostics.push(mistake.at(token.name.span()));
        } else {
            self.model.external.push((id, token));
        }
    }

    /// A pattern of `unit` with its parts written out. If that fails, the mistake has been reported.
    pub fn source(&self, unit: UnitId, pattern: &ast::Pattern) -> String {
        patterns::expand(&self.scope, unit, pattern).unwrap_or_default()
    }

    fn pattern(&mut self, unit: UnitId, pattern: &'a ast::Pattern) -> grammar::Pattern {
        let finishers = &mut self.model.finishers;
        let finisher = pattern.finisher.as_ref().map(|path| {
            finishers.push(path);
            finishers.len() - 1
        });
        grammar::Pattern {
            source: self.source(unit, pattern),
            finisher,
        }
    }

    /// The token for one mention of a literal.
    pub fn literal(&mut self, literal: &Literal) -> TokenId {
        let token = self.token_of(literal);
        self.model.grammar.tokens[token.index()].quoted |= literal.spelling.ends_with('q');
        token
    }

    fn token_of(&mut self, literal: &Literal) -> TokenId {
        let key = Key::from(literal);
        if let Some(&token) = self.tokens.get(&key) {
            return token;
        }
        let (spelling, span) = (literal.spelling.clone(), literal.span);
        if self.file.token_type.is_some() {
            if !self.scope.is_unreadable(&spelling) {
                let mistake = Mistake::UndeclaredLiteral(spelling.clone());
                self.diagnostics.push(mistake.at(span));
            }
            return self.unknown(spelling, span);
        }
        let matcher = match &literal.bytes {
            Some(_) if !self.file.binary => {
                self.diagnostics.push(Mistake::BytesInText.at(span));
                return self.unknown(spelling, span);
            }
            Some(bytes) => Matcher::Bytes(bytes.clone()),
            None if literal.caseless => Matcher::Caseless(literal.text.clone()),
            None => Matcher::Literal(literal.text.clone()),
        };
        let name = in_backticks(&literal.text);
        self.add_token(
            key,
            spelling,
            name,
            matcher,
            Declared { span, ty: Ty::Text },
        )
    }

    /// A token in place of a mistake. It is like no other, so the core can still look for
    /// conflicts and finds none that the mended grammar would not have.
    pub fn unknown(&mut self, spelling: String, span: Span) -> TokenId {
        let key = Key::Unknown(spelling.clone());
        if let Some(&token) = self.tokens.get(&key) {
            return token;
        }
        let matcher = match self.file.token_type {
            Some(_) => Matcher::External(None),
            None => Matcher::Literal(format!("\0{spelling}\0")),
        };
        let ty = Ty::unknown();
        self.add_token(
            key,
            spelling.clone(),
            spelling,
            matcher,
            Declared { span, ty },
        )
    }

    /// Adds a token. Messages about the grammar use its `spelling`, and parse errors its `name`.
    fn add_token(
        &mut self,
        key: Key,
        spelling: String,
        name: String,
        matcher: Matcher,
        declared: Declared,
    ) -> TokenId {
        let id = TokenId::new(self.model.tokens.len());
        self.model.grammar.tokens.push(grammar::Token {
            spelling,
            name,
            valued: matches!(matcher, Matcher::External(_)) && declared.ty != Ty::Unit,
            matcher,
            reserved: false,
            quoted: false,
            labelled: false,
            precedence: self.levels.get(&key).copied(),
        });
        self.model.tokens.push(declared);
        self.tokens.insert(key, id);
        id
    }
}
