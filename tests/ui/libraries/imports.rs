use perm_lr::perm_grammar;

perm_grammar! {
    library numbers;
    token Digits = "[0-9]+";
    pub rule Int -> u8 { digits:Digits => digits.parse()? }
    pub rule Pair[T] { T T }
}
perm_grammar! { library words; pub rule Int { "one" } }
perm_grammar! { library bytes; type Input = [u8]; pub rule Magic { b"\xff" } }

perm_grammar! {
    grammar names;
    import numbers::{Digits, Pairs, Int, skip};
    import words::Int;
    rule Start { Digits Pairs Int Pair[Int] }
}
perm_grammar! { grammar defined; import numbers::Int; rule Int { "i" } }
perm_grammar! { grammar globs; import {numbers::*, words::*}; rule Start { Int Digits Pair } }
perm_grammar! { grammar text; import bytes::Magic; rule Start { Magic } }
perm_grammar! { grammar binary; import numbers::Int; type Input = [u8]; rule Start { Int } }
perm_grammar! { grammar own; import numbers::Int; type Token = u8; rule Start { Int } }
perm_grammar! { grammar bare; import numbers; rule Start { Int } }
perm_grammar! { grammar unfinished; import numbers::; rule Start { Int } }
perm_grammar! { grammar absent; import numbers::Pair; rule Start { Pair[] Pair[, "a"] } }
perm_grammar! { grammar public; pub import words::Int; rule Start { Int } }

fn main() {
    // A mistake in an import draws no errors at callers.
    _ = (names::parse(""), text::parse(""), bare::parse(""));
}
