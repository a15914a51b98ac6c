perm_lr::perm_grammar! {
    #[max_states = 100]
    grammar points;
    rule Points { Point+ }
    rule Point { << "a" || "b" || "c" || "d" || "e" || "f" || "g" || "h" >> }
}

fn main() {}
