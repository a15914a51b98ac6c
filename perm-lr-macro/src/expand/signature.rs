//! The generic parameters, arguments and types that the generated items share.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::hygiene::{hygienic, lifetime};
use crate::syntax::ast::{Binding, File, Generic, GenericKind};
use crate::syntax::rewrite;

pub struct Signature<'a> {
    file: &'a File,
    /// The generic parameters as an item declares them: `'input, 'a, B: Builder,`.
    pub parameters: TokenStream,
    /// Their names, as a type takes them: `'input, 'a, B,`.
    pub names: TokenStream,
    /// Their names as a call takes them, which is without the lifetimes: `B,`.
    pub turbofish: TokenStream,
    pub where_clause: TokenStream,
    /// A type that uses every parameter, for structs and enums that might not.
    pub marker: TokenStream,
    pub error: TokenStream,
}

impl<'a> Signature<'a> {
    pub fn new(file: &'a File) -> Signature<'a> {
        let generics = &file.header.generics;
        let default_error = || quote!(__rt::Box<dyn __rt::Error + __rt::Send + __rt::Sync>);
        let mut parameters = TokenStream::new();
        let mut lifetimes = TokenStream::new();
        let mut turbofish = TokenStream::new();
        let mut uses = TokenStream::new();
        let is_input =
            |generic: &Generic| generic.kind == GenericKind::Lifetime && generic.name == "input";
        if !generics.iter().any(is_input) {
            parameters.extend(quote!('input,));
            lifetimes.extend(quote!('input,));
            uses.extend(quote!(&'input (),));
        }
        for generic in generics {
            let Generic {
                name, declaration, ..
            } = generic;
            parameters.extend(quote!(#declaration,));
            match generic.kind {
                GenericKind::Lifetime => {
                    let lifetime = lifetime(name);
                    lifetimes.extend(quote!(#lifetime,));
                    uses.extend(quote!(&#lifetime (),));
                }
                GenericKind::Type => {
                    turbofish.extend(quote!(#name,));
                    uses.extend(quote!(__rt::PhantomData<#name>,));
                }
                GenericKind::Const => turbofish.extend(quote!(#name,)),
            }
        }

        Signature {
            file,
            parameters,
            names: quote!(#lifetimes #turbofish),
            turbofish,
            where_clause: file.header.where_clause.clone(),
            marker: quote!(__rt::PhantomData<(#uses)>),
            error: file.error_type.clone().unwrap_or_else(default_error),
        }
    }

    /// The items that [`Signature::function`] refers to.
    pub fn items(&self) -> TokenStream {
        let text = self.text();
        match self.file.token_type {
            Some(_) => unit_converts(self.file, &self.error),
            None => quote!(#[allow(dead_code)] type __Input = #text;),
        }
    }

    /// What the built-in lexer reads. Code that users do not see calls it `__Input`.
    pub fn text(&self) -> TokenStream {
        if self.file.binary {
            quote!([__rt::u8])
        } else {
            quote!(__rt::str)
        }
    }

    /// The extra arguments, as the actions see them.
    pub fn arguments(&self) -> TokenStream {
        let arguments = self.file.header.arguments.iter().map(|argument| {
            let Binding { mutable, name } = &argument.binding;
            let ty = &argument.ty;
            quote!(#mutable #name: #ty,)
        });
        quote!(#(#arguments)*)
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.file
            .header
            .arguments
            .iter()
            .map(|argument| &argument.binding)
    }

    fn argument_types(&self) -> impl Iterator<Item = &TokenStream> {
        self.file
            .header
            .arguments
            .iter()
            .map(|argument| &argument.ty)
    }

    pub fn has_arguments(&self) -> bool {
        !self.file.header.arguments.is_empty()
    }

    /// The type in which direct code keeps the extra arguments, for actions to take and put back.
    pub fn lent(&self) -> TokenStream {
        let types = self.argument_types();
        quote!((#(__rt::Option<#types>,)*))
    }

    /// The names under which a public function passes the extra arguments on. They are ours, so
    /// that lints about them stay with the function that holds the actions.
    pub fn passed(&self) -> Vec<Ident> {
        let names = self.bindings().map(|binding| {
            let mut name = binding.name.clone();
            name.set_span(Span::call_site());
            name
        });
        names.collect()
    }

    /// The `input` of a public function, as the function that holds the actions takes it.
    pub fn input(&self) -> TokenStream {
        let error = &self.error;
        match &self.file.token_type {
            Some(token) => {
                hygienic!(__rt::spanned::<#token, #error, __Form, __UNIT_CONVERTS>(input))
            }
            None => hygienic!(input),
        }
    }

    /// The type of a `value` or a parse error.
    pub fn result(&self, value: &TokenStream) -> TokenStream {
        let error = &self.error;
        quote!(__rt::Result<#value, __rt::ParseError<#error>>)
    }

    /// What follows the name of a public function that takes the input and runs actions.
    pub fn function(&self, result: &TokenStream) -> TokenStream {
        let Signature {
            parameters,
            where_clause,
            error,
            ..
        } = self;
        let (form, input) = match &self.file.token_type {
            Some(token) => (
                quote!(__Form),
                quote! {
                    impl __rt::IntoIterator<
                        Item: __rt::TokenItem<#token, #error, __Form, __UNIT_CONVERTS>,
                    >
                },
            ),
            None => {
                let text = self.text();
                (quote!(), quote!(&'input #text))
            }
        };
        let names = self.passed();
        let types = self.argument_types();
        hygienic!(<#parameters #form>(input: #input, #(#names: #types),*) -> #result #where_clause)
    }
}

/// The lints that the user's signature could draw here, but that the user can do nothing about.
pub fn signature_allows() -> TokenStream {
    quote! {
        #[allow(
            unused_lifetimes,
            single_use_lifetimes,
            clippy::extra_unused_type_parameters,
            clippy::implicit_hasher,
            clippy::needless_pass_by_value,
            clippy::option_option,
            clippy::ptr_arg,
            clippy::too_many_arguments,
            clippy::trivially_copy_pass_by_ref,
            clippy::type_complexity,
        )]
    }
}

/// The constant that says whether the error type is `From<()>`, which is what logos fails with.
fn unit_converts(file: &File, error: &TokenStream) -> TokenStream {
    let generics = file.header.generics.iter();
    let generics = generics.filter(|generic| generic.kind != GenericKind::Lifetime);
    let parameters: Vec<&Ident> = generics.map(|generic| &generic.name).collect();
    let value = match without_parameters(error, &parameters) {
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
fn without_parameters(ty: &TokenStream, parameters: &[&Ident]) -> Option<TokenStream> {
    let mut is_generic = false;
    let ty = rewrite(ty, &mut |tokens, at| match &tokens[at..] {
        [TokenTree::Punct(mark), TokenTree::Ident(_), ..] if mark.as_char() == '\'' => {
            Some((2, quote!('static)))
        }
        [TokenTree::Ident(name), ..] => {
            // After `for<'a>`, the lifetime is no parameter and cannot be replaced.
            is_generic |= name == "for" || parameters.contains(&name);
            None
        }
        _ => None,
    });
    (!is_generic).then_some(ty)
}
