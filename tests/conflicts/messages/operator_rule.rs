perm_lr::perm_grammar! {
    grammar calc;
    token Num = r"[0-9]+";
    rule Expr {
        Num,
        Expr Op Expr,
    }
    rule Op { "+", "*" }
}

fn main() {}
