use perm_lr::perm_grammar;

// The actions of a grammar with mistakes are still checked, where their types are known.
perm_grammar! {
    grammar undefined(scale: u8);

    token Word = "[a-z]+";
    rule Start -> u8 {
        "a" word:Word => word.lenght() * scale,
        "b" word:Word => (span!().len() + span!(word).len()) as u8,
        "c" value:Undefined => value.no_error_follows(),
        "d" list:List[Undefined] => list[0].nor_here(),
        "e" word:Word => word.len() as u8
        "f" other:Word => other.nor_here(),
        "g" list:List[Word] => list,
    }
    rule List[T] -> Vec<T> { T+ }
}

perm_grammar! {
    grammar conflict;

    rule Start -> u8 { "a" => 0, "a" => "one" }
}

// An unused rule is only for the editor.
perm_grammar! {
    #[allow(unused)]
    grammar unused;

    rule Start { "a" }
    rule Draft -> u8 { "b" => not_written_yet(), "c" => 1 + }
}

fn main() {}
