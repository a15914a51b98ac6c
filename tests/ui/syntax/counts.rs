perm_lr::perm_grammar! {
    grammar counts;
    rule A {
        "a"{4,2},
        "b"{2,257},
        << "c"{99999999999999999999999} >>,
        "d"{0},
        "e"{,4},
        "f"{1..3},
        "g"+ % ","{2},
    }
}

fn main() {}
