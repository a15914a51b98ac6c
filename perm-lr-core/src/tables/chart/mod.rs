//! The arms' graphs and the grammar's names, encoded for the runtime's errors.
//!
//! The chart is made from the grammar alone. An error worked out from it therefore cannot depend
//! on where the automaton keeps a phrase's seen elements.

mod openings;

use perm_lr_runtime::chart::{self, label, occurs};

use self::openings::Openings;
use crate::grammar::ids::ArmId;
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Symbol};
use crate::tables::fields::{Field, Fields, pack};

/// The owned form of [`perm_lr_runtime::chart::Chart`], which describes the fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chart {
    points: Vec<u8>,
    arcs: Vec<u8>,
    arms: Vec<u8>,
    phrases: Vec<u8>,
    elements: Vec<u8>,
    vacancies: Vec<u8>,
    goals: usize,
    token_names: Vec<String>,
    element_names: Vec<String>,
}

impl Chart {
    /// Encodes `nfa`, which holds the graphs of `grammar`.
    pub fn new(grammar: &Grammar, nfa: &Nfa) -> Chart {
        let (mut points, mut arcs) = (vec![0], Vec::new());
        for point in &nfa.points {
            for &(label, to) in &point.arcs {
                arcs.push(encode(label, point.arm, grammar));
                arcs.push(to.0);
            }
            points.push(arcs.len() as u32 / 2);
        }
        let mut arms = Vec::new();
        for arm in &nfa.arms {
            arms.extend([arm.rule.0, arm.start.0]);
        }
        let mut phrases = Vec::new();
        for phrase in &nfa.phrases {
            let first = phrase.elements[0].0;
            let end = first + phrase.elements.len() as u32;
            phrases.extend([first, end, u32::from(phrase.trailing)]);
        }
        let mut elements = Vec::new();
        for element in &nfa.elements {
            let required = u32::from(element.occurs.required()) * occurs::REQUIRED;
            elements.push(required | (u32::from(element.occurs.repeats()) * occurs::REPEATS));
        }
        let openings = Openings::new(grammar, nfa);
        let mut vacancies = Vec::new();
        for (rule, lacking) in openings.vacancies() {
            vacancies.extend([rule.0, lacking.len() as u32]);
            vacancies.extend(lacking.iter().map(|element| element.0));
        }
        Chart {
            points: pack(&points),
            arcs: pack(&arcs),
            arms: pack(&arms),
            phrases: pack(&phrases),
            elements: pack(&elements),
            vacancies: pack(&vacancies),
            goals: nfa.goals.len(),
            token_names: grammar.tokens.iter().map(|t| t.name.clone()).collect(),
            element_names: openings.element_names(),
        }
    }

    /// The fields of the runtime's chart.
    pub fn fields(&self) -> Fields<'_> {
        vec![
            ("points", Field::Bytes(&self.points)),
            ("arcs", Field::Bytes(&self.arcs)),
            ("arms", Field::Bytes(&self.arms)),
            ("phrases", Field::Bytes(&self.phrases)),
            ("elements", Field::Bytes(&self.elements)),
            ("vacancies", Field::Bytes(&self.vacancies)),
            ("goals", Field::Number(self.goals)),
            ("token_names", Field::Names(&self.token_names)),
            ("element_names", Field::Names(&self.element_names)),
        ]
    }

    /// The chart as the runtime reads it, for tests. Each call leaks a copy of the names.
    pub fn view(&self) -> chart::Chart<'_> {
        let leak = |names: &[String]| -> &'static [&'static str] {
            Vec::leak(names.iter().map(|name| &*name.clone().leak()).collect())
        };
        chart::Chart {
            points: &self.points,
            arcs: &self.arcs,
            arms: &self.arms,
            phrases: &self.phrases,
            elements: &self.elements,
            vacancies: &self.vacancies,
            goals: self.goals,
            token_names: leak(&self.token_names),
            element_names: leak(&self.element_names),
        }
    }
}

fn encode(label: Label, arm: ArmId, grammar: &Grammar) -> u32 {
    let (kind, argument) = match label {
        Label::Read(Symbol::Token(token), _) => (label::READ, token.0),
        Label::Read(Symbol::Rule(rule), _) => (label::READ, grammar.tokens.len() as u32 + rule.0),
        Label::Skip | Label::Matched(_) => (label::PASS, 0),
        Label::Enter(element) => (label::ENTER, element.0),
        Label::Leave(element) => (label::LEAVE, element.0),
        Label::Separate(phrase) => (label::SEPARATE, phrase.0),
        Label::Exit(phrase) => (label::EXIT, phrase.0),
        Label::Abandon(phrase) => (label::ABANDON, phrase.0),
        Label::Accept => (label::ACCEPT, arm.0),
    };
    argument << label::ARGUMENT | kind
}
