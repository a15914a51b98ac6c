//! Writes a grammar in the macro's syntax.
//!
//! Rule `n` is `Rn`, and an arm's bindings are `v0`, `v1` and so on from left to right. Each action
//! hands them to the [`Log`](crate::value::Log).

use super::{
    Count, Form, Gap, Grammar, Lexer, OPERATORS, Output, Part, Phrase, Rule, Separator, Use,
};

impl Grammar {
    /// The attributes before the `grammar` item.
    pub fn attributes(&self) -> String {
        let functions = match (self.lexer, self.has_stream()) {
            (Lexer::Own, _) => "recover",
            (_, false) => "recover, prefix, complete, tokens",
            (_, true) => "recover, prefix, complete, tokens, stream",
        };
        let mut text = format!("#[generate({functions})]");
        if let Some(depth) = self.max_depth {
            text += &format!(" #[max_depth = {depth}]");
        }
        if self.tracks_states {
            text += " #[tracking(states)]";
        }
        text
    }

    /// All that follows the `grammar` item.
    pub fn items(&self) -> String {
        let mut lines = vec![self.declarations()];
        if self.has_rule(|rule| rule.form == Form::Operators) {
            let [loose, tight] = OPERATORS.map(|operator| operator.symbol());
            lines.push(format!("left {loose}; right {tight};"));
        }
        lines.extend(self.used_rules().into_iter().map(|rule| self.rule(rule)));
        lines.join("\n")
    }

    /// What stands in `perm_grammar! { … }`.
    pub fn source(&self) -> String {
        let (attributes, items) = (self.attributes(), self.items());
        format!("{attributes}\ngrammar g(log: &mut Log);\n{items}")
    }

    /// The same with a new entry rule, which has only the first arm of the old one.
    pub fn source_of_first_arm(&self) -> String {
        let mut alone = self.clone();
        alone.rules[0].arms.truncate(1);
        let entry = alone.rule(0).replacen("rule R0", "rule Alone", 1);
        // The old entry stays in use, since an error quotes any token that the grammar knows.
        let items = self.items().replacen("rule R0", "pub rule R0", 1);
        let attributes = self.attributes();
        format!("{attributes}\ngrammar g(log: &mut Log);\n{entry}\n{items}")
    }

    fn declarations(&self) -> String {
        let mut items = vec!["type Error = String;".to_owned()];
        match self.lexer {
            Lexer::Text => {}
            Lexer::Bytes => items.push("type Input = [u8];".to_owned()),
            Lexer::Own => items.push("type Token = Word;".to_owned()),
        }
        if self.lexer != Lexer::Own {
            items.push(format!("skip \" +\"; {}", self.comment.declaration()));
        }
        for (number, terminal) in self.terminals().into_iter().enumerate() {
            let symbol = terminal.symbol();
            items.push(match (self.lexer, terminal.is_pattern()) {
                (Lexer::Own, true) => format!("token {symbol}: Value = Word({number}, v) => v;"),
                (Lexer::Own, false) => format!("token {symbol} = Word({number}, _);"),
                (_, true) => terminal.declaration().to_owned(),
                (_, false) => continue,
            });
        }
        items.join(" ")
    }

    fn rule(&self, number: usize) -> String {
        let rule = &self.rules[number];
        let mut arms = rule.arms.clone();
        if rule.form == Form::Operators {
            let operand = || Part::Rule(number, Use::Bound);
            let arm = |operator| vec![operand(), Part::Token(operator, Use::Dropped), operand()];
            arms.extend(OPERATORS.map(arm));
        }
        let written = |(arm, parts): (usize, &Vec<Part>)| {
            let writer = ArmWriter {
                grammar: self,
                rule,
                arguments: Vec::new(),
            };
            writer.arm(parts, &format!("{number}, {arm}"))
        };
        let mut arms: Vec<String> = arms.iter().enumerate().map(written).collect();
        if rule.has_fallback {
            let value = format!("log.fallback({number}, {})", self.arm_span());
            arms.push(format!("! => {}", rule.action(&value)));
        }
        let gap = match rule.gap {
            None => "",
            Some(Gap::None) => "#[skip()] ",
            Some(Gap::Own) => "#[skip(\" \", \"~+\")] ",
            Some(Gap::Commas) => "#[skip(default, \",\")] ",
            Some(Gap::Default) => "#[skip(default)] ",
        };
        let ty = match rule.output {
            Output::Value => " -> Value",
            Output::Unit | Output::Nothing => "",
        };
        let arms = arms.join(",\n    ");
        format!("{gap}rule R{number}{ty} {{\n    {arms},\n}}")
    }

    fn arm_span(&self) -> &'static str {
        if self.has_spans { "span!()" } else { "0..0" }
    }
}

impl Rule {
    fn action(&self, value: &str) -> String {
        match self.output {
            Output::Value => value.to_owned(),
            Output::Unit | Output::Nothing => format!("_ = {value}"),
        }
    }
}

struct ArmWriter<'g> {
    grammar: &'g Grammar,
    rule: &'g Rule,
    /// For each binding so far, the expression by which the action passes it on.
    arguments: Vec<String>,
}

impl ArmWriter<'_> {
    fn arm(mut self, parts: &[Part], numbers: &str) -> String {
        let symbols = self.joined(parts, " ");
        match self.rule.output {
            Output::Nothing if parts.is_empty() => "=> ()".to_owned(),
            Output::Nothing => symbols,
            Output::Value | Output::Unit => {
                let (span, arguments) = (self.grammar.arm_span(), self.arguments.join(", "));
                let value = format!("log.arm({numbers}, {span}, vec![{arguments}])?");
                format!("{symbols} => {}", self.rule.action(&value))
            }
        }
    }

    fn joined(&mut self, parts: &[Part], between: &str) -> String {
        let parts: Vec<String> = parts.iter().map(|part| self.part(part)).collect();
        parts.join(between)
    }

    /// The start of a new binding.
    fn binding(&mut self, with_spans: bool) -> String {
        let name = format!("v{}", self.arguments.len());
        self.arguments.push(match with_spans {
            true => format!("{name}.value().at(span!({name}).value())"),
            false => format!("{name}.value()"),
        });
        name + ":"
    }

    fn part(&mut self, part: &Part) -> String {
        let grammar = self.grammar;
        let binding = match grammar.binds(part, self.rule.output) {
            // The values of rules and of the user's tokens hold their spans already.
            true => self.binding(
                grammar.has_spans && grammar.lexer != Lexer::Own && part.terminal().is_some(),
            ),
            false => String::new(),
        };
        match part {
            Part::Token(terminal, _) | Part::Wildcard(terminal) => binding + &terminal.symbol(),
            Part::Eof => "EOF".to_owned(),
            Part::Rule(rule, _) => format!("{binding}R{rule}"),
            Part::Sequence(parts) => format!("({})", self.joined(parts, " ")),
            Part::Choice(parts) => format!("({})", self.joined(parts, " | ")),
            Part::Optional(inner) => self.suffixed(inner, "?"),
            Part::List(list) => {
                let suffix = suffix(list.count) + &separator(list.separator);
                self.suffixed(&list.item, &suffix)
            }
            Part::Phrase(phrase) => self.phrase(phrase),
        }
    }

    /// Parentheses keep the suffix outside a binding, and apart from any other suffix.
    fn suffixed(&mut self, part: &Part, suffix: &str) -> String {
        let written = self.part(part);
        let is_bare = match part {
            Part::Sequence(_) | Part::Choice(_) => true,
            Part::Optional(_) | Part::List(_) | Part::Phrase(_) => false,
            _ => suffix.is_empty() || !self.grammar.binds(part, self.rule.output),
        };
        match is_bare {
            true => written + suffix,
            false => format!("({written}){suffix}"),
        }
    }

    fn phrase(&mut self, phrase: &Phrase) -> String {
        let mut elements = Vec::new();
        for (body, count) in &phrase.elements {
            elements.push(self.suffixed(body, &suffix(*count)));
        }
        if let Some(shared) = phrase.shared {
            let binding = match self.rule.output {
                Output::Nothing => String::new(),
                Output::Value | Output::Unit => self.binding(false),
            };
            elements.push(format!("..{binding}R{shared}"));
        }
        let mark = if phrase.is_never_empty { "!" } else { "" };
        let (elements, separator) = (elements.join(" || "), separator(phrase.separator));
        format!("<< {elements} >>{mark}{separator}")
    }
}

fn suffix(count: Count) -> String {
    match (count, count.most) {
        (Count::ONCE, _) => String::new(),
        (Count::OPTIONAL, _) => "?".to_owned(),
        (Count::ANY, _) => "*".to_owned(),
        (Count::SOME, _) => "+".to_owned(),
        (_, None) => format!("{{{},}}", count.least),
        (_, Some(most)) => format!("{{{},{most}}}", count.least),
    }
}

fn separator(separator: Option<Separator>) -> String {
    separator.map_or(String::new(), |separator| {
        let sign = if separator.may_trail { "%%" } else { "%" };
        format!(" {sign} {}", separator.terminal.symbol())
    })
}
