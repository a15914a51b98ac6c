//! The value of every rule, and the log that every action writes to.

use std::fmt::{self, Debug};
use std::ops::Range;
use std::rc::Rc;

pub type Span = Range<usize>;

/// A binding, in its shape. In a grammar without spans, all of them are `0..0`.
#[derive(Clone, PartialEq)]
pub enum Value {
    Token(String, Span),
    Node(Node),
    Option(Option<Box<Value>>),
    List(Vec<Value>),
}

/// What one action was given.
#[derive(Clone, PartialEq)]
pub struct Node {
    pub action: Action,
    pub bindings: Vec<Value>,
    /// Lets the log count the nodes that are alive.
    alive: Rc<()>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Action {
    pub rule: usize,
    /// `None` is the fallback arm.
    pub arm: Option<usize>,
    pub span: Span,
}

#[derive(Default)]
pub struct Log {
    /// The actions that have run, in order.
    pub actions: Vec<Action>,
    /// Makes about one action in [`Log::FAILURE_RATE`] fail, by its arm and its text's length.
    failing: Option<usize>,
    alive: Rc<()>,
}

impl Log {
    pub const FAILURE_RATE: usize = 4;

    pub fn new(failing: Option<usize>) -> Log {
        Log {
            failing,
            ..Log::default()
        }
    }

    /// The action of an arm.
    pub fn arm(
        &mut self,
        rule: usize,
        arm: usize,
        span: Span,
        bindings: Vec<Value>,
    ) -> Result<Value, String> {
        let fails = self.failing == Some((3 * rule + arm + span.len()) % Log::FAILURE_RATE);
        let value = self.node(rule, Some(arm), span, bindings);
        match fails {
            true => Err("it fails".to_owned()),
            false => Ok(value),
        }
    }

    /// The action of a fallback arm.
    pub fn fallback(&mut self, rule: usize, span: Span) -> Value {
        self.node(rule, None, span, Vec::new())
    }

    fn node(&mut self, rule: usize, arm: Option<usize>, span: Span, bindings: Vec<Value>) -> Value {
        let action = Action { rule, arm, span };
        self.actions.push(action.clone());
        Value::Node(Node {
            action,
            bindings,
            alive: self.alive.clone(),
        })
    }

    /// How many of its nodes have not been dropped.
    pub fn nodes_alive(&self) -> usize {
        Rc::strong_count(&self.alive) - 1
    }
}

impl Value {
    pub fn option(inner: Option<Value>) -> Value {
        Value::Option(inner.map(Box::new))
    }

    pub fn children(&self) -> &[Value] {
        match self {
            Value::Token(..) | Value::Option(None) => &[],
            Value::Option(Some(inner)) => std::slice::from_ref(inner),
            Value::Node(Node { bindings: all, .. }) | Value::List(all) => all,
        }
    }

    /// The tokens at all depths.
    pub fn tokens(&self) -> Vec<(&str, Span)> {
        match self {
            Value::Token(text, span) => vec![(text, span.clone())],
            _ => self.children().iter().flat_map(Value::tokens).collect(),
        }
    }

    /// Gives the tokens of a binding the spans from its `span!`, which must have the same shape.
    pub fn at(self, spans: Value) -> Value {
        match (self, spans) {
            (Value::Token(text, _), Value::Token(_, span)) => Value::Token(text, span),
            (Value::Option(None), Value::Option(None)) => Value::Option(None),
            (Value::Option(Some(inner)), Value::Option(Some(spans))) => {
                Value::option(Some(inner.at(*spans)))
            }
            (Value::List(items), Value::List(spans)) if items.len() == spans.len() => {
                let pairs = items.into_iter().zip(spans);
                Value::List(pairs.map(|(item, spans)| item.at(spans)).collect())
            }
            (value, spans) => panic!("{value:?} has the spans {spans:?}"),
        }
    }

    pub fn map_spans(self, map: &dyn Fn(Span) -> Span) -> Value {
        let all = |all: Vec<Value>| all.into_iter().map(|value| value.map_spans(map)).collect();
        match self {
            Value::Token(text, span) => Value::Token(text, map(span)),
            Value::Option(inner) => Value::option(inner.map(|inner| inner.map_spans(map))),
            Value::List(items) => Value::List(all(items)),
            Value::Node(mut node) => {
                node.action.span = map(node.action.span);
                node.bindings = all(node.bindings);
                Value::Node(node)
            }
        }
    }

    pub fn without_spans(self) -> Value {
        self.map_spans(&|_| 0..0)
    }
}

impl Debug for Action {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arm = self.arm.map_or("!".to_owned(), |arm| arm.to_string());
        write!(out, "R{}.{arm}@{:?}", self.rule, self.span)
    }
}

impl Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Token(text, span) => write!(out, "{text:?}@{span:?}"),
            Value::Node(node) => write!(out, "{:?}{:?}", node.action, node.bindings),
            Value::Option(inner) => inner.fmt(out),
            Value::List(items) => items.fmt(out),
        }
    }
}

/// The types that a binding or its `span!` can have.
pub trait Binding {
    fn value(self) -> Value;
}

impl Binding for Value {
    fn value(self) -> Value {
        self
    }
}

impl Binding for &str {
    fn value(self) -> Value {
        Value::Token(self.to_owned(), 0..0)
    }
}

impl Binding for &[u8] {
    fn value(self) -> Value {
        String::from_utf8_lossy(self).value()
    }
}

impl Binding for Span {
    fn value(self) -> Value {
        Value::Token(String::new(), self)
    }
}

impl<B: Binding> Binding for Option<B> {
    fn value(self) -> Value {
        Value::option(self.map(B::value))
    }
}

impl<B: Binding> Binding for Vec<B> {
    fn value(self) -> Value {
        Value::List(self.into_iter().map(B::value).collect())
    }
}
