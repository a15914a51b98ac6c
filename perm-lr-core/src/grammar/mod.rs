//! The lowered grammar: what the macro hands to the core.
//!
//! Templates are instantiated, names resolved and lists turned into rules. Options, choices and
//! phrases stay as they were written, since writing them out is what the core avoids.

pub mod check;
mod eof;
pub mod gaps;
pub mod ids;
pub mod nfa;
mod occurs;
pub mod phases;
pub mod problem;
pub mod shape;

use self::gaps::Gaps;
use self::ids::{ArmId, NodeId, RuleId, TokenId};
pub use self::occurs::{Count, Occurs};
use crate::collections::bits::Bits;
use crate::collections::mapped;

/// A grammar with permutation phrases.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// The tokens, from [`TokenId::END`] on. Patterns stand in the order of their declarations.
    pub tokens: Vec<Token>,
    /// Whether the input is bytes, and not text.
    pub binary: bool,
    /// What is ignored between tokens.
    pub skips: Vec<Pattern>,
    /// What errors call each skip. Those past the end of this list have no label.
    pub skip_labels: Vec<Option<String>>,
    /// The tokens with `#[word]`.
    pub words: Vec<TokenId>,
    /// Where the skips apply.
    pub gaps: Gaps,
    /// The rules.
    pub rules: Vec<Rule>,
    /// The arms of all rules.
    pub arms: Vec<Arm>,
    /// The rules that a parse can start from.
    pub entries: Vec<RuleId>,
    /// What [`crate::tags`] has added: one for each of the last arms.
    pub markers: Vec<Marker>,
}

/// An empty rule before the phrase of a tagged union's arm.
#[derive(Clone, Debug)]
pub struct Marker {
    /// The union's arm.
    pub arm: ArmId,
    /// The empty rule.
    pub rule: RuleId,
    /// Whether the arm cannot do without it.
    pub forced: bool,
    /// The unions that the arm is in.
    pub unions: Bits,
}

/// A terminal symbol.
#[derive(Clone, Debug)]
pub struct Token {
    /// As a grammar spells it: `Num`, `"if"`, `"from"i`, `"id"q`.
    pub spelling: String,
    /// As a parse error names it: `Num`, `` `if` ``, `end of input`.
    pub name: String,
    /// Whether that name is the user's `#[label]`.
    pub labelled: bool,
    /// What text it matches.
    pub matcher: Matcher,
    /// Whether it is a candidate everywhere.
    pub reserved: bool,
    /// Whether it is a literal in quotes that also matches JSON's other spellings of that string.
    pub quoted: bool,
    /// Its place in the precedence declarations.
    pub precedence: Option<Precedence>,
    /// Whether shifting it puts a value on the value stack, as a user's typed token does.
    pub valued: bool,
}

/// How a token is recognised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matcher {
    /// The end of the input. An arm has it as `EOF`, and it comes again after that.
    End,
    /// Exactly this text.
    Literal(String),
    /// Exactly these bytes, which are not UTF-8.
    Bytes(Vec<u8>),
    /// This text in any letter case.
    Caseless(String),
    /// A regular expression.
    Pattern(Pattern),
    /// By the user's own lexer. A token that the grammar spells as a literal keeps that text.
    External(Option<String>),
}

/// A regular expression in the syntax of the `regex` crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The expression.
    pub source: String,
    /// The user's function that finds the real end once this pattern has won, by its number.
    pub finisher: Option<usize>,
}

/// A line of the precedence declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    /// What happens between two operators of this level.
    pub associativity: Associativity,
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Associativity {
    /// `(a + b) + c`.
    Left,
    /// `a ^ (b ^ c)`.
    Right,
    /// `a == b == c` is an error.
    None,
}

/// A nonterminal symbol.
#[derive(Clone, Debug)]
pub struct Rule {
    /// As a grammar spells it: `Value`, `Field["id"q, Num]`, `Item+ % ","`.
    pub name: String,
    /// What errors call it, in place of its first tokens.
    pub label: Option<String>,
    /// Whether it stands for a list `X+`: its arms are then `X`, and itself before `X`.
    pub list: bool,
    /// Whether reducing to it leaves a value on the value stack.
    pub valued: bool,
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
pub struct Arm {
    /// The rule that it belongs to.
    pub rule: RuleId,
    /// What it matches.
    pub body: Expr,
    /// From `#[prec]`. Without it, each way through the arm has that of its last token.
    pub precedence: Option<Precedence>,
    /// Whether its reduction runs no code and leaves the value stack as it is.
    /// Heeded only in an arm that is a plain sequence of symbols.
    pub inert: bool,
}

/// A token or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Token(TokenId),
    /// A nonterminal.
    Rule(RuleId),
}

/// A part of an arm.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Its identity.
    pub node: NodeId,
    /// What it matches.
    pub kind: ExprKind,
    /// The user's spelling, where lowering changed the shape: `Item*` for an optional `Item+`.
    pub written: Option<String>,
}

/// The forms that an arm is made of.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// One symbol.
    Symbol {
        /// Which.
        symbol: Symbol,
        /// Whether the action needs its value, its span or the fact that it came.
        captured: bool,
    },
    /// Each part in turn. With no parts, the empty string.
    Sequence(Vec<Expr>),
    /// One of the branches.
    Choice(Vec<Expr>),
    /// The part or nothing.
    Optional(Box<Expr>),
    /// Elements in any order.
    Phrase(Box<Phrase>),
}

/// `<< a || b || c >>`.
#[derive(Clone, Debug)]
pub struct Phrase {
    /// The elements, in the grammar's order. There is at least one.
    pub elements: Vec<Element>,
    /// What stands between two occurrences.
    pub separator: Option<Expr>,
    /// Whether a separator may follow the last occurrence: `%%`.
    pub trailing: bool,
    /// Whether some element must occur: `!`.
    pub non_empty: bool,
}

/// One element of a phrase.
#[derive(Clone, Debug)]
pub struct Element {
    /// What one occurrence matches, without the suffix.
    pub body: Expr,
    /// How often it occurs.
    pub occurs: Occurs,
    /// Its first binding, which names it where no literal does.
    pub binding: Option<String>,
}

impl Phrase {
    /// Whether it cannot be left out: it has a `!` or a required element.
    pub fn needs_an_element(&self) -> bool {
        self.non_empty
            || self
                .elements
                .iter()
                .any(|element| element.occurs.required())
    }
}

impl Token {
    /// The text that a repair can put in for it. It is empty unless the token is a literal.
    pub fn literal(&self) -> &str {
        match &self.matcher {
            Matcher::Literal(text) | Matcher::Caseless(text) | Matcher::External(Some(text)) => {
                text
            }
            _ => "",
        }
    }

    /// Whether it stands for one text, and not for a pattern or a kind of the user's tokens.
    pub(crate) fn is_literal(&self) -> bool {
        !matches!(self.matcher, Matcher::Pattern(_) | Matcher::External(None))
    }

    /// The token for the end of the input.
    pub fn end() -> Token {
        Token {
            spelling: "end of input".to_owned(),
            name: "end of input".to_owned(),
            matcher: Matcher::End,
            reserved: false,
            quoted: false,
            labelled: false,
            precedence: None,
            valued: false,
        }
    }
}

impl Expr {
    /// The symbol, if that is all that this part is.
    pub fn symbol(&self) -> Option<Symbol> {
        match self.kind {
            ExprKind::Symbol { symbol, .. } => Some(symbol),
            _ => None,
        }
    }

    /// All the symbols in this part, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        self.walk(&mut |part| symbols.extend_from_slice(part.symbol().as_slice()));
        symbols
    }

    /// The parts directly inside this one. A phrase's separator comes after its elements.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Symbol { .. } => Vec::new(),
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => mapped(parts, |part| part),
            ExprKind::Optional(body) => vec![body],
            ExprKind::Phrase(phrase) => {
                let mut parts = mapped(&phrase.elements, |element| &element.body);
                if let Some(separator) = &phrase.separator {
                    parts.push(separator);
                }
                parts
            }
        }
    }

    /// Calls `visit` on this part and on all inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        if !matches!(self.kind, ExprKind::Symbol { .. }) {
            for child in self.children() {
                child.walk(visit);
            }
        }
    }

    /// As [`Expr::walk`], to change the parts.
    pub fn walk_mut(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        change(self);
        match &mut self.kind {
            ExprKind::Symbol { .. } => {}
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                for part in parts {
                    part.walk_mut(change);
                }
            }
            ExprKind::Optional(body) => body.walk_mut(change),
            ExprKind::Phrase(phrase) => {
                for element in &mut phrase.elements {
                    element.body.walk_mut(change);
                }
                if let Some(separator) = &mut phrase.separator {
                    separator.walk_mut(change);
                }
            }
        }
    }

    /// Whether the action needs any symbol in this part.
    pub fn captures(&self) -> bool {
        match self.kind {
            ExprKind::Symbol { captured, .. } => captured,
            _ => self.children().into_iter().any(Expr::captures),
        }
    }
}

impl Grammar {
    /// The arms with their ids.
    pub fn arms(&self) -> impl Iterator<Item = (ArmId, &Arm)> {
        let numbered = self.arms.iter().enumerate();
        numbered.map(|(index, arm)| (ArmId::new(index), arm))
    }

    /// The marker whose empty rule has this arm.
    pub fn marker(&self, arm: ArmId) -> Option<&Marker> {
        let first = self.arms.len() - self.markers.len();
        self.markers.get(arm.index().checked_sub(first)?)
    }

    /// Whether the symbol is the empty rule of a marker.
    pub fn is_marker(&self, symbol: Option<Symbol>) -> bool {
        let first = self.rules.len() - self.markers.len();
        matches!(symbol, Some(Symbol::Rule(rule)) if rule.index() >= first)
    }

    /// A symbol as the grammar spells it.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token.index()].spelling,
            Symbol::Rule(rule) => &self.rules[rule.index()].name,
        }
    }

    /// Whether the symbol has a value on the value stack.
    pub fn valued(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => self.tokens[token.index()].valued,
            Symbol::Rule(rule) => self.rules[rule.index()].valued,
        }
    }
}
