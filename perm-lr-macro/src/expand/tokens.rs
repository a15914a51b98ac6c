//! What a grammar needs to read the tokens of a user's lexer.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

use super::values::Variants;
use super::{hygienic, number};
use crate::lower::Model;
use crate::syntax::ast::{Definition, File};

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
        let (allows, id) = (&token.notes.allows, number(id.index()));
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

/// The constant that says whether the error type is `From<()>`, which is what logos fails with.
pub fn unit_converts(file: &File, error: &TokenStream) -> TokenStream {
    let generics = &file.header.generics;
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let constants = generics.const_params().map(|parameter| &parameter.ident);
    let parameters: Vec<&Ident> = types.chain(constants).collect();
    let value = match without_parameters(error.clone(), &parameters) {
        Some(error) => quote!({
            #[allow(unused_imports)]
            use __rt::NoConversion as _;
            __rt::FromUnit::<#error>::CONVERTS
        }),
        None => quote!(false),
    };
    quote!(const __UNIT_CONVERTS: __rt::bool = #value;)
}

/// A type as a constant can name it: with `'static` for each lifetime, and none of `parameters`.
fn without_parameters(ty: TokenStream, parameters: &[&Ident]) -> Option<TokenStream> {
    let (mut output, mut in_lifetime) = (Vec::new(), false);
    for tree in ty {
        let is_quote = matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == '\'');
        output.push(match tree {
            TokenTree::Ident(name) if in_lifetime => Ident::new("static", name.span()).into(),
            // After `for<'a>`, the lifetime is no parameter and cannot be replaced.
            TokenTree::Ident(name) if name == "for" || parameters.contains(&&name) => return None,
            TokenTree::Group(group) => Group::new(
                group.delimiter(),
                without_parameters(group.stream(), parameters)?,
            )
            .into(),
            other => other,
        });
        in_lifetime = is_quote;
    }
    Some(output.into_iter().collect())
}
