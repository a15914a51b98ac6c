//! Generated code needs no `std` and draws no lint. Check it with `cargo clippy --workspace`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::num::ParseIntError;
use core::ops::Range;

use perm_lr::perm_grammar;

/// `std` has a handler too, so this fails to compile if any dependency links it.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// The settings of a serial port.
pub struct Port<'a> {
    /// Its speed.
    pub baud: u32,
    /// `even` or `odd`.
    pub parity: Option<&'a str>,
    /// The pins that it uses.
    pub pins: Vec<u32>,
    /// Where each pin is named.
    pub places: Vec<Range<usize>>,
    /// The port to use if this one fails.
    pub spare: Option<Box<Port<'a>>>,
}

fn comment(text: &str) -> Option<usize> {
    text[2..].find("*/").map(|inside| inside + 4)
}

perm_grammar! {
    /// Phrases, templates, lists, spans and the built-in lexer.
    #[report]
    #[generate(prefix, stream)]
    pub grammar ports;

    skip r"\s+";
    skip r"/\*" => comment;
    reserve "port";
    token Digits = "[0-9]+";

    rule Ports -> Vec<Port<'input>> { ("port"i Port)* %% ";" }

    /// One port.
    pub rule Port -> Port<'input> {
        "{" <<
            baud:Setting["baud"q, Number]
            || ("parity" parity:("even" | "odd"))?
            || ("pin" pins:Number)*
            || spare:Setting["spare", Port]?
        >> % "," "}" => Port { baud, parity, places: span!(pins), pins, spare: spare.map(Box::new) },
    }

    rule Setting[Key, Value] -> Value { Key "=" value:Value => value }

    pub rule Number -> u32 {
        digits:Digits => digits.parse()?,
        "auto" => return Err("no default".into()),
        "none" => 0,
    }
}

/// A token of [`sums`].
pub enum Token<'a> {
    /// An operator.
    Sign(char),
    /// A number.
    Digits(&'a str),
    /// A variable.
    Name(&'a str),
}

perm_grammar! {
    pub grammar sums<F>(look_up: &F, unused: u8) where F: Fn(&str) -> i64;

    type Token = Token<'input>;
    type Error = ParseIntError;
    token "+" = Token::Sign('+');
    token "-" = Token::Sign('-');
    token Digits: &'input str = Token::Digits(text) => text;
    token Name: &'input str = Token::Name(text) => text;

    left "+" "-";
    right Negation;

    pub rule Sum -> i64 {
        a:Sum "+" b:Sum => a + b,
        mut a:Sum "-" b:Sum => { a -= b; a }
        #[prec(Negation)]
        "-" a:Sum => -a,
        digits:Digits => digits.parse()?,
        name:Name => look_up(name),
    }
}

perm_grammar! {
    #[algorithm(lr1)]
    #[tracking(states)]
    #[generate(prefix, stream)]
    pub grammar flags;

    rule Flags { "-" << "r"? || "w"? || "x"? >>! }
}

perm_grammar! {
    /// Rules over those for JSON.
    pub library lists;
    import perm_lr::json::*;

    pub rule Ports -> Vec<u16> { Array[U16] }
}

perm_grammar! {
    /// A record whose rules come from libraries.
    pub grammar service;
    import {lists::Ports, perm_lr::json::*};

    rule Service -> (&'input str, Vec<u16>) {
        "{" << name:Member["name"q, Raw] || ports:Member["ports"q, Ports] || Other* >> % "," "}"
            => (name, ports),
    }
}
