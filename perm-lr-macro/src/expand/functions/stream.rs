//! `stream`, and the type that it returns.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::{Definition, Entry};
use crate::expand::error_type::error_type;
use crate::expand::hygiene::hygienic;
use crate::expand::signature::signature_allows;
use crate::syntax::ast::File;

fn type_name(entry: &Entry<'_>) -> Ident {
    format_ident!("__Stream{}", entry.index.to_string())
}

pub fn define(entry: &Entry<'_>) -> Definition {
    let summary = format!(
        " An empty stream, each of whose items is one `{}`.",
        entry.name
    );
    let (name, index) = (type_name(entry), &entry.index);
    // With a lifetime in it, a false bound is an error only for a caller.
    let bound = (entry.may_be_empty).then(|| quote!(where for<'a> &'a (): __rt::NeverEmpty));
    Definition {
        docs: quote!(#[doc = #summary] #[must_use]),
        signature: quote!(() -> #name #bound),
        body: quote!(#name(__rt::Stream::new(__TABLES, #index, __LEXER.binary))),
    }
}

/// The name of the type that a function returns: `Stream` for `stream`, `StreamBlock` for
/// `stream_block`. There is none where it would shadow a type that the grammar names.
pub fn alias(file: &File, function: &Ident) -> Option<Ident> {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(letters).collect::<String>()
    };
    let name: String = function.to_string().split('_').map(capitalised).collect();
    let header = &file.header;
    let mut types = (file.rules.iter().filter_map(|rule| rule.ty.as_ref()))
        .chain(header.arguments.iter().map(|argument| &argument.ty))
        .chain(header.generics.iter().map(|generic| &generic.declaration))
        .chain(&file.uses)
        .chain(&file.error_type)
        .chain([&header.where_clause]);
    let is_free = !types.any(|code| mentions(code.clone(), &name));
    is_free.then(|| Ident::new(&name, function.span()))
}

/// Offers the type under its `alias`.
pub fn export(entry: &Entry<'_>, visibility: &TokenStream, alias: &Ident) -> TokenStream {
    let name = type_name(entry);
    quote! {
        #[doc(inline)]
        #[allow(unused_imports, unreachable_pub)]
        #visibility use self::#name as #alias;
    }
}

fn mentions(code: TokenStream, name: &str) -> bool {
    code.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}

/// The body of `pull`. It gives an item to direct code if a finder can cut that out.
fn pull(entry: &Entry<'_>) -> TokenStream {
    let (Some(value), index) = (&entry.value, &entry.index) else {
        return quote!(__rt::broken());
    };
    let direct = (entry.has_finder && !entry.has_spans).then(|| {
        let (finder, parse) = (entry.finder(), entry.direct(&hygienic!(__text)));
        hygienic! {
            let mut __job = __job;
            // Only a grammar without finishers has a finder.
            let __parser =
                __rt::TextParser { tables: __TABLES, lexer: __LEXER, finishers: &[], entry: #index };
            if let __rt::Some(__text) = __job.whole(#finder, __parser, __input) {
                return __job.finish(__text.len(), #parse);
            }
        }
    });
    let (turbofish, passed) = (&entry.signature.turbofish, entry.signature.passed());
    let error_type = error_type(entry.file);
    hygienic! {
        let (__job, __input) = self.0.pull::<__Input, _>(#error_type);
        #direct
        match &mut __Grammar::__parse::<#turbofish _>(__job, #index, __input, #(#passed),*)? {
            __rt::Some(__values) => __rt::Ok(__rt::Some(#value)),
            __rt::None => __rt::Ok(__rt::None),
        }
    }
}

/// The stream's type. Only its `pull` depends on the grammar, and takes its parameters and arguments.
pub fn items(entry: &Entry<'_>) -> TokenStream {
    let (signature, name, ty) = (entry.signature, type_name(entry), &entry.ty);
    let summary = format!(" Any number of `{}`s that arrive in pieces.", entry.name);
    let (parameters, where_clause) = (&signature.parameters, &signature.where_clause);
    let types = entry
        .file
        .header
        .arguments
        .iter()
        .map(|argument| &argument.ty);
    let (passed, result) = (
        signature.passed(),
        signature.result(&quote!(__rt::Option<#ty>)),
    );
    let (allows, body) = (signature_allows(), pull(entry));
    hygienic! {
        #[doc = #summary]
        #[derive(__rt::Debug)]
        #[allow(dead_code, unreachable_pub, unnameable_types)]
        pub struct #name(__rt::Stream);

        #[allow(dead_code, unreachable_pub, private_interfaces, private_bounds)]
        #[allow(clippy::missing_const_for_fn, clippy::must_use_candidate)]
        impl #name {
            /// Sets the length of the longest item, which is 64 MiB without this.
            #[must_use]
            pub fn limit(mut self, bytes: __rt::usize) -> Self {
                self.0.limit(bytes);
                self
            }

            /// Adds a piece of the input. It may end anywhere, even inside a character.
            pub fn push(&mut self, piece: &[__rt::u8]) {
                self.0.push(piece);
            }

            /// Says that no more input will come.
            pub fn close(&mut self) {
                self.0.close();
            }

            /// The next item, as soon as no further input could change it.
            ///
            /// # Errors
            /// Where the item is wrong or too long, or an action fails. The item stays unread.
            #allows
            pub fn pull<#parameters>(&'input mut self, #(#passed: #types),*) -> #result
            #where_clause
            {
                #body
            }

            /// What has been pushed and not read. It starts where the last item ended.
            pub fn rest(&self) -> &[__rt::u8] {
                self.0.rest()
            }

            /// Passes over `count` bytes of the [rest](Self::rest), or all of it if it is shorter.
            pub fn consume(&mut self, count: __rt::usize) {
                self.0.consume(count);
            }
        }
    }
}
