//! The numbers in `docs/limits.md` are those that the macro works with.

// A macro's crate exports no constants. One that has no row below draws a warning as dead code.
#[path = "../../perm-lr-macro/src/limits.rs"]
mod macro_limits;

use std::collections::BTreeMap;

use perm_lr::ErrorKind;
use perm_lr_core::grammar::ids::{NodeId, RuleId, TokenId};
use perm_lr_core::grammar::{Arm, Expr, ExprKind, Grammar, Matcher, Pattern, Rule, Symbol, Token};
use perm_lr_core::lexer::limits as lexer_limits;
use perm_lr_core::limits;
use perm_lr_core::options::Options;
use regex::Regex;

use crate::read;

/// The first cell of each row, and the constant that it describes.
#[rustfmt::skip]
const CONSTANTS: &[(&str, usize)] = &[
    ("States of the parser", limits::DEFAULT_STATES),
    ("The highest `#[max_states]`", macro_limits::STATES),

    ("Depth of brackets", macro_limits::BRACKET_DEPTH),
    ("Depth of groups, phrases, suffixes and template arguments", macro_limits::SYMBOL_DEPTH),
    ("Depth of a type, in tokens", macro_limits::TYPE_DEPTH),
    ("Depth of templates that bring new instances", macro_limits::TEMPLATE_DEPTH),
    ("Instances of templates", macro_limits::TEMPLATE_INSTANCES),
    ("Bytes in an instance's name, with its arguments", macro_limits::INSTANCE_SPELLING),
    ("Bytes in an instance's type", macro_limits::TYPE_SIZE),
    ("Symbols and tokens of actions", macro_limits::GRAMMAR_SIZE),
    ("Steps of the construction, for each state allowed", limits::STEPS_PER_STATE),
    ("Steps of the construction that are always allowed", limits::LEAST_STEPS),

    ("Literals, tokens and skips", lexer_limits::LEXICALS),
    ("Patterns", lexer_limits::PATTERNS),
    ("Bytes in a literal", lexer_limits::LITERAL_BYTES),
    ("Bytes in a pattern", lexer_limits::PATTERN_BYTES),
    ("Depth of a pattern", lexer_limits::PATTERN_DEPTH as usize),
    ("Look-aheads in a pattern", lexer_limits::LOOKAHEADS),
    ("Parts of a pattern", lexer_limits::PATTERN_PARTS),
    ("Large classes in a pattern with `(?i)`", lexer_limits::CASELESS_CLASSES),
    ("Kinds of character that the patterns tell apart", lexer_limits::CLASSES),
    ("States of the lexer", lexer_limits::STATES),
    ("Steps in one stage of building the lexer", lexer_limits::STEPS),

    ("Operators and keywords in an expression, outside brackets", macro_limits::CODE_DEPTH),
    ("Tokens in an expression, outside brackets", macro_limits::CODE_LENGTH),
    ("Errors for one grammar", macro_limits::ERRORS),
    ("Length of a misspelt name in a grammar", macro_limits::LONGEST_NAME),
    ("Causes of conflict explained in one compile", limits::CAUSES),
    ("Moves in the search for an ambiguous input, for one cause", limits::AMBIGUITY_MOVES),
    ("Searches of that length in one compile", limits::FULL_SEARCHES),
    ("Arms open at once in an ambiguous example", limits::OPEN_ARMS),
    ("Steps in the search for the start of an example", limits::PREFIX_STEPS),
    ("Steps spent to learn which phrase causes a conflict", limits::TRIAL_STEPS),
    ("Steps in the search for conflicts in a parser that is too large", limits::PARTIAL_STEPS),
    ("States in that search", limits::PARTIAL_STATES),
    ("Elements of a wide phrase reordered in the search for conflicts", limits::FREE_ELEMENTS),
    ("Conflicts that decide which elements those are", limits::WEIGHED_CONFLICTS),
    ("Further places marked for one cause", limits::FURTHER_PLACES),
    ("Arms, rules or tokens named in a note", limits::NAMES_IN_NOTE),
    ("Columns of a conflict's message", limits::COLUMNS),
    ("Rows of brackets under an example", limits::BRACKET_ROWS),
    ("States in `REPORT` and `DOT`", limits::LISTED_STATES),
    ("Swaps tried to tell whether a phrase is independent", limits::SWAPS),
];

const NESTING: &str = "Levels of nesting in the input";
const RIVALS: &str = "Rivals named for a token that cannot win";

/// The sections on a running parser, and the row on its tables, which this file does not check.
const UNCHECKED: [&str; 3] = [
    "Memory while parsing",
    "Parse errors",
    "Entries in the action table",
];

/// The value in each row of the page.
fn page() -> BTreeMap<String, usize> {
    let row = Regex::new(r"(?m)^\| ([^|]+) \| ([0-9,]+) \|").unwrap();
    let is_checked = |text: &str| !UNCHECKED.iter().any(|title| text.starts_with(title));
    let page = read("docs/limits.md");
    let sections = page.split("\n## ").filter(|section| is_checked(section));
    let rows = sections.flat_map(|section| row.captures_iter(section));
    rows.filter(|row| is_checked(&row[1]))
        .map(|row| (row[1].to_owned(), row[2].replace(',', "").parse().unwrap()))
        .collect()
}

#[test]
fn the_page_has_the_values_of_the_constants() {
    let mut page = page();
    for &(label, value) in CONSTANTS {
        assert_eq!(page.remove(label), Some(value), "{label}");
    }
    assert_eq!(Vec::from_iter(page.keys()), [NESTING, RIVALS]);
}

#[test]
fn input_nests_as_deep_as_the_page_says() {
    perm_lr::perm_grammar! {
        grammar brackets;
        rule Nest { "(" Nest? ")" }
    }
    let parse = |depth| brackets::parse(&("(".repeat(depth) + &")".repeat(depth)));
    let limit = page()[NESTING];
    assert!(parse(limit).is_ok());
    let error = parse(limit + 1).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooDeep { .. }), "{error}");
}

#[test]
fn a_token_that_cannot_win_names_as_many_rivals_as_the_page_says() {
    let mut grammar = Grammar {
        tokens: vec![Token::end()],
        rules: vec![Rule {
            name: "Digit".to_owned(),
            list: false,
            valued: false,
        }],
        entries: vec![RuleId(0)],
        ..Grammar::default()
    };
    let literals = (0..10).map(|digit| (format!("d{digit}"), Matcher::Literal(digit.to_string())));
    let pattern = Matcher::Pattern(Pattern {
        source: "[0-9]".to_owned(),
        finisher: None,
    });
    for (spelling, matcher) in literals.chain([("Any".to_owned(), pattern)]) {
        let symbol = Symbol::Token(TokenId::new(grammar.tokens.len()));
        let captured = false;
        grammar.tokens.push(Token {
            name: spelling.clone(),
            spelling,
            matcher,
            ..Token::end()
        });
        grammar.arms.push(Arm {
            rule: RuleId(0),
            body: Expr {
                node: NodeId::new(grammar.arms.len()),
                kind: ExprKind::Symbol { symbol, captured },
                written: None,
            },
            precedence: None,
            inert: false,
        });
    }
    let problems = perm_lr_core::build(&grammar, &Options::default()).err();
    let message = format!("{problems:?}");
    assert_eq!(message.matches("`d").count(), page()[RIVALS], "{message}");
}
