#![deny(deprecated)]

use perm_lr::perm_grammar;

perm_grammar! {
    grammar parts;
    pattern Digit = "[0-9]";
    pattern Misspelt = "(?&Digt)+";
    pattern Open = "(?&Digit)(a";
    pattern Even = "0(?&Odd)?";
    pattern Odd = "1(?&Even)?";
    pattern Finished = "<" => finish;
    pub pattern Public = "p";
    // Each of these parts has had its error.
    token Whole = "(?&Misspelt)(?&Open)(?&Even)(?&Finished)";
    token Itself = "a(?&Itself)";
    token Nested = "(?&Start)";
    pattern Start = "s";
    rule Start { Whole Itself Nested Digit }
}
perm_grammar! { grammar empty; pattern Sign = "-?"; token Only = "(?&Sign)"; rule Start { Only } }
perm_grammar! { grammar unused; pattern Spare = "s"; rule Start { "a" } }
perm_grammar! { grammar own; type Token = u8; pattern A = "a"; token B = 1; rule Start { B } }

fn main() {}
