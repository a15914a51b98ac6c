perm_lr::perm_grammar! {
    grammar calls;
    token Name = r"[a-z]+";
    rule Call { Options "," Name }
    rule Options { << "a" || "b"? >> % "," }
}

fn main() {}
