perm_lr::perm_grammar! {
    grammar bnf;
    token Name = r"[a-z]+";
    rule Rules { Rule+ }
    rule Rule { Name "=" Name* }
}

fn main() {}
