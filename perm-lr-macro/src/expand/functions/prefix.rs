//! `prefix`, which reads a rule from the start of a longer text.

use quote::quote;

use super::{Definition, Entry};
use crate::expand::hygiene::hygienic;

pub fn define(entry: &Entry<'_>) -> Definition {
    let summary = format!(" Parses the start of `input` as `{}`.", entry.name);
    let (run, value, ty) = (entry.run(&quote!(__rt::Prefix)), &entry.value, &entry.ty);
    let result = entry.signature.result(&quote!((#ty, __rt::usize)));
    let adopt = entry.adopt();
    let direct = entry.has_finder.then(|| {
        let (finder, parse) = (entry.finder(), entry.direct(&hygienic!(__text)));
        hygienic! {
            if let __rt::Some((__text, __end)) = #finder.prefix(input) {
                return #parse.map(|__value| (__value, __end)).map_err(#adopt);
            }
        }
    });
    Definition {
        docs: quote! {
            #[doc = #summary]
            ///
            /// It reads on while the next token can continue the rule. With the value comes the
            /// offset at which its last token ends.
            ///
            /// # Errors
            /// Where the rule can neither go on nor end, or where an action fails.
        },
        signature: entry.signature.function(&result),
        body: hygienic! {
            #direct
            let (__values, __end) = &mut #run.map_err(#adopt)?;
            __rt::Ok((#value, *__end))
        },
    }
}
