//! From a sketch to the core's grammar. `X+` becomes a left-recursive rule, and `X*` is `(X+)?`.
//! A list with a count becomes a choice among its lengths.

use perm_lr_core::grammar::ids::{NodeId, RuleId, TokenId};
use perm_lr_core::grammar::{
    Arm, Element, Expr, ExprKind, Grammar, Matcher, Pattern, Phrase, Precedence, Rule, Symbol,
    Token,
};

use super::sketch::{self, Part, Separator, Sketch, is_rule};

/// What every grammar under test skips.
pub const SKIP: &str = "[ \n]+|#[a-z]*";

pub fn lower(sketch: &Sketch) -> Grammar {
    let tokens = sketch.tokens().into_iter().map(|name| token(sketch, name));
    let rules = sketch.rules().into_iter().map(|name| Rule {
        name: name.to_owned(),
        label: None,
        list: false,
        valued: !sketch.void.iter().any(|void| void == name),
    });
    let grammar = Grammar {
        tokens: std::iter::once(Token::end()).chain(tokens).collect(),
        skips: vec![pattern(SKIP)],
        rules: rules.collect(),
        ..Grammar::default()
    };
    let mut lowering = Lowering {
        grammar,
        list_arms: Vec::new(),
        nodes: 0,
    };
    for arm in &sketch.arms {
        lowering.arm(sketch, arm);
    }
    let entries = sketch.entries().into_iter();
    lowering.grammar.entries = entries.map(|name| lowering.rule(name).unwrap()).collect();
    lowering.grammar.arms.append(&mut lowering.list_arms);
    lowering.grammar
}

fn pattern(source: &str) -> Pattern {
    Pattern {
        source: source.to_owned(),
        finisher: None,
    }
}

fn token(sketch: &Sketch, name: &str) -> Token {
    let matcher = match name.split_at(1) {
        ("/", rest) => Matcher::Pattern(pattern(rest.trim_end_matches('/'))),
        ("~", rest) => Matcher::Caseless(rest.to_owned()),
        _ => Matcher::Literal(name.trim_matches('\'').replace(r"\n", "\n")),
    };
    Token {
        spelling: name.to_owned(),
        name: name.to_owned(),
        matcher,
        reserved: sketch.reserved.iter().any(|reserved| reserved == name),
        precedence: precedence(sketch, name),
        valued: false,
        quoted: false,
        labelled: false,
    }
}

fn precedence(sketch: &Sketch, token: &str) -> Option<Precedence> {
    let mut levels = sketch.levels.iter().zip(1..);
    let ((associativity, _), level) = levels.find(|(it, _)| it.1.iter().any(|n| n == token))?;
    Some(Precedence {
        level,
        associativity: *associativity,
    })
}

struct Lowering {
    grammar: Grammar,
    /// Kept apart, so that the sketch's arms keep their numbers.
    list_arms: Vec<Arm>,
    nodes: usize,
}

impl Lowering {
    fn rule(&self, name: &str) -> Option<RuleId> {
        let rules = &self.grammar.rules;
        rules.iter().position(|it| it.name == name).map(RuleId::new)
    }

    fn arm(&mut self, sketch: &Sketch, arm: &sketch::Arm) {
        let rule = self.rule(&arm.rule).unwrap();
        let body = self.part(&Part::Group(arm.parts.clone()));
        let values = body.children().into_iter().map(|part| match part.kind {
            ExprKind::Symbol { symbol, .. } => Some(usize::from(self.grammar.valued(symbol))),
            _ => None,
        });
        let needed = usize::from(self.grammar.valued(Symbol::Rule(rule)));
        let inert = arm.bare && values.sum::<Option<usize>>() == Some(needed);
        self.grammar.arms.push(Arm {
            rule,
            body,
            precedence: arm.prec.as_ref().and_then(|it| precedence(sketch, it)),
            inert,
        });
    }

    fn node(&mut self, kind: ExprKind) -> Expr {
        self.nodes += 1;
        Expr {
            node: NodeId::new(self.nodes - 1),
            kind,
            written: None,
        }
    }

    fn leaf(&mut self, name: &str, captured: bool) -> Expr {
        let symbol = match self.rule(name) {
            Some(rule) => Symbol::Rule(rule),
            None => {
                assert!(!is_rule(name), "`{name}` has no arm");
                let token = self.grammar.tokens.iter().position(|it| it.name == name);
                Symbol::Token(TokenId::new(token.unwrap()))
            }
        };
        self.node(ExprKind::Symbol { symbol, captured })
    }

    fn part(&mut self, part: &Part) -> Expr {
        let kind = match part {
            Part::Symbol { name, captured } => return self.leaf(name, *captured),
            Part::Group(parts) => ExprKind::Sequence(self.parts(parts)),
            Part::Choice(branches) => ExprKind::Choice(self.parts(branches)),
            Part::Optional(body) => ExprKind::Optional(Box::new(self.part(body))),
            Part::List {
                item,
                count,
                separator,
            } if count.most.is_some() || count.least > 1 => {
                let lengths = count.least..=count.most.unwrap_or(count.least);
                let ways = lengths
                    .map(|it| self.items(item, it, count.most.is_none(), separator.as_ref()));
                let choice = ExprKind::Choice(ways.collect());
                return Expr {
                    written: Some(part.to_string()),
                    ..self.node(choice)
                };
            }
            Part::List {
                item,
                count,
                separator,
            } => {
                let list = self.list(item, separator.as_ref());
                if count.least == 1 {
                    return list;
                }
                let written = Some(part.to_string());
                let optional = self.node(ExprKind::Optional(Box::new(list)));
                return Expr {
                    written,
                    ..optional
                };
            }
            Part::Phrase {
                elements,
                non_empty,
                separator,
            } => {
                let elements = elements.iter().map(|(body, occurs)| Element {
                    body: self.part(body),
                    occurs: *occurs,
                    binding: None,
                });
                ExprKind::Phrase(Box::new(Phrase {
                    elements: elements.collect(),
                    separator: separator.as_ref().map(|it| self.leaf(&it.name, false)),
                    trailing: separator.as_ref().is_some_and(|it| it.trailing),
                    non_empty: *non_empty,
                }))
            }
        };
        self.node(kind)
    }

    fn parts(&mut self, parts: &[Part]) -> Vec<Expr> {
        parts.iter().map(|part| self.part(part)).collect()
    }

    /// One way through a list with a count. Each item is a sequence of one part, but the last of an
    /// `endless` list is the rule for all further ones.
    fn items(
        &mut self,
        item: &Part,
        length: usize,
        endless: bool,
        separator: Option<&Separator>,
    ) -> Expr {
        let mut parts = Vec::new();
        for number in 1..=length {
            parts.extend(
                separator
                    .filter(|_| number > 1)
                    .map(|it| self.leaf(&it.name, false)),
            );
            if number == length && endless {
                parts.push(self.list(item, separator));
                break;
            }
            let only = vec![self.part(item)];
            parts.push(self.node(ExprKind::Sequence(only)));
            if let Some(separator) = separator.filter(|it| it.trailing && number == length) {
                let last = self.leaf(&separator.name, false);
                parts.push(self.node(ExprKind::Optional(Box::new(last))));
            }
        }
        self.node(ExprKind::Sequence(parts))
    }

    /// At least one `item`, and the separator that may trail them.
    fn list(&mut self, item: &Part, separator: Option<&Separator>) -> Expr {
        let name = match separator {
            Some(separator) => format!("{item}+ % {}", separator.name),
            None => format!("{item}+"),
        };
        if self.rule(&name).is_none() {
            let rule = RuleId::new(self.grammar.rules.len());
            self.grammar.rules.push(Rule {
                name: name.clone(),
                label: None,
                list: true,
                valued: true,
            });
            let first = vec![self.part(item)];
            let mut further = vec![self.leaf(&name, true)];
            further.extend(separator.map(|it| self.leaf(&it.name, false)));
            further.push(self.part(item));
            for parts in [first, further] {
                let body = self.node(ExprKind::Sequence(parts));
                self.list_arms.push(Arm {
                    rule,
                    body,
                    precedence: None,
                    inert: false,
                });
            }
        }
        let list = self.leaf(&name, true);
        let Some(separator) = separator.filter(|it| it.trailing) else {
            return list;
        };
        let last = self.leaf(&separator.name, false);
        let last = self.node(ExprKind::Optional(Box::new(last)));
        self.node(ExprKind::Sequence(vec![list, last]))
    }
}
