use perm_lr::perm_grammar;

perm_grammar! { grammar endless; rule A { "(" A ")" } }
perm_grammar! { grammar cycle; rule A { B, "a" } rule B { A } }
perm_grammar! { grammar empty_item; rule List { Item* } rule Item { "k", => () } }
perm_grammar! { grammar empty_twice; rule A { "x" ("a"? | "b"?) } }
perm_grammar! { grammar empty_element; rule A { << "a"? "b"? || "c" >> } }

fn main() {}
