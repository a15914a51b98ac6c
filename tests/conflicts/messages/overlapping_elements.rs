perm_lr::perm_grammar! {
    grammar css;
    token Num = r"[0-9]+";
    token Name = r"[a-z]+";
    rule Font { << Size || Weight || Name >> }
    rule Size { Num "px"? }
    rule Weight { Num }
}

fn main() {}
