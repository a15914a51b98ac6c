use perm_lr::perm_grammar;

perm_grammar! {
    #[algoritm(lalr)]
    #[tracking(maks)]
    #[max_depth = 0]
    #[max_states = 2_000_000]
    #[report]
    #[report]
    #[prec(X)]
    grammar first;

    #[max_depth = 5]
    rule A { #[inline] "a", #[prec] "b" }
}

perm_grammar! {
    #![report]
    #[algorithm = "lalr"]
    #[max_depth(5)]
    grammar second;
    rule A { "a" }
}

fn main() {}
