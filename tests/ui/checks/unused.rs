#![deny(warnings)]

use perm_lr::perm_grammar;

perm_grammar! {
    grammar unused;

    token Times = r"\*";
    token Spare = "[0-9]+";
    left Tiems;
    rule Start { ignored:Times, "a" unread:Times mut fixed:Times => drop(fixed.to_owned()) }
    rule Orphan { "b" }
    rule Template[X] { X }
}

fn main() {}
