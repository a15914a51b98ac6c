perm_lr::perm_grammar! {
    grammar values;
    token Name = r"[a-z]+";
    rule Import {
        "use" Name,
        "use" Name ("as" Name)?,
    }
}

fn main() {}
