perm_lr::perm_grammar! {
    grammar calc;
    token Num = r"[0-9]+";
    rule Expr {
        Num,
        "-" Expr,
        Expr "+" Expr,
        Expr "-" Expr,
        Expr "*" Expr,
        Expr "/" Expr,
        Expr "%" Expr,
        Expr "^" Expr,
        Expr "==" Expr,
        Expr "<" Expr,
        Expr "&&" Expr,
        Expr "||" Expr,
    }
}

fn main() {}
