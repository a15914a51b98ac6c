//! Just enough of a grammar to count states: symbols, and phrases of sequences of symbols.

use perm_lr_core::grammar::ids::{NodeId, RuleId, StateId, TokenId};
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::grammar::{
    Arm, Element, Expr, ExprKind, Grammar, Matcher, Occurs, Phrase, Rule, Symbol, Token,
};
use perm_lr_core::lr::Construction;
use perm_lr_core::options::{Algorithm, Options};

/// Room for the largest expansion that is built.
const MAX_STATES: usize = 100_000;

/// A part of an arm. A name is a rule if it has an arm, and else a token.
#[derive(Clone)]
pub enum Piece {
    /// Names, parted by spaces.
    Symbols(String),
    /// A phrase, each element being such names.
    Phrase(Vec<(String, Occurs)>),
}

pub fn symbols(names: &str) -> Piece {
    Piece::Symbols(names.to_owned())
}

/// A phrase in which each element occurs once.
pub fn phrase(elements: impl IntoIterator<Item = impl ToString>) -> Piece {
    let elements = elements.into_iter();
    Piece::Phrase(elements.map(|it| (it.to_string(), Occurs::Once)).collect())
}

/// Every order of `items`.
pub fn orders<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    items.iter().fold(vec![Vec::new()], |orders, item| {
        let with =
            |order: &[T], at| [&order[..at], std::slice::from_ref(item), &order[at..]].concat();
        let longer = orders
            .iter()
            .flat_map(|it| (0..=it.len()).rev().map(|at| with(it, at)));
        longer.collect()
    })
}

/// A grammar that starts from the rule of its first arm.
#[derive(Clone, Default)]
pub struct Model {
    /// Each arm's rule and pieces, and the number of the arm that it was expanded from.
    arms: Vec<(&'static str, Vec<Piece>, usize)>,
}

impl Model {
    pub fn with(mut self, rule: &'static str, pieces: impl Into<Vec<Piece>>) -> Model {
        self.arms.push((rule, pieces.into(), self.arms.len()));
        self
    }

    /// The grammar with an arm for each order. Every element must occur exactly once.
    pub fn expansion(&self) -> Model {
        let mut arms = Vec::new();
        for (rule, pieces, origin) in &self.arms {
            let mut ways = vec![String::new()];
            for piece in pieces {
                let endings = match piece {
                    Piece::Symbols(names) => vec![names.clone()],
                    Piece::Phrase(elements) => {
                        assert!(elements.iter().all(|(_, occurs)| *occurs == Occurs::Once));
                        let bodies: Vec<&str> = elements.iter().map(|it| it.0.as_str()).collect();
                        orders(&bodies).iter().map(|it| it.join(" ")).collect()
                    }
                };
                let longer = |way| endings.iter().map(move |end| format!("{way} {end}"));
                ways = ways.iter().flat_map(longer).collect();
            }
            arms.extend(ways.iter().map(|way| (*rule, vec![symbols(way)], *origin)));
        }
        Model { arms }
    }

    /// The paper's LR(0) automaton, conflicts and all.
    pub fn automaton(&self) -> Automaton {
        let grammar = self.grammar();
        let options = Options {
            algorithm: Algorithm::Lr0,
            max_states: MAX_STATES,
            ..Options::default()
        };
        let construction = Construction::strict(&grammar, &Nfa::new(&grammar), &options);
        Automaton {
            construction: construction.expect("the automaton is within the budget"),
            origins: self.arms.iter().map(|arm| arm.2).collect(),
            grammar,
        }
    }

    /// The states of the parser that the macro would generate without any attribute.
    pub fn default_states(&self) -> usize {
        let parser = perm_lr_core::build::build_as_written(&self.grammar(), &Options::default());
        parser.expect("the grammar has no conflict").states
    }

    pub fn grammar(&self) -> Grammar {
        let mut lowering = Lowering::default();
        lowering.grammar.tokens.push(Token::end());
        lowering.grammar.entries.push(RuleId(0));
        for (name, ..) in &self.arms {
            if lowering.rule(name).is_none() {
                lowering.grammar.rules.push(Rule {
                    name: (*name).to_owned(),
                    label: None,
                    list: false,
                    valued: false,
                });
            }
        }
        for (name, pieces, _) in &self.arms {
            let parts = pieces.iter().map(|piece| lowering.piece(piece)).collect();
            let body = lowering.node(ExprKind::Sequence(parts));
            lowering.grammar.arms.push(Arm {
                rule: lowering.rule(name).expect("added above"),
                body,
                precedence: None,
                inert: false,
            });
        }
        lowering.grammar
    }
}

pub struct Automaton {
    grammar: Grammar,
    construction: Construction,
    origins: Vec<usize>,
}

impl Automaton {
    pub fn states(&self) -> usize {
        self.construction.automaton.states.len()
    }

    /// The states in which the dot is past the start of an arm, or of one of its expansions.
    pub fn states_in(&self, arm: usize) -> usize {
        let states = self.construction.automaton.ids();
        states.filter(|&it| self.arms_in(it).contains(&arm)).count()
    }

    /// The arms, as they were written, that are under way in a state.
    pub fn arms_in(&self, state: StateId) -> Vec<usize> {
        let kernel = self.construction.core(state).kernel.iter();
        let arms = kernel.map(|&item| self.construction.items.item(item).arm.index());
        arms.filter_map(|it| self.origins.get(it).copied())
            .collect()
    }

    /// The state after these tokens, if they are a viable prefix.
    pub fn after(&self, names: &[&str]) -> Option<StateId> {
        names.iter().try_fold(StateId(0), |state, name| {
            let token = self.grammar.tokens.iter().position(|it| it.name == *name)?;
            self.construction
                .goto(state, Symbol::Token(TokenId::new(token)))
        })
    }
}

#[derive(Default)]
struct Lowering {
    grammar: Grammar,
    nodes: usize,
}

impl Lowering {
    fn rule(&self, name: &str) -> Option<RuleId> {
        let rules = &self.grammar.rules;
        rules.iter().position(|it| it.name == name).map(RuleId::new)
    }

    fn token(&mut self, name: &str) -> TokenId {
        let tokens = &mut self.grammar.tokens;
        let known = tokens.iter().position(|token| token.name == name);
        TokenId::new(known.unwrap_or_else(|| {
            tokens.push(Token {
                spelling: name.to_owned(),
                name: name.to_owned(),
                matcher: Matcher::Literal(name.to_owned()),
                ..Token::end()
            });
            tokens.len() - 1
        }))
    }

    fn node(&mut self, kind: ExprKind) -> Expr {
        self.nodes += 1;
        Expr {
            node: NodeId::new(self.nodes - 1),
            kind,
            written: None,
        }
    }

    fn sequence(&mut self, names: &str) -> Expr {
        let leaves = names.split_whitespace().map(|name| {
            let symbol = match self.rule(name) {
                Some(rule) => Symbol::Rule(rule),
                None => Symbol::Token(self.token(name)),
            };
            let captured = true;
            self.node(ExprKind::Symbol { symbol, captured })
        });
        let leaves = leaves.collect();
        self.node(ExprKind::Sequence(leaves))
    }

    fn piece(&mut self, piece: &Piece) -> Expr {
        let elements = match piece {
            Piece::Symbols(names) => return self.sequence(names),
            Piece::Phrase(elements) => elements.iter().map(|(names, occurs)| Element {
                body: self.sequence(names),
                occurs: *occurs,
                binding: None,
            }),
        };
        let phrase = Phrase {
            elements: elements.collect(),
            separator: None,
            trailing: false,
            non_empty: false,
        };
        self.node(ExprKind::Phrase(Box::new(phrase)))
    }
}
