//! The `match` that tells which of the grammar's tokens a user's lexer has given.

use proc_macro2::TokenStream;
use quote::quote;

use super::hygiene::{hygienic, number};
use super::values::Variants;
use crate::lower::Model;
use crate::syntax::ast::Definition;

/// The closure that gives a token's number and its value.
pub fn classifier(
    token_type: &TokenStream,
    model: &Model<'_>,
    variants: &mut Variants<'_>,
) -> TokenStream {
    // A library's tokens are matched in its scope, and before those that come after its import.
    let mut earlier = TokenStream::new();
    let mut arms = TokenStream::new();
    for (id, token) in &model.external {
        let Definition::External { pattern, value } = &token.definition else {
            continue;
        };
        let value = value.as_ref().map_or(quote!(__rt::None), |value| {
            let (ty, expression) = (&value.ty, &value.expression);
            let wrap = variants.of(&model.tokens[id.index()].ty).constructor();
            hygienic!({ let __value: #ty = #expression; __rt::Some(#wrap(__rt::Kept::Here(__value))) })
        });
        let (allows, id) = (&token.annotations.allows, number(id.index()));
        let Some(origin) = &token.origin else {
            arms.extend(quote!(#allows #pattern => (#id, #value),));
            continue;
        };
        if !arms.is_empty() {
            let own = std::mem::take(&mut arms);
            earlier.extend(hygienic! {
                let __token = 'other: {
                    return match __token { #own #[allow(unreachable_patterns)] __token => break 'other __token };
                };
            });
        }
        let matched = origin.enclose(&hygienic! {
            match __token {
                #allows #pattern => return (#id, #value),
                #[allow(unreachable_patterns)]
                __token => __token,
            }
        });
        earlier.extend(hygienic!(let __token = #matched;));
    }
    hygienic! {
        |__token: #token_type| {
            #earlier
            match __token {
                #arms
                #[allow(unreachable_patterns)]
                _ => (__rt::UNDECLARED, __rt::None),
            }
        }
    }
}
