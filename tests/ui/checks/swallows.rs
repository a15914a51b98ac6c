#![deny(warnings)]

use perm_lr::perm_grammar;

perm_grammar! {
    grammar literal;

    skip r"\s+";
    skip r"#[^\n]*\n";
    rule Lines { ("a" "\n")* }
}

perm_grammar! {
    grammar token;

    token Newline = r"\r?\n";
    #[skip(r"\s+")]
    rule Line { "a" Newline }
}

perm_grammar! {
    grammar shared;

    skip " +";
    rule Outer { << ..Inner || "c" >> }
    #[skip()]
    rule Inner { << "a" "=" || "b" >> }
}

// None of this draws a warning.
perm_grammar! {
    grammar narrow;

    skip r"[ \t]+";
    skip r"\\\r?\n";
    skip r"#[^\r\n]*";
    skip r"(?s)/\*.*?\*/";
    skip r"--[^\n]*";
    token Newline = r"\r?\n";
    token Rest = r"[^\n]+";
    rule Lines { ("a" ("/" | "*" | "-" | ":" Rest) (Newline | ";\n"))* }
}

perm_grammar! {
    grammar allowed;

    #[allow(swallows)]
    skip r"\s+";
    rule Lines { ("a" "\n")* }
}

perm_grammar! {
    grammar own_gap;

    skip r"\s+";
    rule Lines { Line* }
    #[skip(r"[ \t]+")]
    rule Line { "a"+ ("\n" | EOF) }
}

fn main() {}
