perm_lr::perm_grammar! {
    #[tracking(states)]
    #[max_states = 100]
    grammar flags;
    rule Flags { << "a" || "b" || "c" || "d" || "e" || "f" || "g" || "h" >> }
}

fn main() {}
