//! The precedence lines that would settle a shift/reduce conflict.

use std::collections::{BTreeMap, BTreeSet};

use super::scene::Scene;
use super::text::{self, quote, width, wrap};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, ItemId, TokenId};
use crate::grammar::{Grammar, Matcher, Symbol};
use crate::limits::COLUMNS;

/// How most languages rank their operators, loosest first. It only orders the suggested lines.
const CUSTOM: [(&str, &[&str]); 14] = [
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

/// What has no precedence in a cause.
#[derive(Default)]
struct Lacking {
    /// The tokens in doubt, and the last tokens of the arms in doubt.
    tokens: BTreeSet<TokenId>,
    /// The arms that have no token to take a precedence from.
    arms: BTreeSet<ArmId>,
    /// The arms that start with an operator which also stands between two operands.
    prefixes: BTreeSet<ArmId>,
}

impl Lacking {
    fn new(scene: &Scene<'_>) -> Lacking {
        let (grammar, walks) = (scene.speller.grammar, scene.walks);
        let mut lacking = Lacking::default();
        lacking
            .tokens
            .extend(scene.cause.tokens.iter().map(TokenId::new));
        let mut visited = Bits::new();
        for &edge in &scene.cause.ending {
            let item = walks.items.item(walks.source(edge));
            // Each entry: an item, and how many symbols of the arm come after it.
            let mut pending: Vec<(ItemId, usize)> = Vec::new();
            pending.extend(item.precedence.is_none().then_some((walks.source(edge), 0)));
            while let Some((here, after)) = pending.pop() {
                lacking
                    .arms
                    .extend(walks.items.is_start(here).then_some(item.arm));
                for &before in &walks.incoming[here.index()] {
                    let source = walks.source(before);
                    if let Some(Symbol::Token(token)) = walks.symbol(before) {
                        lacking.tokens.insert(token);
                        let is_infix = scene.cause.tokens.contains(token.index());
                        let is_prefix = after == 1 && walks.items.is_start(source);
                        lacking
                            .prefixes
                            .extend((is_infix && is_prefix).then_some(item.arm));
                    } else if visited.insert(source.index()) {
                        pending.push((source, after + 1));
                    }
                }
            }
        }
        let undeclared = |token: &TokenId| grammar.tokens[token.index()].precedence.is_none();
        lacking.tokens = lacking.tokens.into_iter().filter(undeclared).collect();
        lacking
    }
}

/// Help for operators: a line for each level that they customarily have.
pub(super) fn for_operators(scene: &Scene<'_>) -> Vec<String> {
    let (speller, lacking) = (scene.speller, Lacking::new(scene));
    let grammar = speller.grammar;
    let mut help = Vec::new();
    if !lacking.tokens.is_empty() {
        let mut levels: BTreeMap<usize, Vec<TokenId>> = BTreeMap::new();
        for &token in &lacking.tokens {
            levels
                .entry(customary_level(grammar, token))
                .or_default()
                .push(token);
        }
        let lines = levels.iter().map(|(&level, tokens)| {
            line(grammar, CUSTOM.get(level).map_or("left", |it| it.0), tokens)
        });
        let among = match grammar
            .tokens
            .iter()
            .any(|token| token.precedence.is_some())
        {
            true => "add the missing operators to the precedence lines",
            false => "declare their precedence beside the rules",
        };
        let sentence = format!("{among}. A later line binds tighter. For example:");
        help.push(with_code(&sentence, lines));
    }
    let arms =
        |arms: &BTreeSet<ArmId>| text::list(arms.iter().map(|&arm| quote(&speller.arm(arm))), 3);
    if !lacking.arms.is_empty() {
        help.push(wrap("help: ", &format!(
            "an arm has the precedence of its last token, and there is none in {}. Declare a level, \
             as in `left Level;`, and write `#[prec(Level)]` before the arm.",
            arms(&lacking.arms)
        )));
    }
    if !lacking.prefixes.is_empty() {
        help.push(wrap("help: ", &format!(
            "to make {} bind tighter than the same operator between two operands, add `right Prefix;` \
             as a later line and write `#[prec(Prefix)]` before the arm.",
            arms(&lacking.prefixes)
        )));
    }
    help
}

/// Help that makes the shift win. `purpose` says what that does, as in "to take the token".
pub(super) fn for_shift(scene: &Scene<'_>, purpose: &str) -> String {
    let (grammar, lacking) = (scene.speller.grammar, Lacking::new(scene));
    let is_shifted = |token: &&TokenId| scene.cause.tokens.contains(token.index());
    let (shifted, last): (Vec<TokenId>, Vec<TokenId>) = lacking.tokens.iter().partition(is_shifted);
    let first_shifted = TokenId::new(scene.cause.tokens.iter().next().unwrap_or(0));
    let spelling = grammar.spelling(Symbol::Token(first_shifted));
    let mut sentence = format!("{purpose}, ");
    if !lacking.arms.is_empty() {
        let arms = lacking
            .arms
            .iter()
            .map(|&arm| quote(&scene.speller.arm(arm)));
        sentence += &format!(
            "write `#[prec({spelling})]` before {}, and ",
            text::list(arms, 3)
        );
    }
    let items = scene.walks.items;
    let mut ending = scene
        .cause
        .ending
        .iter()
        .map(|&edge| items.item(scene.walks.source(edge)));
    sentence += &if shifted.len() < scene.cause.tokens.len() {
        format!("declare before the line of {}:", quote(spelling))
    } else if ending.any(|item| item.precedence.is_some()) {
        "declare after the other precedence lines:".to_owned()
    } else {
        "declare beside the rules:".to_owned()
    };
    match [last, shifted].concat()[..] {
        [] => wrap(
            "help: ",
            &format!(
                "{purpose}, give the arm a `#[prec]` lower than that of {}.",
                quote(spelling)
            ),
        ),
        ref tokens => with_code(&sentence, [line(grammar, "right", tokens)]),
    }
}

fn customary_level(grammar: &Grammar, token: TokenId) -> usize {
    let text = match &grammar.tokens[token.index()].matcher {
        Matcher::Literal(text) | Matcher::Caseless(text) | Matcher::External(Some(text)) => {
            text.to_lowercase()
        }
        _ => String::new(),
    };
    let level = CUSTOM
        .iter()
        .position(|(_, operators)| operators.contains(&text.as_str()));
    level.unwrap_or(CUSTOM.len())
}

/// `left "+" "-";`, over several lines if it must be.
fn line(grammar: &Grammar, keyword: &str, tokens: &[TokenId]) -> String {
    let (mut line, mut column) = (keyword.to_owned(), keyword.len());
    for &token in tokens {
        let spelling = grammar.spelling(Symbol::Token(token));
        if column + width(spelling) > COLUMNS - 2 * CODE_INDENT.len() {
            line += &format!("\n{CODE_INDENT}   ");
            column = 3;
        }
        line += &format!(" {spelling}");
        column += 1 + width(spelling);
    }
    line + ";"
}

const CODE_INDENT: &str = "          ";

fn with_code(sentence: &str, lines: impl IntoIterator<Item = String>) -> String {
    let code = lines
        .into_iter()
        .map(|line| format!("\n{CODE_INDENT}{line}"));
    wrap("help: ", sentence) + &code.collect::<String>()
}
