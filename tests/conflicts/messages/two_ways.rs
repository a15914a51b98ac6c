perm_lr::perm_grammar! {
    grammar range;
    token Num = r"[0-9]+";
    rule Range { "range" Num? Num? ";" }
}

fn main() {}
