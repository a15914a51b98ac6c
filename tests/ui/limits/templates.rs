use perm_lr::perm_grammar;

perm_grammar! {
    grammar endless;
    rule Start { Nest["a"] }
    rule Nest[X] { X, Nest["(" X ")"] }
}

perm_grammar! {
    grammar doubling;
    rule Start { Twice["a"] }
    rule Twice[X] { X, Twice[X X] }
}

perm_grammar! {
    grammar branching;
    rule Start { Fork["a"] }
    rule Fork[X] { X, Fork[X "l"], Fork[X "r"] }
}

perm_grammar! {
    grammar wide_type;
    rule Start { Four[Four[Four[Four[Four["a"]]]]] }
    rule Four[X] -> (X, X, X, X) { X => todo!() }
}

perm_grammar! {
    grammar trailing;
    rule Start { Twice["a"] }
    rule Twice[X] {
        X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (
        X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% (X+ %% X)))))))))))))))))))
    }
}

fn main() {}
