//! The frame of a framed arm: its slots, and the code that fills and empties them.
//!
//! Each leaf of a plan gets a slot, and each repeated element a `Vec`. Turning a plan into an
//! expression that empties its slots notes, on the way, what `Store` and `Collect` must do for it.

use perm_lr_core::ids::NodeId;
use perm_lr_core::ordered::Map;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::values::{Access, Variant, Variants};
use super::way::place;
use super::{hygienic, number};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Ty};

pub struct Frame {
    pub variant: Variant,
    /// Pushes the empty frame.
    pub open: TokenStream,
    /// For `Finish`: an expression for each capture, which empties its slots of `__frame`.
    pub captures: Vec<TokenStream>,
    /// The same for the list that the arm continues.
    pub list: Option<TokenStream>,
    stores: Map<Part, TokenStream>,
    collects: Map<Part, TokenStream>,
}

impl Frame {
    pub fn new(
        arm: &ArmCode<'_>,
        model: &Model<'_>,
        flags: &Map<NodeId, usize>,
        variants: &mut Variants<'_>,
    ) -> Frame {
        let mut layout = Layout {
            arm,
            flags,
            slots: Vec::new(),
            stores: Map::new(),
            collects: Map::new(),
        };
        let captures = arm
            .captures
            .iter()
            .map(|it| layout.value(&it.plan))
            .collect();
        let list = match arm.outcome {
            Outcome::NextItem(part) => model
                .stacked(arm, part)
                .map(|ty| Plan::Value(part, ty.clone())),
            _ => None,
        };
        let list = list.map(|plan| layout.value(&plan));
        let (variant, name) = variants.frame(&layout.slots);
        let wrap = variant.constructor();
        let empty = layout.slots.iter().map(|slot| match slot {
            Ty::Vec(_) => quote!(__rt::Vec::new()),
            _ => quote!(__rt::None),
        });
        Frame {
            variant,
            open: hygienic!(__rt::open(__values, || #wrap(#name(#(#empty,)* __rt::PhantomData)));),
            captures,
            list,
            stores: layout.stores,
            collects: layout.collects,
        }
    }

    /// The code of `Store` for a symbol with a value of type `stacked`, unless no slot wants it.
    pub fn store(
        &self,
        part: Part,
        stacked: Option<&Ty>,
        variants: &mut Variants<'_>,
    ) -> Option<TokenStream> {
        let fill = self.stores.get(&part)?;
        let value = stacked
            .map(|ty| variants.value(ty, Access::Stored))
            .into_iter();
        let frame = variants.access(self.variant, Access::Frame);
        Some(hygienic!(#(let __value = #value;)* let __frame = #frame; #fill))
    }

    /// The code of `Collect` for the element with this body, if there is any.
    pub fn collect(&self, body: Part, variants: &mut Variants<'_>) -> Option<TokenStream> {
        let drain = self.collects.get(&body)?;
        let frame = variants.access(self.variant, Access::Frame);
        Some(hygienic!(let __frame = #frame; #drain))
    }
}

struct Layout<'a> {
    arm: &'a ArmCode<'a>,
    flags: &'a Map<NodeId, usize>,
    /// Each is an `Option` or a `Vec`.
    slots: Vec<Ty>,
    stores: Map<Part, TokenStream>,
    collects: Map<Part, TokenStream>,
}

impl Layout<'_> {
    fn value(&mut self, plan: &Plan) -> TokenStream {
        match plan {
            Plan::Unit => quote!(()),
            Plan::Text(_) | Plan::Value(..) | Plan::Span(_) => {
                let slot = self.option(plan);
                hygienic!(__rt::filled(&mut __frame.#slot))
            }
            Plan::Column(part, column, _) => {
                let (slot, column) = (self.slot(plan.ty()), number(*column));
                self.on_store(*part, hygienic!(__frame.#slot = __value.#column;));
                hygienic!(__rt::take(&mut __frame.#slot))
            }
            Plan::Maybe(_, inner) if has_own_slot(inner) => {
                let slot = self.option(inner);
                hygienic!(__frame.#slot.take())
            }
            Plan::Maybe(body, inner) => {
                let (matched, inner) = (self.matched(*body), self.value(inner));
                quote!(if #matched { __rt::Some(#inner) } else { __rt::None })
            }
            Plan::Each(body, inner) => {
                let slot = self.slot(plan.ty());
                if let Some((part, item)) = stored(inner) {
                    self.on_store(part, hygienic!(__frame.#slot.push(#item);));
                } else {
                    let item = self.value(inner);
                    let push = hygienic!(let __item = #item; __frame.#slot.push(__item););
                    self.collects.entry(*body).or_default().extend(push);
                }
                hygienic!(__rt::take(&mut __frame.#slot))
            }
            Plan::Choose(choose) => match &choose.branches[..] {
                [(branch, plan)] if !choose.total => {
                    self.value(&Plan::Maybe(*branch, Box::new(plan.clone())))
                }
                branches => self.choose(branches, choose.total),
            },
        }
    }

    /// A `match` with guards, since a long chain of `else if` would nest.
    fn choose(&mut self, branches: &[(Part, Plan)], total: bool) -> TokenStream {
        let mut arms = TokenStream::new();
        for (branch, plan) in branches {
            let (matched, value) = (self.matched(*branch), self.value(plan));
            // Through a variable, a branch of another type is an error at that branch.
            let value =
                quote_spanned!(place(self.arm, *branch)=> { let __branch = #value; __branch });
            arms.extend(match total {
                true => quote!(() if #matched => #value,),
                false => quote!(() if #matched => __rt::Some(#value),),
            });
        }
        let otherwise = if total {
            quote!(__rt::broken())
        } else {
            quote!(__rt::None)
        };
        quote!(match () { #arms () => #otherwise })
    }

    fn slot(&mut self, ty: Ty) -> Literal {
        self.slots.push(ty);
        number(self.slots.len() - 1)
    }

    /// The slot for a plan that [`has_own_slot`].
    fn option(&mut self, plan: &Plan) -> Literal {
        let slot = self.slot(Ty::Option(Box::new(plan.ty())));
        if let Some((part, value)) = stored(plan) {
            self.on_store(part, hygienic!(__frame.#slot = __rt::Some(#value);));
        } else if let Plan::Span(parts) = plan {
            for leaf in self.arm.body.leaves(parts.clone()) {
                self.on_store(leaf, hygienic!(__rt::widen(&mut __frame.#slot, &__call);));
            }
        }
        slot
    }

    fn on_store(&mut self, part: Part, code: TokenStream) {
        self.stores.entry(part).or_default().extend(code);
    }

    fn matched(&self, part: Part) -> TokenStream {
        // A part has no flag only if it has no symbol, and no way through the arm takes it.
        self.flags
            .get(&self.arm.node(part))
            .map_or(quote!(false), |flag| {
                let flag = number(*flag);
                hygienic!(__call.matched(#flag))
            })
    }
}

/// Whether the plan is one `Option` slot, which is filled exactly if its place has matched.
fn has_own_slot(plan: &Plan) -> bool {
    matches!(plan, Plan::Text(_) | Plan::Value(..) | Plan::Span(_))
}

/// For a plan that is just one symbol: that, and its value in `Store`.
fn stored(plan: &Plan) -> Option<(Part, TokenStream)> {
    match plan {
        Plan::Text(part) => Some((*part, hygienic!(__rt::text(__input, &__call)))),
        Plan::Value(part, _) => Some((*part, hygienic!(__value))),
        _ => None,
    }
}
