use perm_lr::perm_grammar;

perm_grammar! {
    grammar actions;

    type Error = std::fmt::Error;
    token Num = "[0-9]+";
    rule Start -> u8 {
        "a" n:Num => n,
        "b" n:Num => n.parse::<u8>()?,
        "c" n:Small? => n,
        "d" Wide,
        "e" n:(Small | Wide) => n,
        "f" << n:(Small | Wide) || "g" >> => n,
        "h" Unit => input.len(),
    }
    rule Small -> u8 { "s" => 0 }
    rule Wide -> u64 { "w" => 0 }
    rule Unit { "u" => 1 }
}

fn main() {}
