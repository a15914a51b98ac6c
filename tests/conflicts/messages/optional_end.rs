perm_lr::perm_grammar! {
    grammar pair;
    token Num = r"[0-9]+";
    rule Pair { Size Num? }
    rule Size { "size" Num? }
}

fn main() {}
