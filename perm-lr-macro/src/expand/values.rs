//! The enum on the value stack: one variant for each distinct type, and one for each frame.
//!
//! Routines reach it only through small functions, one for each variant and kind of access. A
//! `match` that moves out of a large enum is slow to compile, and so is written once.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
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

/// What one variant holds.
struct Payload {
    ty: TokenStream,
    /// A frame is emptied slot by slot. Any other value stands in a `Kept`, to be taken out of.
    is_frame: bool,
    /// The functions that have been asked for.
    accesses: Vec<Access>,
}

pub struct Variants<'a> {
    signature: &'a Signature<'a>,
    payloads: Vec<Payload>,
    by_type: HashMap<Ty, Variant>,
    /// The declarations of the frames' structs.
    frames: TokenStream,
}

impl Field {
    /// An expression for the field of an empty frame.
    pub fn empty(&self) -> TokenStream {
        match (&self.ty, self.length.map(number)) {
            (_, Some(length)) => quote!([const { __rt::None }; #length]),
            (Ty::Vec(_), None) => quote!(__rt::Vec::new()),
            (_, None) => quote!(__rt::None),
        }
    }
}

impl ToTokens for Field {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let ty = &self.ty;
        match self.length.map(number) {
            Some(length) => tokens.extend(quote!([#ty; #length])),
            None => ty.to_tokens(tokens),
        }
    }
}

impl Variant {
    pub fn constructor(self) -> TokenStream {
        let name = numbered("V", self.0);
        quote!(__Value::#name)
    }
}

impl Access {
    fn function(self, variant: Variant) -> Ident {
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

            frames: TokenStream::new(),
        }
    }

    /// The variant that holds a value of this type.
    pub fn of(&mut self, ty: &Ty) -> Variant {
        if let Some(&variant) = self.by_type.get(ty) {
            return variant;
        }
        let variant = self.add(ty.to_token_stream(), false);
        self.by_type.insert(ty.clone(), variant);
        variant
    }

    fn add(&mut self, ty: TokenStream, is_frame: bool) -> Variant {
        self.payloads.push(Payload {
            ty,
            is_frame,
            accesses: Vec::new(),
        });
        Variant(self.payloads.len() - 1)
    }

    /// Declares a frame with these fields. Returns its variant and its constructor, which
    /// takes a `PhantomData` after them.
    pub fn frame(&mut self, fields: &[Field]) -> (Variant, Ident) {
        let Signature {
            parameters,
            names,
            where_clause,
            marker,
            ..
        } = self.signature;
        let name = numbered("__Frame", self.payloads.len());
        self.frames.extend(quote! {
            #[allow(dead_code, clippy::all, clippy::pedantic)]
            struct #name<#parameters>(#(#fields,)* #marker) #where_clause;
        });
        (self.add(quote!(#name<#names>), true), name)
    }

    /// An expression for a frame with these `fields`. It names the generic parameters, since
    /// nothing else may tell them.
    pub fn construct(&self, frame: &Ident, fields: &TokenStream) -> TokenStream {
        let names = &self.signature.names;
        quote!(#frame::<#names>(#fields __rt::PhantomData))
    }

    /// An expression for the payload of `variant`, where `__values` and `__call` are in scope.
    pub fn access(&mut self, variant: Variant, access: Access) -> TokenStream {
        let asked = &mut self.payloads[variant.0].accesses;
        if !asked.contains(&access) {
            asked.push(access);
        }
        let function = access.function(variant);
        match access {
            Access::Pop | Access::Top => hygienic!(#function(__values)),
            Access::Stored => hygienic!(#function(__values, __call.value)),
            Access::Frame => hygienic!(#function(__values, __call.frame)),
        }
    }

    /// An expression for the payload of the variant that holds a `ty`.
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
        let mut variants = TokenStream::new();
        let mut functions = TokenStream::new();
        for (index, payload) in self.payloads.iter().enumerate() {
            let name = numbered("V", index);
            let ty = &payload.ty;
            variants.extend(if payload.is_frame {
                quote!(#name(#ty),)
            } else {
                quote!(#name(__rt::Kept<#ty>),)
            });
            for &access in &payload.accesses {
                functions.extend(self.function(Variant(index), access));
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
                #variants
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
        let name = access.function(variant);
        let pattern = variant.constructor();
        let Payload { ty, is_frame, .. } = &self.payloads[variant.0];
        let (index, slot) = match access {
            Access::Pop => (None, quote!(pop())),
            Access::Top => (None, quote!(top())),
            Access::Stored | Access::Frame => (
                Some(hygienic!(__index: __rt::usize)),
                hygienic!(at(__index)),
            ),
        };
        let moves = matches!(access, Access::Pop | Access::Stored);
        let case = if *is_frame {
            hygienic!(#pattern(__frame) => __frame)
        } else if moves {
            hygienic!(#pattern(__slot) => __slot.take())
        } else {
            hygienic!(#pattern(__rt::Kept::Here(__value)) => __value)
        };
        let (lifetime, borrow, result) = if moves {
            (quote!(), quote!(&mut), quote!(#ty))
        } else {
            (
                quote!('__values,),
                quote!(&'__values mut),
                quote!(&'__values mut #ty),
            )
        };
        hygienic! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(single_use_lifetimes, clippy::all, clippy::pedantic)]
            fn #name<#lifetime #parameters>(__values: #borrow __rt::Values<__Value<#names>>, #index)
                -> #result #where_clause
            {
                match __values.#slot {
                    #case,
                    _ => __rt::broken(),
                }
            }
        }
    }
}
