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
        arms.extend(quote!(#allows #pattern => (#id, #value),));
    }
    hygienic! {
        |__token: #token_type| match __token {
            #arms
            #[allow(unreachable_patterns)]
            _ => (__rt::UNDECLARED, __rt::None),
        }
    }
}
