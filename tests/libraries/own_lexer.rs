//! Libraries over the tokens of the user's lexer.

use perm_lr::perm_grammar;

mod lexer {
    #[derive(Clone, Copy, Debug)]
    pub enum Token {
        Number(i32),
        Mark(char),
    }

    pub fn is_small(number: i32) -> bool {
        number < 10
    }

    perm_lr::perm_grammar! {
        pub library numbers;
        type Token = Token;
        token "-" = Token::Mark('-');
        token "," = Token::Mark(',');
        pub token Small: i32 = Token::Number(number) if is_small(number) => number;
        pub rule Signed -> i32 { Small, "-" number:Small => -number }
    }
}

perm_grammar! {
    library lists;
    pub rule List[T] -> Vec<T> { T+ % "," }
}

#[test]
fn tokens_are_tried_in_the_order_written() {
    use lexer::Token::{Mark, Number};

    perm_grammar! {
        grammar mixed;
        type Token = lexer::Token;
        token Zero = lexer::Token::Number(0);
        import {lexer::numbers::Signed, lists::List};
        token "-" = lexer::Token::Mark('−');
        token Large: i32 = lexer::Token::Number(number) => number;
        rule Start -> Vec<i32> { List[Item] }
        rule Item -> i32 { Signed, Zero => 100, number:Large => number * 2 }
    }
    let comma = Mark(',');
    let tokens = [
        Number(0),
        comma,
        Mark('-'),
        Number(1),
        comma,
        Mark('−'),
        Number(2),
        comma,
        Number(10),
    ];
    assert_eq!(mixed::parse(tokens).unwrap(), [100, -1, -2, 20]);
}
