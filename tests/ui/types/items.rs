use perm_lr::perm_grammar;

fn finish(_: &str) -> usize {
    0
}

perm_grammar! { grammar unknown; rule A -> Nowhere { "a" => todo!() } }
perm_grammar! { grammar borrowed; rule A -> &str { "a" } }
perm_grammar! { grammar finisher; token A = "a" => finish; rule B { A } }
perm_grammar! { grammar syntax; rule A -> u8 { "a" => 1 +, "b" => 2 } }

fn main() {}
