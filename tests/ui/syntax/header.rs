use perm_lr::perm_grammar;

perm_grammar! {}
perm_grammar! { rule A { "a" } }
perm_grammar! { grammar; }
perm_grammar! { grammar match; rule A { "a" } }
perm_grammar! { grammar self; rule A { "a" } }
perm_grammar! { grammar unended rule A { "a" } }
perm_grammar! { grammar twice; grammar again; rule A { "a" } }
perm_grammar! { grammar generics<1>; rule A { "a" } }
perm_grammar! { grammar untyped(env); rule A { "a" } }
perm_grammar! { grammar same(a: u8, a: u8); rule A { "a" } }
perm_grammar! { grammar empty; }

fn main() {}
