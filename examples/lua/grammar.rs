//! Lua 5.4, after section 9 of its reference manual.
//!
//! This is the syntax alone. What Lua's compiler checks beyond it (that a `goto` has a label, that
//! `break` is in a loop, that a constant is not assigned) is a walk over the tree.

// The paths hold wherever this file is included from.
#[path = "lexical.rs"]
mod lexical;
#[path = "tree.rs"]
pub mod tree;

use std::ops::Range;

use lexical::long_bracket;
use perm_lr::perm_grammar;
use tree::{
    Attribute, Binary, Block, Expr, Expression, Field, ForRange, Function, Name, Spanned,
    Statement, Suffix, Unary,
};

perm_grammar! {
    // Parsing is safe at any depth, but dropping or printing the tree is not. Lua stops at 200.
    #[max_depth = 400]
    pub grammar lua;
    // Strings and comments may hold any bytes, which `(?-u)` lets a pattern match.
    type Input = [u8];

    skip r"[ \t\r\n\x0b\x0c]+";
    #[label = "a comment"]
    skip r"(?-u)--((\[=*)?|([^\[\r\n]|\[=*[^=\[\r\n])[^\r\n]*)";
    #[label = "a comment"]
    skip r"--\[=*\[" => long_bracket;
    token Shebang = r"\u{feff}?#(?-u:[^\r\n])*";
    token Identifier = r"[A-Za-z_][A-Za-z0-9_]*";
    // The look-ahead makes `3x` and `1..2` mistakes, as they are in Lua, and not two tokens.
    token Numeral = r"(?ix-u)
        ( 0x ( [0-9a-f]+ \.? | [0-9a-f]* \. [0-9a-f]+ ) ( p [+-]? [0-9]+ )?
        |    ( [0-9]+    \.? | [0-9]*    \. [0-9]+    ) ( e [+-]? [0-9]+ )?
        ) (?![0-9a-z_.])
    ";
    token String = r#"(?sx-u)
        " ( [^"\\\r\n] | \\z[\ \t-\r]* | \\\r\n | \\\n\r | \\. )* "
      | ' ( [^'\\\r\n] | \\z[\ \t-\r]* | \\\r\n | \\\n\r | \\. )* '
    "#;
    token LongString = r"\[=*\[" => long_bracket;

    reserve "and" "break" "do" "else" "elseif" "end" "false" "for" "function" "goto" "if" "in"
        "local" "nil" "not" "or" "repeat" "return" "then" "true" "until" "while";
    // Lua never splits these, even where only their first part could come.
    reserve "..." ">=" "==" "::";

    left "or";
    left "and";
    left "<" ">" "<=" ">=" "~=" "==";
    left "|";
    left "~";
    left "&";
    left "<<" ">>";
    right "..";
    left "+" "-";
    left "*" "/" "//" "%";
    right Prefix;
    right "^";
    // After `a = f`, a `(` could start a statement. The manual says that it always calls `f`.
    nonassoc Uncalled;
    nonassoc "(";

    rule Chunk -> Block<'input> { FirstLine? block:Block => block }

    rule FirstLine {
        Shebang => if span!().start > 0 {
            return Err("only a file's first line may start with `#`".into());
        },
    }

    rule Block -> Block<'input> {
        mut statements:Spanned[Statement]* last:Spanned[Return]? => {
            statements.extend(last);
            statements
        }
    }

    rule Return -> Statement<'input> {
        "return" values:Expr* % "," ";"? => Statement::Return(values),
    }

    rule Statement -> Statement<'input> {
        ";" => Statement::Empty,
        targets:Variable+ % "," "=" values:Expr+ % "," => Statement::Assign { targets, values },
        #[prec(Uncalled)] call:Call => Statement::Call(call),
        "::" name:Name "::" => Statement::Label(name),
        "break" => Statement::Break,
        "goto" name:Name => Statement::Goto(name),
        body:Do => Statement::Do(body),
        "while" condition:Expr body:Do => Statement::While { condition, body },
        "repeat" body:Block "until" until:Expr => Statement::Repeat { body, until },
        "if" branches:Branch+ % "elseif" ("else" otherwise:Block)? "end"
            => Statement::If { branches, otherwise },
        "for" name:Name "=" start:Expr "," limit:Expr ("," step:Expr)? body:Do
            => Statement::For { name, range: Box::new(ForRange { start, limit, step }), body },
        "for" names:Name+ % "," "in" values:Expr+ % "," body:Do
            => Statement::ForIn { names, values, body },
        "function" path:Name+ % "." (":" method:Name)? function:Function
            => Statement::Function { path, method, function },
        "local" "function" name:Name function:Function
            => Statement::LocalFunction { name, function },
        "local" names:Local+ % "," ("=" values:Expr+ % ",")?
            => Statement::Local { names, values: values.unwrap_or_default() },
    }

    rule Do -> Block<'input> { "do" Block "end" }
    rule Branch -> (Expr<'input>, Block<'input>) { test:Expr "then" body:Block => (test, body) }

    rule Local -> (Name<'input>, Option<Attribute>) {
        name:Name ("<" attribute:Attribute ">")? => (name, attribute),
    }

    // Not reserved: anywhere else, these are names.
    rule Attribute -> Attribute { "const" => Attribute::Const, "close" => Attribute::Close }

    rule Function -> Function<'input> {
        "(" parameters:Name* % "," ")" body:Block "end"
            => Function { parameters, is_variadic: false, body },
        "(" (parameters:Name+ % "," ",")? "..." ")" body:Block "end"
            => Function { parameters: parameters.unwrap_or_default(), is_variadic: true, body },
    }

    rule Expr -> Expr<'input> {
        Spanned[Simple],
        Spanned[Literal],
        #[prec(Uncalled)] (Variable | Call | Parenthesised),
        #[prec(Prefix)] operator:Unary operand:Expr
            => at(span!(), Expression::Unary(operator, Box::new(operand))),
        a:Expr "or" b:Expr => a.binary(Binary::Or, b),
        a:Expr "and" b:Expr => a.binary(Binary::And, b),
        a:Expr "<" b:Expr => a.binary(Binary::Less, b),
        a:Expr ">" b:Expr => a.binary(Binary::Greater, b),
        a:Expr "<=" b:Expr => a.binary(Binary::LessOrEqual, b),
        a:Expr ">=" b:Expr => a.binary(Binary::GreaterOrEqual, b),
        a:Expr "~=" b:Expr => a.binary(Binary::NotEqual, b),
        a:Expr "==" b:Expr => a.binary(Binary::Equal, b),
        a:Expr "|" b:Expr => a.binary(Binary::BitOr, b),
        a:Expr "~" b:Expr => a.binary(Binary::BitXor, b),
        a:Expr "&" b:Expr => a.binary(Binary::BitAnd, b),
        a:Expr "<<" b:Expr => a.binary(Binary::ShiftLeft, b),
        a:Expr ">>" b:Expr => a.binary(Binary::ShiftRight, b),
        a:Expr ".." b:Expr => a.binary(Binary::Concatenate, b),
        a:Expr "+" b:Expr => a.binary(Binary::Add, b),
        a:Expr "-" b:Expr => a.binary(Binary::Subtract, b),
        a:Expr "*" b:Expr => a.binary(Binary::Multiply, b),
        a:Expr "/" b:Expr => a.binary(Binary::Divide, b),
        a:Expr "//" b:Expr => a.binary(Binary::FloorDivide, b),
        a:Expr "%" b:Expr => a.binary(Binary::Modulo, b),
        a:Expr "^" b:Expr => a.binary(Binary::Power, b),
    }

    rule Unary -> Unary {
        "-" => Unary::Negate,
        "not" => Unary::Not,
        "#" => Unary::Length,
        "~" => Unary::BitNot,
    }

    rule Simple -> Expression<'input> {
        "nil" => Expression::Nil,
        "true" => Expression::Bool(true),
        "false" => Expression::Bool(false),
        "..." => Expression::Varargs,
        token:Numeral => lexical::numeral(token).ok_or("malformed number")?,
        "function" function:Function => Expression::Function(function),
    }

    // What can be a call's argument without parentheses.
    rule Literal -> Expression<'input> {
        token:String => Expression::String(lexical::short_string(token)?),
        token:LongString => Expression::String(lexical::long_string(token)),
        "{" fields:Field* %% ("," | ";") "}" => Expression::Table(fields),
    }

    rule Field -> Field<'input> {
        "[" key:Expr "]" "=" value:Expr => Field::Keyed(key, value),
        name:Name "=" value:Expr => Field::Named(name, value),
        value:Expr => Field::Positional(value),
    }

    // The manual's `prefixexp` is written in place as a choice. As a rule, it would compete with
    // `Statement` to reduce a `Call` before `(`, and precedence settles only shift against reduce.
    rule Variable -> Expr<'input> {
        name:Word => at(span!(), Expression::Name(name)),
        base:(Variable | Call | Parenthesised) access:Spanned[Access] => base.suffixed(access),
    }

    rule Call -> Expr<'input> {
        base:(Variable | Call | Parenthesised) call:Spanned[Invocation] => base.suffixed(call),
    }

    rule Parenthesised -> Expr<'input> {
        "(" inner:Expr ")" => at(span!(), Expression::Parenthesised(Box::new(inner))),
    }

    rule Access -> Suffix<'input> {
        "." name:Name => Suffix::Field(name),
        "[" key:Expr "]" => Suffix::Index(key),
    }

    rule Invocation -> Suffix<'input> {
        (":" method:Name)? "(" arguments:Expr* % "," ")" => Suffix::Call { method, arguments },
        (":" method:Name)? only:Spanned[Literal] => Suffix::Call { method, arguments: vec![only] },
    }

    rule Name -> Name<'input> { Spanned[Word] }
    rule Word -> &'input str { name:Identifier => str::from_utf8(name)? }
    rule Spanned[T] -> Spanned<T> { node:T => at(span!(), node) }
}

fn at<T>(span: Range<usize>, node: T) -> Spanned<T> {
    Spanned { node, span }
}
