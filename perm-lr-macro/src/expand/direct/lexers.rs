//! A function for each set of candidates, and one for each pattern's automaton.

use perm_lr_core::direct::flow::Code;
use perm_lr_core::lexer::Effect;
use perm_lr_core::lexer::code::{Comparison, Lexers, Run, Scan, Start, State, Test};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{flow, pattern, word};
use crate::expand::hygiene::{hygienic, number, numbered};

pub fn items(lexers: &Lexers, tokens: usize) -> TokenStream {
    let scans = lexers.scans.iter().enumerate();
    let mut items: TokenStream = scans.map(|(at, it)| scan(at, it, tokens)).collect();
    items.extend((lexers.patterns.iter().enumerate()).map(|(at, it)| automaton(at, it)));
    items
}

fn scan(index: usize, scan: &Scan, tokens: usize) -> TokenStream {
    let (name, blanks) = (numbered("__scan", index), word(scan.blanks));
    let (mode, tokens) = (number(scan.mode as usize), number(tokens));
    let nothing = hygienic!(break '__found (#tokens, __at););
    let dead = (scan.dead != 0).then(|| bytes(scan.dead)).into_iter();
    let end = (scan.may_end)
        .then(|| hygienic!(__rt::PAST_END if __at == __c.length => break '__found (0, __at),));
    let cases = scan.starts.iter().map(|(firsts, it)| {
        let (firsts, code) = (bytes(*firsts), start(it, &nothing));
        quote!(#firsts => { #code })
    });
    let on_skip =
        (scan.skips).then(|| hygienic!(if __token > #tokens { __from = __end; continue; }));
    let unsure = hygienic!(__c.scan(#mode, __from));
    let (pass, unsure, found) = match scan.is_small() {
        true => (
            quote!(after_any_blanks),
            hygienic!({ let (__token, __end) = #unsure; __rt::Held { token: __token, start: __c.held.start, end: __end } }),
            hygienic!(return __rt::Held { token: __token, start: __at, end: __end };),
        ),
        false => (
            quote!(after_blanks),
            unsure,
            hygienic!(__c.held.start = __at; return (__token, __end);),
        ),
    };
    let mut body = hygienic! {
        let (__text, mut __from) = (__c.text, __c.at);
        loop {
            let (__at, __byte) = __rt::#pass(__text, __from, #blanks);
            let (__token, __end) = '__found: {
                match __byte { #(#cases)* #end #(#dead => { #nothing })* _ => {} }
                __rt::UNSURE
            };
            if __token == __rt::NO_TOKEN { return #unsure; }
            #on_skip
            #found
        }
    };
    if !scan.is_small() {
        body = hygienic! {
            fn __find(__c: &mut __rt::Cursor<'_>) -> __rt::Found { #body }
            let (__token, __end) = __find(__c);
            __rt::Held { token: __token, start: __c.held.start, end: __end }
        };
    }
    hygienic! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn #name(__c: &mut __rt::Cursor<'_>) -> __rt::Held { #body }
    }
}

fn start(start: &Start, nothing: &TokenStream) -> TokenStream {
    let give_up = hygienic!(break '__found __rt::UNSURE;);
    let mut code = TokenStream::new();
    if let length @ 1.. = start.ascii {
        let length = number(length);
        code.extend(hygienic!(if !__rt::is_ascii(__text, __at, #length) { #give_up }));
    }
    code.extend(tests(&start.tests));
    if let Some(pattern) = start.pattern {
        if start.has_keys {
            code.extend(hygienic!(if !__rt::is_plain_string(__text, __at) { #give_up }));
        }
        let pattern = numbered("__pattern", pattern);
        code.extend(hygienic!(break '__found #pattern(__text, __at + 1);));
    } else if start.is_all {
        code.extend(nothing.clone());
    }
    code
}

fn tests(all: &[Test]) -> TokenStream {
    let code = all.iter().map(|test| match test {
        Test::Literal(literal) => compare(literal),
        Test::Switch(offset, branches) => {
            let cases = branches.iter().map(|it| bytes(it.0));
            let (offset, code) = (number(*offset), branches.iter().map(|it| tests(&it.1)));
            hygienic! {
                match __rt::byte(__text, __at + #offset) {
                    #(#cases => { #code })*
                    __rt::PAST_END => break '__found __rt::UNSURE,
                    _ => {}
                }
            }
        }
    });
    code.collect()
}

fn compare(literal: &Comparison) -> TokenStream {
    let (token, text) = (number(literal.token), Literal::byte_string(&literal.text));
    let is_free = literal.loses | literal.unsure == 0 && !literal.unsure_of_wide;
    let mut found = match literal.caseless {
        // The first byte has been looked at.
        _ if literal.text.len() == 1 && is_free => {
            return hygienic!(break '__found (#token, __at + 1););
        }
        _ if literal.text.len() == 1 => hygienic!(__rt::Some((#token, __at + 1))),
        true => hygienic!(__rt::caseless(__text, __at, #text, #token)),
        false => hygienic!(__rt::exact(__text, __at, #text, #token)),
    };
    if !is_free {
        let longer = byte_set(|byte| match byte {
            0x80.. if literal.unsure_of_wide => Effect::Unsure,
            0x80.. => Effect::Stops,
            _ if literal.loses >> byte & 1 == 1 => Effect::Passes,
            _ if literal.unsure >> byte & 1 == 1 => Effect::Unsure,
            _ => Effect::Stops,
        });
        found = hygienic!(__rt::unless_next(#found, __text, #longer));
    }
    hygienic!(if let __rt::Some(__found) = #found { break '__found __found; })
}

fn automaton(index: usize, code: &Code<State>) -> TokenStream {
    let body = flow::statements(&code.flow, &mut |node, ways| {
        state(&code.nodes[node].step, ways)
    });
    let name = numbered("__pattern", index);
    hygienic! {
        #[cfg_attr(not(debug_assertions), inline)]
        fn #name(__text: &[__rt::u8], mut __at: __rt::usize) -> __rt::Found { #body }
    }
}

fn state(state: &State, mut ways: Vec<TokenStream>) -> TokenStream {
    let found = state
        .token
        .map(number)
        .map_or(quote!(__rt::UNSURE), |it| hygienic!((#it, __at)));
    if state.run.is_none() && state.cases.is_empty() && !state.unsure_of_wide {
        return quote!(return #found;);
    }
    let run = state.run.map(|run| match run {
        Run::Digits => hygienic!(__at = __rt::over_digits(__text, __at);),
        Run::Plain => hygienic!(__at = __rt::over_plain(__text, __at);),
        Run::Set(set, wide) => {
            let passes = byte_set(|byte| match byte {
                0x80.. if wide => Effect::Passes,
                ..0x80 if set >> byte & 1 == 1 => Effect::Passes,
                _ => Effect::Stops,
            });
            hygienic!(__at = __rt::over_set(__text, __at, #passes);)
        }
    });
    ways.resize(state.cases.len(), TokenStream::new());
    let cases = state.cases.iter().map(|&it| bytes(it));
    let unsure = number(if state.unsure_of_wide { 0x80 } else { 0x100 });
    let unsure = state
        .token
        .map(|_| quote!(#unsure.. => return __rt::UNSURE,));
    hygienic! {
        #run
        match __rt::byte(__text, __at) {
            #(#cases => { __at += 1; #ways })*
            #unsure
            _ => return #found,
        }
    }
}

/// A pattern for a set of ASCII bytes.
fn bytes(set: u128) -> TokenStream {
    pattern((0..0x80).filter(|byte| set >> byte & 1 == 1))
}

/// The runtime's table of what each byte does to a run.
fn byte_set(effect: impl Fn(u8) -> Effect) -> TokenStream {
    let table = Vec::from_iter((0..=u8::MAX).map(|byte| effect(byte) as u8));
    let table = Literal::byte_string(&table);
    quote!(__rt::ByteSet(#table))
}
