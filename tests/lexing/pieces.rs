//! Streams over gaps whose skips compete with tokens, and over `#[word]`, on all short texts.

use std::ops::Range;

use perm_lr::{ParseError, perm_grammar};

perm_grammar! {
    #[generate(prefix, stream)]
    grammar items;

    skip r"[ \n]+";
    skip r"//[^\n]*";
    #[word]
    token Name = "a+(/a+)?";
    token Text = "[^;\n]+";

    rule Item -> (u8, Range<usize>) {
        Line => (0, span!()),
        Raw => (1, span!()),
        "/" "a" "/"? => (2, span!()),
    }
    #[skip(" +")]
    rule Line { Name ("/" Name)* "\n"? }
    #[skip()]
    rule Raw { ";" Text? (";" | EOF)? }
}

type Outcome = Vec<Result<(u8, Range<usize>), String>>;

fn texts() -> impl Iterator<Item = String> {
    let letters = ['a', '/', ' ', '\n', ';'];
    (0..=5).flat_map(move |length| {
        let text = move |number: usize| {
            (0..length)
                .map(|at| letters[number / 5_usize.pow(at) % 5])
                .collect()
        };
        (0..5_usize.pow(length)).map(text)
    })
}

fn in_pieces(text: &str, size: usize) -> Outcome {
    let (mut stream, mut outcome) = (items::stream(), Outcome::new());
    for piece in text.as_bytes().chunks(size).map(Some).chain([None]) {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.close(),
        }
        while let Some(item) = stream.pull().transpose() {
            outcome.push(item.map_err(|error| error.to_string()));
            if outcome.last().is_some_and(Result::is_err) {
                return outcome;
            }
        }
    }
    outcome
}

#[test]
fn the_items_do_not_depend_on_the_pieces() {
    for text in texts() {
        let whole = in_pieces(&text, usize::MAX);
        assert_eq!(in_pieces(&text, 1), whole, "{text:?}");
        let first = items::prefix(&text)
            .map(|it| it.0)
            .map_err(|it| it.to_string());
        assert!(whole.first().is_none_or(|it| *it == first), "{text:?}");
    }
}

#[test]
fn the_start_of_a_valid_text_is_valid_or_incomplete() {
    for text in texts().filter(|text| items::parse(text).is_ok()) {
        for start in (0..text.len()).map(|end| &text[..end]) {
            let error = items::parse(start).err();
            assert!(
                error.as_ref().is_none_or(ParseError::is_incomplete),
                "{start:?} of {text:?}"
            );
        }
    }
}
