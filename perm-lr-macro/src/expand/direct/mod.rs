//! Writes direct code, as the core has planned it.
//!
//! | name | is |
//! |---|---|
//! | `__rule7` | A function that reads a rule, an arm or a tag. |
//! | `__scan7`, `__pattern7` | A lexer, and a pattern's automaton. |
//! | `__p`, `__c` | The parse, or in a function without values its cursor. |
//! | `__t` | The held token. |
//! | `__s2`, `__v2_7`, `__f2_7`, `__m2` | The span, value, frame and flags of entry 2. |

mod flow;
mod lexers;
mod steps;
mod values;

use std::ops::Range;

use perm_lr_core::direct::Program;
use perm_lr_core::direct::step::{Kind, Step};
use perm_lr_core::grammar::Symbol;
use perm_lr_core::grammar::ids::RuleId;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::arms::ArmFunctions;
use super::entries::{text_parser, users_names};
use super::frame::Frames;
use super::hygiene::{hygienic, number, numbered};
use super::signature::Signature;
use super::values::{Access, Variants};
use crate::lower::{Model, Plan, Ty};
use crate::syntax::ast::File;

/// What all functions are written from.
pub struct Writer<'a, 'v> {
    program: &'a Program,
    model: &'a Model<'a>,
    signature: &'a Signature<'a>,
    frames: &'a mut Frames<'v>,
    variants: &'a mut Variants<'v>,
    /// Whether an action asks where a symbol is, so that a rule's end must be kept.
    keeps_ends: bool,
    /// The rules that can be handed over.
    handed: Vec<RuleId>,
    /// The functions for the arms of each union so far.
    unions: Vec<Vec<usize>>,
}

/// The functions of direct code. `__Grammar::__direct0` and so on call them.
pub fn items<'v>(
    file: &File,
    program: &Program,
    model: &Model<'_>,
    signature: &Signature<'_>,
    frames: &mut Frames<'v>,
    variants: &mut Variants<'v>,
) -> TokenStream {
    let mut writer = Writer {
        program,
        model,
        signature,
        frames,
        variants,
        keeps_ends: captures_spans(model),
        handed: Vec::new(),
        unions: Vec::new(),
    };
    let mut items = lexers::items(&program.lexers, model.grammar.tokens.len());
    items.extend((0..program.functions.len()).map(|index| steps::function(&mut writer, index)));
    for rule in std::mem::take(&mut writer.handed) {
        items.extend(writer.hand_over(rule));
    }
    let entries = (0..program.entries.len()).map(|index| writer.entry(index));
    let (entries, imports) = (TokenStream::from_iter(entries), users_names(file));
    hygienic! {
        #[allow(unused, unused_lifetimes, single_use_lifetimes, trivial_numeric_casts)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = { #imports impl __Grammar { #entries } #items };
    }
}

/// Whether some action asks where one of its symbols is.
pub fn captures_spans(model: &Model<'_>) -> bool {
    let mut found = false;
    for arm in &model.arms {
        for capture in &arm.captures {
            capture.plan.walk(&mut |plan| {
                found |= match plan {
                    Plan::Text(part) => matches!(arm.body.symbol(*part), Some(Symbol::Rule(_))),
                    _ => matches!(plan, Plan::Span(_) | Plan::Hull(_)),
                }
            });
        }
    }
    found
}

impl Writer<'_, '_> {
    fn arms(&self) -> ArmFunctions<'_> {
        let (model, signature) = (self.model, self.signature);
        ArmFunctions { model, signature }
    }

    fn kind(&self, function: usize) -> Kind {
        match self.program.functions[function].nodes[0].step {
            Step::Begin { kind, .. } => kind,
            _ => unreachable!("every function starts with `Begin`"),
        }
    }

    /// A number for the union with these functions, which no other union has, and no function.
    fn union_id(&mut self, functions: &[usize]) -> usize {
        let known = self.unions.iter().position(|other| other == functions);
        let position = known.unwrap_or_else(|| {
            self.unions.push(functions.to_vec());
            self.unions.len() - 1
        });
        self.program.functions.len() + position
    }

    fn ty(&self, rule: RuleId) -> &Ty {
        &self.model.rules[rule.index()].ty
    }

    /// What follows the name of a function that builds a `ty`.
    fn head(&self, more: &TokenStream, ty: &Ty) -> TokenStream {
        let Signature {
            parameters,
            where_clause,
            error,
            ..
        } = self.signature;
        let lent = self.signature.lent();
        hygienic! {
            <#parameters>(__p: &mut __rt::Direct<'input, __Input, #error, #lent>, #more)
                -> __rt::Option<#ty> #where_clause
        }
    }

    /// The function that parses a whole input as the entry with this number, and its finder.
    fn entry(&self, index: usize) -> TokenStream {
        let signature = self.signature;
        let (name, turbofish) = (numbered("__direct", index), &signature.turbofish);
        let ty = self.ty(self.model.grammar.entries[index]);
        let head = signature.function(&signature.result(&quote!(#ty)));
        let function = numbered("__rule", self.program.entries[index]);
        let finder = self.finder(index);
        let (index, room) = (number(index), number(self.program.room));
        let (passed, parser) = (signature.passed(), text_parser(self.model, &quote!(#index)));
        hygienic! {
            #finder
            fn #name #head {
                let __parser = #parser;
                let __arguments = (#(__rt::Some(#passed),)*);
                let __p = &mut __rt::Direct::new(__parser, #room, input, __arguments);
                match #function::<#turbofish>(__p) {
                    __rt::Some(__value) => __rt::Ok(__value),
                    __rt::None => __rt::Result::Err(__p.error(__parser)),
                }
            }
        }
    }

    /// The constant by which `prefix` and `stream` find where an entry ends, if they need one.
    fn finder(&self, entry: usize) -> Option<TokenStream> {
        let dry = numbered("__rule", *self.program.finders.get(entry)?);
        let (name, room) = (numbered("__FINDER", entry), number(self.program.room));
        // A literal is no longer than its spelling, and the character after it has a say too.
        let tokens = self.model.grammar.tokens.iter();
        let longest = tokens.map(|token| token.spelling.len()).max().unwrap_or(0);
        let margin = number(longest + char::MAX.len_utf8());
        Some(quote! {
            const #name: &'static __rt::Finder =
                &__rt::Finder { dry: #dry, lexer: __LEXER, room: #room, margin: #margin };
        })
    }

    /// The function that lets the machine read a rule.
    fn hand_over(&mut self, rule: RuleId) -> TokenStream {
        let ty = &self.model.rules[rule.index()].ty;
        let turbofish = &self.signature.turbofish;
        let value = match ty {
            Ty::Unit => quote!(()),
            ty => self.variants.value(ty, Access::Pop),
        };
        let more = hygienic! {
            __start: __rt::usize,
            __column: __rt::usize,
            __at_probe: __rt::bool,
            __continues: &'static [__rt::u64]
        };
        let (name, head) = (numbered("__hand_over", rule.index()), self.head(&more, ty));
        hygienic! {
            #[cold]
            #[inline(never)]
            fn #name #head {
                let __job = __p.cursor.hand_over(__start, __column, __at_probe, __continues);
                match __Grammar::__run::<#turbofish _>(__job, __p.entry, __p.input, &mut __p.arguments) {
                    __rt::Ok(ref mut __values) => __rt::Some(#value),
                    __rt::Result::Err(__stop) => { __p.stop(__stop); __rt::None }
                }
            }
        }
    }
}

/// A set of numbers as words of 64 bits, up to the last word that has one of them.
fn words(set: impl Iterator<Item = usize>) -> Vec<u64> {
    let mut words = Vec::new();
    for number in set {
        words.resize(words.len().max(number / 64 + 1), 0);
        words[number / 64] |= 1 << (number % 64);
    }
    words
}

/// A pattern that matches just these numbers, which must rise. Neighbours become one range.
fn pattern(numbers: impl Iterator<Item = usize>) -> TokenStream {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for number in numbers {
        match ranges.last_mut() {
            Some(range) if range.end == number => range.end += 1,
            _ => ranges.push(number..number + 1),
        }
    }
    let ranges = ranges.iter().map(|range| {
        let last = (range.len() > 1).then(|| number(range.end - 1)).into_iter();
        let first = number(range.start);
        quote!(#first #(..=#last)*)
    });
    quote!(#(#ranges)|*)
}

fn word(word: u64) -> Literal {
    Literal::u64_unsuffixed(word)
}
