use perm_lr::perm_grammar;

perm_grammar! {
    grammar names;

    token Number = "[0-9]+";
    token Number = "[0-9]";
    pub rule Start -> u8 {
        Numbr => 0,
        "a" value => 0,
        "b" Nowhere => 0,
        "c" Pair => 0,
        "d" Pair[Number] => 0,
        "e" Value[Number] => 0,
        "f" count:Number => span!(cuont).start as u8,
    }
    rule Value { "v" }
    rule Value { "w" }
    pub rule Pair[Key, Key] { Kye }
    pub rule HttpCode { "h" }
    pub rule HTTPCode { "H" }
}

fn main() {}
