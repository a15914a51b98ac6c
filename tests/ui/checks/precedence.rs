use perm_lr::perm_grammar;

perm_grammar! {
    grammar precedence;

    left "+" E;
    right "+" UNARY;
    rule E { E "+" E, #[prec(UNRAY)] "-" E, #[prec("*")] "!" E, "x" }
}

fn main() {}
