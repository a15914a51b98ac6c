//! A function for each set of candidates, and one for each pattern's automaton.
//!
//! In a lexer, `__at` is where the token starts, and each test leaves the block `'__found` with the
//! token and its end. Code that falls out of the tests leaves the decision to the scanner.

use perm_lr_core::flow::Code;
use perm_lr_core::lexer::ascii::{self, Ascii};
use perm_lr_core::lexer::code::{
    ByteSet, Comparison, Lexers, Otherwise, PatternState, Run, Scan, Start, Test,
};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{flow, pattern, word};
use crate::expand::hygiene::{hygienic, number, numbered};

/// The lexers of a grammar that has so many `tokens`.
pub fn items(lexers: &Lexers, tokens: usize) -> TokenStream {
    let mut items = TokenStream::new();
    for (index, scan) in lexers.scans.iter().enumerate() {
        let (name, body) = (numbered("__scan", index), scan_body(scan, tokens));
        items.extend(hygienic! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #name(__c: &mut __rt::Cursor<'_>) -> __rt::Held { #body }
        });
    }
    for (index, code) in lexers.patterns.iter().enumerate() {
        items.extend(automaton(index, code));
    }
    items
}

/// A small lexer is inlined wherever it is used. A larger one is an inner function, which returns
/// the token and its end in registers, and leaves its start in the cursor.
fn scan_body(scan: &Scan, tokens: usize) -> TokenStream {
    let mode = number(scan.mode as usize);
    let ask_scanner = hygienic!(__c.scan(#mode, __from));
    let held = hygienic!(__rt::Held {
        token: __token,
        start: __c.held.start,
        end: __end
    });
    if scan.is_small() {
        let if_unsure = hygienic!({ let (__token, __end) = #ask_scanner; #held });
        let if_found = hygienic!(return __rt::Held { token: __token, start: __at, end: __end };);
        return scan_loop(scan, tokens, if_unsure, if_found);
    }
    let if_found = hygienic!(__c.held.start = __at; return (__token, __end););
    let body = scan_loop(scan, tokens, ask_scanner, if_found);
    hygienic! {
        fn __find(__c: &mut __rt::Cursor<'_>) -> __rt::Found { #body }
        let (__token, __end) = __find(__c);
        #held
    }
}

/// The loop that passes blanks and skips, and branches on the first byte after them.
fn scan_loop(
    scan: &Scan,
    tokens: usize,
    if_unsure: TokenStream,
    if_found: TokenStream,
) -> TokenStream {
    // The number of tokens stands for text that is no token, and all above it are skips.
    let unknown = number(tokens);
    let no_token = hygienic!(break '__found (#unknown, __at););
    let mut arms = TokenStream::new();
    for start in &scan.starts {
        let (bytes, code) = (
            bytes_pattern(start.bytes),
            after_first_byte(start, &no_token),
        );
        arms.extend(quote!(#bytes => { #code }));
    }
    if scan.may_end {
        arms.extend(hygienic!(__rt::PAST_END if __at == __c.length => break '__found (0, __at),));
    }
    if scan.dead != 0 {
        let bytes = bytes_pattern(scan.dead);
        arms.extend(hygienic!(#bytes => { #no_token }));
    }
    let if_skip =
        (scan.finds_skips).then(|| hygienic!(if __token > #unknown { __from = __end; continue; }));
    let blanks = word(scan.blanks);
    let pass_blanks = match scan.is_small() {
        true => quote!(after_any_blanks),
        false => quote!(after_blanks),
    };
    hygienic! {
        let (__text, mut __from) = (__c.text, __c.at);
        loop {
            let (__at, __byte) = __rt::#pass_blanks(__text, __from, #blanks);
            let (__token, __end) = '__found: {
                match __byte { #arms _ => {} }
                __rt::UNSURE
            };
            if __token == __rt::NO_TOKEN { return #if_unsure; }
            #if_skip
            #if_found
        }
    }
}

fn after_first_byte(start: &Start, no_token: &TokenStream) -> TokenStream {
    let give_up = hygienic!(break '__found __rt::UNSURE;);
    let run_pattern = |index| {
        let pattern = numbered("__pattern", index);
        hygienic!(break '__found #pattern(__text, __at + 1);)
    };
    let mut code = TokenStream::new();
    if start.ascii_length > 0 {
        let length = number(start.ascii_length);
        code.extend(hygienic!(if !__rt::is_ascii(__text, __at, #length) { #give_up }));
    }
    code.extend(tests(&start.tests));
    match start.otherwise {
        Otherwise::NoToken => code.extend(no_token.clone()),
        Otherwise::Pattern(index) => code.extend(run_pattern(index)),
        Otherwise::PatternUnlessEscaped(index) => {
            code.extend(hygienic!(if !__rt::is_plain_string(__text, __at) { #give_up }));
            code.extend(run_pattern(index));
        }
        Otherwise::Scanner(_) => {}
    }
    code
}

fn tests(all: &[Test]) -> TokenStream {
    let mut code = TokenStream::new();
    for test in all {
        code.extend(match test {
            Test::Literal(literal) => compare(literal),
            Test::Switch { offset, branches } => {
                let (offset, mut arms) = (number(*offset), TokenStream::new());
                for branch in branches {
                    let (bytes, code) = (bytes_pattern(branch.bytes), tests(&branch.tests));
                    arms.extend(hygienic!(#bytes => { #code }));
                }
                hygienic! {
                    match __rt::byte(__text, __at + #offset) {
                        #arms
                        __rt::PAST_END => break '__found __rt::UNSURE,
                        _ => {}
                    }
                }
            }
        });
    }
    code
}

fn compare(literal: &Comparison) -> TokenStream {
    let (token, text) = (number(literal.token), Literal::byte_string(&literal.text));
    // The first byte has been looked at, so a literal of one byte needs no comparing.
    let mut found = match literal.text.len() {
        1 if literal.longer.is_none() => return hygienic!(break '__found (#token, __at + 1);),
        1 => hygienic!(__rt::Some((#token, __at + 1))),
        _ if literal.caseless => hygienic!(__rt::caseless(__text, __at, #text, #token)),
        _ => hygienic!(__rt::exact(__text, __at, #text, #token)),
    };
    if let Some(longer) = &literal.longer {
        let longer = byte_set(longer);
        found = hygienic!(__rt::unless_next(#found, __text, #longer));
    }
    hygienic!(if let __rt::Some(__found) = #found { break '__found __found; })
}

/// The function for a pattern, in which `__at` is the next byte to read.
fn automaton(index: usize, code: &Code<PatternState>) -> TokenStream {
    let body = flow::statements(&code.flow, &mut |node, ways| {
        state(&code.nodes[node].step, ways)
    });
    let name = numbered("__pattern", index);
    hygienic! {
        #[cfg_attr(not(debug_assertions), inline)]
        fn #name(__text: &[__rt::u8], mut __at: __rt::usize) -> __rt::Found { #body }
    }
}

/// The code of a state. `ways` has the code after each case, unless that follows the state's own.
fn state(state: &PatternState, ways: Vec<TokenStream>) -> TokenStream {
    let found = match state.lexical.map(number) {
        Some(lexical) => hygienic!((#lexical, __at)),
        None => quote!(__rt::UNSURE),
    };
    if state.run.is_none() && state.cases.is_empty() && !state.unsure_of_wide {
        return quote!(return #found;);
    }
    let run = state.run.as_ref().map(pass_run);
    let mut arms = TokenStream::new();
    for (index, &case) in state.cases.iter().enumerate() {
        let (bytes, way) = (bytes_pattern(case), ways.get(index));
        arms.extend(hygienic!(#bytes => { __at += 1; #way }));
    }
    if state.lexical.is_some() {
        // The text's end reads as 256, and no match is sure before it.
        let first_unsure = number(if state.unsure_of_wide { 0x80 } else { 0x100 });
        arms.extend(quote!(#first_unsure.. => return __rt::UNSURE,));
    }
    hygienic! {
        #run
        match __rt::byte(__text, __at) {
            #arms
            _ => return #found,
        }
    }
}

fn pass_run(run: &Run) -> TokenStream {
    match run {
        Run::Digits => hygienic!(__at = __rt::over_digits(__text, __at);),
        Run::Plain => hygienic!(__at = __rt::over_plain(__text, __at);),
        Run::Set(set) => {
            let set = byte_set(set);
            hygienic!(__at = __rt::over_set(__text, __at, #set);)
        }
    }
}

/// A pattern of Rust that matches these bytes.
fn bytes_pattern(set: Ascii) -> TokenStream {
    pattern(ascii::members(set).into_iter().map(usize::from))
}

fn byte_set(set: &ByteSet) -> TokenStream {
    let table = Literal::byte_string(&set.table());
    quote!(__rt::ByteSet(#table))
}
