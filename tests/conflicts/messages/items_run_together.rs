perm_lr::perm_grammar! {
    grammar block;
    token Name = r"[a-z]+";
    rule Block { Stmt* }
    rule Stmt {
        "return" Name?,
        Name,
    }
}

fn main() {}
