//! The value, the actions and the spans of a text, from the decisions of the way that reads it.

use std::slice;

use super::ways::Decision;
use crate::grammar::terminals::Terminal;
use crate::grammar::{Count, Form, Grammar, Lexer, OPERATORS, Output, Part, Phrase};
use crate::value::{Action, Log, Span, Value};

/// All that is known of a valid text.
pub struct Derivation {
    /// The value, or the span of the first arm whose action fails.
    pub outcome: Result<Value, Span>,
    /// The actions up to and with that one.
    pub actions: Vec<Action>,
    pub tokens: Vec<(Terminal, Span)>,
    /// Each use of a rule, with its text.
    pub rules: Vec<(usize, Span)>,
    /// For each phrase, its occurrences in the text's order, each with its element's number.
    pub phrases: Vec<Vec<(usize, Span)>>,
    /// The text from the end of an item or occurrence to the end of the next, which can be repeated.
    pub repeats: Vec<Span>,
}

/// The bindings of a part, from left to right.
type Bindings = Vec<Value>;

/// The action of a shared rule, which waits for the end of the outer arm.
struct Waiting {
    rule: usize,
    bindings: Bindings,
    /// What its elements cover, if any have come.
    span: Option<Span>,
    inner: Option<Box<Waiting>>,
}

struct Replay<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    decisions: slice::Iter<'a, Decision>,
    /// The spans of the tokens so far. `EOF` is one, at the end of the text.
    spans: Vec<Span>,
    log: Log,
    /// How many actions had run when the first failed, and its arm's span.
    failure: Option<(usize, Span)>,
    found: Derivation,
}

impl Derivation {
    pub(super) fn new(
        grammar: &Grammar,
        text: &str,
        decisions: &[Decision],
        failing: Option<usize>,
    ) -> Derivation {
        let mut replay = Replay {
            grammar,
            text,
            decisions: decisions.iter(),
            spans: Vec::new(),
            log: Log::new(failing),
            failure: None,
            found: Derivation {
                outcome: Err(0..0),
                actions: Vec::new(),
                tokens: Vec::new(),
                rules: Vec::new(),
                phrases: Vec::new(),
                repeats: Vec::new(),
            },
        };
        let value = replay.rule(0);
        let (mut actions, mut outcome) = (replay.log.actions, Ok(value));
        if let Some((count, span)) = replay.failure {
            actions.truncate(count);
            outcome = Err(span);
        }
        Derivation {
            outcome,
            actions,
            ..replay.found
        }
    }
}

/// From the bindings of each occurrence to a list for each binding.
fn listed(width: usize, occurrences: &[Bindings]) -> Bindings {
    let list = |column: usize| occurrences.iter().map(|row| row[column].clone()).collect();
    (0..width).map(|column| Value::List(list(column))).collect()
}

fn optional(width: usize, bindings: Option<&Bindings>) -> Bindings {
    let option = |column: usize| Value::option(bindings.map(|row| row[column].clone()));
    (0..width).map(option).collect()
}

impl Replay<'_> {
    fn decision(&mut self) -> Option<usize> {
        match self.decisions.next() {
            Some(Decision::Take(number)) => Some(*number),
            Some(Decision::Stop) => None,
            _ => unreachable!("a choice is due"),
        }
    }

    /// Takes a token if one is next, as a separator may be.
    fn token(&mut self, terminal: Terminal) -> Option<Span> {
        let Some(Decision::Token(span)) = self.decisions.as_slice().first() else {
            return None;
        };
        self.decisions.next();
        self.spans.push(span.clone());
        self.found.tokens.push((terminal, span.clone()));
        Some(span.clone())
    }

    /// What the tokens from this one on cover.
    fn span_from(&self, first: usize) -> Span {
        let end = self.spans.last().map_or(0, |span| span.end);
        self.spans.get(first).map_or(end, |span| span.start)..end
    }

    fn shown(&self, span: Span) -> Span {
        if self.grammar.has_spans { span } else { 0..0 }
    }

    /// Runs an action with the span `own`. Its failure is an error at `outer`.
    fn act(
        &mut self,
        [rule, arm]: [usize; 2],
        own: Span,
        outer: &Span,
        bindings: Bindings,
    ) -> Value {
        let unused = Value::List(Vec::new());
        if self.grammar.rules[rule].output == Output::Nothing {
            return unused;
        }
        let result = self.log.arm(rule, arm, self.shown(own), bindings);
        if result.is_err() && self.failure.is_none() {
            self.failure = Some((self.log.actions.len(), outer.clone()));
        }
        result.unwrap_or(unused)
    }

    fn rule(&mut self, rule: usize) -> Value {
        let first = self.spans.len();
        let value = match self.grammar.rules[rule].form {
            Form::Operators => self.operands(rule, 0),
            _ => self.arm(rule),
        };
        self.found.rules.push((rule, self.span_from(first)));
        value
    }

    /// Precedence climbing: reads on while the operators have at least this level.
    fn operands(&mut self, rule: usize, least: usize) -> Value {
        let first = self.spans.len();
        let mut value = self.arm(rule);
        while let Some(&Decision::Take(level)) = self.decisions.as_slice().first()
            && level >= least
        {
            self.decision();
            self.token(OPERATORS[level]);
            // The right operand of either operator holds only the tight one.
            let mut operands = vec![value, self.operands(rule, 1)];
            if self.grammar.rules[rule].output != Output::Value {
                operands.clear();
            }
            let (arm, span) = (
                self.grammar.rules[rule].arms.len() + level,
                self.span_from(first),
            );
            value = self.act([rule, arm], span.clone(), &span, operands);
        }
        if least == 0 {
            self.decision();
        }
        value
    }

    fn arm(&mut self, rule: usize) -> Value {
        let (first, arm) = (self.spans.len(), self.decision().unwrap());
        let (grammar, mut bindings, mut shared) = (self.grammar, Vec::new(), None);
        let output = grammar.rules[rule].output;
        for part in &grammar.rules[rule].arms[arm] {
            if let Part::Phrase(phrase) = part {
                let (own, waiting) = self.phrase(phrase, output);
                bindings.extend(own);
                shared = waiting.map(|waiting| (bindings.len(), waiting)).or(shared);
            } else {
                bindings.extend(self.part(part, output));
            }
        }
        let span = self.span_from(first);
        if let Some((position, waiting)) = shared {
            bindings.insert(position, self.shared(waiting, &span));
        }
        self.act([rule, arm], span.clone(), &span, bindings)
    }

    fn shared(&mut self, waiting: Waiting, outer: &Span) -> Value {
        let mut bindings = waiting.bindings;
        bindings.extend(waiting.inner.map(|inner| self.shared(*inner, outer)));
        let span = waiting.span.unwrap_or(outer.end..outer.end);
        self.act([waiting.rule, 0], span, outer, bindings)
    }

    fn width(&self, part: &Part, output: Output) -> usize {
        let inner = part
            .children()
            .into_iter()
            .map(|child| self.width(child, output));
        usize::from(self.grammar.binds(part, output)) + inner.sum::<usize>()
    }

    fn part(&mut self, part: &Part, output: Output) -> Bindings {
        let (is_bound, width) = (self.grammar.binds(part, output), self.width(part, output));
        let bound = |value| Vec::from_iter(is_bound.then_some(value));
        match part {
            Part::Token(terminal, _) | Part::Wildcard(terminal) => {
                let span = self.token(*terminal).unwrap();
                bound(Value::Token(
                    self.text[span.clone()].to_owned(),
                    self.shown(span),
                ))
            }
            Part::Eof => {
                self.decisions.next();
                // The user's tokens end with the last of them, whatever text may follow it.
                let end = match self.grammar.lexer {
                    Lexer::Own => self.span_from(0).end,
                    Lexer::Text | Lexer::Bytes => self.text.len(),
                };
                self.spans.push(end..end);
                Vec::new()
            }
            Part::Rule(rule, _) => bound(self.rule(*rule)),
            Part::Sequence(parts) => parts
                .iter()
                .flat_map(|part| self.part(part, output))
                .collect(),
            Part::Choice(branches) => {
                let (taken, mut bindings) = (self.decision(), Vec::new());
                for (number, branch) in branches.iter().enumerate() {
                    let inner = (taken == Some(number)).then(|| self.part(branch, output));
                    bindings.extend(optional(self.width(branch, output), inner.as_ref()));
                }
                bindings
            }
            Part::Optional(inner) => {
                let inner = self.decision().map(|_| self.part(inner, output));
                optional(width, inner.as_ref())
            }
            Part::List(list) => {
                let (mut items, mut last_end) = (Vec::new(), None);
                while self.decision().is_some() {
                    items.push(self.part(&list.item, output));
                    self.note_repeat(&mut last_end, list.count);
                    if let Some(separator) = list.separator {
                        self.token(separator.terminal);
                    }
                }
                listed(width, &items)
            }
            Part::Phrase(phrase) => self.phrase(phrase, output).0,
        }
    }

    fn note_repeat(&mut self, last_end: &mut Option<usize>, count: Count) {
        let end = self.span_from(0).end;
        if let Some(start) = last_end.replace(end).filter(|_| count.most.is_none()) {
            self.found.repeats.push(start..end);
        }
    }

    fn phrase(&mut self, phrase: &Phrase, output: Output) -> (Bindings, Option<Waiting>) {
        let elements = self.grammar.elements(phrase);
        let (mut rows, mut order) = (vec![Vec::new(); elements.len()], Vec::new());
        let mut last_end = None;
        while let Some(number) = self.decision() {
            let (first, (body, count)) = (self.spans.len(), elements[number]);
            let is_own = number < phrase.elements.len();
            rows[number].push(self.part(body, if is_own { output } else { Output::Value }));
            order.push((number, self.span_from(first)));
            self.note_repeat(&mut last_end, *count);
            if let Some(separator) = phrase.separator {
                self.token(separator.terminal);
            }
        }
        let gathered = self.gather(phrase, output, 0, &rows, &order);
        self.found.phrases.push(order);
        gathered
    }

    /// The bindings of a phrase whose own elements start at number `first`, and what it shares.
    fn gather(
        &self,
        phrase: &Phrase,
        output: Output,
        first: usize,
        rows: &[Vec<Bindings>],
        order: &[(usize, Span)],
    ) -> (Bindings, Option<Waiting>) {
        let mut bindings = Vec::new();
        for ((body, count), rows) in phrase.elements.iter().zip(&rows[first..]) {
            let width = self.width(body, output);
            bindings.extend(match *count {
                Count::ONCE => rows[0].clone(),
                Count::OPTIONAL => optional(width, rows.first()),
                _ => listed(width, rows),
            });
        }
        let first = first + phrase.elements.len();
        let waiting = phrase.shared.map(|rule| {
            let shared = self.grammar.shared_phrase(rule);
            let (bindings, inner) = self.gather(shared, Output::Value, first, rows, order);
            let spans = order.iter().filter(|(number, _)| *number >= first);
            let spans = spans.map(|(_, span)| span.clone());
            Waiting {
                rule,
                bindings,
                span: spans.reduce(|before, after| before.start..after.end),
                inner: inner.map(Box::new),
            }
        });
        (bindings, waiting)
    }
}
