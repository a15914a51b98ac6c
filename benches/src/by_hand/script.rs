//! The scripting language, by recursive descent with precedence climbing.

use peers::script::ast::{Block, Expr, Operator, Statement, binary};

pub fn parse(input: &str) -> Vec<Statement<'_>> {
    let mut parser = Parser {
        input,
        token: Token::End,
        start: 0,
        end: 0,
    };
    parser.next();
    parser.statements(Token::End).unwrap()
}

#[derive(Clone, Copy, PartialEq)]
#[rustfmt::skip]
enum Token {
    Name, Number, Text, End, Wrong,
    Fn, Let, If, Else, While, For, In, Return, Break, Continue, Nil, True, False, And, Or, Not,
    Equal, Unequal, Less, AtMost, Greater, AtLeast, Plus, Minus, Star, Slash, Percent, Assign,
    Open, Close, OpenBracket, CloseBracket, OpenBrace, CloseBrace, Comma, Semicolon, Dot,
}

const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// The level of the prefix operators, above all others.
const PREFIX: u8 = 6;

struct Parser<'a> {
    input: &'a str,
    token: Token,
    start: usize,
    end: usize,
}

#[rustfmt::skip]
fn keyword(word: &[u8]) -> Token {
    use Token::*;
    match word {
        b"fn" => Fn, b"let" => Let, b"if" => If, b"else" => Else, b"while" => While, b"for" => For,
        b"in" => In, b"return" => Return, b"break" => Break, b"continue" => Continue, b"nil" => Nil,
        b"true" => True, b"false" => False, b"and" => And, b"or" => Or, b"not" => Not,
        _ => Name,
    }
}

impl<'a> Parser<'a> {
    #[rustfmt::skip]
    fn next(&mut self) {
        use Token::*;
        let (bytes, mut start) = (self.input.as_bytes(), self.end);
        let run = |mut at: usize, passes: fn(u8) -> bool| {
            while bytes.get(at).is_some_and(|&byte| passes(byte)) { at += 1 }
            at
        };
        (self.token, self.end) = loop {
            let Some(&byte) = bytes.get(start) else { break (End, start) };
            let mut end = start + 1;
            let mut or_equal = |alone, both| match bytes.get(end) {
                Some(b'=') => { end += 1; both }
                _ => alone,
            };
            let token = match byte {
                b' ' | b'\t' | b'\r' | b'\n' => { start = run(end, |it| it == b' '); continue }
                b'#' => { start = run(end, |it| it != b'\n'); continue }
                b'0'..=b'9' => { end = run(end, |it| it.is_ascii_digit()); Number }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                    end = run(end, |it| IN_NAME[usize::from(it)]);
                    keyword(&bytes[start..end])
                }
                b'"' => loop {
                    end = run(end, |it| it != b'"' && it != b'\\') + 1;
                    match bytes.get(end - 1) {
                        Some(b'"') => break Text,
                        Some(_) => end += 1,
                        None => break Wrong,
                    }
                },
                b'=' => or_equal(Assign, Equal), b'!' => or_equal(Wrong, Unequal),
                b'<' => or_equal(Less, AtMost), b'>' => or_equal(Greater, AtLeast),
                b'+' => Plus, b'-' => Minus, b'*' => Star, b'/' => Slash, b'%' => Percent,
                b'(' => Open, b')' => Close, b'[' => OpenBracket, b']' => CloseBracket,
                b'{' => OpenBrace, b'}' => CloseBrace, b',' => Comma, b';' => Semicolon, b'.' => Dot,
                _ => Wrong,
            };
            break (token, end);
        };
        self.start = start;
    }

    fn eat(&mut self, token: Token) -> bool {
        (self.token == token).then(|| self.next()).is_some()
    }

    fn expect(&mut self, token: Token) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn text(&mut self, token: Token) -> Option<&'a str> {
        let text = self.input.get(self.start..self.end)?;
        self.expect(token).map(|()| text)
    }

    fn statements(&mut self, end: Token) -> Option<Block<'a>> {
        let mut statements = Vec::new();
        while !self.eat(end) {
            statements.push(self.statement()?);
        }
        Some(statements)
    }

    fn block(&mut self) -> Option<Block<'a>> {
        self.expect(Token::OpenBrace)?;
        self.statements(Token::CloseBrace)
    }

    fn list<T>(&mut self, end: Token, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            (items.is_empty() || self.eat(Token::Comma)).then_some(())?;
            items.push(item(self)?);
        }
        Some(items)
    }

    fn statement(&mut self) -> Option<Statement<'a>> {
        use Token::*;
        let first = self.token;
        if matches!(
            first,
            Fn | If | While | For | Let | Return | Break | Continue
        ) {
            self.next();
        }
        let statement = match first {
            Fn => {
                let name = self.text(Name)?;
                self.expect(Open)?;
                let parameters = self.list(Close, |it| it.text(Name))?;
                return Some(Statement::Function(name, parameters, self.block()?));
            }
            If => {
                let (test, yes) = (self.expr(0)?, self.block()?);
                let no = match self.eat(Else) {
                    true => Some(self.block()?),
                    false => None,
                };
                return Some(Statement::If(test, yes, no));
            }
            While => return Some(Statement::While(self.expr(0)?, self.block()?)),
            For => {
                let name = self.text(Name)?;
                self.expect(In)?;
                return Some(Statement::For(name, self.expr(0)?, self.block()?));
            }
            Let => {
                let name = self.text(Name)?;
                self.expect(Assign)?;
                Statement::Let(name, self.expr(0)?)
            }
            Return if self.token == Semicolon => Statement::Return(None),
            Return => Statement::Return(Some(self.expr(0)?)),
            Break => Statement::Break,
            Continue => Statement::Continue,
            _ => match (self.expr(0)?, self.eat(Assign)) {
                (place, true) => Statement::Assign(place, self.expr(0)?),
                (value, false) => Statement::Expr(value),
            },
        };
        self.expect(Semicolon).map(|()| statement)
    }

    /// An expression whose operators are all above this level.
    fn expr(&mut self, above: u8) -> Option<Expr<'a>> {
        let mut left = match () {
            () if self.eat(Token::Not) => Expr::Not(Box::new(self.expr(PREFIX)?)),
            () if self.eat(Token::Minus) => Expr::Negate(Box::new(self.expr(PREFIX)?)),
            () => self.term()?,
        };
        loop {
            let (level, operator) = match self.token {
                Token::Or => (1, Operator::Or),
                Token::And => (2, Operator::And),
                Token::Equal => (3, Operator::Equal),
                Token::Unequal => (3, Operator::Unequal),
                Token::Less => (3, Operator::Less),
                Token::AtMost => (3, Operator::AtMost),
                Token::Greater => (3, Operator::Greater),
                Token::AtLeast => (3, Operator::AtLeast),
                Token::Plus => (4, Operator::Add),
                Token::Minus => (4, Operator::Subtract),
                Token::Star => (5, Operator::Multiply),
                Token::Slash => (5, Operator::Divide),
                Token::Percent => (5, Operator::Remainder),
                _ => return Some(left),
            };
            if level <= above {
                return Some(left);
            }
            self.next();
            left = binary(left, operator, self.expr(level)?);
        }
    }

    fn term(&mut self) -> Option<Expr<'a>> {
        use Token::*;
        let (token, text) = (self.token, self.input.get(self.start..self.end)?);
        self.next();
        let mut term = match token {
            Nil => Expr::Nil,
            True => Expr::Bool(true),
            False => Expr::Bool(false),
            Number => Expr::Number(text.parse().ok()?),
            Text => Expr::Text(text),
            Name => Expr::Name(text),
            Open => self.expr(0).filter(|_| self.eat(Close))?,
            OpenBracket => Expr::List(self.list(CloseBracket, |it| it.expr(0))?),
            _ => return None,
        };
        loop {
            term = if self.eat(Open) {
                let arguments = self.list(Close, |it| it.expr(0))?;
                Expr::Call(Box::new(term), arguments)
            } else if self.eat(OpenBracket) {
                let index = self.expr(0).filter(|_| self.eat(CloseBracket))?;
                Expr::Index(Box::new(term), Box::new(index))
            } else if self.eat(Dot) {
                Expr::Field(Box::new(term), self.text(Name)?)
            } else {
                return Some(term);
            };
        }
    }
}
