use perm_lr::perm_grammar;

pub enum Tok {
    Plus,
    Num(i64),
}

perm_grammar! {
    grammar own;

    type Token = Tok;
    skip " ";
    reserve "+";
    token "+" = Tok::Plus;
    token "+" = Tok::Plus;
    token Num: i64 = Tok::Num(n);
    rule Sum { Num "+" Num, Num "-" Num }
}

fn main() {}
