perm_lr::perm_grammar! {
    #[algorithm(lalr)]
    grammar calc;
    token Num = r"[0-9]+";
    rule Expr { Num, Expr "+" Expr }
}

fn main() {}
