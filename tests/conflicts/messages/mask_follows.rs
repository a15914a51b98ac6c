perm_lr::perm_grammar! {
    #[tracking(mask)]
    grammar pair;
    rule Pair { << "a" || "b" >> "a" }
}

fn main() {}
