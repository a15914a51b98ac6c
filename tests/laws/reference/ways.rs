//! All the ways to read a text from the top down, each followed on its own.
//!
//! It knows no automaton, no masks and no instances of rules. A gap is that of the innermost open
//! rule that has had a token, and each arm of a union is followed as if it were alone.

use crate::grammar::terminals::Terminal;
use crate::grammar::{Form, Gap, Grammar, List, OPERATORS, Part, Phrase, Separator, Use};
use crate::value::Span;

const MOST_ELEMENTS: usize = 12;
const MOST_STEPS: usize = 5_000;

/// How often each element of a phrase has come.
type Tally = [usize; MOST_ELEMENTS];

#[derive(Clone, Copy)]
enum Task<'g> {
    Read(&'g Part),
    /// A separator or an operator.
    Mark(Terminal),
    /// The rest of a list that has had so many items.
    InList(&'g List, usize),
    /// The same where a separator has been read.
    Item(&'g List, usize),
    InPhrase(&'g Phrase, Tally),
    /// The same where a separator has been read.
    Element(&'g Phrase, Tally),
    /// One of the arms of this rule.
    Arm(usize),
    AfterOperand(usize),
    EndRule,
}

/// What a way has decided. The decisions of a whole way are a derivation.
#[derive(Clone)]
pub enum Decision {
    /// The number of an arm, a branch, an element or an operator. For an option or an item, 0.
    Take(usize),
    /// An option is absent, or a list, a phrase or a run of operands ends.
    Stop,
    Token(Span),
}

/// How far a way can be trusted, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Sure,
    /// The manual leaves it to the parser whether the lexer reads the text like this.
    Doubtful,
    /// It has broken a phrase's counts. It is followed only because the lexer ignores those.
    Spent,
}

/// One way to have read the text so far.
#[derive(Clone)]
pub struct Way<'g> {
    /// What is left, the next last.
    tasks: Vec<Task<'g>>,
    /// The gap of each open rule, and whether it has had a token.
    rules: Vec<(Gap, bool)>,
    /// The records that it has entered: where each starts, and the rule and arm that it is read as.
    records: Vec<(usize, [usize; 2])>,
    pub decisions: Vec<Decision>,
    pub standing: Standing,
}

/// A token that can come next.
pub struct Step<'g> {
    /// `None` is the end of the input.
    pub terminal: Option<Terminal>,
    pub gap: Gap,
    pub is_wildcard: bool,
    /// Whether it stands in a rule under `#[skip()]`, where a literal may split a word.
    pub may_split: bool,
    pub then: Way<'g>,
}

impl<'g> Way<'g> {
    pub fn start() -> Way<'g> {
        Way {
            tasks: vec![
                Task::Read(&Part::Eof),
                Task::Read(&Part::Rule(0, Use::Dropped)),
            ],
            rules: vec![(Gap::Default, true)],
            records: Vec::new(),
            decisions: Vec::new(),
            standing: Standing::Sure,
        }
    }

    pub fn is_over(&self) -> bool {
        self.tasks.is_empty()
    }

    pub fn has_met_a_union(&self) -> bool {
        !self.records.is_empty()
    }

    /// Whether one lexer serves both, which it does unless they read a record as different arms.
    pub fn shares_lexer_with(&self, other: &Way<'_>) -> bool {
        let mut pairs = self.records.iter().zip(&other.records);
        pairs.all(|(ours, theirs)| ours.0 != theirs.0 || ours.1 == theirs.1)
    }

    /// This way with tasks to be done first, in their order.
    fn with(
        &self,
        tasks: impl IntoIterator<Item = Task<'g>, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        let mut way = self.clone();
        way.tasks.extend(tasks.into_iter().rev());
        way
    }

    fn deciding(mut self, decision: Decision) -> Self {
        self.decisions.push(decision);
        self
    }

    fn spent_unless(mut self, is_allowed: bool) -> Self {
        if !is_allowed {
            self.standing = Standing::Spent;
        }
        self
    }

    fn stopped(&self) -> Self {
        self.clone().deciding(Decision::Stop)
    }

    fn gap_within(&self) -> Gap {
        self.rules[self.rules.len() - 1].0
    }

    fn step(mut self, terminal: Option<Terminal>, is_wildcard: bool) -> Step<'g> {
        let holder = self.rules.iter().rfind(|(_, has_token)| *has_token);
        let gap = holder.expect("the whole input has a gap").0;
        self.rules.iter_mut().for_each(|rule| rule.1 = true);
        Step {
            terminal,
            gap,
            is_wildcard,
            may_split: self.gap_within() == Gap::None,
            then: self,
        }
    }
}

/// The steps from ways that have read up to the offset `at`, unless there are too many.
pub fn steps<'g>(
    grammar: &'g Grammar,
    mut pending: Vec<Way<'g>>,
    at: usize,
) -> Option<Vec<Step<'g>>> {
    let mut steps = Vec::new();
    while let Some(mut way) = pending.pop() {
        // A spent way can repeat an element that matches nothing for ever.
        if steps.len() + pending.len() > MOST_STEPS {
            return None;
        }
        match way.tasks.pop().expect("a way that is over takes no step") {
            Task::Read(&Part::Token(terminal, _)) | Task::Mark(terminal) => {
                steps.push(way.step(Some(terminal), false));
            }
            Task::Read(&Part::Wildcard(terminal)) => steps.push(way.step(Some(terminal), true)),
            Task::Read(Part::Eof) => steps.push(way.step(None, false)),
            Task::Read(&Part::Rule(rule, _)) => {
                let gap = grammar.rules[rule].gap.unwrap_or(way.gap_within());
                way.rules.push((gap, false));
                way.tasks.extend([Task::EndRule, Task::Arm(rule)]);
                pending.push(way);
            }
            Task::Arm(rule) => pending.extend(arms(grammar, way, rule, at)),
            Task::AfterOperand(rule) => {
                for (number, operator) in OPERATORS.into_iter().enumerate() {
                    let next = way.with([Task::Mark(operator), Task::Arm(rule)]);
                    pending.push(next.deciding(Decision::Take(number)));
                }
                pending.push(way.deciding(Decision::Stop));
            }
            Task::EndRule => {
                way.rules.pop();
                pending.push(way);
            }
            Task::Read(Part::Sequence(parts)) => {
                way.tasks.extend(parts.iter().rev().map(Task::Read));
                pending.push(way);
            }
            Task::Read(Part::Choice(parts)) => {
                for (number, part) in parts.iter().enumerate() {
                    pending.push(
                        way.with([Task::Read(part)])
                            .deciding(Decision::Take(number)),
                    );
                }
            }
            Task::Read(Part::Optional(inner)) => {
                pending.push(way.with([Task::Read(inner)]).deciding(Decision::Take(0)));
                pending.push(way.deciding(Decision::Stop));
            }
            Task::Read(Part::List(list)) => pending.extend(in_list(&way, list, 0)),
            Task::InList(list, had) => pending.extend(in_list(&way, list, had)),
            Task::Item(list, had) => pending.extend(items(&way, list, had)),
            Task::Read(Part::Phrase(phrase)) => {
                pending.extend(in_phrase(grammar, &way, phrase, [0; MOST_ELEMENTS]));
            }
            Task::InPhrase(phrase, had) => pending.extend(in_phrase(grammar, &way, phrase, had)),
            Task::Element(phrase, had) => pending.extend(elements(grammar, &way, phrase, had)),
        }
    }
    Some(steps)
}

fn arms<'g>(grammar: &'g Grammar, mut way: Way<'g>, rule: usize, at: usize) -> Vec<Way<'g>> {
    let form = grammar.rules[rule].form;
    if form == Form::Operators {
        way.tasks.push(Task::AfterOperand(rule));
    }
    let mut ways = Vec::new();
    for (arm, parts) in grammar.rules[rule].arms.iter().enumerate() {
        let mut next = way.with(parts.iter().map(Task::Read));
        if form == Form::Union {
            next.records.push((at, [rule, arm]));
        }
        ways.push(next.deciding(Decision::Take(arm)));
    }
    ways
}

fn may_trail(separator: Option<Separator>) -> bool {
    separator.is_some_and(|separator| separator.may_trail)
}

fn in_list<'g>(way: &Way<'g>, list: &'g List, had: usize) -> Vec<Way<'g>> {
    let mut ways = Vec::from_iter((had >= list.count.least).then(|| way.stopped()));
    match list.separator.filter(|_| had > 0) {
        Some(separator) if list.count.has_room(had) || separator.may_trail => {
            ways.push(way.with([Task::Mark(separator.terminal), Task::Item(list, had)]));
        }
        Some(_) => {}
        None => ways.extend(items(way, list, had)),
    }
    ways
}

fn items<'g>(way: &Way<'g>, list: &'g List, had: usize) -> Vec<Way<'g>> {
    let mut ways = Vec::new();
    if list.count.has_room(had) {
        let next = way.with([Task::Read(&list.item), Task::InList(list, had + 1)]);
        ways.push(next.deciding(Decision::Take(0)));
    }
    if may_trail(list.separator) && had >= list.count.least.max(1) {
        ways.push(way.stopped());
    }
    ways
}

/// The way that ends a phrase here.
fn end<'g>(grammar: &Grammar, way: &Way<'g>, phrase: &Phrase, had: Tally) -> Way<'g> {
    let mut counts = grammar.elements(phrase).into_iter().zip(had);
    let is_whole = counts.all(|((_, count), had)| had >= count.least);
    let is_too_empty = phrase.is_never_empty && had == [0; MOST_ELEMENTS];
    way.stopped().spent_unless(is_whole && !is_too_empty)
}

fn in_phrase<'g>(
    grammar: &'g Grammar,
    way: &Way<'g>,
    phrase: &'g Phrase,
    had: Tally,
) -> Vec<Way<'g>> {
    let mut ways = vec![end(grammar, way, phrase, had)];
    match phrase.separator.filter(|_| had != [0; MOST_ELEMENTS]) {
        Some(separator) => {
            let mut counts = grammar.elements(phrase).into_iter().zip(had);
            let has_room = counts.any(|((_, count), had)| count.has_room(had));
            let next = way.with([Task::Mark(separator.terminal), Task::Element(phrase, had)]);
            ways.push(next.spent_unless(has_room || separator.may_trail));
        }
        None => ways.extend(elements(grammar, way, phrase, had)),
    }
    ways
}

fn elements<'g>(
    grammar: &'g Grammar,
    way: &Way<'g>,
    phrase: &'g Phrase,
    had: Tally,
) -> Vec<Way<'g>> {
    let mut ways = Vec::new();
    for (number, (body, count)) in grammar.elements(phrase).into_iter().enumerate() {
        let mut more = had;
        more[number] += 1;
        let next = way.with([Task::Read(body), Task::InPhrase(phrase, more)]);
        let next = next.deciding(Decision::Take(number));
        ways.push(next.spent_unless(count.has_room(had[number])));
    }
    if may_trail(phrase.separator) && had != [0; MOST_ELEMENTS] {
        ways.push(end(grammar, way, phrase, had));
    }
    ways
}
