//! The two closures that run routine number N: one ends arms, the other works on frames.
//!
//! Each arm's code stands once, however many paths lead to it, in a closure of its own: `?` and
//! `return` then leave just the action, and an unoptimised build does not give the variables of
//! all actions one stack frame.

use perm_lr_core::build::Parser;
use perm_lr_core::grammar::ids::NodeId;
use perm_lr_core::tables::routine::Routine;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::actions::SharedActions;
use super::arms::{self, ArmFunctions, bind};
use super::frame::{Frame, Frames};
use super::hygiene::{hygienic, number, pattern};
use super::path::Path;
use super::recovery::Recovery;
use super::signature::Signature;
use super::values::{Access, Variants};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Ty};

/// A routine that stores a symbol in one of a frame's arrays.
struct ArrayStore {
    routine: usize,
    part: Part,
    /// The symbol's place in the array.
    position: usize,
}

/// The two closures, with a comma between them. If there are `functions`, the closures call those
/// and hold no actions themselves.
pub fn closures(
    model: &Model<'_>,
    parser: &Parser,
    signature: &Signature<'_>,
    recovery: &mut Recovery<'_>,
    functions: Option<&ArmFunctions<'_>>,
    frames: &mut Frames<'_>,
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
        functions,
        arm_index: 0,
        variants,
        shared: SharedActions {
            model,
            error: &signature.error,
        },
        reductions: TokenStream::new(),
        fills: TokenStream::new(),
        discards: Vec::new(),
    };
    for (arm_index, (arm, routines)) in model.arms.iter().zip(by_arm).enumerate() {
        let is_plain =
            (routines.iter()).all(|(_, routine)| matches!(routine, Routine::Reduce { .. }));
        let frame = (!is_plain).then(|| frames.of(arm_index, writer.variants));
        writer.arm_index = arm_index;
        writer.arm(arm, frame, &routines);
        recovery.arm(arm, frame, &routines, writer.variants);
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

/// Gathers the cases of the two closures, arm by arm.
struct Writer<'a, 'v> {
    model: &'a Model<'a>,
    functions: Option<&'a ArmFunctions<'a>>,
    /// The index of the arm at hand.
    arm_index: usize,
    variants: &'a mut Variants<'v>,
    shared: SharedActions<'a>,
    /// The cases that end an arm.
    reductions: TokenStream,
    /// The cases that open or fill a frame.
    fills: TokenStream,
    /// The routines that only drop a value.
    discards: Vec<Literal>,
}

impl Writer<'_, '_> {
    /// Adds the cases for all `routines` of an arm, each of which comes with its number.
    fn arm(&mut self, arm: &ArmCode<'_>, frame: Option<&Frame>, routines: &[(usize, &Routine)]) {
        if let Some(frame) = frame {
            self.framed_arm(arm, frame, routines);
        }
        let parts = |nodes: &[NodeId]| nodes.iter().map(|node| arm.part(*node)).collect();
        let mut paths = Vec::new();
        for &(index, routine) in routines {
            if let Routine::Reduce { reads, matched, .. } = routine {
                let (reads, matched) = (parts(reads), parts(matched));
                let path = Path {
                    arm,
                    reads,
                    matched,
                    spans: None,
                };
                paths.push((number(index), path));
            }
        }
        if !paths.is_empty() {
            self.plain(arm, &paths);
        }
    }

    /// Adds the cases for those of the `routines` that work on the arm's frame.
    fn framed_arm(&mut self, arm: &ArmCode<'_>, frame: &Frame, routines: &[(usize, &Routine)]) {
        // The stores are grouped by the frame's field, so that each array needs only one case.
        let mut arrays: Vec<Vec<ArrayStore>> = Vec::new();
        for &(index, routine) in routines {
            if let Routine::Store(_, node) = routine
                && let Some(slot) = frame.only_array_slot(arm.part(*node))
            {
                arrays.resize_with(arrays.len().max(slot.field + 1), Vec::new);
                arrays[slot.field].push(ArrayStore {
                    routine: index,
                    part: arm.part(*node),
                    position: slot.position,
                });
            } else {
                self.framed(arm, frame, number(index), routine);
            }
        }
        for stores in &arrays {
            self.store_in_array(arm, frame, stores);
        }
    }

    /// What calls the arm's function, if it has one.
    fn function(&self, arm: &ArmCode<'_>) -> Option<TokenStream> {
        let functions = self.functions.filter(|_| arms::runs_action(arm))?;
        let (arguments, span) = (hygienic!(__arguments), hygienic!(__call.span()));
        Some(functions.call(self.arm_index, &arguments, &span, &hygienic!(__inputs)))
    }

    /// Adds the one case for all `paths` through an arm without a frame, each with its routine.
    fn plain(&mut self, arm: &ArmCode<'_>, paths: &[(Literal, Path<'_>)]) {
        let bindings = if let [(_, path)] = paths {
            let mut code = path.pops(self.model, self.variants);
            let values = arm.captures.iter().map(|capture| path.value(&capture.plan));
            code.extend(match self.function(arm) {
                Some(_) => arms::inputs(arm, values),
                None => bind(arm, values),
            });
            code
        } else {
            let function = self.function(arm);
            let cases = paths.iter().map(|(index, path)| {
                let pops = path.pops(self.model, self.variants);
                let values = arm.captures.iter().map(|capture| path.value(&capture.plan));
                let tuple = (!arm.captures.is_empty()).then(|| quote!((#(#values,)*)));
                quote!(#index => { #pops #tuple })
            });
            let patterns = arm.captures.iter().map(|capture| pattern(capture.target));
            let variables = match function {
                Some(_) => hygienic!(__inputs),
                None => quote!((#(#patterns,)*)),
            };
            let types = arm.captures.iter().map(|capture| capture.plan.ty());
            hygienic! {
                let #variables: (#(#types,)*) = match __call.routine {
                    #(#cases)*
                    _ => __rt::broken(),
                };
            }
        };
        let indices = paths.iter().map(|(index, _)| index);
        self.reduction(arm, &quote!(#(#indices)|*), bindings, None);
    }

    /// Adds one case for all `stores` to an array, if there are any. Their routines must rise.
    fn store_in_array(&mut self, arm: &ArmCode<'_>, frame: &Frame, stores: &[ArrayStore]) {
        let (Some(first), Some(last)) = (stores.first(), stores.last()) else {
            return;
        };
        let position = (stores.len() > 1).then(|| {
            let mut positions = vec![0; last.routine - first.routine + 1];
            for store in stores {
                positions[store.routine - first.routine] = store.position as u8;
            }
            let (positions, first) = (Literal::byte_string(&positions), number(first.routine));
            hygienic!(__rt::position(#positions, #first, &__call))
        });
        let stacked = self.model.stacked(arm, last.part);
        let code = frame.store(last.part, stacked, position, self.variants);
        let indices = stores.iter().map(|store| number(store.routine));
        self.fills.extend(quote!(#(#indices)|* => { #code }));
    }

    /// Adds the case for one routine, if that has anything to do to the frame.
    fn framed(&mut self, arm: &ArmCode<'_>, frame: &Frame, index: Literal, routine: &Routine) {
        let code = match routine {
            Routine::Open(_) => Some(frame.open()),
            Routine::Collect(_, body) => frame.collect(arm.part(*body), self.variants),
            Routine::Store(_, node) => {
                let stacked = self.model.stacked(arm, arm.part(*node));
                let code = frame.store(arm.part(*node), stacked, None, self.variants);
                if code.is_none() && stacked.is_some() {
                    self.discards.push(index.clone());
                }
                code
            }
            Routine::Finish(_) => return self.finish(arm, frame, &index),
            Routine::Reduce { .. } => None,
        };
        if let Some(code) = code {
            self.fills.extend(quote!(#index => { #code }));
        }
    }

    /// Adds the case that empties the frame, pops it and ends its arm.
    fn finish(&mut self, arm: &ArmCode<'_>, frame: &Frame, index: &Literal) {
        let top = self.variants.access(frame.variant, Access::Top);
        let (inputs, list) = (&frame.captures, frame.list.iter());
        let (taken, actions) = if self.function(arm).is_some() {
            (arms::inputs(arm, inputs.iter().cloned()), None)
        } else if arms::runs_shared(arm) {
            let plans: Vec<Plan> = arm
                .captures
                .iter()
                .map(|capture| capture.plan.clone())
                .collect();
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
        self.reduction(arm, &quote!(#index), code, Some(frame));
    }

    /// Adds the case that ends an arm. `code` has given each capture its variable.
    fn reduction(
        &mut self,
        arm: &ArmCode<'_>,
        indices: &TokenStream,
        mut code: TokenStream,
        frame: Option<&Frame>,
    ) {
        let ty = &self.model.rules[arm.rule.index()].ty;
        let in_place = frame.is_none() && matches!(arm.outcome, Outcome::NextItem(_));
        let (pushes, mut allows) = (*ty != Ty::Unit && !in_place, TokenStream::new());
        let result = self.function(arm).unwrap_or_else(|| {
            let (statements, mut value) = arms::outcome(self.model, arm);
            if in_place && *ty != Ty::Unit {
                let list = self.variants.value(ty, Access::Top);
                code.extend(hygienic!(let __list = #list;));
                value = quote!(());
            }
            allows = arms::allows(arm);
            quote!(#statements __rt::Ok(#value))
        });
        let closure = hygienic!(|__values| { #code #result });
        let call = if pushes {
            let wrap = self.variants.of(ty).constructor();
            hygienic!(__rt::reduce(__values, #wrap, #closure))
        } else {
            hygienic!(__rt::run(__values, #closure))
        };
        self.reductions.extend(quote!(#allows #indices => #call,));
    }
}
