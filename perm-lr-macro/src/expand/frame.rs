//! The frame of an arm: its slots, and the code that fills and empties them.
//!
//! An arm with a phrase, or with too many paths, keeps its values in a *frame* and not on the stack.
//!
//! Each leaf of a plan gets a slot, and each repeated element a `Vec`. Turning a plan into an
//! expression that empties its slots notes, on the way, what `Store` and `Collect` must do for it.
//!
//! Symbols of one type share an array of slots, which one piece of code fills. Elements come in
//! any order, so a jump to separate code for each would seldom be predicted.

use std::collections::HashMap;
use std::ops::Range;

use perm_lr_core::collections::Map;
use perm_lr_core::grammar::ids::NodeId;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::hygiene::{hygienic, number, place};
use super::items;
use super::values::{Access, Field, Variant, Variants};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Ty};

/// The most slots in an array, so that a byte can name each.
const ARRAY_LENGTH: usize = 256;

/// The slot of a symbol in an array.
#[derive(Clone, Copy)]
pub struct ArraySlot {
    pub field: usize,
    pub position: usize,
    /// Whether it takes the token's text, or else the symbol's value.
    pub is_text: bool,
}

impl ArraySlot {
    /// What follows `__frame.` to name it.
    pub fn place(self) -> TokenStream {
        let (field, position) = (number(self.field), number(self.position));
        quote!(#field[#position])
    }
}

pub struct Frame {
    pub variant: Variant,
    /// An expression for the empty frame.
    pub empty: TokenStream,
    /// For each capture, an expression that takes its inputs out of `__frame` when the arm ends.
    pub captures: Vec<TokenStream>,
    /// An expression that takes out the list that the arm continues.
    pub list: Option<TokenStream>,
    array_slots: HashMap<Part, ArraySlot>,
    /// What else `Store` does for a symbol.
    stores: HashMap<Part, TokenStream>,
    /// For `recover`: what empties each slot, with the parts that it stands for.
    pub resets: Vec<(Range<Part>, TokenStream)>,
    /// What `Collect` does for the element with each body.
    pub collects: HashMap<Part, TokenStream>,
}

/// The frame of each arm that has needed one.
pub struct Frames<'a> {
    model: &'a Model<'a>,
    flags: &'a Map<NodeId, usize>,
    made: HashMap<usize, Frame>,
}

impl<'a> Frames<'a> {
    pub fn new(model: &'a Model<'a>, flags: &'a Map<NodeId, usize>) -> Frames<'a> {
        Frames {
            model,
            flags,
            made: HashMap::new(),
        }
    }

    pub fn of(&mut self, arm: usize, variants: &mut Variants<'_>) -> &Frame {
        let new = || Frame::new(&self.model.arms[arm], self.model, self.flags, variants);
        self.made.entry(arm).or_insert_with(new)
    }
}

impl Frame {
    fn new(
        arm: &ArmCode<'_>,
        model: &Model<'_>,
        flags: &Map<NodeId, usize>,
        variants: &mut Variants<'_>,
    ) -> Frame {
        let mut layout = Layout {
            arm,
            flags,
            fields: Vec::new(),
            arrays: HashMap::new(),
            array_slots: HashMap::new(),
            stores: HashMap::new(),
            collects: HashMap::new(),
            recovers: model.recovers,
            resets: Vec::new(),
        };
        let mut captures = Vec::new();
        for capture in &arm.captures {
            captures.push(layout.value(&capture.plan.inputs()));
        }
        let list = match arm.outcome {
            Outcome::NextItem(part) => model.stacked(arm, part).map(|ty| layout.list(part, ty)),
            _ => None,
        };
        let (variant, name) = variants.frame(&layout.fields);
        let empty = layout.fields.iter().map(Field::empty);
        Frame {
            variant,
            empty: variants.construct(&name, &quote!(#(#empty,)*)),
            captures,
            list,
            array_slots: layout.array_slots,
            stores: layout.stores,
            collects: layout.collects,
            resets: layout.resets,
        }
    }

    /// The field and the position of a symbol's slot in an array.
    pub fn place(&self, part: Part) -> Option<TokenStream> {
        self.array_slots.get(&part).map(|slot| slot.place())
    }

    /// The code of `Open`.
    pub fn open(&self) -> TokenStream {
        let (wrap, empty) = (self.variant.constructor(), &self.empty);
        hygienic!(#[allow(clippy::large_stack_arrays)] __rt::open(__values, || #wrap(#empty));)
    }

    /// The symbol's slot, if that is in an array and `Store` has nothing else to do for it.
    pub fn only_array_slot(&self, part: Part) -> Option<ArraySlot> {
        if self.stores.contains_key(&part) {
            return None;
        }
        self.array_slots.get(&part).copied()
    }

    /// The code of `Store` for a symbol with a value of type `stacked`, unless no slot wants it.
    /// `position` says where in its array it goes, if not to its own slot.
    pub fn store(
        &self,
        part: Part,
        stacked: Option<&Ty>,
        position: Option<TokenStream>,
        variants: &mut Variants<'_>,
    ) -> Option<TokenStream> {
        let fill = self.fill(part, position)?;
        let value = stacked
            .map(|ty| variants.value(ty, Access::Stored))
            .into_iter();
        let frame = variants.access(self.variant, Access::Frame);
        Some(hygienic!(#(let __value = #value;)* let __frame = #frame; #fill))
    }

    /// The code that moves `__value`, or the text at `__call`, into `__frame`, unless no slot wants it.
    pub fn fill(&self, part: Part, position: Option<TokenStream>) -> Option<TokenStream> {
        let mut fill = self.stores.get(&part).cloned();
        if let Some(slot) = self.array_slots.get(&part) {
            let (field, value) = (number(slot.field), stored_value(slot.is_text));
            let position = position.unwrap_or_else(|| number(slot.position).into_token_stream());
            fill.get_or_insert_default()
                .extend(hygienic!(__frame.#field[#position] = __rt::Some(#value);));
        }
        fill
    }

    /// The code of `Collect` for the element with this body, if there is any.
    pub fn collect(&self, body: Part, variants: &mut Variants<'_>) -> Option<TokenStream> {
        let drain = self.collects.get(&body)?;
        let frame = variants.access(self.variant, Access::Frame);
        Some(hygienic!(let __frame = #frame; #drain))
    }
}

/// A frame while its slots are being laid out.
struct Layout<'a> {
    arm: &'a ArmCode<'a>,
    flags: &'a Map<NodeId, usize>,
    fields: Vec<Field>,
    /// The field of the latest array for each type. Tokens' texts have arrays of their own, which
    /// the flag in the key marks.
    arrays: HashMap<(Ty, bool), usize>,
    array_slots: HashMap<Part, ArraySlot>,
    stores: HashMap<Part, TokenStream>,
    collects: HashMap<Part, TokenStream>,
    /// Whether the grammar has `recover`, which may leave out a symbol as broken.
    recovers: bool,
    resets: Vec<(Range<Part>, TokenStream)>,
}

impl Layout<'_> {
    /// An expression for the list at `part`, which the arm continues.
    fn list(&mut self, part: Part, ty: &Ty) -> TokenStream {
        let plan = Plan::Value(part, ty.clone());
        if !self.recovers {
            return self.value(&plan);
        }
        // A list that has had only broken items is not stored.
        let slot = self.option(&plan);
        let columns = self.arm.captures.iter().map(|_| quote!(__rt::Vec::new()));
        hygienic!(__frame.#slot.take().unwrap_or((#(#columns,)*)))
    }

    /// Gives `plan` the slots that it needs, and returns an expression that empties them.
    fn value(&mut self, plan: &Plan) -> TokenStream {
        match plan {
            Plan::Unit => quote!(()),
            // All its symbols may have been left out as broken.
            Plan::Span(parts) if self.recovers => self.value(&Plan::Hull(parts.clone())),
            Plan::Text(_) | Plan::Value(..) | Plan::Span(_) => {
                let slot = self.option(plan);
                hygienic!(__rt::filled(&mut __frame.#slot))
            }
            Plan::Items(all) => items::list(all, &mut |plan| self.value(plan)),
            Plan::Hull(parts) => {
                let slot = self.option(&Plan::Span(parts.clone()));
                hygienic!(__frame.#slot.take().unwrap_or(__call.span().end..__call.span().end))
            }
            Plan::Tuple(plans) | Plan::Action(_, plans, _) => {
                let values = plans.iter().map(|plan| self.value(plan));
                quote!((#(#values,)*))
            }
            Plan::Column(part, column, _) => {
                let slot = self.slot(plan.ty(), *part..part + 1);
                let column = number(*column);
                self.on_store(*part, hygienic!(__frame.#slot = __value.#column;));
                hygienic!(__rt::take(&mut __frame.#slot))
            }
            Plan::Maybe(_, inner) if has_own_slot(inner) => {
                let slot = self.option(inner);
                hygienic!(__frame.#slot.take())
            }
            Plan::Maybe(body, inner) => {
                let matched = self.matched(*body);
                let inner = self.value(inner);
                quote!(if #matched { __rt::Some(#inner) } else { __rt::None })
            }
            Plan::Each(body, inner) => self.each(*body, inner, plan.ty()),
            Plan::Choose(choose) => match &choose.branches[..] {
                [(branch, plan)] if !choose.total => {
                    self.value(&Plan::Maybe(*branch, Box::new(plan.clone())))
                }
                branches => self.choose(branches, choose.total),
            },
        }
    }

    /// The `Vec` of type `ty`, with an `item` for each occurrence of the element with this body.
    fn each(&mut self, body: Part, item: &Plan, ty: Ty) -> TokenStream {
        // The range goes one part past the element, so that a broken occurrence does not empty the list.
        let slot = self.slot(ty, body..body + 2);
        match stored(item) {
            // A single symbol is pushed at once, unless a later one of the element may yet be broken.
            Some((part, value)) if !self.recovers || part == body => {
                self.on_store(part, hygienic!(__frame.#slot.push(#value);));
            }
            _ => {
                let value = self.value(item);
                let push = hygienic!(let __item = #value; __frame.#slot.push(__item););
                self.collects.entry(body).or_default().extend(push);
            }
        }
        hygienic!(__rt::take(&mut __frame.#slot))
    }

    /// A choice becomes a `match` with guards, since a long chain of `else if` would nest.
    fn choose(&mut self, branches: &[(Part, Plan)], total: bool) -> TokenStream {
        let mut arms = TokenStream::new();
        for (branch, plan) in branches {
            let matched = self.matched(*branch);
            let value = self.value(plan);
            // Through a variable, a branch of another type is an error at that branch.
            let value =
                quote_spanned!(place(self.arm, *branch)=> { let __branch = #value; __branch });
            let value = if total {
                value
            } else {
                quote!(__rt::Some(#value))
            };
            arms.extend(quote!(() if #matched => #value,));
        }
        let otherwise = if total {
            quote!(__rt::broken())
        } else {
            quote!(__rt::None)
        };
        quote!(match () { #arms () => #otherwise })
    }

    /// Adds a field that stands for these parts.
    fn slot(&mut self, ty: Ty, parts: Range<Part>) -> Literal {
        let slot = number(self.fields.len());
        self.fields.push(Field { ty, length: None });
        self.on_reset(parts, &slot);
        slot
    }

    fn on_reset(&mut self, parts: Range<Part>, slot: &dyn ToTokens) {
        if self.recovers {
            let reset = hygienic!(_ = __rt::take(&mut __frame.#slot););
            self.resets.push((parts, reset));
        }
    }

    /// Adds a slot for the symbol at `part` to an array of its type.
    fn array_slot(&mut self, part: Part, ty: Ty, is_text: bool) -> TokenStream {
        let key = (ty.clone(), is_text);
        let field = match self.arrays.get(&key) {
            Some(&field) if self.fields[field].length != Some(ARRAY_LENGTH) => field,
            _ => {
                self.arrays.insert(key, self.fields.len());
                self.fields.push(Field { ty, length: None });
                self.fields.len() - 1
            }
        };
        let length = self.fields[field].length.get_or_insert(0);
        let slot = ArraySlot {
            field,
            position: *length,
            is_text,
        };
        *length += 1;
        self.array_slots.insert(part, slot);
        self.on_reset(part..part + 1, &slot.place());
        slot.place()
    }

    /// The slot for a plan that [`has_own_slot`].
    fn option(&mut self, plan: &Plan) -> TokenStream {
        let ty = Ty::Option(Box::new(plan.ty()));
        if let Plan::Text(part) | Plan::Value(part, _) = plan
            && !self.array_slots.contains_key(part)
        {
            return self.array_slot(*part, ty, matches!(plan, Plan::Text(_)));
        }
        let parts = match plan {
            Plan::Span(parts) => parts.clone(),
            _ => plan.part().map_or(0..0, |part| part..part + 1),
        };
        let slot = self.slot(ty, parts);
        if let Some((part, value)) = stored(plan) {
            self.on_store(part, hygienic!(__frame.#slot = __rt::Some(#value);));
        } else if let Plan::Span(parts) = plan {
            for leaf in self.arm.body.leaves(parts.clone()) {
                self.on_store(leaf, hygienic!(__rt::widen(&mut __frame.#slot, &__call);));
            }
        }
        slot.into_token_stream()
    }

    fn on_store(&mut self, part: Part, code: TokenStream) {
        self.stores.entry(part).or_default().extend(code);
    }

    /// An expression for whether `part` has matched.
    fn matched(&self, part: Part) -> TokenStream {
        // A part has no flag only if it has no symbol, and no way through the arm takes it.
        let Some(&flag) = self.flags.get(&self.arm.node(part)) else {
            return quote!(false);
        };
        let flag = number(flag);
        hygienic!(__call.matched(#flag))
    }
}

/// Whether the plan is one `Option` slot, which is filled exactly if its place has matched.
fn has_own_slot(plan: &Plan) -> bool {
    matches!(plan, Plan::Text(_) | Plan::Value(..) | Plan::Span(_))
}

/// If the plan is just one symbol, its part and the expression for its value in `Store`.
fn stored(plan: &Plan) -> Option<(Part, TokenStream)> {
    match plan {
        Plan::Text(part) => Some((*part, stored_value(true))),
        Plan::Value(part, _) => Some((*part, stored_value(false))),
        _ => None,
    }
}

fn stored_value(is_text: bool) -> TokenStream {
    if is_text {
        hygienic!(__rt::text(__input, &__call))
    } else {
        hygienic!(__value)
    }
}
