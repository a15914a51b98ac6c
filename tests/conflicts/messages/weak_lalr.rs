perm_lr::perm_grammar! {
    #[algorithm(lalr)]
    grammar crossed;
    rule Start {
        "a" X "c",
        "a" Y "d",
        "b" X "d",
        "b" Y "c",
    }
    rule X { "e" }
    rule Y { "e" }
}

fn main() {}
