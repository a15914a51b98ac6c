perm_lr::perm_grammar! {
    #[max_states = 4]
    grammar words;
    rule Words { "a" "b" "c" "d" "e" "f" }
}

fn main() {}
