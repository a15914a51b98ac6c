//! Which symbols of an arm can have its first token, and which a later one.

use crate::collections::Map;
use crate::collections::bits::Bits;
use crate::grammar::ids::NodeId;
use crate::grammar::shape::{is_nullable, nullable_rules, rule_graph};
use crate::grammar::{Expr, ExprKind, Grammar, Symbol};

/// What can be the case at a place in an arm. Both can be, and each errs towards `true`.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The arm has had no token.
    pub(super) fresh: bool,
    /// It has had one.
    pub(super) later: bool,
}

impl Position {
    fn or(self, other: Position) -> Position {
        Position {
            fresh: self.fresh || other.fresh,
            later: self.later || other.later,
        }
    }
}

pub(super) struct Positions {
    /// The rules that can match nothing.
    pub(super) nullable: Bits,
    /// The rules that can match a token.
    pub(super) with_tokens: Bits,
    /// The position before each symbol.
    pub(super) before: Map<NodeId, Position>,
}

impl Positions {
    pub(super) fn new(grammar: &Grammar) -> Positions {
        let mut with_tokens = Bits::new();
        for arm in &grammar.arms {
            if arm
                .body
                .symbols()
                .iter()
                .any(|symbol| matches!(symbol, Symbol::Token(_)))
            {
                with_tokens.insert(arm.rule.index());
            }
        }
        let mut positions = Positions {
            nullable: nullable_rules(grammar),
            with_tokens: rule_graph(grammar).reversed().reach(&with_tokens),
            before: Map::default(),
        };
        let (fresh, later) = (true, false);
        for arm in &grammar.arms {
            positions.visit(&arm.body, Position { fresh, later });
        }
        positions
    }

    /// Returns the position after `expr`.
    fn visit(&mut self, expr: &Expr, before: Position) -> Position {
        match &expr.kind {
            ExprKind::Sequence(parts) => {
                let mut after = before;
                for part in parts {
                    after = self.visit(part, after);
                }
                after
            }
            ExprKind::Choice(branches) => {
                let mut after = Position::default();
                for branch in branches {
                    after = after.or(self.visit(branch, before));
                }
                after
            }
            ExprKind::Optional(body) => self.visit(body, before).or(before),
            ExprKind::Symbol { .. } | ExprKind::Phrase(_) => {
                self.before.insert(expr.node, before);
                // Any part of a phrase can come after another.
                let later = true;
                for part in expr.children() {
                    self.visit(part, Position { later, ..before });
                }
                let fresh = before.fresh && is_nullable(expr, &self.nullable);
                Position { fresh, later }
            }
        }
    }
}
