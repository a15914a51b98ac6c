#![deny(warnings)]

use perm_lr::perm_grammar;

// `Pair` ends a rule just before the token, and `Url` does not.
perm_grammar! {
    grammar ended;

    skip " +";
    token Word = "[a-z]+";

    rule Item { Url, Pair }
    #[skip()]
    rule Url { Word ":" "/" "/" Word }
    rule Pair { Id ":" Word }
    rule Id { Word }
}

// They part only after some more tokens, and the narrower gap has a skip of its own.
perm_grammar! {
    #[code(tables)]
    grammar later;

    skip r"\s+";
    token Word = "[a-z]+";
    token Number = "[0-9]+";

    rule Items { (Version | Assignment)* }
    #[skip(" +")]
    rule Version { Word "=" Number "." Number }
    rule Assignment { Id "=" Number ";" }
    rule Id { Word }
}

// Both start with one rule, which is read differently under their two gaps.
perm_grammar! {
    grammar instances;

    skip " +";
    token Word = "[a-z]+";

    rule Item { Tight, Loose }
    #[skip()]
    rule Tight { Path "!" "!" }
    rule Loose { Path "!" }
    rule Path { "$" Word }
}

// None of the rest draws a warning. Here the gap is meant to tell two readings of one text apart.
perm_grammar! {
    grammar calls;

    skip " +";
    token Name = "[a-z]+";

    rule Terms { Term* }
    rule Term { Name, Call, "(" Terms ")" }
    #[skip()]
    rule Call { Name "(" Name ")" }
}

perm_grammar! {
    grammar alike;

    skip " +";
    token Word = "[a-z]+";

    rule Item { Url, Pair }
    #[skip()]
    rule Url { Id ":" "/" "/" Word }
    rule Pair { Id ":" Word }
    rule Id { Word }
}

// `a:b` is a `Url` here.
perm_grammar! {
    grammar other_token;

    skip " +";
    token Word = "[a-z]+";
    token Rest = "[a-z/]+";

    rule Item { Url, Pair }
    #[skip()]
    rule Url { Word ":" Rest }
    rule Pair { Id ":" Word }
    rule Id { Word }
}

perm_grammar! {
    grammar allowed;

    skip " +";
    token Word = "[a-z]+";

    rule Item { Url, Pair }
    #[skip()]
    rule Url { Word ":" "/" "/" Word }
    #[allow(needs_gap)]
    rule Pair { Id ":" Word }
    rule Id { Word }
}

fn main() {}
