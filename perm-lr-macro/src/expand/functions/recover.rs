//! `recover`, `complete` and `tokens`, which go on past mistakes.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Definition, Entry};
use crate::expand::hygiene::hygienic;

pub fn recover(entry: &Entry<'_>) -> Definition {
    let summary = format!(
        " Parses all of `input` as `{}`, and goes on after each mistake.",
        entry.name
    );
    let run = entry.run(&quote!(__rt::Recover {
        repairs: __REPAIRS,
        routines: &__ROUTINES
    }));
    let adopt = entry.adopt();
    let (value, ty, error) = (&entry.value, &entry.ty, &entry.signature.error);
    Definition {
        docs: quote! {
            #[doc = #summary]
            ///
            /// It gives the errors, and the value of all that could be read.
        },
        signature: entry
            .signature
            .function(&quote!(__rt::Recovered<#ty, #error>)),
        body: hygienic! {
            let mut __recovered = __rt::recovered(#run, |__values| #value);
            __recovered.errors = __rt::adopted(__recovered.errors, #adopt);
            __recovered
        },
    }
}

pub fn complete(entry: &Entry<'_>) -> Definition {
    let summary = format!(
        " What can come next in a `{}` that starts with `before_cursor`.",
        entry.name
    );
    let text = entry.signature.text();
    Definition {
        docs: quote!(#[doc = #summary] #[must_use]),
        signature: hygienic!((before_cursor: &#text) -> __rt::Completions),
        body: dry(entry, &quote!(complete), &hygienic!(before_cursor)),
    }
}

pub fn tokens(entry: &Entry<'_>) -> Definition {
    let summary = format!(
        " What each part of `input` is in a `{}`, without gap or overlap.",
        entry.name
    );
    let text = entry.signature.text();
    Definition {
        docs: quote!(#[doc = #summary] #[must_use]),
        signature: hygienic!((input: &#text) -> __rt::Vec<(__rt::Lexeme, __rt::Span)>),
        body: dry(entry, &quote!(tokens), &hygienic!(input)),
    }
}

/// A call of a function of the runtime that runs no action.
fn dry(entry: &Entry<'_>, function: &TokenStream, input: &TokenStream) -> TokenStream {
    let index = &entry.index;
    let parser = quote!(__rt::TextParser { tables: __TABLES, lexer: __LEXER, finishers: __FINISHERS, entry: #index });
    quote!(__rt::#function(#parser, __REPAIRS, #input))
}
