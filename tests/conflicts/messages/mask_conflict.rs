perm_lr::perm_grammar! {
    #[tracking(mask)]
    grammar points;
    token Num = r"[0-9]+";
    rule Points { Point+ }
    rule Point { << "x" Num || "y" Num >> }
}

fn main() {}
