perm_lr::perm_grammar! {
    grammar labels;
    #[label("a word")]
    token Word = "[a-z]+";
    #[label = ""]
    skip " ";
    #[label = "a level"]
    left "+";
    rule A { #[label = "an arm"] Word }
}

fn main() {}
