//! A small scripting language: expressions, statements and keywords.

use peers::script::ast::{Expr, Operator, Statement, binary};
use perm_lr::perm_grammar;

pub fn parse(input: &str) -> Vec<Statement<'_>> {
    program::parse(input).unwrap()
}

perm_grammar! {
    pub grammar program;

    skip r"[ \t\r\n]+";
    skip r"#[^\n]*";
    token Name = "[A-Za-z_][A-Za-z0-9_]*";
    token Number = "[0-9]+";
    token Text = r#""([^"\\]|\\.)*""#;
    reserve "fn" "let" "if" "else" "while" "for" "in" "return" "break" "continue";
    reserve "nil" "true" "false" "and" "or" "not";

    left "or";
    left "and";
    left "==" "!=" "<" "<=" ">" ">=";
    left "+" "-";
    left "*" "/" "%";
    right "not";

    rule Program -> Vec<Statement<'input>> { statements:Statement* => statements }

    rule Block -> Vec<Statement<'input>> { "{" statements:Statement* "}" => statements }

    rule Statement -> Statement<'input> {
        "fn" name:Name "(" parameters:Name* % "," ")" body:Block
            => Statement::Function(name, parameters, body),
        "let" name:Name "=" value:Expr ";" => Statement::Let(name, value),
        place:Expr "=" value:Expr ";" => Statement::Assign(place, value),
        "if" test:Expr yes:Block ("else" no:Block)? => Statement::If(test, yes, no),
        "while" test:Expr body:Block => Statement::While(test, body),
        "for" name:Name "in" list:Expr body:Block => Statement::For(name, list, body),
        "return" value:Expr? ";" => Statement::Return(value),
        "break" ";" => Statement::Break,
        "continue" ";" => Statement::Continue,
        value:Expr ";" => Statement::Expr(value),
    }

    rule Expr -> Expr<'input> {
        Term,
        "not" a:Expr => Expr::Not(Box::new(a)),
        #[prec("not")]
        "-" a:Expr => Expr::Negate(Box::new(a)),
        a:Expr "*" b:Expr => binary(a, Operator::Multiply, b),
        a:Expr "/" b:Expr => binary(a, Operator::Divide, b),
        a:Expr "%" b:Expr => binary(a, Operator::Remainder, b),
        a:Expr "+" b:Expr => binary(a, Operator::Add, b),
        a:Expr "-" b:Expr => binary(a, Operator::Subtract, b),
        a:Expr "==" b:Expr => binary(a, Operator::Equal, b),
        a:Expr "!=" b:Expr => binary(a, Operator::Unequal, b),
        a:Expr "<" b:Expr => binary(a, Operator::Less, b),
        a:Expr "<=" b:Expr => binary(a, Operator::AtMost, b),
        a:Expr ">" b:Expr => binary(a, Operator::Greater, b),
        a:Expr ">=" b:Expr => binary(a, Operator::AtLeast, b),
        a:Expr "and" b:Expr => binary(a, Operator::And, b),
        a:Expr "or" b:Expr => binary(a, Operator::Or, b),
    }

    rule Term -> Expr<'input> {
        "nil" => Expr::Nil,
        "true" => Expr::Bool(true),
        "false" => Expr::Bool(false),
        digits:Number => Expr::Number(digits.parse()?),
        text:Text => Expr::Text(text),
        name:Name => Expr::Name(name),
        "(" Expr ")",
        "[" items:Expr* % "," "]" => Expr::List(items),
        callee:Term "(" arguments:Expr* % "," ")" => Expr::Call(Box::new(callee), arguments),
        list:Term "[" index:Expr "]" => Expr::Index(Box::new(list), Box::new(index)),
        record:Term "." name:Name => Expr::Field(Box::new(record), name),
    }
}
