//! The user's actions: that of an arm, and those of the rules that it shares.
//!
//! A frame holds only the *inputs* of a shared rule's action, since filling a frame cannot fail.
//! The action runs at the arm's end, inside whatever `Option` or `Vec` its value belongs in.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::hygiene::{hygienic, mark_used, number, ours_at, pattern};
use super::items;
use crate::lower::{Choose, Model, Plan, SharedAction, Target, Ty};
use crate::syntax::ast::{Action, Binding, Origin, plain};

/// Statements that give `__value` the value of an action, whose rule is declared at `rule`.
pub fn evaluate(action: &Action, targets: &[Target<'_>], ty: &Ty, rule: Span) -> TokenStream {
    let mut code = TokenStream::new();
    // `span!(name)` counts as a use of the binding.
    for target in targets {
        if let Target::Binding(binding) = target
            && action.spans.number(&plain(&binding.name)).is_some()
        {
            code.extend(mark_used(&binding.name));
        }
    }
    // A mismatch shows the rule, and an unfinished expression shows its own end.
    let ty = match ty {
        Ty::Unit => quote_spanned!(ours_at(rule)=> ()),
        _ => ty.to_token_stream(),
    };
    let end = quote_spanned!(ours_at(action.end)=> ;);
    let value = &action.code;
    code.extend(match &action.origin {
        None => hygienic!(let __value: #ty = #value #end),
        Some(origin) => imported(origin, targets, &ty, &hygienic!(__value = #value #end)),
    });
    code
}

/// Statements that declare `__value`, and run the `assignment` of a library's action in its scope.
fn imported(
    origin: &Origin,
    targets: &[Target<'_>],
    ty: &TokenStream,
    assignment: &TokenStream,
) -> TokenStream {
    // An item that a block imports would hide a variable from outside, so the bindings move in.
    let mut names = TokenStream::new();
    let mut patterns = TokenStream::new();
    for target in targets {
        if let Target::Binding(Binding { mutable, name }) = target {
            names.extend(quote!(#name,));
            patterns.extend(quote!(#mutable #name,));
        }
    }
    let block = origin.enclose(&hygienic!(let (#patterns) = __bound; #assignment));
    let statements = hygienic!(let __bound = (#names); let __value: #ty; #block);
    match &origin.error {
        None => statements,
        Some(error) => hygienic! {
            let __value = (|| -> __rt::Result<#ty, #error> { #statements __rt::Ok(__value) })()?;
        },
    }
}

/// Writes the code that turns [`Plan::inputs`] into values.
pub struct SharedActions<'a> {
    pub model: &'a Model<'a>,
    /// The grammar's error type.
    pub error: &'a TokenStream,
}

impl SharedActions<'_> {
    /// Binds each target, given a tuple `__inputs`. It takes one `let`, so that no action sees
    /// another rule's bindings.
    pub fn bind(&self, targets: &[Target<'_>], plans: &[Plan]) -> TokenStream {
        let patterns = targets.iter().map(|target| pattern(*target));
        let types = plans.iter().map(Plan::ty);
        let values = plans.iter().enumerate().map(|(index, plan)| {
            let index = number(index);
            self.value(plan, hygienic!(__inputs.#index))
        });
        quote!(let (#(#patterns,)*): (#(#types,)*) = (#(#values,)*);)
    }

    /// An expression for the value of `plan`, given one for its inputs.
    fn value(&self, plan: &Plan, inputs: TokenStream) -> TokenStream {
        let inner = |plan: &Plan| self.value(plan, hygienic!(__inputs));
        match plan {
            _ if !plan.runs_action() => inputs,
            Plan::Action(number, plans, ty) => {
                let run = self.run(*number, plans, ty);
                hygienic!({ let __inputs = #inputs; #run })
            }
            Plan::Maybe(_, plan) => {
                let value = inner(plan);
                hygienic!(match #inputs { __rt::Some(__inputs) => __rt::Some(#value), __rt::None => __rt::None })
            }
            Plan::Each(_, plan) => {
                let value = inner(plan);
                hygienic!({
                    let mut __items = __rt::Vec::new();
                    for __inputs in #inputs { __items.push(#value); }
                    __items
                })
            }
            Plan::Items(all) => {
                let mut fields = (0..).map(number);
                let list = items::list(all, &mut |plan| {
                    let field = fields.next();
                    self.value(plan, hygienic!(__inputs.#field))
                });
                hygienic!({ let __inputs = #inputs; #list })
            }
            Plan::Choose(choose) => self.choose(choose, &inputs),
            _ => inputs,
        }
    }

    /// The inputs of a choice are a tuple with an `Option` for each branch.
    fn choose(&self, choose: &Choose, inputs: &TokenStream) -> TokenStream {
        let (wrap, otherwise) = if choose.total {
            (None, quote!(__rt::broken()))
        } else {
            (Some(quote!(__rt::Some)), quote!(__rt::None))
        };
        let mut arms = TokenStream::new();
        let mut earlier = TokenStream::new();
        for (_, plan) in &choose.branches {
            let value = self.value(plan, hygienic!(__inputs));
            arms.extend(hygienic! {
                (#earlier __rt::Some(__inputs), ..) => { let __branch = #value; #wrap(__branch) }
            });
            earlier.extend(hygienic!(_,));
        }
        quote!(match #inputs { #arms _ => #otherwise })
    }

    /// Runs the shared action with this number in a closure, so that its `return` leaves only that.
    fn run(&self, number: usize, plans: &[Plan], ty: &Ty) -> TokenStream {
        let SharedAction {
            rule,
            action,
            targets,
        } = &self.model.shared[number];
        let error = self.error;
        let bindings = self.bind(targets, plans);
        let call = action
            .has_arm_span
            .then(|| hygienic!(let __call = __rt::Call::new(0, __span);));
        let value = evaluate(action, targets, ty, rule.name.span());
        let allows = [&rule.annotations.allows, &rule.arms[0].annotations.allows];
        hygienic! {
            #(#allows)*
            let __result = (|| -> __rt::Result<#ty, #error> {
                #bindings #call #value __rt::Ok(__value)
            })();
            __result?
        }
    }
}
