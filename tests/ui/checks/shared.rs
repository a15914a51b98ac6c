perm_lr::perm_grammar! {
    grammar not_one_phrase;
    token Word = "[a-z]+";
    rule All { << ..Arms || ..Braced || ..Word || ..With["w"] || ..Valued >> }
    rule Arms { << "a" >>, << "b" >> }
    rule Braced { "{" << "c" >> "}" }
    rule With[X] { << ..X >> }
    rule Valued -> u8 { << "v" >> }
}

perm_lr::perm_grammar! {
    grammar itself;
    rule A { << "a" || ..B >> }
    rule B { << "b" || ..A >> }
}

perm_lr::perm_grammar! {
    grammar misplaced;
    rule A { "a" ..B, << ..B? >>, << b:..B >>, << .."b" >>, "c"+ % << ..B >> }
    rule B { << "b" >> => () }
}

fn main() {}
