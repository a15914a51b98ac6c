//! The parse functions, and the one private function that they all call.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::classifier::classifier;
use super::hygiene::{hygienic, mark_used, number};
use super::signature::Signature;
use super::values::{Access, Variants};
use crate::lower::{Model, Ty};
use crate::syntax::ast::{File, Rule, plain};

/// The lints that the user's signature could draw here, but that the user can do nothing about.
fn signature_allows() -> TokenStream {
    quote! {
        #[allow(
            unused_lifetimes,
            single_use_lifetimes,
            clippy::extra_unused_type_parameters,
            clippy::implicit_hasher,
            clippy::needless_pass_by_value,
            clippy::option_option,
            clippy::ptr_arg,
            clippy::too_many_arguments,
            clippy::trivially_copy_pass_by_ref,
            clippy::type_complexity,
        )]
    }
}

/// The function that holds the actions. They capture the extra arguments, whatever their types.
pub fn driver(
    file: &File,
    model: &Model<'_>,
    signature: &Signature<'_>,
    actions: &TokenStream,
    variants: &mut Variants<'_>,
) -> TokenStream {
    let Signature {
        parameters,
        names,
        where_clause,
        error,
        ..
    } = signature;
    let (input, call) = match &file.token_type {
        Some(token) => {
            let classifier = classifier(token, model, variants);
            (
                quote!(impl __rt::Iterator<Item = __rt::Lexed<#token, #error>>),
                hygienic!(parse_tokens(__TABLES, __entry, __input, #classifier, #actions)),
            )
        }
        None => {
            let finishers = &model.finishers;
            let lexer = quote!(__LEXER, &[#(#finishers),*]);
            (
                quote!(&'input __rt::str),
                hygienic!(parse_text(__TABLES, #lexer, __entry, __input, #actions)),
            )
        }
    };
    let arguments = signature.arguments();
    let uses = file
        .header
        .arguments
        .iter()
        .map(|it| mark_used(&it.binding.name));
    let allows = signature_allows();
    hygienic! {
        #allows
        #[allow(unreachable_code, unused_braces, clippy::diverging_sub_expression)]
        // A user's macro may well write `$statement;`.
        #[allow(redundant_semicolons)]
        fn __parse<#parameters>(__entry: __rt::usize, __input: #input, #arguments)
            -> __rt::Result<__rt::Values<__Value<#names>>, __rt::ParseError<#error>>
        #where_clause
        {
            #(#uses)*
            __rt::#call
        }
    }
}

pub fn functions(
    file: &File,
    model: &Model<'_>,
    signature: &Signature<'_>,
    variants: &mut Variants<'_>,
) -> TokenStream {
    let (turbofish, error, passed) = (&signature.turbofish, &signature.error, signature.passed());
    let input = match &file.token_type {
        Some(token) => hygienic!(__rt::spanned::<#token, #error, __Form, __UNIT_CONVERTS>(input)),
        None => hygienic!(input),
    };
    let mut items = TokenStream::new();
    for (entry, ((_, rule), id)) in file.entries().zip(&model.grammar.entries).enumerate() {
        let value = match &model.rules[id.index()].ty {
            Ty::Unit => quote!(()),
            ty => variants.value(ty, Access::Pop),
        };
        let index = number(entry);
        let body = hygienic! {
            let __values = &mut __parse::<#turbofish>(#index, #input, #(#passed),*)?;
            __rt::Ok(#value)
        };
        items.extend(public(rule, entry == 0, signature, &body));
    }
    items
}

/// The public functions of a grammar with mistakes.
pub fn stand_ins(file: &File, signature: &Signature<'_>) -> TokenStream {
    let body = quote!(__rt::broken());
    let mut functions = HashSet::new();
    let entries = file.entries().enumerate();
    let distinct = entries
        .filter(|(_, (_, rule))| !rule.is_public() || functions.insert(rule.function_name()));
    let items = distinct.map(|(entry, (_, rule))| public(rule, entry == 0, signature, &body));
    let mut items: TokenStream = items.collect();
    if items.is_empty() {
        let function = signature.function(&Ty::Unit);
        items = quote!(pub fn parse #function { #body });
    }
    items
}

/// `parse` for the first rule, and `parse_name` for a public one.
fn public(
    rule: &Rule,
    is_first: bool,
    signature: &Signature<'_>,
    body: &TokenStream,
) -> TokenStream {
    let function = signature.function(&rule.ty.clone().unwrap_or_else(|| quote!(())));
    let mut docs = rule.annotations.docs.clone();
    if docs.is_empty() {
        let summary = format!(" Parses all of `input` as `{}`.", plain(&rule.name));
        docs = quote! {
            #[doc = #summary]
            ///
            /// # Errors
            /// At the first token that no valid input could have there, or where an action fails.
        };
    }
    let first = is_first.then(|| (quote!(pub), "parse".to_owned()));
    let named = rule
        .is_public()
        .then(|| (rule.visibility.clone(), rule.function_name()));
    let allows = signature_allows();
    let items = first.into_iter().chain(named).map(|(visibility, name)| {
        let name = Ident::new(&name, Span::call_site().located_at(rule.name.span()));
        quote! {
            #docs
            #allows
            #[allow(dead_code, unreachable_pub, private_interfaces, private_bounds)]
            #[allow(clippy::missing_errors_doc)]
            #visibility fn #name #function { #body }
        }
    });
    items.collect()
}
