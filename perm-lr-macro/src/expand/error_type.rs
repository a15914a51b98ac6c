//! Tells the runtime how an action's error gives its place and its cause.

use proc_macro2::TokenStream;
use quote::quote;

use crate::syntax::ast::File;

/// An expression for the runtime's `ErrorType`. It may name the grammar's generic parameters.
pub fn error_type(file: &File) -> TokenStream {
    let Some(error) = &file.error_type else {
        return quote!(__rt::ErrorType::DEFAULT);
    };
    let probe = quote!(__rt::Probe::<#error>);
    // rustc picks an `impl` without regard to lifetimes. It would take a box that borrows for the
    // default type, and then demand that it does not borrow.
    let borrows = error.to_string().replace("'static", "").contains('\'');
    let or_boxed = (!borrows).then(|| quote!(.or(#probe::BOXED_SPAN)));
    quote!(({
        #[allow(unused_imports)]
        use __rt::Lacking as _;
        __rt::ErrorType {
            span: #probe::SPAN #or_boxed,
            source: #probe::SOURCE.or(#probe::BOXED_SOURCE),
        }
    }))
}
