perm_lr::perm_grammar! {
    grammar flags;
    rule Command { "run" << "fast"? || "quiet"? >> "quiet"? ";" }
}

fn main() {}
