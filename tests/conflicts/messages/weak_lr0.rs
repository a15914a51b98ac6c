perm_lr::perm_grammar! {
    #[algorithm(lr0)]
    grammar sum;
    token Num = r"[0-9]+";
    rule Sum {
        Num,
        Num "+" Sum,
    }
}

fn main() {}
