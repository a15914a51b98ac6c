perm_lr::perm_grammar! {
    grammar lines;
    token Name = r"[a-z]+";
    rule Line {
        Key ":" Name,
        Label ":" ":",
    }
    rule Key { Name }
    rule Label { Name }
}

fn main() {}
