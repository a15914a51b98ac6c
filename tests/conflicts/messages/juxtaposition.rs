perm_lr::perm_grammar! {
    grammar lambda;
    token Name = r"[a-z]+";
    rule Term {
        Name,
        Term Term,
    }
}

fn main() {}
