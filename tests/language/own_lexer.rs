//! Grammars over the tokens of a user's lexer.

use logos::Logos;
use perm_lr::perm_grammar;

use crate::corpus::failure;

#[derive(Logos)]
#[logos(skip " ")]
enum Tok<'a> {
    #[token("+")]
    Plus,
    #[token(";")]
    Semicolon,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[regex("[a-z]+")]
    Word(&'a str),
}

perm_grammar! {
    grammar sums;
    token "+" = Tok::Plus;
    token Num: i64 = Tok::Num(n) => n;
    token "key" = Tok::Word("key");
    token Long: String = Tok::Word(word) if word.len() > 3 => word.to_uppercase();
    token Word: &'input str = Tok::Word(word) => word;
    type Token = Tok<'input>;

    rule Sum -> i64 { n:Num => n, a:Sum "+" b:Num => a + b }
    pub rule Record -> String {
        << "key" k:Word || l:Long* || Num? || plus:"+"? >> => format!("{k} {l:?} {plus:?} {:?}", span!(k)),
    }
}

#[test]
fn bare_tokens_have_their_index_as_span() {
    assert_eq!(
        sums::parse([Tok::Num(1), Tok::Plus, Tok::Num(2)]).unwrap(),
        3
    );
    let error = sums::parse(vec![Tok::Num(1), Tok::Plus, Tok::Plus]).unwrap_err();
    assert_eq!((error.span(), error.line_column()), (2..3, None));
}

#[test]
fn tokens_may_bring_their_spans() {
    let tokens = [(Tok::Num(1), 10..11), (Tok::Semicolon, 15..16)];
    assert_eq!(
        failure(sums::parse(tokens)),
        "15: expected `+` end of input"
    );
}

#[test]
fn logos_fits_as_it_is() {
    let lex = |text| Tok::lexer(text).spanned();
    assert_eq!(sums::parse(lex("1 + 20 + 300")).unwrap(), 321);
    assert_eq!(sums::parse(lex("1 + ?")).unwrap_err().span(), 4..5);
    let record = sums::parse_record(lex("long 7 key abc + longer")).unwrap();
    assert_eq!(record, r#"abc ["LONG", "LONGER"] Some(()) 11..14"#);
    assert_eq!(
        failure(sums::parse_record(lex("key a key b"))),
        "6: duplicate `key`"
    );
}

#[derive(Debug, thiserror::Error)]
#[error("no token starts with {0:?}")]
struct Stray(char);

/// Owns its text, and cannot be cloned.
enum Piece {
    Open,
    Close,
    Atom(String),
}

fn pieces(text: &str) -> impl Iterator<Item = (Result<Piece, Stray>, std::ops::Range<usize>)> {
    text.char_indices().map(|(at, letter)| {
        let piece = match letter {
            '(' => Ok(Piece::Open),
            ')' => Ok(Piece::Close),
            'a'..='z' => Ok(Piece::Atom(letter.into())),
            _ => Err(Stray(letter)),
        };
        (piece, at..at + letter.len_utf8())
    })
}

perm_grammar! {
    grammar atoms<T: From<String>>(found: &mut Vec<T>);
    type Token = Piece;
    type Error = Stray;
    token "(" = Piece::Open;
    token ")" = Piece::Close;
    token Atom: String = Piece::Atom(text) => text;
    rule Tree { atom:Atom => found.push(atom.into()), "(" Tree* ")" }
}

#[test]
fn a_lexers_error_is_not_lost() {
    let mut found: Vec<String> = Vec::new();
    atoms::parse(pieces("(a(b)c)"), &mut found).unwrap();
    assert_eq!(found, ["a", "b", "c"]);
    let error = failure(atoms::parse(pieces("(a€)"), &mut found));
    assert_eq!(error, "2: action no token starts with '€'");
}

#[test]
fn any_type_can_be_a_token() {
    perm_grammar! {
        grammar digits;
        type Token = char;
        token "-" = '-' | '−';
        token Digit: char = digit @ '0'..='9' => digit;
        rule Number -> (bool, String) { sign:"-"? digits:Digit+ => (sign.is_some(), String::from_iter(digits)) }
    }
    assert_eq!(
        digits::parse("−12".chars()).unwrap(),
        (true, "12".to_owned())
    );
}
