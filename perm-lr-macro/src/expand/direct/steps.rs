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
    /// How many words of flags each entry has.
    flags: Vec<usize>,
    /// The rule whose value it gives, if it has one.
    rule: Option<RuleId>,
    /// A place expression for the cursor.
    cursor: TokenStream,
    /// Whether it checks that there is room for one more level.
    recurses: bool,
    /// Whether its caller may get a held token from it.
    holds: bool,
    /// Whether it is an arm in search of its tag, which may start after some elements.
    resumes: bool,
    /// Its number, if it is dry and recurses. Searches for tags remember what such a function has
    /// read.
    remembered: Option<Literal>,
}

/// Some flags that lie in one word.
struct Mask {
    /// A place expression for the word.
    word: TokenStream,
    bits: Literal,
}

/// The function with this number in the plan.
pub fn function(writer: &mut Writer<'_, '_>, index: usize) -> TokenStream {
    let (program, model) = (writer.program, writer.model);
    let code = &program.functions[index];
    let Step::Begin { kind, dry } = code.nodes[0].step else {
        unreachable!("every function starts with `Begin`")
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
        cursor: if dry {
            hygienic!((*__c))
        } else {
            hygienic!(__p.cursor)
        },
        recurses,
        remembered: (dry && recurses && matches!(kind, Kind::Rule(_))).then(|| number(index)),
        holds: program.holding.contains(index) || resumes,
        resumes,
    };
    let body = flow::statements(&code.flow, &mut |at, ways| {
        function.step(&code.nodes[at], ways)
    });
    let (head, prologue) = (function.head(kind), function.prologue(kind));
    let variables = function.variables();
    let is_leaf = code.nodes.iter().all(|node| node.calls.is_empty());
    let inline = (is_leaf && code.size <= INLINED)
        .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
    let name = numbered("__rule", index);
    quote!(#inline fn #name #head { #(let mut #variables;)* #prologue #body })
}

impl Function<'_, '_, '_> {
    /// What stands between the function's name and its body.
    fn head(&self, kind: Kind) -> TokenStream {
        // The held token comes in three parts, so that it is passed and kept in registers.
        let held = hygienic!(__token: __rt::usize, __start: __rt::usize, __end: __rt::usize);
        let more = match kind {
            Kind::Entry(_) => quote!(),
            Kind::Arm(_) if self.resumes => hygienic!(#held, __seek: &mut __rt::Seek),
            Kind::Arm(_) => hygienic!(#held, __first: __rt::usize),
            Kind::Rule(_) | Kind::Tag => held,
        };
        let output = match (self.rule, kind) {
            (Some(rule), _) => return self.writer.head(&more, self.writer.ty(rule)),
            (None, Kind::Tag) => hygienic!(__rt::usize),
            (None, _) => hygienic!(()),
        };
        hygienic!((__c: &mut __rt::Cursor<'_>, #more) -> __rt::Option<#output>)
    }

    /// The statements that take over the function's parameters.
    fn prologue(&mut self, kind: Kind) -> TokenStream {
        let input = self.rule.map(|_| hygienic!(let __input = __p.input;));
        let start = match kind {
            Kind::Entry(_) => return hygienic!(#input let mut __t = __rt::Held::NONE;),
            Kind::Arm(_) if self.resumes => quote!(),
            Kind::Arm(_) => {
                let span = self.span(0);
                hygienic!(#span.0 = __first;)
            }
            Kind::Rule(_) | Kind::Tag => hygienic!(let __first = __t.start;),
        };
        hygienic! {
            #input
            let mut __t = __rt::Held { token: __token, start: __start, end: __end };
            #start
        }
    }

    /// What follows `let mut` for each variable that the body uses, the flags included.
    fn variables(self) -> Vec<TokenStream> {
        let mut variables = Vec::from_iter(self.variables.into_values());
        for (depth, &words) in self.flags.iter().enumerate() {
            if words > 0 {
                let (name, words) = (numbered("__m", depth), number(words));
                variables.push(quote!(#name = [0u64; #words]));
            }
        }
        variables
    }

    /// The code of one step. If the step branches, `ways` has the code of each branch.
    fn step(&mut self, node: &Node<Step>, ways: Vec<TokenStream>) -> TokenStream {
        let cursor = self.cursor.clone();
        match &node.step {
            Step::Begin { .. } => self.begin(&ways),
            Step::Pass => quote!(),
            Step::Read { lexer, keeps } => self.read(*lexer, keeps.as_ref()),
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
                let fields = quote!(keyed: #keyed, side_by_side: #side_by_side);
                self.union(&node.calls, *shares, &fields, &ways)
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

    /// Checks for room, in a function that has a way for each outcome.
    fn begin(&self, ways: &[TokenStream]) -> TokenStream {
        let [with_room, without_room] = ways else {
            return quote!();
        };
        let (cursor, id) = (&self.cursor, self.remembered.iter());
        let recall = hygienic!(#(if __c.recall(#id, __token, __start) {
            __c.ascend();
            return __rt::Some(());
        })*);
        quote!(if #cursor.descend() { #recall #with_room } else { #without_room })
    }

    /// Reads a token by `lexer`, unless the held one is among those that it `keeps`.
    fn read(&self, lexer: usize, keeps: Option<&Bits>) -> TokenStream {
        let (cursor, lexer) = (&self.cursor, numbered("__scan", lexer));
        let read = hygienic!(__t = #lexer(&mut #cursor););
        let Some(keeps) = keeps else { return read };
        let keeps = words(keeps.iter()).into_iter().map(word);
        hygienic!(if !__t.is_in(&[#(#keeps),*]) { #read })
    }

    /// Returns because the held token is wrong.
    fn fail(&self) -> TokenStream {
        match self.rule {
            Some(_) => quote!(return __rt::None;),
            None => hygienic!(return __c.refuse(__t.end);),
        }
    }

    /// Branches on the held token. A way beyond the `cases` is for all other tokens.
    fn switch(&self, cases: &[Bits], mut ways: Vec<TokenStream>) -> TokenStream {
        let otherwise = ways
            .get(cases.len())
            .cloned()
            .unwrap_or_else(|| self.fail());
        ways.resize(cases.len(), TokenStream::new());
        let cases = cases.iter().map(|tokens| pattern(tokens.iter()));
        hygienic!(match __t.token { #(#cases => { #ways })* _ => { #otherwise } })
    }

    /// Calls the function `callee`, which reads `rule` into the entry at `depth`.
    fn call(&mut self, callee: usize, depth: usize, rule: RuleId) -> TokenStream {
        let (name, turbofish) = (numbered("__rule", callee), &self.writer.signature.turbofish);
        let held = self.regain(self.writer.program.holding.contains(callee));
        if self.rule.is_none() {
            return hygienic! {
                let __rt::Some(()) = #name(__c, __t.token, __t.start, __t.end) else {
                    return __rt::None
                };
                #held
            };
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
        hygienic! {
            #(#value =)* match #call { __rt::Some(__value) => __value, __rt::None => return __rt::None };
        }
    }

    /// Sets the held token after a function that `holds` one, or never does.
    fn regain(&self, holds: bool) -> TokenStream {
        let cursor = &self.cursor;
        if holds {
            hygienic!(__t = #cursor.held;)
        } else {
            hygienic!(__t.token = __rt::NO_TOKEN;)
        }
    }

    /// Returns the value of the first entry.
    fn leave(&mut self) -> TokenStream {
        let model = self.writer.model;
        let ty = self
            .rule
            .map_or(&Ty::Unit, |rule| &model.rules[rule.index()].ty);
        let value = self.value(0, ty).map_or(quote!(()), |value| quote!(#value));
        let cursor = &self.cursor;
        let held = self.holds.then(|| hygienic!(#cursor.held = __t;));
        let ascend = self.recurses.then(|| quote!(#cursor.ascend();));
        let id = self.remembered.iter();
        hygienic!(#held #(__c.remember(#id, __token, __start);)* #ascend return __rt::Some(#value);)
    }

    /// Finds the arm of a union, and goes that arm's way. A further way is for when that is in doubt.
    ///
    /// `calls` are the function for the tag, those for the arms and, if the arms share elements,
    /// that for those. `settings` are the other fields of the runtime's `Union`.
    fn union(
        &mut self,
        calls: &[usize],
        shares: bool,
        settings: &TokenStream,
        ways: &[TokenStream],
    ) -> TokenStream {
        let id = number(self.writer.union_id(calls));
        let mut arms = Vec::from_iter(calls.iter().map(|&callee| numbered("__rule", callee)));
        let (tag, common) = (arms.remove(0), arms.pop_if(|_| shares));
        let common = common.map_or(quote!(__rt::None), |name| quote!(__rt::Some(#name)));
        let union = quote! {
            &__rt::Union { id: #id, tag: #tag, arms: &[#(#arms),*], common: #common, #settings }
        };
        let (numbers, held) = ((0..arms.len()).map(number), self.regain(true));
        let (ways, doubt) = ways.split_at(arms.len());
        match doubt.first() {
            Some(doubt) => hygienic! {
                match __p.cursor.choose(#union, __t.token, __t.start, __t.end) {
                    #(__rt::Some(#numbers) => { #ways })*
                    _ => { #doubt }
                }
            },
            None => hygienic! {
                let __arm = __c.pass(#union, __t.token, __t.start, __t.end);
                #held
                match __arm { #(__rt::Some(#numbers) => { #ways })* _ => return __rt::None }
            },
        }
    }

    /// Lets the machine read `rule` from its start.
    fn hand_over(&mut self, rule: RuleId, landmark: Landmark, continues: &Bits) -> TokenStream {
        if !self.writer.handed.contains(&rule) {
            self.writer.handed.push(rule);
        }
        let name = numbered("__hand_over", rule.index());
        let turbofish = &self.writer.signature.turbofish;
        let (column, at_probe) = (number(landmark.column), landmark.at_probe);
        let continues = words(continues.iter()).into_iter().map(word);
        let call =
            hygienic!(#name::<#turbofish>(__p, __first, #column, #at_probe, &[#(#continues),*]));
        let (call, held) = (self.receive(0, rule, &call), self.regain(true));
        let (span, close) = (self.span(0), self.close(0));
        hygienic!(#call #held #span.0 = __first; #close)
    }

    /// The variable with the flags of an entry, which is given room for at least `count`.
    pub fn flags(&mut self, depth: usize, count: usize) -> Ident {
        self.flags.resize(self.flags.len().max(depth + 1), 0);
        self.flags[depth] = self.flags[depth].max(count.div_ceil(64)).max(1);
        numbered("__m", depth)
    }

    /// The flags of `set` in an entry, word by word. Words that have none of them are left out.
    fn masks(&mut self, depth: usize, set: &Bits) -> Vec<Mask> {
        let words = words(set.iter());
        let flags = self.flags(depth, 64 * words.len());
        let mut masks = Vec::new();
        for (index, bits) in words.into_iter().enumerate() {
            if bits != 0 {
                let (index, bits) = (number(index), word(bits));
                let word = quote!(#flags[#index]);
                masks.push(Mask { word, bits });
            }
        }
        masks
    }

    /// Changes the flags of an entry.
    fn change(&mut self, depth: usize, change: &Change) -> TokenStream {
        match change {
            Change::Reset(count) => {
                let flags = self.flags(depth, *count);
                let words = (0..count.div_ceil(64)).map(number);
                let saved = (self.resumes && depth == 0)
                    .then(|| hygienic!(#flags[0] = __seek.place.flags;));
                quote!(#(#flags[#words] = 0;)* #saved)
            }
            Change::Count(first, last) => {
                let flags = self.flags(depth, last + 1);
                let (first, last) = (number(*first), number(*last));
                quote!(__rt::count(&mut #flags, #first, #last);)
            }
            Change::Set(flag) => (self.masks(depth, &Bits::of(*flag)).iter())
                .map(|Mask { word, bits }| quote!(#word |= #bits;))
                .collect(),
            Change::Clear(flags) => (self.masks(depth, flags).iter())
                .map(|Mask { word, bits }| quote!(#word &= !#bits;))
                .collect(),
        }
    }

    /// An expression that is true if all tests of some alternative hold.
    fn condition(&mut self, condition: &Condition) -> TokenStream {
        let alternatives = condition.0.iter().map(|tests| {
            let tests = tests.iter().map(|test| self.test(test));
            quote!(#(#tests)&&*)
        });
        quote!(#(#alternatives)||*)
    }

    /// An expression for whether all of a test's flags are set, or whether not all are.
    fn test(&mut self, test: &Test) -> Option<TokenStream> {
        let masks = self.masks(test.depth, &test.flags).into_iter();
        if test.all {
            let words = masks.map(|Mask { word, bits }| quote!(#word & #bits == #bits));
            words.reduce(|earlier, next| quote!(#earlier && #next))
        } else {
            let words = masks.map(|Mask { word, bits }| quote!(#word & #bits != #bits));
            words.reduce(|earlier, next| quote!((#earlier || #next)))
        }
    }
}
