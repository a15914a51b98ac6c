perm_lr::perm_grammar! {
    grammar flags;
    rule Command { Flags "quiet"? }
    rule Flags { "run" << "fast"? || "quiet"? >> }
}

fn main() {}
