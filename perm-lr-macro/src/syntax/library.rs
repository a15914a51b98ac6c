//! How the items of a library reach a grammar that imports it.
//!
//! A procedural macro sees only its own input. So each library has a hidden module, its *handle*,
//! with a `macro_rules!` that holds its tokens. A grammar that meets an import expands to a *request*,
//! which is a call of that macro. The macro calls `perm_grammar!` again, with an *answer* before
//! the grammar. This repeats until each import has its answer, and keeps the library's spans.
//!
//! ```text
//! request   handle::source! { [perm_lr::perm_grammar] $ @{earlier answer}… @(grammar) }
//! answer    @{ "id" "crate" ["the id of each library that it imports"…] library… }
//! ```
//!
//! A grammar is read in the same order each time, so answers are matched to imports by that order.
//! A library with mistakes answers `@{}`. It has reported them itself.
//!
//! The library's Rust code is then compiled in the importer, and [`adopt`] keeps its meaning.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::ast::{Annotations, Declarations, Definition, File, Input, Origin, UnitId, plain};
use super::cursor::Cursor;
use super::rust::{rewrite, substitute};
use super::terminal;
use super::trees::{ends_with_pair, is_mark, is_word, starts_with_pair};

/// What a library says of itself.
pub struct Answer {
    /// It is the same however the library is reached, and differs from that of any other.
    pub id: String,
    /// The crate in which it is written, as [`this_crate`] gives it there.
    pub krate: String,
    /// The ids of the libraries that it imports, in the order of [`super::ast::Unit::libraries`].
    pub imported: Vec<String>,
    /// Its header and its items.
    pub source: Cursor,
}

impl Input {
    pub fn parse(mut cursor: Cursor) -> Input {
        let mut answers = Vec::new();
        while let [mark, TokenTree::Group(group), ..] = cursor.raw()
            && is_mark(Some(mark), '@')
        {
            // The source travels in brackets, since `macro_rules!` would open its fragments.
            if group.delimiter() == Delimiter::Parenthesis {
                let source = group.stream();
                return Input { answers, source };
            }
            answers.push(group.stream());
            cursor.take(2);
        }
        let source = cursor.raw().iter().cloned().collect();
        Input { answers, source }
    }

    /// The call that asks the library with this handle for one more answer.
    pub fn request(&self, krate: &TokenStream, handle: &TokenStream, place: Span) -> TokenStream {
        let Input { answers, source } = self;
        quote_spanned! {place=>
            #handle::source! { [#krate::perm_grammar] $ #(@{#answers})* @(#source) }
        }
    }
}

impl Answer {
    /// The answer, unless the library has mistakes.
    pub fn parse(tokens: TokenStream) -> Option<Answer> {
        let mut source = Cursor::new(tokens, Span::call_site());
        let (id, _) = terminal::text(&mut source).ok()?;
        let (krate, _) = terminal::text(&mut source).ok()?;
        let mut list = Cursor::inside(&source.eat_group(Delimiter::Bracket)?);
        let mut imported = Vec::new();
        while let Ok((id, _)) = terminal::text(&mut list) {
            imported.push(id);
        }
        Some(Answer {
            id,
            krate,
            imported,
            source,
        })
    }
}

/// What tells the crate that is being compiled from others.
pub fn this_crate() -> String {
    let variable = |name| std::env::var(name).unwrap_or_default();
    variable("CARGO_CRATE_NAME") + " " + &variable("CARGO_PKG_VERSION")
}

/// The name under which a generated module has the handle of a library.
pub fn handle_name(unit: UnitId) -> Ident {
    format_ident!("__library{unit}")
}

/// The name under which a handle has that of the library's import with this index.
pub fn import_name(index: usize) -> Ident {
    format_ident!("__import{index}")
}

/// Where a path of a library's code starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    Crate,
    /// The module this many levels above the one that the library expands to.
    Super(usize),
}

impl Root {
    /// The `crate`, `self` or run of `super`s that starts a path at `at`, and its length.
    pub fn at(tokens: &[TokenTree], at: usize) -> Option<(Root, usize)> {
        let is_segment = |at: usize, word: &str| {
            is_word(tokens.get(at), word) && starts_with_pair(&tokens[at + 1..], [':', ':'])
        };
        if ends_with_pair(&tokens[..at], [':', ':']) {
            return None;
        } else if is_segment(at, "crate") {
            return Some((Root::Crate, 1));
        }
        // A segment and its `::` are three tokens.
        let mut end = if is_segment(at, "self") { at + 3 } else { at };
        let mut levels = 0;
        while is_segment(end, "super") {
            levels += 1;
            end += 3;
        }
        if end == at {
            return None;
        }
        Some((Root::Super(levels.max(1)), end - at - 2))
    }

    /// The module inside a handle that has all the names of this root.
    pub fn module(self) -> Ident {
        match self {
            Root::Crate => format_ident!("__crate"),
            Root::Super(levels) => format_ident!("__super{levels}"),
        }
    }
}

/// An alias by which importers name a type of a library.
pub struct TypeAlias {
    pub name: Ident,
    /// The parameters of its template that the type mentions.
    pub parameters: Vec<Ident>,
}

impl TypeAlias {
    /// The alias for the `ty` of the rule at this index among those of its library.
    pub fn of_rule(index: usize, ty: &TokenStream, parameters: &[Ident]) -> TypeAlias {
        let mut used: Vec<Ident> = Vec::new();
        substitute(ty, &mut |name| {
            let parameter = parameters
                .iter()
                .find(|parameter| plain(parameter) == name)?;
            if !used.contains(parameter) {
                used.push(parameter.clone());
            }
            None
        });
        TypeAlias {
            name: format_ident!("__Rule{index}"),
            parameters: used,
        }
    }

    /// The alias for the type of the token at this index among those of its library.
    pub fn of_token(index: usize) -> TypeAlias {
        TypeAlias {
            name: format_ident!("__Token{index}"),
            parameters: Vec::new(),
        }
    }

    /// The alias for a library's `type Error`.
    pub fn of_error() -> TypeAlias {
        TypeAlias {
            name: format_ident!("__Error"),
            parameters: Vec::new(),
        }
    }

    fn path(&self, handle: &TokenStream) -> TokenStream {
        let TypeAlias { name, parameters } = self;
        quote!(#handle::#name<'input, #(#parameters),*>)
    }
}

/// Makes the Rust code of an imported library mean in the importer what it means at home.
///
/// A type becomes an alias that the library has declared. An action cannot stay there, since its
/// types and its error depend on the importer. It gets an [`Origin`], whose block imports the
/// library's names, and its paths from `crate` and `super` go through the handle.
pub fn adopt(file: &mut File, unit: UnitId, declarations: &Declarations, outer: &Annotations) {
    let name = handle_name(unit);
    let handle = quote!(self::#name);
    let rerooted = |code: &TokenStream| {
        rewrite(code, &mut |tokens, at| {
            let (root, length) = Root::at(tokens, at)?;
            let module = root.module();
            Some((length, quote!(#handle::#module)))
        })
    };
    let uses = &declarations.uses;
    let names = Root::Super(1).module();
    let has_error = declarations.error_type.is_some();
    let origin = Rc::new(Origin {
        names: quote!(#handle::#names),
        uses: rerooted(&quote!(#(#[allow(unused_imports)] #uses)*)),
        error: has_error.then(|| TypeAlias::of_error().path(&handle)),
    });
    let adopt_finisher = |finisher: &mut Option<TokenStream>| {
        if let Some(path) = finisher {
            *path = origin.enclose(&rerooted(path));
        }
    };

    // Rules of one type share an alias, so that an arm can pass a value on untouched.
    let mut aliases: HashMap<String, TokenStream> = HashMap::new();
    let rules = file.rules.iter_mut().filter(|rule| rule.unit == unit);
    for (index, rule) in rules.enumerate() {
        inherit(&mut rule.annotations, outer);
        if let Some(ty) = &mut rule.ty {
            let alias = TypeAlias::of_rule(index, ty, &rule.parameters);
            let is_parameter = matches!(&alias.parameters[..], [only] if *only == ty.to_string());
            if !is_parameter {
                let parameters = &alias.parameters;
                let key = quote!(#ty [#(#parameters)*]).to_string();
                *ty = aliases.entry(key).or_insert(alias.path(&handle)).clone();
            }
        }
        for arm in rule.arms.iter_mut().chain(&mut rule.fallback) {
            if let Some(action) = &mut arm.action {
                action.code = rerooted(&action.code);
                action.origin = Some(origin.clone());
            }
        }
    }
    let tokens = file.tokens.iter_mut().filter(|token| token.unit == unit);
    for (index, token) in tokens.enumerate() {
        inherit(&mut token.annotations, outer);
        match &mut token.definition {
            Definition::Pattern(pattern) => adopt_finisher(&mut pattern.finisher),
            Definition::External { pattern, value } => {
                *pattern = rerooted(pattern);
                if let Some(value) = value {
                    value.ty = TypeAlias::of_token(index).path(&handle);
                    value.expression = rerooted(&value.expression);
                }
                token.origin = Some(origin.clone());
            }
        }
    }
    for skip in file.skips.iter_mut().filter(|skip| skip.unit == unit) {
        inherit(&mut skip.annotations, outer);
        adopt_finisher(&mut skip.pattern.finisher);
    }
}

/// Gives an item the `#[allow]`s of its library, and quiets what an importer cannot mend.
fn inherit(annotations: &mut Annotations, outer: &Annotations) {
    let allows = &outer.allows;
    annotations.allowed.extend(&outer.allowed);
    annotations.allows.extend(quote! {
        #allows
        #[allow(unused, clippy::all, clippy::pedantic)]
    });
}
