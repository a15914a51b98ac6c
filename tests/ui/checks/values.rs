use perm_lr::perm_grammar;

perm_grammar! {
    grammar values;

    token Word = "[a-z]+";
    token Num = "[0-9]+";
    rule Start -> u8 {
        "1" x:Word x:Num => 0,
        "2" outer:("(" inner:Word ")") => 0,
        "3" pair:(Word "=" Num) => 0,
        "4" all:<< Word || Num >> => 0,
        "5" x:(Word | Num+) => 0,
        "6" (x:Word | x:Num?) "." => 0,
        "7" x:("a"? "b"?) => span!(x).start as u8,
        "8" Word Num,
        "9" ";",
    }
}

perm_grammar! {
    grammar bytes;

    type Input = [u8];
    token Word = "[a-z]+";
    token Num = "[0-9]+";
    rule Start -> u8 { x:(Word | Num+) => 0 }
}

fn main() {}
