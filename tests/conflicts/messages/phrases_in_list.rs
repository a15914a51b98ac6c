perm_lr::perm_grammar! {
    grammar records;
    token Num = r"[0-9]+";
    rule Items { Item* }
    rule Item { << "id" Num || ("size" Num)? >> }
}

fn main() {}
