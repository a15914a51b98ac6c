//! Runs the core's tables through the real machine, doing what generated code would do.

use std::cell::RefCell;
use std::collections::BTreeSet;

use perm_lr_core::build::Parser;
use perm_lr_core::grammar::ids::{ArmId, NodeId};
use perm_lr_core::grammar::{Expr, ExprKind, Grammar, Symbol};
use perm_lr_core::options::{Algorithm, Options};
use perm_lr_core::tables::routine::Routine;
use perm_lr_runtime::error::{ParseError, internal};
use perm_lr_runtime::explain;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::lexer::{Scanner, TextKind};
use perm_lr_runtime::machine::{Actions, Call, Machine, Slot, Stop, Values};

use crate::reference::tree::{Outcome, Record, Value, find, telling};
use crate::variants::Built;

const MAX_DEPTH: usize = 1_000;
/// Far more actions than any input here needs.
const MAX_ACTIONS: usize = 100_000;

/// A parser that is ready to read. Making one leaks its names, so one serves for many inputs.
pub struct Reader<'a> {
    grammar: &'a Grammar,
    parser: &'a Parser,
    tables: Tables<'a>,
    pub options: Options,
    pub falls_back: bool,
}

impl Built<'_> {
    pub fn reader(&self) -> Reader<'_> {
        Reader {
            grammar: self.grammar,
            parser: &self.parser,
            tables: self.parser.tables.view(MAX_DEPTH),
            options: self.options,
            falls_back: self.falls_back(),
        }
    }
}

/// The first of some parsers, and the others.
pub fn readers<'a>(built: &'a [Built<'_>]) -> Option<(Reader<'a>, Vec<Reader<'a>>)> {
    let mut readers = built.iter().map(Built::reader);
    Some((readers.next()?, readers.collect()))
}

impl Reader<'_> {
    pub fn is_weak(&self) -> bool {
        !matches!(self.options.algorithm, Algorithm::Minimal | Algorithm::Lr1)
    }

    pub fn parse(&self, entry: usize, text: &str) -> Result<Outcome, ParseError<String>> {
        let interpreter = RefCell::new(Interpreter {
            grammar: self.grammar,
            parser: self.parser,
            outcome: Outcome::default(),
        });
        let run = |call: Call<'_>, values: &mut _| interpreter.borrow_mut().run(call, values);
        let actions = &mut Actions::new(run, |call, values| run(call, values).unwrap());
        let (tables, lexer) = (&self.tables, self.parser.lexer.as_ref().unwrap().view());
        let (mut machine, mut values) = (Machine::new(tables, entry), Values::<Held>::new());
        let mut scanner = Scanner::new(&lexer, &[], text);
        let stop = machine.run(tables, &mut scanner, actions, &mut values);
        if !matches!(stop, Stop::Accepted) {
            let source = &mut scanner.source(TextKind::Whole);
            let syntax = explain::of_text(tables, &mut machine, entry, source, stop.refused());
            return Err(internal::located(
                explain::error(tables, stop, syntax),
                text,
            ));
        }
        let mut interpreter = interpreter.into_inner();
        let rule = Symbol::Rule(self.grammar.entries[entry]);
        interpreter.outcome.value = self.grammar.valued(rule).then(|| values.pop().value());
        Ok(interpreter.outcome)
    }
}

/// What the value stack holds.
#[derive(Debug)]
enum Held {
    Vacant,
    Value(Value),
    Frame(ArmId, Record),
}

impl Slot for Held {
    fn vacant() -> Held {
        Held::Vacant
    }
}

impl Held {
    fn value(&mut self) -> Value {
        match std::mem::replace(self, Held::Vacant) {
            Held::Value(value) => value,
            other => panic!("a value is due, not {other:?}"),
        }
    }

    fn frame(&mut self, arm: ArmId) -> &mut Record {
        match self {
            Held::Frame(owner, record) if *owner == arm => record,
            _ => panic!("the frame of {arm:?} is due"),
        }
    }
}

struct Interpreter<'a> {
    grammar: &'a Grammar,
    parser: &'a Parser,
    outcome: Outcome,
}

impl<'a> Interpreter<'a> {
    fn body(&self, arm: ArmId) -> &'a Expr {
        &self.grammar.arms[arm.index()].body
    }

    fn has_value(&self, leaf: &Expr) -> bool {
        matches!(leaf.kind, ExprKind::Symbol { symbol, .. } if self.grammar.valued(symbol))
    }

    fn flagged(&self, call: &Call<'_>, expr: &Expr) -> BTreeSet<NodeId> {
        let nodes = telling(expr).into_iter();
        nodes
            .filter(|node| call.matched(self.parser.flags[node]))
            .collect()
    }

    fn run(&mut self, call: Call<'_>, values: &mut Values<Held>) -> Result<(), String> {
        let Some(routine) = self.parser.routines.get(call.routine) else {
            return Ok(());
        };
        let (arm, record) = match *routine {
            Routine::Reduce {
                arm,
                ref reads,
                ref matched,
            } => {
                let mut record = Record::default();
                for (index, &node) in reads.iter().enumerate().rev() {
                    let leaf = find(self.body(arm), node);
                    let value = self.has_value(leaf).then(|| values.pop().value());
                    record.store(leaf, call.child(index), value);
                }
                let nodes = telling(self.body(arm)).into_iter();
                record.matched = nodes.filter(|node| matched.contains(node)).collect();
                (arm, record)
            }
            Routine::Open(arm) => {
                values.push(|| Held::Frame(arm, Record::default()));
                return Ok(());
            }
            Routine::Store(arm, node) => {
                let leaf = find(self.body(arm), node);
                let value = self
                    .has_value(leaf)
                    .then(|| values.take(call.value).value());
                values
                    .at(call.frame)
                    .frame(arm)
                    .store(leaf, call.span(), value);
                return Ok(());
            }
            Routine::Collect(arm, node) => {
                let body = find(self.body(arm), node);
                let matched = self.flagged(&call, body);
                values.at(call.frame).frame(arm).collect(body, matched);
                return Ok(());
            }
            Routine::Finish(arm) => {
                let mut record = std::mem::take(values.pop().frame(arm));
                record.matched = self.flagged(&call, self.body(arm));
                (arm, record)
            }
        };
        let span = call.span();
        self.outcome.actions.push((arm, span.clone()));
        assert!(self.outcome.actions.len() < MAX_ACTIONS, "the parser loops");
        let rule = self.grammar.arms[arm.index()].rule;
        if self.grammar.valued(Symbol::Rule(rule)) {
            values.push(|| Held::Value(Value { arm, span, record }));
        }
        Ok(())
    }
}
