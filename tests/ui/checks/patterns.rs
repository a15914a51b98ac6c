use perm_lr::perm_grammar;

perm_grammar! {
    grammar patterns;

    skip r"\s*";
    token Empty = r"[0-9]*";
    token Unclosed = "(a";
    rule A { Empty Unclosed Unknown }
}

perm_grammar! {
    grammar shadowed;

    token Word = "[a-z]+";
    token Hex = "[a-f]+";
    rule A { Word, Hex }
}

fn main() {}
