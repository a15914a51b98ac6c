//! The precedence lines that would settle a shift/reduce conflict.

use super::counterexample::Counterexample;
use super::spelling::Speller;
use super::text::{self, quote, width};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, EdgeId, ItemId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::limits::COLUMNS;

/// How most languages rank their operators, loosest first. It only orders the suggested lines.
const USUAL_LEVELS: [(&str, &[&str]); 14] = [
    ("right", &["=", ":=", "+=", "-=", "*=", "/="]),
    ("right", &["if", "then", "else"]),
    ("right", &["?", ":"]),
    ("left", &["||", "or"]),
    ("left", &["&&", "and"]),
    ("nonassoc", &["==", "!=", "<>", "~=", "<", "<=", ">", ">="]),
    ("left", &["|"]),
    ("left", &["&"]),
    ("left", &["<<", ">>"]),
    ("left", &["+", "-"]),
    ("left", &["*", "/", "//", "%"]),
    ("right", &["!", "~", "not"]),
    ("right", &["^", "**"]),
    ("left", &[".", "(", "["]),
];

/// Sets suggested code off from the text after `help: `.
const CODE_INDENT: &str = "          ";

/// The arms named inside one sentence, where each can take most of a line.
const MAX_ARMS: usize = 3;

/// What has no precedence in a cause.
#[derive(Default)]
struct Undeclared {
    /// The tokens in conflict, and the last tokens of the arms in conflict.
    tokens: Bits,
    /// The arms that have no token to take a precedence from.
    arms: Bits,
    /// The arms that start with an operator which also stands between two operands.
    prefixes: Bits,
}

impl Undeclared {
    fn new(example: &Counterexample<'_>) -> Undeclared {
        let (grammar, graph) = (example.speller.grammar, example.graph);
        let mut undeclared = Undeclared::default();
        let mut tokens = example.cause.tokens.clone();
        let mut visited = Bits::new();
        for edge in example.cause.ending.iter() {
            let end = graph.source(EdgeId::new(edge));
            let item = graph.items.item(end);
            if item.precedence.is_some() {
                continue;
            }
            // Walk back from the arm's end to its last tokens. Each entry is an item, and how many
            // symbols of the arm come after it.
            let mut pending: Vec<(ItemId, usize)> = vec![(end, 0)];
            while let Some((here, after)) = pending.pop() {
                if graph.items.is_start(here) {
                    undeclared.arms.insert(item.arm.index());
                }
                for &before in &graph.incoming[here.index()] {
                    let source = graph.source(before);
                    if let Some(Symbol::Token(token)) = graph.symbol(before) {
                        tokens.insert(token.index());
                        let is_infix = example.cause.tokens.contains(token.index());
                        let is_prefix = after == 1 && graph.items.is_start(source);
                        if is_infix && is_prefix {
                            undeclared.prefixes.insert(item.arm.index());
                        }
                    } else if visited.insert(source.index()) {
                        pending.push((source, after + 1));
                    }
                }
            }
        }
        undeclared.tokens = tokens.filtered(&|token| grammar.tokens[token].precedence.is_none());
        undeclared
    }
}

/// Help for operators: a line for each level that they customarily have.
pub(super) fn for_operators(example: &Counterexample<'_>) -> Vec<String> {
    let (speller, undeclared) = (example.speller, Undeclared::new(example));
    let grammar = speller.grammar;
    let mut help = Vec::new();
    if !undeclared.tokens.is_empty() {
        let mut levels = vec![Vec::new(); USUAL_LEVELS.len() + 1];
        for token in undeclared.tokens.iter() {
            levels[usual_level(grammar, token)].push(token);
        }
        let mut lines = Vec::new();
        for (level, tokens) in levels.iter().enumerate() {
            if !tokens.is_empty() {
                let keyword = USUAL_LEVELS
                    .get(level)
                    .map_or("left", |&(keyword, _)| keyword);
                lines.push(line(grammar, keyword, tokens));
            }
        }
        let among = match grammar
            .tokens
            .iter()
            .any(|token| token.precedence.is_some())
        {
            true => "add the missing operators to the precedence lines",
            false => "declare their precedence beside the rules",
        };
        let sentence = format!("{among}. A later line binds tighter. For example:");
        help.push(with_code(&sentence, &lines));
    }
    if !undeclared.arms.is_empty() {
        help.push(text::help(&format!(
            "an arm has the precedence of its last token, and there is none in {}. Declare a level, \
             as in `left Level;`, and write `#[prec(Level)]` before the arm.",
            arms(speller, &undeclared.arms)
        )));
    }
    if !undeclared.prefixes.is_empty() {
        help.push(text::help(&format!(
            "to make {} bind tighter than the same operator between two operands, add `right Prefix;` \
             as a later line and write `#[prec(Prefix)]` before the arm.",
            arms(speller, &undeclared.prefixes)
        )));
    }
    help
}

/// Help that makes the shift win. `purpose` says what that does, as in "to take the token".
pub(super) fn for_shift(example: &Counterexample<'_>, purpose: &str) -> String {
    let (grammar, undeclared) = (example.speller.grammar, Undeclared::new(example));
    let shifted = undeclared.tokens.intersection(&example.cause.tokens);
    let last = undeclared.tokens.difference(&shifted);
    let first_shifted = TokenId::new(example.cause.tokens.first().unwrap_or(0));
    let spelling = grammar.spelling(Symbol::Token(first_shifted));
    let mut sentence = format!("{purpose}, ");
    if !undeclared.arms.is_empty() {
        sentence += &format!(
            "write `#[prec({spelling})]` before {}, and ",
            arms(example.speller, &undeclared.arms)
        );
    }
    let has_precedence = |edge: usize| {
        let end = example.graph.source(EdgeId::new(edge));
        example.graph.items.item(end).precedence.is_some()
    };
    if shifted.len() < example.cause.tokens.len() {
        sentence += &format!("declare before the line of {}:", quote(spelling));
    } else if example.cause.ending.iter().any(has_precedence) {
        sentence += "declare after the other precedence lines:";
    } else {
        sentence += "declare beside the rules:";
    }
    if undeclared.tokens.is_empty() {
        let token = quote(spelling);
        return text::help(&format!(
            "{purpose}, give the arm a `#[prec]` lower than that of {token}."
        ));
    }
    // On one level that groups to the right, the shift wins.
    let mut tokens = last.to_vec();
    tokens.append(&mut shifted.to_vec());
    with_code(&sentence, &[line(grammar, "right", &tokens)])
}

fn arms(speller: &Speller<'_>, arms: &Bits) -> String {
    let quoted = mapped(arms.iter(), |arm| quote(&speller.arm(ArmId::new(arm))));
    text::list(quoted, MAX_ARMS)
}

/// The position among the [`USUAL_LEVELS`] of a token, or one more if it is in none.
fn usual_level(grammar: &Grammar, token: usize) -> usize {
    let text = grammar.tokens[token].literal().to_lowercase();
    let level = USUAL_LEVELS
        .iter()
        .position(|(_, operators)| operators.contains(&text.as_str()));
    level.unwrap_or(USUAL_LEVELS.len())
}

/// `left "+" "-";`, over several lines if it must be.
fn line(grammar: &Grammar, keyword: &str, tokens: &[usize]) -> String {
    let (mut line, mut column) = (keyword.to_owned(), keyword.len());
    for &token in tokens {
        let spelling = &grammar.tokens[token].spelling;
        if column + width(spelling) > COLUMNS - 2 * CODE_INDENT.len() {
            line += &format!("\n{CODE_INDENT}   ");
            column = 3;
        }
        line += &format!(" {spelling}");
        column += 1 + width(spelling);
    }
    line + ";"
}

fn with_code(sentence: &str, lines: &[String]) -> String {
    let mut help = text::help(sentence);
    for line in lines {
        help += &format!("\n{CODE_INDENT}{line}");
    }
    help
}
