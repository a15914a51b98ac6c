perm_lr::perm_grammar! {
    grammar command;
    token Name = r"[a-z]+";
    rule Command { "run" Name* Files }
    rule Files { Name+ }
}

fn main() {}
