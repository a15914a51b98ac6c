#![deny(warnings)]

use perm_lr::perm_grammar;

perm_grammar! {
    grammar same_tag;

    token Number = "[0-9]+";
    rule Record {
        << "type" "=" "a" || "v" Count >>,
        << "type" "=" "a" || "v" Fraction >>,
    }
    rule Count { Number }
    rule Fraction { Number }
}

perm_grammar! {
    grammar two_optional_tags;

    token Number = "[0-9]+";
    rule Record {
        << ("type" "=" "a")? || "v" Count >>,
        << ("type" "=" "b")? || "v" Fraction >>,
    }
    rule Count { Number }
    rule Fraction { Number }
}

perm_grammar! {
    grammar no_tag;

    skip " +";
    token Word = "[a-z]+";
    rule Record {
        << "+"+ || Word >>,
        << "-"+ || "all"+ >>,
    }
}

fn main() {}
