perm_lr::perm_grammar! {
    grammar empty;
    rule Start {
        A "z",
        B "z",
    }
    rule A { => () }
    rule B { => () }
}

fn main() {}
