//! A small JSON record, for the cost of errors; and the same from a lexer of the user's own.

use peers::sensor::Sensor;
use perm_lr::perm_grammar;

perm_grammar! {
    pub grammar text;

    skip r"[ \t\r\n]+";
    token String = r#""[^"\\\x00-\x1f]*""#;
    token Integer = "0|[1-9][0-9]*";

    rule One -> Sensor<'input> {
        "{" << "id"q ":" id:Number || "name"q ":" name:Text || "active"q ":" active:Bool >> % "," "}"
            => Sensor { id, name, active },
    }
    pub rule Many -> Vec<Sensor<'input>> { "[" One* % "," "]" }
    rule Number -> u64 { digits:Integer => digits.parse()? }
    rule Text -> &'input str { text:String => &text[1..text.len() - 1] }
    rule Bool -> bool { "true" => true, "false" => false }
}

#[derive(Clone, Copy)]
pub enum Token {
    Id,
    Active,
    Number(u64),
    End,
}

perm_grammar! {
    pub grammar own;

    type Token = Token;
    token "id" = Token::Id;
    token "active" = Token::Active;
    token ";" = Token::End;
    token Number: u64 = Token::Number(n) => n;

    rule Sum -> u64 { => 0, sum:Sum << "id" id:Number || "active" >> ";" => sum + id }
}

/// Reads each byte of `input` as a token.
pub fn sum(input: &str) -> u64 {
    let token = |byte: u8| match byte {
        b'i' => Token::Id,
        b'a' => Token::Active,
        b';' => Token::End,
        digit => Token::Number(u64::from(digit - b'0')),
    };
    own::parse(input.bytes().map(token)).unwrap()
}
