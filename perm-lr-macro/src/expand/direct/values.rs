//! The steps that move values: into frames, and to the ends of arms.

use perm_lr_core::grammar::ids::{ArmId, NodeId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::steps::Function;
use crate::expand::arms::{self, bind, outcome, runs_action};
use crate::expand::frame::Frame;
use crate::expand::hygiene::{hygienic, number, numbered};
use crate::expand::path::Path;
use crate::lower::{ArmCode, Outcome, Ty};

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

    /// The start and the end of an entry. One that is empty starts at the token after it.
    pub fn span(&mut self, depth: usize) -> Ident {
        self.variable(format!("__s{depth}"), || quote!(= (0usize, 0usize)))
    }

    /// The value of an entry, unless its type has none.
    pub fn value(&mut self, depth: usize, ty: &Ty) -> Option<Ident> {
        let variant = (*ty != Ty::Unit).then(|| self.writer.variants.of(ty))?;
        Some(self.variable(format!("__v{depth}_{}", variant.0), || quote!(: #ty)))
    }

    pub fn close(&mut self, depth: usize) -> TokenStream {
        let span = self.writer.keeps_ends.then(|| self.span(depth)).into_iter();
        hygienic!(#(#span.1 = __p.cursor.at;)*)
    }

    fn arm(&self, arm: ArmId) -> &'a ArmCode<'a> {
        &self.writer.model.arms[arm.index()]
    }

    fn frame(&mut self, (depth, arm): (usize, ArmId)) -> (Ident, &Frame) {
        let variable = self.variable(format!("__f{depth}_{}", arm.index()), TokenStream::new);
        let writer = &mut *self.writer;
        (variable, writer.frames.of(arm.index(), writer.variants))
    }

    pub fn open(&mut self, depth: usize, arm: ArmId) -> TokenStream {
        let (variable, Frame { empty, .. }) = self.frame((depth, arm));
        quote!(#variable = #empty;)
    }

    pub fn store(&mut self, frame: (usize, ArmId), node: NodeId, depth: usize) -> TokenStream {
        let (arm, model) = (self.arm(frame.1), self.writer.model);
        let part = arm.part(node);
        let value = (model.stacked(arm, part)).and_then(|ty| self.value(depth, ty));
        let (span, (variable, frame)) = (self.span(depth), self.frame(frame));
        if let Some(slot) = frame.only_array_slot(part) {
            let (field, position) = (number(slot.field), number(slot.position));
            let value = match slot.is_text {
                true => hygienic!(__rt::part(__input, #span)),
                false => quote!(#value),
            };
            return quote!(#variable.#field[#position] = __rt::Some(#value););
        }
        let (value, fill) = (value.into_iter(), frame.fill(part, None));
        let call = fill.as_ref().map(|_| {
            hygienic!(let (__frame, __call) = (&mut #variable, __rt::Call::new(0, __rt::hull(&[#span])));)
        });
        hygienic!({ #(let __value = #value;)* #call #fill })
    }

    /// Gives `__frame` and `__call` what the expressions of a frame need.
    fn unpack(&mut self, frame: (usize, ArmId)) -> TokenStream {
        let (flags, span) = (self.flags(frame.0, 0), self.span(frame.0));
        let variable = self.frame(frame).0;
        hygienic!(let (__frame, __call) = (&mut #variable, __rt::Matched(&#flags, __p.cursor.span(#span.0)));)
    }

    pub fn collect(&mut self, frame: (usize, ArmId), body: NodeId) -> TokenStream {
        let (body, unpack) = (self.arm(frame.1).part(body), self.unpack(frame));
        let code = self.frame(frame).1.collects.get(&body).into_iter();
        quote!(#({ #unpack #code })*)
    }

    pub fn finish(&mut self, depth: usize, id: ArmId) -> TokenStream {
        let unpack = self.unpack((depth, id));
        let (variable, frame) = self.frame((depth, id));
        let (inputs, list) = (frame.captures.clone(), frame.list.iter());
        // Each slot is empty by then, so none needs a look.
        let rest = hygienic!(#(let mut __list = #list;)* __rt::forget(#variable););
        self.end(depth, id, &unpack, inputs, &rest)
    }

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
            spans: Some((0..reads.len()).map(|it| self.span(depth + it)).collect()),
        };
        let mut moves = TokenStream::new();
        for (index, &part) in path.reads.iter().enumerate().rev() {
            let value = (model.stacked(arm, part)).and_then(|ty| self.value(depth + index, ty));
            let variable = numbered("__part", part);
            moves.extend(value.map(|value| match arm.outcome {
                Outcome::NextItem(list) if list == part => hygienic!(let __list = &mut #value;),
                _ => quote!(let #variable = #value;),
            }));
        }
        let inputs = arm.captures.iter().map(|it| path.value(&it.plan));
        self.end(depth, id, &moves, inputs.collect(), &TokenStream::new())
    }

    /// Ends an arm, whose captures have these `inputs` between two pieces of code.
    fn end(
        &mut self,
        depth: usize,
        id: ArmId,
        before: &TokenStream,
        inputs: Vec<TokenStream>,
        after: &TokenStream,
    ) -> TokenStream {
        let (arm, model) = (self.arm(id), self.writer.model);
        let (span, close) = (self.span(depth), self.close(depth));
        let mut result = self.value(depth, &model.rules[arm.rule.index()].ty);
        let code = if runs_action(arm) {
            let (arguments, extent) = (
                hygienic!(&mut __p.arguments),
                hygienic!(__p.cursor.span(#span.0)),
            );
            let call =
                (self.writer.arms()).call(id.index(), &arguments, &extent, &hygienic!(__inputs));
            let inputs = arms::inputs(arm, inputs.into_iter());
            hygienic! {
                #inputs
                #after
                match #call {
                    __rt::Ok(__value) => __value,
                    __rt::Result::Err(__error) => { __p.fail(__error, #span.0, __t.token); return __rt::None; }
                }
            }
        } else {
            let (bindings, (code, value)) = (bind(arm, inputs.into_iter()), outcome(model, arm));
            // A plain arm adds to its list in place.
            result.take_if(|_| after.is_empty() && matches!(arm.outcome, Outcome::NextItem(_)));
            let value = result.as_ref().map(|_| value);
            quote!(#bindings #after #code #value)
        };
        let result = result.into_iter();
        quote!(#(#result =)* { #before #code }; #close)
    }
}
