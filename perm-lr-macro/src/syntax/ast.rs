//! A grammar as it was written. Types, patterns and actions stay tokens, with the user's spans.

use std::collections::HashMap;

use perm_lr_core::grammar::{Associativity, Count};
use perm_lr_core::options::Options;
use proc_macro2::{Ident, Span, TokenStream};

use crate::diagnostic::{Extent, Lint};

/// The whole input of the macro.
pub struct File {
    /// The path of `perm_lr`, under whatever name the user has it.
    pub krate: TokenStream,
    pub header: Header,
    pub uses: Vec<TokenStream>,
    pub error_type: Option<TokenStream>,
    pub token_type: Option<TokenStream>,
    /// Whether it has `type Input = [u8];`.
    pub binary: bool,
    pub skips: Vec<Skip>,
    pub tokens: Vec<Token>,
    pub reserved: Vec<Literal>,
    /// The precedence levels, from loose to tight.
    pub levels: Vec<Level>,
    pub rules: Vec<Rule>,
    /// The names of items that could not be read. Using one is no further mistake.
    pub unreadable: Vec<String>,
    /// Whether an item was lost. The rest may then have conflicts that the whole has not.
    pub incomplete: bool,
}

/// The `grammar` item.
pub struct Header {
    pub annotations: Annotations,
    pub settings: Settings,
    pub visibility: TokenStream,
    pub name: Ident,
    pub generics: Vec<Generic>,
    pub where_clause: TokenStream,
    pub arguments: Vec<Argument>,
    /// Whether the generics or arguments have a mistake, so that some may be lost.
    pub malformed: bool,
}

/// A generic parameter.
pub struct Generic {
    pub kind: GenericKind,
    /// Its name. That of a lifetime lacks the `'`.
    pub name: Ident,
    /// The parameter with its bounds, but without its default, which a function cannot have.
    pub declaration: TokenStream,
}

#[derive(PartialEq)]
pub enum GenericKind {
    Lifetime,
    Type,
    Const,
}

/// The attributes that go on to generated code.
#[derive(Default)]
pub struct Annotations {
    pub docs: TokenStream,
    pub allows: TokenStream,
    /// The macro's own lints among those allowed.
    pub allowed: Vec<Lint>,
}

/// What the attributes of the `grammar` item choose.
pub struct Settings {
    pub options: Options,
    pub max_depth: usize,
    pub report: bool,
    /// What `#[generate]` lists, each with its place.
    pub generate: Vec<(Function, Span)>,
    /// What `#[code]` asks for.
    pub code: Option<Code>,
}

/// A kind of public function.
#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Parse,
    Prefix,
    Stream,
    Recover,
    Complete,
    Tokens,
}

/// The form that a parser takes in the program.
#[derive(Clone, Copy, PartialEq)]
pub enum Code {
    Tables,
    Direct,
}

/// An extra argument of the parse functions.
pub struct Argument {
    pub binding: Binding,
    pub ty: TokenStream,
}

/// `name` or `mut name`.
#[derive(Clone)]
pub struct Binding {
    pub mutable: Option<Ident>,
    pub name: Ident,
}

/// A regular expression, and the function that finds the end of its match.
pub struct Pattern {
    pub source: String,
    pub span: Span,
    pub finisher: Option<TokenStream>,
}

/// A `skip` item.
pub struct Skip {
    pub annotations: Annotations,
    pub label: Option<String>,
    pub pattern: Pattern,
}

/// The `#[skip(…)]` of a rule.
pub struct Gap {
    pub span: Span,
    /// Whether it lists `default`, for the grammar's `skip` items.
    pub default: bool,
    pub patterns: Vec<Pattern>,
}

/// A `token` item.
pub struct Token {
    pub annotations: Annotations,
    pub label: Option<String>,
    /// Whether it has `#[word]`.
    pub word: bool,
    pub name: Terminal,
    pub definition: Definition,
}

/// What a `token` item matches.
pub enum Definition {
    Pattern(Pattern),
    /// A Rust pattern for the user's token type, with any guard.
    External {
        pattern: TokenStream,
        value: Option<TokenValue>,
    },
}

/// The `: Type` and the `=> expression` of a user's token.
pub struct TokenValue {
    pub ty: TokenStream,
    pub expression: TokenStream,
}

/// A token or a precedence level, where an item names one.
pub enum Terminal {
    Name(Ident),
    Literal(Literal),
}

/// `"text"`, `"text"i`, `"text"q` or `b"bytes"`.
pub struct Literal {
    /// What it matches, with the quotes of `q`.
    pub text: String,
    /// Its bytes, if they are not UTF-8. `text` then has escapes.
    pub bytes: Option<Vec<u8>>,
    pub caseless: bool,
    /// Whether it is written `r"…"`.
    pub raw: bool,
    /// How messages about the grammar write it.
    pub spelling: String,
    pub span: Span,
}

/// A `left`, `right` or `nonassoc` item.
pub struct Level {
    pub associativity: Associativity,
    pub members: Vec<Terminal>,
}

/// A rule or a template.
pub struct Rule {
    pub annotations: Annotations,
    pub label: Option<String>,
    pub gap: Option<Gap>,
    /// It is empty for a private rule.
    pub visibility: TokenStream,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    /// The type of its value, unless that is `()`.
    pub ty: Option<TokenStream>,
    pub braces: Extent,
    pub arms: Vec<Arm>,
    /// The arm `! => value`, which has no symbols.
    pub fallback: Option<Arm>,
}

pub struct Arm {
    pub annotations: Annotations,
    /// The level that its `#[prec]` names.
    pub precedence: Option<Terminal>,
    /// Whether its syntax has a mistake. Its body and action are then only guesses, for editors.
    pub malformed: bool,
    /// Its symbols, as a [`SymbolKind::Sequence`].
    pub body: Symbol,
    pub action: Option<Action>,
}

/// What follows `=>`.
pub struct Action {
    /// The user's code, with each `span!` replaced by an expression.
    pub code: TokenStream,
    pub spans: SpannedNames,
    /// Whether it has a `span!()`.
    pub has_arm_span: bool,
    /// The place of its last token.
    pub end: Span,
    /// How many tokens it has.
    pub size: usize,
}

/// The names in an action's `span!(name)`s. The code refers to each by its number.
#[derive(Default)]
pub struct SpannedNames {
    /// Each name with the place of its first mention, in the order of their numbers.
    pub mentions: Vec<(String, Span)>,
    numbers: HashMap<String, usize>,
}

/// A part of an arm.
pub struct Symbol {
    pub kind: SymbolKind,
    pub extent: Extent,
}

pub enum SymbolKind {
    Literal(Literal),
    /// A token, a rule or a parameter; or a template with its arguments.
    Name(Ident, Vec<Symbol>),
    Sequence(Vec<Symbol>),
    /// Parentheses around one sequence or a choice of several.
    Group(Vec<Symbol>),
    Optional(Box<Symbol>),
    List(Box<List<Symbol>>),
    Phrase(Box<Phrase<Symbol>>),
    Bound(Binding, Box<Symbol>),
    /// `..Name`, as an element. A binding stands around it.
    Shared(Box<Symbol>),
}

/// `X*`, `X+` or `X{2,4}`.
#[derive(Clone)]
pub struct List<S> {
    pub item: S,
    pub count: Count,
    pub separator: Option<Separator<S>>,
}

/// `<< … >>`.
#[derive(Clone)]
pub struct Phrase<S> {
    pub elements: Vec<S>,
    /// Whether it has a `!`, which asks for at least one element.
    pub non_empty: bool,
    pub separator: Option<Separator<S>>,
}

/// `% S` or `%% S`.
#[derive(Clone)]
pub struct Separator<S> {
    pub symbol: S,
    /// Whether it is written `%%`, and may also follow the last item.
    pub trailing: bool,
}

/// An identifier without its `r#`.
pub fn plain(name: &Ident) -> String {
    let text = name.to_string();
    match text.strip_prefix("r#") {
        Some(bare) => bare.to_owned(),
        None => text,
    }
}

/// Whether an `#[allow]` in any of these places turns `lint` off.
pub fn is_allowed(lint: Lint, places: &[&Annotations]) -> bool {
    places.iter().any(|place| place.allow(lint))
}

impl File {
    /// The rules that get a parse function: the first that is no template, and each public one.
    pub fn entries(&self) -> impl Iterator<Item = (usize, &Rule)> {
        let first = self.rules.iter().position(|rule| !rule.is_template());
        let rules = self.rules.iter().enumerate();
        rules.filter(move |&(position, rule)| {
            Some(position) == first || rule.is_public() && !rule.is_template()
        })
    }
}

impl Settings {
    /// The kinds of function that the grammar has.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let listed = self.generate.iter().map(|(function, _)| *function);
        [Function::Parse].into_iter().chain(listed)
    }

    pub fn has(&self, function: Function) -> bool {
        self.functions().any(|present| present == function)
    }
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Function::Parse => "parse",
            Function::Prefix => "prefix",
            Function::Stream => "stream",
            Function::Recover => "recover",
            Function::Complete => "complete",
            Function::Tokens => "tokens",
        }
    }
}

impl Annotations {
    pub fn allow(&self, lint: Lint) -> bool {
        self.allowed.contains(&lint)
    }
}

impl SpannedNames {
    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Notes a mention of `name`, and gives its number.
    pub fn add(&mut self, name: &str, place: Span) -> usize {
        if let Some(number) = self.number(name) {
            return number;
        }
        let number = self.mentions.len();
        self.numbers.insert(name.to_owned(), number);
        self.mentions.push((name.to_owned(), place));
        number
    }
}

impl Rule {
    pub fn is_public(&self) -> bool {
        !self.visibility.is_empty()
    }

    pub fn is_template(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// The phrase that is all of the rule, or else what stands in the way.
    pub fn only_phrase(&self) -> Result<&Phrase<Symbol>, &'static str> {
        let [arm] = &self.arms[..] else {
            return Err("has several arms");
        };
        if let [only] = arm.body.children()[..]
            && let SymbolKind::Phrase(phrase) = &only.kind
        {
            return Ok(phrase);
        }
        Err("is not just a phrase")
    }

    /// The name of its function of this kind, such as `parse_http_header` for `HTTPHeader`.
    pub fn function_name(&self, function: Function) -> String {
        let letters: Vec<char> = plain(&self.name).chars().collect();
        let mut name = format!("{}_", function.name());
        for (at, letter) in letters.iter().enumerate() {
            let starts_word = letter.is_uppercase()
                && at > 0
                && (!letters[at - 1].is_uppercase()
                    || letters.get(at + 1).is_some_and(|next| next.is_lowercase()));
            if (starts_word || *letter == '_') && !name.ends_with('_') {
                name.push('_');
            }
            if *letter != '_' {
                name.extend(letter.to_lowercase());
            }
        }
        name
    }
}

impl Terminal {
    pub fn span(&self) -> Span {
        match self {
            Terminal::Name(name) => name.span(),
            Terminal::Literal(literal) => literal.span,
        }
    }

    pub fn spelling(&self) -> String {
        match self {
            Terminal::Name(name) => plain(name),
            Terminal::Literal(literal) => literal.spelling.clone(),
        }
    }
}

impl Symbol {
    /// The parts directly inside this one, with arguments and separators.
    pub fn children(&self) -> Vec<&Symbol> {
        match &self.kind {
            SymbolKind::Literal(_) => Vec::new(),
            SymbolKind::Name(_, parts) | SymbolKind::Sequence(parts) | SymbolKind::Group(parts) => {
                parts.iter().collect()
            }
            SymbolKind::Optional(inner)
            | SymbolKind::Bound(_, inner)
            | SymbolKind::Shared(inner) => vec![inner],
            SymbolKind::List(list) => {
                let separator = list.separator.iter().map(|separator| &separator.symbol);
                [&list.item].into_iter().chain(separator).collect()
            }
            SymbolKind::Phrase(phrase) => {
                let separator = phrase.separator.iter().map(|separator| &separator.symbol);
                phrase.elements.iter().chain(separator).collect()
            }
        }
    }

    /// Calls `visit` on this part and on all inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// The levels of nesting in it.
    pub fn height(&self) -> usize {
        let children = self.children();
        let Some(inside) = children.into_iter().map(Symbol::height).max() else {
            return 0;
        };
        match self.kind {
            SymbolKind::Sequence(_) | SymbolKind::Bound(..) | SymbolKind::Shared(_) => inside,
            _ => inside + 1,
        }
    }

    /// The bindings in this part, in the order written.
    pub fn bindings(&self) -> Vec<&Binding> {
        let mut bindings = Vec::new();
        self.walk(&mut |symbol| {
            if let SymbolKind::Bound(binding, _) = &symbol.kind {
                bindings.push(binding);
            }
        });
        bindings
    }
}
