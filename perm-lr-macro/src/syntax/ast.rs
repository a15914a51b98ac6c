//! A grammar as it was written. Types, patterns and actions stay tokens, with the user's spans.

use std::collections::HashMap;
use std::rc::Rc;

use perm_lr_core::grammar::{Associativity, Count};
use perm_lr_core::options::Options;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::diagnostic::{Extent, Lint};

/// The position of a [`Unit`] in its file.
pub type UnitId = usize;

/// The grammar or the library that is being compiled.
pub const ROOT: UnitId = 0;

/// The whole input of the macro. The items of an imported library stand where it is first imported.
pub struct File {
    /// The path of `perm_lr`, under whatever name the user has it.
    pub krate: TokenStream,
    pub input: Input,
    pub linking: Linking,
    pub header: Header,
    pub uses: Vec<TokenStream>,
    pub error_type: Option<TokenStream>,
    pub token_type: Option<TokenStream>,
    /// Whether it has `type Input = [u8];`.
    pub binary: bool,
    pub units: Vec<Unit>,
    pub imports: Vec<Import>,
    pub patterns: Vec<NamedPattern>,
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

/// The macro's input, taken apart.
pub struct Input {
    /// What each imported library has said of itself, the latest first.
    pub answers: Vec<TokenStream>,
    /// What the user has written.
    pub source: TokenStream,
}

/// Whether a file has the items of all its libraries.
pub enum Linking {
    Complete,
    /// The library with this handle, whose name stands at `place`, must still be asked for them.
    Waiting {
        handle: TokenStream,
        place: Span,
    },
    /// A library has mistakes, which it has reported itself.
    Broken,
}

/// The grammar itself, or a library that it imports by any way. Each has names of its own.
pub struct Unit {
    pub name: Ident,
    /// What tells a library from all others. The root has none.
    pub id: String,
    /// The path of a library's hidden module, from the module around the grammar.
    pub handle: TokenStream,
    /// Whether it is written in the crate that is being compiled.
    pub is_local: bool,
    pub reads: Reads,
    /// The library at each distinct path that it imports from.
    pub libraries: Vec<UnitId>,
    /// The positions of its `skip` items, and of those that it imports.
    pub skips: Vec<usize>,
}

/// The input of a unit's rules.
#[derive(Clone, Copy, PartialEq)]
pub enum Reads {
    /// It has only literals, so it fits text and any lexer of the user's that declares them.
    Literals,
    Text,
    Bytes,
    /// The tokens of the user's lexer.
    Tokens,
}

/// The `use` and `type` items of a unit.
#[derive(Default)]
pub struct Declarations {
    pub uses: Vec<TokenStream>,
    pub error_type: Option<TokenStream>,
    pub input_type: Option<TokenStream>,
    pub token_type: Option<TokenStream>,
}

/// One leaf of an `import` item.
pub struct Import {
    pub importer: UnitId,
    pub library: UnitId,
    pub item: Imported,
}

pub enum Imported {
    /// `Name` or `Name as Alias`.
    Item { name: Ident, alias: Ident },
    /// `skip`, at this place.
    Skips(Span),
    /// `*`, for the skips and all public items.
    All,
}

/// What the Rust code of an imported library needs around it.
pub struct Origin {
    /// The path of a module that has the names of the library's own.
    pub names: TokenStream,
    /// The library's `use` items.
    pub uses: TokenStream,
    /// The library's `type Error`, through which its errors pass on their way to the importer's.
    pub error: Option<TokenStream>,
}

/// The `grammar` or `library` item.
pub struct Header {
    pub is_library: bool,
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

/// A `pattern` item.
pub struct NamedPattern {
    pub unit: UnitId,
    pub annotations: Annotations,
    pub visibility: TokenStream,
    pub name: Ident,
    pub pattern: Pattern,
}

/// A `skip` item.
pub struct Skip {
    pub unit: UnitId,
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
    pub unit: UnitId,
    /// Where its Rust code comes from, if that is a library.
    pub origin: Option<Rc<Origin>>,
    pub visibility: TokenStream,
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
    pub unit: UnitId,
    pub associativity: Associativity,
    pub members: Vec<Terminal>,
}

/// A rule or a template.
pub struct Rule {
    pub unit: UnitId,
    pub annotations: Annotations,
    pub label: Option<String>,
    pub gap: Option<Gap>,
    /// Whether an arm of one symbol gives the text of that. Only `perm_lr::json` asks for that.
    pub gives_text: bool,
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
    /// Where it comes from, if that is a library.
    pub origin: Option<Rc<Origin>>,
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
    ///
    /// In a library, they are the public rules that can be checked for conflicts. One that is only a
    /// phrase cannot, since its elements may be meant for a phrase with a separator.
    pub fn entries(&self) -> impl Iterator<Item = (usize, &Rule)> {
        let is_plain = |rule: &Rule| rule.unit == ROOT && !rule.is_template();
        let first = self.rules.iter().position(is_plain);
        let is_entry = move |position: usize, rule: &Rule| {
            if self.header.is_library {
                rule.is_public() && rule.only_phrase().is_err()
            } else {
                rule.is_public() || Some(position) == first
            }
        };
        let rules = self.rules.iter().enumerate();
        rules.filter(move |&(position, rule)| is_plain(rule) && is_entry(position, rule))
    }

    /// The rules that are not imported.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.unit == ROOT)
    }

    /// The tokens that are not imported.
    pub fn own_tokens(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| token.unit == ROOT)
    }
}

impl Unit {
    /// Whether an item with this visibility can be imported. `pub(…)` keeps it within its crate.
    pub fn exports(&self, visibility: &TokenStream) -> bool {
        match visibility.clone().into_iter().count() {
            0 => false,
            1 => true,
            _ => self.is_local,
        }
    }
}

impl Reads {
    /// Whether a unit that reads this can import a library that reads `theirs`.
    pub fn admits(self, theirs: Reads) -> bool {
        match theirs {
            Reads::Literals => self != Reads::Bytes,
            Reads::Text => self == Reads::Text || self == Reads::Literals,
            Reads::Bytes | Reads::Tokens => self == theirs,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Reads::Literals | Reads::Text => "text",
            Reads::Bytes => "bytes",
            Reads::Tokens => "the tokens of your own lexer",
        }
    }
}

impl Origin {
    /// A block in which `code` sees the library's names, and those of the prelude, before any of the
    /// importer's.
    pub fn enclose(&self, code: &TokenStream) -> TokenStream {
        let Origin { names, uses, .. } = self;
        quote!({
            #[allow(unused_imports, clippy::wildcard_imports)]
            use self::__rt::prelude::*;
            {
                #[allow(unused_imports, clippy::wildcard_imports)]
                use #names::*;
                { #uses #code }
            }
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

    pub fn is_empty(&self) -> bool {
        matches!(&self.kind, SymbolKind::Sequence(parts) if parts.is_empty())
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
