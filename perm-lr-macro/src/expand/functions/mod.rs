//! The public functions: `parse`, and those that `#[generate]` asks for. Each has a file here.

mod parse;
mod prefix;
mod recover;
mod stream;

use std::collections::HashSet;

use perm_lr_core::build::Parser;
use perm_lr_core::direct::Program;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::arms::has_span;
use super::direct::captures_spans;
use super::error_type::error_type;
use super::hygiene::{hygienic, number};
use super::signature::{Signature, signature_allows};
use super::values::{Access, Variants};
use crate::lower::{Model, Ty, empty_items};
use crate::syntax::ast::{File, Function, Rule, plain};

/// What the functions' bodies are written from. A grammar with mistakes has none of it.
pub struct Built<'a, 'v> {
    pub model: &'a Model<'a>,
    pub variants: &'a mut Variants<'v>,
    /// The plan of its direct code, if it has any.
    pub program: Option<&'a Program>,
}

/// A name under which a function or a type is offered.
pub struct PublicName {
    visibility: TokenStream,
    pub name: Ident,
}

/// A rule that a parse can start from.
struct Entry<'a> {
    file: &'a File,
    signature: &'a Signature<'a>,
    /// The rule's name.
    name: String,
    /// Its number among the entries.
    index: Literal,
    ty: TokenStream,
    /// An expression that takes the rule's value from `__values`. A grammar with mistakes has none.
    value: Option<TokenStream>,
    /// Whether it can match nothing, and so can have no stream.
    may_be_empty: bool,
    /// Whether the grammar has direct code.
    is_direct: bool,
    /// Whether that can also find the rule's end.
    has_finder: bool,
    /// Whether an action asks for a span, which direct code counts from its input's start.
    has_spans: bool,
}

/// A public function, but for its name.
struct Definition {
    docs: TokenStream,
    /// All from the generic parameters to the `where` clause.
    signature: TokenStream,
    /// A grammar with mistakes gets another in its place.
    body: TokenStream,
}

impl Entry<'_> {
    /// An expression that gives `input`, the grammar's arguments and its actions to a job of the
    /// runtime, and yields the job's output.
    fn run(&self, job: &TokenStream) -> TokenStream {
        let (signature, index) = (self.signature, &self.index);
        let (turbofish, input, passed) =
            (&signature.turbofish, signature.input(), signature.passed());
        hygienic!(__Grammar::__parse::<#turbofish _>(#job, #index, #input, #(#passed),*))
    }

    /// A closure that gives an error in `input` what the grammar's error type knows of it.
    fn adopt(&self) -> TokenStream {
        let error_type = error_type(self.file);
        match self.file.token_type {
            Some(_) => hygienic!(|__error| #error_type.adopt(__error, 0)),
            None => hygienic!(|__error| #error_type.adopt_in(__error, input)),
        }
    }

    /// The path of the entry's finder.
    fn finder(&self) -> TokenStream {
        let name = format_ident!("__FINDER{}", self.index.to_string());
        quote!(__Grammar::#name)
    }

    /// An expression that parses all of `text` by the entry's direct code.
    fn direct(&self, text: &TokenStream) -> TokenStream {
        let name = format_ident!("__direct{}", self.index.to_string());
        let (turbofish, passed) = (&self.signature.turbofish, self.signature.passed());
        hygienic!(__Grammar::#name::<#turbofish>(#text, #(#passed),*))
    }

    /// `function` for this entry, whose `rule` may bring documentation of its own.
    fn define(&self, function: Function, rule: Option<&Rule>) -> Definition {
        let mut definition = match function {
            Function::Parse => parse::define(self),
            Function::Prefix => prefix::define(self),
            Function::Stream => stream::define(self),
            Function::Recover => recover::recover(self),
            Function::Complete => recover::complete(self),
            Function::Tokens => recover::tokens(self),
        };
        if self.value.is_none() {
            definition.body = quote!(__rt::broken());
        }
        if let (Function::Parse, Some(rule)) = (function, rule)
            && !rule.annotations.docs.is_empty()
        {
            definition.docs = rule.annotations.docs.clone();
        }
        definition
    }
}

impl Built<'_, '_> {
    /// An expression that takes the value of the entry with this number from `__values`.
    fn value(&mut self, entry: usize) -> TokenStream {
        match &self.model.rules[self.model.grammar.entries[entry].index()].ty {
            Ty::Unit => quote!(()),
            ty => self.variants.value(ty, Access::Pop),
        }
    }
}

fn has_spans(model: &Model<'_>) -> bool {
    model.arms.iter().any(has_span) || captures_spans(model)
}

/// Whether some function could cut a rule out of a text, and give it to direct code. Its tokens
/// must not depend on the text after them.
pub fn needs_finders(file: &File, model: &Model<'_>, parser: &Parser) -> bool {
    let cuts = |function| {
        function == Function::Prefix || function == Function::Stream && !has_spans(model)
    };
    file.header.settings.functions().any(cuts)
        && (model.finishers.is_empty() && model.grammar.words.is_empty())
        && (parser.lexer.as_ref()).is_some_and(|lexer| lexer.view().lookahead_classes == 0)
}

/// The public functions, or their stand-ins if the grammar could not be `built`.
pub fn items(
    file: &File,
    signature: &Signature<'_>,
    mut built: Option<Built<'_, '_>>,
) -> TokenStream {
    let mut rules: Vec<Option<&Rule>> = file.entries().map(|(_, rule)| Some(rule)).collect();
    // Callers of a grammar without a rule still find its functions.
    rules.resize(rules.len().max(1), None);
    let model = built.as_ref().map(|built| built.model);
    let program = built.as_ref().and_then(|built| built.program);
    let has_spans = model.is_some_and(has_spans);
    let empty = model.map_or(Vec::new(), |model| empty_items(file, model));

    let (mut items, mut taken) = (TokenStream::new(), HashSet::new());
    for (index, rule) in rules.into_iter().enumerate() {
        let ty = rule.and_then(|rule| rule.ty.clone());
        let entry = Entry {
            file,
            signature,
            name: rule.map(|rule| plain(&rule.name)).unwrap_or_default(),
            index: number(index),
            ty: ty.unwrap_or_else(|| quote!(())),
            value: built.as_mut().map(|built| built.value(index)),
            may_be_empty: empty.get(index) == Some(&true),
            is_direct: program.is_some(),
            has_finder: program.is_some_and(|program| !program.finders.is_empty()),
            has_spans,
        };
        for function in file.header.settings.functions() {
            let definition = entry.define(function, rule);
            if function == Function::Stream {
                items.extend(stream::items(&entry));
            }
            for PublicName { visibility, name } in names(function, rule, index == 0) {
                if taken.insert(name.to_string()) {
                    items.extend(public(&visibility, &name, &definition));
                }
                if function == Function::Stream
                    && let Some(alias) = stream::alias(file, &name)
                    && taken.insert(alias.to_string())
                {
                    items.extend(stream::export(&entry, &visibility, &alias));
                }
            }
        }
    }
    items
}

/// The names of a rule's `function`: such as `parse` for the first rule, and `parse_name` for a
/// public one.
pub fn names(
    function: Function,
    rule: Option<&Rule>,
    is_first: bool,
) -> impl Iterator<Item = PublicName> {
    let first = is_first.then(|| (quote!(pub), function.name().to_owned()));
    let public = rule.filter(|rule| rule.is_public());
    let named = public.map(|rule| (rule.visibility.clone(), rule.function_name(function)));
    let place = rule.map_or_else(Span::call_site, |rule| rule.name.span());
    let span = Span::call_site().located_at(place);
    let names = first.into_iter().chain(named);
    names.map(move |(visibility, name)| PublicName {
        visibility,
        name: Ident::new(&name, span),
    })
}

/// The function under one of its names.
fn public(visibility: &TokenStream, name: &Ident, definition: &Definition) -> TokenStream {
    let Definition {
        docs,
        signature,
        body,
    } = definition;
    let allows = signature_allows();
    quote! {
        #docs
        #allows
        #[allow(dead_code, unreachable_pub, private_interfaces, private_bounds)]
        #[allow(clippy::missing_errors_doc, clippy::must_use_candidate)]
        #visibility fn #name #signature { #body }
    }
}
