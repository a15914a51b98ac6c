use perm_lr::perm_grammar;

perm_grammar! {
    grammar attributes;

    #[word]
    skip " +";
    #[skip()]
    token Word = "[a-z]+";
    #[skip]
    rule A { B C D }
    #[skip(nothing)]
    rule B { Word }
    #[skip(" *", "(")]
    rule C { Word Word }
    #[word]
    rule D { b"\xff" }
}

perm_grammar! {
    grammar patterns;

    token Middle = "a(?=b)b";
    token Long = "a(?!bc)";
    token Behind = "(?<=a)b";
    token Byte = r"(?-u:\xff)";
    rule A { Middle Long Behind Byte }
}

perm_grammar! {
    grammar endless;

    rule Lines { ("a"? ("\n" | EOF))* }
}

perm_grammar! {
    grammar own_lexer;

    type Token = char;
    #[word]
    token "a" = 'a';
    #[skip()]
    rule A { "a" "a" }
}

perm_grammar! {
    grammar conflict;

    skip " +";
    #[skip()]
    rule Sum { Sum "+" Sum, "1" }
}

fn main() {}
