perm_lr::perm_grammar! {
    grammar script;
    token Name = r"[a-z]+";
    rule Stmt {
        Name ";",
        "if" Name "then" Stmt ("else" Stmt)?,
    }
}

fn main() {}
