//! The `Vec` of a list with a count.

use proc_macro2::TokenStream;

use super::hygiene::hygienic;
use crate::lower::{Items, Plan};

/// An expression for the list. `value` gives one for each of its plans, in their order.
pub fn list(items: &Items, value: &mut dyn FnMut(&Plan) -> TokenStream) -> TokenStream {
    let ty = &items.ty;
    let required: Vec<TokenStream> = items.required.iter().map(&mut *value).collect();
    let optional: Vec<TokenStream> = items.optional.iter().map(&mut *value).collect();
    let rest = items.rest.iter().map(value);
    hygienic!({
        let mut __items: __rt::Vec<#ty> = __rt::Vec::new();
        #(__items.push(#required);)*
        #(let __item = #optional; if let __rt::Some(__item) = __item { __items.push(__item); })*
        #(let mut __rest = #rest; __items.append(&mut __rest);)*
        __items
    })
}
