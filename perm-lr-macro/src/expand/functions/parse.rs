//! `parse`, which every grammar has.

use quote::quote;

use super::{Definition, Entry};
use crate::expand::hygiene::hygienic;

pub fn define(entry: &Entry<'_>) -> Definition {
    let summary = format!(" Parses all of `input` as `{}`.", entry.name);
    let (run, value) = (entry.run(&quote!(__rt::Parse)), &entry.value);
    let adopt = entry.adopt();
    let body = if entry.is_direct {
        let parse = entry.direct(&hygienic!(input));
        quote!(#parse.map_err(#adopt))
    } else {
        hygienic! {
            let __values = &mut #run.map_err(#adopt)?;
            __rt::Ok(#value)
        }
    };
    Definition {
        docs: quote! {
            #[doc = #summary]
            ///
            /// # Errors
            /// At the first token that no valid input could have there, or where an action fails.
        },
        signature: entry.signature.function(&entry.signature.result(&entry.ty)),
        body,
    }
}
