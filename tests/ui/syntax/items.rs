use perm_lr::perm_grammar;

perm_grammar! {
    grammar items;

    skip r"\s+"
    tokn Word = "[a-z]+";
    pub token Num = "[0-9]+";
    token Hex = "[a-f]+"i;
    token Char = 'c';
    token Long = "<" => |text| None;
    token Plus = Tok::Plus;
    token "-" = "-";
    type Eror = String;
    type Error = String;
    type Error = String;
    reserve if;
    left "+", "-";

    rule A -> { Word Num Hex B C D }
    rule B: u8 = "b";
    rule C {}
    rule D -> Vec<u8 { "d" }
    rule E { Word Num Hex B C D }
}

fn main() {}
