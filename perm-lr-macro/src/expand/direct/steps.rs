//! One function of direct code: how it reads tokens, checks flags and calls others.

use std::collections::BTreeMap;

use perm_lr_core::collections::bits::Bits;
use perm_lr_core::direct::step::{Change, Condition, Kind, Landmark, Node, Step, Test};
use perm_lr_core::grammar::ids::RuleId;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::{Writer, flow, pattern, word, words};
use crate::expand::hygiene::{hygienic, number, numbered};
use crate::lower::Ty;

/// The most steps of a function that is inlined into all its callers.
const INLINED: usize = 6;

/// A function while it is being written.
pub struct Function<'w, 'a, 'v> {
    pub writer: &'w mut Writer<'a, 'v>,
    /// What follows `let mut` for each of its variables.
    pub variables: BTreeMap<String, TokenStream>,
    /// The words of flags at each entry.
    flags: Vec<usize>,
    /// The rule whose value it gives, if it has one.
    rule: Option<RuleId>,
    /// A place expression for the cursor.
    cursor: TokenStream,
    /// Whether it checks for room, and whether its caller may get a token from it.
    recurses: bool,
    holds: bool,
    /// Whether it is an arm in search of its tag, which may start after some elements.
    resumes: bool,
    /// Its number, if it is a dry one that recurses. Searches for tags remember what those have read.
    remembered: Option<Literal>,
}

pub fn function(writer: &mut Writer<'_, '_>, index: usize) -> TokenStream {
    let (program, model) = (writer.program, writer.model);
    let code = &program.functions[index];
    let Step::Begin { kind, dry } = code.nodes[0].step else {
        unreachable!("a function starts so")
    };
    let rule = match kind {
        Kind::Entry(rule) | Kind::Rule(rule) => Some(rule),
        Kind::Arm(arm) => Some(model.arms[arm.index()].rule),
        Kind::Tag => None,
    };
    let resumes = dry && matches!(kind, Kind::Arm(_));
    let recurses = code.nodes[0].next.len() > 1;
    let mut function = Function {
        writer,
        variables: BTreeMap::new(),
        flags: Vec::new(),
        rule: rule.filter(|_| !dry),
        cursor: match dry {
            true => hygienic!((*__c)),
            false => hygienic!(__p.cursor),
        },
        recurses,
        remembered: (dry && recurses && matches!(kind, Kind::Rule(_))).then(|| number(index)),
        holds: program.holding.contains(index) || resumes,
        resumes,
    };
    let body = flow::statements(&code.flow, &mut |at, ways| {
        function.step(&code.nodes[at], ways)
    });

    // In three parts, it is passed and kept in registers.
    let held = hygienic!(__token: __rt::usize, __start: __rt::usize, __end: __rt::usize);
    let hold = match kind {
        Kind::Entry(_) => hygienic!(let mut __t = __rt::Held::NONE;),
        _ => hygienic!(let mut __t = __rt::Held { token: __token, start: __start, end: __end };),
    };
    let (more, start) = match kind {
        Kind::Entry(_) => (quote!(), quote!()),
        Kind::Arm(_) if dry => (hygienic!(#held, __seek: &mut __rt::Seek), quote!()),
        Kind::Arm(_) => {
            let span = function.span(0);
            (
                hygienic!(#held, __first: __rt::usize),
                hygienic!(#span.0 = __first;),
            )
        }
        _ => (held, hygienic!(let __first = __t.start;)),
    };
    let (head, input) = match (function.rule, kind) {
        (Some(rule), _) => {
            let head = function.writer.head(&more, function.writer.ty(rule));
            (head, Some(hygienic!(let __input = __p.input;)))
        }
        (_, Kind::Tag) => (
            hygienic!((__c: &mut __rt::Cursor<'_>, #more) -> __rt::Option<__rt::usize>),
            None,
        ),
        _ => (
            hygienic!((__c: &mut __rt::Cursor<'_>, #more) -> __rt::Option<()>),
            None,
        ),
    };
    let flags = function.flags.iter().enumerate().filter(|it| *it.1 > 0);
    let flags = flags.map(|(depth, &words)| {
        let (name, words) = (numbered("__m", depth), number(words));
        quote!(#name = [0u64; #words])
    });
    let variables = function.variables.into_values().chain(flags);
    let is_leaf = code.nodes.iter().all(|it| it.calls.is_empty());
    let inline = match code.size {
        ..=INLINED if is_leaf => Some(quote!(#[cfg_attr(not(debug_assertions), inline(always))])),
        _ => None,
    };
    let name = numbered("__rule", index);
    quote!(#inline fn #name #head { #(let mut #variables;)* #input #hold #start #body })
}

impl Function<'_, '_, '_> {
    fn step(&mut self, node: &Node<Step>, ways: Vec<TokenStream>) -> TokenStream {
        let cursor = self.cursor.clone();
        match &node.step {
            Step::Begin { .. } => match &ways[..] {
                [own, other] => {
                    let id = self.remembered.iter();
                    let recall = hygienic!(#(if __c.recall(#id, __token, __start) {
                        __c.ascend();
                        return __rt::Some(());
                    })*);
                    quote!(if #cursor.descend() { #recall #own } else { #other })
                }
                _ => quote!(),
            },
            Step::Pass => quote!(),
            Step::Read { lexer, keeps } => {
                let lexer = numbered("__scan", *lexer);
                let read = hygienic!(__t = #lexer(&mut #cursor););
                let Some(keeps) = keeps else { return read };
                let keeps = words(keeps.iter()).into_iter().map(word);
                hygienic!(if !__t.is_in(&[#(#keeps),*]) { #read })
            }
            Step::Switch(cases) => self.switch(cases, ways),
            Step::Check(condition) => {
                let (condition, fail) = (self.condition(condition), self.fail());
                quote!(if !(#condition) { #fail })
            }
            Step::Take { depth, spanned } => {
                let span = spanned.then(|| self.span(*depth)).into_iter();
                hygienic!(#(#span =)* #cursor.take(&mut __t);)
            }
            Step::Mark(depth) => {
                let span = self.span(*depth);
                hygienic!(#span.0 = __t.start;)
            }
            Step::Close(depth) => self.close(*depth),
            Step::Call(depth, rule) => self.call(node.calls[0], *depth, *rule),
            Step::Flags(depth, change) => self.change(*depth, change),
            Step::Note(depth, Landmark { column, at_probe }) => {
                let (span, column) = (self.span(*depth), number(*column));
                quote!(#cursor.note(#span.0, #column, #at_probe);)
            }
            Step::Union {
                keyed,
                side_by_side,
                shares,
            } => {
                let mut arms = Vec::from_iter(node.calls.iter().map(|&it| numbered("__rule", it)));
                let (tag, common) = (arms.remove(0), arms.pop_if(|_| *shares));
                let common = common.map_or(quote!(__rt::None), |it| quote!(__rt::Some(#it)));
                let id = number(self.writer.union_id(&node.calls));
                let fields = quote! {
                    id: #id, tag: #tag, arms: &[#(#arms),*], common: #common, keyed: #keyed, side_by_side: #side_by_side
                };
                self.union(&fields, arms.len(), &ways)
            }
            Step::Save => {
                let flags = self.flags(0, 0);
                hygienic!(__seek.place = __rt::Place { at: __c.at, first: __t, flags: #flags[0] };)
            }
            Step::AtTag => hygienic!(if !__c.at_tag(__seek, __t.token, __t.start, __t.end) {
                return __rt::None;
            }),
            Step::HandOver(rule, landmark, continues) => {
                self.hand_over(*rule, *landmark, continues)
            }
            Step::Return => self.leave(),
            Step::Name(arm) => quote!(return __rt::Some(#arm);),
            Step::Fail => self.fail(),
            Step::GiveUp => quote!(return #cursor.give_up();),
            Step::Open(depth, arm) => self.open(*depth, *arm),
            Step::Store {
                frame,
                arm,
                node,
                depth,
            } => self.store((*frame, *arm), *node, *depth),
            Step::Collect(depth, arm, body) => self.collect((*depth, *arm), *body),
            Step::Reduce {
                depth,
                arm,
                reads,
                matched,
            } => self.reduce(*depth, *arm, reads, matched),
            Step::Finish(depth, arm) => self.finish(*depth, *arm),
        }
    }

    fn fail(&self) -> TokenStream {
        match self.rule {
            Some(_) => quote!(return __rt::None;),
            None => hygienic!(return __c.refuse(__t.end);),
        }
    }

    fn switch(&self, cases: &[Bits], mut ways: Vec<TokenStream>) -> TokenStream {
        let otherwise = ways
            .get(cases.len())
            .cloned()
            .unwrap_or_else(|| self.fail());
        ways.resize(cases.len(), TokenStream::new());
        let cases = cases.iter().map(|it| pattern(it.iter()));
        hygienic!(match __t.token { #(#cases => { #ways })* _ => { #otherwise } })
    }

    fn call(&mut self, callee: usize, depth: usize, rule: RuleId) -> TokenStream {
        let (name, turbofish) = (numbered("__rule", callee), &self.writer.signature.turbofish);
        let held = self.regain(self.writer.program.holding.contains(callee));
        if self.rule.is_none() {
            return hygienic!(let __rt::Some(()) = #name(__c, __t.token, __t.start, __t.end) else { return __rt::None }; #held);
        }
        let is_arm = matches!(self.writer.kind(callee), Kind::Arm(_));
        let start = is_arm.then(|| self.span(depth)).into_iter();
        let call = hygienic!(#name::<#turbofish>(__p, __t.token, __t.start, __t.end, #(#start.0)*));
        let call = self.receive(depth, rule, &call);
        quote!(#call #held)
    }

    /// Gives an entry the value of a `call`, or returns.
    fn receive(&mut self, depth: usize, rule: RuleId, call: &TokenStream) -> TokenStream {
        let ty = &self.writer.model.rules[rule.index()].ty;
        let value = self.value(depth, ty).into_iter();
        hygienic!(#(#value =)* match #call { __rt::Some(__value) => __value, __rt::None => return __rt::None };)
    }

    /// Sets the held token after a function that `holds` one, or never does.
    fn regain(&self, holds: bool) -> TokenStream {
        let cursor = &self.cursor;
        match holds {
            true => hygienic!(__t = #cursor.held;),
            false => hygienic!(__t.token = __rt::NO_TOKEN;),
        }
    }

    fn leave(&mut self) -> TokenStream {
        let model = self.writer.model;
        let ty = self
            .rule
            .map_or(&Ty::Unit, |it| &model.rules[it.index()].ty);
        let value = self.value(0, ty).map_or(quote!(()), |it| quote!(#it));
        let cursor = &self.cursor;
        let held = self.holds.then(|| hygienic!(#cursor.held = __t;));
        let ascend = self.recurses.then(|| quote!(#cursor.ascend();));
        let id = self.remembered.iter();
        hygienic!(#held #(__c.remember(#id, __token, __start);)* #ascend return __rt::Some(#value);)
    }

    fn union(&self, fields: &TokenStream, arms: usize, ways: &[TokenStream]) -> TokenStream {
        let (numbers, union) = ((0..arms).map(number), quote!(&__rt::Union { #fields }));
        let (doubt, ways, held) = (ways.get(arms), &ways[..arms], self.regain(true));
        match doubt {
            Some(doubt) => hygienic! {
                match __p.cursor.choose(#union, __t.token, __t.start, __t.end) { #(__rt::Some(#numbers) => { #ways })* _ => { #doubt } }
            },
            None => hygienic! {
                let __arm = __c.pass(#union, __t.token, __t.start, __t.end);
                #held
                match __arm { #(__rt::Some(#numbers) => { #ways })* _ => return __rt::None }
            },
        }
    }

    fn hand_over(&mut self, rule: RuleId, landmark: Landmark, continues: &Bits) -> TokenStream {
        if !self.writer.handed.contains(&rule) {
            self.writer.handed.push(rule);
        }
        let (name, turbofish) = (
            numbered("__hand_over", rule.index()),
            &self.writer.signature.turbofish,
        );
        let (column, at_probe) = (number(landmark.column), landmark.at_probe);
        let continues = words(continues.iter()).into_iter().map(word);
        let call =
            hygienic!(#name::<#turbofish>(__p, __first, #column, #at_probe, &[#(#continues),*]));
        let (call, held) = (self.receive(0, rule, &call), self.regain(true));
        let (span, close) = (self.span(0), self.close(0));
        hygienic!(#call #held #span.0 = __first; #close)
    }

    /// The flags of an entry, which has at least so many.
    pub fn flags(&mut self, depth: usize, count: usize) -> Ident {
        self.flags.resize(self.flags.len().max(depth + 1), 0);
        self.flags[depth] = self.flags[depth].max(count.div_ceil(64)).max(1);
        numbered("__m", depth)
    }

    /// Each word of an entry's flags that has some of `set`, with those.
    fn masks(&mut self, depth: usize, set: &Bits) -> Vec<(TokenStream, u64)> {
        let words = words(set.iter());
        let flags = self.flags(depth, 64 * words.len());
        let used = words.into_iter().enumerate().filter(|it| it.1 != 0);
        let places = used.map(|(index, mask)| (number(index), mask));
        places
            .map(|(index, mask)| (quote!(#flags[#index]), mask))
            .collect()
    }

    fn change(&mut self, depth: usize, change: &Change) -> TokenStream {
        let code = match change {
            Change::Reset(count) => {
                let (flags, words) = (
                    self.flags(depth, *count),
                    (0..count.div_ceil(64)).map(number),
                );
                let saved = (self.resumes && depth == 0)
                    .then(|| hygienic!(#flags[0] = __seek.place.flags;));
                return quote!(#(#flags[#words] = 0;)* #saved);
            }
            Change::Count(first, last) => {
                let (flags, first, last) =
                    (self.flags(depth, last + 1), number(*first), number(*last));
                return quote!(__rt::count(&mut #flags, #first, #last););
            }
            Change::Set(flag) => (self.masks(depth, &Bits::of(*flag)), quote!(|=)),
            Change::Clear(flags) => (self.masks(depth, flags), quote!(&= !)),
        };
        let (places, masks) = (
            code.0.iter().map(|it| &it.0),
            code.0.iter().map(|it| word(it.1)),
        );
        let operator = &code.1;
        quote!(#(#places #operator #masks;)*)
    }

    fn condition(&mut self, condition: &Condition) -> TokenStream {
        let mut test = |Test { depth, flags, all }: &Test| {
            let masks = self.masks(*depth, flags).into_iter();
            let words = masks.map(|(place, mask)| (place, word(mask)));
            match all {
                true => words
                    .map(|(place, mask)| quote!(#place & #mask == #mask))
                    .reduce(|a, b| quote!(#a && #b)),
                false => words
                    .map(|(place, mask)| quote!(#place & #mask != #mask))
                    .reduce(|a, b| quote!((#a || #b))),
            }
        };
        let alternatives = condition.0.iter().map(|tests| {
            let tests = tests.iter().map(&mut test);
            quote!(#(#tests)&&*)
        });
        quote!(#(#alternatives)||*)
    }
}
