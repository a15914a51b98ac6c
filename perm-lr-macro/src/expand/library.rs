//! What a library expands to, and how a module reaches the libraries that it imports.
//!
//! `syntax/library.rs` tells how the two meet.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::syntax::ast::{Definition, File, ROOT};
use crate::syntax::library::{Root, TypeAlias, handle_name, import_name, this_crate};
use crate::syntax::rewrite;
use crate::syntax::trees::{is_mark, is_word};

/// Gives a generated module the handle of each library that is part of it.
pub fn handles(file: &File) -> TokenStream {
    let mut items = TokenStream::new();
    for (index, unit) in file.units.iter().enumerate().skip(1) {
        let (path, name) = (from_inside(&unit.handle), handle_name(index));
        items.extend(quote! {
            #[doc(hidden)]
            #[allow(unused_imports, unreachable_pub)]
            pub use #path as #name;
        });
    }
    items
}

/// A path from the module around the macro's call, as the generated module must write it.
fn from_inside(path: &TokenStream) -> TokenStream {
    let mut tokens = path.clone().into_iter();
    match tokens.next() {
        first if is_word(first.as_ref(), "super") => quote!(super::#path),
        first if is_word(first.as_ref(), "self") => quote!(super #(#tokens)*),
        _ => path.clone(),
    }
}

/// The items that make a module a library. One that is not `sound` tells its importers nothing.
pub fn items(file: &File, is_sound: bool) -> TokenStream {
    let id = id(file);
    let mut aliases = TokenStream::new();
    let mut inside = TokenStream::new();
    for (TypeAlias { name, parameters }, ty) in types(file) {
        aliases.extend(quote! {
            #[doc(hidden)]
            #[allow(dead_code, private_interfaces, unreachable_pub, unused_lifetimes)]
            #[allow(nonstandard_style, single_use_lifetimes, clippy::type_complexity)]
            pub type #name<'input, #(#parameters),*> = #ty;
        });
        inside.extend(quote!(pub use super::#name;));
    }
    let mut imported = Vec::new();
    for (index, &unit) in file.units[ROOT].libraries.iter().enumerate() {
        let (handle, name) = (handle_name(unit), import_name(index));
        inside.extend(quote!(pub use super::#handle as #name;));
        imported.push(&file.units[unit].id);
    }
    inside.extend(roots(&file.input.source));
    let answer = is_sound.then(|| {
        let (krate, source) = (this_crate(), escape_dollars(file.input.source.clone()));
        quote!(#id #krate [#(#imported)*] #source)
    });
    // Only an exported macro can be seen from another crate, and it lands in the crate's root.
    let name = format_ident!("__perm_lr_library_{id}");
    let error_sink = error_sink();
    quote! {
        #aliases
        #error_sink
        #[doc(hidden)]
        #[allow(unused, unreachable_pub, non_local_definitions, clippy::all, clippy::pedantic)]
        pub mod __library {
            #inside
            #[doc(hidden)]
            #[macro_export]
            macro_rules! #name {
                ([$($callback:tt)*] $__dollar:tt $($rest:tt)*) => {
                    $($callback)*! { @{#answer} $($rest)* }
                };
            }
            pub use #name as source;
        }
    }
}

/// The type into which a library's errors convert while it is checked, if it has no `type Error`.
pub fn any_error() -> Ident {
    format_ident!("__AnyError")
}

/// Declares [`any_error`]. Any error is `Unpin`, but this type only under a condition that never
/// holds. So its `From` does not overlap the one that each type has for itself.
fn error_sink() -> TokenStream {
    let name = any_error();
    quote! {
        struct #name;
        trait __Never {}
        impl ::core::marker::Unpin for #name where for<'a> &'a Self: __Never {}
        impl<__E: ::core::marker::Unpin> ::core::convert::From<__E> for #name {
            fn from(_: __E) -> Self { Self }
        }
    }
}

/// A name for the library that no other has. The text alone is not enough, since one macro of the
/// user's can write it into two modules, but the span of each call is its own.
fn id(file: &File) -> String {
    let mut hasher = DefaultHasher::new();
    let call = format!("{:?}", Span::call_site());
    (this_crate(), call, file.input.source.to_string()).hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// The types that the library has written, each with the alias by which importers name it.
fn types(file: &File) -> Vec<(TypeAlias, &TokenStream)> {
    let mut types = Vec::new();
    for (index, rule) in file.own_rules().enumerate() {
        if let Some(ty) = &rule.ty {
            types.push((TypeAlias::of_rule(index, ty, &rule.parameters), ty));
        }
    }
    for (index, token) in file.own_tokens().enumerate() {
        if let Definition::External {
            value: Some(value), ..
        } = &token.definition
        {
            types.push((TypeAlias::of_token(index), &value.ty));
        }
    }
    if let Some(ty) = &file.error_type {
        types.push((TypeAlias::of_error(), ty));
    }
    types
}

/// A module for each place that the library's paths start from. A glob passes each name on as far
/// as that is visible, where any other import would have to know how far that is.
fn roots(source: &TokenStream) -> TokenStream {
    let mut roots = vec![Root::Super(1)];
    rewrite(source, &mut |tokens, at| {
        let (root, length) = Root::at(tokens, at)?;
        // The path of an `import` is no code, so it needs no module.
        if !roots.contains(&root) && !is_word(tokens[..at].last(), "import") {
            roots.push(root);
        }
        Some((length, TokenStream::new()))
    });
    let modules = roots.into_iter().map(|root| {
        let name = root.module();
        let path = match root {
            Root::Crate => quote!(crate::),
            // This module and the handle are two more levels.
            Root::Super(levels) => {
                let supers = std::iter::repeat_n(quote!(super::), levels + 2);
                quote!(#(#supers)*)
            }
        };
        quote!(pub mod #name { pub use #path *; })
    });
    quote!(#(#modules)*)
}

/// Keeps a `$` in an action, as in a `macro_rules!` there, from being one of the library's macro.
fn escape_dollars(tokens: TokenStream) -> TokenStream {
    let mut escaped = Vec::new();
    for token in tokens {
        match &token {
            TokenTree::Group(group) => {
                let mut new = Group::new(group.delimiter(), escape_dollars(group.stream()));
                new.set_span(group.span());
                escaped.push(new.into());
            }
            _ if is_mark(Some(&token), '$') => escaped.extend(quote!($__dollar)),
            _ => escaped.push(token),
        }
    }
    escaped.into_iter().collect::<TokenStream>()
}
