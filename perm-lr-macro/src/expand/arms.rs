//! What ends an arm, once its captures have their variables.
//!
//! Beside direct code, the user's actions stand in functions that both it and the tables call, so
//! that each is compiled once.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::actions::{SharedActions, evaluate};
use super::hygiene::{hygienic, number, numbered, pattern, place};
use super::signature::{Signature, signature_allows};
use crate::lower::{ArmCode, Capture, Model, Outcome, Plan, Ty};
use crate::syntax::ast::{Binding, plain};

/// The statements that end an arm, and the expression for its value after them. A list that the
/// arm continues is `__list`.
pub fn outcome(model: &Model<'_>, arm: &ArmCode<'_>) -> (TokenStream, TokenStream) {
    let rule = &model.rules[arm.rule.index()];
    let columns = (0..arm.captures.len()).map(|column| numbered("__column", column));
    match arm.outcome {
        Outcome::Action(_, action) => (
            evaluate(action, &arm.targets(), &rule.ty, rule.span),
            hygienic!(__value),
        ),
        _ if rule.ty == Ty::Unit => (quote!(), quote!(())),
        Outcome::Implicit => {
            // A mismatch with the rule's type shows at the symbol that has the value.
            let part = arm.captures.first().and_then(|capture| capture.plan.part());
            let result = quote_spanned!(place(arm, part.unwrap_or(arm.root))=> __result);
            let ty = &rule.ty;
            (hygienic!(let __value: #ty = #result;), hygienic!(__value))
        }
        Outcome::FirstItem => (quote!(), quote!((#(__rt::column(#columns),)*))),
        Outcome::NextItem(_) => {
            let fields = (0..arm.captures.len()).map(number);
            let pushes = hygienic!(#(__list.#fields.push(#columns);)*);
            (pushes, hygienic!(__list))
        }
    }
}

/// The user's `#[allow]`s on an arm and its rule.
pub fn allows(arm: &ArmCode<'_>) -> TokenStream {
    match arm.outcome {
        Outcome::Action([of_rule, of_arm], _) => {
            let (of_rule, of_arm) = (&of_rule.allows, &of_arm.allows);
            quote!(#of_rule #of_arm)
        }
        _ => TokenStream::new(),
    }
}

/// A `let` for each capture of `arm`, with its value from `values`.
pub fn bind(arm: &ArmCode<'_>, values: impl Iterator<Item = TokenStream>) -> TokenStream {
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
    quote!(#(#statements)*)
}

/// A `let` for the tuple `__inputs`, in which a branch of the wrong type shows as such.
pub fn inputs(arm: &ArmCode<'_>, values: impl Iterator<Item = TokenStream>) -> TokenStream {
    let mut has_choice = false;
    for Capture { plan, .. } in &arm.captures {
        plan.walk(&mut |inner| has_choice |= matches!(inner, Plan::Choose(_)));
    }
    let types = arm
        .captures
        .iter()
        .map(|capture| capture.plan.inputs().ty());
    let ty = has_choice.then(|| quote!(: (#(#types,)*)));
    hygienic!(let __inputs #ty = (#(#values,)*);)
}

/// Whether the user's code runs at its end.
pub fn runs_action(arm: &ArmCode<'_>) -> bool {
    matches!(arm.outcome, Outcome::Action(..)) || runs_shared(arm)
}

/// Whether the action of a shared rule runs at its end.
pub fn runs_shared(arm: &ArmCode<'_>) -> bool {
    arm.captures
        .iter()
        .any(|capture| capture.plan.runs_action())
}

/// The functions of the arms that [run an action](runs_action).
pub struct ArmFunctions<'a> {
    pub model: &'a Model<'a>,
    pub signature: &'a Signature<'a>,
}

impl ArmFunctions<'_> {
    /// The most tokens of an action that is inlined wherever its arm ends.
    const INLINED: usize = 40;

    /// An expression for the `Result` of the arm with this index. `inputs` is a tuple with those of
    /// its captures, and a list that it continues is `__list`.
    pub fn call(
        &self,
        index: usize,
        arguments: &TokenStream,
        span: &TokenStream,
        inputs: &TokenStream,
    ) -> TokenStream {
        let arm = &self.model.arms[index];
        let name = numbered("__arm", index);
        let turbofish = &self.signature.turbofish;
        let arguments = self.signature.has_arguments().then(|| quote!(#arguments,));
        let span = has_span(arm).then(|| quote!(#span,));
        let list = self.list(arm).map(|_| hygienic!(__list));
        quote!(__Grammar::#name::<#turbofish>(#arguments #span #inputs, #list))
    }

    pub fn items(&self) -> TokenStream {
        let mut items = TokenStream::new();
        for (index, arm) in self.model.arms.iter().enumerate() {
            if runs_action(arm) {
                items.extend(self.function(index, arm));
            }
        }
        items
    }

    /// The type of the list that `arm` continues, if that has a value.
    fn list(&self, arm: &ArmCode<'_>) -> Option<&Ty> {
        match arm.outcome {
            Outcome::NextItem(list) => self.model.stacked(arm, list),
            _ => None,
        }
    }

    /// The code that binds the captures of `arm` from `__inputs`, runs it and gives its `Result`.
    fn body(&self, arm: &ArmCode<'_>) -> TokenStream {
        let model = self.model;
        let targets = arm.targets();
        let bindings = if runs_shared(arm) {
            let plans: Vec<Plan> = arm
                .captures
                .iter()
                .map(|capture| capture.plan.clone())
                .collect();
            let error = &self.signature.error;
            SharedActions { model, error }.bind(&targets, &plans)
        } else {
            let patterns = targets.iter().map(|&target| pattern(target));
            hygienic!(let (#(#patterns,)*) = __inputs;)
        };
        let (code, value) = outcome(model, arm);
        let call = has_span(arm).then(|| hygienic!(let __call = __rt::Call::new(0, __extent);));
        hygienic!(#call #bindings #code __rt::Ok(#value))
    }

    fn function(&self, index: usize, arm: &ArmCode<'_>) -> TokenStream {
        let signature = self.signature;
        let Signature {
            parameters,
            where_clause,
            error,
            ..
        } = signature;
        let name = numbered("__arm", index);
        let ty = &self.model.rules[arm.rule.index()].ty;
        let result = quote!(__rt::Result<#ty, #error>);
        let body = self.with_arguments(self.body(arm), ty);

        let lent = signature.lent();
        let arguments = signature
            .has_arguments()
            .then(|| hygienic!(__arguments: &mut #lent,));
        let span = has_span(arm).then(|| hygienic!(__extent: __rt::Span,));
        let inputs = arm
            .captures
            .iter()
            .map(|capture| capture.plan.inputs().ty());
        let list = self.list(arm).map(|ty| hygienic!(mut __list: #ty));
        let inline = match arm.outcome {
            Outcome::Action(_, action) if action.size <= Self::INLINED => quote!(inline(always)),
            _ => quote!(inline),
        };
        let our_allows = signature_allows();
        let users_allows = allows(arm);
        hygienic! {
            #our_allows
            #users_allows
            #[allow(clippy::unnecessary_wraps, clippy::missing_const_for_fn, dead_code)]
            #[cfg_attr(not(debug_assertions), #inline)]
            fn #name<#parameters>(#arguments #span __inputs: (#(#inputs,)*), #list) -> #result
            #where_clause
            { #body }
        }
    }

    /// Gives `body` the arguments that it may name, each as a variable of its very type.
    pub fn with_arguments(&self, body: TokenStream, ty: &Ty) -> TokenStream {
        if !self.signature.has_arguments() {
            return body;
        }
        // Searching the text also finds a name inside a format string.
        let text = body.to_string();
        let mut before = TokenStream::new();
        let mut after = TokenStream::new();
        for (index, Binding { mutable, name }) in self.signature.bindings().enumerate() {
            let field = number(index);
            if text.contains(&plain(name)) {
                before.extend(hygienic! {
                    #[allow(unused_mut)]
                    let #mutable #name = __rt::filled(&mut __arguments.#field);
                });
                after.extend(hygienic! {
                    #[allow(clippy::used_underscore_binding)]
                    { __arguments.#field = __rt::Some(#name); }
                });
            }
        }
        let error = &self.signature.error;
        hygienic! {
            #before
            let __outcome = (|| -> __rt::Result<#ty, #error> { #body })();
            #after
            __outcome
        }
    }
}

/// Whether its action has a `span!()`.
pub fn has_span(arm: &ArmCode<'_>) -> bool {
    matches!(arm.outcome, Outcome::Action(_, action) if action.has_arm_span)
}
