use perm_lr::perm_grammar;

mod empty {}

perm_grammar! { grammar nowhere; import crate::missing::*; rule Start { Int } }
perm_grammar! { grammar no_library; import empty::*; rule Start { Int } }

fn main() {}
