//! The spans and names of generated code, which keep it apart from the user's.

use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::lower::{ArmCode, Part, Target};
use crate::syntax::span_variable;

/// `quote!` for code with variables of ours, which the user's code must not see.
macro_rules! hygienic {
    ($($code:tt)*) => {
        quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($code)*)
    };
}
pub(super) use hygienic;

/// A span for our code that shows at the user's.
pub fn ours_at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// A statement that keeps a variable of the user's from being reported as unused.
pub fn mark_used(name: &Ident) -> Option<TokenStream> {
    (!name.to_string().starts_with('_')).then(|| quote!(let _ = &#name;))
}

/// A number without a suffix, which also serves as the name of a tuple's field.
pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// One of our names, with a number.
pub fn numbered(prefix: &str, number: usize) -> Ident {
    Ident::new(&format!("{prefix}{number}"), Span::mixed_site())
}

/// The lifetime or the label with this name.
pub fn lifetime(name: &Ident) -> TokenStream {
    let mut apostrophe = Punct::new('\'', Spacing::Joint);
    apostrophe.set_span(name.span());
    quote!(#apostrophe #name)
}

/// A span for our code that shows at a part of the arm, should its type be wrong.
pub fn place(arm: &ArmCode<'_>, part: Part) -> Span {
    ours_at(arm.body.nodes[part].extent.first)
}

/// The variable that holds a captured value.
pub fn pattern(target: Target<'_>) -> TokenStream {
    match target {
        Target::Binding(binding) => {
            let (mutable, name) = (&binding.mutable, &binding.name);
            quote!(#mutable #name)
        }
        Target::Span(number) => span_variable(number).into_token_stream(),
        Target::ArmSpan => hygienic!(__span),
        Target::Dropped(_) => quote!(_),
        Target::Result => hygienic!(__result),
        Target::Column(column) => numbered("__column", column).into_token_stream(),
    }
}
