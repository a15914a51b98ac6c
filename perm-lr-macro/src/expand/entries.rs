//! The one private function that holds the actions, and that the public ones call.

use proc_macro2::TokenStream;
use quote::quote;

use super::arms::ArmFunctions;
use super::classifier::classifier;
use super::functions::names;
use super::hygiene::{hygienic, mark_used};
use super::signature::{Signature, signature_allows};
use super::values::Variants;
use crate::lower::Model;
use crate::syntax::ast::{File, Function};

/// It hands the actions to a job. They capture the extra arguments, whatever their types.
pub fn driver(
    file: &File,
    model: &Model<'_>,
    signature: &Signature<'_>,
    actions: &TokenStream,
    functions: Option<&ArmFunctions<'_>>,
    variants: &mut Variants<'_>,
) -> TokenStream {
    let Signature {
        parameters,
        names,
        where_clause,
        error,
        ..
    } = signature;
    let (job, input, operands) = match &file.token_type {
        Some(token) => {
            let classifier = classifier(token, model, variants);
            (
                quote!(TokenJob::<__Value<#names>, #error>),
                quote!(impl __rt::Iterator<Item = __rt::Lexed<#token, #error>>),
                hygienic!(__TABLES, __entry, __rt::classified(__input, #classifier)),
            )
        }
        None => {
            let parser = text_parser(model, &hygienic!(__entry));
            (
                quote!(TextJob::<__Value<#names>, #error, __Input>),
                quote!(&'input __Input),
                hygienic!(#parser, __input),
            )
        }
    };
    let arguments = signature.arguments();
    let uses = file
        .header
        .arguments
        .iter()
        .map(|it| mark_used(&it.binding.name));
    let (allows, imports) = (signature_allows(), users_names(file));
    let head = |name: TokenStream, arguments: TokenStream| {
        hygienic! {
            #allows
            fn #name<#parameters __Job: __rt::#job>(
                __job: __Job,
                __entry: __rt::usize,
                __input: #input,
                #arguments
            ) -> __Job::Output
            #where_clause
        }
    };
    let run = hygienic!(__rt::#job::run(__job, #operands, __rt::Actions::new(#actions)));
    let items = if let Some(functions) = functions {
        let (passed, lent, turbofish) =
            (signature.passed(), signature.lent(), &signature.turbofish);
        let types = file.header.arguments.iter().map(|it| &it.ty);
        let outer = head(quote!(__parse), quote!(#(#passed: #types),*));
        let inner = head(quote!(__run), hygienic!(__arguments: &mut #lent));
        let functions = functions.items();
        hygienic! {
            #functions
            #[allow(dead_code, clippy::used_underscore_binding)]
            #outer {
                Self::__run::<#turbofish _>(__job, __entry, __input, &mut (#(__rt::Some(#passed),)*))
            }
            #[allow(dead_code)]
            #inner { #run }
        }
    } else {
        let head = head(quote!(__parse), arguments);
        quote!(#head { #(#uses)* #run })
    };
    // Inside the function, the imports would shadow its arguments.
    quote! {
        enum __Grammar {}
        #[allow(unreachable_code, unused_braces, clippy::diverging_sub_expression)]
        // A user's macro may well write `$statement;`.
        #[allow(redundant_semicolons)]
        const _: () = { #imports impl __Grammar { #items } };
    }
}

/// The runtime's `TextParser` for an entry. It names the finishers, and so belongs in a block that
/// has the [user's names](users_names).
pub fn text_parser(model: &Model<'_>, entry: &TokenStream) -> TokenStream {
    let finishers = &model.finishers;
    quote!(__rt::TextParser::<__Input> {
        tables: __TABLES,
        lexer: __LEXER,
        finishers: const { &[#(#finishers),*] },
        entry: #entry,
    })
}

/// Imports for a block of the user's code. They put the user's names before those that
/// `#[generate]` adds to the module, and leave all others as they are.
pub fn users_names(file: &File) -> Option<TokenStream> {
    file.header.settings.generate.first()?;
    let entries = file.entries().enumerate();
    let ours = entries.flat_map(|(at, (_, rule))| names(Function::Parse, Some(rule), at == 0));
    let (ours, uses) = (ours.map(|(_, name)| name), &file.uses);
    let report = file.header.settings.report.then(|| quote!(REPORT, DOT));
    Some(quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use {super::*, self::{#(#ours,)* STATS, #report}};
        #(#[allow(unused_imports)] #uses)*
    })
}
