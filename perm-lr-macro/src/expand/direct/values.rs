//! The steps that move values: into frames, and to the ends of arms.

use perm_lr_core::grammar::ids::{ArmId, NodeId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::steps::Function;
use crate::expand::arms::{self, bind, outcome, runs_action};
use crate::expand::frame::Frame;
use crate::expand::hygiene::{hygienic, numbered};
use crate::expand::path::Path;
use crate::lower::{ArmCode, Outcome, Part, Ty};

impl<'a> Function<'_, 'a, '_> {
    /// A variable. `declaration` gives what follows its name.
    fn variable(&mut self, name: String, declaration: impl FnOnce() -> TokenStream) -> Ident {
        let variable = Ident::new(&name, Span::mixed_site());
        self.variables.entry(name).or_insert_with(|| {
            let declaration = declaration();
            quote!(#variable #declaration)
        });
        variable
    }

    /// The variable with the start and the end of the symbol at this depth of the parser's stack.
    /// A symbol that is empty starts at the token after it.
    pub fn span(&mut self, depth: usize) -> Ident {
        self.variable(format!("__s{depth}"), || quote!(= (0usize, 0usize)))
    }

    /// The variable with the value of the symbol at this depth, unless its type is `()`.
    pub fn value(&mut self, depth: usize, ty: &Ty) -> Option<Ident> {
        if *ty == Ty::Unit {
            return None;
        }
        let variant = self.writer.variants.of(ty);
        Some(self.variable(format!("__v{depth}_{}", variant.0), || quote!(: #ty)))
    }

    /// The variable with the value of `part`, if it has one, when it stands at this depth.
    fn value_of_part(&mut self, arm: &ArmCode<'_>, part: Part, depth: usize) -> Option<Ident> {
        let ty = self.writer.model.stacked(arm, part)?;
        self.value(depth, ty)
    }

    /// Notes that the symbol at this depth ends here, if any action needs to know.
    pub fn close(&mut self, depth: usize) -> TokenStream {
        if !self.writer.keeps_ends {
            return TokenStream::new();
        }
        let span = self.span(depth);
        hygienic!(#span.1 = __p.cursor.at;)
    }

    fn arm(&self, arm: ArmId) -> &'a ArmCode<'a> {
        &self.writer.model.arms[arm.index()]
    }

    /// The variable and the layout of the frame of an arm that starts at `depth`.
    fn frame(&mut self, depth: usize, arm: ArmId) -> (Ident, &Frame) {
        let variable = self.variable(format!("__f{depth}_{}", arm.index()), TokenStream::new);
        let writer = &mut *self.writer;
        (variable, writer.frames.of(arm.index(), writer.variants))
    }

    pub fn open(&mut self, depth: usize, arm: ArmId) -> TokenStream {
        let (variable, Frame { empty, .. }) = self.frame(depth, arm);
        quote!(#variable = #empty;)
    }

    /// Moves the symbol at `depth`, which is `node`, into the frame of the arm that starts at `base`.
    pub fn store(&mut self, (base, id): (usize, ArmId), node: NodeId, depth: usize) -> TokenStream {
        let arm = self.arm(id);
        let part = arm.part(node);
        let value = self.value_of_part(arm, part, depth);
        let span = self.span(depth);
        let (variable, frame) = self.frame(base, id);
        if let Some(slot) = frame.only_array_slot(part) {
            let place = slot.place();
            let value = if slot.is_text {
                hygienic!(__rt::part(__input, #span))
            } else {
                quote!(#value)
            };
            return quote!(#variable.#place = __rt::Some(#value););
        }
        let value = value.map(|value| hygienic!(let __value = #value;));
        let fill = frame.fill(part, None).map(|fill| {
            hygienic! {
                let (__frame, __call) = (&mut #variable, __rt::Call::new(0, __rt::hull(&[#span])));
                #fill
            }
        });
        hygienic!({ #value #fill })
    }

    /// Gives `__frame` and `__call` what the expressions of a frame need.
    fn unpack(&mut self, base: usize, id: ArmId) -> TokenStream {
        let flags = self.flags(base, 0);
        let span = self.span(base);
        let (variable, _) = self.frame(base, id);
        hygienic! {
            let (__frame, __call) =
                (&mut #variable, __rt::Matched(&#flags, __p.cursor.span(#span.0)));
        }
    }

    /// Ends one occurrence of the repeated element with this body.
    pub fn collect(&mut self, (base, id): (usize, ArmId), body: NodeId) -> TokenStream {
        let body = self.arm(id).part(body);
        let unpack = self.unpack(base, id);
        let (_, frame) = self.frame(base, id);
        match frame.collects.get(&body) {
            Some(code) => quote!({ #unpack #code }),
            None => TokenStream::new(),
        }
    }

    /// Ends an arm that has a frame.
    pub fn finish(&mut self, depth: usize, id: ArmId) -> TokenStream {
        let unpack = self.unpack(depth, id);
        let (variable, frame) = self.frame(depth, id);
        let inputs = frame.captures.clone();
        let list = frame.list.iter();
        // Each slot is empty by then, so the frame need not be dropped.
        let rest = hygienic!(#(let mut __list = #list;)* __rt::forget(#variable););
        self.end(depth, id, &unpack, inputs, &rest)
    }

    /// Ends an arm without a frame, which has read these symbols and taken these branches.
    pub fn reduce(
        &mut self,
        depth: usize,
        id: ArmId,
        reads: &[NodeId],
        matched: &[NodeId],
    ) -> TokenStream {
        let model = self.writer.model;
        // A union's marker is an arm only to the core.
        let Some(arm) = model.arms.get(id.index()) else {
            return TokenStream::new();
        };
        let parts = |nodes: &[NodeId]| nodes.iter().map(|node| arm.part(*node)).collect();
        let path = Path {
            arm,
            reads: parts(reads),
            matched: parts(matched),
            spans: Some(
                (0..reads.len())
                    .map(|index| self.span(depth + index))
                    .collect(),
            ),
        };
        let mut moves = TokenStream::new();
        for (index, &part) in path.reads.iter().enumerate().rev() {
            let Some(value) = self.value_of_part(arm, part, depth + index) else {
                continue;
            };
            let variable = numbered("__part", part);
            moves.extend(match arm.outcome {
                Outcome::NextItem(list) if list == part => hygienic!(let __list = &mut #value;),
                _ => quote!(let #variable = #value;),
            });
        }
        let inputs = arm.captures.iter().map(|capture| path.value(&capture.plan));
        self.end(depth, id, &moves, inputs.collect(), &TokenStream::new())
    }

    /// Ends an arm. The `inputs` of its captures are evaluated between `before` and `after`.
    fn end(
        &mut self,
        depth: usize,
        id: ArmId,
        before: &TokenStream,
        inputs: Vec<TokenStream>,
        after: &TokenStream,
    ) -> TokenStream {
        let arm = self.arm(id);
        let model = self.writer.model;
        let span = self.span(depth);
        let close = self.close(depth);
        let mut result = self.value(depth, &model.rules[arm.rule.index()].ty);
        let code = if runs_action(arm) {
            let arguments = hygienic!(&mut __p.arguments);
            let extent = hygienic!(__p.cursor.span(#span.0));
            let functions = self.writer.arms();
            let call = functions.call(id.index(), &arguments, &extent, &hygienic!(__inputs));
            let inputs = arms::inputs(arm, inputs.into_iter());
            hygienic! {
                #inputs
                #after
                match #call {
                    __rt::Ok(__value) => __value,
                    __rt::Result::Err(__error) => {
                        __p.fail(__error, #span.0, __t.token);
                        return __rt::None;
                    }
                }
            }
        } else {
            let bindings = bind(arm, inputs.into_iter());
            let (code, value) = outcome(model, arm);
            // An arm without a frame adds to its list in place.
            if after.is_empty() && matches!(arm.outcome, Outcome::NextItem(_)) {
                result = None;
            }
            let value = result.as_ref().map(|_| value);
            quote!(#bindings #after #code #value)
        };
        let result = result.into_iter();
        quote!(#(#result =)* { #before #code }; #close)
    }
}
