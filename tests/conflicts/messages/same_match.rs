perm_lr::perm_grammar! {
    grammar values;
    token Name = r"[a-z]+";
    rule Value { Variable, Constant }
    rule Variable { Name }
    rule Constant { Name }
}

fn main() {}
