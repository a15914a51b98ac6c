//! The syntax tree that every parser of the scripting language builds.

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Function(&'a str, Vec<&'a str>, Block<'a>),
    Let(&'a str, Expr<'a>),
    Assign(Expr<'a>, Expr<'a>),
    If(Expr<'a>, Block<'a>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>),
    For(&'a str, Expr<'a>, Block<'a>),
    Return(Option<Expr<'a>>),
    Break,
    Continue,
    Expr(Expr<'a>),
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Number(u64),
    /// With its quotes and escapes.
    Text(&'a str),
    Name(&'a str),
    List(Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    Binary(Box<Expr<'a>>, Operator, Box<Expr<'a>>),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Index(Box<Expr<'a>>, Box<Expr<'a>>),
    Field(Box<Expr<'a>>, &'a str),
}

#[derive(Debug, PartialEq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[inline]
pub fn binary<'a>(left: Expr<'a>, operator: Operator, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}
