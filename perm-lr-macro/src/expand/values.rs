//! The enum on the value stack: one variant for each distinct type, and one for each frame.
//!
//! Routines reach it only through small functions, one for each variant and kind of access. A
//! `match` that moves out of a large enum is slow to compile, and so is written once.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::hygiene::{hygienic, number, numbered};
use super::signature::Signature;
use crate::lower::Ty;

#[derive(Clone, Copy)]
pub struct Variant(pub usize);

/// A field of a frame.
pub struct Field {
    /// An `Option` or a `Vec`.
    pub ty: Ty,
    /// For an array, how many slots of that type it has.
    pub length: Option<usize>,
}

/// How a routine gets at a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// Moves the top value.
    Pop,
    /// Borrows the top value.
    Top,
    /// Moves the value that a `Store` is called for.
    Stored,
    /// Borrows the frame that a `Store` or a `Collect` is called for.
    Frame,
}

/// A value stands in a `Kept`, to be taken out of. A frame is emptied slot by slot.
#[derive(Clone, Copy)]
enum Holds {
    Value,
    Frame,
}

pub struct Variants<'a> {
    signature: &'a Signature<'a>,
    payloads: Vec<(TokenStream, Holds)>,
    by_type: HashMap<Ty, Variant>,
    /// For each variant, the functions that have been asked for.
    accesses: Vec<Vec<Access>>,
    frames: TokenStream,
}

impl Variant {
    pub fn constructor(self) -> TokenStream {
        let name = numbered("V", self.0);
        quote!(__Value::#name)
    }
}

impl Access {
    fn function(self, variant: Variant) -> proc_macro2::Ident {
        let prefix = match self {
            Access::Pop => "__pop",
            Access::Top => "__top",
            Access::Stored => "__stored",
            Access::Frame => "__frame_at",
        };
        numbered(prefix, variant.0)
    }
}

impl<'a> Variants<'a> {
    pub fn new(signature: &'a Signature<'a>) -> Variants<'a> {
        Variants {
            signature,
            payloads: Vec::new(),
            by_type: HashMap::new(),
            accesses: Vec::new(),
            frames: TokenStream::new(),
        }
    }

    pub fn of(&mut self, ty: &Ty) -> Variant {
        *self.by_type.entry(ty.clone()).or_insert_with(|| {
            self.payloads.push((ty.to_token_stream(), Holds::Value));
            Variant(self.payloads.len() - 1)
        })
    }

    /// Declares a frame with these fields. Returns its variant and its constructor, which
    /// takes a `PhantomData` after them.
    pub fn frame(&mut self, fields: &[Field]) -> (Variant, proc_macro2::Ident) {
        let Signature {
            parameters,
            names,
            where_clause,
            marker,
            ..
        } = self.signature;
        let slots = fields
            .iter()
            .map(|Field { ty, length }| match length.map(number) {
                Some(size) => quote!([#ty; #size]),
                None => ty.to_token_stream(),
            });
        let name = numbered("__Frame", self.payloads.len());
        self.frames.extend(quote! {
            #[allow(dead_code, clippy::all, clippy::pedantic)]
            struct #name<#parameters>(#(#slots,)* #marker) #where_clause;
        });
        self.payloads.push((quote!(#name<#names>), Holds::Frame));
        (Variant(self.payloads.len() - 1), name)
    }

    /// An expression for a frame with these `fields`. Nothing else need tell its parameters.
    pub fn construct(&self, frame: &proc_macro2::Ident, fields: &TokenStream) -> TokenStream {
        let names = &self.signature.names;
        quote!(#frame::<#names>(#fields __rt::PhantomData))
    }

    /// An expression for the payload of `variant`, where `__values` and `__call` are in scope.
    pub fn access(&mut self, variant: Variant, access: Access) -> TokenStream {
        self.accesses.resize(self.payloads.len(), Vec::new());
        if !self.accesses[variant.0].contains(&access) {
            self.accesses[variant.0].push(access);
        }
        let function = access.function(variant);
        match access {
            Access::Pop | Access::Top => hygienic!(#function(__values)),
            Access::Stored => hygienic!(#function(__values, __call.value)),
            Access::Frame => hygienic!(#function(__values, __call.frame)),
        }
    }

    /// The same for the variant that holds a `ty`.
    pub fn value(&mut self, ty: &Ty, access: Access) -> TokenStream {
        let variant = self.of(ty);
        self.access(variant, access)
    }

    /// The enum, the frames and the functions that have been asked for.
    pub fn items(&self) -> TokenStream {
        let Signature {
            parameters,
            names,
            where_clause,
            marker,
            ..
        } = self.signature;
        let frames = &self.frames;
        let payloads = self.payloads.iter().map(|(payload, holds)| match holds {
            Holds::Value => quote!(__rt::Kept<#payload>),
            Holds::Frame => payload.clone(),
        });
        let variants = (0..self.payloads.len()).map(|index| numbered("V", index));
        let mut functions = TokenStream::new();
        for (variant, accesses) in self.accesses.iter().enumerate() {
            for access in accesses {
                functions.extend(self.function(Variant(variant), *access));
            }
        }
        // With a tag of its own, a test of the variant is one comparison and not a decoded niche.
        // A narrower tag would have payloads copied from an odd offset, with the padding after it.
        quote! {
            #frames
            #[repr(usize)]
            #[allow(dead_code, clippy::all, clippy::pedantic)]
            enum __Value<#parameters> #where_clause {
                Vacant(#marker),
                #(#variants(#payloads),)*
            }
            #[allow(single_use_lifetimes)]
            impl<#parameters> __rt::Slot for __Value<#names> #where_clause {
                #[inline]
                fn vacant() -> Self { Self::Vacant(__rt::PhantomData) }
            }
            #functions
        }
    }

    fn function(&self, variant: Variant, access: Access) -> TokenStream {
        let Signature {
            parameters,
            names,
            where_clause,
            ..
        } = self.signature;
        let (name, pattern) = (access.function(variant), variant.constructor());
        let (payload, holds) = &self.payloads[variant.0];
        let (index, slot) = match access {
            Access::Pop => (None, quote!(pop())),
            Access::Top => (None, quote!(top())),
            Access::Stored | Access::Frame => (
                Some(hygienic!(__index: __rt::usize)),
                hygienic!(at(__index)),
            ),
        };
        let case = match (holds, access) {
            (Holds::Frame, _) => hygienic!(#pattern(__frame) => __frame),
            (_, Access::Pop | Access::Stored) => {
                hygienic!(#pattern(__slot) => __slot.take())
            }
            _ => hygienic!(#pattern(__rt::Kept::Here(__value)) => __value),
        };
        let (lifetime, borrow) = match access {
            Access::Pop | Access::Stored => (quote!(), quote!()),
            Access::Top | Access::Frame => (quote!('__values,), quote!(&'__values mut)),
        };
        let stack = if borrow.is_empty() {
            &quote!(&mut)
        } else {
            &borrow
        };
        hygienic! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(single_use_lifetimes, clippy::all, clippy::pedantic)]
            fn #name<#lifetime #parameters>(__values: #stack __rt::Values<__Value<#names>>, #index)
                -> #borrow #payload #where_clause
            {
                match __values.#slot {
                    #case,
                    _ => __rt::broken(),
                }
            }
        }
    }
}
