perm_lr::perm_grammar! {
    #[algorithm(slr)]
    grammar assign;
    token Name = r"[a-z]+";
    rule Stmt {
        Place "=" Value,
        Value,
    }
    rule Place { Name, "*" Value }
    rule Value { Place }
}

fn main() {}
