//! A grammar whose actions never allocate, so that each allocation in a parse is the parser's.
//! It has tokens, reductions, a phrase, a list and nesting.

use perm_lr::perm_grammar;

/// The sum of the numbers in `input`.
pub fn parse(input: &str) -> u64 {
    sum::parse(input).unwrap()
}

perm_grammar! {
    grammar sum;

    skip r"[ \t\r\n]+";
    token Digits = "[0-9]+";

    rule Items -> u64 {
        Item,
        sum:Items "," item:Item => sum + item,
    }

    rule Item -> u64 {
        digits:Digits => digits.parse()?,
        "[" Items "]",
        "{" << "x" x:Item || "y" y:Item || ("z" z:Item)? >> "}" => x + y + z.unwrap_or(0),
    }
}
