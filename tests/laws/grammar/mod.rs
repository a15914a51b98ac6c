//! A random grammar as plain data. It shares no code with the macro or the core.

mod draw;
mod features;
mod source;
pub mod terminals;

use std::collections::BTreeSet;

pub use self::features::FEATURES;
use self::terminals::{Comment, Terminal};

/// The rules refer to one another by their positions. The first is the entry.
#[derive(Clone)]
pub struct Grammar {
    pub lexer: Lexer,
    /// What the default gap skips besides spaces.
    pub comment: Comment,
    /// Whether actions ask for spans. Only without them does a stream run as direct code.
    pub has_spans: bool,
    pub max_depth: Option<usize>,
    /// Whether it has `#[tracking(states)]`.
    pub tracks_states: bool,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lexer {
    Text,
    Bytes,
    Own,
}

/// What may stand between two tokens, in the order in which gaps win a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// Spaces and tildes.
    Own,
    /// The default gap and commas, which other rules have as literals.
    Commas,
    /// Spaces and the grammar's comment.
    Default,
}

#[derive(Clone)]
pub struct Rule {
    pub form: Form,
    pub output: Output,
    /// Its `#[skip]`.
    pub gap: Option<Gap>,
    pub arms: Vec<Vec<Part>>,
    pub has_fallback: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    /// Its arms start alike, and each has a phrase whose first element is a tag.
    Union,
    /// It has one arm of one phrase, and is used only as `..Name`.
    Shared,
    /// Its arms are operands. Two more follow them, for [`OPERATORS`].
    Operators,
}

/// The first is loose and groups to the left. The second is tight and groups to the right.
pub const OPERATORS: [Terminal; 2] = [Terminal::Literal("+"), Terminal::Literal("^")];

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Value,
    /// It has actions, which give `()`.
    Unit,
    /// It has no actions, so the parser may forget it.
    Nothing,
}

#[derive(Clone)]
pub enum Part {
    Token(Terminal, Use),
    /// A token that takes what literals leave: the key of a catch-all, or an unknown tag.
    Wildcard(Terminal),
    Eof,
    Rule(usize, Use),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Box<Part>),
    List(Box<List>),
    Phrase(Phrase),
}

/// Whether a symbol gets a binding, where it can have one.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Bound,
    Dropped,
}

#[derive(Clone)]
pub struct List {
    pub item: Part,
    pub count: Count,
    pub separator: Option<Separator>,
}

#[derive(Clone)]
pub struct Phrase {
    pub elements: Vec<(Part, Count)>,
    /// The rule whose elements it shares. Only a phrase that stands directly in an arm has one.
    pub shared: Option<usize>,
    pub separator: Option<Separator>,
    pub is_never_empty: bool,
}

#[derive(Clone, Copy)]
pub struct Separator {
    pub terminal: Terminal,
    pub may_trail: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Count {
    pub least: usize,
    pub most: Option<usize>,
}

impl Count {
    pub const ONCE: Count = Count::new(1, Some(1));
    pub const OPTIONAL: Count = Count::new(0, Some(1));
    pub const ANY: Count = Count::new(0, None);
    pub const SOME: Count = Count::new(1, None);

    pub const fn new(least: usize, most: Option<usize>) -> Count {
        Count { least, most }
    }

    pub fn has_room(self, so_far: usize) -> bool {
        self.most.is_none_or(|most| so_far < most)
    }
}

impl Part {
    pub fn children(&self) -> Vec<&Part> {
        match self {
            Part::Token(..) | Part::Wildcard(_) | Part::Eof | Part::Rule(..) => Vec::new(),
            Part::Sequence(parts) | Part::Choice(parts) => parts.iter().collect(),
            Part::Optional(inner) => vec![inner],
            Part::List(list) => vec![&list.item],
            Part::Phrase(phrase) => phrase.elements.iter().map(|(body, _)| body).collect(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Part> {
        match self {
            Part::Token(..) | Part::Wildcard(_) | Part::Eof | Part::Rule(..) => Vec::new(),
            Part::Sequence(parts) | Part::Choice(parts) => parts.iter_mut().collect(),
            Part::Optional(inner) => vec![inner],
            Part::List(list) => vec![&mut list.item],
            Part::Phrase(phrase) => phrase.elements.iter_mut().map(|(body, _)| body).collect(),
        }
    }

    /// The rule that this part itself names.
    fn rule(&self) -> Option<usize> {
        match self {
            Part::Rule(rule, _) => Some(*rule),
            Part::Phrase(phrase) => phrase.shared,
            _ => None,
        }
    }

    /// The terminal that this part itself names.
    fn terminal(&self) -> Option<Terminal> {
        match self {
            Part::Token(terminal, _) | Part::Wildcard(terminal) => Some(*terminal),
            _ => self.separator().map(|separator| separator.terminal),
        }
    }

    fn separator(&self) -> Option<Separator> {
        match self {
            Part::List(list) => list.separator,
            Part::Phrase(phrase) => phrase.separator,
            _ => None,
        }
    }
}

impl Rule {
    /// Its parts at all depths.
    fn parts(&self) -> Vec<&Part> {
        let mut pending: Vec<&Part> = self.arms.iter().flatten().collect();
        let mut parts = Vec::new();
        while let Some(part) = pending.pop() {
            pending.extend(part.children());
            parts.push(part);
        }
        parts
    }
}

impl Grammar {
    /// The rules that this one leads to in one step or more.
    pub fn rules_below(&self, rule: usize) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![rule]);
        while let Some(rule) = pending.pop() {
            let named = self.rules[rule].parts().into_iter().filter_map(Part::rule);
            pending.extend(named.filter(|&named| found.insert(named)));
        }
        found
    }

    /// The rules that the entry leads to. The others are not written.
    pub fn used_rules(&self) -> BTreeSet<usize> {
        let mut rules = self.rules_below(0);
        rules.insert(0);
        rules
    }

    /// The terminals in use, in the order in which they win a tie.
    pub fn terminals(&self) -> Vec<Terminal> {
        let mut terminals = BTreeSet::new();
        for rule in self.used_rules().into_iter().map(|rule| &self.rules[rule]) {
            terminals.extend(rule.parts().into_iter().filter_map(Part::terminal));
            if rule.form == Form::Operators {
                terminals.extend(OPERATORS);
            }
        }
        terminals.into_iter().collect()
    }

    /// The phrase of a shared rule.
    pub fn shared_phrase(&self, rule: usize) -> &Phrase {
        match &self.rules[rule].arms[0][0] {
            Part::Phrase(phrase) => phrase,
            _ => unreachable!("a shared rule is one phrase"),
        }
    }

    /// A phrase's own elements, and then those that it shares.
    pub fn elements<'g>(&'g self, phrase: &'g Phrase) -> Vec<&'g (Part, Count)> {
        let mut elements: Vec<_> = phrase.elements.iter().collect();
        if let Some(shared) = phrase.shared {
            elements.extend(self.elements(self.shared_phrase(shared)));
        }
        elements
    }

    /// The first symbol of an element of a record, which may stand in a rule of its own.
    pub fn key<'g>(&'g self, element: &'g Part) -> &'g Part {
        match element {
            Part::Sequence(parts) => &parts[0],
            Part::Rule(rule, _) => self.rules[*rule].arms[0]
                .first()
                .map_or(element, |first| self.key(first)),
            _ => element,
        }
    }

    /// Whether a symbol has a binding, in a rule with this output.
    pub fn binds(&self, symbol: &Part, output: Output) -> bool {
        let has_value = match symbol {
            Part::Token(terminal, Use::Bound) => self.lexer != Lexer::Own || terminal.is_pattern(),
            Part::Wildcard(_) => true,
            Part::Rule(rule, Use::Bound) => self.rules[*rule].output == Output::Value,
            _ => false,
        };
        has_value && output != Output::Nothing
    }

    pub fn has_stream(&self) -> bool {
        self.lexer != Lexer::Own && !self.may_be_empty(&Part::Rule(0, Use::Dropped))
    }

    /// No rule is left-recursive as data, so this ends.
    pub fn may_be_empty(&self, part: &Part) -> bool {
        let all_empty = |parts: &Vec<Part>| parts.iter().all(|part| self.may_be_empty(part));
        match part {
            Part::Token(..) | Part::Wildcard(_) => false,
            Part::Eof | Part::Optional(_) => true,
            Part::Rule(rule, _) => self.rules[*rule].arms.iter().any(all_empty),
            Part::Sequence(parts) => all_empty(parts),
            Part::Choice(parts) => parts.iter().any(|part| self.may_be_empty(part)),
            Part::List(list) => list.count.least == 0 || self.may_be_empty(&list.item),
            Part::Phrase(phrase) => {
                let mut counts = self.elements(phrase).into_iter().map(|(_, count)| count);
                !phrase.is_never_empty && counts.all(|count| count.least == 0)
            }
        }
    }
}
