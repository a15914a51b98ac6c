#![deny(warnings)]

use perm_lr::perm_grammar;

perm_grammar! {
    grammar suspicious;

    pub rule Lines {
        "get"
        "put" ("a" |
               "b")
        Patterns,
    }
    rule Patterns { r"[a-z]+", "[0-9]", r"\d+", r#""[^"]*""#, r"yes|no", r".+", r"\p{L}", r"(ab)*" }
}

// None of this draws a warning.
perm_grammar! {
    grammar sound;

    pub rule Lines {
        "a"
            "indented",
        "b"
        "with an action" => (),
        ("c"
        ) "after a bracket",
        #[allow(missing_comma)]
        "d"
        "allowed",
    }
    #[allow(pattern_as_literal, unused_variables, reason = "these are the words")]
    pub rule Allowed { x:r"[a-z]+" => () }
    pub rule Words {
        r"\", r"\d", r"\begin{", r"\[", r#"""#, r"C:\", r"(*", r"*)", r"||",
        ".*", "a|b", "[]", "[*]", "[]*", "[^", "c++", "<![CDATA[", "[read-write]",
    }
}

#[rustfmt::skip]
macro_rules! pair {
    ($first:tt $second:tt) => {
        perm_grammar! { #[allow(pattern_as_literal)] grammar pair; rule Pair { $first $second } }
    };
}

pair!(
    "[a-z]"
    "b"
);

fn main() {}
