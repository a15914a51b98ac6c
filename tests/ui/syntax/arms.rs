use perm_lr::perm_grammar;

perm_grammar! {
    grammar arms;

    token X = "x";
    rule A -> u8 {
        "a" | "b" => 0,
        "c" || "d" => 0,
        << "e" | "f" >> => 0,
        << "g" || "h" => 0,
        << "i" || >> => 0,
        "j" % "," => 0,
        << "k"? >> % "," ! => 0,
        "l"+ % ","? => 0,
        "m"+ % s:"," => 0,
        "" => 0,
        "n"X => 0,
        'o' => 0,
        type:X => 0,
        "p" -> 0,
        "q" => ,
        "r" => 0;
        "s" => 0,
        "t" => 0
        "u" => 0,
        "v" => span!(a, b),
        "w" T[x:X] => 0,
        "y" x: => 0,
    }
    rule T[P] { P }
}

fn main() {}
