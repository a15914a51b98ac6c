//! The values of a plain arm on one path through it. The path settles every option and choice.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::hygiene::{hygienic, number, numbered, place};
use super::items;
use super::values::{Access, Variants};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan};

pub struct Path<'a> {
    pub arm: &'a ArmCode<'a>,
    /// The symbols, in order.
    pub reads: Vec<Part>,
    /// The branches and the bodies of options that are taken.
    pub matched: Vec<Part>,
    /// In direct code, the variable with each symbol's span.
    pub spans: Option<Vec<Ident>>,
}

impl Path<'_> {
    /// Pops the values into variables. A list that only grows stays on the stack.
    pub fn pops(&self, model: &Model<'_>, variants: &mut Variants<'_>) -> TokenStream {
        let mut code = TokenStream::new();
        for &part in self.reads.iter().rev() {
            if let Some(ty) = model.stacked(self.arm, part)
                && !matches!(self.arm.outcome, Outcome::NextItem(list) if list == part)
            {
                let variable = numbered("__part", part);
                let value = variants.value(ty, Access::Pop);
                code.extend(quote!(let #variable = #value;));
            }
        }
        code
    }

    /// An expression for `plan`, after [`Path::pops`].
    pub fn value(&self, plan: &Plan) -> TokenStream {
        match plan {
            Plan::Unit => quote!(()),
            Plan::Text(part) => self.text(*part),
            Plan::Value(part, _) => self.variable(*part),
            Plan::Column(part, column, _) if self.reads.contains(part) => {
                let (list, column) = (self.variable(*part), number(*column));
                quote!(#list.#column)
            }
            Plan::Span(parts) => self.span(parts),
            Plan::Maybe(body, inner) if self.matched.contains(body) => {
                let inner = self.value(inner);
                quote!(__rt::Some(#inner))
            }
            Plan::Items(all) => items::list(all, &mut |plan| self.value(plan)),
            Plan::Maybe(..) => quote!(__rt::None),
            Plan::Column(..) => quote!(__rt::Vec::new()),
            Plan::Each(..) | Plan::Hull(_) | Plan::Tuple(_) | Plan::Action(..) => {
                unreachable!("an arm with a phrase is framed")
            }
            Plan::Choose(choose) => {
                let taken = choose
                    .branches
                    .iter()
                    .find(|(branch, _)| self.matched.contains(branch));
                match taken.map(|(_, plan)| self.value(plan)) {
                    Some(value) if choose.total => value,
                    Some(value) => quote!(__rt::Some(#value)),
                    None => quote!(__rt::None),
                }
            }
        }
    }

    /// An expression for the text of the symbol at `part`.
    fn text(&self, part: Part) -> TokenStream {
        let index = self.reads.iter().position(|&read| read == part);
        let place = place(self.arm, part);
        if let (Some(spans), Some(index)) = (&self.spans, index) {
            let span = &spans[index];
            return quote_spanned!(place=> __rt::part(__input, #span));
        }
        let index = index.map(number);
        quote_spanned!(place=> __rt::child_text(__input, &__call, #index))
    }

    /// An expression for the range that the symbols among `parts` cover.
    fn span(&self, parts: &Range<Part>) -> TokenStream {
        let inside: Vec<usize> = (0..self.reads.len())
            .filter(|&index| parts.contains(&self.reads[index]))
            .collect();
        if let Some(spans) = &self.spans {
            let spans = inside.iter().map(|&index| &spans[index]);
            return quote!(__rt::hull(&[#(#spans),*]));
        }
        let first = inside.first().copied().map(number);
        let last = inside.last().copied().map(number);
        hygienic!(__rt::cover(&__call, #first, #last))
    }

    fn variable(&self, part: Part) -> TokenStream {
        let mut variable = numbered("__part", part);
        variable.set_span(place(self.arm, part));
        quote!(#variable)
    }
}
