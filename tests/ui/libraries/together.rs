use perm_lr::perm_grammar;

perm_grammar! {
    library parts;
    left "+";
    left "*";
    pub rule Unit { "(" ")" }
    pub rule Doubled[T] -> T { value:T => value * 2 }
}

perm_grammar! {
    grammar conflict;
    import parts::Unit;
    rule Start { Unit, Empty }
    rule Empty { "(" ")" }
}
perm_grammar! { grammar order; import parts::Unit; left "*"; left "+"; rule Start { Unit } }
perm_grammar! { grammar side; import parts::Unit; right "+"; rule Start { Unit } }
perm_grammar! { grammar argument; import parts::Doubled; rule Start { Doubled["a"] } }

fn main() {}
