//! What `recover` needs beside the routines of `parse`: a description of each, so that the runtime
//! can keep broken values from it, and a few more that clear up or run a fallback arm.

use std::collections::HashMap;
use std::ops::Range;

use perm_lr_core::build::Parser;
use perm_lr_core::grammar::ids::NodeId;
use perm_lr_core::grammar::{Occurs, Symbol};
use perm_lr_core::tables::routine::Routine;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::actions::evaluate;
use super::arms::ArmFunctions;
use super::entries::{finishers, users_names};
use super::frame::Frame;
use super::hygiene::{hygienic, number};
use super::values::{Access, Variants};
use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Shape, Ty};
use crate::syntax::ast::{File, Function};

/// The table that guides repairs, and the finishers, if a function needs them.
pub fn repairs(file: &File, model: &Model<'_>, parser: &Parser) -> Option<TokenStream> {
    let has =
        |wanted: Function| (file.header.settings.functions()).any(|function| function == wanted);
    let has_dry_function = has(Function::Complete) || has(Function::Tokens);
    if !has_dry_function && !has(Function::Recover) {
        return None;
    }
    let literals = model.grammar.tokens.iter().map(|token| token.literal());
    let distances = Literal::byte_string(&parser.distances(&model.grammar));
    let finishers = has_dry_function.then(|| {
        let (imports, all) = (users_names(file), finishers(model));
        quote!(const __FINISHERS: &[__rt::Finisher<__Input>] = { #imports #all };)
    });
    Some(quote! {
        #finishers
        static __REPAIRS: __rt::Repairs<'static> =
            __rt::Repairs { literals: &[#(#literals),*], distances: #distances };
    })
}

/// Gathers the descriptions and the further routines, arm by arm.
pub struct Recovery<'a> {
    model: &'a Model<'a>,
    parser: &'a Parser,
    /// Beside direct code, what gives an action the grammar's arguments.
    functions: Option<&'a ArmFunctions<'a>>,
    /// The further cases of the closure that ends arms, and of the one for frames.
    pub reductions: TokenStream,
    pub fills: TokenStream,
    /// How many routines there are so far.
    count: usize,
    fallbacks: HashMap<usize, Option<usize>>,
    routines: Vec<TokenStream>,
    arms: Vec<TokenStream>,
}

/// An option, an element or a whole framed arm.
struct Scope {
    body: Part,
    occurs: Occurs,
    is_element: bool,
}

impl<'a> Recovery<'a> {
    pub fn new(
        model: &'a Model<'a>,
        parser: &'a Parser,
        functions: Option<&'a ArmFunctions<'a>>,
    ) -> Recovery<'a> {
        let count = parser.routines.len();
        Recovery {
            model,
            parser,
            functions,
            reductions: TokenStream::new(),
            fills: TokenStream::new(),
            count,
            fallbacks: HashMap::new(),
            routines: vec![TokenStream::new(); count],
            arms: Vec::new(),
        }
    }

    /// Takes in the next arm, with its routines and their numbers.
    pub fn arm(
        &mut self,
        arm: &ArmCode<'_>,
        frame: Option<&Frame>,
        routines: &[(usize, &Routine)],
        variants: &mut Variants<'_>,
    ) {
        let (model, fallback) = (self.model, self.fallback(arm, variants));
        if !model.recovers {
            return;
        }
        let scopes = frame.map(|_| scopes(arm)).unwrap_or_default();
        let (id, texts) = (number(self.arms.len()), texts(arm));
        let symbol = |part: Part| match (arm.body.symbol(part), model.stacked(arm, part)) {
            (_, Some(_)) if matches!(arm.outcome, Outcome::NextItem(list) if list == part) => {
                quote!(__S::List)
            }
            (_, Some(_)) => quote!(__S::Value),
            (Some(Symbol::Rule(_)), None) => quote!(__S::Unit),
            _ if texts[part] => quote!(__S::Text),
            _ => quote!(__S::Unseen),
        };
        let scope =
            |node: &NodeId| number(scope_of(arm, &scopes, arm.part(*node)..arm.part(*node) + 1));
        for &(index, routine) in routines {
            self.routines[index] = match routine {
                Routine::Open(_) => quote!(__R::Open(#id)),
                Routine::Store(_, node) => {
                    let (symbol, scope) = (symbol(arm.part(*node)), scope(node));
                    quote!(__R::Store(#symbol, #scope))
                }
                Routine::Collect(_, body) => {
                    let scope = scope(body);
                    quote!(__R::Collect(#id, #scope))
                }
                Routine::Finish(_) => quote!(__R::Finish(#id)),
                Routine::Reduce { reads, matched, .. } => {
                    let symbols = reads.iter().map(|node| symbol(arm.part(*node)));
                    let options = options(arm, reads, matched, routines);
                    quote!(__R::Reduce(#id, &[#(#symbols),*], &[#(#options),*]))
                }
            };
        }

        let records = self.describe_scopes(arm, frame, &scopes, variants);
        let has_value = model.rules[arm.rule.index()].ty != Ty::Unit;
        let has_action = matches!(arm.outcome, Outcome::Action(..))
            || arm
                .captures
                .iter()
                .any(|capture| capture.plan.runs_action());
        let is_list = model.grammar.rules[arm.rule.index()].list;
        let is_required_repeat =
            |scope: &Scope| scope.occurs.repeats() && scope.occurs.count().least > 0;
        let has_required_repeat = scopes.iter().any(is_required_repeat);
        let (fallback, list) = (option(fallback), option(self.list(arm, frame, variants)));
        self.arms.push(quote!(__rt::Arm {
            has_value: #has_value, has_action: #has_action, is_list: #is_list,
            has_required_repeat: #has_required_repeat,
            fallback: #fallback, list: #list, scopes: &[#(#records),*],
        }));
    }

    /// The runtime's record for each scope of an arm, with a new routine that empties its slots.
    fn describe_scopes(
        &mut self,
        arm: &ArmCode<'_>,
        frame: Option<&Frame>,
        scopes: &[Scope],
        variants: &mut Variants<'_>,
    ) -> Vec<TokenStream> {
        let mut resets = vec![TokenStream::new(); scopes.len()];
        for (parts, reset) in frame.iter().flat_map(|frame| &frame.resets) {
            resets[scope_of(arm, scopes, parts.clone())].extend(reset.clone());
        }
        let mut records = Vec::new();
        for (scope, reset) in scopes.iter().zip(resets) {
            let Scope { body, occurs, .. } = *scope;
            // The parts of a list's arm are out of order, so the root's own subtree may lack some.
            let start = if body == arm.root {
                0
            } else {
                arm.body.subtree(body).start
            };
            let first = number(scopes.partition_point(|inner| inner.body < start));
            let outer = number(scope_of(arm, scopes, start..body + 2));
            let flag = option(self.parser.flags.get(&arm.node(body)).copied());
            let has_span = scope.is_element && occurs.counts_at_start();
            let (least, repeats) = (number(occurs.count().least), occurs.repeats());
            // A broken arm's frame is dropped whole.
            let frame = frame.filter(|_| body != arm.root && !reset.is_empty());
            let access = frame.map(|frame| variants.access(frame.variant, Access::Frame));
            let clear =
                number(self.fill(access.map(|access| hygienic!(let __frame = #access; #reset))));
            records.push(quote!(__rt::Scope {
                first: #first, outer: #outer, flag: #flag, has_span: #has_span,
                least: #least, repeats: #repeats, clear: #clear,
            }));
        }
        records
    }

    /// The number of a new routine for frames. Without code, it does nothing.
    fn fill(&mut self, code: Option<TokenStream>) -> usize {
        let index = number(self.count);
        self.fills
            .extend(code.map(|code| quote!(#index => { #code })));
        self.count += 1;
        self.count - 1
    }

    /// The routine that puts a list into a slot, for an arm that continues one.
    fn list(
        &mut self,
        arm: &ArmCode<'_>,
        frame: Option<&Frame>,
        variants: &mut Variants<'_>,
    ) -> Option<usize> {
        let Outcome::NextItem(part) = arm.outcome else {
            return None;
        };
        let wrap = variants.of(self.model.stacked(arm, part)?).constructor();
        let code = match frame {
            None => {
                let columns = arm.captures.iter().map(|_| quote!(__rt::Vec::new()));
                hygienic!(*__slot = #wrap(__rt::Kept::Here((#(#columns,)*)));)
            }
            Some(frame) => {
                let (variant, place) = (frame.variant.constructor(), frame.place(part));
                hygienic!(if let #variant(__frame) = __slot {
                    let __list = __frame.#place.take().map(__rt::Kept::Here);
                    *__slot = __list.map_or_else(__rt::Slot::vacant, #wrap);
                })
            }
        };
        Some(self.fill(Some(
            hygienic!(let __slot = __values.at(__call.value); #code),
        )))
    }

    /// The routine of the rule's fallback arm. Without `recover` it is checked, and never runs.
    fn fallback(&mut self, arm: &ArmCode<'_>, variants: &mut Variants<'_>) -> Option<usize> {
        *self.fallbacks.entry(arm.rule.index()).or_insert_with(|| {
            let (rule, ty) = (arm.written?, &self.model.rules[arm.rule.index()].ty);
            let fallback = rule.fallback.as_ref()?;
            let value = evaluate(fallback.action.as_ref()?, &[], ty, rule.name.span());
            let body = hygienic!(#value __rt::Ok(__value));
            let body = match self.functions {
                Some(functions) => functions.with_arguments(body, ty),
                None => body,
            };
            let closure = hygienic!(|_| { #body });
            let call = match ty {
                Ty::Unit => hygienic!(__rt::run(__values, #closure)),
                _ => {
                    let wrap = variants.of(ty).constructor();
                    hygienic!(__rt::reduce(__values, #wrap, #closure))
                }
            };
            let allows = [&rule.annotations.allows, &fallback.annotations.allows];
            let (index, guard) = (
                number(self.count),
                (!self.model.recovers).then(|| quote!(if false)),
            );
            self.reductions
                .extend(quote!(#(#allows)* #index #guard => #call,));
            self.count += 1;
            Some(self.count - 1)
        })
    }

    /// The static that describes the routines, if the grammar has `recover`.
    pub fn items(&self) -> Option<TokenStream> {
        let (grammar, routines, arms) = (&self.model.grammar, &self.routines, &self.arms);
        let valued = (0..grammar.tokens.len()).filter(|&token| grammar.tokens[token].valued);
        let valued = valued.map(number);
        let fallbacks = grammar
            .entries
            .iter()
            .map(|rule| option(self.fallbacks[&rule.index()]));
        self.model.recovers.then(|| {
            quote! {
                static __ROUTINES: __rt::Routines = {
                    #[allow(unused_imports)]
                    use __rt::{Routine as __R, Symbol as __S};
                    __rt::Routines {
                        all: &[#(#routines),*],
                        arms: &[#(#arms),*],
                        valued_tokens: &[#(#valued),*],
                        fallbacks: &[#(#fallbacks),*],
                    }
                };
            }
        })
    }
}

fn option(value: Option<usize>) -> TokenStream {
    value
        .map(number)
        .map_or(quote!(__rt::None), |value| quote!(__rt::Some(#value)))
}

/// The scopes of a framed arm, by their bodies.
fn scopes(arm: &ArmCode<'_>) -> Vec<Scope> {
    let scope = |body, occurs, is_element| Scope {
        body,
        occurs,
        is_element,
    };
    let mut scopes = vec![scope(arm.root, Occurs::Once, false)];
    for node in &arm.body.nodes {
        match &node.shape {
            Shape::Optional(body) => scopes.push(scope(*body, Occurs::AtMostOnce, false)),
            Shape::Phrase { elements, .. } => {
                scopes.extend(
                    elements
                        .iter()
                        .map(|&(body, occurs)| scope(body, occurs, true)),
                );
            }
            _ => {}
        }
    }
    scopes.sort_by_key(|scope| scope.body);
    scopes
}

/// The number of the innermost scope that holds these parts.
fn scope_of(arm: &ArmCode<'_>, scopes: &[Scope], parts: Range<Part>) -> usize {
    let first = scopes.partition_point(|scope| scope.body + 1 < parts.end);
    let holds = |&index: &usize| arm.body.subtree(scopes[index].body).start <= parts.start;
    (first..scopes.len())
        .find(holds)
        .unwrap_or(scopes.len() - 1)
}

/// For each part, whether it is a token that must be the input's own.
fn texts(arm: &ArmCode<'_>) -> Vec<bool> {
    let mut texts = vec![false; arm.body.nodes.len()];
    for capture in &arm.captures {
        capture.plan.walk(&mut |plan| {
            if let Plan::Text(part) = plan {
                texts[*part] = true;
            }
        });
    }
    arm.body
        .unspanned_starts()
        .for_each(|part| texts[part] = true);
    texts
}

/// The options on a way through a plain arm, each with the routine of the way without it.
fn options(
    arm: &ArmCode<'_>,
    reads: &[NodeId],
    matched: &[NodeId],
    routines: &[(usize, &Routine)],
) -> Vec<TokenStream> {
    let bodies = arm.body.nodes.iter().filter_map(|node| match node.shape {
        Shape::Optional(body) if matched.contains(&arm.node(body)) => Some(arm.body.subtree(body)),
        _ => None,
    });
    let detach = |parts: Range<Part>| {
        let is_inside = |node: &NodeId| parts.contains(&arm.part(*node));
        let without =
            |all: &[NodeId], rest: &[NodeId]| all.iter().filter(|node| !is_inside(node)).eq(rest);
        let (routine, _) = routines.iter().find(|(_, routine)| {
            matches!(routine, Routine::Reduce { reads: fewer, matched: taken, .. } if without(reads, fewer) && without(matched, taken))
        })?;
        let (first, last) = (
            reads.iter().position(is_inside)?,
            reads.iter().rposition(is_inside)?,
        );
        let [first, end, routine] = [first, last + 1, *routine].map(number);
        Some(quote!((#first..#end, #routine)))
    };
    bodies.filter_map(detach).collect()
}
