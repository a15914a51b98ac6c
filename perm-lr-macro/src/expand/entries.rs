//! The one private function that holds the actions, and that the public ones call.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::arms::ArmFunctions;
use super::classifier::classifier;
use super::functions::names;
use super::hygiene::{hygienic, mark_used, ours_at};
use super::signature::{Signature, signature_allows};
use super::values::Variants;
use crate::lower::Model;
use crate::syntax::ast::{File, Function};

/// How the driver passes its input on, which depends on whose lexer the grammar has.
struct Interface {
    /// The runtime's trait for the job, with its arguments.
    job: TokenStream,
    /// The type of the input.
    input: TokenStream,
    /// What the job's `run` takes before the actions.
    operands: TokenStream,
}

impl Interface {
    fn new(
        file: &File,
        model: &Model<'_>,
        signature: &Signature<'_>,
        variants: &mut Variants<'_>,
    ) -> Interface {
        let Signature { names, error, .. } = signature;
        let Some(token) = &file.token_type else {
            let parser = text_parser(model, &hygienic!(__entry));
            return Interface {
                job: quote!(TextJob::<__Value<#names>, #error, __Input>),
                input: quote!(&'input __Input),
                operands: hygienic!(#parser, __input),
            };
        };
        let classifier = classifier(token, model, variants);
        Interface {
            job: quote!(TokenJob::<__Value<#names>, #error>),
            input: quote!(impl __rt::Iterator<Item = __rt::Lexed<#token, #error>>),
            operands: hygienic!(__TABLES, __entry, __rt::classified(__input, #classifier)),
        }
    }

    /// A function up to its body. It takes a job, an entry, the input and the `arguments`.
    fn head(
        &self,
        signature: &Signature<'_>,
        name: &TokenStream,
        arguments: &TokenStream,
    ) -> TokenStream {
        let (job, input, allows) = (&self.job, &self.input, signature_allows());
        let (parameters, where_clause) = (&signature.parameters, &signature.where_clause);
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
    }
}

/// `__Grammar::__parse`, which hands the actions to a job. They capture the grammar's arguments,
/// whatever their types.
pub fn driver(
    file: &File,
    model: &Model<'_>,
    signature: &Signature<'_>,
    actions: &TokenStream,
    functions: Option<&ArmFunctions<'_>>,
    variants: &mut Variants<'_>,
) -> TokenStream {
    let interface = Interface::new(file, model, signature, variants);
    let Interface { job, operands, .. } = &interface;
    let run = hygienic!(__rt::#job::run(__job, #operands, __rt::Actions::new(#actions)));
    let items = if let Some(functions) = functions {
        // Direct code calls `__run` with the arguments that it holds, to hand a rule over.
        let (passed, lent) = (signature.passed(), signature.lent());
        let (functions, turbofish) = (functions.items(), &signature.turbofish);
        let types = file.header.arguments.iter().map(|argument| &argument.ty);
        let outer = interface.head(signature, &quote!(__parse), &quote!(#(#passed: #types),*));
        let inner = interface.head(
            signature,
            &quote!(__run),
            &hygienic!(__arguments: &mut #lent),
        );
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
        let head = interface.head(signature, &quote!(__parse), &signature.arguments());
        let uses = signature.bindings().map(|binding| mark_used(&binding.name));
        quote!(#head { #(#uses)* #run })
    };
    // The imports stand outside the function, in which they would shadow its arguments.
    let imports = users_names(file);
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
    let finishers = finishers(model);
    quote!(__rt::TextParser::<__Input> {
        tables: __TABLES,
        lexer: __LEXER,
        finishers: const { #finishers },
        entry: #entry,
    })
}

/// The slice of the grammar's finishers, each in the one form that the runtime calls.
pub fn finishers(model: &Model<'_>) -> TokenStream {
    let calls = model.finishers.iter().map(|&path| {
        // If the function has the wrong type, the error shows at its name.
        let name = path.clone().into_iter().last();
        let span = ours_at(name.map_or_else(Span::call_site, |name| name.span()));
        quote_spanned!(span=> |__text| __rt::finish(#path, __text))
    });
    quote!(&[#(#calls),*])
}

/// Imports for a block of the user's code. They put the user's names before those that
/// `#[generate]` adds to the module, and leave all others as they are.
pub fn users_names(file: &File) -> Option<TokenStream> {
    if file.header.settings.generate.is_empty() {
        return None;
    }
    let entries = file.entries().enumerate();
    let ours =
        entries.flat_map(|(index, (_, rule))| names(Function::Parse, Some(rule), index == 0));
    let (ours, uses) = (ours.map(|public| public.name), &file.uses);
    let report = file.header.settings.report.then(|| quote!(REPORT, DOT));
    Some(quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use {super::*, self::{#(#ours,)* STATS, #report}};
        #(#[allow(unused_imports)] #uses)*
    })
}
