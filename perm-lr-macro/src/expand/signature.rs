//! The generic parameters, arguments and types that the generated items share.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::GenericParam;

use super::hygiene::hygienic;
use crate::syntax::ast::File;

pub struct Signature<'a> {
    file: &'a File,
    /// `'input, 'a, B: Builder,`
    pub parameters: TokenStream,
    /// `'input, 'a, B,`
    pub names: TokenStream,
    /// `B,`: a call cannot give the lifetimes.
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
        let [mut parameters, mut names, mut turbofish, mut uses] = [(); 4].map(|()| quote!());
        let input = generics.lifetimes().all(|it| it.lifetime.ident != "input");
        let input = input.then(|| syn::parse_quote!('input));
        for mut parameter in input.into_iter().chain(generics.params.iter().cloned()) {
            match &mut parameter {
                GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => {
                    names.extend(quote!(#lifetime,));
                    uses.extend(quote!(&#lifetime (),));
                }
                GenericParam::Type(syn::TypeParam { ident, default, .. }) => {
                    *default = None;
                    turbofish.extend(quote!(#ident,));
                    uses.extend(quote!(__rt::PhantomData<#ident>,));
                }
                GenericParam::Const(syn::ConstParam { ident, default, .. }) => {
                    *default = None;
                    turbofish.extend(quote!(#ident,));
                }
            }
            parameters.extend(quote!(#parameter,));
        }
        names.extend(turbofish.clone());
        Signature {
            file,
            parameters,
            names,
            turbofish,
            where_clause: generics.where_clause.to_token_stream(),
            marker: quote!(__rt::PhantomData<(#uses)>),
            error: file.error_type.clone().unwrap_or_else(default_error),
        }
    }

    /// The items that [`Signature::function`] refers to.
    pub fn items(&self) -> Option<TokenStream> {
        let file = self.file;
        file.token_type
            .as_ref()
            .map(|_| unit_converts(file, &self.error))
    }

    /// The names under which a public function passes the extra arguments on. They are ours, so
    /// that lints about them stay with the function that holds the actions.
    pub fn passed(&self) -> Vec<Ident> {
        let arguments = self.file.header.arguments.iter();
        let names = arguments.map(|argument| {
            let mut name = argument.binding.name.clone();
            name.set_span(Span::call_site());
            name
        });
        names.collect()
    }

    /// What follows the name of a public function that yields a `value`.
    pub fn function(&self, value: &impl ToTokens) -> TokenStream {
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
            None => (quote!(), quote!(&'input __rt::str)),
        };
        let names = self.passed();
        let types = self.file.header.arguments.iter().map(|it| &it.ty);
        let result = quote!(__rt::Result<#value, __rt::ParseError<#error>>);
        hygienic!(<#parameters #form>(input: #input, #(#names: #types),*) -> #result #where_clause)
    }
}

/// The constant that says whether the error type is `From<()>`, which is what logos fails with.
fn unit_converts(file: &File, error: &TokenStream) -> TokenStream {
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
