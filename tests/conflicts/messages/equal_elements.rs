perm_lr::perm_grammar! {
    grammar copy;
    token Name = r"[a-z]+";
    rule Copy { "copy" << from:Name || to:Name || "force"? >> => drop((from, to)) }
}

fn main() {}
