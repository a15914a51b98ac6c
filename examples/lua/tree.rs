//! The syntax tree.
//!
//! A chain such as `a + b + c` or `a.b.c()` is one node with a list, not a node in a node.
//! `#[max_depth]` limits only nesting, so a tree that grew deeper with each link of a long chain
//! would overflow the stack when it is dropped.

use std::borrow::Cow;
use std::ops::Range;

/// A node, and the bytes of the source that it covers.
#[derive(Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Range<usize>,
}

pub type Name<'a> = Spanned<&'a str>;
pub type Block<'a> = Vec<Spanned<Statement<'a>>>;
pub type Expr<'a> = Spanned<Expression<'a>>;

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Empty,
    Assign {
        targets: Vec<Expr<'a>>,
        values: Vec<Expr<'a>>,
    },
    Call(Expr<'a>),
    Label(Name<'a>),
    Break,
    Goto(Name<'a>),
    Do(Block<'a>),
    While {
        condition: Expr<'a>,
        body: Block<'a>,
    },
    Repeat {
        body: Block<'a>,
        until: Expr<'a>,
    },
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    For {
        name: Name<'a>,
        range: Box<ForRange<'a>>,
        body: Block<'a>,
    },
    ForIn {
        names: Vec<Name<'a>>,
        values: Vec<Expr<'a>>,
        body: Block<'a>,
    },
    Function {
        path: Vec<Name<'a>>,
        method: Option<Name<'a>>,
        function: Function<'a>,
    },
    LocalFunction {
        name: Name<'a>,
        function: Function<'a>,
    },
    Local {
        names: Vec<(Name<'a>, Option<Attribute>)>,
        values: Vec<Expr<'a>>,
    },
    Return(Vec<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct ForRange<'a> {
    pub start: Expr<'a>,
    pub limit: Expr<'a>,
    pub step: Option<Expr<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attribute {
    Const,
    Close,
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Vec<Name<'a>>,
    pub is_variadic: bool,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Expression<'a> {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    /// Bytes, since an escape can give any.
    String(Cow<'a, [u8]>),
    Varargs,
    Function(Function<'a>),
    Table(Vec<Field<'a>>),
    Name(&'a str),
    /// Kept, since `(f())` has only the first of `f`'s results.
    Parenthesised(Box<Expr<'a>>),
    /// The suffixes apply from left to right.
    Suffixed(Box<Expr<'a>>, Vec<Spanned<Suffix<'a>>>),
    Unary(Unary, Box<Expr<'a>>),
    /// The operations apply from left to right: `a * b + c` has two, and `a + b * c` has one,
    /// whose operand is `b * c`.
    Binary(Box<Expr<'a>>, Vec<(Binary, Expr<'a>)>),
}

#[derive(Debug, PartialEq)]
pub enum Suffix<'a> {
    Field(Name<'a>),
    Index(Expr<'a>),
    Call {
        method: Option<Name<'a>>,
        arguments: Vec<Expr<'a>>,
    },
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Expr<'a>, Expr<'a>),
    Named(Name<'a>, Expr<'a>),
    Positional(Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Length,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    And,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    NotEqual,
    Equal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl<'a> Expr<'a> {
    pub(super) fn binary(self, operator: Binary, right: Expr<'a>) -> Expr<'a> {
        let span = self.span.start..right.span.end;
        let (first, mut operations) = match self.node {
            Expression::Binary(first, operations) => (first, operations),
            _ => (Box::new(self), Vec::new()),
        };
        operations.push((operator, right));
        Spanned {
            node: Expression::Binary(first, operations),
            span,
        }
    }

    pub(super) fn suffixed(self, suffix: Spanned<Suffix<'a>>) -> Expr<'a> {
        let span = self.span.start..suffix.span.end;
        let (first, mut suffixes) = match self.node {
            Expression::Suffixed(first, suffixes) => (first, suffixes),
            _ => (Box::new(self), Vec::new()),
        };
        suffixes.push(suffix);
        Spanned {
            node: Expression::Suffixed(first, suffixes),
            span,
        }
    }
}
