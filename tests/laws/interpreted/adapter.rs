//! Every use of the runtime's internals. It calls what the macro's expansion calls.
//!
//! | here | in the macro's `expand` |
//! |---|---|
//! | [`functions`] | `functions/*.rs` and `entries.rs` |
//! | [`Program::run`] | `routines.rs` |
//! | [`Description`] | `recovery.rs` |

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::mem::replace;
use std::ops::Range;

use perm_lr::__private::{self as rt, Actions, Call, TextJob, TokenJob, Values};
use perm_lr_core::build::Parser;
use perm_lr_core::grammar::ids::{ArmId, NodeId};
use perm_lr_core::grammar::{Occurs, Symbol};
use perm_lr_core::tables::routine::Routine;
use perm_lr_runtime::input::Input;

use super::plans::{Ending, Record, empty_list, texts, told};
use crate::functions::{Error, Functions, Stream, TextFunctions, as_text};
use crate::grammar::terminals::finish;
use crate::grammar::{Grammar, Lexer};
use crate::lower::{ArmCode, Model, Outcome, Part, Shape, Ty};
use crate::own_lexer::{OwnLexer, Word};
use crate::value::{Binding, Log, Span, Value};

/// The steps that the runtime takes for some work. It counts them only with debug assertions.
pub fn count_steps(work: impl FnOnce()) -> usize {
    #[cfg(debug_assertions)]
    let so_far = || perm_lr_runtime::steps::STEPS.get();
    #[cfg(not(debug_assertions))]
    let so_far = || 0;
    let before = so_far();
    work();
    so_far() - before
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// All that the expansion would hold in statics and in code.
struct Program {
    model: Model<'static>,
    has_spans: bool,
    tables: &'static rt::Tables<'static>,
    lexer: Option<&'static rt::LexerTables<'static>>,
    parser: &'static Parser,
    /// For each arm, the tokens whose text it takes.
    texts: Vec<BTreeSet<Part>>,
    repairs: rt::Repairs<'static>,
    described: &'static rt::Routines,
    /// They are numbered after the parser's routines.
    extras: Vec<Extra>,
}

pub fn functions(
    grammar: &Grammar,
    model: Model<'static>,
    parser: Parser,
    max_depth: usize,
) -> Functions {
    let (parser, literals) = (leak(parser), model.grammar.tokens.iter());
    let literals = literals.map(|token| &*token.literal().to_owned().leak());
    let repairs = rt::Repairs {
        literals: Vec::leak(literals.collect()),
        distances: parser.distances(&model.grammar).leak(),
    };
    let (described, extras) = Description::of(&model, parser);
    let program = leak(Program {
        texts: model.arms.iter().map(texts).collect(),
        model,
        has_spans: grammar.has_spans,
        tables: leak(parser.tables.view(max_depth)),
        lexer: parser.lexer.as_ref().map(|lexer| leak(lexer.view())),
        parser,
        repairs,
        described: leak(described),
        extras,
    });
    match grammar.lexer {
        Lexer::Text => of_text(program, as_text, grammar.has_stream()),
        Lexer::Bytes => of_text(program, |bytes| bytes, grammar.has_stream()),
        Lexer::Own => of_tokens(program, leak(OwnLexer::new(grammar))),
    }
}

fn of_text<I: Input + ?Sized + 'static>(
    program: &'static Program,
    view: fn(&[u8]) -> &I,
    has_stream: bool,
) -> Functions {
    let (parser, repairs) = (program.text_parser::<I>(), program.repairs);
    let stream = move |limit| -> Box<dyn Stream> {
        let mut stream = rt::Stream::new(parser.tables, 0, parser.lexer.binary);
        stream.limit(limit);
        Box::new(Items::<I>(stream, program, PhantomData))
    };
    Functions {
        name: "interpreted",
        parse: Box::new(move |input, log| {
            Ok(result(&mut program.on_text(rt::Parse, view(input), log)?))
        }),
        recover: Box::new(move |input, log| {
            rt::recovered(program.on_text(program.recover(), view(input), log), result)
        }),
        of_text: Some(TextFunctions {
            prefix: Box::new(move |input, log| {
                let (mut values, end) = program.on_text(rt::Prefix, view(input), log)?;
                Ok((result(&mut values), end))
            }),
            complete: Box::new(move |input| rt::complete(parser, repairs, view(input))),
            tokens: Box::new(move |input| rt::tokens(parser, repairs, view(input))),
        }),
        stream: has_stream.then(|| Box::new(stream) as _),
    }
}

fn of_tokens(program: &'static Program, lexer: &'static OwnLexer) -> Functions {
    Functions {
        name: "interpreted",
        parse: Box::new(move |input, log| {
            Ok(result(&mut program.on_tokens(
                rt::Parse,
                lexer.lex(input),
                log,
            )?))
        }),
        recover: Box::new(move |input, log| {
            let job = program.recover();
            rt::recovered(program.on_tokens(job, lexer.lex(input), log), result)
        }),
        of_text: None,
        stream: None,
    }
}

/// The value of the entry rule.
fn result(values: &mut Values<Held>) -> Value {
    values.pop().value()
}

struct Items<I: ?Sized>(rt::Stream, &'static Program, PhantomData<I>);

impl<I: Input + ?Sized + 'static> Stream for Items<I> {
    fn push(&mut self, piece: &[u8]) {
        self.0.push(piece);
    }

    fn close(&mut self) {
        self.0.close();
    }

    fn pull(&mut self, log: &mut Log) -> Result<Option<Value>, Error> {
        let (job, input) = self.0.pull::<I, _>(rt::ErrorType {
            span: None,
            source: None,
        });
        Ok(self.1.on_text(job, input, log)?.as_mut().map(result))
    }

    fn rest(&self) -> &[u8] {
        self.0.rest()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

/// What the value stack holds.
enum Held {
    Vacant,
    Value(Value),
    /// The frame of the arm with this number.
    Frame(usize, Record),
}

impl rt::Slot for Held {
    fn vacant() -> Held {
        Held::Vacant
    }
}

impl Held {
    fn value(&mut self) -> Value {
        match replace(self, Held::Vacant) {
            Held::Value(value) => value,
            _ => panic!("a value is due"),
        }
    }

    fn frame(&mut self, arm: usize) -> &mut Record {
        match self {
            Held::Frame(owner, record) if *owner == arm => record,
            _ => panic!("the arm's frame is due"),
        }
    }
}

/// The text of the symbol that is being stored, or else of the child with this index.
type Text<'a> = &'a dyn Fn(&Call<'_>, Option<usize>) -> Value;

impl Program {
    fn text_parser<I: Input + ?Sized + 'static>(&self) -> rt::TextParser<I> {
        rt::TextParser {
            tables: self.tables,
            lexer: self.lexer.expect("the built-in lexer"),
            // A grammar has at most one for its token, and one for each gap that skips its comment.
            finishers: &[(|text| finish(text).into()) as rt::Finisher<I>; 4],
            entry: 0,
        }
    }

    fn recover(&self) -> rt::Recover {
        rt::Recover {
            repairs: self.repairs,
            routines: self.described,
        }
    }

    fn on_text<I: Input + ?Sized + 'static, Job: TextJob<Held, String, I>>(
        &self,
        job: Job,
        input: &I,
        log: &mut Log,
    ) -> Job::Output {
        let text = |call: &Call<'_>, child: Option<usize>| match child {
            Some(index) => rt::child_text(input, call, index).as_ref().value(),
            None => rt::text(input, call).as_ref().value(),
        };
        let log = RefCell::new(log);
        let run =
            |call: Call<'_>, values: &mut _| self.run(call, values, &text, &mut log.borrow_mut());
        let fill = |call: Call<'_>, values: &mut _| run(call, values).expect("no action runs");
        job.run(self.text_parser(), input, Actions::new(run, fill))
    }

    fn on_tokens<Job: TokenJob<Held, String>>(
        &self,
        job: Job,
        words: Vec<(Result<Word, String>, Span)>,
        log: &mut Log,
    ) -> Job::Output {
        let words = words
            .into_iter()
            .map(|(word, span)| (word.map_err(Some), span));
        let classify = |Word(position, value)| match self.model.external.get(position) {
            Some((id, _)) => {
                let is_valued = self.model.grammar.tokens[id.index()].valued;
                (id.index(), is_valued.then_some(Held::Value(value)))
            }
            None => (rt::UNDECLARED, None),
        };
        let text: Text<'_> = &|_, _| unreachable!("the user's tokens have no text");
        let log = RefCell::new(log);
        let run =
            |call: Call<'_>, values: &mut _| self.run(call, values, text, &mut log.borrow_mut());
        let fill = |call: Call<'_>, values: &mut _| run(call, values).expect("no action runs");
        let tokens = rt::classified(words, classify);
        job.run(self.tables, 0, tokens, Actions::new(run, fill))
    }

    fn shown(&self, span: Span) -> Span {
        if self.has_spans { span } else { 0..0 }
    }

    /// Those of the parts whose flags are set.
    fn matched(&self, call: &Call<'_>, arm: &ArmCode<'_>, parts: Range<Part>) -> BTreeSet<Part> {
        let flag = |part: Part| self.parser.flags.get(&arm.node(part));
        let is_set = |part: &Part| flag(*part).is_some_and(|&flag| call.matched(flag));
        parts.filter(is_set).collect()
    }

    /// Runs one routine.
    fn run(
        &self,
        call: Call<'_>,
        values: &mut Values<Held>,
        text: Text<'_>,
        log: &mut Log,
    ) -> Result<(), String> {
        let Some(routine) = self.parser.routines.get(call.routine) else {
            if let Some(extra) = self.extras.get(call.routine - self.parser.routines.len()) {
                self.run_extra(extra, call, values, log);
            }
            return Ok(());
        };
        let (index, arm) = (arm_of(routine), &self.model.arms[arm_of(routine)]);
        let token = |part: Part, child: Option<usize>, span: Span| {
            let span = Binding::value(self.shown(span));
            (self.texts[index].contains(&part)).then(|| text(&call, child).at(span))
        };
        let mut record = Record::default();
        match routine {
            Routine::Open(_) => {
                values.push(|| Held::Frame(index, record));
                return Ok(());
            }
            Routine::Store(_, node) => {
                let part = arm.part(*node);
                let value = match self.model.stacked(arm, part) {
                    Some(_) => Some(values.take(call.value).value()),
                    None => token(part, None, call.span()),
                };
                let frame = values.at(call.frame).frame(index);
                frame.values.extend(value.map(|value| (part, value)));
                frame.spans.push((part, call.span()));
                return Ok(());
            }
            Routine::Collect(_, body) => {
                let parts = arm.body.subtree(arm.part(*body));
                let matched = self.matched(&call, arm, parts.clone());
                values.at(call.frame).frame(index).collect(parts, matched);
                return Ok(());
            }
            Routine::Finish(_) => {
                record = std::mem::take(replace(values.pop(), Held::Vacant).frame(index));
                record.matched = self.matched(&call, arm, 0..arm.body.nodes.len());
            }
            Routine::Reduce { reads, matched, .. } => {
                for (child, node) in reads.iter().enumerate().rev() {
                    let part = arm.part(*node);
                    let value = match self.model.stacked(arm, part) {
                        Some(_) => Some(values.pop().value()),
                        None => token(part, Some(child), call.child(child)),
                    };
                    record.values.extend(value.map(|value| (part, value)));
                }
                record.matched = matched.iter().map(|node| arm.part(*node)).collect();
            }
        }
        let mut ending = Ending {
            model: &self.model,
            span: call.span(),
            has_spans: self.has_spans,
            log,
        };
        let value = ending.value(arm, &mut record)?;
        if has_value(&self.model, arm) {
            values.push(|| Held::Value(value));
        }
        Ok(())
    }

    fn run_extra(&self, extra: &Extra, call: Call<'_>, values: &mut Values<Held>, log: &mut Log) {
        match extra {
            Extra::Nothing => {}
            Extra::Fallback { rule, has_value } => {
                let value = log.fallback(*rule, self.shown(call.span()));
                if *has_value {
                    values.push(|| Held::Value(value));
                }
            }
            Extra::Clear(arm, parts) => _ = values.at(call.frame).frame(*arm).remove(parts.clone()),
            Extra::EmptyList(list) => *values.at(call.value) = Held::Value(list.clone()),
            Extra::ListOfFrame(part) => {
                let slot = values.at(call.value);
                if let Held::Frame(_, record) = slot {
                    *slot = record.values.remove(part).map_or(Held::Vacant, Held::Value);
                }
            }
        }
    }
}

fn arm_of(routine: &Routine) -> usize {
    let (Routine::Reduce { arm, .. }
    | Routine::Open(arm)
    | Routine::Store(arm, _)
    | Routine::Collect(arm, _)
    | Routine::Finish(arm)) = routine;
    arm.index()
}

fn has_value(model: &Model<'_>, arm: &ArmCode<'_>) -> bool {
    model.rules[arm.rule.index()].ty != Ty::Unit
}

/// A routine that only `recover` calls.
enum Extra {
    Nothing,
    Fallback {
        rule: usize,
        has_value: bool,
    },
    /// Empties these parts of this arm's frame.
    Clear(usize, Range<Part>),
    EmptyList(Value),
    /// Puts the list at this part of a frame in the frame's place.
    ListOfFrame(Part),
}

/// An option, an element or a whole framed arm: its body, how often it comes, and whether it is an
/// element.
type Scope = (Part, Occurs, bool);

/// Tells `recover` what each routine does.
struct Description<'a> {
    model: &'a Model<'a>,
    parser: &'a Parser,
    extras: Vec<Extra>,
}

impl<'a> Description<'a> {
    fn of(model: &'a Model<'a>, parser: &'a Parser) -> (rt::Routines, Vec<Extra>) {
        let mut this = Description {
            model,
            parser,
            extras: Vec::new(),
        };
        let arms: &[_] = Vec::leak((0..model.arms.len()).map(|arm| this.arm(arm)).collect());
        let is_entry = |arm: &ArmCode<'_>| arm.rule == model.grammar.entries[0];
        let entry = model.arms.iter().position(is_entry).expect("an arm");
        let (routines, tokens) = (parser.routines.iter(), &model.grammar.tokens);
        let routines = rt::Routines {
            all: Vec::leak(
                routines
                    .clone()
                    .map(|routine| this.routine(routine))
                    .collect(),
            ),
            arms,
            valued_tokens: Vec::leak((0..tokens.len()).filter(|&id| tokens[id].valued).collect()),
            fallbacks: vec![arms[entry].fallback].leak(),
        };
        (routines, this.extras)
    }

    fn add(&mut self, extra: Extra) -> usize {
        self.extras.push(extra);
        self.parser.routines.len() + self.extras.len() - 1
    }

    fn routine(&self, routine: &Routine) -> rt::Routine {
        let (id, arm) = (arm_of(routine), &self.model.arms[arm_of(routine)]);
        let scope = |node: &NodeId| scope_of(arm, arm.part(*node)..arm.part(*node) + 1);
        let symbol = |node: &NodeId| self.symbol(arm, arm.part(*node));
        match routine {
            Routine::Open(_) => rt::Routine::Open(id),
            Routine::Store(_, node) => rt::Routine::Store(symbol(node), scope(node)),
            Routine::Collect(_, body) => rt::Routine::Collect(id, scope(body)),
            Routine::Finish(_) => rt::Routine::Finish(id),
            Routine::Reduce { reads, matched, .. } => rt::Routine::Reduce(
                id,
                Vec::leak(reads.iter().map(symbol).collect()),
                Vec::leak(self.options(id, reads, matched)),
            ),
        }
    }

    fn symbol(&self, arm: &ArmCode<'_>, part: Part) -> rt::Symbol {
        let is_list = matches!(arm.outcome, Outcome::NextItem(list) if list == part);
        let is_text =
            texts(arm).contains(&part) || arm.body.unspanned_starts().any(|start| start == part);
        match (arm.body.symbol(part), self.model.stacked(arm, part)) {
            (_, Some(_)) if is_list => rt::Symbol::List,
            (_, Some(_)) => rt::Symbol::Value,
            (Some(Symbol::Rule(_)), None) => rt::Symbol::Unit,
            _ if is_text => rt::Symbol::Text,
            _ => rt::Symbol::Unseen,
        }
    }

    /// The options on a way through a plain arm, each with the routine of the way without it.
    fn options(
        &self,
        id: usize,
        reads: &[NodeId],
        matched: &[NodeId],
    ) -> Vec<(Range<usize>, usize)> {
        let arm = &self.model.arms[id];
        let bodies = arm.body.nodes.iter().filter_map(|node| match node.shape {
            Shape::Optional(body) if matched.contains(&arm.node(body)) => Some(body),
            _ => None,
        });
        let detach = |body: Part| {
            let is_inside = |node: &NodeId| arm.body.subtree(body).contains(&arm.part(*node));
            let outside = |all: &[NodeId]| {
                all.iter()
                    .copied()
                    .filter(|node| !is_inside(node))
                    .collect()
            };
            let without = Routine::Reduce {
                arm: ArmId::new(id),
                reads: outside(reads),
                matched: outside(matched),
            };
            let routine = self
                .parser
                .routines
                .iter()
                .position(|routine| *routine == without)?;
            let (first, last) = (
                reads.iter().position(is_inside)?,
                reads.iter().rposition(is_inside)?,
            );
            Some((first..last + 1, routine))
        };
        bodies.filter_map(detach).collect()
    }

    fn arm(&mut self, id: usize) -> rt::Arm {
        let (model, arm) = (self.model, &self.model.arms[id]);
        let is_framed =
            |routine: &Routine| arm_of(routine) == id && !matches!(routine, Routine::Reduce { .. });
        let is_framed = self.parser.routines.iter().any(is_framed);
        let fallback = arm
            .written
            .and_then(|rule| rule.fallback.as_ref()?.action.as_ref());
        let fallback = fallback.map(|action| Extra::Fallback {
            rule: told(action)[0],
            has_value: has_value(model, arm),
        });
        let list = match arm.outcome {
            Outcome::NextItem(part) if model.stacked(arm, part).is_some() => {
                Some(match is_framed {
                    true => Extra::ListOfFrame(part),
                    false => Extra::EmptyList(empty_list(arm)),
                })
            }
            _ => None,
        };
        let scopes = if is_framed { scopes(arm) } else { Vec::new() };
        let has_required_repeat =
            (scopes.iter()).any(|(_, occurs, _)| occurs.repeats() && occurs.count().least > 0);
        let runs_shared = arm
            .captures
            .iter()
            .any(|capture| capture.plan.runs_action());
        rt::Arm {
            has_value: has_value(model, arm),
            has_action: matches!(arm.outcome, Outcome::Action(..)) || runs_shared,
            is_list: model.grammar.rules[arm.rule.index()].list,
            has_required_repeat,
            fallback: fallback.map(|extra| self.add(extra)),
            list: list.map(|extra| self.add(extra)),
            scopes: Vec::leak(
                scopes
                    .into_iter()
                    .map(|scope| self.scope(id, scope))
                    .collect(),
            ),
        }
    }

    fn scope(&mut self, id: usize, (body, occurs, is_element): Scope) -> rt::Scope {
        let arm = &self.model.arms[id];
        let (start, clear) = match body == arm.root {
            true => (0, Extra::Nothing),
            false => (
                arm.body.subtree(body).start,
                Extra::Clear(id, arm.body.subtree(body)),
            ),
        };
        rt::Scope {
            first: scopes(arm).partition_point(|&(inner, ..)| inner < start),
            outer: scope_of(arm, start..body + 2),
            flag: self.parser.flags.get(&arm.node(body)).copied(),
            has_span: is_element && occurs.counts_at_start(),
            least: occurs.count().least,
            repeats: occurs.repeats(),
            clear: self.add(clear),
        }
    }
}

/// The scopes of a framed arm, inner ones first.
fn scopes(arm: &ArmCode<'_>) -> Vec<Scope> {
    let mut scopes = vec![(arm.root, Occurs::Once, false)];
    for node in &arm.body.nodes {
        match &node.shape {
            Shape::Optional(body) => scopes.push((*body, Occurs::AtMostOnce, false)),
            Shape::Phrase { elements, .. } => {
                scopes.extend(elements.iter().map(|&(body, occurs)| (body, occurs, true)));
            }
            _ => {}
        }
    }
    scopes.sort_by_key(|&(body, ..)| body);
    scopes
}

/// The innermost scope that holds these parts.
fn scope_of(arm: &ArmCode<'_>, parts: Range<Part>) -> usize {
    let scopes = scopes(arm);
    let holds =
        |&(body, ..): &Scope| body + 1 >= parts.end && arm.body.subtree(body).start <= parts.start;
    scopes.iter().position(holds).unwrap_or(scopes.len() - 1)
}
