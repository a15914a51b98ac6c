//! The numbers in `docs/limits.md` and `docs/bounds.md` are those that the macro works with.

// A macro's crate exports no constants. One that has no row below draws a warning as dead code.
#[path = "../../perm-lr-macro/src/limits.rs"]
mod macro_limits;

use std::collections::BTreeMap;

use perm_lr::{ErrorKind, ParseError};
use perm_lr_core::grammar::ids::{NodeId, RuleId, TokenId};
use perm_lr_core::grammar::{Arm, Expr, ExprKind, Grammar, Matcher, Pattern, Rule, Symbol, Token};
use perm_lr_core::lexer::limits as lexer_limits;
use perm_lr_core::options::Options;
use perm_lr_core::{direct, gaps, limits, tables};
use regex::Regex;

use crate::read;

/// The first cell of each row, and the constant that it describes.
#[rustfmt::skip]
const CONSTANTS: &[(&str, usize)] = &[
    ("States of the parser", limits::DEFAULT_STATES),
    ("The highest `#[max_states]`", macro_limits::STATES),

    ("States of a grammar that gets direct code unasked", direct::limits::CHOSEN_STATES),
    ("Steps that it may have", direct::limits::CHOSEN_STEPS),
    ("Steps in one of its functions", direct::limits::CHOSEN_FUNCTION_STEPS),
    ("Stacks looked at to plan it", direct::limits::CHOSEN_STACKS),
    ("Stacks looked at under `#[code(direct)]`", direct::limits::STACKS),
    ("Stacks looked at for one function", direct::limits::FUNCTION_STACKS),
    ("Entries on one function's stack", direct::limits::HEIGHT),
    ("Symbols that wait while phrases are open side by side", direct::limits::UNDECIDED),
    ("Blocks inside one another in a function", direct::limits::NESTING),
    ("Levels of recursion in direct code", direct::limits::LEVELS),

    ("Depth of brackets", macro_limits::BRACKET_DEPTH),
    ("Depth of groups, phrases, suffixes and template arguments", macro_limits::SYMBOL_DEPTH),
    ("Tokens passed in search of the tags of records that are wrong before them", perm_lr_runtime::limits::SKIMMED_TOKENS),
    ("Tokens of your own lexer that are kept, in a grammar with unions", perm_lr_runtime::limits::KEPT_TOKENS),
    ("Tokens in a tag", limits::TAG_TOKENS),
    ("Ways to write a tag", limits::TAG_SPELLINGS),
    ("Depth of rules in a tag", limits::TAG_DEPTH),
    ("Unions tried without a look ahead, beside one that needs it", limits::UNIONS_TRIED),
    ("Bounds of a count", macro_limits::COUNT),
    ("Depth of a type, in tokens", macro_limits::TYPE_DEPTH),
    ("Depth of templates that bring new instances", macro_limits::TEMPLATE_DEPTH),
    ("Instances of templates", macro_limits::TEMPLATE_INSTANCES),
    ("Bytes in an instance's name, with its arguments", macro_limits::INSTANCE_SPELLING),
    ("Bytes in an instance's type", macro_limits::TYPE_SIZE),
    ("Libraries in a grammar", macro_limits::LIBRARIES),
    ("Symbols and tokens of actions", macro_limits::GRAMMAR_SIZE),
    ("Steps of the construction, for each state allowed", limits::STEPS_PER_STATE),
    ("Steps of the construction that are always allowed", limits::LEAST_STEPS),
    ("Entries in the action table", tables::MAX_ACTION_WORDS),

    ("Literals, tokens and skips", lexer_limits::LEXICALS),
    ("Different lists of patterns in `#[skip(…)]`", gaps::GAPS - gaps::NO_GAP - 1),
    ("Tokens tried one by one for rules with different gaps to share, beside one that they cannot", limits::JOINS_TRIED),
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
const CATCH_ALL: &str = "Symbols in a catch-all element that is forgotten before a union's tag";
const DENSE: &str = "Bytes of action and goto tables that stay dense";
const FOUND: &str = "Bytes of input kept in `found`";
const QUOTED: &str = "Characters of input quoted in a message";
const EXPECTED: &str = "Expected tokens named in a message";
const MISSPELT: &str = "Bytes in a misspelt word of the input";
const RENDERED: &str = "Characters that `render` shows before, in and after a mark";
const READ_AHEAD: &str = "Tokens read ahead to tell which element is repeated";
const NO_MASK: &str =
    "Tokens read to tell which element is repeated, in a phrase that cannot have a mask";

/// The rows that a test below checks by what happens at the limit and past it.
const OBSERVED: [&str; 11] = [
    NESTING, RIVALS, CATCH_ALL, DENSE, FOUND, QUOTED, EXPECTED, MISSPELT, RENDERED, READ_AHEAD,
    NO_MASK,
];

/// The value in each row of the page.
fn page() -> BTreeMap<String, usize> {
    let row = Regex::new(r"(?m)^\| ([^|]+) \| ([0-9,]+) \|").unwrap();
    let page = read("docs/limits.md") + &read("docs/bounds.md");
    row.captures_iter(&page)
        .map(|row| (row[1].to_owned(), row[2].replace(',', "").parse().unwrap()))
        .collect()
}

#[test]
fn the_page_has_the_values_of_the_constants() {
    let mut page = page();
    for &(label, value) in CONSTANTS {
        assert_eq!(page.remove(label), Some(value), "{label}");
    }
    page.retain(|label, _| !OBSERVED.contains(&label.as_str()));
    assert!(page.is_empty(), "unchecked rows: {page:?}");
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

/// A grammar of one rule, with an arm for each token, which is given so many times in a row.
fn runs_of(tokens: impl Iterator<Item = (String, Matcher)>, length: usize) -> Grammar {
    let mut grammar = Grammar {
        tokens: vec![Token::end()],
        rules: vec![Rule {
            name: "Run".to_owned(),
            label: None,
            list: false,
            valued: false,
        }],
        entries: vec![RuleId(0)],
        markers: Vec::new(),
        ..Grammar::default()
    };
    let mut nodes = (0..).map(NodeId::new);
    let mut expr = |kind| Expr {
        node: nodes.next().unwrap(),
        kind,
        written: None,
    };
    for (spelling, matcher) in tokens {
        let symbol = Symbol::Token(TokenId::new(grammar.tokens.len()));
        let captured = false;
        grammar.tokens.push(Token {
            name: spelling.clone(),
            spelling,
            matcher,
            ..Token::end()
        });
        let run = (0..length)
            .map(|_| expr(ExprKind::Symbol { symbol, captured }))
            .collect();
        grammar.arms.push(Arm {
            rule: RuleId(0),
            body: expr(ExprKind::Sequence(run)),
            precedence: None,
            inert: false,
        });
    }
    grammar
}

fn numbers(count: usize) -> impl Iterator<Item = (String, Matcher)> {
    (0..count).map(|number| (format!("d{number}"), Matcher::Literal(number.to_string())))
}

#[test]
fn a_token_that_cannot_win_names_as_many_rivals_as_the_page_says() {
    let pattern = Matcher::Pattern(Pattern {
        source: "[0-9]".to_owned(),
        finisher: None,
    });
    let grammar = runs_of(numbers(10).chain([("Any".to_owned(), pattern)]), 1);
    let problems = perm_lr_core::build(&grammar, &Options::default()).err();
    let message = format!("{problems:?}");
    assert_eq!(message.matches("`d").count(), page()[RIVALS], "{message}");
}

#[test]
fn rows_are_dense_up_to_the_size_on_the_page() {
    let bytes = |tokens| {
        let parser = perm_lr_core::build(&runs_of(numbers(tokens), 2), &Options::default());
        parser.unwrap().tables.view(1).rows.len()
    };
    // Each token adds a row and a column, which is less than a hundredth.
    let sizes: Vec<usize> = (245..260).map(bytes).collect();
    let (largest, limit) = (*sizes.iter().max().unwrap(), page()[DENSE]);
    assert!(
        (limit - limit / 100..=limit).contains(&largest),
        "{sizes:?}"
    );
    assert!(sizes[sizes.len() - 1] < limit / 10, "{sizes:?}");
}

#[test]
fn a_catch_all_as_long_as_the_page_says_is_forgotten() {
    perm_lr::perm_grammar! {
        grammar union;
        rule Union {
            << "1" || ("a" "a" "a" "a" "a" "a" "a" "a")* || ("b" "b" "b" "b" "b" "b" "b" "b" "b")* >>,
            << "2" || ("a" "a" "a" "a" "a" "a" "a" "a")* || ("b" "b" "b" "b" "b" "b" "b" "b" "b")* >>,
        }
    }
    let peak = |element: &str, count| {
        let input = element.repeat(count) + "1";
        allocation_counter::measure(|| union::parse(&input).unwrap()).bytes_max
    };
    let limit = page()[CATCH_ALL];
    let (short, long) = ("a".repeat(limit), "b".repeat(limit + 1));
    assert_eq!(peak(&short, 1000), peak(&short, 10));
    assert!(peak(&long, 1000) > 10 * peak(&long, 10));
}

perm_lr::perm_grammar! {
    grammar letters;
    skip " ";
    rule Letter {
        "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p",
        "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz" "!",
    }
}

fn wrong_word(letter: &str, length: usize) -> ParseError {
    letters::parse(&letter.repeat(length)).unwrap_err()
}

#[test]
fn found_keeps_as_much_as_the_page_says() {
    let found = |length| match wrong_word("x", length).into_kind() {
        ErrorKind::Unexpected { found, .. } => found.unwrap(),
        other => panic!("{other:?}"),
    };
    let limit = page()[FOUND];
    assert_eq!(found(limit), "x".repeat(limit));
    assert_eq!(found(limit + 1), "x".repeat(limit) + "…");
}

#[test]
fn a_message_quotes_as_much_as_the_page_says() {
    let limit = page()[QUOTED];
    let (message, kept) = (
        |length| wrong_word("é", length).to_string(),
        "é".repeat(limit),
    );
    assert!(message(limit).contains(&format!("`{kept}`")));
    assert!(message(limit + 1).contains(&format!("`{kept}…`")));
}

#[test]
fn a_message_names_as_many_tokens_as_the_page_says() {
    let message = letters::parse("").unwrap_err().to_string();
    assert_eq!(
        message.matches('`').count(),
        2 * page()[EXPECTED],
        "{message}"
    );
}

#[test]
fn a_word_as_long_as_the_page_says_gets_a_suggestion() {
    let suggests = |length| wrong_word("z", length).to_string().contains("did you mean");
    let limit = page()[MISSPELT];
    assert!(suggests(limit) && !suggests(limit + 1));
}

#[test]
fn render_shows_as_much_as_the_page_says() {
    let limit = page()[RENDERED];
    let render = |input: String| letters::parse(&input).unwrap_err().render(&input);
    let (many, shown) = (" ".repeat(2 * limit), " ".repeat(limit));
    assert!(render(format!("{many}?{many}.")).contains(&format!("…{shown}?{shown}…")));
    assert_eq!(render("x".repeat(2 * limit)).matches('^').count(), limit);
}

fn is_duplicate(error: &ParseError) -> bool {
    matches!(error.kind(), ErrorKind::Duplicate { .. })
}

#[test]
fn a_repeated_element_is_read_as_far_as_the_page_says() {
    perm_lr::perm_grammar! {
        grammar alike;
        rule Options { << "(" Dots "a" || "(" Dots "b" >> ";" }
        rule Dots { "."* }
    }
    let error =
        |tokens: usize| alike::parse(&format!("(a(b({}a;", ".".repeat(tokens - 2))).unwrap_err();
    let limit = page()[READ_AHEAD];
    let (near, far) = (error(limit), error(limit + 1));
    assert!(is_duplicate(&near), "{near}");
    assert!(matches!(far.kind(), ErrorKind::Unexpected { .. }), "{far}");
    assert_eq!(near.span().start, far.span().start);
}

#[test]
fn without_a_mask_only_its_first_token_tells_a_repeated_element() {
    perm_lr::perm_grammar! {
        grammar unmasked;
        rule Options { << "(" "a" || "(" "b" || "[" "c" || "d" >> "d" }
    }
    let told = unmasked::parse("(a(b[c[c").unwrap_err();
    let untold = unmasked::parse("(a(b[c(a").unwrap_err();
    assert!(is_duplicate(&told), "{told}");
    assert!(
        matches!(untold.kind(), ErrorKind::Unexpected { .. }),
        "{untold}"
    );
    assert_eq!(told.span().len(), page()[NO_MASK]);
    assert_eq!(told.span().start, untold.span().start);
}
