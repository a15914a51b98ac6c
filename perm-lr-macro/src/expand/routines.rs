//! The two closures that run routine number N: one ends arms, the other works on frames.
//!
//! Each arm's code stands once, however many paths lead to it, in a closure of its own: `?` and
//! `return` then leave just the action, and an unoptimised build does not give the variables of
//! all actions one stack frame.

use perm_lr_core::build::Parser;
use perm_lr_core::grammar::ids::NodeId;
use perm_lr_core::tables::routine::Routine;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::actions::{SharedActions, evaluate};
use super::frame::Frame;
use super::hygiene::{hygienic, number, numbered, pattern, place};
use super::path::Path;
use super::recovery::Recovery;
use super::signature::Signature;
use super::values::{Access, Variants};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Ty};

pub fn closures(
    model: &Model<'_>,
    parser: &Parser,
    signature: &Signature<'_>,
    recovery: &mut Recovery<'_>,
    variants: &mut Variants<'_>,
) -> TokenStream {
    let mut by_arm: Vec<Vec<(usize, &Routine)>> = vec![Vec::new(); model.arms.len()];
    for (index, routine) in parser.routines.iter().enumerate() {
        let (Routine::Reduce { arm, .. }
        | Routine::Open(arm)
        | Routine::Store(arm, _)
        | Routine::Collect(arm, _)
        | Routine::Finish(arm)) = routine;
        by_arm[arm.index()].push((index, routine));
    }
    let mut writer = Writer {
        model,
        parser,
        variants,
        shared: SharedActions {
            model,
            error: &signature.error,
        },
        reductions: TokenStream::new(),
        fills: TokenStream::new(),
        discards: Vec::new(),
    };
    for (arm, routines) in model.arms.iter().zip(by_arm) {
        let frame = writer.arm(arm, &routines);
        recovery.arm(arm, frame.as_ref(), &routines, writer.variants);
    }
    let (mut reductions, mut fills, discards) = (writer.reductions, writer.fills, writer.discards);
    reductions.extend(recovery.reductions.clone());
    fills.extend(recovery.fills.clone());
    if !discards.is_empty() {
        fills.extend(hygienic!(#(#discards)|* => __rt::discard(__values, __call.value),));
    }
    let (names, error) = (&signature.names, &signature.error);
    hygienic! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        |__call: __rt::Call<'_>, __values: &mut __rt::Values<__Value<#names>>|
            -> __rt::Result<(), #error>
        {
            match __call.routine { #reductions _ => __rt::Ok(()) }
        },
        #[cfg_attr(not(debug_assertions), inline(always))]
        move |__call: __rt::Call<'_>, __values: &mut __rt::Values<__Value<#names>>| {
            match __call.routine { #fills _ => {} }
        }
    }
}

struct Writer<'a, 'v> {
    model: &'a Model<'a>,
    parser: &'a Parser,
    variants: &'a mut Variants<'v>,
    shared: SharedActions<'a>,
    reductions: TokenStream,
    fills: TokenStream,
    /// The routines that only drop a value.
    discards: Vec<Literal>,
}

impl Writer<'_, '_> {
    fn arm(&mut self, arm: &ArmCode<'_>, routines: &[(usize, &Routine)]) -> Option<Frame> {
        let parts = |nodes: &[NodeId]| nodes.iter().map(|node| arm.part(*node)).collect();
        let (mut paths, mut frame) = (Vec::new(), None);
        // For each field of the frame: the routines that store in its array, and where.
        let mut arrays: Vec<(Part, Vec<(usize, usize)>)> = Vec::new();
        for &(index, routine) in routines {
            if let Routine::Reduce { reads, matched, .. } = routine {
                let (reads, matched) = (parts(reads), parts(matched));
                paths.push((
                    number(index),
                    Path {
                        arm,
                        reads,
                        matched,
                    },
                ));
            } else {
                let new = || Frame::new(arm, self.model, &self.parser.flags, self.variants);
                let frame = frame.get_or_insert_with(new);
                if let Routine::Store(_, node) = routine
                    && let Some(slot) = frame.only_array_slot(arm.part(*node))
                {
                    arrays.resize(arrays.len().max(slot.field + 1), (0, Vec::new()));
                    let array = &mut arrays[slot.field];
                    array.0 = arm.part(*node);
                    array.1.push((index, slot.position));
                } else {
                    self.framed(arm, frame, number(index), routine);
                }
            }
        }
        for (part, stores) in &arrays {
            if let Some(frame) = &frame
                && !stores.is_empty()
            {
                self.store_in_array(arm, frame, *part, stores);
            }
        }
        if !paths.is_empty() {
            self.plain(arm, &paths);
        }
        frame
    }

    fn plain(&mut self, arm: &ArmCode<'_>, paths: &[(Literal, Path<'_>)]) {
        let bindings = if let [(_, path)] = paths {
            let mut code = path.pops(self.model, self.variants);
            code.extend(bind(
                arm,
                arm.captures.iter().map(|it| path.value(&it.plan)),
            ));
            code
        } else {
            let cases = paths.iter().map(|(index, path)| {
                let pops = path.pops(self.model, self.variants);
                let values = arm.captures.iter().map(|it| path.value(&it.plan));
                let tuple = (!arm.captures.is_empty()).then(|| quote!((#(#values,)*)));
                quote!(#index => { #pops #tuple })
            });
            let patterns = arm.captures.iter().map(|it| pattern(it.target));
            let types = arm.captures.iter().map(|it| it.plan.ty());
            hygienic! {
                let (#(#patterns,)*): (#(#types,)*) = match __call.routine {
                    #(#cases)*
                    _ => __rt::broken(),
                };
            }
        };
        let indices = paths.iter().map(|(index, _)| index);
        self.reduction(arm, &quote!(#(#indices)|*), bindings, None);
    }

    /// One case for all `stores` to the array of `part`: each a routine and its position, rising.
    fn store_in_array(
        &mut self,
        arm: &ArmCode<'_>,
        frame: &Frame,
        part: Part,
        stores: &[(usize, usize)],
    ) {
        let (first, last) = (stores[0].0, stores[stores.len() - 1].0);
        let position = (first != last).then(|| {
            let mut positions = vec![0; last - first + 1];
            for &(routine, position) in stores {
                positions[routine - first] = position as u8;
            }
            let (positions, first) = (Literal::byte_string(&positions), number(first));
            hygienic!(__rt::position(#positions, #first, &__call))
        });
        let code = frame.store(part, self.model.stacked(arm, part), position, self.variants);
        let indices = stores.iter().map(|&(routine, _)| number(routine));
        self.fills.extend(quote!(#(#indices)|* => { #code }));
    }

    fn framed(&mut self, arm: &ArmCode<'_>, frame: &Frame, index: Literal, routine: &Routine) {
        let code = match routine {
            Routine::Open(_) => Some(frame.open.clone()),
            Routine::Collect(_, body) => frame.collect(arm.part(*body), self.variants),
            Routine::Store(_, node) => {
                let stacked = self.model.stacked(arm, arm.part(*node));
                let code = frame.store(arm.part(*node), stacked, None, self.variants);
                if code.is_none() && stacked.is_some() {
                    self.discards.push(index.clone());
                }
                code
            }
            Routine::Finish(_) | Routine::Reduce { .. } => {
                let top = self.variants.access(frame.variant, Access::Top);
                let (inputs, list) = (&frame.captures, frame.list.iter());
                let (taken, actions) = if arm.captures.iter().any(|it| it.plan.runs_action()) {
                    let plans: Vec<Plan> = arm.captures.iter().map(|it| it.plan.clone()).collect();
                    let actions = self.shared.bind(&arm.targets(), &plans);
                    (hygienic!(let __inputs = (#(#inputs,)*);), Some(actions))
                } else {
                    (bind(arm, inputs.iter().cloned()), None)
                };
                let code = hygienic! {
                    let __frame = #top;
                    #taken
                    #(let mut __list = #list;)*
                    __rt::close(__values);
                    #actions
                };
                return self.reduction(arm, &quote!(#index), code, Some(frame));
            }
        };
        if let Some(code) = code {
            self.fills.extend(quote!(#index => { #code }));
        }
    }

    /// The case that ends an arm. `code` has given each capture its variable.
    fn reduction(
        &mut self,
        arm: &ArmCode<'_>,
        indices: &TokenStream,
        mut code: TokenStream,
        frame: Option<&Frame>,
    ) {
        let ty = &self.model.rules[arm.rule.index()].ty;
        let mut pushes = *ty != Ty::Unit;
        let mut allows = TokenStream::new();
        let columns = (0..arm.captures.len()).map(|column| numbered("__column", column));
        let value = match arm.outcome {
            Outcome::Action(annotations, action) => {
                allows.extend(annotations.map(|annotations| annotations.allows.clone()));
                let rule = self.model.rules[arm.rule.index()].span;
                code.extend(evaluate(action, &arm.targets(), ty, rule));
                hygienic!(__value)
            }
            _ if !pushes => quote!(()),
            Outcome::Implicit => {
                // A mismatch with the rule's type shows at the symbol that has the value.
                let part = arm.captures.first().and_then(|it| it.plan.part());
                let result = quote_spanned!(place(arm, part.unwrap_or(arm.root))=> __result);
                code.extend(hygienic!(let __value: #ty = #result;));
                hygienic!(__value)
            }
            Outcome::FirstItem => quote!((#(__rt::column(#columns),)*)),
            Outcome::NextItem(_) => {
                pushes = frame.is_some();
                if !pushes {
                    let list = self.variants.value(ty, Access::Top);
                    code.extend(hygienic!(let __list = #list;));
                }
                let fields = (0..arm.captures.len()).map(number);
                code.extend(hygienic!(#(__list.#fields.push(#columns);)*));
                if pushes {
                    hygienic!(__list)
                } else {
                    quote!(())
                }
            }
        };
        let closure = hygienic!(|__values| { #code __rt::Ok(#value) });
        let call = if pushes {
            let wrap = self.variants.of(ty).constructor();
            hygienic!(__rt::reduce(__values, #wrap, #closure))
        } else {
            hygienic!(__rt::run(__values, #closure))
        };
        self.reductions.extend(quote!(#allows #indices => #call,));
    }
}

/// A `let` for each capture of `arm`, with its value from `values`.
fn bind(arm: &ArmCode<'_>, values: impl Iterator<Item = TokenStream>) -> TokenStream {
    let statements = arm.captures.iter().zip(values).map(|(capture, value)| {
        let pattern = pattern(capture.target);
        // The value says what its type is, except where it is `None` or empty.
        match &capture.plan {
            Plan::Text(_) | Plan::Value(..) | Plan::Span(_) => quote!(let #pattern = #value;),
            plan => {
                let ty = plan.ty();
                quote!(let #pattern: #ty = #value;)
            }
        }
    });
    statements.collect()
}
