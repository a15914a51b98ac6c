//! Which features a grammar has, so that the harness can show that they are mixed.

use super::terminals::{Comment, Terminal};
use super::{Count, Form, Grammar, Lexer, Part, Rule};

pub struct Feature {
    pub name: &'static str,
    /// Whether the user's lexer rules it out.
    pub needs_text: bool,
    pub is_in: fn(&Grammar) -> bool,
}

pub const FEATURES: [Feature; 12] = [
    Feature::new("unions", |grammar| {
        grammar.has_rule(|rule| rule.form == Form::Union)
    }),
    Feature::new("nested unions", |grammar| {
        let is_union = |rule: &usize| grammar.rules[*rule].form == Form::Union;
        let mut unions = grammar.used_rules().into_iter().filter(is_union);
        unions.any(|union| grammar.rules_below(union).iter().any(is_union))
    }),
    Feature::new("catch-alls", |grammar| {
        grammar.has_part(|part| matches!(part, Part::Wildcard(_)))
    }),
    Feature::new("shared elements", |grammar| {
        grammar.has_rule(|rule| rule.form == Form::Shared)
    }),
    Feature::new("counts", |grammar| {
        let is_numbered = |count: &Count| count.least > 1 || count.most > Some(1);
        grammar.has_part(|part| match part {
            Part::List(list) => is_numbered(&list.count),
            Part::Phrase(phrase) => phrase.elements.iter().any(|(_, count)| is_numbered(count)),
            _ => false,
        })
    }),
    Feature::new("separators", |grammar| {
        grammar.has_part(|part| part.separator().is_some())
    }),
    Feature::new("EOF", |grammar| {
        grammar.has_part(|part| matches!(part, Part::Eof))
    }),
    Feature::new("fallback arms", |grammar| {
        grammar.has_rule(|rule| rule.has_fallback)
    }),
    Feature::new("own lexer", |grammar| grammar.lexer == Lexer::Own),
    Feature::of_text("bytes", |grammar| grammar.lexer == Lexer::Bytes),
    Feature::of_text("gaps", |grammar| {
        grammar.has_rule(|rule| rule.gap.is_some())
    }),
    Feature::of_text("finishers", |grammar| {
        let has_token = grammar.terminals().contains(&Terminal::Raw);
        grammar.lexer != Lexer::Own && (has_token || grammar.comment == Comment::Finished)
    }),
];

impl Feature {
    const fn new(name: &'static str, is_in: fn(&Grammar) -> bool) -> Feature {
        Feature {
            name,
            needs_text: false,
            is_in,
        }
    }

    const fn of_text(name: &'static str, is_in: fn(&Grammar) -> bool) -> Feature {
        Feature {
            name,
            needs_text: true,
            is_in,
        }
    }

    pub fn excludes(&self, other: &Feature) -> bool {
        let rules_out = |one: &Feature, two: &Feature| one.name == "own lexer" && two.needs_text;
        rules_out(self, other) || rules_out(other, self)
    }
}

impl Grammar {
    pub fn has_rule(&self, test: impl Fn(&Rule) -> bool) -> bool {
        self.used_rules()
            .iter()
            .any(|&rule| test(&self.rules[rule]))
    }

    fn has_part(&self, test: impl Fn(&Part) -> bool) -> bool {
        self.has_rule(|rule| rule.parts().into_iter().any(&test))
    }
}
